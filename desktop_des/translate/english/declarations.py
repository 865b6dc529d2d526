"""Parameters, inputs and variables, in a sentence each."""

from collections.abc import Sequence
from math import prod

from desktop_des.language import tree
from desktop_des.language.types import KindType, Type
from desktop_des.model.records import Attribute, Input, NamedKind, Parameter, Variable
from desktop_des.model.values import Scalar, flatten, shape_of
from desktop_des.translate.english.phrases import Phrases
from desktop_des.translate.english.prose import in_brackets, listed, number, one_line, quoted

_MOST_VALUES = 12
_TYPES = {
    "int": ("a whole number", "whole numbers"),
    "real": ("a real number", "real numbers"),
    "bool": ("a true-or-false value", "true-or-false values"),
    "queue": ("a queue", "queues"),
    "entity": ("an entity", "entities"),
    "tally": ("a tally of observations", "tallies"),
}
_ORDERS = {
    "fifo": "first in, first out",
    "lifo": "last in, first out",
    "ascending": "smallest {} first",
    "descending": "largest {} first",
}


def subject(name: str, description: str) -> str:
    return (one_line(name) or "(no name)") + in_brackets(description)


def kind_sentence(record: NamedKind) -> str:
    words = listed([one_line(word) for word in record.values] or ["nothing yet"], "or")
    return f"Each {subject(record.name, record.description)} is {words}."


def attribute_sentence(record: Attribute, initial: tree.Expr | None, say: Phrases) -> str:
    sentence = (
        f"Every entity's {subject(record.name, record.description)} is {_noun(record.type)[0]}"
    )
    if record.initial.strip():
        sentence += (
            f" that starts as {say.stored(initial) if initial else unreadable(record.initial)}"
        )
    return f"{sentence}."


def _noun(type: str) -> tuple[str, str]:
    return _TYPES.get(type) or (f"one {one_line(type)}", f"{one_line(type)} values")


def parameter_sentence(record: Parameter, symbol: tree.Symbol | None, say: Phrases) -> str:
    shape, values = shape_of(record.value), flatten(record.value)
    if record.formula:
        what = (
            say.stored(symbol.initial) if symbol and symbol.initial else unreadable(record.formula)
        )
    elif not shape:
        what = _said(values[0])
    elif len(values) < prod(shape):
        what = f"a table of {shape[0]} rows, which differ in length"
    elif len(shape) == 1:
        what = f"a list of {_some(values)}"
    else:
        what = f"a {' by '.join(map(str, shape))} table"
    return f"{subject(record.name, record.description)} is {what}."


def input_sentence(record: Input) -> str:
    if record.values is not None:
        what = f"is a list of {_some(record.values)}"
    else:
        column = record.column if isinstance(record.column, int) else quoted(record.column)
        places = [f"column {column}"] if record.column else []
        places += [f"sheet {quoted(record.sheet)}"] if record.sheet else []
        if record.columns:
            named = (
                str(each) if isinstance(each, int) else quoted(each) for each in record.columns
            )
            places[:0] = ["every column" if record.columns == "all" else f"columns {listed(named)}"]
        what = "is read from " + " of ".join([*places, f"the file {quoted(record.file)}"])
    again = " After the last value it starts again." if record.repeat else ""
    return f"{subject(record.name, record.description)} {what}.{again}"


def variable_sentence(record: Variable, symbol: tree.Symbol | None, say: Phrases) -> str:
    one, many = _noun(record.type)
    opening = subject(record.name, record.description)
    sizes = list(map(say.part, symbol.extents) if symbol else map(quoted, record.shape))
    what = f"an array of {' by '.join(sizes)} {many}" if sizes else one
    if symbol and any(symbol.axes):
        each = (
            kind.name if kind else f"of {size}"
            for kind, size in zip(symbol.axes, sizes, strict=True)
        )
        what = f"an array of {many}, one for each {' and each '.join(each)}"
    elif not all(map(str.isdigit, sizes)):
        what = f"an array of {many} whose size is {' by '.join(sizes)}"
    if record.type == "tally":
        return f"{opening} is {what}."
    if record.type == "queue":
        fields = [one_line(field.name) for field in record.fields]
        order = _ORDERS[record.order].format(
            " and then ".join(map(one_line, record.keys)) or [*fields, "value"][0]
        )
        noun = "one field," if len(fields) == 1 else "the fields"
        items = f" Each item has {noun} {listed(fields)}." if fields else ""
        return f"{opening} is {what}, served {order}.{items}"
    if symbol and symbol.initial:
        if symbol.initial.type in (Type.ARRAY, Type.INPUT):
            return f"{opening} is {what}, starting as a copy of {say.value(symbol.initial)}."
        start = say.stored(symbol.initial)
    elif record.initial.strip():
        start = unreadable(record.initial)
    elif symbol and isinstance(symbol.type, KindType):
        start = symbol.type.words[0]
    elif record.type == "entity":
        return f"{opening} is {what}, with none at first."
    else:
        start = "false" if record.type == "bool" else "0"
    at = "out " if start in ("true", "false") else "at "
    return f"{opening} is {what}{', all starting' if record.shape else ' that starts'} {at}{start}."


def unreadable(text: str) -> str:
    return f"{quoted(text)} (which cannot be read)"


def _said(value: Scalar | str) -> str:
    return value if isinstance(value, str) else number(value)


def _some(values: Sequence[Scalar]) -> str:
    if not values:
        return "no values"
    count = "one value" if len(values) == 1 else f"{len(values):,} values"
    if len(values) > _MOST_VALUES:
        return f"{count}, beginning {listed(map(_said, values[:3]))}"
    return f"{count}: {listed(map(_said, values))}"
