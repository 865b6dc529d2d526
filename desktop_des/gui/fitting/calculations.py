"""The work behind the pages, down to the points that they draw. Never on the GUI thread.

SciPy is imported here only when work begins, so that the window does not wait for it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from desktop_des.data.numerals import Reals

if TYPE_CHECKING:
    from desktop_des.analysis.fitting import (
        ArrivalRates,
        Fit,
        Fitting,
        Goodness,
        Histogram,
        Kind,
        Suggestion,
    )

Points = tuple[Reals, Reals]
_BULK = 0.98
_USE_THE_DATA = "Choose empirical or resampling, below the fits."


class FitCurves(NamedTuple):
    density: Points
    quantiles: Points


class FitResults(NamedTuple):
    fitting: Fitting
    histogram: Histogram
    beyond: int  # values too far to the right for the histogram
    curves: list[FitCurves]  # one for each fit


class GoodnessResult(NamedTuple):
    goodness: Goodness
    warning: str  # once every fit is tested


class ExpertEstimate(NamedTuple):
    suggestion: Suggestion
    mean: float
    sd: float
    outline: Points


def fit_distributions(values: Reals, kind: Kind, check_cancelled: Callable[[], None]) -> FitResults:
    from desktop_des.analysis.fitting import density, fit, histogram, qq_points

    check_cancelled()
    fitting = fit(values, kind)
    check_cancelled()
    shown = _without_far_tail(fitting.values)
    bars = histogram(replace(fitting, values=shown, n=len(shown)))
    bars = bars._replace(heights=bars.heights * len(shown) / fitting.n)
    low, high = bars.edges[0], bars.edges[-1]
    curves = [
        FitCurves(density(each, low, high), qq_points(fitting, each)) for each in fitting.fits
    ]
    return FitResults(fitting, bars, fitting.n - len(shown), curves)


def _without_far_tail(ordered: Reals) -> Reals:
    """A few huge values, such as the gaps overnight, would squeeze the rest into one bar."""
    bulk = ordered[int(_BULK * (len(ordered) - 1))]
    limit = bulk + 2 * (bulk - ordered[0])
    return ordered[ordered <= limit] if bulk > ordered[0] else ordered


def check_goodness(
    fitting: Fitting, fit: Fit, earlier: Sequence[Goodness], check_cancelled: Callable[[], None]
) -> GoodnessResult:
    from desktop_des.analysis.fitting import goodness_of_fit, poor_fit_warning
    from desktop_des.analysis.fitting.fit_warnings import EMPIRICAL

    def cancelled() -> bool:
        check_cancelled()
        return False

    goodness = goodness_of_fit(fitting, fit, cancelled=cancelled)
    assert goodness
    last = len(earlier) + 1 == len(fitting.fits)
    warning = poor_fit_warning([*earlier, goodness]) if last else ""
    return GoodnessResult(goodness, warning.replace(EMPIRICAL, _USE_THE_DATA))


def expert_estimates(low: float, likely: float | None, high: float) -> list[ExpertEstimate]:
    from desktop_des.analysis.fitting import from_expert

    found = []
    for each in from_expert(low, likely, high):
        corners = np.array([low, low if likely is None else likely, high])
        heights = np.r_[0, each.distribution.pdf(corners), 0]
        with np.errstate(all="ignore"):
            mean, sd = float(each.distribution.mean()), float(each.distribution.std())
        found.append(ExpertEstimate(each, mean, sd, (np.r_[low, corners, high], heights)))
    return found


def rates(stamps: Reals, period: float, cycle: float | None) -> ArrivalRates:
    from desktop_des.analysis.fitting import arrival_rates

    return arrival_rates(stamps, period, cycle)
