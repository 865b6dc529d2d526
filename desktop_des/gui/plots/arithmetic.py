"""The arithmetic behind each kind of plot, apart from any drawing."""

import math

import numpy as np

from desktop_des.engine.debugging.close_up import CloseUp
from desktop_des.engine.memory.series import Points, Reals, Series

_MOST_BARS = 50
_MOST_LAGS = 40
_GRID_POINTS = 2000
_LARGEST = 1e150


def drawable(values: Reals) -> Reals:
    """With a gap for any value too large to do a picture's arithmetic on."""
    return np.where(np.abs(values) < _LARGEST, values, np.nan)


def roomy(low: float, high: float) -> tuple[float, float]:
    """An axis' range. One that is too narrow would overflow its scale."""
    if high - low > max(abs(high) * 1e-13, 1 / _LARGEST):
        return low, high
    return low, low + max(1, abs(low))


def tick_spacing(low: float, high: float, wanted: float) -> float:
    """A round step that gives about so many ticks, and at least the two that a scale needs."""
    rough = (high - low) / max(1.5, wanted)
    power = 10.0 ** math.floor(math.log10(rough))
    steps = [m * power for m in (0.2, 0.5, 1, 2, 5, 10)]
    first = next(step for step in steps if step >= rough)
    fitting = (s for s in steps if s <= first and math.floor(high / s) > math.ceil(low / s))
    return max(fitting, default=steps[0])


def points_of(series: Series, text: str, close_up: CloseUp | None) -> Points:
    """A series' points, with a stretch of its outline replaced by those of a closer look."""
    points = series.points()
    if close_up is None or text not in close_up.points or series.written == len(series.recent):
        return points
    end = min(math.nextafter(close_up.high, math.inf), series.recent[0, Series.TIME])
    if end <= close_up.low:
        return points
    fine = close_up.points[text]
    cut, resume = np.searchsorted(points[0], [close_up.low, end])
    first, last = np.searchsorted(fine[0], [close_up.low, end])
    if first:  # the level that is carried into the stretch
        first -= 1
        cut = np.searchsorted(points[0], fine[0][first])
    times, values, means = (
        np.concatenate([coarse[:cut], close[first:last], coarse[resume:]])
        for coarse, close in zip(points, fine, strict=True)
    )
    return times, values, means


def spike_at(
    times: Reals, values: Reals, point: tuple[float, float], reach: tuple[float, float]
) -> int | None:
    """The index of the tip of the peak or dip that a click at `point` is on, or within reach of."""
    first, end = np.searchsorted(times, [point[0] - reach[0], point[0] + reach[0]])
    near = drawable(values[first:end])
    if np.isnan(near).all():
        return None
    sides = (values[max(first - 1, 0)], values[end - 1 if end - first > 1 else first - 1])
    if max(sides) < min(point[1], np.nanmax(near)) and point[1] <= np.nanmax(near) + reach[1]:
        return int(first + np.nanargmax(near))
    if min(sides) > max(point[1], np.nanmin(near)) and point[1] >= np.nanmin(near) - reach[1]:
        return int(first + np.nanargmin(near))
    return None


def in_view(
    times: Reals, values: Reals, view: tuple[float, float], pixels: int, *, held_until: float | None
) -> tuple[Reals, Reals]:
    """The points within `view`, thinned to the extremes and the last value of each pixel.

    A level is carried in from the left, and held to `held_until`. Infinity leaves a gap.
    """
    first = int(np.searchsorted(times, view[0], "left"))
    end = int(np.searchsorted(times, view[1], "right"))
    if held_until is not None:
        first, stop = max(first - 1, 0), min(held_until, view[1])
        if end == 0 or stop < view[0]:
            return np.zeros(0), np.zeros(0)
    times, values = np.maximum(times[first:end], view[0]), values[first:end]
    if len(times) > 3 * pixels and view[1] > view[0]:
        columns = ((times - view[0]) / (view[1] - view[0]) * pixels).astype(int)
        starts = np.flatnonzero(np.diff(columns, prepend=-1))
        lasts = values[np.append(starts[1:], len(values)) - 1]
        extremes = [np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts), lasts]
        times, values = times[starts].repeat(3), np.column_stack(extremes).ravel()
    if held_until is not None:
        times, values = np.append(times, stop), np.append(values, values[-1])
    return times, drawable(values)


