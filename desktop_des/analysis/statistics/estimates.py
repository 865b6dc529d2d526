"""A mean with its interval, by Student's t or, where most values are alike, as a rare event."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaincinv, gammaincinv, stdtrit

from desktop_des.language.proofs.ranges import ANY, Range

Reals = NDArray[np.float64]
LEVEL = 0.95
# Values this close, as a share of their size, differ only by rounding.
ROUNDING = 1e-12
# A sample that varies by less than this share of its size has shown no variation.
_NEGLIGIBLE = 1e-9
# Beside a rare large value, differences this much smaller than it do not count.
_DWARFED = 1e-3
_FEWEST_ALIKE = 5
_ENOUGH_UNUSUAL = 50  # with so many, Student's t covers well again
_ENOUGH_EACH_SIDE = 3  # unusual values on both sides offset each other


class Estimate(NamedTuple):
    """No data gives no mean. One value, or a sample that shows no variation, gives no interval.

    The interval always lies within `mean` ± `half_width`. If it is not all of that, it is `ends`.
    """

    n: int
    mean: float | None = None
    half_width: float | None = None
    standard_error: float | None = None
    ends: tuple[float, float] | None = None

    @property
    def interval(self) -> tuple[float, float] | None:
        if self.mean is None or self.half_width is None:
            return None
        return self.ends or (self.mean - self.half_width, self.mean + self.half_width)

    @property
    def shows_no_variation(self) -> bool:
        return self.half_width is None and self.standard_error is not None

    def holds(self, value: float) -> bool:
        interval = self.interval
        return interval is not None and interval[0] <= value <= interval[1]

    def within(self, bounds: Range) -> "Estimate":
        """Without any part of the interval that is impossible."""
        if (interval := self.interval) is None or self.mean is None:
            return self
        low, high = (min(max(end, bounds.low), bounds.high) for end in interval)
        if (low, high) == interval or low == high:
            return self
        return self._replace(ends=(low, high))


def with_interval(
    n: int, mean: float, error: float, freedom: float, level: float = LEVEL
) -> Estimate:
    if freedom < 1 or not math.isfinite(error):
        return Estimate(n, None if math.isnan(mean) else mean)
    return Estimate(n, mean, float(stdtrit(freedom, (1 + level) / 2)) * error, error)


def widened_for_skew(found: Estimate, errors: Reals) -> Estimate:
    """A lopsided sample that lacks its large values looks both low and precise.

    Where the skewness is beyond chance, both sides get the longer one of Johnson's interval.
    """
    if not (found.half_width and found.standard_error):
        return found
    parts = errors[~np.isnan(errors)]
    parts = parts / np.abs(parts).max()
    skew = abs(float((parts**3).sum() / (parts**2).sum() ** 1.5))  # of the mean
    if skew <= 2 * math.sqrt(6) / len(parts):
        return found
    t = found.half_width / found.standard_error
    return found._replace(half_width=(t + skew * (2 * t * t + 1) / 6) * found.standard_error)


def with_margins(n: int, mean: float, error: float, below: float, above: float) -> Estimate:
    if not math.isfinite(below + above):
        return Estimate(n, mean, None, error)
    ends = None if below == above else (mean - below, mean + above)
    return Estimate(n, mean, max(below, above), error, ends)


def variance(data: Reals) -> float:
    """Dividing by n. Exactly 0 for equal values, whose mean a sum would round."""
    return float((data - data[0]).var())


def variance_saved(plain: Estimate, reduced: Estimate) -> float | None:
    """The share of the estimator's variance that was removed; negative if some was added."""
    if not plain.standard_error or reduced.standard_error is None:
        return None
    return 1 - (reduced.standard_error / plain.standard_error) ** 2


class Unusual(NamedTuple):
    """A sample as its usual value, and how far the few others are below and above that."""

    n: int
    usual: float
    below: Reals
    above: Reals

    @property
    def varies(self) -> bool:
        return bool(len(self.below) or len(self.above))


def unusual_in(data: Reals, size: float) -> Unusual | None:
    """None for a sample that varies enough for Student's t. `size` is what rounding acts on."""
    n, ordered = len(data), np.sort(data)
    spread = float(ordered[-1] - ordered[0])
    if spread <= _NEGLIGIBLE * size:
        return Unusual(n, float(ordered[n // 2]), ordered[:0], ordered[:0])
    alike = max(_FEWEST_ALIKE, (n + 1) // 2, n - _ENOUGH_UNUSUAL + 1)
    if alike >= n or not math.isfinite(spread):
        return None
    widths = ordered[alike - 1 :] - ordered[: n - alike + 1]
    first, tolerance = int(widths.argmin()), max(_NEGLIGIBLE * size, _DWARFED * spread)
    if widths[first] > tolerance:
        return None
    usual = float(ordered[first + alike // 2])
    gaps = ordered - usual
    below, above = -gaps[gaps < -tolerance], gaps[gaps > tolerance]
    return (
        None
        if min(len(below), len(above)) >= _ENOUGH_EACH_SIDE
        else Unusual(n, usual, below, above)
    )


def rare_margins(
    found: Unusual, level: float, bounds: Range = ANY, unseen: float = math.inf
) -> tuple[float, float]:
    """How far the true mean may be below and above the sample's; infinite if nothing limits it.

    On each side of the usual value, the mean moves by a chance times a size. A side that has no
    values may have ones as far out as the other side's or, with no others, as far as `unseen`.
    """
    both = np.concatenate([found.below, found.above])
    size = float(both.mean()) if len(both) else unseen
    (less_below, more_below), (less_above, more_above) = (
        _side(gaps, found.n, level, max(room, 0.0), size)
        for gaps, room in (
            (found.below, found.usual - bounds.low),
            (found.above, bounds.high - found.usual),
        )
    )
    return math.hypot(more_below, less_above), math.hypot(less_below, more_above)


def _side(gaps: Reals, n: int, level: float, room: float, unseen: float) -> tuple[float, float]:
    """How much less and how much more than it seems this side may add to the mean."""
    count, tail = len(gaps), (1 - level) / 2
    # Clopper and Pearson's interval for the chance.
    most = float(betaincinv(count + 1, n - count, 1 - tail))
    if not count:
        return 0.0, most * min(room, unseen)
    least, chance = float(betaincinv(count, n - count + 1, tail)), count / n
    size, smaller, larger = float(gaps.mean()), 1.0, 1.0
    fixed = (room, 1.0, size) if count >= _ENOUGH_EACH_SIDE else (room, 1.0)
    if not any(np.allclose(gaps, each, _NEGLIGIBLE, 0) for each in fixed):
        # So few may agree by luck, so they are taken to vary at least as an exponential does.
        shape = count / max(float(((gaps / size - 1) ** 2).sum()) / max(count - 1, 1), 1)
        smaller, larger = (shape / float(gammaincinv(shape, q)) for q in (1 - tail, tail))
        larger = min(larger, max(room / size, 1.0))
    down = math.exp(-math.hypot(math.log(least / chance), math.log(smaller)))
    up = math.exp(math.hypot(math.log(most / chance), math.log(larger)))
    seen = chance * size
    return seen * (1 - down), min(seen * up, most * room) - seen
