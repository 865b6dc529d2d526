"""Lowers an event's edges. A chance and an `else` become conditions, with changes around them."""

from collections.abc import Mapping
from dataclasses import replace

from desktop_des.language import core, tree
from desktop_des.language.diagnostics import Place
from desktop_des.language.lower.expressions import lower_block, lower_value, lower_values, wildcards
from desktop_des.language.lower.graph import Edge, Heading, Wait
from desktop_des.language.symbols import in_one_line
from desktop_des.language.types import Type
from desktop_des.language.variates import DRAWS
from desktop_des.model.edits import unused_name
from desktop_des.model.refs import Ref
from desktop_des.model.values import Id

Headings = Mapping[Id, Heading]


def lower_edge(
    edge: tree.CheckedEdge, owner: Ref, source: Heading | None, headings: Headings
) -> Edge:
    """Without regard to the other edges of its source."""
    record, cancels = edge.record, edge.record.kind == "cancel"
    conditions = [lower_value(edge.condition)] if edge.condition.place.line else []
    if edge.chance:
        conditions.insert(0, core.Picked(Type.BOOL, edge.chance.place, lower_value(edge.chance)))
    loop = lower_block([edge.loop])[0] if edge.loop else None
    assert isinstance(loop, core.For | core.ForItems | None)
    return Edge(
        owner,
        record.description,
        source,
        headings[edge.target.id],
        cancels,
        cancels and record.all,
        loop,
        tuple(conditions),
        lower_value(edge.delay),
        lower_value(edge.priority),
        lower_values(edge.arguments),
        wildcards(edge.arguments),
        Wait(lower_value(edge.when), in_one_line(record.when)) if edge.when else None,
    )


def lower_edges(
    event: tree.CheckedEvent, headings: Headings
) -> tuple[tuple[Edge, ...], dict[str, Type]]:
    """Also gives the event's locals, with those that its edges need."""
    source, types = headings[event.record.id], dict(event.locals)
    edges = [lower_edge(e, Ref("edge", e.record.id), source, headings) for e in event.edges]
    types |= _name_counters(edges, event.locals)
    if first := next((n for n, edge in enumerate(event.edges, 1) if edge.chance), 0):
        edges[first - 1] = replace(edges[first - 1], before=(_choice(edges[first - 1], source),))
    if any(edge.is_else for edge in event.edges):
        acted = unused_name("acted", types)
        types[acted] = Type.BOOL
        edges = _with_elses(event, edges, acted)
    return tuple(edges), types


def _name_counters(edges: list[Edge], locals: Mapping[str, Type]) -> dict[str, Type]:
    """A counter that hides a local is renamed, as a later edge may still read the local."""
    counters = [(edge, _counter(edge.loop)) for edge in edges if edge.loop]
    taken = {*locals, *(counter.name for _, counter in counters)}
    types = dict(locals)
    for edge, counter in counters:
        if (old := counter.name) in locals or types.setdefault(old, counter.type) != counter.type:
            counter.name = unused_name(old, taken)
            taken.add(counter.name)
            for node in core.walk(*edge.each_time):
                if isinstance(node, core.Local) and node.name == old:
                    node.name = counter.name
    return {counter.name: counter.type for _, counter in counters}


def _counter(loop: core.For | core.ForItems) -> core.Local:
    """Over an array, the loop has a counter of its own, and its body sets the user's."""
    target, _ = next(core.stores(loop.body[0] if loop.body else loop))
    assert isinstance(target, core.Local)
    return target


def _choice(first: Edge, source: Heading) -> core.Choose:
    """The stream is the event's, so that it stays the same as edges come and go."""
    place, stream = Place(Ref("event", source.id), "chance"), f"event {source.id!r}/chance"
    draw = core.Draw(Type.REAL, place, DRAWS["uniform_unit"], (), (), stream)
    return core.Choose(Place(first.owner), draw)


def _with_elses(event: tree.CheckedEvent, edges: list[Edge], acted: str) -> list[Edge]:
    def setting(edge: Edge, value: bool) -> core.Assign:
        place = Place(edge.owner)
        flag = core.Local(Type.BOOL, place, acted)
        return core.Assign(place, (flag,), (core.Const(Type.BOOL, place, value),))

    last = max(n for n, edge in enumerate(event.edges) if edge.is_else)
    first = next(n for n, edge in enumerate(event.edges) if edge.is_else or edge.is_way)
    lowered = []
    for number, (checked, edge) in enumerate(zip(event.edges, edges, strict=True)):
        if number == first:
            edge = replace(edge, before=(*edge.before, setting(edge, False)))
        if checked.is_else:
            place = checked.condition.place
            none = core.Not(Type.BOOL, place, core.Local(Type.BOOL, place, acted))
            edge = replace(edge, conditions=(*edge.conditions, none))
        if checked.is_way and number < last:
            edge = replace(edge, on_acting=(setting(edge, True),))
        lowered.append(edge)
    return lowered
