"""The one table of variates.

The checker, the editor's help, the manual, English, the instruction set, the proofs of bounds and
the pictures of distributions all follow it. The sampling itself is in the kernel's `variates`, and
again in the runtime of each exported language, whose programs must stand alone.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from desktop_des.language.limits import MAX_COUNT, MAX_PHASES
from desktop_des.language.signatures import Builtin
from desktop_des.language.types import Type


class SciPy(NamedTuple):
    """A distribution of `scipy.stats`, by name, as importing SciPy takes a second."""

    family: str
    shapes: tuple[float, ...] = ()
    loc: float = 0
    scale: float | None = None


class Weights(NamedTuple):
    """A distribution over these values. SciPy's families have no member without spread."""

    values: Sequence[float]
    weights: Sequence[float] = (1,)


@dataclass(frozen=True, eq=False, kw_only=True)
class Variate(Builtin):
    # In English. {what} is "value" or "time", {0} an argument, and {t[0]} that with its time unit.
    phrase: str
    distribution: Callable[..., SciPy | Weights] | None = None
    # "between" is from its first argument to its last, and "up to" from 0 to its first.
    lies: Literal["anywhere", "from 0", "from 0 to 1", "between", "up to"] = "from 0"
    tables: int = 0  # how many of its first arguments are lists


def _positive(*values: float) -> bool:
    return all(0 < value < math.inf for value in values)


def _in_order(*values: float) -> bool:
    return all(map(math.isfinite, values)) and list(values) == sorted(values)


def _scaled(family: str, shapes: tuple[float, ...], loc: float, scale: float) -> SciPy | Weights:
    return SciPy(family, shapes, loc, scale) if scale else Weights([loc])


def _lognormal_log(mu: float, sigma: float) -> SciPy | Weights:
    return SciPy("lognorm", (sigma,), scale=math.exp(mu)) if sigma else Weights([math.exp(mu)])


def _lognormal(mean: float, sd: float) -> SciPy | Weights:
    variance = math.log1p((sd / mean) ** 2)
    return _lognormal_log(math.log(mean) - variance / 2, math.sqrt(variance))


def _triangular(low: float, mode: float, high: float) -> SciPy | Weights:
    return _scaled("triang", ((mode - low) / (high - low or 1),), low, high - low)


def _pert(low: float, mode: float, high: float) -> SciPy | Weights:
    lean = 4 * (mode - low) / (high - low or 1)
    return _scaled("beta", (1 + lean, 5 - lean), low, high - low)


_THREE_POINTS = "low ≤ mode ≤ high: the least, the most likely, then the greatest value"

