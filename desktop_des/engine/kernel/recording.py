"""What the kernel records for probes, all in bounded room: logs, trajectories, histograms.

A recorder keeps its latest points exactly, and an outline of the whole run. When the outline is
full, neighbouring spans merge, keeping their extremes, so that a spike is never lost.
"""

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.kernel.words import Words, compiled, copy_words, inlined, out_of_line, reals

_LARGEST_BINNED = 1e300
_EXACT = 2.0**50


@inlined
def log(mem: Words, ring: int, sources: int, width: int, rows: int) -> None:
    for _ in range(rows):
        written = mem[ring + at.RING_WRITTEN]
        mem[ring + at.RING_WRITTEN] = written + 1
        row = ring + at.RING_ROWS + (written & mem[ring + at.RING_MASK]) * width
        for column in range(width):
            mem[row + column] = mem[mem[sources + column]]
        sources += width


@inlined
def sample(mem: Words, recorder: int, cell: int, is_int: int) -> None:
    """Note a level, if it has changed."""
    real = reals(mem)
    value = float(mem[cell]) if is_int else real[cell]
    if value != real[recorder + at.RECORDER_VALUE] and mem[cell] != at.MISSING:
        _change_level(mem, recorder, value)


@compiled
def _change_level(mem: Words, recorder: int, value: float) -> None:
    out_of_line()
    real = reals(mem)
    held = real[at.CLOCK] - real[recorder + at.RECORDER_SINCE]
    if held > 0 and mem[recorder + at.RECORDER_WRITTEN]:
        _weigh(mem, recorder, real[recorder + at.RECORDER_VALUE], held)
    _add_point(mem, recorder, value)


@compiled
def observe(mem: Words, recorder: int, value: float) -> None:
    out_of_line()
    _weigh(mem, recorder, value, 1.0)
    _add_point(mem, recorder, value)


@compiled
def restart(mem: Words, recorder: int) -> None:
    """At the end of the warm-up, the mean and the histogram start again; the picture stays."""
    out_of_line()
    real, histogram = reals(mem), mem[recorder + at.RECORDER_HISTOGRAM]
    real[recorder + at.RECORDER_SINCE] = real[at.CLOCK]
    mem[recorder + at.RECORDER_SUM] = mem[recorder + at.RECORDER_WEIGHT] = 0
    if histogram:
        for cell in range(histogram, histogram + at.HISTOGRAM_SIZE):
            mem[cell] = 0


@inlined
def _weigh(mem: Words, recorder: int, value: float, weight: float) -> None:
    real = reals(mem)
    real[recorder + at.RECORDER_SUM] += value * weight
    real[recorder + at.RECORDER_WEIGHT] += weight
    if mem[recorder + at.RECORDER_HISTOGRAM] and abs(value) < _LARGEST_BINNED:
        add_to_histogram(mem, mem[recorder + at.RECORDER_HISTOGRAM], value, weight)


@inlined
def _add_point(mem: Words, recorder: int, value: float) -> None:
    real = reals(mem)
    clock, written = real[at.CLOCK], mem[recorder + at.RECORDER_WRITTEN]
    mean = real[recorder + at.RECORDER_SUM] / real[recorder + at.RECORDER_WEIGHT]
    real[recorder + at.RECORDER_VALUE], real[recorder + at.RECORDER_SINCE] = value, clock
    mem[recorder + at.RECORDER_WRITTEN] = written + 1
    point = recorder + at.RECORDER_RECENT + (written & (at.RECENT_POINTS - 1)) * at.POINT_SIZE
    real[point + at.POINT_TIME] = clock
    real[point + at.POINT_VALUE] = value
    real[point + at.POINT_MEAN] = mean
    if written == 0 or clock > real[recorder + at.RECORDER_SPAN_END]:
        _open_span(mem, recorder, point)
        return
    span = recorder + at.RECORDER_OUTLINE + (mem[recorder + at.RECORDER_SPANS] - 1) * at.SPAN_SIZE
    real[span + at.POINT_VALUE] = value
    real[span + at.SPAN_LEAST] = min(real[span + at.SPAN_LEAST], value)
    real[span + at.SPAN_GREATEST] = max(real[span + at.SPAN_GREATEST], value)


