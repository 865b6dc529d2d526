"""Levels, weighted by time, and tallies. A value held for no time counts for nothing.

A level is brought up to date only when it changes. Reading one alters nothing, so looking at a
run cannot change even the last bit of its results.
"""

import math

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Measure
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.kernel.arithmetic import store_real
from desktop_des.engine.kernel.words import (
    Words,
    checked_add,
    compiled,
    inlined,
    out_of_line,
    reals,
)


@inlined
def _add(mem: Words, statistic: int, value: float, weight: float) -> None:
    real = reals(mem)
    if value < real[statistic + at.LEAST]:
        if real[statistic + at.LEAST] == math.inf and value > -math.inf:
            real[statistic + at.SHIFT] = value
        real[statistic + at.LEAST] = value
    if value > real[statistic + at.GREATEST]:
        real[statistic + at.GREATEST] = value
    offset = value - real[statistic + at.SHIFT]
    real[statistic + at.SUM] += offset * weight
    real[statistic + at.SQUARES] += offset * offset * weight


@inlined
def _leave_value(mem: Words, level: int, value: float) -> None:
    """Account for the time spent at `value`, which is about to change."""
    real = reals(mem)
    held = real[at.CLOCK] - real[level + at.SINCE]
    if held > 0:
        real[level + at.SINCE] = real[at.CLOCK]
        _add(mem, level, value, held)


@inlined
def set_int(mem: Words, level: int, value: int) -> None:
    _leave_value(mem, level, float(mem[level]))
    mem[level] = value


@inlined
def set_real(mem: Words, level: int, value: float) -> None:
    real = reals(mem)
    _leave_value(mem, level, real[level])
    real[level] = value


@inlined
def add_int(mem: Words, level: int, change: int) -> Status:
    value, overflowed = checked_add(mem[level], change)
    if overflowed:
        return Status.OVERFLOW
    set_int(mem, level, value)
    return Status.OK


@inlined
def record(mem: Words, tally: int, value: float) -> Status:
    total = reals(mem)[tally + at.TOTAL]
    status = store_real(mem, tally + at.TOTAL, total + value, total, value)
    if status == Status.OK:
        mem[tally] += 1
        _add(mem, tally, value, 1.0)
    return status


@compiled
def restart(mem: Words, first: int, count: int, stride: int, storage_type: int) -> None:
    """Forget the past. Levels keep their values."""
    out_of_line()
    real = reals(mem)
    for index in range(count):
        statistic = first + index * stride
        real[statistic + at.SINCE] = real[statistic + at.START] = real[at.CLOCK]
        real[statistic + at.SHIFT] = real[statistic + at.SUM] = real[statistic + at.SQUARES] = 0.0
        real[statistic + at.LEAST], real[statistic + at.GREATEST] = math.inf, -math.inf
        if storage_type == at.TALLY:
            mem[statistic] = mem[statistic + at.TOTAL] = 0


@compiled
def measure(mem: Words, statistic: int, storage_type: int, which: int) -> tuple[float, bool]:
    """The value, which is NaN where there is no data, and whether `which` has a branch here."""
    out_of_line()
    real = reals(mem)
    shift, total, squares = (
        real[statistic + at.SHIFT],
        real[statistic + at.SUM],
        real[statistic + at.SQUARES],
    )
    least, greatest = real[statistic + at.LEAST], real[statistic + at.GREATEST]
    if storage_type == at.TALLY:
        if which == Measure.TOTAL:
            return real[statistic + at.TOTAL], True
        weight = float(mem[statistic])
        mean, freedom = real[statistic + at.TOTAL] / weight, weight - 1
    else:
        value = real[statistic] if storage_type == at.REAL_LEVEL else float(mem[statistic])
        held = real[at.CLOCK] - real[statistic + at.SINCE]
        if held > 0:
            if least == math.inf and math.isfinite(value):
                shift = value
            least, greatest = min(least, value), max(greatest, value)
            total += (value - shift) * held
            squares += (value - shift) * (value - shift) * held
        weight = freedom = real[at.CLOCK] - real[statistic + at.START]
        mean = shift + total / weight
    if which == Measure.SD:
        variance = (squares - total * total / weight) / freedom if freedom > 0 else math.nan
        answer = 0.0 if variance < 0 else math.sqrt(variance)
    elif which == Measure.MEAN:
        answer = mean
    elif which == Measure.MINIMUM:
        answer = least
    elif which == Measure.MAXIMUM:
        answer = greatest
    else:
        return math.nan, False
    return math.nan if weight <= 0 else answer, True


@inlined
def read(mem: Words, result: int, statistic: int, storage_type: int, which: int) -> Status:
    value, handled = measure(mem, statistic, storage_type, which)
    if math.isnan(value):
        return Status.NO_DATA if handled else Status.UNHANDLED
    reals(mem)[result] = value
    return Status.OK
