"""Each variate of the language as a SciPy distribution. Importing this takes about a second."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from desktop_des.language.variates import DRAWS, Weights

_CURVE_POINTS = 160
_MOST_BARS = 60
_TAIL = 0.002


def frozen(form: str, *arguments: Any) -> Any:
    """`form` is a key of `variates.DRAWS`. Raises `ValueError` for arguments a run would refuse."""
    variate = DRAWS[form]
    if not variate.accepts(*arguments):
        raise ValueError(f"{variate.signature} needs {variate.needs}.")
    assert variate.distribution
    found = variate.distribution(*arguments)
    if isinstance(found, Weights):
        shares = np.asarray(found.weights, dtype=float)
        return stats.rv_discrete(values=(found.values, shares / shares.sum()))()
    scale = {} if found.scale is None else {"scale": found.scale}
    return getattr(stats, found.family)(*found.shapes, loc=found.loc, **scale)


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
    numbers = [*found.xs, *found.heights, found.xs[-1] - found.xs[0]]
    return found if all(map(math.isfinite, numbers)) and max(found.heights) > 0 else None


def _outline(distribution: Any) -> Outline:
    low, high = map(float, distribution.support())
    discrete = isinstance(distribution.dist, stats.rv_discrete)
    if low == high:
        return Outline([low], [1.0], True, low, 0.0)
    # A long tail may have no mean or no spread, which SciPy gives as NaN.
    mean, sd = np.nan_to_num(
        [distribution.mean(), distribution.std()], nan=math.inf, posinf=math.inf
    ).tolist()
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
