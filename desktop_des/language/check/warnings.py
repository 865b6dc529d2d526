"""Warnings: things that are allowed, but are probably not what was meant."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import islice

from desktop_des.data.inputs import warnings_about
from desktop_des.language import tree
from desktop_des.language.check.scope import Names, Scope
from desktop_des.language.check.traps import (
    branches,
    budget,
    cancelling,
    claims,
    drift,
    waits,
    warm_up,
)
from desktop_des.language.check.traps.facts import ModelFacts
from desktop_des.language.constants import value_of
from desktop_des.language.diagnostics import Place
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref

Graph = dict[str, list[tree.CheckedEdge]]
_MOST_TRAPS = 25  # of one kind: wording each means looking through the model


def add_warnings(checked: tree.CheckedModel, names: Names) -> None:
    sound = not any(found.severity == "error" for found in names.diagnostics)
    _data_warnings(checked.model, names)
    cancelling.warn_of_vague_edges(checked, names)
    start = checked.run.start
    if start is None:
        return
    if start.parameters:
        message = "Nothing passes arguments to the first event, so its parameters start as 0."
        names.warn(message, Place(Ref("event", start.id), "parameters"))
    roots = [start.name, *(entry.target.name for entry in checked.run.exogenous)]
    if not names.loose_edges:
        _unreachable_events(checked, names, roots)
    # Text with an error is only partly understood, which would make these misleading.
    if sound:
        _unused_variables(names)
        _negative_delays(checked, names)
        _endless_cycles(checked, names, roots)
        _traps(checked, names)


def about_locals(scope: Scope) -> None:
    for name, place in scope.first_assigned.items():
        if name not in scope.read and not name.startswith("_") and not scope.invalid:
            guess = scope.names.did_you_mean(name, scope.names.symbols)
            remedy = guess or " Declare it to keep its value, or start its name with '_'."
            message = f"'{name}' is not declared, so it is local to this event, and never read."
            scope.names.warn(message + remedy, place, undeclared=name)


def names_assigned_in(text: str) -> set[str]:
    """A guess at the locals of changes that could not be parsed."""
    targets = (line.split("=")[0] for line in re.split(r"[\n;:]", text) if "=" in line)
    return {name for target in targets for name in re.findall(r"\w+", target)}


def _traps(checked: tree.CheckedModel, names: Names) -> None:
    facts = ModelFacts(checked)
    for find in (branches.find, warm_up.find, claims.find, drift.find, waits.find):
        with budget.limited():
            for trap in islice(find(facts), _MOST_TRAPS):
                names.warn(trap.message, trap.place)


def _data_warnings(model: Model, names: Names) -> None:
    for symbol in names.symbols.values():
        if symbol.kind == "input":
            for warning in warnings_about(model.at(symbol.owner), model):
                names.warn(warning, Place(symbol.owner, "file"))


def _graph(checked: tree.CheckedModel, keep: Callable[[tree.CheckedEdge], bool]) -> Graph:
    return {
        event.record.name: [e for e in event.edges if e.record.kind == "schedule" and keep(e)]
        for event in checked.events
    }


def _reached(graph: Graph, roots: Iterable[str]) -> Graph:
    reached: Graph = {}
    waiting = list(roots)
    while waiting:
        if (name := waiting.pop()) not in reached:
            reached[name] = graph[name]
            waiting.extend(edge.target.name for edge in graph[name])
    return reached


def _cycle(graph: Graph) -> list[str]:
    """Names round one cycle, the first repeated at the end; or none."""
    try:
        TopologicalSorter(
            {n: [e.target.name for e in edges] for n, edges in graph.items()}
        ).prepare()
    except CycleError as error:
        return list(reversed(error.args[1]))
    return []


def _unreachable_events(checked: tree.CheckedModel, names: Names, roots: list[str]) -> None:
    reached = _reached(_graph(checked, lambda _: True), roots)
    for event in checked.model.events:
        if event.name not in reached:
            names.warn(
                f"Nothing that runs schedules {event.name}, so it never happens. "
                "Draw an edge to it.",
                Place(Ref("event", event.id)),
            )


def _unused_variables(names: Names) -> None:
    for name, symbol in names.symbols.items():
        if symbol.kind == "variable" and name not in names.used:
            message = f"The variable {symbol.name} is never used. Use it or delete it."
            names.warn(message, Place(symbol.owner, "name"))


def _edges(checked: tree.CheckedModel) -> Iterator[tree.CheckedEdge]:
    return (edge for event in checked.events for edge in event.edges)


def _negative_delays(checked: tree.CheckedModel, names: Names) -> None:
    if checked.model.run.negative_delay == "error":
        for edge in _edges(checked):
            if (value_of(edge.delay) or 0) < 0 and value_of(edge.condition) is not False:
                message = "This delay is negative, which will stop the run. Make it 0 or more."
                names.warn(message, edge.delay.place)


def _endless_cycles(checked: tree.CheckedModel, names: Names, roots: list[str]) -> None:
    cancelled = {edge.target.name for edge in _edges(checked) if edge.record.kind == "cancel"}

    def certain(edge: tree.CheckedEdge) -> bool:
        return (
            edge.is_plain
            and value_of(edge.condition) is True
            and edge.target.name not in cancelled
            and value_of(edge.delay) != math.inf
        )

    instant = _graph(checked, lambda edge: certain(edge) and value_of(edge.delay) == 0)
    if cycle := _cycle(instant):
        edge = next(edge for edge in instant[cycle[0]] if edge.target.name == cycle[1])
        names.warn(
            f"{' → '.join(cycle)} is a cycle with no delay and no condition, so the clock can "
            "never move on. Give one of its edges a delay or a condition.",
            Place(Ref("edge", edge.record.id)),
        )
    if cycle or _has_stop_rule(checked):
        return
    if cycle := _cycle(_reached(_graph(checked, certain), roots)):
        names.warn(
            f"The run has no way to end: {' → '.join(cycle)} repeats for ever. "
            "Set a stop time or a stop condition, or call halt().",
            Place(Ref("run"), "stop_time"),
        )


def _has_stop_rule(checked: tree.CheckedModel) -> bool:
    return (
        value_of(checked.run.stop_time) not in (None, math.inf)
        or checked.run.stop_when is not None
        or checked.may_halt
    )
