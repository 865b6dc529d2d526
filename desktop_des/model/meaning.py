"""Tells an edit that could change a run from one that changes only how the model looks."""

import os
from typing import Any

from desktop_des.model.records import Input, Model, Parameter, Record

_APPEARANCE = frozenset(
    {"description", "position", "label_offset", "colour", "bend", "pictures"}
    | {"plots", "notes", "displays", "experiment", "time_unit"}
)


def same_meaning(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if isinstance(one, Parameter) and isinstance(other, Parameter):
        # Equality would miss 1 becoming 1.0, which changes the type.
        return repr(one.value) == repr(other.value) and _same_keys(one, other, _APPEARANCE)
    if isinstance(one, Model) and isinstance(other, Model):
        ignored = _APPEARANCE | {"name", "folder", "inputs"}
        if any(source.file for source in one.inputs):
            ignored -= {"time_unit"}  # the times in a file are converted to it
        return _same_keys(one, other, ignored) and _same_inputs(one, other)
    if isinstance(one, Record) and type(one) is type(other):
        return _same_keys(one, other, _APPEARANCE)
    if isinstance(one, tuple) and isinstance(other, tuple) and one and isinstance(one[0], Record):
        return len(one) == len(other) and all(map(same_meaning, one, other))
    return bool(one == other)


def _same_keys(one: Record, other: Record, ignored: frozenset[str]) -> bool:
    theirs = other.__dict__
    return all(k in ignored or same_meaning(v, theirs[k]) for k, v in one.__dict__.items())


def _same_inputs(one: Model, other: Model) -> bool:
    """Saving in another folder changes how files are named, but not which they are."""

    def located(model: Model) -> tuple[Input, ...]:
        return tuple(
            source.model_copy(
                update={"file": os.path.abspath(os.path.join(model.folder or "", source.file))}
            )
            if source.file
            else source
            for source in model.inputs
        )

    if one.folder == other.folder:
        return same_meaning(one.inputs, other.inputs)
    return same_meaning(located(one), located(other))
