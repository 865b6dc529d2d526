"""Goodness of fit, by a parametric bootstrap of the Kolmogorov-Smirnov distance.

Tables of that distance assume known parameters, and flatter a fitted distribution. So samples are
drawn from the fit, rounded as the data were, and fitted afresh, to see how far a true model strays.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from desktop_des.analysis.fitting.families import Estimate, estimate
from desktop_des.analysis.fitting.fit_warnings import EMPIRICAL
from desktop_des.analysis.fitting.observations import Reals, observed
from desktop_des.analysis.fitting.results import Fit, Fitting

LEVEL = 0.05
MOST_TESTED = 2000
_FEWEST_TESTED = 5
# Stopping once so many samples stray further leaves the p-value valid (Besag and Clifford, 1991).
_ENOUGH_FURTHER = 20


class Goodness(NamedTuple):
    """`statistic` is the distance of the `n` values tested. Too few give no `p_value`."""

    statistic: float
    p_value: float | None
    n: int

    @property
    def rejected(self) -> bool:
        return self.p_value is not None and self.p_value <= LEVEL


def goodness_of_fit(
    fitting: Fitting,
    fit: Fit,
    *,
    resamples: int = 99,
    seed: int = 1,
    cancelled: Callable[[], bool] = lambda: False,
) -> Goodness | None:
    """Nothing if `cancelled`, which is asked before each resample. Safe on any thread."""
    random = np.random.default_rng(seed)
    values = fitting.values
    if len(values) > MOST_TESTED:
        values = np.sort(random.choice(values, MOST_TESTED, replace=False))
    n, step = len(values), fitting.step

    def refitted(ordered: Reals) -> Estimate | None:
        return estimate(fit.family, observed(ordered, step), fit.shifted)

    def distance(ordered: Reals, found: Estimate | None) -> float:
        cdf = (found or fit).distribution.cdf
        half = 0.5 if fitting.discrete else step / 2
        shares = np.arange(n + 1) / n
        above, below = shares[1:] - cdf(ordered + half), cdf(ordered - half) - shares[:-1]
        return float(max(above.max(), below.max()))

    with np.errstate(all="ignore"):
        source = refitted(values)
        seen, further = distance(values, source), 0
        # Data with only two distinct values are too simple for a fit to be tested.
        if n < _FEWEST_TESTED or fit.name == "bernoulli":
            return Goodness(seen, None, n)
        for done in range(1, resamples + 1):
            if cancelled():
                return None
            drawn = np.sort((source or fit).distribution.rvs(n, random_state=random)).astype(float)
            drawn = (drawn / step).round() * step if step else drawn
            further += distance(drawn, refitted(drawn)) >= seen - 1e-12
            if further == _ENOUGH_FURTHER:
                return Goodness(seen, further / done, n)
    return Goodness(seen, (further + 1) / (resamples + 1), n)


def poor_fit_warning(tests: Iterable[Goodness]) -> str:
    """What to do if every fit that was tested is rejected; otherwise empty."""
    verdicts = [test.rejected for test in tests]
    if not verdicts or not all(verdicts):
        return ""
    return f"None of these distributions fits well (p ≤ {LEVEL}). {EMPIRICAL}"
