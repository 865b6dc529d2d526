"""Renaming that rewrites every use, even in text that has errors."""

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from desktop_des.language.builtins import FUNCTIONS
from desktop_des.language.editing.brackets import STRING, brackets_in
from desktop_des.language.editing.own_types import rename_attribute, rename_kind, rename_word
from desktop_des.language.editing.tokens import (
    call_uses,
    dotted_uses,
    locals_in,
    name_uses,
    require_free,
    with_names,
    with_spans,
)
from desktop_des.language.symbols import canonical, counter_of
from desktop_des.model.edits import relabel_event
from desktop_des.model.records import Edge, Event, Experiment, Model, Slot
from desktop_des.model.refs import DECLARED, SYMBOLS, Ref
from desktop_des.model.texts import rewrite_texts, texts_of
from desktop_des.model.values import Id
from desktop_des.support.errors import ModelError

_EVENT_COUNTS = re.compile(
    rf"#[^\n]*|(?P<call>\b(?:count|pending|remaining)\s*\(\s*)(?P<name>{STRING})"
)


def with_event_names(text: str, renamed: dict[str, str]) -> str:
    def swap(match: re.Match[str]) -> str:
        if match["call"] and (new := renamed.get(_unquoted(match["name"]))):
            return match["call"] + json.dumps(new, ensure_ascii=False)
        return match[0]

    return _EVENT_COUNTS.sub(swap, text)


def _unquoted(string: str) -> str:
    try:
        return str(json.loads(string))
    except ValueError:
        return re.sub(r"\\(.)", r"\1", string[1:-1])


def rename_event(model: Model, id: Id, name: str) -> Model:
    renamed = {model.event(id).name: name}
    return rewrite_texts(relabel_event(model, id, name), lambda t: with_event_names(t, renamed))


def rename_symbol(model: Model, old: str, new: str) -> Model:
    """Rename a parameter, input or variable. Raises `ModelError` if the name cannot be had."""
    if new == old:
        return model
    owners = (*model.records("event"), *model.functions)
    words = [word for kind in model.kinds for word in (kind.name, *kind.values)]
    require_free(
        new, [*model.names(*DECLARED), *words, *(s.name for x in owners for s in x.parameters)]
    )
    # An unused declaration may take a name that the text already wants; a used one would merge.
    if {canonical(old), canonical(new)} <= _names_used(model) and _is_local(model, new):
        raise ModelError(f"'{new}' is already a local name in an event. Choose another name.")
    model = model.replace(experiment=_experiment_with_name(model, old, new))
    for ref, record in model.by_ref(*SYMBOLS).items():
        if record.name == old:
            model = model.with_replaced(ref, record.replace(name=new))
    return rewrite_texts(model, lambda text: with_names(text, {canonical(old): new}))


def rename_function(model: Model, old: str, new: str) -> Model:
    if new == old:
        return model
    require_free(new, model.names(*DECLARED, "kind"))
    called = {canonical(use[0]) for text in texts_of(model) for use in call_uses(text)}
    if canonical(new) in called & {*FUNCTIONS, "range"}:
        raise ModelError(f"The model uses the built-in '{new}'. Choose another name.")
    functions = (each.replace(name=new) if each.name == old else each for each in model.functions)
    rewrite = partial(with_names, renamed={canonical(old): new}, called=True)
    return rewrite_texts(model.with_records("function", functions), rewrite)


def rename_in_function(model: Model, ref: Ref, old: str, new: str) -> Model:
    """Rename a function's parameter or local, and any argument that is given by that name."""
    if new == old:
        return model
    function = model.at(ref)
    own = [*(slot.name for slot in function.parameters), *locals_in(function.body)]
    require_free(new, [*model.names(*SYMBOLS), *own])
    renamed = function.replace(
        body=with_names(function.body, {canonical(old): new}),
        parameters=_with_slot_name(function.parameters, old, new),
    )

    def rewrite(text: str) -> str:
        calls = (c for c in brackets_in(text) if canonical(c.name) == canonical(function.name))
        keywords = (keyword for call in calls if not call.receiver for keyword in call.keywords)
        return with_spans(
            text, (k.span(1) for k in keywords if canonical(k[1]) == canonical(old)), new
        )

    return rewrite_texts(model.with_replaced(ref, renamed), rewrite)


