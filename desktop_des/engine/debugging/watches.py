"""What a model asks to have traced, which is shown before all else."""

import math
from typing import NamedTuple

from desktop_des.language import tree
from desktop_des.language.constants import value_of


class Element(NamedTuple):
    """A scalar variable, or one element of an array, counted through all its dimensions."""

    symbol: tree.Symbol
    place: int
    name: str


def element_of(value: tree.Expr) -> Element | None:
    """If the expression is always the same variable, element or queue's length."""
    if isinstance(value, tree.Method) and value.name == "len" and value.receiver.type == "queue":
        value = value.receiver
    if not isinstance(value, tree.Item) or value.symbol.kind != "variable":
        return None
    symbol, indices = value.symbol, []
    for index, size in zip(map(value_of, value.indices), symbol.shape, strict=True):
        if index is None or not 0 <= index < size:
            return None
        indices.append(int(index))
    place = sum(index * math.prod(symbol.shape[n + 1 :]) for n, index in enumerate(indices))
    name = f"{symbol.name}[{','.join(map(str, indices))}]" if indices else symbol.name
    return Element(symbol, place, name)


def traced(checked: tree.CheckedModel) -> dict[str, Element | None]:
    """By their texts, each element once. Nothing if the model leaves the choice to the default."""
    if checked.model.run.watch is None:
        return {}
    found: dict[str, tuple[str, Element | None]] = {}
    for text, value in checked.run.watch.items():
        element = element_of(value)
        found.setdefault(element.name if element else text, (text, element))
    return dict(found.values())
