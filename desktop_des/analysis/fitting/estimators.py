"""Maximum-likelihood estimates, as the arguments of our variates. The values come sorted.

SciPy's `fit` is used where it solves the likelihood equations. Where it would fall back on a
general search, which is slow and can stop short, the likelihood is reduced by algebra first.
Each gives `None` if the family has no member that suits.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, stats

from desktop_des.analysis.fitting.observations import Observed, Reals
from desktop_des.language.limits import MAX_PHASES

Arguments = tuple[float, ...]


def gamma(data: Observed) -> Arguments:
    shape, _, scale = stats.gamma.fit(data.values, floc=0)
    return shape, scale


def erlang(data: Observed) -> Arguments | None:
    shape, mean = gamma(data)[0], data.values.mean()
    if not 1 < shape < MAX_PHASES:
        return None
    k = max(
        (math.floor(shape), math.ceil(shape)),
        key=lambda k: stats.gamma.logpdf(data.values, k, scale=mean / k).sum(),
    )
    return k, mean


def lognormal(data: Observed) -> Arguments:
    logs = np.log(data.values)
    return logs.mean(), logs.std()


def weibull(data: Observed) -> Arguments:
    logs = np.log(data.values / data.values[-1])  # at most 0, so no power overflows
    mean = logs.mean()

    def score(shape: float) -> float:
        powers = np.exp(shape * logs)
        return float((powers * logs).sum() / powers.sum() - 1 / shape - mean)

    low = -0.999 / mean
    high = 2 * low
    while score(high) < 0:
        low, high = high, 2 * high
    shape = optimize.brentq(score, low, high, rtol=1e-10)
    return shape, data.values[-1] * np.exp(shape * logs).mean() ** (1 / shape)


def loglogistic(data: Observed) -> Arguments | None:
    """Its logarithm is logistic. One with an infinite mean would give a model no mean either."""
    logs = np.log(data.values)
    centre, spread = logs.mean(), logs.std()
    location, width = stats.logistic.fit((logs - centre) / spread)
    shape = 1 / (width * spread)
    return (shape, math.exp(centre + location * spread)) if shape > 1 else None


def beta(data: Observed) -> Arguments | None:
    if data.values[-1] >= 1:
        return None
    return tuple(stats.beta.fit(data.values, floc=0, fscale=1)[:2])


def triangular(data: Observed) -> Arguments:
    """For given ends the best mode is one of the values, so only the ends are searched for."""
    width = data.high - data.low
    unit = (data.values - data.low) / width
    rank = np.arange(len(unit))
    most_below = data.low / width if data.low >= 0 else math.inf  # times stay at or above 0

    def margins(logs: Reals) -> tuple[float, float]:
        below, above = np.exp(logs.clip(-25, 5))
        return min(below, most_below), above

    def by_mode(below: float, above: float) -> Reals:
        rising, falling = np.log(unit + max(below, 1e-300)), np.log(1 + above - unit)
        before = rising.cumsum() - rising * (rank + 1)
        after = falling[::-1].cumsum()[::-1] - falling * (rank[::-1] + 1)
        return np.asarray(before + after - len(unit) * math.log(1 + below + above))

    first = math.log(0.5 / math.sqrt(len(unit)))
    found = optimize.minimize(
        lambda logs: -by_mode(*margins(logs)).max(),
        np.array([first, first]),
        method="Nelder-Mead",
        options={
            "initial_simplex": np.array([[0, 0], [-2, 0], [0, -2]]) + first,
            "xatol": 100,
            "fatol": 1e-3,
        },
    )
    below, above = margins(found.x)
    low = 0.0 if below == most_below else data.low - below * width
    return low, data.values[by_mode(below, above).argmax()], data.high + above * width


def binomial(data: Observed) -> Arguments | None:
    values, counts = np.unique(data.values, return_counts=True)
    mean, most = data.values.mean(), int(values[-1])
    if most < 2 or data.values.var() >= mean:  # the likelihood would rise towards a Poisson
        return None

    def likelihood(n: float) -> float:
        return float(stats.binom.logpmf(values, n, mean / n) @ counts)

    n = best_whole(likelihood, most, 100 * most)
    return n, mean / n


def negative_binomial(data: Observed) -> Arguments | None:
    """The shape and scale of the gamma from which a Poisson's mean is drawn."""
    values, counts = np.unique(data.values, return_counts=True)
    mean = data.values.mean()
    if data.values.var() <= mean:
        return None

    def loss(log_shape: float) -> float:
        shape = math.exp(log_shape)
        return -float(stats.nbinom.logpmf(values, shape, shape / (shape + mean)) @ counts)

    shape = math.exp(optimize.minimize_scalar(loss, bounds=(-10, 14), method="bounded").x)
    return shape, mean / shape


def best_whole(height: Callable[[int], float], low: int, high: int) -> int:
    """Where a function with one peak is highest."""
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if height(middle + 1) > height(middle) else (low, middle)
    return low
