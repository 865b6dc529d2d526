"""Proves bounds on a value, such as that it is a share, by interval arithmetic.

A variable's range covers all that is ever stored in it, and a tally's all that it records.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple

from desktop_des.language import tree
from desktop_des.language.check.scope import canonical
from desktop_des.language.constants import value_of
from desktop_des.language.diagnostics import Place
from desktop_des.model.values import Id

_EXACT_ROUNDS, _MOST_ROUNDS = 3, 12


class Range(NamedTuple):
    low: float = -math.inf
    high: float = math.inf


ANY, SHARE, NOT_NEGATIVE = Range(), Range(0, 1), Range(0)
# What a caller is ready to suppose of a part of an expression; None leaves it to be worked out.
Assumption = Callable[[tree.Expr], Range | None]


class _Store(NamedTuple):
    holder: Hashable  # a symbol, or an event's id and the name of its local
    value: tree.Expr | None  # None if it could be anything
    event: Id | None = None


class Ranges:
    def __init__(self, checked: tree.CheckedModel) -> None:
        self._held: dict[Hashable, Range] = {}
        self._settled = True
        stores = list(_stores(checked))
        for round in range(_MOST_ROUNDS):
            moved = [self._widen(store, round >= _EXACT_ROUNDS) for store in stores]
            if not any(moved):
                return
        self._settled = False

    def of(self, value: tree.Expr, assume: Assumption = lambda _: None) -> Range:
        return self._range(value, _Store(None, value), assume)

    def _widen(self, store: _Store, leap: bool) -> bool:
        """Whether the holder's range grew. With `leap`, an end that moves goes to infinity."""
        new = self._range(store.value, store, lambda _: None) if store.value else ANY
        old = self._held.get(store.holder)
        if old and leap:
            new = Range(
                -math.inf if new.low < old.low else new.low,
                math.inf if new.high > old.high else new.high,
            )
        self._held[store.holder] = _hull([old or new, new])
        return self._held[store.holder] != old

    def _holding(self, holder: Hashable) -> Range:
        # One that has no range yet gets it later in the round, which brings another round.
        return self._held.get(holder, Range(0, 0)) if self._settled else ANY

    def _range(self, node: tree.Expr, store: _Store, assume: Assumption) -> Range:
        def of(part: tree.Expr) -> Range:
            return self._range(part, store, assume)

        if assumed := assume(node):
            return assumed
        if node.type == "bool":
            return SHARE
        match node:
            case tree.Const():
                return Range(float(node.value), float(node.value))
            case tree.Item() if node.symbol.kind == "variable":
                return self._holding(node.symbol)
            case tree.Item():
                value = value_of(node)
                return ANY if value is None else Range(float(value), float(value))
            case tree.Local():
                return self._holding((store.event, node.name))
            case tree.Current():
                return self._holding(store.holder)
            case tree.Clock() | tree.Census():
                return NOT_NEGATIVE
            case tree.Convert():
                return of(node.operand)
            case tree.Unary():
                return _combined("-", Range(0, 0), of(node.operand))
            case tree.Binary():
                return _combined(node.operator, of(node.left), of(node.right))
            case tree.Choice():
                return _hull([of(node.then), of(node.otherwise)])
            case tree.Select():
                return _hull(map(of, node.options))
            case tree.Truncated():
                return Range(of(node.low).low, of(node.high).high)
            case tree.Call():
                return _called(node.name, [of(argument) for argument in node.arguments])
            case tree.Draw():
                return _drawn(node, of)
            case tree.Method(name="len" | "sd"):
                return NOT_NEGATIVE
            case tree.Method(name="mean" | "minimum" | "maximum"):
                symbol = node.receiver.symbol
                return NOT_NEGATIVE if symbol.type == "queue" else self._holding(symbol)
            case tree.Method(name="total") if self._holding(node.receiver.symbol).low >= 0:
                return NOT_NEGATIVE
        return ANY


def _stores(checked: tree.CheckedModel) -> Iterator[_Store]:
    for symbol in checked.symbols.values():
        if symbol.kind == "variable" and symbol.type in tree.NUMBERS:
            yield _Store(symbol, symbol.initial or _zero(symbol))
    start = checked.run.start
    for slot in start.parameters if start else ():
        yield _Store((start and start.id, canonical(slot.name)), None)
    for edge in checked.run.exogenous:
        yield from _arguments(edge, None)
    for event in checked.events:
        id = event.record.id
        for node in tree.walk(*event.changes):
            for target, value in tree.stores(node):
                holder = target.symbol if isinstance(target, tree.Item) else (id, target.name)
                yield _Store(holder, value, id)
            if isinstance(node, tree.Method) and node.name == "record":
                yield _Store(node.receiver.symbol, node.arguments[0], id)
        for edge in event.edges:
            yield from _arguments(edge, id)


def _zero(symbol: tree.Symbol) -> tree.Expr:
    return tree.Const("int", Place(symbol.owner), 0)


def _arguments(edge: tree.CheckedEdge, source: Id | None) -> Iterator[_Store]:
    if edge.record.kind == "schedule":
        for slot, argument in zip(edge.target.parameters, edge.arguments, strict=True):
            yield _Store((edge.target.id, canonical(slot.name)), argument, source)


def _hull(ranges: Iterable[Range]) -> Range:
    lows, highs = zip(*ranges, strict=True)
    return Range(min(lows), max(highs))


def _spanning(values: list[float]) -> Range:
    return ANY if any(map(math.isnan, values)) else Range(min(values), max(values))


def _combined(operator: str, left: Range, right: Range) -> Range:
    if operator == "+":
        return _spanning([left.low + right.low, left.high + right.high])
    if operator == "-":
        return _spanning([left.low - right.high, left.high - right.low])
    if operator == "*":
        return _spanning([a * b if a and b else 0.0 for a in left for b in right])
    if operator == "/" and right.low >= 0 and right.high > 0:
        inverse = Range(1 / right.high, 1 / right.low if right.low else math.inf)
        return _combined("*", left, inverse)
    if operator == "%" and right.low >= 0:
        return Range(0, right.high)
    return NOT_NEGATIVE if left.low >= 0 and right.low >= 0 else ANY


def _called(name: str, arguments: list[Range]) -> Range:
    if name in ("min", "max"):
        lows, highs = zip(*arguments, strict=True)
        return Range(min(lows), min(highs)) if name == "min" else Range(max(lows), max(highs))
    if name in ("int", "round", "floor", "ceil"):
        low, high = arguments[0]
        return Range(
            math.floor(low) if math.isfinite(low) else low,
            math.ceil(high) if math.isfinite(high) else high,
        )
    return NOT_NEGATIVE if name in ("abs", "sqrt", "exp") else ANY


def _drawn(draw: tree.Draw, of: Callable[[tree.Expr], Range]) -> Range:
    if draw.form in ("uniform_unit", "beta"):
        return SHARE
    if draw.form in ("uniform", "randint", "triangular"):
        return Range(of(draw.arguments[0]).low, of(draw.arguments[-1]).high)
    if draw.form == "binomial":
        return Range(0, of(draw.arguments[0]).high)
    if draw.form == "discrete" and isinstance(weights := draw.arguments[0], tree.Row):
        return Range(0, len(weights.elements) - 1)
    return ANY if draw.form in ("normal", "empirical") else NOT_NEGATIVE
