"""Fitting an edited model, or other probes, to a run under way."""

from collections.abc import Hashable
from typing import Any

from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.compiler.layout import event_key, variable_key
from desktop_des.engine.memory import changes, pending
from desktop_des.engine.run.runner import Run
from desktop_des.language import tree
from desktop_des.language.constants import value_of
from desktop_des.language.lower.lowering import heading_of, lower
from desktop_des.support.numbers import show

_FIXED_SETTINGS = {
    "seed": "seed",
    "generator": "generator",
    "ties": "tie rule",
    "event_list": "event list",
}


def _fixed_at_start(checked: tree.CheckedModel) -> dict[str, Any]:
    """What was settled when the run began, each under the name that a message gives it."""
    run = checked.run
    return {
        **{name: getattr(checked.model.run, key) for key, name in _FIXED_SETTINGS.items()},
        "resolution": value_of(run.resolution),
        "time step": value_of(run.time_step),
        "start event": run.start and run.start.id,
        "list of exogenous events": [
            (entry.target.id, *map(value_of, (entry.delay, entry.priority, *entry.arguments)))
            for entry in run.exogenous
        ],
    }


def _variables(checked: tree.CheckedModel) -> dict[str, Hashable]:
    symbols = checked.symbols.items()
    return {name: variable_key(symbol) for name, symbol in symbols if symbol.kind == "variable"}


def why_restart_is_needed(run: Run, checked: tree.CheckedModel) -> str:
    """Why the run cannot carry on with this model, or nothing."""
    if changed := [n for n, t in run.program.checked.types.items() if checked.types.get(n, t) != t]:
        what = "The attributes" if changed[0] == "entity" else f"The values of {changed[0]}"
        return f"{what} are fixed once a run has begun."
    before, after = _fixed_at_start(run.program.checked), _fixed_at_start(checked)
    for name in before:
        if before[name] != after[name]:
            return f"The {name} is fixed once a run has begun."
    old, new = _variables(run.program.checked), _variables(checked)
    for name in old:
        if name in new and old[name] != new[name]:
            return f"{name} has changed its type or shape, so its present value no longer fits."
        if name not in new and new.keys() - old.keys():
            return f"{name} has been renamed or replaced, so its present value would be lost."
    kept = {event_key(heading_of(event.record, checked)) for event in checked.events}
    for event in pending.events(run.machine):
        if event_key(event) not in kept:
            return f"{event.name} is pending, but has been deleted or given other parameters."
    waits = {(e.record.id, e.target.id) for each in checked.events for e in each.edges if e.when}
    counts = pending.waiter_counts(run.machine)
    for edge in run.program.model.edges if counts else ():
        if edge.owner in counts and (edge.owner.key, edge.target.id) not in waits:
            return f"{edge.target.name} is waiting on an edge that no longer makes it wait."
    stop_time, warm_up = value_of(checked.run.stop_time), value_of(checked.run.warm_up) or 0
    if stop_time is not None and stop_time < run.clock:
        return f"The clock is already past the new stop time of {show(stop_time)}."
    if warm_up != run.warm_up and (run.machine.warmed_up or 0 < warm_up <= run.clock):
        return "The clock is already past the warm-up."
    return ""


def ignored_initial_values(old: tree.CheckedModel, new: tree.CheckedModel) -> list[str]:
    """Variables that would start otherwise under the new model, which only a reset can show."""

    def start_of(symbol: tree.Symbol) -> object:
        nodes = tree.walk(symbol.initial) if symbol.initial else ()
        return [
            node.symbol.values if isinstance(node, tree.Item) else getattr(node, "value", None)
            for node in nodes
        ]

    return [
        symbol.name
        for name, symbol in new.symbols.items()
        if symbol.kind == "variable"
        and name in old.symbols
        and repr(start_of(symbol)) != repr(start_of(old.symbols[name]))
    ]


def recompile(run: Run, checked: tree.CheckedModel, probes: Probes) -> None:
    """The run must be between events, with no `why_restart_is_needed`."""
    changes.replace_program(run.machine, lower(checked), probes, run.replication)
    run.call("prepare")
    run.call("observe")
