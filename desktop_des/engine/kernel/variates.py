"""The DRAW instruction: checks a variate's arguments, then draws it."""

import math

from desktop_des.engine.bytecode.opcodes import Rounding, Variate
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.kernel import samplers, tables
from desktop_des.engine.kernel.arithmetic import to_int
from desktop_des.engine.kernel.generators import uniform
from desktop_des.engine.kernel.words import (
    Words,
    checked_subtract,
    compiled,
    inlined,
    out_of_line,
    reals,
)
from desktop_des.language.limits import MAX_COUNT, MAX_PHASES

_INF = math.inf


@inlined
def _store(mem: Words, result: int, value: float) -> Status:
    if not abs(value) < _INF:
        return Status.OVERFLOW
    reals(mem)[result] = value
    return Status.OK


@inlined
def exponential(mem: Words, result: int, stream: int, mean: float) -> Status:
    if not 0 <= mean < _INF:
        return Status.DOMAIN
    return _store(mem, result, mean * samplers.unit_exponential(mem, stream))


@inlined
def erlang(mem: Words, result: int, stream: int, phases: int, mean: float) -> Status:
    if not (1 <= phases <= MAX_PHASES and 0 <= mean < _INF):
        return Status.DOMAIN
    return _store(mem, result, samplers.erlang(mem, stream, phases, mean))


@compiled
def draw(mem: Words, result: int, stream: int, arguments: int, variate: int) -> Status:
    out_of_line()
    if variate == Variate.DISCRETE:
        return tables.discrete(mem, result, stream, arguments)
    if variate == Variate.NHPP:
        return tables.nhpp(mem, result, stream, arguments)
    if variate == Variate.EMPIRICAL:
        return _store(mem, result, tables.empirical(mem, stream, arguments))
    real = reals(mem)
    x, y = real[arguments], real[arguments + 1]
    if variate == Variate.UNIFORM_UNIT:
        value = uniform(mem, stream)
    elif variate == Variate.UNIFORM:
        if not -_INF < x <= y < _INF:
            return Status.DOMAIN
        value = x + (y - x) * uniform(mem, stream)
    elif variate == Variate.EXPONENTIAL_RATE:
        if not 0 < x < _INF:
            return Status.DOMAIN
        value = samplers.unit_exponential(mem, stream) / x
    elif variate == Variate.NORMAL or variate == Variate.LOGNORMAL_LOG:
        if not (abs(x) < _INF and 0 <= y < _INF):
            return Status.DOMAIN
        value = x + y * samplers.standard_normal(mem, stream)
        value = value if variate == Variate.NORMAL else math.exp(value)
    elif variate == Variate.LOGNORMAL:
        if not (0 < x < _INF and 0 <= y < _INF):
            return Status.DOMAIN
        variance = math.log1p((y / x) * (y / x))
        z = samplers.standard_normal(mem, stream)
        value = x * math.exp(math.sqrt(variance) * z - variance / 2)
    elif variate == Variate.TRIANGULAR:
        if not -_INF < x <= y <= real[arguments + 2] < _INF:
            return Status.DOMAIN
        value = samplers.triangular(uniform(mem, stream), x, y, real[arguments + 2])
    elif variate == Variate.PERT:
        high = real[arguments + 2]
        if not -_INF < x <= y <= high < _INF:
            return Status.DOMAIN
        if high - x == _INF:
            return Status.OVERFLOW
        lean = 4 * ((y - x) / (high - x)) if high > x else 2.0
        value = min(x + (high - x) * samplers.beta(mem, stream, 1 + lean, 5 - lean), high)
    elif variate == Variate.GAMMA:
        if not _both_positive(x, y):
            return Status.DOMAIN
        value = y * math.exp(samplers.log_gamma(mem, stream, x))
    elif variate == Variate.BETA:
        if not _both_positive(x, y):
            return Status.DOMAIN
        value = samplers.beta(mem, stream, x, y)
    elif variate == Variate.WEIBULL:
        if not _both_positive(x, y):
            return Status.DOMAIN
        value = y * math.pow(samplers.unit_exponential(mem, stream), 1 / x)
    elif variate == Variate.LOGLOGISTIC:
        if not _both_positive(x, y):
            return Status.DOMAIN
        u = uniform(mem, stream)
        value = y * math.pow(u / (1 - u), 1 / x)
    else:
        return _draw_count(mem, result, stream, arguments, variate)
    return _store(mem, result, value)


@inlined
def _both_positive(x: float, y: float) -> bool:
    return 0 < x < _INF and 0 < y < _INF


@compiled
def _draw_count(mem: Words, result: int, stream: int, arguments: int, variate: int) -> Status:
    real = reals(mem)
    x, y, whole = real[arguments], real[arguments + 1], mem[arguments]
    if variate == Variate.BERNOULLI:
        if not 0 <= x <= 1:
            return Status.DOMAIN
        mem[result] = int(uniform(mem, stream) < x)
    elif variate == Variate.RANDINT:
        width, overflowed = checked_subtract(mem[arguments + 1], whole)
        if overflowed or not 0 <= width < MAX_COUNT:
            return Status.DOMAIN
        mem[result] = whole + min(int((width + 1) * uniform(mem, stream)), width)
    elif variate == Variate.POISSON:
        if not 0 <= x <= MAX_COUNT:
            return Status.DOMAIN
        mem[result] = samplers.poisson(mem, stream, x)
    elif variate == Variate.BINOMIAL:
        if not (0 <= whole <= MAX_COUNT and 0 <= y <= 1):
            return Status.DOMAIN
        mem[result] = samplers.binomial(mem, stream, whole, y)
    elif variate == Variate.GEOMETRIC:
        if not 0 < x <= 1:
            return Status.DOMAIN
        failures = math.log1p(-uniform(mem, stream)) / math.log1p(-x)
        return to_int(mem, result, failures, Rounding.INT.value)
    else:
        return Status.UNHANDLED
    return Status.OK
