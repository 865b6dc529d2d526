"""Parameters, inputs and variables, in a sentence each."""

from collections.abc import Sequence

from desktop_des.language import tree
from desktop_des.language.types import Type
from desktop_des.model.records import Input, Parameter, Variable
from desktop_des.model.values import Scalar, flatten, shape_of
from desktop_des.translate.english.phrases import Phrases
from desktop_des.translate.english.prose import in_brackets, listed, number, one_line, quoted

_MOST_VALUES = 12
_TYPES = {
    "int": ("a whole number", "whole numbers"),
    "real": ("a real number", "real numbers"),
    "bool": ("a true-or-false value", "true-or-false values"),
    "queue": ("a queue", "queues"),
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


def parameter_sentence(record: Parameter) -> str:
    shape, values = shape_of(record.value), flatten(record.value)
    if not shape:
        what = number(values[0])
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
        what = "is read from " + " of ".join([*places, f"the file {quoted(record.file)}"])
    again = " After the last value it starts again." if record.repeat else ""
    return f"{subject(record.name, record.description)} {what}.{again}"


def variable_sentence(record: Variable, symbol: tree.Symbol | None, say: Phrases) -> str:
    one, many = _TYPES[record.type]
    opening = subject(record.name, record.description)
    sizes = list(map(say.part, symbol.extents) if symbol else map(quoted, record.shape))
    what = f"an array of {' by '.join(sizes)} {many}" if sizes else one
    if not all(map(str.isdigit, sizes)):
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
    else:
        start = "false" if record.type == "bool" else "0"
    at = "out " if start in ("true", "false") else "at "
    return f"{opening} is {what}{', all starting' if record.shape else ' that starts'} {at}{start}."


def unreadable(text: str) -> str:
    return f"{quoted(text)} (which cannot be read)"


def _some(values: Sequence[Scalar]) -> str:
    if not values:
        return "no values"
    count = "one value" if len(values) == 1 else f"{len(values):,} values"
    if len(values) > _MOST_VALUES:
        return f"{count}, beginning {listed(map(number, values[:3]))}"
    return f"{count}: {listed(map(number, values))}"
