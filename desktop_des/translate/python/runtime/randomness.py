"""Streams of random numbers, and the distributions drawn from them."""

import copy
import math
from collections.abc import Callable
from statistics import NormalDist
from typing import Any

from desktop_des.translate.python.runtime.state import added_up


def require(valid: bool, variate: str, *arguments: Any) -> None:
    if not valid:
        raise ValueError(f"{variate} cannot be drawn with {', '.join(map(str, arguments))}")


class Choice:
    """One draw, shared by the edges that have a chance, so that at most one is picked."""

    def __init__(self, draw: float) -> None:
        self.draw, self.total = draw, 0.0

    def picks(self, chance: float) -> bool:
        below, self.total = self.total, self.total + chance
        if chance < 0 or self.total > 1 + 1e-9:
            raise ValueError(f"a chance of {chance} is negative, or takes the total past 1")
        return below <= self.draw < self.total


class Stream:
    """A subclass gives the uniform numbers."""

    def random(self) -> float:
        raise NotImplementedError

    def uniform(self, low: float, high: float) -> float:
        require(-math.inf < low <= high < math.inf, "uniform", low, high)
        return low + (high - low) * self.random()

    def randint(self, low: int, high: int) -> int:
        require(0 <= high - low < 10**15, "randint", low, high)
        return low + min(int((high - low + 1) * self.random()), high - low)

    def bernoulli(self, p: float) -> bool:
        require(0 <= p <= 1, "bernoulli", p)
        return self.random() < p

    def survival(self) -> float:
        return self.random()

    def exponential(self, mean: float) -> float:
        require(0 <= mean < math.inf, "exponential", mean)
        return mean * -math.log(self.survival())

    def exponential_rate(self, rate: float) -> float:
        require(0 < rate < math.inf, "exponential", rate)
        return -math.log(self.survival()) / rate

    def erlang(self, k: int, mean: float) -> float:
        require(1 <= k <= 10**6 and 0 <= mean < math.inf, "erlang", k, mean)
        total, product = 0.0, 1.0
        for _ in range(k):
            product *= self.survival()
            if product < 1e-280:
                total, product = total - math.log(product), 1.0
        return mean / k * (total - math.log(product))

    def standard_normal(self) -> float:
        return NormalDist().inv_cdf(self.random())

    def normal(self, mean: float, sd: float) -> float:
        require(math.isfinite(mean) and 0 <= sd < math.inf, "normal", mean, sd)
        return mean + sd * self.standard_normal()

    def lognormal_log(self, mu: float, sigma: float) -> float:
        return math.exp(self.normal(mu, sigma))

    def lognormal(self, mean: float, sd: float) -> float:
        require(0 < mean < math.inf and 0 <= sd < math.inf, "lognormal", mean, sd)
        variance = math.log1p((sd / mean) * (sd / mean))
        return mean * math.exp(math.sqrt(variance) * self.standard_normal() - variance / 2)

    def triangular(self, low: float, mode: float, high: float) -> float:
        require(-math.inf < low <= mode <= high < math.inf, "triangular", low, mode, high)
        u, width = self.random(), high - low
        if u * width < mode - low:
            return low + math.sqrt(u * width * (mode - low))
        return high - math.sqrt((1 - u) * width * (high - mode))

    def weibull(self, shape: float, scale: float) -> float:
        require(0 < shape < math.inf and 0 < scale < math.inf, "weibull", shape, scale)
        return scale * math.pow(-math.log(self.survival()), 1 / shape)

    def loglogistic(self, shape: float, scale: float) -> float:
        require(0 < shape < math.inf and 0 < scale < math.inf, "loglogistic", shape, scale)
        u = self.random()
        return scale * math.pow(u / (1 - u), 1 / shape)

    def gamma_from_one(self, shape: float) -> float:
        """Marsaglia and Tsang's method."""
        d = shape - 1 / 3
        while True:
            z = NormalDist().inv_cdf(self.random())
            step = z / math.sqrt(9 * d)
            if step > -1:
                excess = 3 * math.log1p(step) - step * (3 + step * (3 + step))
                if math.log(self.random()) < z * z / 2 + d * excess:
                    return d * (1 + step) * (1 + step) * (1 + step)

    def log_gamma(self, shape: float) -> float:
        if shape >= 1:
            return math.log(self.gamma_from_one(shape))
        return math.log(self.gamma_from_one(shape + 1)) + math.log(self.random()) / shape

    def gamma(self, shape: float, scale: float) -> float:
        require(0 < shape < math.inf and 0 < scale < math.inf, "gamma", shape, scale)
        return scale * math.exp(self.log_gamma(shape))

    def beta(self, a: float, b: float) -> float:
        require(0 < a < math.inf and 0 < b < math.inf, "beta", a, b)
        gap = -self.log_gamma(a) + self.log_gamma(b)
        return 1 / (1 + math.exp(gap)) if gap < 709.78 else 0.0

    def pert(self, low: float, mode: float, high: float) -> float:
        require(low <= mode <= high and math.isfinite(high - low), "pert", low, mode, high)
        lean = 4 * ((mode - low) / (high - low)) if high > low else 2.0
        return min(low + (high - low) * self.beta(1 + lean, 5 - lean), float(high))

    def geometric(self, p: float) -> int:
        require(0 < p <= 1, "geometric", p)
        return int(math.log1p(-self.random()) / (math.log1p(-p) if p < 1 else -math.inf))

    def poisson(self, mean: float) -> int:
        require(0 <= mean <= 1e15, "poisson", mean)
        count = 0
        while mean > 500:  # leap to one of the arrivals, most of the way along
            arrivals = int(mean * 0.875)
            time = self.gamma_from_one(arrivals)
            if time >= mean:
                return count + self.binomial(arrivals - 1, mean / time)
            count, mean = count + arrivals, mean - time
        u, chance, k = self.random(), math.exp(-mean), 0
        while u >= chance > 0 and (k <= mean or chance >= 1e-18):
            u, k = u - chance, k + 1
            chance *= mean / k
        return count + k

    def binomial(self, n: int, p: float) -> int:
        require(0 <= n <= 10**15 and 0 <= p <= 1, "binomial", n, p)
        count = 0
        while n * min(p, 1 - p) > 500:  # split the trials at the median of their uniforms
            half = n // 2 + 1
            below = self.gamma_from_one(half)
            median = below / (below + self.gamma_from_one(n + 1 - half))
            if median <= p:
                count, n, p = count + half, n - half, (p - median) / (1 - median)
            else:
                n, p = half - 1, p / median
        u, flipped = self.random(), p > 0.5
        u, p = (1 - u, 1 - p) if flipped else (u, p)
        chance, k = math.exp(n * math.log1p(-p)), 0
        while u >= chance and k < n and (k <= n * p or chance > 1e-18):
            u, k = u - chance, k + 1
            chance *= (n - k + 1) / k * p / (1 - p)
        return count + (n - k if flipped else k)

    def discrete(self, weights: list[float]) -> int:
        total = added_up(weights)
        require(min(weights) >= 0 and 0 < total < math.inf, "discrete", weights)
        u, index, cumulative = self.random(), 0, float(weights[0])
        while cumulative / total <= u:
            index += 1
            cumulative += weights[index]
        return index

    def empirical(self, ordered: list[float]) -> float:
        place = (len(ordered) - 1) * self.random()
        index = min(int(place), len(ordered) - 2)
        return ordered[index] + (place - index) * (ordered[index + 1] - ordered[index])

    def nhpp(self, now: float, rates: list[float], lengths: list[float], repeat: bool) -> float:
        """The delay after which the integral of the rate has grown by one exponential."""
        periods = list(zip(rates, lengths, strict=True))
        duration, expected = added_up(lengths), added_up(r * length for r, length in periods)
        valid = min(rates) >= 0 < min(lengths) and duration < math.inf and expected < math.inf
        require(valid, "nhpp", rates, lengths)
        now, owed, waited = now % duration if repeat else now, -math.log(self.survival()), 0.0
        while expected > 0:
            end = 0.0
            for rate, length in periods:
                end += length
                if end > now:
                    if owed < rate * (end - now):
                        return waited + owed / rate
                    owed, waited, now = owed - rate * (end - now), waited + (end - now), end
            if not repeat:
                break
            cycles = math.floor(owed / expected)
            owed, waited, now = max(owed - cycles * expected, 0.0), waited + cycles * duration, 0.0
        return math.inf


