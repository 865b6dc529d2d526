"""Reading and changing whichever part of a model a `Ref` points at."""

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
from desktop_des.model.refs import DRAWN, Kind, Ref
from desktop_des.support.errors import ModelError


def rows_of(model: Model, kind: Kind) -> tuple[Any, ...]:
    return model.run.exogenous if kind == "exogenous" else getattr(model, f"{kind}s")


def with_rows(model: Model, kind: Kind, rows: tuple[Record, ...]) -> Model:
    if kind == "exogenous":
        return model.but(run=model.run.but(exogenous=rows))
    return model.but(**{f"{kind}s": rows})


def with_new_row(model: Model, kind: Kind) -> Model:
    """The new row is the last of its table."""
    name = unused_name(f"new_{kind}", {*_symbols(model), *(o.name for o in model.outputs)})
    fresh: dict[Kind, Record] = {
        "parameter": Parameter(name=name, value=0),
        "variable": Variable(name=name, type="int"),
        "input": Input(name=name),
        "output": Output(name=name, value=""),
        "exogenous": Exogenous(time="0", event=model.events[-1].name if model.events else ""),
    }
    return with_rows(model, kind, (*rows_of(model, kind), fresh[kind]))


def exists(model: Model, ref: Ref) -> bool:
    if ref.kind in ("model", "run"):
        return True
    rows = rows_of(model, ref.kind)
    if ref.kind in DRAWN:
        return any(row.id == ref.key for row in rows)
    return int(ref.key) < len(rows)


def with_value(model: Model, ref: Ref, key: str, value: Any) -> Model:
    """Set one key. A new name reaches every use; raises `ModelError` if it cannot be had."""
    keys = {key: value}
    if ref.kind == "model":
        return model.but(**keys)
    if ref.kind == "run":
        return model.but(run=model.run.but(**keys))
    if (ref.kind, key) == ("event", "name"):
        return rename_event(model, ref.key, value)
    if ref.kind == "event" and key.endswith("_picture"):
        pictures = model.event(ref.key).pictures or Pictures()
        pictures = pictures.but(**{key.removesuffix("_picture"): value})
        keys = {"pictures": None if pictures == Pictures() else pictures}
    if ref.kind in DRAWN:
        return change(model, {ref: keys})
    rows, index = rows_of(model, ref.kind), int(ref.key)
    old = rows[index]
    if key == "name":
        if not value:
            raise ModelError("Type a name.")
        # A name that a file declares twice is mended one row at a time.
        if ref.kind != "output" and _symbols(model).count(old.name) == 1:
            return rename_symbol(model, old.name, value)
    return with_rows(model, ref.kind, (*rows[:index], old.but(**keys), *rows[index + 1 :]))


def _symbols(model: Model) -> list[str]:
    kinds: tuple[Kind, ...] = ("parameter", "input", "variable")
    return [row.name for kind in kinds for row in rows_of(model, kind)]
