"""The values that an edge's delay can take."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from desktop_des.language import tree
from desktop_des.language.check.traps.budget import spend
from desktop_des.language.check.traps.facts import Edge, ModelFacts, bare, parts
from desktop_des.language.constants import value_of
from desktop_des.language.types import Type
from desktop_des.language.variates import DRAWS

# Times are counted in ticks, in which thirds, sevenths and millionths are all whole.
_TICKS = 720_720 * 10**6
_FINEST_STEP = _TICKS // 10**6  # values any closer than this are as good as never equal
_MOST_VALUES = 200
_LONGEST = 1e15


class Spread(NamedTuple):
    """From `least` to `most` ticks, `step` apart: 0 for one value, and None for a continuum."""

    least: int
    most: float
    step: int | None


_UNKNOWN = Spread(1, math.inf, None)


@lru_cache(maxsize=4096)
def ticks(time: float) -> int:
    return round(Fraction(max(0, min(time, _LONGEST))).limit_denominator(10**7) * _TICKS)


def fixed_values(facts: ModelFacts, edge: Edge) -> list[tuple[float, tree.Expr]]:
    """The constants among which the delay chooses, each with its text; or none."""
    event = facts.events.get(edge.record.source)
    found: list[tuple[float, tree.Expr]] = []
    waiting = [edge.delay]
    for written in waiting:
        node = facts.meaning(written, event)
        if len(waiting) > _MOST_VALUES or len(found) > _MOST_VALUES:
            return []
        if (value := value_of(node)) is not None:
            found.append((value, written))
        elif isinstance(node, tree.Choice):
            waiting += node.then, node.otherwise
        elif isinstance(node, tree.Select):
            waiting += node.options
        elif isinstance(node, tree.Item) and node.symbol.kind == "parameter":
            found += ((value, written) for value in node.symbol.values[:_MOST_VALUES])
        elif isinstance(node, tree.Item) and (value := _unchanging(facts, node)) is not None:
            found.append((value, written))
        else:
            return []
    spend(len(found))
    return [(float(value), node) for value, node in found if 0 <= value < _LONGEST]


def _unchanging(facts: ModelFacts, item: tree.Item) -> float | None:
    """The value of a variable that is given one at the start, and keeps it."""
    is_fixed = item.symbol.kind == "variable" and not facts.later_stores(item.symbol)
    return facts.first_value(item) if is_fixed else None


def spread_of(facts: ModelFacts, edge: Edge) -> Spread:
    """As it is after any rounding to the run's resolution."""
    if edge.when:
        return Spread(0, math.inf, None)
    if values := fixed_values(facts, edge):
        spread = _among([value for value, _ in values])
    else:
        spread = _spread(facts.meaning(edge.delay, facts.events.get(edge.record.source)))
    grid = ticks(value_of(facts.checked.run.resolution) or 0)
    if grid >= _FINEST_STEP:
        least = round(spread.least / grid) * grid
        if spread.step == 0:
            return Spread(least, least, 0)
        on_grid = spread.step and spread.step % grid == 0
        return Spread(least, spread.most + grid // 2, spread.step if on_grid else grid)
    return spread._replace(step=None) if 0 < (spread.step or 0) < _FINEST_STEP else spread


def _among(values: list[float]) -> Spread:
    spend(len(values))
    return _either([Spread(time, time, 0) for time in map(ticks, values)])


def _either(spreads: list[Spread]) -> Spread:
    least = min(spread.least for spread in spreads)
    most = max(spread.most for spread in spreads)
    never = ticks(_LONGEST)  # an infinite delay schedules nothing
    exact = [spread for spread in spreads if spread.step is not None and spread.least < never]
    if not exact:
        return Spread(max(least, 1), most, None)
    least = min(spread.least for spread in exact)
    return Spread(
        least, most, math.gcd(*(n for s in exact for n in (s.step or 0, s.least - least)))
    )


def _spread(node: tree.Expr) -> Spread:
    node = bare(node)
    spend(len(parts(node)))
    if (value := value_of(node)) is not None:
        return _among([value])
    match node:
        case tree.Choice():
            return _either([_spread(node.then), _spread(node.otherwise)])
        case tree.Select():
            return _either([_spread(option) for option in node.options])
        case tree.Call(name="max"):
            spreads = [_spread(argument) for argument in node.arguments]
            # A value that is clipped at a bound is often just that bound.
            either = _either(spreads)
            least = max(s.least for s in spreads if s.step is not None or either.step is None)
            return either._replace(least=least)
        case tree.Item() if len(node.symbol.values):
            return _among([float(value) for value in node.symbol.values[:_MOST_VALUES]])
        case tree.Method(name="next") if node.receiver.symbol.size:
            return _of_record(node.receiver.symbol)
        case tree.Draw() if DRAWS[node.form].lies == "between":
            low, high = value_of(node.arguments[0]), value_of(node.arguments[-1])
            if low is not None and high is not None:
                step = 0 if low == high else _TICKS if node.type == Type.INT else None
                return Spread(ticks(low), ticks(high), step)
        case tree.Draw() if node.type != Type.REAL:
            return Spread(0, math.inf, _TICKS)
        case tree.Call(name="round" | "int" | "floor"):
            inner = _spread(node.arguments[0])
            return Spread(inner.least // _TICKS * _TICKS, inner.most + _TICKS, _TICKS)
        case tree.Binary(operator="+"):
            a, b = _spread(node.left), _spread(node.right)
            step = None if a.step is None or b.step is None else math.gcd(a.step, b.step)
            return Spread(a.least + b.least, a.most + b.most, step)
        case tree.Binary(operator="*"):
            for factor, other in ((node.left, node.right), (node.right, node.left)):
                if 0 < (scale := value_of(factor) or 0) < _LONGEST:
                    return _scaled(_spread(other), scale)
        case tree.Binary(operator="/") if (divisor := value_of(node.right) or 0) > 1 / _LONGEST:
            return _scaled(_spread(node.left), 1 / divisor)
    return _UNKNOWN if node.type == Type.REAL else Spread(_TICKS, math.inf, _TICKS)


def _of_record(data: tree.Symbol) -> Spread:
    """Data that is read once through makes a tie likely only if it is long, or coarse."""
    values = [float(value) for value in data.values[:_MOST_VALUES]]
    spread = _among(values)
    is_sparse = 0 < data.size * (spread.step or 0) < ticks(sum(values) / len(values))
    return spread._replace(step=None) if is_sparse and spread.least and not data.repeats else spread


def _scaled(spread: Spread, scale: float) -> Spread:
    def times(count: int) -> int:
        return min(count * ticks(scale) // _TICKS, ticks(_LONGEST))

    return Spread(times(spread.least), spread.most * scale, spread.step and times(spread.step))