def value_at(times: Reals, values: Reals, time: float) -> float | None:
    index = int(np.searchsorted(times, time, "right")) - 1
    return float(values[index]) if index >= 0 else None


def _bin_values(series: Series) -> Reals:
    exact = series.whole and series.bin_width <= 1
    return series.bin_starts if exact else series.bin_starts + series.bin_width / 2


def histogram(series: Series) -> tuple[Reals, Reals]:
    """The edges of the bars, and the share of the time or of the observations in each."""
    values, weights = _bin_values(series), series.bin_weights
    if not len(values) or np.isnan(drawable(values)).any():
        return np.zeros(1), np.zeros(0)
    low, high = float(values.min()), float(values.max())
    if series.whole:
        width: float = max(1, math.ceil((high - low + 1) / _MOST_BARS))
        start = math.floor(low) - 0.5
    else:
        # A power of two, so that no recorded bin straddles two bars.
        spread = (high - low) or abs(high) or 1.0
        width = 2.0 ** math.ceil(math.log2(max(spread, 1e-300) / _MOST_BARS))
        start = math.floor(low / width) * width
    shares = np.bincount(((values - start) // width).astype(int), weights) / weights.sum()
    return start + width * np.arange(len(shares) + 1, dtype=float), shares


def percentile(series: Series, share: float) -> float:
    """Exact for counts; otherwise right to a thousandth of the range."""
    values = _bin_values(series)
    order = np.argsort(values)
    cumulative = np.cumsum(series.bin_weights[order])
    return float(values[order][np.searchsorted(cumulative, share * cumulative[-1])])


def autocorrelation(series: Series) -> tuple[Reals, Reals, int]:
    """Lags, correlations and the number of points. A level is read at even times."""
    times, values = series.recent[:, Series.TIME], series.recent[:, Series.VALUE]
    spacing = 1.0
    if not series.is_tally and len(times) > 1:
        grid = np.linspace(times[0], times[-1], min(len(times), _GRID_POINTS))
        spacing, values = grid[1] - grid[0], values[np.searchsorted(times, grid, "right") - 1]
    if len(values) < 3 or np.isnan(drawable(values)).any() or np.ptp(values) == 0 or not spacing:
        return np.zeros(0), np.zeros(0), len(values)
    centred = (values - values.mean()) / np.ptp(values)
    lags = np.arange(1, min(_MOST_LAGS, len(values) - 1) + 1)
    products = np.array([centred[:-lag] @ centred[lag:] for lag in lags])
    return (lags * spacing).astype(np.float64), products / (centred @ centred), len(values)


def paired(across: Series, up: Series) -> tuple[Reals, Reals]:
    """Recent values at the same moments. Two tallies are paired observation by observation."""
    one, other = across.recent, up.recent
    if not (len(one) and len(other)):
        return np.zeros(0), np.zeros(0)
    if across.is_tally and up.is_tally and across.written == up.written:
        return one[:, Series.VALUE], other[:, Series.VALUE]
    tallies = [series for series in (up, across) if series.is_tally]
    times = np.unique(
        np.concatenate([s.recent[:, Series.TIME] for s in tallies[:1] or (across, up)])
    )
    times = times[times >= max(one[0, Series.TIME], other[0, Series.TIME])]
    xs, ys = (
        points[np.searchsorted(points[:, Series.TIME], times, "right") - 1, Series.VALUE]
        for points in (one, other)
    )
    return xs, ys