# fmt: off
DRAWS = {variate.form: variate for variate in (
    Variate("variate", "uniform", (), "A real strictly between 0 and 1.", key="uniform_unit",
            phrase="a {what} drawn uniformly between 0 and 1",
            distribution=lambda: SciPy("uniform"), lies="from 0 to 1"),
    Variate("variate", "uniform", ("low", "high"), "A real between low and high.",
            needs="low ≤ high", accepts=_in_order,
            phrase="a {what} drawn uniformly between {0} and {t[1]}",
            distribution=lambda low, high: _scaled("uniform", (), low, high - low), lies="between"),
    Variate("variate", "randint", ("low", "high"), "An int from low to high, both included.",
            Type.INT, whole=("low", "high"), needs="low ≤ high, less than 10¹⁵ apart",
            accepts=lambda low, high: 0 <= high - low < MAX_COUNT,
            phrase="a random whole number from {0} to {1}", lies="between",
            distribution=lambda low, high:
                SciPy("randint", (low, high + 1)) if high > low else Weights([low])),
    Variate("variate", "bernoulli", ("p",), "True with probability p.", Type.BOOL,
            needs="0 ≤ p ≤ 1", accepts=lambda p: _in_order(0, p, 1),
            phrase="a trial with probability {0} succeeds",
            distribution=lambda p: SciPy("bernoulli", (p,)), lies="from 0 to 1"),
    Variate("variate", "exponential", ("mean",), "Exponential with this mean.",
            needs="mean ≥ 0", accepts=lambda mean: _in_order(0, mean),
            phrase="an exponentially distributed {what} with a mean of {t[0]}",
            distribution=lambda mean: _scaled("expon", (), 0, mean)),
    Variate("variate", "exponential", ("rate",), "Exponential with mean 1 / rate.",
            keywords_only=True, needs="rate > 0", accepts=_positive, key="exponential_rate",
            phrase="an exponentially distributed {what} with a rate of {0}{per}",
            distribution=lambda rate: _scaled("expon", (), 0, 1 / rate)),
    Variate("variate", "normal", ("mean", "sd"), "Normal. It can be negative.",
            needs="sd ≥ 0", accepts=lambda mean, sd: _in_order(mean) and _in_order(0, sd),
            phrase="a normally distributed {what} with a mean of {t[0]} "
                   "and a standard deviation of {t[1]}",
            distribution=lambda mean, sd: _scaled("norm", (), mean, sd), lies="anywhere"),
    Variate("variate", "lognormal", ("mean", "sd"),
            "Lognormal whose values have this mean and standard deviation.", keywords_only=True,
            needs="mean > 0 and sd ≥ 0",
            accepts=lambda mean, sd: _positive(mean) and _in_order(0, sd),
            phrase="a lognormal {what} with a mean of {t[0]} and a standard deviation of {t[1]}",
            distribution=_lognormal),
    Variate("variate", "lognormal", ("mu", "sigma"),
            "Lognormal whose logarithm has mean mu and standard deviation sigma.",
            keywords_only=True, needs="sigma ≥ 0", key="lognormal_log",
            accepts=lambda mu, sigma: _in_order(mu) and _in_order(0, sigma),
            phrase="a lognormal {what} whose logarithm has mean {0} and standard deviation {1}",
            distribution=_lognormal_log),
    Variate("variate", "triangular", ("low", "mode", "high"),
            "Between low and high, most likely near mode.", needs=_THREE_POINTS, accepts=_in_order,
            phrase="a {what} drawn from a triangular distribution between {0} and {t[2]} "
                   "with its peak at {1}",
            distribution=_triangular, lies="between"),
    Variate("variate", "pert", ("low", "mode", "high"),
            "Like triangular but smooth, with mean (low + 4 × mode + high) / 6.",
            needs=_THREE_POINTS, accepts=_in_order,
            phrase="a {what} drawn from a PERT distribution between {0} and {t[2]} "
                   "with its peak at {1}",
            distribution=_pert, lies="between"),
    Variate("variate", "erlang", ("k", "mean"),
            "The sum of k exponential phases, with this mean in all.", whole=("k",),
            needs="k from 1 to 1,000,000 and mean ≥ 0",
            accepts=lambda k, mean: _in_order(1, k, MAX_PHASES) and _in_order(0, mean),
            phrase="an Erlang {what} with {0} phases and an overall mean of {t[1]}",
            distribution=lambda k, mean: _scaled("gamma", (k,), 0, mean / k)),
    Variate("variate", "gamma", ("shape", "scale"), "Gamma, with mean shape × scale.",
            needs="shape > 0 and scale > 0", accepts=_positive,
            phrase="a gamma-distributed {what} with shape {0} and scale {t[1]}",
            distribution=lambda shape, scale: SciPy("gamma", (shape,), scale=scale)),
    Variate("variate", "beta", ("a", "b"), "Between 0 and 1, with mean a / (a + b).",
            needs="a > 0 and b > 0", accepts=_positive,
            phrase="a beta-distributed {what} with shapes {0} and {1}",
            distribution=lambda a, b: SciPy("beta", (a, b)), lies="from 0 to 1"),
    Variate("variate", "weibull", ("shape", "scale"), "Weibull. Shape 1 is exponential.",
            needs="shape > 0 and scale > 0", accepts=_positive,
            phrase="a Weibull {what} with shape {0} and scale {t[1]}",
            distribution=lambda shape, scale: SciPy("weibull_min", (shape,), scale=scale)),
    Variate("variate", "loglogistic", ("shape", "scale"),
            "Log-logistic, with median scale. Its tail is long: the mean is infinite unless "
            "shape > 1.", needs="shape > 0 and scale > 0", accepts=_positive,
            phrase="a log-logistic {what} with shape {0} and scale {t[1]}",
            distribution=lambda shape, scale: SciPy("fisk", (shape,), scale=scale)),
    Variate("variate", "poisson", ("mean",), "A Poisson count.", Type.INT,
            needs="mean from 0 to 10¹⁵", accepts=lambda mean: _in_order(0, mean, MAX_COUNT),
            phrase="a Poisson count with a mean of {0}",
            distribution=lambda mean: SciPy("poisson", (mean,))),
    Variate("variate", "binomial", ("n", "p"), "Successes in n trials of probability p.", Type.INT,
            whole=("n",), needs="n from 0 to 10¹⁵ and 0 ≤ p ≤ 1",
            accepts=lambda n, p: _in_order(0, n, MAX_COUNT) and _in_order(0, p, 1),
            phrase="the number of successes in {0} trials of probability {1}",
            distribution=lambda n, p: SciPy("binom", (n, p)), lies="up to"),
    Variate("variate", "geometric", ("p",), "Failures before the first success.", Type.INT,
            needs="0 < p ≤ 1", accepts=lambda p: 0 < p <= 1,
            phrase="the number of failures before the first success in trials of probability {0}",
            distribution=lambda p: SciPy("geom", (p,), loc=-1) if p < 1 else Weights([0])),
    Variate("variate", "discrete", ("weights",),
            "An index from 0, chosen in proportion to a list of weights.", Type.INT,
            needs="weights ≥ 0, at least one of them above 0",
            accepts=lambda weights: min(weights) >= 0 and _positive(sum(weights)),
            phrase="a random index from 0 upwards, chosen with weights {0}",
            distribution=lambda weights: Weights(range(len(weights)), weights), tables=1),
    Variate("compound", "nhpp", ("rates", "lengths", "repeat"),
            "The delay to the next arrival, when the rate changes from period to period.",
            needs="rates ≥ 0 and lengths > 0",
            phrase="the time to the next arrival of a Poisson process, whose rate{per} is given "
                   "by {0} over {periods}", tables=2),
    Variate("compound", "empirical", ("values",),
            "Like the observed values, filling in the gaps between them.", needs="finite values",
            phrase="a {what} drawn from the empirical distribution of {0}",
            lies="anywhere", tables=1),
)}
# fmt: on

VARIATES = tuple(variate for variate in DRAWS.values() if variate.group == "variate")
