"""The kinds of value that the keys of a model file hold."""

import json
import math
from typing import Annotated, Any

from pydantic import AfterValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema

INT_MIN, INT_MAX = -(2**63), 2**63 - 1
MAX_DIMENSIONS = 8
CANVAS_REACH = 1e6

Scalar = bool | int | float
Value = Scalar | str | tuple["Value", ...]  # a str is a word of a kind
Id = int | str


def _whole_text(text: str) -> str:
    # JSON can spell half of a surrogate pair, which no file or terminal can hold.
    try:
        text.encode()
    except UnicodeEncodeError:
        raise ValueError("holds a broken character; retype it") from None
    return text


def _expression_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return _whole_text(value)
    if isinstance(value, bool | int | float):
        return str(value)
    raise ValueError('must be a number, or an expression in quotes such as "S > 0"')


def _number_if_bare(text: str) -> str | int | float:
    """The number that reads back as exactly this text, or else the text."""
    if len(text) < 25 and text.lstrip("-")[:1].isdigit():
        try:
            number: int | float = json.loads(text)
        except ValueError:
            return text
        if str(number) == text:
            return number
    return text


def shape_of(value: Value) -> tuple[int, ...]:
    """The length along each dimension; empty for a single number. Rows count as the longest."""
    if not isinstance(value, tuple):
        return ()
    return (
        (len(value), *max(map(shape_of, value if isinstance(value[0], tuple) else value[:1])))
        if value
        else (0,)
    )


def flatten(value: Value) -> list[Any]:
    """Every number, with the last index running fastest."""
    if not isinstance(value, tuple):
        return [value]
    return [number for row in value for number in flatten(row)]


def parameter_value(value: Any, depth: int = 0) -> Value:
    """A number, a boolean, a word or a nest of them, as tuples. Raises ValueError otherwise."""
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars
        value = value.tolist()
    if isinstance(value, list | tuple):
        if depth == MAX_DIMENSIONS:
            raise ValueError(f"is nested more than {MAX_DIMENSIONS} lists deep")
        rows = tuple(parameter_value(row, depth + 1) for row in value)
        if not rows:
            raise ValueError("is an empty list; give it at least one number")
        shapes = {shape_of(row) for row in rows}
        is_table = depth == 0 and all(len(shape) == 1 for shape in shapes)
        if len(shapes) > 1 and not is_table:
            raise ValueError(
                "must be rectangular: only in two dimensions may rows differ in length"
            )
        return rows
    if isinstance(value, int):
        if not INT_MIN <= value <= INT_MAX:
            raise ValueError("is too large for a 64-bit int; write it as a real, such as 1e20")
        return value
    if isinstance(value, float) and not math.isnan(value):
        return value
    if isinstance(value, str) and value.isidentifier():
        return value
    raise ValueError("must be a number, true, false or a list of numbers")


def _identifier(value: object) -> Id:
    if isinstance(value, str):
        return _whole_text(value)
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    raise ValueError("must be a whole number or a text")


def _names(value: object) -> str | tuple[str, ...]:
    if isinstance(value, str):
        return _whole_text(value)
    if isinstance(value, list | tuple) and all(isinstance(name, str) for name in value):
        return tuple(map(_whole_text, value))
    raise ValueError("must be a name in quotes, or a list of names")


def _columns(value: object) -> str | tuple[str | int, ...]:
    if value == "all":
        return "all"
    if isinstance(value, list | tuple) and all(
        isinstance(each, str) or (type(each) is int and each > 0) for each in value
    ):
        return tuple(_whole_text(each) if isinstance(each, str) else each for each in value)
    raise ValueError('must be "all", or a list of headings or of numbers from 1')


def _colour(text: str) -> str:
    if text and not (len(text) == 7 and text[0] == "#" and set(text[1:]) <= _HEX_DIGITS):
        raise ValueError('must be a colour such as "#0072b2"')
    return text


_HEX_DIGITS = set("0123456789abcdefABCDEF")

Text = Annotated[str, AfterValidator(_whole_text)]
Colour = Annotated[str, AfterValidator(_colour)]
Flag = Annotated[bool, Field(strict=True)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Coordinate = Annotated[Number, Field(ge=-CANVAS_REACH, le=CANVAS_REACH)]
Point = tuple[Coordinate, Coordinate]
Identifier = Annotated[
    Id, PlainValidator(_identifier), WithJsonSchema({"type": ["integer", "string"]})
]
Columns = Annotated[
    Any,
    PlainValidator(_columns),
    WithJsonSchema({"type": ["string", "array"], "items": {"type": ["string", "integer"]}}),
]
Names = Annotated[
    Any,
    PlainValidator(_names),
    WithJsonSchema({"type": ["string", "array"], "items": {"type": "string"}}),
]
_VALUE_SCHEMA = WithJsonSchema({"type": ["number", "boolean", "string", "array"]})
ParameterValue = Annotated[
    Any,
    PlainValidator(lambda value: None if value is None else parameter_value(value)),
    _VALUE_SCHEMA,
]
FactorValue = Annotated[Any, PlainValidator(lambda value: parameter_value(value)), _VALUE_SCHEMA]
# Source text in the model language. Blank stands for the key's default.
Expression = Annotated[
    str,
    PlainValidator(_expression_text),
    PlainSerializer(_number_if_bare),
    WithJsonSchema({"type": ["string", "number", "boolean", "null"]}),
]
