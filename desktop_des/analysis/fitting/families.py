"""The families that are fitted, and the shift that some of them can take."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, stats

from desktop_des.analysis.fitting import estimators
from desktop_des.analysis.fitting.estimators import Arguments
from desktop_des.analysis.fitting.observations import Observed, Reals
from desktop_des.analysis.statistics.distributions import frozen
from desktop_des.language.builtins import FORMS

_NEGATIVE_BINOMIAL = "negative binomial"
_SHIFTS_TRIED = 7
_IMPOSSIBLE = -1e300  # a log likelihood, kept finite for the search


class Family(NamedTuple):
    form: str
    estimator: Callable[[Observed], Arguments | None]
    support: str = "any"  # or "from zero", or "above zero"
    log_density: Callable[..., Reals] | None = None  # only of those that can be shifted
    discrete: bool = False

    @property
    def name(self) -> str:
        return FORMS[self.form].name if self.form in FORMS else self.form

    @property
    def parameters(self) -> tuple[str, ...]:
        return FORMS["gamma" if self.form == _NEGATIVE_BINOMIAL else self.form].parameters

    def covers(self, least: float) -> bool:
        return {"any": True, "from zero": least >= 0, "above zero": least > 0}[self.support]

    def distribution(self, arguments: Arguments, shift: float = 0) -> Any:
        if self.form == _NEGATIVE_BINOMIAL:
            return stats.nbinom(arguments[0], 1 / (1 + arguments[1]))
        base = frozen(self.form, *arguments)
        if not shift:
            return base
        return base.dist(*base.args, **base.kwds | {"loc": base.kwds.get("loc", 0) + shift})

    def expression(self, arguments: Arguments, shift: float = 0) -> str:
        numbers = [written(number) for number in arguments]
        if self.form == _NEGATIVE_BINOMIAL:
            return f"poisson(gamma({', '.join(numbers)}))"
        if FORMS[self.form].keywords_only:
            numbers = [f"{k}={v}" for k, v in zip(self.parameters, numbers, strict=True)]
        call = f"{self.name}({', '.join(numbers)})"
        return f"{written(shift)} + {call}" if shift else call


def written(number: float) -> str:
    """Every digit, so round first."""
    return repr(float(number) + 0.0).removesuffix(".0")


def rounded(number: float, digits: int) -> float:
    return number if isinstance(number, int) else float(f"{number:.{digits}g}")


# fmt: off
UNIFORM = Family("uniform", lambda data: (data.low, data.high))
TRIANGULAR = Family("triangular", estimators.triangular)
CONTINUOUS = (
    Family("exponential", lambda data: (data.values.mean(),), "from zero",
           lambda x, mean: stats.expon.logpdf(x, scale=mean)),
    Family("gamma", estimators.gamma, "above zero",
           lambda x, shape, scale: stats.gamma.logpdf(x, shape, scale=scale)),
    Family("erlang", estimators.erlang, "above zero"),
    Family("weibull", estimators.weibull, "above zero",
           lambda x, shape, scale: stats.weibull_min.logpdf(x, shape, scale=scale)),
    Family("lognormal_log", estimators.lognormal, "above zero",
           lambda x, mu, sigma: stats.lognorm.logpdf(x, sigma, scale=math.exp(mu))),
    Family("loglogistic", estimators.loglogistic, "above zero",
           lambda x, shape, scale: stats.fisk.logpdf(x, shape, scale=scale)),
    Family("normal", lambda data: tuple(stats.norm.fit(data.values))),
    Family("beta", estimators.beta, "above zero"),
    UNIFORM,
    TRIANGULAR,
)
DISCRETE = (
    Family("bernoulli", lambda data: (data.values.mean(),) if data.high <= 1 else None,
           "from zero", discrete=True),
    Family("poisson", lambda data: (data.values.mean(),), "from zero",
           stats.poisson.logpmf, discrete=True),
    Family("geometric", lambda data: (1 / (1 + data.values.mean()),), "from zero",
           lambda x, p: stats.geom.logpmf(x + 1, p), discrete=True),
    Family("binomial", estimators.binomial, "from zero", discrete=True),
    Family(_NEGATIVE_BINOMIAL, estimators.negative_binomial, "from zero", discrete=True),
    Family("randint", lambda data: (int(data.low), int(data.high)), discrete=True),
)
# fmt: on


class Estimate(NamedTuple):
    arguments: Arguments
    shift: float
    distribution: Any


def estimate(family: Family, data: Observed, shifted: bool) -> Estimate | None:
    """Nothing if the family cannot have given these values, or they defeat the arithmetic."""
    if not family.covers(data.values[0]) or data.values[0] == data.values[-1]:
        return None
    try:
        with np.errstate(all="ignore"):
            shift = _best_shift(family, data) if shifted and data.low > 0 else 0
            arguments = family.estimator(_moved(data, shift))
            if arguments is None:
                return None
            return Estimate(arguments, shift, family.distribution(arguments, shift))
    except (ArithmeticError, ValueError, stats.FitError):
        return None


def _moved(data: Observed, shift: float) -> Observed:
    return Observed(data.values - shift, data.low - shift, data.high - shift)


def _best_shift(family: Family, data: Observed) -> float:
    def likelihood(shift: float) -> float:
        moved = _moved(data, shift)
        arguments = family.estimator(moved)
        assert family.log_density
        if arguments is None:
            return _IMPOSSIBLE
        return float(family.log_density(moved.values, *arguments).sum())

    if family.form == "exponential":
        return data.low
    if family.discrete:
        return estimators.best_whole(likelihood, 0, int(data.low))
    # As the shift nears the least value, the likelihood can grow without bound whatever the data.
    # So it stays as far below as the next value is above, or at the edge of the rounding.
    least = float(data.values[0])
    nearest = least - data.low or float(data.values[data.values > least][0]) - least
    farthest = min(least, 100 * float(data.values.std()))
    if nearest >= farthest:
        return 0

    def loss(log_gap: float) -> float:
        return -likelihood(least - math.exp(log_gap))

    grid = np.linspace(math.log(nearest), math.log(farthest), _SHIFTS_TRIED)
    best = int(np.argmin([loss(log_gap) for log_gap in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, _SHIFTS_TRIED - 1)]
    found = optimize.minimize_scalar(loss, bounds=bounds, method="bounded", options={"xatol": 0.02})
    return least - math.exp(found.x)
