"""How a model moves each whole-number variable: which are counters, and which stand for queues."""

from collections import defaultdict
from typing import NamedTuple

from desktop_des.language import core
from desktop_des.language.lower.graph import LoweredModel
from desktop_des.language.symbols import Symbol
from desktop_des.language.types import Type

_UP_ONE, _UP, _DOWN, _RESET, _SET = range(5)


class Steps(NamedTuple):
    counters: set[Symbol]  # only ever raised by one, or reset
    queues: set[Symbol]  # ints that are raised and lowered, and queues that are taken from


def steps_of(model: LoweredModel) -> Steps:
    moves: dict[Symbol, set[int]] = defaultdict(set)
    queues = set()
    for node in core.walk(*(action for event in model.events for action in event.actions)):
        if isinstance(node, core.Take | core.Remove) and core.shortens_a_queue(node):
            queues.add(node.of.symbol)
        for target, value in core.stores(node):
            if isinstance(target, core.Element) and target.type == Type.INT:
                moves[target.symbol] |= _moves(target, value)
    counters = {s for s, made in moves.items() if _UP_ONE in made and made <= {_UP_ONE, _RESET}}
    queues |= {s for s, made in moves.items() if _DOWN in made and made & {_UP_ONE, _UP}}
    return Steps(counters, queues)


def _moves(target: core.Element, value: core.Expr | None) -> set[int]:
    match value:
        case core.Convert():
            return _moves(target, value.operand)
        case core.Maths():  # such as max(0, Q - 1)
            return {_SET}.union(*(_moves(target, argument) for argument in value.arguments))
        case core.Arithmetic(operator="+" | "-"):
            terms = _terms(value, 1)
            others = [(sign, term) for sign, term in terms if not _is_itself(target, term)]
            if len(others) < len(terms):
                return {_move(sign, term) for sign, term in others}
    return {_RESET if value and value.constant == 0 else _SET}


def _terms(node: core.Expr, sign: int) -> list[tuple[int, core.Expr]]:
    if isinstance(node, core.Arithmetic) and node.operator in ("+", "-"):
        return _terms(node.left, sign) + _terms(node.right, sign if node.operator == "+" else -sign)
    return [(sign, node)]


def _is_itself(target: core.Element, node: core.Expr) -> bool:
    return isinstance(node, core.Current) or (
        isinstance(node, core.Element) and node.symbol is target.symbol
    )


def _move(sign: int, term: core.Expr) -> int:
    amount = term.constant
    if sign * (1 if amount is None else amount) < 0:
        return _DOWN
    is_test = isinstance(term, core.Convert) and term.operand.type == Type.BOOL
    return _UP_ONE if is_test or (amount is not None and sign * amount == 1) else _UP
