"""Tells an edit that could change a run from one that changes only how the model looks."""

from typing import Any

from desktop_des.model.records import Parameter, Record

_APPEARANCE = frozenset(
    {"description", "position", "label_offset", "colour", "bend", "pictures"}
    | {"plots", "notes", "displays", "experiment", "time_unit"}
)


def same_meaning(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if isinstance(one, Parameter) and isinstance(other, Parameter):
        # Equality would miss 1 becoming 1.0, which changes the type.
        return (one.name, repr(one.value)) == (other.name, repr(other.value))
    if isinstance(one, Record) and type(one) is type(other):
        ignored = _APPEARANCE | {"name"} if hasattr(one, "events") else _APPEARANCE
        if any(source.file for source in getattr(one, "inputs", ())):
            ignored -= {"time_unit"}  # the times in a file are converted to it
        theirs = other.__dict__
        return all(k in ignored or same_meaning(v, theirs[k]) for k, v in one.__dict__.items())
    if isinstance(one, tuple) and isinstance(other, tuple) and one and isinstance(one[0], Record):
        return len(one) == len(other) and all(map(same_meaning, one, other))
    return bool(one == other)
