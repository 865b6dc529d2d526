"""Points for drawing a fit against its data."""

import math
from typing import NamedTuple

import numpy as np

from desktop_des.analysis.fitting.observations import Reals
from desktop_des.analysis.fitting.results import Fitting, Suggestion

_MOST_BARS = 60


class Histogram(NamedTuple):
    """Heights are densities, on the scale of `density`. There is one more edge than bars."""

    edges: Reals
    heights: Reals


def histogram(fitting: Fitting) -> Histogram:
    """Each bar spans a whole number of the steps that the values lie on, so none is favoured."""
    values, step = fitting.values, 1 if fitting.discrete else fitting.step
    low, high = values[0] - step / 2, values[-1] + step / 2
    bars = _MOST_BARS if fitting.discrete else min(_MOST_BARS, math.ceil(2.5 * fitting.n**0.36))
    if step:
        width = step * math.ceil((high - low) / bars / step - 1e-9)
        edges = low + width * np.arange(math.ceil((high - low) / width - 1e-9) + 1)
    else:
        edges = np.linspace(low, high, bars + 1)
    if values[0] >= 0 and not fitting.discrete:
        edges[0] = max(edges[0], 0)
    edges = np.unique(edges)
    return Histogram(edges, np.histogram(values, edges, density=True)[0])


def density(fit: Suggestion, low: float, high: float, points: int = 300) -> tuple[Reals, Reals]:
    """The density from `low` to `high`, or the probabilities of whole numbers if it is discrete."""
    with np.errstate(all="ignore"):
        if hasattr(fit.distribution, "pmf"):
            xs = np.unique(np.linspace(math.ceil(low), math.floor(high), points).round())
            return xs, fit.distribution.pmf(xs)
        # The mean over each short stretch, as a density may be infinite at an end of its range.
        edges = np.linspace(low, high, points + 1)
        return (edges[1:] + edges[:-1]) / 2, np.diff(fit.distribution.cdf(edges)) / np.diff(edges)


def qq_points(fitting: Fitting, fit: Suggestion, most: int = 500) -> tuple[Reals, Reals]:
    """The fit's quantiles, and the data's. The least and greatest values are always included."""
    ranks = np.unique(np.linspace(0, fitting.n - 1, most).round().astype(int))
    return fit.distribution.ppf((ranks + 0.5) / fitting.n), fitting.values[ranks]
