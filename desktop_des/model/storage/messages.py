"""Pydantic's errors about a model's structure, in a user's words."""

import json
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from desktop_des.model.records import LabelOffsets, Model
from desktop_des.support.spelling import did_you_mean

_MOST_ERRORS = 10
_EXPECTED = {
    "tuple_type": "a list in [ ]",
    "model_type": "an object in { }",
    "string_type": "text in quotes",
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
}
_POINT_KEYS = ("position", "label_offset")


def explain(error: ValidationError, name: str, document: Any) -> str:
    """One error a line, each starting with `name`."""
    lines = dict.fromkeys(_message(detail, document) for detail in error.errors()[:100])
    return "\n".join(f"{name}: {line}" for line in list(lines)[:_MOST_ERRORS])


def _message(detail: ErrorDetails, document: Any) -> str:
    # Pydantic also names which of a value's forms it tried.
    location = [step for step in detail["loc"] if step not in ("[each]", "[together]")]
    *parents, last = location or [""]
    kind = detail["type"]
    within = f" in {_path(parents, document)}" if parents else ""
    if kind == "extra_forbidden":
        advice = did_you_mean(str(last), _keys_at(parents)) or " Remove it."
        return f"{last!r}{within} is not a known key.{advice}"
    if kind in ("missing", "too_long") and any(key in location for key in _POINT_KEYS):
        point = _path(parents if kind == "missing" else location, document)
        return f"{point} must be two numbers, [x, y], not {shown(detail['input'])}."
    if kind == "missing":
        return f"{last!r} is missing{within}. Add it."
    where = _path(location, document)
    if kind == "value_error":
        return f"{where} {detail['ctx']['error']}."
    if kind == "string_unicode":
        return f"{where or 'a key'} holds a broken character; retype it."
    expected = _EXPECTED.get(kind) or detail["msg"].removeprefix("Input should be ")
    if "column" in parents:  # pydantic reports once for each type that a column can have
        expected = "a heading in quotes, or a column's number from 1"
    return f"{where} must be {expected}, not {shown(detail['input'])}."


def shown(value: object) -> str:
    """The start of a value, as the file spells it."""
    try:
        text = json.dumps(value, ensure_ascii=False, default=str)
    except (RecursionError, ValueError):
        return "this value"
    printable = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:60])
    return printable + ("..." if len(text) > 60 else "")


def _path(location: Any, document: Any) -> str:
    """Such as `events[2] (Start).position`."""
    path = ""
    for step in location:
        try:
            document = document[step]
        except (KeyError, IndexError, TypeError):
            break
        path += f"[{step}]" if isinstance(step, int) else f".{step}"
        if isinstance(document, dict) and isinstance(document.get("name"), str):
            path += f" ({document['name']!r:.40})"
    return path.lstrip(".")


def _keys_at(location: list[int | str]) -> list[str]:
    record: Any = Model
    for step in location:
        if step == "label_offset":
            record = LabelOffsets
        elif isinstance(step, str):
            record = record.model_fields[step].annotation
            while get_args(record):  # through any optional and any list
                record = get_args(record)[0]
    return [field.alias or key for key, field in record.model_fields.items() if not field.exclude]