def truncate(low: float, high: float, draw: Callable[[], Any]) -> Any:
    for _ in range(10**6):
        if low <= (value := draw()) <= high:
            return value
    raise ValueError(f"none of 1,000,000 draws fell from {low} to {high}")


def spread_seed(seed: int, key: int) -> list[int]:
    """Three 64-bit words, as NumPy's SeedSequence makes them from a seed and a 128-bit key."""
    low = 2**32 - 1
    entropy = [seed >> shift & low for shift in range(0, max(seed.bit_length(), 128), 32)]
    entropy += [0, *(key >> shift & low for shift in range(0, 128, 32))]
    constant, factor = 0x43B0D7E5, 0x931E8875

    def scramble(word: int) -> int:
        nonlocal constant
        word, constant = word ^ constant, constant * factor & low
        word = word * constant & low
        return word ^ word >> 16

    def stir(place: int, word: int) -> None:
        mixed = (0xCA01F9DD * pool[place] - 0x4973F715 * scramble(word)) & low
        pool[place] = mixed ^ mixed >> 16

    pool = [scramble(word) for word in entropy[:4]]
    for source in range(len(entropy)):
        for place in range(4):
            if place != source:
                stir(place, pool[source] if source < 4 else entropy[source])
    constant, factor = 0x8B51F9DD, 0x58F38DED
    return [scramble(pool[2 * i % 4]) | scramble(pool[(2 * i + 1) % 4]) << 32 for i in range(3)]


