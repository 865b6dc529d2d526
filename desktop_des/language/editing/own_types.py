"""Renaming a kind, one of its values, or an attribute, wherever it is used."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from desktop_des.language.editing.brackets import brackets_in
from desktop_des.language.editing.tokens import (
    dotted_uses,
    locals_in,
    require_free,
    with_names,
    with_spans,
)
from desktop_des.language.symbols import canonical
from desktop_des.model.records import Model, Record
from desktop_des.model.refs import DECLARED, SYMBOLS, Kind
from desktop_des.model.texts import rewrite_texts, texts_of
from desktop_des.model.values import flatten

_TYPED: tuple[Kind, ...] = (*SYMBOLS, "attribute", "function", "event")


def typed_records(record: Record) -> Iterator[Any]:
    """Whatever names a type: in a model, or in one of its records."""
    if isinstance(record, Model):
        for part in record.by_ref(*_TYPED).values():
            yield from typed_records(part)
        return
    yield from (record,) if hasattr(record, "type") else ()
    yield from (*getattr(record, "parameters", ()), *getattr(record, "fields", ()))


def _rewritten(model: Model, kinds: tuple[Kind, ...], change: Callable[[Any], Record]) -> Model:
    for kind in kinds:
        model = model.with_records(kind, map(change, model.records(kind)))
    return model


def _local_names(model: Model) -> list[str]:
    slots = [s.name for each in model.by_ref("event", "function").values() for s in each.parameters]
    return [*slots, *(name for text in texts_of(model) for name in locals_in(text))]


def rename_kind(model: Model, old: str, new: str) -> Model:
    if new == old:
        return model
    require_free(new, [*model.names(*DECLARED, "kind"), *_local_names(model)])

    def retyped(record: Any) -> Any:
        lists = {key: getattr(record, key, ()) for key in ("parameters", "fields")}
        changes: dict[str, object] = {
            key: tuple(map(retyped, slots))
            for key, slots in lists.items()
            if any(slot.type == old for slot in slots)
        }
        changes |= {"type": new} if getattr(record, "type", None) == old else {}
        return record.replace(**changes) if changes else record

    renamed = {canonical(old): new}
    model = _rewritten(model, ("kind",), lambda k: k.replace(name=new) if k.name == old else k)
    model = rewrite_texts(model, lambda text: with_names(text, renamed))
    model = rewrite_texts(model, lambda text: with_names(text, renamed, called=True))
    return _rewritten(model, _TYPED, retyped)


def rename_word(model: Model, kind: str, old: str, new: str) -> Model:
    """Where the new word could mean something else, it is written with its kind."""
    if new == old:
        return model
    record = model.named("kind", kind)
    require_free(new, list(record.values))
    others = {word for each in model.kinds if each is not record for word in each.values}
    taken = {*others, *model.names(*SYMBOLS, "kind"), *_local_names(model)}
    bare = {} if old in taken else {canonical(old): f"{kind}.{new}" if new in taken else new}

    def rewrite(text: str) -> str:
        uses = (use.span() for of, use in dotted_uses(text) if (of, use[0]) == (kind, old))
        return with_names(with_spans(text, uses, new), bare)

    def reworded(value: Any) -> Any:
        return (
            tuple(map(reworded, value))
            if isinstance(value, tuple)
            else new
            if value == old
            else value
        )

    own = {
        each.name
        for each in model.parameters
        if each.type == kind or (not each.type and set(flatten(each.value)) <= set(record.values))
    }

    def with_value(parameter: Any) -> Any:
        if parameter.name not in own:
            return parameter
        type = kind if new in others else parameter.type
        return parameter.replace(value=reworded(parameter.value), type=type)

    def indexed(name: str) -> str:
        """Such as `wait[urgent].mean`."""
        return name if old in others else re.sub(rf"(?<=[\[,]){re.escape(old)}(?=[\],])", new, name)

    design = model.experiment
    factors = (
        f.replace(name=indexed(f.name), values=reworded(f.values) if f.name in own else f.values)
        for f in design.factors
    )
    is_output = model.named("output", design.response)
    response = design.response if is_output else indexed(design.response)
    model = model.replace(experiment=design.replace(factors=tuple(factors), response=response))
    model = _rewritten(model, ("parameter",), with_value)
    model = _rewritten(
        model, ("kind",), lambda k: k.replace(values=reworded(k.values)) if k is record else k
    )
    return rewrite_texts(model, rewrite)


def rename_attribute(model: Model, old: str, new: str) -> Model:
    if new == old:
        return model
    require_free(new, [*model.names("attribute"), "id", "born"])
    kinds = set(model.names("kind"))
    # The queues in which the attribute can be named alone.
    holding = {
        queue.name
        for queue in model.variables
        if any(slot.type == "entity" for slot in queue.fields)
        and all(slot.name != old for slot in queue.fields)
    }

    def rewrite(text: str) -> str:
        spans = [use.span() for of, use in dotted_uses(text) if use[0] == old and of not in kinds]
        searches = (call for call in brackets_in(text) if call.receiver in holding)
        spans += (k.span(1) for call in searches for k in call.keywords if k[1] == old)
        return with_spans(text, spans, new)

    def reordered(queue: Any) -> Any:
        keys = tuple(new if k == old and queue.name in holding else rewrite(k) for k in queue.keys)
        if keys == queue.keys:
            return queue
        return queue.replace(by=keys if isinstance(queue.by, tuple) else keys[0])

    model = _rewritten(model, ("attribute",), lambda a: a.replace(name=new) if a.name == old else a)
    return rewrite_texts(_rewritten(model, ("variable",), reordered), rewrite)
