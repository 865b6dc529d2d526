"""Reasons not to trust a fit, in words."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import stats

from desktop_des.analysis.fitting.observations import Reals, zeros_are_rounded
from desktop_des.analysis.fitting.results import Fit, Kind
from desktop_des.support.numbers import show

EMPIRICAL = (
    "Add the data to the model as an input, and draw from it with empirical(name), "
    "or name.sample() for counts."
)
_FEW, _FAR_TOO_FEW = 30, 10
_CRITICAL = 2.576  # two-sided, at 1%
_WEAKEST_CORRELATION = 0.05  # any less is harmless, however many values make it certain
_RARE = 1e-6


def about_order(series: Reals) -> Iterator[str]:
    """Correlations are of ranks, so that a long tail raises no false alarm."""
    n = len(series)
    if n < _FAR_TOO_FEW:
        return
    steps = np.diff(series)
    if ((steps >= 0).all() or (steps <= 0).all()) and np.count_nonzero(steps) > 3:
        yield (
            "The values are in order of size, so trend and autocorrelation cannot be checked. "
            "If they are times of arrival, fit the gaps between them."
        )
        return
    ranks = stats.rankdata(series) - (n + 1) / 2
    limit = max(_CRITICAL / math.sqrt(n), _WEAKEST_CORRELATION)
    trend = np.corrcoef(ranks, np.arange(n))[0, 1]
    if abs(trend) > limit:
        yield (
            f"The values have {'a rising' if trend > 0 else 'a falling'} trend (rank correlation "
            f"{trend:.2f} with their order). Fit each period apart, and join them with by_period()."
        )
    lagged = (ranks[1:] * ranks[:-1]).sum() / (ranks**2).sum()
    if abs(lagged + 1 / n) > limit:
        yield (
            f"Each value depends on the one before (autocorrelation {lagged:.2f}), but draws are "
            "independent. Replay the data with next(), or for arrivals estimate rates for nhpp()."
        )


def about_values(ordered: Reals, step: float, discrete: bool, kind: Kind) -> Iterator[str]:
    n, zeros = len(ordered), np.count_nonzero(ordered == 0)
    if n < _FAR_TOO_FEW:
        yield (
            f"Only {n} values: too few to tell one distribution from another. Collect more, or "
            "use triangular(low, likely, high) with an expert's estimates."
        )
    elif n < _FEW:
        yield f"Only {n} values: too few for a firm ranking. Try the model with several fits."
    if kind == "auto" and discrete:
        yield (
            "The values are whole numbers, so they were fitted as counts. If they are rounded "
            "times, fit them as continuous."
        )
    elif kind == "auto" and not (ordered % 1).any():
        yield (
            "The values are whole numbers but widely spread, so they were fitted as rounded "
            "measurements. If they are counts, fit them as discrete."
        )
    if ordered[0] < 0:
        yield (
            f"Some values are negative ({np.count_nonzero(ordered < 0):,} of {n:,}), so "
            "distributions that start at 0 are left out. If these are times, check the data."
        )
    elif zeros_are_rounded(ordered, step):
        yield (
            f"Some values are 0 ({zeros:,} of {n:,}). As the data are rounded to {show(step, 3)}, "
            f"they were fitted as {show(step / 4, 3)}, the middle of what rounds to 0."
        )
    elif zeros and not discrete:
        yield (
            f"Some values are exactly 0 ({zeros:,} of {n:,}), so distributions that never give 0 "
            f"are left out. Fit the others alone, and use mixture([{zeros}, {n - zeros}], 0, …)."
        )


def about_best(ordered: Reals, best: Fit) -> Iterator[str]:
    if ordered[0] < 0 or best.family.discrete:
        return
    if (chance := float(best.distribution.cdf(0))) > _RARE:
        yield (
            f"The best fit is negative about once in {1 / chance:,.0f} draws, which a delay must "
            f"not be. Choose another, or use truncate({best.expression}, 0, inf)."
        )
