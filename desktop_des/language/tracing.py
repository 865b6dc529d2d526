"""What a model asks to have traced, by listing it in `watch`. It is measured, and shown first."""

import math
from typing import NamedTuple

from desktop_des.language import core, tree
from desktop_des.language.check.declarations import MAX_TOTAL_TRACKED, MAX_TRACKED_ELEMENTS
from desktop_des.language.constants import value_of
from desktop_des.language.lower.expressions import lower_value
from desktop_des.language.symbols import Symbol
from desktop_des.language.types import NUMBERS, Type
from desktop_des.language.values import as_word
from desktop_des.model.records import Model


class Element(NamedTuple):
    """A scalar variable, or one element of an array, counted through all its dimensions."""

    symbol: Symbol
    place: int
    name: str


def variable_in(value: core.Expr | core.Holder) -> core.Item | None:
    """If the expression is just a variable, an element or a queue's length."""
    if isinstance(value, core.Length):
        return value.of if value.of.type == Type.QUEUE else None
    return (
        value
        if isinstance(value, core.Element | core.Holder) and value.symbol.kind == "variable"
        else None
    )


def element_of(value: core.Expr | core.Holder) -> Element | None:
    """If the expression is always the same variable, element or queue's length."""
    if (item := variable_in(value)) is None:
        return None
    symbol, indices = item.symbol, []
    for index, size in zip((each.constant for each in item.indices), symbol.shape, strict=True):
        if index is None or not 0 <= index < size:
            return None
        indices.append(int(index))
    place = sum(index * math.prod(symbol.shape[n + 1 :]) for n, index in enumerate(indices))
    words = (str(as_word(index, symbol.axis(n))) for n, index in enumerate(indices))
    name = f"{symbol.name}[{','.join(words)}]" if indices else symbol.name
    return Element(symbol, place, name)


def traced(checked: tree.CheckedModel) -> dict[str, Element | None]:
    """By their texts, each element once. Nothing if the model leaves the choice to the default."""
    if checked.model.run.watch is None:
        return {}
    found: dict[str, tuple[str, Element | None]] = {}
    for text, value in checked.run.watch.items():
        element = element_of(lower_value(value))
        found.setdefault(element.name if element else text, (text, element))
    return dict(found.values())


def set_at_end(checked: tree.CheckedModel) -> set[tree.Symbol]:
    """What is stored by an event whose first run meets the stop condition."""
    match checked.run.stop_when:
        case tree.Compare(operators=(">=" | "==",), operands=(tree.EventCount() as runs, limit)):
            last = [e for e in checked.events if e.record.id == runs.event and value_of(limit) == 1]
            targets = tree.stored_in(*(change for event in last for change in event.changes))
            return {target.symbol for target in targets if isinstance(target, tree.Item)}
    return set()


def with_traced_tracked(checked: tree.CheckedModel) -> Model:
    """The model with statistics kept for each traced variable, as far as the limits allow."""
    model = checked.model
    room = MAX_TOTAL_TRACKED - sum(
        symbol.size
        for symbol in checked.symbols.values()
        if symbol.tracked or not symbol.type.is_number
    )
    items = (variable_in(lower_value(checked.run.watch[text])) for text in traced(checked))
    for symbol in dict.fromkeys(item.symbol for item in items if item):
        if (
            symbol.type in (*NUMBERS, Type.QUEUE)
            and not symbol.tracked
            and symbol.size <= min(room, MAX_TRACKED_ELEMENTS)
        ):
            model = model.with_replaced(symbol.owner, model.at(symbol.owner).replace(track=True))
            room -= symbol.size
    return model
