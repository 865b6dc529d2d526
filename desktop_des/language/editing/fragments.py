"""Taking part of a graph out of one model and putting it into another.

A fragment is itself a model: the chosen part of the canvas, and the declarations that it uses.
Putting one in never changes the meaning of what is there; whatever clashes is renamed in the copy.
"""

from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import partial
from graphlib import CycleError, TopologicalSorter
from itertools import count, product
from pathlib import Path
from typing import NamedTuple, TypeVar, get_args

from desktop_des.language.check.scope import name_error
from desktop_des.language.editing.own_types import typed_records
from desktop_des.language.editing.renaming import rename_in_function, with_event_names
from desktop_des.language.editing.tokens import call_uses, name_uses, with_names
from desktop_des.language.symbols import canonical
from desktop_des.language.types import BUILT_IN
from desktop_des.model.edits import next_id, unused_name
from desktop_des.model.layout import GRID, laid_out
from desktop_des.model.records import (
    Display,
    Event,
    Function,
    Input,
    Model,
    Note,
    Parameter,
    Record,
    Variable,
)
from desktop_des.model.refs import DECLARED, DRAWN, Kind, Ref
from desktop_des.model.storage.relocation import path_from, with_picture_paths
from desktop_des.model.texts import rewrite_texts, texts_of
from desktop_des.model.values import CANVAS_REACH, flatten

Declaration = Parameter | Input | Variable | Function
_Placed = TypeVar("_Placed", Event, Note, Display)
# The least distance from a copy to what is there: when pasted at a point, and otherwise.
_AIMED_GAP, _OFFSET_GAP = 60, 200
_MOST_STEPS = 200
_OWN_TYPES: tuple[Kind, ...] = ("kind", "attribute")


class Pasted(NamedTuple):
    model: Model
    refs: list[Ref]
    # Old and new names.
    renamed: list[tuple[str, str]]
    declared: list[str]
    # Edges that were copied without an end which the model lacks too.
    edges_left_out: int


def extract(model: Model, refs: Collection[Ref]) -> Model:
    """Events bring the edges between them. An edge chosen without an end keeps that end's name."""
    model, refs = laid_out(model), set(refs)
    events = [event for ref, event in model.by_ref("event").items() if ref in refs]
    # The start goes first, and so is the start again in a blank model.
    events.sort(key=lambda event: event.name != model.start_name)
    names = {event.name for event in events}
    edges = [
        edge
        for ref, edge in model.by_ref("edge").items()
        if ref in refs or {edge.source, edge.target} <= names
    ]
    notes = [note for ref, note in model.by_ref("note").items() if ref in refs]
    displays = tuple(item for ref, item in model.by_ref("display").items() if ref in refs)
    events = [_with_pictures_relative_to(None, event, model.folder) for event in events]
    fragment = Model(
        events=tuple(events), edges=tuple(edges), notes=tuple(notes), displays=displays
    )

    declarations: dict[str, Record] = {canonical(x.name): x for x in _declarations(model)}
    # Whatever mentions entities needs all their attributes.
    attributes = Model(events=(), attributes=model.attributes)
    declarations = {"entity": attributes, "new_entity": attributes} | declarations
    needed: set[str] = set()
    wanted = _names_used(fragment)
    mentioned = set(wanted)
    while found := (wanted & declarations.keys()) - needed:
        needed |= found
        wanted = {name for each in found for name in _names_used(declarations[each])}
        mentioned |= wanted
    fragment = fragment.replace(
        kinds=tuple(kind for kind in model.kinds if mentioned & {kind.name, *kind.values}),
        attributes=model.attributes if any(declarations[n] is attributes for n in needed) else (),
    )
    used = [_with_file_relative_to(None, x, model.folder) for x in _declarations(model)]
    return _with_declarations(fragment, [item for item in used if canonical(item.name) in needed])


