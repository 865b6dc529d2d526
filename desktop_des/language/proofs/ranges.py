"""Proves bounds on a value, such as that it is a share, by interval arithmetic.

A variable's range covers all that is ever stored in it, and a tally's all that it records.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple, assert_never

from desktop_des.language import core
from desktop_des.language.diagnostics import Place
from desktop_des.language.lower.graph import LoweredModel
from desktop_des.language.symbols import canonical
from desktop_des.language.types import Type
from desktop_des.model.values import Id

_EXACT_ROUNDS, _MOST_ROUNDS = 3, 12


class Range(NamedTuple):
    low: float = -math.inf
    high: float = math.inf


ANY, SHARE, NOT_NEGATIVE = Range(), Range(0, 1), Range(0)
# What a caller is ready to suppose of a part of an expression; None leaves it to be worked out.
Assumption = Callable[[core.Expr], Range | None]


class _Store(NamedTuple):
    holder: Hashable  # a symbol, or an event's id and the name of its local
    value: core.Expr | None  # None if it could be anything
    event: Id | None = None


class Ranges:
    def __init__(self, model: LoweredModel) -> None:
        self._held: dict[Hashable, Range] = {}
        self._settled = True
        stores = list(_stores(model))
        for round in range(_MOST_ROUNDS):
            moved = [self._widen(store, round >= _EXACT_ROUNDS) for store in stores]
            if not any(moved):
                return
        self._settled = False

    def of(self, value: core.Expr, assume: Assumption = lambda _: None) -> Range:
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

    def _range(self, node: core.Expr, store: _Store, assume: Assumption) -> Range:
        def of(part: core.Expr) -> Range:
            return self._range(part, store, assume)

        if assumed := assume(node):
            return assumed
        if node.type == Type.BOOL:
            return SHARE
        if node.constant is not None:
            return Range(float(node.constant), float(node.constant))
        match node:
            case core.Element():
                return self._holding(node.symbol) if node.symbol.kind == "variable" else ANY
            case core.Local():
                return self._holding((store.event, node.name))
            case core.Current():
                return self._holding(store.holder)
            case core.Clock() | core.EventCount() | core.Length() | core.Extent() | core.Period():
                return NOT_NEGATIVE
            case core.Remaining():
                return NOT_NEGATIVE
            case core.Convert():
                return of(node.operand)
            case core.Negate():
                return _combined("-", Range(0, 0), of(node.operand))
            case core.Arithmetic():
                return _combined(node.operator, of(node.left), of(node.right))
            case core.Choice():
                return _hull([of(node.then), of(node.otherwise)])
            case core.Select():
                return _hull(map(of, node.options))
            case core.Truncated():
                return Range(of(node.low).low, of(node.high).high)
            case core.Maths():
                return _called(node.name, [of(argument) for argument in node.arguments])
            case core.Draw():
                return _drawn(node, of)
            case core.Statistic():
                return self._measured(node)
            case core.Not() | core.Compare() | core.Logic() | core.Remove() | core.HasNext():
                return SHARE
            case core.Picked():
                return SHARE
            case core.Const() | core.Take() | core.Next() | core.Call() | core.Reduce():
                return ANY
            case core.Attribute() | core.Newborn():
                return ANY
            case _:
                assert_never(node)

    def _measured(self, node: core.Statistic) -> Range:
        symbol, lies = node.of.symbol, node.measure.lies
        values = NOT_NEGATIVE if symbol.type == Type.QUEUE else self._holding(symbol)
        if lies == "within":
            return values
        return NOT_NEGATIVE if lies == "spread" or values.low >= 0 else ANY


def _stores(model: LoweredModel) -> Iterator[_Store]:
    for each in model.declarations.values():
        if each.symbol.kind == "variable" and each.symbol.type.is_number:
            zero = core.Const(Type.INT, Place(each.symbol.owner), 0)
            yield _Store(each.symbol, each.initial or zero)
            yield from _stores_in([each.filling] if each.filling else [], None)
    start = model.settings.start
    for field in start.parameters:
        yield _Store((start.id, canonical(field.name)), None)
    for event in model.events:
        id = event.heading.id
        yield from _stores_in(event.actions, id)
    for edge in model.edges:
        source = edge.source.id if edge.source else None
        for field, value in zip(
            edge.target.parameters, () if edge.cancels else edge.arguments, strict=False
        ):
            yield _Store((edge.target.id, canonical(field.name)), value, source)


def _stores_in(roots: Iterable[core.Node], event: Id | None) -> Iterator[_Store]:
    for node in core.walk(*roots):
        for target, value in core.stores(node):
            if not isinstance(target, core.Attribute):
                holder = target.symbol if isinstance(target, core.Element) else (event, target.name)
                yield _Store(holder, value, event)
        if isinstance(node, core.Record):
            yield _Store(node.of.symbol, node.value, event)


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


def _drawn(draw: core.Draw, of: Callable[[core.Expr], Range]) -> Range:
    lies = draw.variate.lies
    if lies == "between":
        return Range(of(draw.arguments[0]).low, of(draw.arguments[-1]).high)
    if lies == "up to":
        return Range(0, of(draw.arguments[0]).high)
    if draw.variate.form == "discrete":
        return Range(0, core.length_of(draw.tables[0]) - 1)
    return {"from 0 to 1": SHARE, "from 0": NOT_NEGATIVE, "anywhere": ANY}[lies]
