"""Checks a whole model, finding as many of its errors as it can in one pass."""

import math
from collections import defaultdict
from dataclasses import replace

from desktop_des.language import tree
from desktop_des.language.check import warnings
from desktop_des.language.check.declarations import check_slots, declare
from desktop_des.language.check.edges import check_edge, check_edges
from desktop_des.language.check.entities import warn_of_lost_changes
from desktop_des.language.check.fields import check_field, check_text, check_watch
from desktop_des.language.check.functions import Functions, refuse_too_many_calls
from desktop_des.language.check.kinds import declare_types
from desktop_des.language.check.scope import Names, Scope
from desktop_des.language.check.source import Source
from desktop_des.language.check.statements import Block, check_changes
from desktop_des.language.constants import value_of
from desktop_des.language.diagnostics import Place
from desktop_des.language.symbols import canonical
from desktop_des.language.types import KindType, Type
from desktop_des.model.meaning import same_meaning
from desktop_des.model.records import Edge, Event, Model
from desktop_des.model.refs import Ref
from desktop_des.model.values import Id
from desktop_des.support.errors import ModelError

LEHMER_MODULUS = 2**31 - 1
_RUN = Ref("run")
_MOST_ERRORS_SHOWN = 20


def check(model: Model, before: tree.CheckedModel | None = None) -> tree.CheckedModel:
    """Never raises for an error in the model: see the result's `diagnostics`.

    Given the check of the model `before` an edit, it checks again only the events that changed.
    """
    names = Names({}, model.run.generator)
    _name_events(model, names)
    declare_types(model, names)
    functions = Functions(model, names)
    declare(model, names)
    functions.check_all()
    outgoing: dict[str, list[Edge]] = defaultdict(list)
    for edge in model.edges:
        owner = Ref("edge", edge.id)
        source = _find_event(names, edge.source, Place(owner, "source"))
        if _find_event(names, edge.target, Place(owner, "target")) and source:
            outgoing[edge.source].append(edge)
        else:
            names.loose_edges = True
    known: dict[Id, tree.CheckedEvent] = {}
    if before and not names.diagnostics and _declares_the_same(before, model, names):
        names.symbols, known = before.symbols, {event.record.id: event for event in before.events}
        names.functions = before.functions
    events = tuple(
        _event_once(event, outgoing.pop(event.name, []), names, known.get(event.id))
        for event in model.events
    )
    run, outputs = _run(model, names), _outputs(model, names)
    checked = tree.CheckedModel(
        model, names.types, names.symbols, names.functions, events, outputs, run, ()
    )
    refuse_too_many_calls(checked, names)
    warnings.add_warnings(checked, names)
    checked.diagnostics = tuple(sorted(names.diagnostics, key=lambda found: found.severity))
    return checked


def require_valid(model: Model) -> tree.CheckedModel:
    """Raises `ModelError`, listing the errors, unless the model can run."""
    checked = check(model)
    if errors := checked.errors:
        lines = [error.describe(model) for error in errors[:_MOST_ERRORS_SHOWN]]
        if len(errors) > len(lines):
            lines.append(f"… and {len(errors) - len(lines)} more.")
        raise ModelError("\n".join(lines))
    return checked


def observer_scope(checked: tree.CheckedModel) -> Scope:
    """For checking text from outside the model that looks at its run, such as a breakpoint."""
    events = {event.name: event for event in checked.model.events}
    names = Names(events, checked.model.run.generator, checked.symbols, checked.functions)
    declare_types(checked.model, names)
    return Scope(names, "observe")


def _name_events(model: Model, names: Names) -> None:
    if not model.events:
        names.error("There are no events yet. Add one to start the run.", Place(Ref("model")))
    for event in model.events:
        place = Place(Ref("event", event.id), "name")
        if not event.name.strip():
            names.error("An event needs a name.", place)
        elif event.name in names.events:
            names.error(f"Two events are called '{event.name}'. Rename one.", place)
        names.events.setdefault(event.name, event)


def _find_event(names: Names, name: str, place: Place) -> Event | None:
    if name not in names.events:
        names.error(f"There is no event '{name}'.{names.did_you_mean(name, names.events)}", place)
    return names.events.get(name)


def _declares_the_same(before: tree.CheckedModel, model: Model, names: Names) -> bool:
    """Whether all that an event's text can refer to is as it was, and was without error."""

    def surroundings(model: Model) -> object:
        return model.run.generator, [(e.id, e.name, e.parameters) for e in model.events]

    old = before.model
    return (
        same_meaning(old.parameters, model.parameters)
        and same_meaning(old.variables, model.variables)
        and (old.functions, old.kinds) == (model.functions, model.kinds)
        and old.attributes == model.attributes
        and list(before.symbols) == list(names.symbols)
        and all(
            symbol.values is before.symbols[name].values
            and symbol.repeats == before.symbols[name].repeats
            for name, symbol in names.symbols.items()
            if symbol.kind == "input"
        )
        and sum(len(event.edges) for event in before.events) == len(old.edges)
        and surroundings(old) == surroundings(model)
    )


def _event_once(
    event: Event, edges: list[Edge], names: Names, known: tree.CheckedEvent | None
) -> tree.CheckedEvent:
    if not (known and known.record is event and [edge.record for edge in known.edges] == edges):
        own = replace(names, diagnostics=[], used=set())
        known = _event(event, edges, own)
        known.diagnostics, known.used = tuple(own.diagnostics), frozenset(own.used)
    names.diagnostics += known.diagnostics
    names.used |= known.used
    return known


