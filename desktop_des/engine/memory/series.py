"""What a recorder holds, as arrays for a plot."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.memory.machine import Machine
from desktop_des.language.types import Type

Reals = NDArray[np.float64]
# Times, values and running means.
Points = tuple[Reals, Reals, Reals]


@dataclass(frozen=True)
class Series:
    """Rows of `recent` are (time, value, mean); rows of `outline` add (least, greatest)."""

    TIME: ClassVar[int] = at.POINT_TIME
    VALUE: ClassVar[int] = at.POINT_VALUE

    is_tally: bool
    whole: bool  # whether its values are whole numbers
    written: int  # points, since the run began
    recent: Reals
    outline: Reals
    mean: float  # up to the clock; NaN without data
    # The histogram: the value at which each bin starts, and the time or count in it.
    bin_starts: Reals
    bin_weights: Reals
    bin_width: float

    def points(self) -> Points:
        """Exact for the recent past; before that, the extremes and last value of each span."""
        recent = self.recent
        if self.written == len(recent):
            return recent[:, at.POINT_TIME], recent[:, at.POINT_VALUE], recent[:, at.POINT_MEAN]
        spans = self.outline[self.outline[:, at.POINT_TIME] <= recent[0, at.POINT_TIME]]
        order = [at.SPAN_LEAST, at.SPAN_GREATEST, at.POINT_VALUE]
        return (
            np.concatenate([spans[:, at.POINT_TIME].repeat(3), recent[:, at.POINT_TIME]]),
            np.concatenate([spans[:, order].ravel(), recent[:, at.POINT_VALUE]]),
            np.concatenate([spans[:, at.POINT_MEAN].repeat(3), recent[:, at.POINT_MEAN]]),
        )


def all_series(machine: Machine) -> dict[str, Series]:
    return {text: series_of(machine, text) for text in machine.program.recorders}


def latest_value(machine: Machine, text: str) -> float:
    return machine._real.item(machine.program.recorders[text].address + at.RECORDER_VALUE)


def restart_outlines(machine: Machine, duration: float) -> None:
    """Spend the whole of each outline on the `duration` that is about to be run."""
    for recorder in machine.program.recorders.values():
        machine._mem[recorder.address + at.RECORDER_SPANS] = 0
        machine._real[recorder.address + at.RECORDER_SPAN_END] = -math.inf
        machine._real[recorder.address + at.RECORDER_SPAN_WIDTH] = duration / at.OUTLINE_SPANS


def series_of(machine: Machine, text: str) -> Series:
    recorder = machine.program.recorders[text]
    mem, real, base = machine._mem, machine._real, recorder.address
    written, spans = int(mem[base + at.RECORDER_WRITTEN]), int(mem[base + at.RECORDER_SPANS])
    ring = real[base + at.RECORDER_RECENT : base + at.RECORDER_OUTLINE].reshape(-1, at.POINT_SIZE)
    cut = written % at.RECENT_POINTS
    recent = np.concatenate([ring[cut:written], ring[:cut]])
    first = base + at.RECORDER_OUTLINE
    outline = real[first : first + spans * at.SPAN_SIZE].reshape(-1, at.SPAN_SIZE).copy()
    # The present level has been held since it was set, which the kernel has yet to count.
    value, held = float(real[base + at.RECORDER_VALUE]), 0.0
    if written and not recorder.tally:
        held = float(real[at.CLOCK] - real[base + at.RECORDER_SINCE])
    weight = float(real[base + at.RECORDER_WEIGHT]) + held
    total = float(real[base + at.RECORDER_SUM]) + (value * held if held else 0)
    starts, weights, width = _histogram(machine, recorder.histogram)
    if recorder.histogram and held and np.isfinite(value):
        starts, weights = np.append(starts, value), np.append(weights, held)
    seen = np.concatenate([recent[:, at.POINT_VALUE], starts])
    counts = bool(recorder.tally and written and (seen == np.floor(seen)).all())
    whole = counts or recorder.value.type in (Type.INT, Type.BOOL)
    mean = total / weight if weight else np.nan
    return Series(
        bool(recorder.tally), whole, written, recent, outline, mean, starts, weights, width
    )


def _histogram(machine: Machine, histogram: int) -> tuple[Reals, Reals, float]:
    if not histogram:
        return np.zeros(0), np.zeros(0), 0.0
    first, width = (
        histogram + at.HISTOGRAM_WEIGHTS,
        float(machine._real[histogram + at.HISTOGRAM_WIDTH]),
    )
    weights = machine._real[first : first + machine._mem[histogram + at.HISTOGRAM_USED]]
    (filled,) = np.nonzero(weights)
    return (filled + machine._mem[histogram + at.HISTOGRAM_FIRST]) * width, weights[filled], width
