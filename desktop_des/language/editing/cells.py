"""The edits that a table or a form makes: a new row, or a new value in one cell."""

from typing import Any

from desktop_des.language.editing.renaming import rename_event, rename_symbol
from desktop_des.model.edits import change, unused_name
from desktop_des.model.records import (
    Exogenous,
    Input,
    Model,
    Output,
    Parameter,
    Pictures,
    Record,
    Variable,
)
from desktop_des.model.refs import DRAWN, SYMBOLS, Kind, Ref
from desktop_des.support.errors import ModelError


def with_new_row(model: Model, kind: Kind) -> Model:
    """The new row is the last of its table."""
    name = unused_name(f"new_{kind}", set(model.names(*SYMBOLS, "output")))
    fresh: dict[Kind, Record] = {
        "parameter": Parameter(name=name, value=0),
        "variable": Variable(name=name, type="int"),
        "input": Input(name=name),
        "output": Output(name=name, value=""),
        "exogenous": Exogenous(time="0", event=model.events[-1].name if model.events else ""),
    }
    return model.with_added(kind, fresh[kind])


def with_value(model: Model, ref: Ref, key: str, value: Any) -> Model:
    """Set one key. A new name reaches every use; raises `ModelError` if it cannot be had."""
    keys = {key: value}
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
    if key == "name":
        if not value:
            raise ModelError("Type a name.")
        # A name that a file declares twice is mended one row at a time.
        if ref.kind != "output" and model.names(*SYMBOLS).count(old.name) == 1:
            return rename_symbol(model, old.name, value)
    return model.with_replaced(ref, old.replace(**keys))