def paste(model: Model, fragment: Model, centre: complex | None = None) -> Pasted:
    """The copy lies about `centre`, or else at the first free place below where it was."""
    model = laid_out(model)
    parts: tuple[Kind, ...] = (*DECLARED, "kind", "attribute", *DRAWN)
    fragment = laid_out(
        Model.model_validate({f"{kind}s": fragment.records(kind) for kind in parts})
    )
    events = _event_names(model, fragment)
    fragment = rewrite_texts(fragment, lambda text: with_event_names(text, events))
    symbols, fresh = _symbol_names(model, fragment)
    fragment = _with_new_names(fragment, symbols)

    def named(name: str) -> str:
        return symbols.get(canonical(name), name)

    shift = _shift(model, fragment, centre)
    new_events = [
        _moved(_with_pictures_relative_to(model.folder, event, model.folder), shift).replace(
            id=id,
            name=events.get(event.name, event.name),
            parameters=tuple(slot.replace(name=named(slot.name)) for slot in event.parameters),
        )
        for id, event in enumerate(fragment.events, next_id(model.events))
    ]
    present = {*model.names("event"), *fragment.names("event")}
    joined = [edge for edge in fragment.edges if {edge.source, edge.target} <= present]
    new_edges = [
        e.replace(
            id=id, source=events.get(e.source, e.source), target=events.get(e.target, e.target)
        )
        for id, e in enumerate(joined, next_id(model.edges))
    ]
    new_notes = [
        _moved(note, shift).replace(id=id)
        for id, note in enumerate(fragment.notes, next_id(model.notes))
    ]
    new_displays = [
        _moved(display, shift).replace(id=id)
        for id, display in enumerate(fragment.displays, next_id(model.displays))
    ]
    declarations = [
        _with_file_relative_to(model.folder, item, model.folder).replace(name=named(item.name))
        for item in _declarations(fragment)
        if canonical(item.name) in fresh
    ]
    typed = _with_types_of(fragment, model)
    return Pasted(
        _with_declarations(typed, declarations).replace(
            events=(*model.events, *new_events),
            edges=(*model.edges, *new_edges),
            notes=(*model.notes, *new_notes),
            displays=(*model.displays, *new_displays),
        ),
        [
            *(Ref("event", event.id) for event in new_events),
            *(Ref("edge", edge.id) for edge in new_edges),
            *(Ref("note", note.id) for note in new_notes),
            *(Ref("display", display.id) for display in new_displays),
        ],
        [*symbols.items(), *events.items()],
        [
            *(item.name for item in declarations),
            *(n for k in _OWN_TYPES for n in typed.names(k)[len(model.records(k)) :]),
        ],
        len(fragment.edges) - len(joined),
    )


def _with_types_of(fragment: Model, model: Model) -> Model:
    """A kind or attribute that the model has already is shared, and gains any missing values."""
    for ref, kind in model.by_ref("kind").items():
        theirs = getattr(fragment.named("kind", kind.name), "values", ())
        if missing := tuple(word for word in theirs if word not in kind.values):
            model = model.with_replaced(ref, kind.replace(values=(*kind.values, *missing)))
    for part in _OWN_TYPES:
        new = (each for each in fragment.records(part) if not model.named(part, each.name))
        model = model.with_added(part, *new)
    return model


def _declarations(model: Model) -> Iterator[Declaration]:
    for kind in DECLARED:
        yield from model.records(kind)


def _with_declarations(model: Model, items: list[Declaration]) -> Model:
    for kind, record_type in zip(DECLARED, get_args(Declaration), strict=True):
        model = model.with_added(kind, *(item for item in items if isinstance(item, record_type)))
    return model


def _with_file_relative_to(
    folder: Path | None, item: Declaration, home: Path | None
) -> Declaration:
    if isinstance(item, Input) and item.file:
        return item.replace(file=path_from(folder, (home or Path()) / item.file))
    return item


def _with_pictures_relative_to(folder: Path | None, event: Event, home: Path | None) -> Event:
    return with_picture_paths(event, lambda name: path_from(folder, (home or Path()) / name))


def _names_used(record: Record) -> set[str]:
    texts = list(texts_of(record))
    names = [use[0] for text in texts for use in (*name_uses(text), *call_uses(text))]
    names += (each.type for each in typed_records(record) if each.type not in BUILT_IN)
    if isinstance(record, Parameter):
        names += (word for word in flatten(record.value) if isinstance(word, str))
    return set(map(canonical, names))


def _with_new_names(fragment: Model, renamed: dict[str, str]) -> Model:
    """In its text, and in the parameters of its functions."""
    called = {canonical(name) for name in fragment.names("function")} & renamed.keys()

    def rewrite(text: str) -> str:
        return with_names(with_names(text, renamed), {n: renamed[n] for n in called}, called=True)

    for ref, function in fragment.by_ref("function").items():
        for slot in function.parameters:
            if new := renamed.get(canonical(slot.name)):
                fragment = rename_in_function(fragment, ref, slot.name, new)
    return rewrite_texts(fragment, rewrite)


