"""The SciPy distribution of each variate, against what the engine draws."""

import numpy as np
import pytest
from scipy import stats

from desktop_des.analysis.statistics.distributions import frozen, outline
from desktop_des.language.check.checker import check
from desktop_des.language.editing.completion import draw_at
from desktop_des.language.variates import VARIATES
from tests.engine.test_variates import draws
from tests.helpers import build

CALLS = [
    *("uniform()", "uniform(-3, 5)", "randint(-2, 3)", "bernoulli(0.3)", "exponential(2.5)"),
    *("exponential(rate=4)", "normal(sd=2, mean=-1)", "lognormal(mean=4, sd=3)", "beta(0.5, 3)"),
    *("lognormal(mu=1, sigma=0.5)", "triangular(1, 2, 5)", "erlang(3, 6)", "gamma(2.5, 2)"),
    *("weibull(1.5, 3)", "poisson(4)", "binomial(20, 0.3)", "geometric(0.2)"),
    *("discrete([2, 0, 5, 3])", "pert(1, 2, 6)", "loglogistic(8, 3)"),
]
FIXED = [
    *("uniform(2.5, 2.5)", "randint(3, 3)", "exponential(0)", "normal(1.5, 0)", "erlang(2, 0)"),
    *("lognormal(mean=4, sd=0)", "triangular(2, 2, 2)", "geometric(1)", "discrete([4])"),
    "pert(2, 2, 2)",
]


def parsed(call):
    draw = draw_at(check(build("")), call, 1)
    return draw.form, *draw.arguments


def test_every_variate_is_tried():
    assert {parsed(call)[0] for call in CALLS} == {variate.form for variate in VARIATES}


@pytest.mark.parametrize("call", CALLS)
def test_the_engine_draws_from_it(call):
    distribution, sample = frozen(*parsed(call)), np.sort(draws(call))
    seen = np.searchsorted(sample, sample, side="right") / len(sample)
    # Kolmogorov's bound, which is on the safe side for counts.
    assert abs(seen - distribution.cdf(sample)).max() < stats.kstwo.isf(1e-4, len(sample))
    shape = outline(*parsed(call))
    assert shape.mean == pytest.approx(sample.mean(), abs=0.03 * shape.sd)
    assert shape.sd == pytest.approx(sample.std(), rel=0.05)
    area = sum(shape.heights) if shape.discrete else np.trapezoid(shape.heights, shape.xs)
    assert area == pytest.approx(1, abs=0.08)


@pytest.mark.parametrize("call", FIXED)
def test_a_variate_without_spread_is_one_bar(call):
    shape, value = outline(*parsed(call)), pytest.approx(draws(call, 1)[0])
    assert shape == ([value], [1], True, value, 0)


def test_a_tail_too_long_for_a_spread_is_still_drawn():
    shape = outline("loglogistic", 1.5, 3)
    assert (shape.mean, shape.sd) == (
        pytest.approx(3 * (np.pi / 1.5) / np.sin(np.pi / 1.5)),
        np.inf,
    )


def test_impossible_and_enormous_arguments():
    with pytest.raises(ValueError, match="needs low ≤ high"):
        frozen("uniform", 2, 1)
    assert outline("uniform", 2, 1) is None
    assert outline("lognormal_log", 1e300, 1) is None
    assert outline("uniform", -1e308, 1e308) is None