def _experiment_with_name(model: Model, old: str, new: str) -> Experiment:
    """Factors and the response hold names that are not model language."""
    design, response = model.experiment, model.experiment.response
    if not model.named("output", response):
        mean = re.fullmatch(rf"{re.escape(old)}((?:\[[\w,]+\])?\.(?:mean|final))", response)
        response = new + mean[1] if mean else response
    factors = tuple(
        f.replace(name=new + f.name[len(old) :]) if f.name.partition("[")[0] == old else f
        for f in design.factors
    )
    return design.replace(factors=factors, response=response)


def _names_used(model: Model) -> set[str]:
    return {canonical(use[0]) for text in texts_of(model) for use in name_uses(text)}


def _is_local(model: Model, name: str) -> bool:
    is_counter = any(counter_of(edge.each) == canonical(name) for edge in model.edges)
    return is_counter or any(canonical(name) in locals_in(text) for text in texts_of(model))


def event_of(model: Model, ref: Ref, field: str = "") -> Event | None:
    """The event whose names this field can see. A wait sees only its target's parameters."""
    if ref.kind == "edge" and model.has(ref):
        edge = model.at(ref)
        event: Event | None = model.named("event", edge.target if field == "when" else edge.source)
        return event.replace(changes="") if event and field == "when" else event
    return model.event(ref.key) if ref.kind == "event" and model.has(ref) else None


def _with_slot_name(slots: tuple[Slot, ...], old: str, new: str) -> tuple[Slot, ...]:
    return tuple(s.replace(name=new) if canonical(s.name) == canonical(old) else s for s in slots)


def rename_local(model: Model, id: Id, old: str, new: str) -> Model:
    """Rename an event's parameter or local name, in its changes and on its outgoing edges."""
    if new == old:
        return model
    event = model.event(id)
    own = [*(slot.name for slot in event.parameters), *locals_in(event.changes)]
    counters = [counter_of(edge.each) for edge in model.edges_from(event.name)]
    require_free(new, [*model.names(*SYMBOLS), *own, *counters])
    rewrite = partial(with_names, renamed={canonical(old): new})
    renamed = rewrite_texts(event, rewrite).replace(
        parameters=_with_slot_name(event.parameters, old, new)
    )

    def updated(edge: Edge) -> Edge:
        leaves, enters = edge.source == event.name, edge.target == event.name
        is_hidden = counter_of(edge.each) == canonical(old)
        if (leaves and not is_hidden) != enters:  # the name changes at one end only
            edge = _with_arguments_written(model, edge, old)
        when = rewrite(edge.when) if enters else edge.when
        if leaves and is_hidden:
            counter, word, values = edge.each.partition(" in ")
            edge = edge.replace(each=counter + word + rewrite(values))
        elif leaves:
            edge = rewrite_texts(edge, rewrite)
        return edge if edge.when == when else edge.replace(when=when)

    return model.replace(
        events=tuple(renamed if other is event else other for other in model.events),
        edges=tuple(map(updated, model.edges)),
    )


def rename_counter(model: Model, id: Id, new: str) -> Model:
    """Rename what an edge's `for` counts with."""
    edge = model.edge(id)
    old, source = counter_of(edge.each), event_of(model, Ref("edge", id))
    if canonical(new) == old:
        return model
    own = [*(slot.name for slot in source.parameters), *locals_in(source.changes)] if source else []
    require_free(new, [*model.names(*SYMBOLS), *own])
    rewrite = partial(with_names, renamed={old: new})
    # The range cannot see the counter, so the name there is another's.
    counter, word, values = edge.each.partition(" in ")
    renamed = rewrite_texts(_with_arguments_written(model, edge, old), rewrite)
    renamed = renamed.replace(each=rewrite(counter) + word + values, when=edge.when)
    return model.with_replaced(Ref("edge", id), renamed)


def _with_arguments_written(model: Model, edge: Edge, name: str) -> Edge:
    """If the edge passes on `name` by name alone, which a new name would undo."""
    if edge.arguments or edge.kind == "cancel":
        return edge
    target = model.named("event", edge.target)
    names = tuple(slot.name for slot in target.parameters) if target else ()
    return edge.replace(arguments=names) if canonical(name) in map(canonical, names) else edge


def _field_uses(text: str) -> Iterator[tuple[str, re.Match[str]]]:
    """Each keyword of a queue's method, with the queue's name."""
    for call in brackets_in(text):
        if call.receiver and call.name in ("put", "remove", "take"):
            yield from ((canonical(call.receiver), keyword) for keyword in call.keywords)