def _locals(model: Model) -> set[str]:
    """Every name in use that is not declared."""
    names = {canonical(use[0]) for text in texts_of(model) for use in name_uses(text)}
    names |= {canonical(slot.name) for each in model.functions for slot in each.parameters}
    names |= {canonical(slot.name) for event in model.events for slot in event.parameters}
    names -= {canonical(item.name) for item in _declarations(model)}
    names -= {canonical(word) for kind in model.kinds for word in (kind.name, *kind.values)}
    return {name for name in names if not name_error(name)}


def _event_names(model: Model, fragment: Model) -> dict[str, str]:
    present = set(model.names("event"))
    taken = present | set(fragment.names("event"))
    taken |= {name for e in (*model.edges, *fragment.edges) for name in (e.source, e.target)}
    renamed = {}
    for event in fragment.events:
        if event.name in present:
            renamed[event.name] = next(n for n in _numbered(event.name) if n not in taken)
            taken.add(renamed[event.name])
    return renamed


def _numbered(name: str) -> Iterator[str]:
    """After `Start2` comes `Start3`."""
    stem = name.rstrip("0123456789") or name
    return (f"{stem}{number}" for number in count(2))


def _symbol_names(model: Model, fragment: Model) -> tuple[dict[str, str], set[str]]:
    """New names for the fragment's symbols and locals, and which symbols the model lacks."""
    theirs = {canonical(item.name): item for item in _declarations(model)}
    their_locals, our_locals = _locals(model), _locals(fragment)
    ours = our_locals | {canonical(item.name) for item in _declarations(fragment)}
    renamed: dict[str, str] = {}
    fresh: set[str] = set()

    def definition(item: Declaration) -> str:
        # Equality would take 1 for 1.0, which has another type.
        seen = _with_file_relative_to(model.folder, item, model.folder)
        return repr(seen.replace(name="", description=""))

    # The new names of whatever a declaration uses are settled before its own.
    for item in _callees_first(fragment):
        old = name = canonical(item.name)
        seen = rewrite_texts(item, lambda text: with_names(text, renamed))
        wanted = definition(rewrite_texts(seen, partial(with_names, renamed=renamed, called=True)))
        others = (other for other in _numbered(old) if other not in ours)
        while name in their_locals or (name in theirs and definition(theirs[name]) != wanted):
            name = next(others)
        ours.add(name)
        if name != old:
            renamed[old] = name
        if name not in theirs:
            fresh.add(old)
    for old in sorted(our_locals & theirs.keys()):
        renamed[old] = unused_name(old, ours | theirs.keys())
        ours.add(renamed[old])
    return renamed, fresh


def _callees_first(fragment: Model) -> list[Declaration]:
    items = {canonical(item.name): item for item in _declarations(fragment)}
    uses = {name: sorted(_names_used(item) & items.keys() - {name}) for name, item in items.items()}
    with suppress(CycleError):
        if fragment.functions:
            return [items[name] for name in TopologicalSorter(uses).static_order()]
    return list(_declarations(fragment))


def _points(model: Model) -> list[complex]:
    placed: tuple[Event | Note | Display, ...] = (*model.events, *model.notes, *model.displays)
    return [complex(*item.position) for item in placed if item.position]


def _shift(model: Model, fragment: Model, centre: complex | None) -> complex:
    points, shift, gap = _points(fragment), 0j, _OFFSET_GAP
    if points and centre is not None:
        xs, ys = [point.real for point in points], [point.imag for point in points]
        steps = (centre - complex(min(xs) + max(xs), min(ys) + max(ys)) / 2) / GRID
        shift, gap = complex(round(steps.real), round(steps.imag)) * GRID, _AIMED_GAP

    def cell(point: complex) -> complex:
        return complex(point.real // gap, point.imag // gap)

    near: dict[complex, list[complex]] = {}
    for point, across, down in product(_points(model), (-1, 0, 1), (-1, 0, 1)):
        near.setdefault(cell(point) + complex(across, down), []).append(point)
    for _ in range(_MOST_STEPS):
        spots = (point + shift for point in points)
        if all(abs(spot - other) >= gap for spot in spots for other in near.get(cell(spot), ())):
            break
        shift += 2j * GRID
    return shift


def _moved(item: _Placed, shift: complex) -> _Placed:
    point = complex(*item.position or (0, 0)) + shift
    x, y = (max(-CANVAS_REACH, min(CANVAS_REACH, value)) for value in (point.real, point.imag))
    return item.replace(position=(x, y))