class SFC64(Stream):
    """Doty-Humphrey's Small Fast Chaotic generator, giving the numbers that NumPy's does."""

    def __init__(self, seed: int, key: int) -> None:
        self.state = (*spread_seed(seed, key), 1)
        for _ in range(12):
            self.random()

    def random(self) -> float:
        (a, b, c, counter), low = self.state, 2**64 - 1
        output = (a + b + counter) & low
        self.state = (b ^ b >> 11, 9 * c & low, ((c << 24 | c >> 40) + output) & low, counter + 1)
        return max(output >> 11, 1) / 2**53

    def substream(self, number: int) -> "SFC64":
        """Each is made when first needed, from this stream's first state and its own number."""
        made: dict[int, SFC64] = vars(self).setdefault("substreams", {})
        if number not in made:
            (a, b, c, counter), stream = self.state, copy.copy(self)
            stream.state = (a, b, c ^ number * 0x2545F4914F6CDD1D % 2**64, counter)
            for _ in range(18):
                stream.random()
            made[number] = stream
        return made[number]


class LawKelton(Stream):
    """The generator lcgrand, which ignores the seed."""

    def __init__(self, seed: int, number: int) -> None:
        self.state = 1973272912 * pow(630360016, 100_000 * (number - 1), 2**31 - 1) % (2**31 - 1)

    def random(self) -> float:
        self.state = self.state * 630360016 % (2**31 - 1)
        return (self.state >> 7 | 1) / 2**24


class Lehmer(Stream):
    multiplier = 0

    def __init__(self, seed: int, number: int) -> None:
        if not 0 < seed < 2**31 - 1:
            raise SystemExit("This generator needs a seed from 1 to 2147483646.")
        self.state = seed * pow(22925, number, 2**31 - 1) % (2**31 - 1)

    def random(self) -> float:
        self.state = self.state * self.multiplier % (2**31 - 1)
        return self.state / (2**31 - 1)


class LeemisPark(Lehmer):
    multiplier = 48271

    def survival(self) -> float:
        return 1 - self.random()


class Sigma(Lehmer):
    """SIGMA's generator, with its own methods for the normal and the beta."""

    multiplier = 16807

    def standard_normal(self) -> float:
        return math.sqrt(-2 * math.log(self.random())) * math.cos(2 * math.pi * self.random())

    def beta(self, a: float, b: float) -> float:
        require(0 < a < math.inf and 0 < b < math.inf, "beta", a, b)
        both = a + b
        spread = 1 / min(a, b) if min(a, b) <= 1 else math.sqrt((both - 2) / (2 * a * b - both))
        while True:
            u = self.random()
            bound, v = math.log(u * u * self.random()), spread * math.log(u / (1 - u))
            w = a * math.exp(min(v, 700))
            ratio = math.log(both / (b + w)) - max(v - 700, 0)
            if both * ratio + (a + 1 / spread) * v - math.log(4) >= bound:
                return w / (b + w)
