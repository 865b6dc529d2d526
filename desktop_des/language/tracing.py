"""What a model asks to have traced, by listing it in `watch`. Such things are measured too."""

from typing import NamedTuple

from desktop_des.language import tree
from desktop_des.language.constants import is_literal, value_of
from desktop_des.language.declarations import MAX_TOTAL_TRACKED, MAX_TRACKED_ELEMENTS
from desktop_des.model.records import Model


class Traced(NamedTuple):
    name: str  # for a variable or a fixed element, as results spell it
    text: str  # of a number, so with len() round a queue
    symbol: tree.Symbol | None  # the variable that it is, or is an element of
    fixed: bool
    set_at_end: bool  # by the event that ends the run, so that its mean says little


def traced_in(checked: tree.CheckedModel) -> list[Traced]:
    if checked.model.run.watch is None:
        return []
    at_end = _set_at_end(checked)
    found = []
    for text, value in checked.run.watch.items():
        name = " ".join(text.split())
        if (
            isinstance(value, tree.Method)
            and value.name == "len"
            and value.receiver.type == "queue"
        ):
            text = f"len({text}\n)" if value.place == value.receiver.place else text
            value = value.receiver
        if not (isinstance(value, tree.Item) and value.symbol.kind == "variable"):
            found.append(Traced(name, text, None, False, False))
            continue
        symbol, fixed = value.symbol, all(map(is_literal, value.indices))
        if fixed:
            indices = ",".join(str(value_of(index)) for index in value.indices)
            name = f"{symbol.name}[{indices}]" if indices else symbol.name
        found.append(Traced(name, text, symbol, fixed, symbol in at_end))
    return found


def _set_at_end(checked: tree.CheckedModel) -> set[tree.Symbol]:
    """What is stored by an event whose first run meets the stop condition."""
    match checked.run.stop_when:
        case tree.Compare(operators=(">=" | "==",), operands=(tree.Census() as runs, limit)):
            last = [e for e in checked.events if e.record.id == runs.event and value_of(limit) == 1]
            targets = tree.stored_in(*(change for event in last for change in event.changes))
            return {target.symbol for target in targets if isinstance(target, tree.Item)}
    return set()


def with_traced_tracked(checked: tree.CheckedModel) -> Model:
    """The model with statistics kept for each traced variable, as far as the limits allow."""
    variables = list(checked.model.variables)
    room = MAX_TOTAL_TRACKED - sum(
        symbol.size
        for symbol in checked.symbols.values()
        if symbol.tracked or symbol.type not in tree.NUMBERS
    )
    for symbol in dict.fromkeys(traced.symbol for traced in traced_in(checked)):
        if symbol and not symbol.tracked and symbol.size <= min(room, MAX_TRACKED_ELEMENTS):
            place = int(symbol.owner.key)
            variables[place] = variables[place].but(track=True)
            room -= symbol.size
    return checked.model.but(variables=variables)
