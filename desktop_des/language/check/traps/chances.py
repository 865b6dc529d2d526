"""Reads a test of a draw, such as `uniform() < p`, as a stretch of the draw's range."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from desktop_des.language import tree
from desktop_des.language.check.traps.conditions import MIRRORED, stand_in
from desktop_des.language.check.traps.facts import Guard, bare, form, is_random
from desktop_des.language.constants import value_of
from desktop_des.language.types import Type

# The family of all draws whose stretches are given as shares, from 0 to 1.
SHARES = "shares"
_MOST_WEIGHTS = 100
_Value = Callable[[tree.Expr], float]
_Stretch = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Chance:
    """The branch is taken if the draw falls `inside` the stretch, or else outside it.

    `written` is the stretch with stand-ins for all names, and `actual` with the parameters' values.
    Its ends are NaN where they are unknown.
    """

    test: tree.Expr
    draw: tree.Expr
    family: object
    written: _Stretch
    actual: _Stretch
    inside: bool = True
    bound: tree.Expr | None = None  # the share, where the text states it
    is_case: bool = False  # whether it asks for one value of the draw
    negated: bool = False  # whether a 'not' outside `test` turns it round
    guards: tuple[Guard, ...] = ()  # what else must hold

    def share(self, stretch: _Stretch) -> float:
        width = stretch[1] - stretch[0] if self.family == SHARES else math.nan
        return width if self.inside else 1 - width

    @property
    def probability(self) -> float:
        return self.share((max(self.actual[0], 0), min(self.actual[1], 1)))

    def cuts(self, *, starting: bool) -> list[float]:
        """Where the branch starts, or stops, being taken as the draw grows."""
        cut = self.written[starting != self.inside]
        is_end = cut in (0, 1) if self.family == SHARES else math.isinf(cut)
        return [] if is_end else [cut]


def chances_in(
    node: tree.Expr, holds: bool = True, guards: tuple[Guard, ...] = ()
) -> Iterator[Chance]:
    inner, turned = bare(node), False
    while isinstance(inner, tree.Unary) and inner.operator == "not":
        inner, turned = bare(inner.operand), not turned
    sense = holds != turned
    if isinstance(inner, tree.Logic):
        random = [is_random(operand) for operand in inner.operands]
        if (inner.operator == "and") == sense:
            guards += tuple(
                (o, sense) for o, r in zip(inner.operands, random, strict=True) if not r
            )
        for operand, draws in zip(inner.operands, random, strict=True):
            if draws:
                yield from chances_in(operand, sense, guards)
    elif chance := _chance(inner):
        inside = chance.inside == sense
        bound = chance.bound if sense else None
        yield replace(
            chance, test=node, inside=inside, bound=bound, negated=not holds, guards=guards
        )


def _actual(node: tree.Expr) -> float:
    value = value_of(node)
    return math.nan if value is None else float(value)


def _chance(node: tree.Expr) -> Chance | None:
    if isinstance(node, tree.Draw) and node.form == "bernoulli":
        (p,) = node.arguments
        return Chance(node, node, SHARES, (0, stand_in(p)), (0, _actual(p)), bound=p)
    if not isinstance(node, tree.Compare) or len(node.operands) > 3:
        return None
    random = [index for index, operand in enumerate(node.operands) if is_random(operand)]
    if len(random) != 1 or (len(node.operands) == 3 and random != [1]):
        return None
    (at,) = random
    draw = bare(node.operands[at])
    limits = [(MIRRORED[node.operators[0]], node.operands[0])] if at else []
    limits += zip(node.operators[at:], node.operands[at + 1 :], strict=True)
    relation, bound = limits[0]
    is_case = relation in ("==", "!=")
    if draw.type == Type.BOOL:
        chance, wanted = _chance(draw), value_of(bound)
        if not (chance and is_case and wanted in (0, 1)):
            return None
        return replace(chance, inside=(relation == "==") == wanted, bound=None)
    written, family = _stretch(draw, limits, stand_in)
    actual, actual_family = _stretch(draw, limits, _actual)
    if family != SHARES and actual_family == SHARES:
        written, family = actual, SHARES
    is_unit = isinstance(draw, tree.Draw) and draw.form == "uniform_unit"
    stated = bound if is_unit and len(limits) == 1 and relation in ("<", "<=") else None
    return Chance(node, draw, family, written, actual, relation != "!=", stated, is_case)


def _stretch(
    draw: tree.Expr, limits: list[tuple[str, tree.Expr]], value: _Value
) -> tuple[_Stretch, object]:
    low, high = -math.inf, math.inf
    for relation, bound in limits:
        below = above = value(bound)
        if draw.type == Type.INT:
            if bound.type == Type.REAL and math.isfinite(exact := _actual(bound)):
                below, above = math.ceil(exact), math.floor(exact)
            above += 1
        if relation not in ("<", "<="):
            low = above if relation == ">" else below
        if relation not in (">", ">="):
            high = below if relation == "<" else above
    if share_below := _distribution(draw, value):
        ends = (
            (0 if low == -math.inf else share_below(low)),
            (1 if high == math.inf else share_below(high)),
        )
        if not math.isnan(sum(ends)):
            return (round(ends[0], 12), round(ends[1], 12)), SHARES
    return ((low, high) if value is stand_in else (math.nan, math.nan)), form(draw)


def _distribution(draw: tree.Expr, value: _Value) -> Callable[[float], float] | None:
    """The share of draws that are below a number, where that is simple to tell."""
    if isinstance(draw, tree.Binary) and draw.operator == "*":
        for unit, scale in ((draw.left, draw.right), (draw.right, draw.left)):
            if isinstance(unit, tree.Draw) and unit.form == "uniform_unit" and value(scale) > 0:
                return _even(0, value(scale))
    if not isinstance(draw, tree.Draw):
        return None
    if draw.form == "uniform_unit":
        return _even(0, 1)
    if draw.form in ("uniform", "randint"):
        low, high = map(value, draw.arguments)
        return _even(low, high + (draw.form == "randint"))
    weights = _weights(draw.arguments[0]) if draw.form == "discrete" else []
    if not sum(weights) > 0:
        return None

    def share_below(index: float) -> float:
        is_index = math.isfinite(index) and index == int(index)
        return sum(weights[: max(int(index), 0)]) / sum(weights) if is_index else math.nan

    return share_below


def _even(low: float, high: float) -> Callable[[float], float] | None:
    return (lambda x: (x - low) / (high - low)) if low != high else None


def _weights(row: tree.Expr) -> list[float]:
    if isinstance(row, tree.Row):
        return [_actual(element) for element in row.elements]
    if isinstance(row, tree.Item) and not row.indices and row.symbol.size <= _MOST_WEIGHTS:
        return [float(weight) for weight in row.symbol.values]
    return []
