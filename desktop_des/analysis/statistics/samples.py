"""The values of one response, reduced to a mean and to each unit's part in that mean's error.

A unit is a replication, or an antithetic pair. NaN is no data. Means and differences of means are
all worked out from these parts, so a difference is always that of the means shown.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from desktop_des.analysis.statistics.estimates import (
    LEVEL,
    ROUNDING,
    Estimate,
    Reals,
    Unusual,
    rare_margins,
    unusual_in,
    widened_for_skew,
    with_interval,
    with_margins,
)
from desktop_des.language.proofs.ranges import ANY, Range


@dataclass(frozen=True)
class Sample:
    units: Reals  # the mean of each one's values
    n: int  # of values with data
    mean: float
    errors: Reals  # by unit, scaled so that their squares add up to the mean's variance
    freedom: float
    certain: bool = False  # whether it provably depends on no draw
    bounds: Range = ANY
    selected: bool = False  # whether chance chose its values, by missing data or by when it stopped
    plain: "Sample | None" = None  # the same before its variance was reduced

    @cached_property
    def data(self) -> Reals:
        return self.units[~np.isnan(self.units)]

    @cached_property
    def standard_error(self) -> float:
        """NaN with too few values, or infinite ones."""
        with np.errstate(all="ignore"):
            error = math.sqrt(np.nansum(self.errors**2))
        usable = self.freedom >= 1 and math.isfinite(error + self.mean)
        return error if usable else math.nan

    @cached_property
    def size(self) -> float:
        return float(np.abs(self.data).max(initial=0))

    @cached_property
    def unusual(self) -> Unusual | None:
        """Set if most of its values are alike, so that Student's t would mislead."""
        return unusual_in(self.data, self.size) if math.isfinite(self.standard_error) else None

    def estimate(self, level: float = LEVEL, unseen: float = math.inf) -> Estimate:
        """`unseen` is how far off a value may be, if all so far are the same."""
        error, plain = self.standard_error, self.plain
        if self.certain or not math.isfinite(error):
            return with_interval(self.n, self.mean, error, self.freedom, level)
        if plain and not plain.unusual and (left := _left_over(self, plain.size)):
            # The reduction left almost no noise, which is no proof that none can be left.
            margins = rare_margins(left, level, unseen=float(np.ptp(plain.data)))
            most = plain.estimate(level).half_width or math.inf
            found = with_margins(self.n, self.mean, error, *(min(each, most) for each in margins))
        elif unusual := self.unusual:
            margins = rare_margins(unusual, level, self._likely_bounds(unusual), unseen)
            found = with_margins(self.n, self.mean, error, *margins)
        else:
            found = with_interval(self.n, self.mean, error, self.freedom, level)
            found = widened_for_skew(found, self.errors) if self.selected else found
        return found.within(self.bounds)

    def _likely_bounds(self, found: Unusual) -> Range:
        """What is usually 0 and has been only above it, such as a wait, is never below it."""
        at_floor = len(found.above) and not len(found.below) and found.usual == 0
        return self.bounds._replace(low=0) if at_floor else self.bounds


def sample_of(
    values: Reals,
    *,
    antithetic: bool = False,
    controls: Reals | None = None,
    certain: bool = False,
    bounds: Range = ANY,
    selected: bool = False,
) -> Sample:
    """`controls` has a column of deviations from its expectation for each control variate."""

    def pooled(units: Reals, plain: Sample | None = None) -> Sample:
        return replace(
            _pooled(units), certain=certain, bounds=bounds, selected=selected, plain=plain
        )

    with np.errstate(all="ignore"):
        plain = pooled(values[:, None])
        sample = pooled(_in_pairs(values), plain) if antithetic else plain
        if controls is None or plain.unusual or not math.isfinite(sample.standard_error):
            return sample
        return _controlled(sample, _in_pairs(controls).mean(1) if antithetic else controls, plain)


def estimate(values: Reals, level: float = LEVEL) -> Estimate:
    """From independent observations, of which nothing else is known."""
    return sample_of(values).estimate(level)


