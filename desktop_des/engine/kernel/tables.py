"""Draws and look-ups that read a table of numbers.

A table is four words: where its first number is, how many there are, the stride between them, and
whether they are ints. A stride of 0 repeats one number.
"""

import math

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.kernel import control, samplers
from desktop_des.engine.kernel.generators import uniform
from desktop_des.engine.kernel.words import Words, compiled, inlined, out_of_line, reals


@inlined
def _number(mem: Words, table: int, index: int) -> float:
    cell = mem[table + at.TABLE_FIRST] + index * mem[table + at.TABLE_STRIDE]
    return float(mem[cell]) if mem[table + at.TABLE_OF_INTS] else reals(mem)[cell]


@compiled
def discrete(mem: Words, result: int, stream: int, weights: int) -> Status:
    total = 0.0
    for index in range(mem[weights + at.TABLE_COUNT]):
        if _number(mem, weights, index) < 0:
            return Status.DOMAIN
        total += _number(mem, weights, index)
    if not 0 < total < math.inf:
        return Status.DOMAIN
    control.spend(mem, mem[weights + at.TABLE_COUNT])
    u, index, cumulative = uniform(mem, stream), 0, _number(mem, weights, 0)
    while cumulative / total <= u:  # the last share is exactly 1, which is above any u
        index += 1
        cumulative += _number(mem, weights, index)
    mem[result] = index
    return Status.OK


@compiled
def empirical(mem: Words, stream: int, values: int) -> float:
    """The values are sorted. Each gap between neighbours is equally likely."""
    gaps = mem[values + at.TABLE_COUNT] - 1
    place = gaps * uniform(mem, stream)
    index = min(int(place), gaps - 1)
    low = _number(mem, values, index)
    return low + (place - index) * (_number(mem, values, index + 1) - low)


@compiled
def _duration(mem: Words, lengths: int) -> float:
    """Of all the periods; NaN unless each has a length."""
    total = 0.0
    for index in range(mem[lengths + at.TABLE_COUNT]):
        total += _number(mem, lengths, index) if _number(mem, lengths, index) > 0 else math.nan
    control.spend(mem, mem[lengths + at.TABLE_COUNT])
    return total


@compiled
def period(mem: Words, result: int, lengths: int, repeat: int) -> Status:
    """A period includes its start. Without `repeat`, the last one goes on for ever."""
    out_of_line()
    duration, now = _duration(mem, lengths), reals(mem)[at.CLOCK]
    if not duration < math.inf:
        return Status.DOMAIN
    now = now % duration if repeat else now
    index, end = 0, _number(mem, lengths, 0)
    while now >= end and index < mem[lengths + at.TABLE_COUNT] - 1:
        index += 1
        end += _number(mem, lengths, index)
    mem[result] = index
    return Status.OK


@compiled
def nhpp(mem: Words, result: int, stream: int, rates: int) -> Status:
    """Inverts the integral of the rate. The lengths, and then whether to repeat, follow `rates`."""
    real, lengths = reals(mem), rates + at.TABLE_SIZE
    repeat, count = mem[lengths + at.TABLE_SIZE], mem[rates + at.TABLE_COUNT]
    duration, expected = _duration(mem, lengths), 0.0
    for index in range(count):
        rate = _number(mem, rates, index)
        expected += rate * _number(mem, lengths, index) if rate >= 0 else math.nan
    if not (duration < math.inf and expected < math.inf):
        return Status.DOMAIN
    now = real[at.CLOCK] % duration if repeat else real[at.CLOCK]
    owed, waited = samplers.unit_exponential(mem, stream), 0.0
    while expected > 0 and waited < math.inf:
        end = 0.0
        for index in range(count):
            end += _number(mem, lengths, index)
            if end > now:
                rate = _number(mem, rates, index)
                if owed < rate * (end - now):
                    real[result] = waited + owed / rate
                    return Status.OK
                owed, waited, now = owed - rate * (end - now), waited + (end - now), end
        if not repeat:
            break
        cycles = float(np.floor(owed / expected))
        owed, waited, now = max(owed - cycles * expected, 0.0), waited + cycles * duration, 0.0
    real[result] = math.inf
    return Status.OK
