"""Rates of arrival through a day, or any other cycle, from time stamps."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from desktop_des.analysis.fitting.families import rounded, written
from desktop_des.analysis.fitting.observations import Reals, checked
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import show

MOST_PERIODS = 1000
_GAPS_AT_AN_END = 5
_FEW_IN_A_PERIOD = 10
_NUDGE = 1e-7  # of a period: a stamp on a boundary stays after it, whatever the rounding


class ArrivalRates(NamedTuple):
    """Each rate is a period's count over its exposure, the time for which it was watched.

    The first period begins at `origin` on the stamps' scale, which is time 0 for `expression`.
    """

    rates: list[float]
    counts: list[int]
    exposures: list[float]
    period: float
    origin: float
    expression: str
    warnings: list[str]


def arrival_rates(
    stamps: ArrayLike,
    period: float,
    cycle: float | None = None,
    *,
    start: float | None = None,
    end: float | None = None,
) -> ArrivalRates:
    """All are in the model's time unit. Cycles begin at multiples of `cycle`, so 0 is a midnight.

    With no `cycle` the rates do not repeat. `start` and `end` say when watching began and ended.
    """
    times = np.sort(checked(stamps))
    if len(times) < 2 or times[0] == times[-1]:
        raise ModelError("Rates need arrivals at two or more different times.")
    if not 0 < period < math.inf or np.abs(times).max() > 1e12 * period:
        raise ModelError("The length of a period must be above 0, and not tiny beside the times.")
    numbers = np.floor(times / period + _NUDGE)
    start, end = _watched(times, numbers[0] * period, (numbers[-1] + 1) * period, start, end)
    first = 0 if cycle is not None else math.floor(start / period + _NUDGE)
    size = _periods(period, cycle, max(numbers[-1] + 1, math.ceil(end / period - _NUDGE)) - first)
    counts = np.bincount(((numbers - first) % size).astype(int), minlength=size)

    def watched_before(time: float) -> Reals:
        cycles, into = divmod(time - first * period, size * period)
        return np.asarray(cycles * period + (into - period * np.arange(size)).clip(0, period))

    exposures = watched_before(end) - watched_before(start)
    exposures[exposures < _NUDGE * period] = 0
    rates = np.divide(counts, exposures, out=np.zeros(size), where=exposures > 0)
    listed = ", ".join(written(rounded(rate, 5)) for rate in rates)
    repeat = "" if cycle is None else ", repeat=True"
    return ArrivalRates(
        rates.tolist(),
        counts.tolist(),
        exposures.tolist(),
        period,
        first * period,
        f"nhpp([{listed}], {written(period)}{repeat})",
        _warnings(counts, exposures, (numbers - first) // size),
    )


def _watched(
    times: Reals, earliest: float, latest: float, start: float | None, end: float | None
) -> tuple[float, float]:
    """Unless told, watching runs one typical gap beyond each end, within that end's period."""
    distinct = np.unique(times)
    gaps = min(_GAPS_AT_AN_END, len(distinct) - 1)
    if start is None:
        start = max(earliest, times[0] - (distinct[gaps] - times[0]) / gaps)
    elif not -math.inf < start <= times[0]:
        raise ModelError(f"The first arrival, at {show(float(times[0]))}, is before the start.")
    if end is None:
        end = min(latest, times[-1] + (times[-1] - distinct[-1 - gaps]) / gaps)
    elif not times[-1] <= end < math.inf:
        raise ModelError(f"The last arrival, at {show(float(times[-1]))}, is after the end.")
    return float(start), float(end)


def _periods(period: float, cycle: float | None, spanned: float) -> int:
    size = spanned if cycle is None else cycle / period
    if size > MOST_PERIODS:
        raise ModelError(f"That makes more than {MOST_PERIODS:,} periods. Choose longer ones.")
    if not size > 0.5 or abs(size - round(size)) > 1e-6:
        raise ModelError(
            f"A cycle of {show(cycle)} must hold a whole number of periods of {show(period)}."
        )
    return round(size)


def _warnings(counts: NDArray[np.intp], exposures: Reals, cycles: Reals) -> list[str]:
    warnings = []
    if unseen := np.count_nonzero(exposures == 0):
        warnings.append(
            f"The data do not cover {unseen} of the {len(counts)} periods, which get a rate of 0."
        )
    spanned = int(cycles[-1] - cycles[0]) + 1
    busy = len(np.unique(cycles))
    if busy < spanned and len(cycles) > _FEW_IN_A_PERIOD * busy:
        warnings.append(
            f"There are no arrivals in {spanned - busy:,} of the {spanned:,} cycles, which lowers "
            "every rate. If those are closed days, use a cycle of a week."
        )
    if np.median(counts[counts > 0]) < _FEW_IN_A_PERIOD:
        warnings.append(
            f"Most periods have fewer than {_FEW_IN_A_PERIOD} arrivals, so their rates are rough. "
            "Choose longer periods."
        )
    return warnings
