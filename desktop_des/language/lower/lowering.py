"""Lowers a whole model."""

from desktop_des.language import arrays, core, tree
from desktop_des.language.check.checker import require_valid
from desktop_des.language.lower.edges import lower_edge, lower_edges
from desktop_des.language.lower.expressions import lower_block, lower_value, lower_values
from desktop_des.language.lower.graph import (
    Declaration,
    Event,
    Heading,
    LoweredModel,
    Settings,
)
from desktop_des.language.types import Type, fields_of
from desktop_des.model import records
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref
from desktop_des.model.values import Id


def lowered(model: Model) -> LoweredModel:
    """Raises `ModelError`, listing the errors, unless the model can run."""
    return lower(require_valid(model))


def lower(checked: tree.CheckedModel) -> LoweredModel:
    assert not checked.errors
    model, traced = checked.model, checked.model.run.trace_events
    headings = {event.record.id: heading_of(event.record, checked) for event in checked.events}
    return LoweredModel(
        model.name,
        model.description,
        model.time_unit,
        checked.types,
        {name: _declaration(model, symbol) for name, symbol in checked.symbols.items()},
        tuple(
            _event(event, headings, traced=traced is None or event.record.name in traced)
            for event in checked.events
        ),
        {name: lower_value(value) for name, value in checked.outputs.items()},
        {text: lower_value(value) for text, value in checked.run.watch.items()},
        _settings(checked, headings),
        checked,
    )


def heading_of(event: records.Event, checked: tree.CheckedModel) -> Heading:
    return Heading(event.id, event.name, fields_of(event.parameters, checked.types))


def _event(event: tree.CheckedEvent, headings: dict[Id, Heading], *, traced: bool) -> Event:
    record, heading = event.record, headings[event.record.id]
    edges, types = lower_edges(event, headings)
    changes, owner = lower_block(event.changes), Ref("event", record.id)
    return Event(owner, record.description, heading, types, changes, edges, traced)


def _declaration(model: Model, symbol: tree.Symbol) -> Declaration:
    description, extents = model.at(symbol.owner).description, lower_values(symbol.extents)
    if (given := symbol.initial) is None:
        return Declaration(symbol, description, extents, None, (), None)
    place, names = given.place, tuple(map(str, range(len(extents))))
    counters = tuple(core.Local(Type.INT, place, name) for name in names)
    indices = [tree.Local(Type.INT, place, name) for name in names]
    initial = core.converted(lower_value(arrays.element_of(given, indices, place)), symbol.type)
    target = core.Element(symbol.type, place, symbol, counters)
    filling: core.Statement = core.Assign(place, (target,), (initial,))
    zero, one = core.Const(Type.INT, place, 0), core.Const(Type.INT, place, 1)
    for counter, extent in reversed(list(zip(counters, extents, strict=True))):
        filling = core.For(place, counter, zero, extent, one, (filling,))
    return Declaration(symbol, description, extents, filling, names, initial)


def _settings(checked: tree.CheckedModel, headings: dict[Id, Heading]) -> Settings:
    given, run = checked.model.run, checked.run
    assert run.start
    stop_time, warm_up, resolution, time_step = (
        lower_value(time) if time else None
        for time in (run.stop_time, run.warm_up, run.resolution, run.time_step)
    )
    return Settings(
        given.seed,
        given.generator,
        given.ties,
        given.event_list,
        given.negative_delay == "zero",
        headings[run.start.id],
        tuple(
            lower_edge(e, Ref("exogenous", n), None, headings) for n, e in enumerate(run.exogenous)
        ),
        stop_time,
        warm_up,
        resolution,
        time_step,
        lower_values(_alternatives(run.stop_when)) if run.stop_when else (),
    )


def _alternatives(condition: tree.Expr) -> list[tree.Expr]:
    if isinstance(condition, tree.Logic) and condition.operator == "or":
        return [part for operand in condition.operands for part in _alternatives(operand)]
    return [condition]