def _event(event: Event, edges: list[Edge], names: Names) -> tree.CheckedEvent:
    owner = Ref("event", event.id)
    parameters = check_slots(event.parameters, owner, "parameters", names)
    types = {canonical(field.name): field.type for field in parameters}
    scope = Scope(names, "act", f"event {event.id!r}", types, frozenset(types), set(types))
    changes: Block | None = None
    with names.reporting():
        changes = check_changes(scope, Source(event.changes, Place(owner, "changes")))
    if changes is None:
        scope.invalid |= warnings.names_assigned_in(event.changes) - set(names.symbols)
    checked_edges = check_edges(edges, scope)
    # Text with an error, or on an edge to nowhere, may well be what reads a local.
    if not (names.diagnostics or names.loose_edges or scope.is_partial):
        warnings.about_locals(scope)
        if any(not type.is_number for type in scope.types.values()):
            read = (part for edge in checked_edges for part in edge.parts)
            warn_of_lost_changes(changes or (), read, names)
    return tree.CheckedEvent(event, scope.types, changes or (), checked_edges)


def _outputs(model: Model, names: Names) -> dict[str, tree.Expr]:
    outputs: dict[str, tree.Expr] = {}
    for owner, output in model.by_ref("output").items():
        if output.name in outputs or not output.name.strip():
            names.error("Give each output a name of its own.", Place(owner, "name"))
        with names.reporting():
            scope = Scope(names, "observe")
            outputs[output.name] = check_text(scope, output.value, Place(owner, "value"))
    return outputs


def _run(model: Model, names: Names) -> tree.CheckedRun:
    settings = model.run
    run = tree.CheckedRun(watch=_watches(model, names), exogenous=_exogenous(model, names))
    if model.events:
        run.start = _find_event(names, model.start_name, Place(_RUN, "start"))
    for field in ("stop_time", "warm_up", "resolution", "time_step"):
        if (text := getattr(settings, field)).strip():
            setattr(run, field, _time(names, text, field))
    if settings.stop_when.strip():
        place = Place(_RUN, "stop_when")
        run.stop_when = check_field(Scope(names, "observe"), settings.stop_when, place, Type.BOOL)
    warm_up, stop_time = value_of(run.warm_up), value_of(run.stop_time)
    if warm_up and stop_time is not None and warm_up >= stop_time:
        names.error(
            f"The warm-up ({warm_up:g}) must end before the stop time ({stop_time:g}), "
            "or nothing is left to measure. Shorten it, or run for longer.",
            Place(_RUN, "warm_up"),
        )
    if settings.generator in ("lehmer", "sigma") and not 0 < settings.seed < LEHMER_MODULUS:
        message = f"The {settings.generator} generator needs a seed from 1 to {LEHMER_MODULUS - 1}."
        names.error(message, Place(_RUN, "seed"))
    for item, name in enumerate(settings.trace_events or ()):
        _find_event(names, name, Place(_RUN, "trace_events", item))
    return run


def _time(names: Names, text: str, field: str) -> tree.Expr | None:
    before = len(names.diagnostics)
    time = check_field(Scope(names, "constant"), text, Place(_RUN, field), Type.REAL)
    value = value_of(time) or 0
    if len(names.diagnostics) > before:
        return None
    if field in ("resolution", "time_step") and not 1e-15 <= value <= 1e15:
        names.error(f"This must be above 0 (from 1e-15 to 1e15), not {value:g}.", time.place)
    elif value < 0 or (field == "warm_up" and value == math.inf):
        names.error(f"This must be a time of 0 or later, not {value:g}.", time.place)
    return time


def _watches(model: Model, names: Names) -> dict[str, tree.Expr]:
    watches: dict[str, tree.Expr] = {}
    if model.run.watch is None:
        for symbol in names.symbols.values():
            is_shown = symbol.tracked or (
                symbol.kind == "variable" and isinstance(symbol.type, KindType)
            )
            if is_shown and not symbol.shape and symbol.type != Type.TALLY:
                item = tree.Item(symbol.type, Place(symbol.owner), symbol)
                length = tree.Method(Type.INT, item.place, "len", item)
                watches[symbol.name] = length if symbol.type == Type.QUEUE else item
    for index, text in enumerate(model.run.watch or ()):
        with names.reporting():
            watches[text] = check_watch(Scope(names, "observe"), text, Place(_RUN, "watch", index))
    return watches


def _exogenous(model: Model, names: Names) -> tuple[tree.CheckedEdge, ...]:
    checked = []
    for owner, entry in model.by_ref("exogenous").items():
        if not _find_event(names, entry.event, Place(owner, "event")):
            continue
        if not entry.time.strip():
            names.error("Say at what time this happens.", Place(owner, "time"))
        record = Edge(
            source="",
            target=entry.event,
            delay=entry.time,
            priority=entry.priority,
            arguments=entry.arguments,
        )
        edge = check_edge(record, owner, Scope(names, "constant"), delay_field="time")
        if (time := value_of(edge.delay) or 0) < 0:
            names.error(f"This must be a time of 0 or later, not {time:g}.", edge.delay.place)
        checked.append(edge)
    return tuple(checked)