def rename_field(model: Model, queue: str, old: str, new: str) -> Model:
    """Rename a field of a queue, in its order and wherever `put` and `remove` name it."""
    if new == old:
        return model
    variable = model.named("variable", queue)
    fields = variable.fields or (Slot(name="value"),)
    require_free(new, [slot.name for slot in fields])

    def rewrite(text: str) -> str:
        wanted = (canonical(queue), canonical(old))
        spans = [use.span(1) for of, use in _field_uses(text) if (of, canonical(use[1])) == wanted]
        return with_spans(text, spans, new)

    keys = tuple(with_names(key, {canonical(old): new}) for key in variable.keys)
    by = keys if isinstance(variable.by, tuple) else "".join(keys)
    renamed = variable.replace(fields=_with_slot_name(fields, old, new), by=by)
    variables = tuple(renamed if other is variable else other for other in model.variables)
    return rewrite_texts(model.replace(variables=variables), rewrite)


class Renaming(NamedTuple):
    """`to` gives the model with a new name in place of `old`, or raises `ModelError`."""

    noun: str
    old: str
    to: Callable[[str], Model]


def renaming_at(model: Model, ref: Ref, field: str, text: str, cursor: int) -> Renaming | None:
    """For the name that the cursor touches in the text of one field of `ref`."""
    for match in _EVENT_COUNTS.finditer(text):
        if match["call"] and match.start("name") <= cursor <= match.end():
            name = _unquoted(match["name"])
            found = model.named("event", name)
            return (
                Renaming("event", name, partial(rename_event, model, found.id)) if found else None
            )
    for queue, use in _field_uses(text):
        if use.start(1) <= cursor <= use.end(1):
            return _field_renaming(model, queue, use[1])
    for use in call_uses(text):
        if use.start() <= cursor <= use.end() and model.named("function", use[0]):
            return Renaming("function", use[0], partial(rename_function, model, use[0]))
        if use.start() <= cursor <= use.end() and model.named("kind", use[0]):
            return _own_type_renaming(model, use[0])
    for before, use in dotted_uses(text):
        if use.start() <= cursor <= use.end():
            if (kind := model.named("kind", before)) and use[0] in kind.values:
                return Renaming("value", use[0], partial(rename_word, model, before, use[0]))
            if model.named("attribute", use[0]):
                return Renaming("attribute", use[0], partial(rename_attribute, model, use[0]))
    name = next((use[0] for use in name_uses(text) if use.start() <= cursor <= use.end()), "")
    if field == "fields":
        return _field_renaming(model, canonical(model.at(ref).name), name)
    if name and ref.kind == "edge" and counter_of(model.at(ref).each) == canonical(name):
        is_in_range = field == "each" and " in " in text[:cursor]
        if not is_in_range and field != "when":
            return Renaming("counter", name, partial(rename_counter, model, ref.key))
    event = event_of(model, ref, field)
    if event and canonical(name) in (canonical(slot.name) for slot in event.parameters):
        return Renaming("event parameter", name, partial(rename_local, model, event.id, name))
    for owner, item in model.by_ref(*SYMBOLS).items():
        if name and canonical(item.name) == canonical(name):
            return Renaming(owner.kind, item.name, partial(rename_symbol, model, item.name))
    if ref.kind == "function" and model.has(ref):
        function = model.at(ref)
        own = {canonical(slot.name) for slot in function.parameters} | locals_in(function.body)
        if canonical(name) in own:
            return Renaming("local", name, partial(rename_in_function, model, ref, name))
    if event and canonical(name) in locals_in(event.changes):
        return Renaming("local", name, partial(rename_local, model, event.id, name))
    return _own_type_renaming(model, name)


def _own_type_renaming(model: Model, name: str) -> Renaming | None:
    if model.named("kind", name):
        return Renaming("kind", name, partial(rename_kind, model, name))
    kinds = [kind.name for kind in model.kinds if name in kind.values]
    return (
        Renaming("value", name, partial(rename_word, model, kinds[0], name))
        if len(kinds) == 1
        else None
    )


def _field_renaming(model: Model, queue: str, name: str) -> Renaming | None:
    for variable in model.variables:
        names = [canonical(slot.name) for slot in variable.fields] or ["value"]
        if canonical(variable.name) == queue and canonical(name) in names:
            return Renaming("field", name, partial(rename_field, model, variable.name, name))
    return None
