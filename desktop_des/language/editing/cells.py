"""The edits that a table or a form makes: a new row, or a new value in one cell."""

from contextlib import suppress
from typing import Any

from desktop_des.language.editing.own_types import rename_attribute, rename_kind, rename_word
from desktop_des.language.editing.renaming import (
    rename_event,
    rename_field,
    rename_function,
    rename_in_function,
    rename_local,
    rename_symbol,
)
from desktop_des.model.edits import change, unused_name
from desktop_des.model.records import (
    Attribute,
    Exogenous,
    Function,
    Input,
    Model,
    NamedKind,
    Output,
    Parameter,
    Pictures,
    Record,
    Slot,
    Variable,
)
from desktop_des.model.refs import DECLARED, DRAWN, Kind, Ref
from desktop_des.support.errors import ModelError


def with_new_row(model: Model, kind: Kind) -> Model:
    """The new row is the last of its table."""
    name = unused_name(f"new_{kind}", set(model.names(*DECLARED, "output")))
    fresh: dict[Kind, Record] = {
        "parameter": Parameter(name=name, value=0),
        "variable": Variable(name=name, type="int"),
        "input": Input(name=name),
        "function": Function(name=name),
        "kind": NamedKind(name=unused_name("Kind", set(model.names(*DECLARED, "kind")))),
        "attribute": Attribute(name=unused_name(name, model.names("attribute"))),
        "output": Output(name=name, value=""),
        "exogenous": Exogenous(time="0", event=model.events[-1].name if model.events else ""),
    }
    return model.with_added(kind, fresh[kind])


def with_value(model: Model, ref: Ref, key: str, value: Any) -> Model:
    """Set one key. A new name reaches every use; raises `ModelError` if it cannot be had."""
    keys = {key: value}
    if key in ("parameters", "fields"):
        model = _with_slot_renamed(model, ref, value)
    if ref.kind == "model":
        return model.replace(**keys)
    if ref.kind == "run":
        return model.replace(run=model.run.replace(**keys))
    if (ref.kind, key) == ("event", "name"):
        return rename_event(model, ref.key, value)
    if ref.kind == "event" and key.endswith("_picture"):
        pictures = model.event(ref.key).pictures or Pictures()
        pictures = pictures.replace(**{key.removesuffix("_picture"): value})
        keys = {"pictures": None if pictures == Pictures() else pictures}
    if ref.kind in DRAWN:
        return change(model, {ref: keys})
    old = model.at(ref)
    if (ref.kind, key) == ("kind", "values"):
        model = _with_word_renamed(model, old, value)
    elif (ref.kind, key) == ("parameter", "formula"):
        keys["value"] = None if value.strip() else 0 if old.value is None else old.value
        keys["formula"] = value if value.strip() else ""
    elif (ref.kind, key) == ("parameter", "value"):
        keys["formula"] = ""
    elif ref.kind == "input" and key in ("column", "columns") and value:
        keys = {"column": "", "columns": ()} | keys
    if key == "name":
        if not value:
            raise ModelError("Type a name.")
        # A name that a file declares twice is mended one row at a time.
        if ref.kind in ("kind", "attribute"):
            if model.names(ref.kind).count(old.name) == 1:
                return (rename_kind if ref.kind == "kind" else rename_attribute)(
                    model, old.name, value
                )
        elif ref.kind != "output" and model.names(*DECLARED).count(old.name) == 1:
            rename = rename_function if ref.kind == "function" else rename_symbol
            return rename(model, old.name, value)
    return model.with_replaced(ref, old.replace(**keys))


def _with_word_renamed(model: Model, kind: NamedKind, words: tuple[str, ...]) -> Model:
    """If just one of a kind's values is another word, its uses follow."""
    renamed = [pair for pair in zip(kind.values, words, strict=False) if pair[0] != pair[1]]
    if len(kind.values) == len(words) and len(renamed) == 1:
        with suppress(ModelError):
            return rename_word(model, kind.name, *renamed[0])
    return model


def _with_slot_renamed(model: Model, ref: Ref, slots: tuple[Slot, ...]) -> Model:
    """If just one parameter, or one field of a queue, has a new name, its uses follow."""
    record: Any = model.at(ref)
    before = record.fields if ref.kind == "variable" else record.parameters
    pairs = zip(before, slots, strict=False)
    renamed = [(old.name, new.name) for old, new in pairs if old.name != new.name]
    if len(before) == len(slots) and len(renamed) == 1:
        # An invalid name goes in as it is, for the checker to explain.
        with suppress(ModelError):
            if ref.kind == "event":
                return rename_local(model, ref.key, *renamed[0])
            if ref.kind == "function":
                return rename_in_function(model, ref, *renamed[0])
            return rename_field(model, record.name, *renamed[0])
    return model
