"""Draws from each distribution, given valid arguments.

One uniform is inverted wherever that is practical, so that common and antithetic numbers work.
Gamma and beta use rejection, and so do Poisson and binomial counts with very large means.
"""

import math

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.kernel import control, normal
from desktop_des.engine.kernel.generators import uniform
from desktop_des.engine.kernel.words import Words, compiled, inlined, out_of_line

_SMALLEST_PRODUCT = 1e-280
_LARGEST_INVERTED_MEAN = 500  # the chance of zero must not underflow


@inlined
def _exponential_uniform(mem: Words, stream: int) -> float:
    u = uniform(mem, stream)
    return 1 - u if mem[at.GENERATOR] == at.LEHMER else u


@inlined
def unit_exponential(mem: Words, stream: int) -> float:
    return -math.log(_exponential_uniform(mem, stream))


@compiled
def standard_normal(mem: Words, stream: int) -> float:
    u = uniform(mem, stream)
    if mem[at.GENERATOR] == at.SIGMA:
        return math.sqrt(-2 * math.log(u)) * math.cos(2 * math.pi * uniform(mem, stream))
    return normal.quantile(u)


@compiled
def triangular(u: float, low: float, mode: float, high: float) -> float:
    width = high - low
    if u * width < mode - low:
        return low + math.sqrt(u * width * (mode - low))
    return high - math.sqrt((1 - u) * width * (high - mode))


@compiled
def erlang(mem: Words, stream: int, phases: int, mean: float) -> float:
    """The sum of the phases' logarithms is taken as the logarithm of their product."""
    total, product = 0.0, 1.0
    for _ in range(phases):
        product *= _exponential_uniform(mem, stream)
        if product < _SMALLEST_PRODUCT:
            total, product = total - math.log(product), 1.0
    control.spend(mem, phases)
    return mean / phases * (total - math.log(product))


@compiled
def _gamma_from_one(mem: Words, stream: int, shape: float) -> float:
    """Marsaglia and Tsang's method, for a shape of at least 1."""
    out_of_line()
    d = shape - 1 / 3
    while True:
        z = normal.quantile(uniform(mem, stream))
        step = z / math.sqrt(9 * d)
        if step > -1:
            # Written in `step` so that a huge shape loses no precision.
            excess = 3 * math.log1p(step) - step * (3 + step * (3 + step))
            if math.log(uniform(mem, stream)) < z * z / 2 + d * excess:
                return d * (1 + step) * (1 + step) * (1 + step)


@compiled
def log_gamma(mem: Words, stream: int, shape: float) -> float:
    """The logarithm of a draw, which does not underflow for a tiny shape."""
    out_of_line()
    if shape >= 1:
        return math.log(_gamma_from_one(mem, stream, shape))
    larger = math.log(_gamma_from_one(mem, stream, shape + 1))
    return larger + math.log(uniform(mem, stream)) / shape


@compiled
def beta(mem: Words, stream: int, a: float, b: float) -> float:
    if mem[at.GENERATOR] == at.SIGMA:
        return _cheng_beta(mem, stream, a, b)
    first = log_gamma(mem, stream, a)
    return 1 / (1 + math.exp(log_gamma(mem, stream, b) - first))


@compiled
def _cheng_beta(mem: Words, stream: int, a: float, b: float) -> float:
    both = a + b
    spread = 1 / min(a, b) if min(a, b) <= 1 else math.sqrt((both - 2) / (2 * a * b - both))
    for _ in range(1_000_000):
        u = uniform(mem, stream)
        bound = math.log(u * u * uniform(mem, stream))
        v = spread * math.log(u / (1 - u))
        w = a * math.exp(min(v, 700.0))
        log_ratio = math.log(both / (b + w)) - max(v - 700, 0.0)
        if both * log_ratio + (a + 1 / spread) * v - math.log(4.0) >= bound:
            return w / (b + w)
    return math.nan  # shapes so extreme that the test has lost all precision


@compiled
def poisson(mem: Words, stream: int, mean: float) -> int:
    count = 0
    while mean > _LARGEST_INVERTED_MEAN:
        # Leap to the time of one of the arrivals, most of the way along.
        arrivals = int(mean * 0.875)
        time = _gamma_from_one(mem, stream, float(arrivals))
        if time >= mean:
            return count + binomial(mem, stream, arrivals - 1, mean / time)
        count += arrivals
        mean -= time
    u, chance, k = uniform(mem, stream), math.exp(-mean), 0
    while u >= chance > 0:
        u -= chance
        k += 1
        chance *= mean / k
        if k > mean and chance < 1e-18:  # what is left of u is rounding error
            break
    return count + k


@compiled
def binomial(mem: Words, stream: int, trials: int, p: float) -> int:
    out_of_line()
    count = 0
    while trials * min(p, 1 - p) > _LARGEST_INVERTED_MEAN:
        # Split the trials at the median of their uniforms.
        half = trials // 2 + 1
        below = _gamma_from_one(mem, stream, float(half))
        median = below / (below + _gamma_from_one(mem, stream, float(trials + 1 - half)))
        if median <= p:
            count, trials, p = count + half, trials - half, (p - median) / (1 - median)
        else:
            trials, p = half - 1, p / median
    u, flipped = uniform(mem, stream), p > 0.5
    if flipped:
        u, p = 1 - u, 1 - p
    chance, k = math.exp(trials * math.log1p(-p)), 0
    while u >= chance and k < trials and (k <= trials * p or chance > 1e-18):
        u -= chance
        k += 1
        chance *= (trials - k + 1) / k * p / (1 - p)
    return count + (trials - k if flipped else k)