def _in_pairs(values: Reals) -> Reals:
    """Antithetic partners are neighbours."""
    return values[: len(values) // 2 * 2].reshape(-1, 2, *values.shape[1:])


def _pooled(units: Reals) -> Sample:
    """The mean of all the values, with a row for each unit. It is a ratio if some are missing."""
    known = ~np.isnan(units)
    data, counts = units[known], known.sum(axis=1)
    n, used = len(data), int(np.count_nonzero(counts))
    means = np.where(known, units, 0).sum(axis=1) / counts
    if not n:
        return Sample(means, 0, math.nan, means, 0)
    # The sum of equal values would round.
    mean = float(data[0] if (data == data[0]).all() else data.mean())
    scale = math.sqrt(used / max(used - 1, 1)) / n
    errors = np.where(known, units - mean, 0).sum(axis=1) * scale
    return Sample(means, n, mean, np.where(counts > 0, errors, np.nan), used - 1)


def _controlled(sample: Sample, controls: Reals, plain: Sample) -> Sample:
    """By regression of the errors on the controls, whose intercept corrects the mean.

    Units without data take part, with no error: the controls' expectations are over all units.
    """
    known, used = ~np.isnan(sample.units), np.isfinite(controls.sum(axis=1))
    # Leaving out a unit for its controls' sake would bias the estimate.
    if not used[known].all():
        return sample
    count, with_data = int(used.sum()), int(known.sum())
    varying = controls[used][:, np.ptp(controls[used], axis=0) > 0]
    if with_data < varying.shape[1] + 3 or not varying.shape[1]:
        return sample
    errors = np.nan_to_num(sample.errors[used]) * count * math.sqrt((with_data - 1) / with_data)
    design = np.column_stack([np.ones(count), varying / varying.std(axis=0)])
    inverse, rank = np.linalg.pinv(design), int(np.linalg.matrix_rank(design))
    coefficients = inverse @ errors
    scale = math.sqrt(inverse[0] @ inverse[0] * with_data / count / (with_data - rank))
    left = np.full(len(used), np.nan)
    left[used] = (errors - design @ coefficients) * scale
    mean, freedom = sample.mean + float(coefficients[0]), with_data - rank
    return replace(sample, mean=mean, errors=left, freedom=freedom, plain=plain)


def _left_over(sample: Sample, size: float) -> Unusual | None:
    """Set if most of the errors are alike, once each is put back on the scale of one value."""
    errors = sample.errors[~np.isnan(sample.errors)]
    return unusual_in(errors * math.sqrt(len(errors) * (len(errors) - 1)), size)


def is_tie(one: Sample, other: Sample) -> bool:
    """Whether they gave the same in every unit."""
    if one.certain and other.certain and one.n and other.n:
        return math.isclose(one.mean, other.mean, rel_tol=ROUNDING)
    return (
        one.freedom >= 1
        and len(one.units) == len(other.units)
        and bool(np.allclose(one.units, other.units, ROUNDING, 0, equal_nan=True))
        and math.isclose(one.mean, other.mean, abs_tol=ROUNDING * one.size)
    )


def difference(one: Sample, other: Sample, *, paired: bool, level: float = LEVEL) -> Estimate:
    """The mean of `one` less that of `other`. Its `n` counts the units of the smaller."""
    possible = Range(one.bounds.low - other.bounds.high, one.bounds.high - other.bounds.low)
    return _difference(one, other, paired, level).within(possible)


def _difference(one: Sample, other: Sample, paired: bool, level: float) -> Estimate:
    n, gap = min(len(one.data), len(other.data)), one.mean - other.mean
    with np.errstate(all="ignore"):
        error, freedom = standard_error(one, other, paired=paired)
        found = with_interval(n, gap, error, freedom, level)
        if (one.certain and other.certain) or not math.isfinite(error + gap):
            return found
        varied = [each for each in (one, other) if each.unusual is None or each.unusual.varies]
        spread = max((float(np.ptp(each.data)) for each in varied), default=math.inf)
        a, b = _side_by_side(one, other)
        if paired and varied and _same_units(one, other) and not (one.certain or other.certain):
            gaps = Sample(one.units - other.units, n, gap, a - b, freedom)
            if left := _left_over(gaps, max(one.size, other.size)):
                return with_margins(n, gap, error, *rare_margins(left, level, unseen=spread))
        elif any(each.unusual and not each.certain for each in (one, other)):
            # A side that never varied may yet reach as far as the other side has.
            unseen = max(spread, abs(gap))
            return with_margins(n, gap, error, *_joined(one, other, error, level, unseen))
        if not (one.selected or other.selected):
            return found
        parts = np.nan_to_num(a) - np.nan_to_num(b) if paired else np.concatenate([a, -b])
        return widened_for_skew(found, parts[~np.isnan(a) | ~np.isnan(b)] if paired else parts)


def _side_by_side(one: Sample, other: Sample) -> tuple[Reals, Reals]:
    """Their errors, with no data for the units that only the other has."""
    a, b = np.full((2, max(len(one.errors), len(other.errors))), np.nan)
    a[: len(one.errors)], b[: len(other.errors)] = one.errors, other.errors
    return a, b


def _joined(
    one: Sample, other: Sample, error: float, level: float, unseen: float
) -> tuple[float, float]:
    """The margins of a difference from those of its two sides, by Newcombe's method."""
    first, second = (each.estimate(level, unseen).interval for each in (one, other))
    if first is None or second is None:
        return math.inf, math.inf
    a, b = one.standard_error, other.standard_error
    correlation = min((a * a + b * b - error * error) / (2 * a * b), 0.0) if a and b else 0.0

    def margin(x: float, y: float) -> float:
        return math.sqrt(x * x + y * y - 2 * correlation * x * y)

    return (
        margin(one.mean - first[0], second[1] - other.mean),
        margin(first[1] - one.mean, other.mean - second[0]),
    )


def _same_units(one: Sample, other: Sample) -> bool:
    return np.array_equal(np.isnan(one.units), np.isnan(other.units)) and np.array_equal(
        np.isnan(one.errors), np.isnan(other.errors)
    )


def standard_error(one: Sample, other: Sample, *, paired: bool) -> tuple[float, float]:
    """Of the difference of the means, with its degrees of freedom: Welch's if not paired."""
    a, b = one.standard_error, other.standard_error
    if not math.isfinite(a + b):
        return math.nan, 0
    if paired:
        return _paired_error(one, other), min(one.freedom, other.freedom)
    error = math.hypot(a, b)
    if not error:
        return 0.0, one.freedom + other.freedom
    share = (a / error) ** 2
    return error, max(1, 1 / (share**2 / one.freedom + (1 - share) ** 2 / other.freedom))


def _paired_error(one: Sample, other: Sample) -> float:
    a, b = _side_by_side(one, other)
    both = ~np.isnan(a + b)
    total = float(((a - b)[both] ** 2).sum())
    for errors in (a, b):
        # A few unpaired units can outweigh the rest, so they are given at least the mean variance.
        alone = errors[~both & ~np.isnan(errors)]
        total += max(float(alone @ alone), len(alone) * float(np.nanmean(errors**2)))
    return math.sqrt(total)
