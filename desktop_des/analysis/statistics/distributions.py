"""Each variate of the language as a SciPy distribution. Importing this takes about a second."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from desktop_des.language.builtins import FORMS

_CURVE_POINTS = 160
_MOST_BARS = 60
_TAIL = 0.002


def _choice(values: Sequence[float], weights: Sequence[float]) -> Any:
    shares = np.asarray(weights, dtype=float)
    return stats.rv_discrete(values=(values, shares / shares.sum()))()


def _always(value: float) -> Any:
    """SciPy's families have no member without spread, though ours do."""
    return _choice([value], [1])


def _erlang(k: int, mean: float) -> Any:
    return stats.gamma(k, scale=mean / k) if mean else _always(0)


def _exponential(mean: float) -> Any:
    return stats.expon(scale=mean) if mean else _always(0)


def _lognormal_log(mu: float, sigma: float) -> Any:
    return stats.lognorm(sigma, scale=math.exp(mu)) if sigma else _always(math.exp(mu))


def _lognormal(mean: float, sd: float) -> Any:
    variance = math.log1p((sd / mean) ** 2)
    return _lognormal_log(math.log(mean) - variance / 2, math.sqrt(variance))


def _triangular(low: float, mode: float, high: float) -> Any:
    width = high - low
    return stats.triang((mode - low) / width, low, width) if width else _always(low)


_MAKERS: dict[str, Callable[..., Any]] = {
    "uniform_unit": stats.uniform,
    "uniform": lambda low, high: stats.uniform(low, high - low) if high > low else _always(low),
    "randint": lambda low, high: stats.randint(low, high + 1) if high > low else _always(low),
    "bernoulli": stats.bernoulli,
    "exponential": _exponential,
    "exponential_rate": lambda rate: _exponential(1 / rate),
    "normal": lambda mean, sd: stats.norm(mean, sd) if sd else _always(mean),
    "lognormal": _lognormal,
    "lognormal_log": _lognormal_log,
    "triangular": _triangular,
    "erlang": _erlang,
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "beta": stats.beta,
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "poisson": stats.poisson,
    "binomial": stats.binom,
    "geometric": lambda p: stats.geom(p, loc=-1) if p < 1 else _always(0),
    "discrete": lambda weights: _choice(range(len(weights)), weights),
}


def frozen(form: str, *arguments: Any) -> Any:
    """`form` is a key of `builtins.FORMS`. Raises `ValueError` for arguments a run would refuse."""
    variate = FORMS[form]
    if not variate.accepts(*arguments):
        raise ValueError(f"{variate.signature} needs {variate.needs}.")
    return _MAKERS[form](*arguments)


class Outline(NamedTuple):
    """Densities, or probabilities if `discrete`, over all but the far tails."""

    xs: list[float]
    heights: list[float]
    discrete: bool
    mean: float
    sd: float


def outline(form: str, *arguments: Any) -> Outline | None:
    """Nothing if the numbers are too large or too small to work with."""
    try:
        with np.errstate(all="ignore"):
            found = _outline(frozen(form, *arguments))
    except (ArithmeticError, TypeError, ValueError):
        return None
    numbers = [*found.xs, *found.heights, found.mean, found.sd, found.xs[-1] - found.xs[0]]
    return found if all(map(math.isfinite, numbers)) and max(found.heights) > 0 else None


def _outline(distribution: Any) -> Outline:
    low, high = map(float, distribution.support())
    discrete = isinstance(distribution.dist, stats.rv_discrete)
    if low == high:
        return Outline([low], [1.0], True, low, 0.0)
    mean, sd = float(distribution.mean()), float(distribution.std())
    if discrete:
        if high - low > _MOST_BARS:
            low, high = max(low, math.floor(mean - 4 * sd)), min(high, math.ceil(mean + 4 * sd))
        xs = np.unique(np.linspace(low, high, _MOST_BARS + 1).round())
        heights = distribution.pmf(xs)
    else:
        low = low if math.isfinite(low) else distribution.ppf(_TAIL)
        high = high if math.isfinite(high) else distribution.isf(_TAIL)
        xs = np.linspace(low, high, _CURVE_POINTS)
        # A density may be infinite at an end of its range.
        inset = (high - low) / _CURVE_POINTS / 2
        heights = distribution.pdf(xs.clip(low + inset, high - inset))
    return Outline(xs.tolist(), heights.tolist(), discrete, mean, sd)
