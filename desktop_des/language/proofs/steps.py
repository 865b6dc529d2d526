"""How a model moves each whole-number variable: which are counters, and which stand for queues."""

from collections import defaultdict
from typing import NamedTuple

from desktop_des.language import tree
from desktop_des.language.constants import value_of

_UP_ONE, _UP, _DOWN, _RESET, _SET = range(5)
_REMOVING = ("take", "take_last", "remove")


class Steps(NamedTuple):
    counters: set[tree.Symbol]  # only ever raised by one, or reset
    queues: set[tree.Symbol]  # ints that are raised and lowered, and queues that are taken from


def steps_of(checked: tree.CheckedModel) -> Steps:
    moves: dict[tree.Symbol, set[int]] = defaultdict(set)
    queues = set()
    for node in tree.walk(*checked.actions()):
        if isinstance(node, tree.Method) and node.name in _REMOVING:
            queues.add(node.receiver.symbol)
        for target, value in tree.stores(node):
            if isinstance(target, tree.Item) and target.type == "int":
                moves[target.symbol] |= _moves(target, value)
    counters = {s for s, made in moves.items() if _UP_ONE in made and made <= {_UP_ONE, _RESET}}
    queues |= {s for s, made in moves.items() if _DOWN in made and made & {_UP_ONE, _UP}}
    return Steps(counters, queues)


def _moves(target: tree.Item, value: tree.Expr | None) -> set[int]:
    match value:
        case tree.Convert():
            return _moves(target, value.operand)
        case tree.Call():  # such as max(0, Q - 1)
            return {_SET}.union(*(_moves(target, argument) for argument in value.arguments))
        case tree.Binary(operator="+" | "-"):
            terms = _terms(value, 1)
            others = [(sign, term) for sign, term in terms if not _is_itself(target, term)]
            if len(others) < len(terms):
                return {_move(sign, term) for sign, term in others}
    return {_RESET if value_of(value) == 0 else _SET}


def _terms(node: tree.Expr, sign: int) -> list[tuple[int, tree.Expr]]:
    if isinstance(node, tree.Binary) and node.operator in ("+", "-"):
        return _terms(node.left, sign) + _terms(node.right, sign if node.operator == "+" else -sign)
    return [(sign, node)]


def _is_itself(target: tree.Item, node: tree.Expr) -> bool:
    return isinstance(node, tree.Current) or (
        isinstance(node, tree.Item) and node.symbol is target.symbol
    )


def _move(sign: int, term: tree.Expr) -> int:
    amount = value_of(term)
    if sign * (1 if amount is None else amount) < 0:
        return _DOWN
    is_test = isinstance(term, tree.Convert) and term.operand.type == "bool"
    return _UP_ONE if is_test or (amount is not None and sign * amount == 1) else _UP
