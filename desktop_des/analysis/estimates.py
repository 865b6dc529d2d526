"""Means with 95% Student t intervals, plain or with their variance reduced. NaN is no data."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

Reals = NDArray[np.float64]
LEVEL = 0.95


class Estimate(NamedTuple):
    """No data gives no mean, and one observation no interval."""

    n: int
    mean: float | None = None
    half_width: float | None = None
    standard_error: float | None = None

    def holds(self, value: float) -> bool:
        if self.mean is None or self.half_width is None:
            return False
        return abs(value - self.mean) <= self.half_width


def with_interval(
    n: int, mean: float, error: float, freedom: float, level: float = LEVEL
) -> Estimate:
    if freedom < 1 or not math.isfinite(error):
        return Estimate(n, None if math.isnan(mean) else mean)
    return Estimate(n, mean, float(stdtrit(freedom, (1 + level) / 2)) * error, error)


def variance(data: Reals) -> float:
    """Dividing by n. Exactly 0 for equal values, whose mean a sum would round."""
    return float((data - data[0]).var())


def estimate(values: Reals, level: float = LEVEL) -> Estimate:
    """From independent observations."""
    data = values[~np.isnan(values)]
    n = len(data)
    if not n:
        return Estimate(0)
    if n > 1 and math.isfinite(data[0]) and (data == data[0]).all():
        return with_interval(n, float(data[0]), 0.0, n - 1, level)
    with np.errstate(all="ignore"):
        error = float(data.std(ddof=1)) / math.sqrt(n) if n > 1 else math.nan
        return with_interval(n, float(data.mean()), error, n - 1, level)


def pair_means(values: Reals) -> Reals:
    """Antithetic partners are neighbours. A pair that lacks either has no data."""
    even = len(values) // 2 * 2
    with np.errstate(all="ignore"):
        return (values[0:even:2] + values[1:even:2]) / 2


def controlled(values: Reals, deviations: Reals, level: float = LEVEL) -> Estimate:
    """By regression on controls, given as a column each of deviations from their expectations.

    The intercept is the estimate, so its interval allows for the coefficients being estimated.
    """
    usable = ~np.isnan(values)
    # Leaving out a replication for its controls' sake would bias the estimate.
    if not (np.isfinite(values[usable]).all() and np.isfinite(deviations[usable]).all()):
        return estimate(values, level)
    data, controls = values[usable], deviations[usable]
    n = len(data)
    if n >= 2:
        controls = controls[:, np.ptp(controls, axis=0) > 0]
    if n < controls.shape[1] + 3 or not controls.shape[1] or (data == data[0]).all():
        return estimate(values, level)
    design = np.column_stack([np.ones(n), controls / controls.std(axis=0)])
    inverse = np.linalg.pinv(design)
    coefficients, freedom = inverse @ data, n - int(np.linalg.matrix_rank(design))
    residuals = data - design @ coefficients
    error = math.sqrt(residuals @ residuals / freedom * (inverse[0] @ inverse[0]))
    return with_interval(n, float(coefficients[0]), error, freedom, level)


def variance_saved(plain: Estimate, reduced: Estimate) -> float | None:
    """The share of the estimator's variance that was removed; negative if some was added."""
    if not plain.standard_error or reduced.standard_error is None:
        return None
    return 1 - (reduced.standard_error / plain.standard_error) ** 2
