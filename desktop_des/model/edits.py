"""Changes to the graph. Each takes a model and gives a new one."""

from collections.abc import Collection, Iterable, Mapping
from itertools import count
from typing import Any, Literal

from desktop_des.model.records import Display, Drawn, Edge, Event, Model, Note
from desktop_des.model.refs import FREE_STANDING, Ref
from desktop_des.model.values import Id, Point
from desktop_des.support.errors import ModelError


def next_id(items: Iterable[Drawn]) -> int:
    return 1 + max((item.id for item in items if isinstance(item.id, int)), default=0)


def unused_name(stem: str, taken: Collection[str]) -> str:
    if stem not in taken:
        return stem
    return next(name for number in count(2) if (name := f"{stem}{number}") not in taken)


def add_event(model: Model, name: str = "Event", **fields: Any) -> Model:
    """The new event is the last of `events`."""
    name = unused_name(name, {event.name for event in model.events})
    event = Event(id=next_id(model.events), name=name, **fields)
    return model.replace(events=(*model.events, event))


def add_edge(model: Model, source: str, target: str, **fields: Any) -> Model:
    """The new edge is the last of `edges`."""
    edge = Edge(id=next_id(model.edges), source=source, target=target, **fields)
    return model.replace(edges=(*model.edges, edge))


def add_note(model: Model, text: str, position: Point, **fields: Any) -> Model:
    """The new note is the last of `notes`."""
    note = Note(id=next_id(model.notes), text=text, position=position, **fields)
    return model.replace(notes=(*model.notes, note))


def add_display(model: Model, position: Point, **fields: Any) -> Model:
    """The new display is the last of `displays`."""
    display = Display(id=next_id(model.displays), position=position, **fields)
    return model.replace(displays=(*model.displays, display))


def change(model: Model, changes: Mapping[Ref, Mapping[str, Any]]) -> Model:
    """Set keys of any number of drawn items at once."""
    lists = {}
    for kind in {ref.kind for ref in changes}:
        by_id = {ref.key: keys for ref, keys in changes.items() if ref.kind == kind}
        lists[f"{kind}s"] = tuple(
            item.replace(**by_id[item.id]) if item.id in by_id else item
            for item in getattr(model, f"{kind}s")
        )
    return model.replace(**lists)


def reorder_edge(model: Model, id: Id, place: int) -> Model:
    """Put an edge at `place`, from 0, among its event's edges. No other event's edges move."""
    edge = model.edge(id)
    siblings = [other for other in model.edges_from(edge.source) if other.id != id]
    siblings.insert(max(0, place), edge)
    order = iter(siblings)
    return model.replace(
        edges=tuple(next(order) if e.source == edge.source else e for e in model.edges)
    )


def reconnect(model: Model, id: Id, end: Literal["source", "target"], name: str) -> Model:
    """The edge is routed afresh, and acts after any others of an event that it newly leaves."""
    if getattr(model.edge(id), end) == name:
        return model
    model = change_edge(model, id, **{end: name}, bend=None, label_offset=None)
    return reorder_edge(model, id, len(model.edges)) if end == "source" else model


def change_event(model: Model, id: Id, **changes: Any) -> Model:
    """For a new name use `language.editing.renaming`, which also rewrites what refers to it."""
    return model.replace(
        events=tuple(e.replace(**changes) if e.id == id else e for e in model.events)
    )


def change_edge(model: Model, id: Id, **changes: Any) -> Model:
    return model.replace(
        edges=tuple(e.replace(**changes) if e.id == id else e for e in model.edges)
    )


def relabel_event(model: Model, id: Id, name: str) -> Model:
    """Rename an event in the graph and the run settings, though not inside expressions."""
    old = model.event(id).name
    if not name.strip():
        raise ModelError("An event needs a name.")
    if any(event.name == name and event.id != id for event in model.events):
        raise ModelError(f"There is already an event called '{name}'. Choose another name.")

    def swap(text: str) -> str:
        return name if text == old else text

    run = model.run
    return change_event(model, id, name=name).replace(
        edges=tuple(
            e.replace(source=swap(e.source), target=swap(e.target))
            if old in (e.source, e.target)
            else e
            for e in model.edges
        ),
        run=run.replace(
            start=swap(run.start) if run.start else "",
            trace_events=run.trace_events and tuple(map(swap, run.trace_events)),
            exogenous=tuple(entry.replace(event=swap(entry.event)) for entry in run.exogenous),
        ),
    )


def delete(model: Model, refs: Collection[Ref]) -> Model:
    """An event takes its edges and its places in the run settings with it."""
    events = tuple(event for event in model.events if Ref("event", event.id) not in refs)
    gone = {event.name for event in model.events} - {event.name for event in events}
    run = model.run
    standing = {
        f"{kind}s": tuple(x for x in getattr(model, f"{kind}s") if Ref(kind, x.id) not in refs)
        for kind in FREE_STANDING
    }
    return model.replace(
        **standing,
        events=events,
        edges=tuple(
            edge
            for edge in model.edges
            if Ref("edge", edge.id) not in refs and not {edge.source, edge.target} & gone
        ),
        run=run.replace(
            start="" if run.start in gone else run.start,
            trace_events=run.trace_events and tuple(n for n in run.trace_events if n not in gone),
            exogenous=tuple(entry for entry in run.exogenous if entry.event not in gone),
        ),
    )
