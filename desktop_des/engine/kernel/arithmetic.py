"""Python's arithmetic on 64-bit words, failing where Python would grow an int or give a NaN."""

import math

import numpy as np

from desktop_des.engine.bytecode.opcodes import Function, Rounding
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.kernel.words import (
    Words,
    checked_multiply,
    checked_subtract,
    compiled,
    inlined,
    out_of_line,
    reals,
)
from desktop_des.language.limits import MAX_TOTAL_CHANCE

INT_RANGE = 2.0**63


@inlined
def store_int(mem: Words, result: int, outcome: tuple[int, bool]) -> Status:
    if outcome[1]:
        return Status.OVERFLOW
    mem[result] = outcome[0]
    return Status.OK


@inlined
def store_real(mem: Words, result: int, value: float, left: float, right: float) -> Status:
    """Infinity may be passed on, but not made out of finite operands."""
    if not abs(value) < math.inf:
        if math.isnan(value):
            return Status.DOMAIN
        if math.isfinite(left) and math.isfinite(right):
            return Status.OVERFLOW
    reals(mem)[result] = value
    return Status.OK


@inlined
def divide(mem: Words, result: int, left: float, right: float) -> Status:
    if right == 0:
        return Status.DIVISION_BY_ZERO
    return store_real(mem, result, left / right, left, right)


@compiled
def to_int(mem: Words, result: int, value: float, rounding: int) -> Status:
    out_of_line()
    if rounding == Rounding.ROUND:
        value = np.rint(value)
    elif rounding == Rounding.FLOOR:
        value = np.floor(value)
    elif rounding == Rounding.CEIL:
        value = np.ceil(value)
    elif rounding != Rounding.INT:
        return Status.UNHANDLED
    if not -INT_RANGE <= value < INT_RANGE:
        return Status.OVERFLOW
    mem[result] = int(value)
    return Status.OK


@compiled
def int_function(mem: Words, result: int, left: int, right: int, function: int) -> Status:
    out_of_line()
    if function == Function.MIN:
        mem[result] = min(left, right)
    elif function == Function.MAX:
        mem[result] = max(left, right)
    elif function == Function.ABS:
        return store_int(mem, result, checked_subtract(0, left) if left < 0 else (left, False))
    elif function == Function.POWER:
        return _int_power(mem, result, left, right)
    elif function != Function.MODULO and function != Function.FLOOR_DIVIDE:
        return Status.UNHANDLED
    elif right == 0:
        return Status.DIVISION_BY_ZERO
    elif function == Function.MODULO:
        mem[result] = 0 if right == -1 else left % right
    elif right == -1:
        return store_int(mem, result, checked_subtract(0, left))
    else:
        mem[result] = left // right
    return Status.OK


@compiled
def _int_power(mem: Words, result: int, base: int, exponent: int) -> Status:
    if exponent < 0:
        return Status.DIVISION_BY_ZERO if base == 0 else Status.DOMAIN
    if -1 <= base <= 1 and exponent > 2:
        exponent = 2 - (exponent & 1)
    power = 1
    for _ in range(exponent):
        power, overflowed = checked_multiply(power, base)
        if overflowed:
            return Status.OVERFLOW
    mem[result] = power
    return Status.OK


@compiled
def real_function(mem: Words, result: int, left: float, right: float, function: int) -> Status:
    out_of_line()
    if function == Function.MIN:
        value = right if right < left else left
    elif function == Function.MAX:
        value = right if right > left else left
    elif function == Function.ABS:
        value = abs(left)
    elif function == Function.SQRT:
        value = math.sqrt(left)
    elif function == Function.EXP:
        value = math.exp(left)
    elif function == Function.LOG:
        value = math.log(left) if left > 0 else math.nan
    elif function == Function.SIN:
        value = math.sin(left)
    elif function == Function.COS:
        value = math.cos(left)
    elif function == Function.ADD_CHANCE:
        value = left + right
        if right < 0 or value > MAX_TOTAL_CHANCE:
            return Status.DOMAIN
    elif function == Function.POWER:
        if left == 0 and -math.inf < right < 0:
            return Status.DIVISION_BY_ZERO
        value = math.pow(left, right)
    elif function != Function.MODULO and function != Function.FLOOR_DIVIDE:
        return Status.UNHANDLED
    elif right == 0:
        return Status.DIVISION_BY_ZERO
    else:
        value = left % right if function == Function.MODULO else left // right
    return store_real(mem, result, value, left, right)