@compiled
def _open_span(mem: Words, recorder: int, point: int) -> None:
    out_of_line()
    real = reals(mem)
    if mem[recorder + at.RECORDER_SPANS] == at.OUTLINE_SPANS:
        _merge_spans(mem, recorder)
    span = recorder + at.RECORDER_OUTLINE + mem[recorder + at.RECORDER_SPANS] * at.SPAN_SIZE
    mem[recorder + at.RECORDER_SPANS] += 1
    copy_words(mem, span, point, at.POINT_SIZE)
    mem[span + at.SPAN_LEAST] = mem[span + at.SPAN_GREATEST] = mem[point + at.POINT_VALUE]
    real[recorder + at.RECORDER_SPAN_END] = real[at.CLOCK] + real[recorder + at.RECORDER_SPAN_WIDTH]


@compiled
def _merge_spans(mem: Words, recorder: int) -> None:
    real, first = reals(mem), recorder + at.RECORDER_OUTLINE
    width = (real[at.CLOCK] - real[first + at.POINT_TIME]) / (at.OUTLINE_SPANS * 0.7)
    real[recorder + at.RECORDER_SPAN_WIDTH] = width
    kept = first
    for index in range(1, at.OUTLINE_SPANS):
        span = first + index * at.SPAN_SIZE
        if real[span + at.POINT_TIME] > real[kept + at.POINT_TIME] + width:
            kept += at.SPAN_SIZE
            copy_words(mem, kept, span, at.SPAN_SIZE)
        else:
            mem[kept + at.POINT_VALUE] = mem[span + at.POINT_VALUE]
            real[kept + at.SPAN_LEAST] = min(real[kept + at.SPAN_LEAST], real[span + at.SPAN_LEAST])
            real[kept + at.SPAN_GREATEST] = max(
                real[kept + at.SPAN_GREATEST], real[span + at.SPAN_GREATEST]
            )
    mem[recorder + at.RECORDER_SPANS] = min(
        (kept - first) // at.SPAN_SIZE + 1, at.OUTLINE_SPANS - 1
    )


@compiled
def add_to_histogram(mem: Words, histogram: int, value: float, weight: float) -> None:
    """Bins are a power of two wide, and double until they cover every value seen."""
    out_of_line()
    real = reals(mem)
    if mem[histogram + at.HISTOGRAM_USED] == 0:
        real[histogram + at.HISTOGRAM_WIDTH] = 2.0**-60
    while True:
        place = float(np.floor(value / real[histogram + at.HISTOGRAM_WIDTH]))
        if abs(place) < _EXACT:
            if mem[histogram + at.HISTOGRAM_USED] == 0:
                mem[histogram + at.HISTOGRAM_FIRST] = int(place)
            index = int(place) - mem[histogram + at.HISTOGRAM_FIRST]
            used = max(mem[histogram + at.HISTOGRAM_USED], index + 1) - min(index, 0)
            if used <= at.HISTOGRAM_BINS:
                break
        _widen_bins(mem, histogram)
    weights = histogram + at.HISTOGRAM_WEIGHTS
    if index < 0:
        copy_words(mem, weights - index, weights, mem[histogram + at.HISTOGRAM_USED])
        for cell in range(weights, weights - index):
            mem[cell] = 0
        mem[histogram + at.HISTOGRAM_FIRST] += index
    mem[histogram + at.HISTOGRAM_USED] = used
    real[weights + max(index, 0)] += weight


@compiled
def _widen_bins(mem: Words, histogram: int) -> None:
    real, weights = reals(mem), histogram + at.HISTOGRAM_WEIGHTS
    first, used = mem[histogram + at.HISTOGRAM_FIRST], mem[histogram + at.HISTOGRAM_USED]
    for index in range(used):
        weight, real[weights + index] = real[weights + index], 0.0
        real[weights + ((first + index) >> 1) - (first >> 1)] += weight
    if used:
        mem[histogram + at.HISTOGRAM_USED] = ((first + used - 1) >> 1) - (first >> 1) + 1
    mem[histogram + at.HISTOGRAM_FIRST] = first >> 1
    real[histogram + at.HISTOGRAM_WIDTH] *= 2
