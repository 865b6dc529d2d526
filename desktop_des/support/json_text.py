"""JSON text that people can read and every parser accepts."""

import json
import math
from collections.abc import Sequence
from functools import lru_cache
from json.encoder import encode_basestring
from typing import Any

_LINE_WIDTH = 100
_MANY = 1000
_LISTS = (list, tuple)
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def format_json(value: Any, indent: int = 0) -> str:
    """Whatever fits on a line stays on one. Infinity, which JSON lacks, is written 1e999."""
    nested = isinstance(value, dict) or (isinstance(value, _LISTS) and is_nested(value))
    if not nested:
        return _flat(value)
    room = _LINE_WIDTH - 16 - indent
    if indent and len(value) <= room and len(flat := _flat(value)) <= room:
        return flat
    margin = " " * (indent + 2)
    if isinstance(value, dict):
        brackets = "{}"
        lines = [f"{_flat(key)}: {format_json(item, indent + 2)}" for key, item in value.items()]
    else:
        brackets = "[]"
        lines = [format_json(item, indent + 2) for item in value]
    body = ",\n".join(margin + line for line in lines)
    return f"{brackets[0]}\n{body}\n{' ' * indent}{brackets[1]}"


def is_nested(items: Sequence[Any]) -> bool:
    return any(issubclass(kind, dict | list | tuple) for kind in set(map(type, items)))


@lru_cache(maxsize=4)
def _many_reals(values: tuple[float, ...]) -> str:
    """Remembered, as every autosave writes a model's embedded data again."""
    return json.dumps(values) if all(map(math.isfinite, values)) else _items(values)


def _items(values: Sequence[Any]) -> str:
    return "[" + ", ".join(map(_flat, values)) + "]"


def _flat(value: Any) -> str:
    # A result can hold millions of these, and the encoder is slow to start on each.
    kind = type(value)
    if kind is str:
        return encode_basestring(value)
    if kind is int or (kind is float and math.isfinite(value)):
        return repr(value)
    if isinstance(value, dict):
        return "{" + ", ".join([f"{_flat(k)}: {_flat(v)}" for k, v in value.items()]) + "}"
    if isinstance(value, _LISTS):
        many = len(value) > _MANY and set(map(type, value)) == {float}
        return _many_reals(tuple(value)) if many else _items(value)
    if isinstance(value, float) and math.isinf(value):
        return "1e999" if value > 0 else "-1e999"
    return "null" if value is None else _encode(value)
