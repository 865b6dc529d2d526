import numpy as np
import pytest
from scipy import stats

from desktop_des.analysis.fitting import density, fit, from_expert, histogram, qq_points
from desktop_des.support.errors import ModelError
from tests.helpers import result

SIZE = 5000

# fmt: off
FAMILIES = {
    "exponential": (stats.expon(scale=4), {"mean": 4}),
    "gamma": (stats.gamma(2.5, scale=3), {"shape": 2.5, "scale": 3}),
    "erlang": (stats.erlang(3, scale=2), {"k": 3, "mean": 6}),
    "weibull": (stats.weibull_min(1.7, scale=8), {"shape": 1.7, "scale": 8}),
    "lognormal": (stats.lognorm(0.6, scale=np.exp(1.5)), {"mu": 1.5, "sigma": 0.6}),
    "loglogistic": (stats.fisk(3.5, scale=6), {"shape": 3.5, "scale": 6}),
    "shifted loglogistic": (stats.fisk(2.5, 9, 2), {"shape": 2.5, "scale": 2, "shift": 9}),
    "normal": (stats.norm(-3, 2), {"mean": -3, "sd": 2}),
    "beta": (stats.beta(2, 5), {"a": 2, "b": 5}),
    "uniform": (stats.uniform(2, 5), {"low": 2, "high": 7}),
    "triangular": (stats.triang(0.25, 2, 8), {"low": 2, "mode": 4, "high": 10}),
    "shifted exponential": (stats.expon(5, 2), {"mean": 2, "shift": 5}),
    "shifted gamma": (stats.gamma(0.6, 10, 3), {"shape": 0.6, "scale": 3, "shift": 10}),
    "shifted weibull": (stats.weibull_min(1.8, 20, 4), {"shape": 1.8, "scale": 4, "shift": 20}),
    "shifted lognormal": (stats.lognorm(0.8, 7, np.e), {"mu": 1, "sigma": 0.8, "shift": 7}),
    "bernoulli": (stats.bernoulli(0.3), {"p": 0.3}),
    "poisson": (stats.poisson(3.5), {"mean": 3.5}),
    "geometric": (stats.geom(0.2, loc=-1), {"p": 0.2}),
    "binomial": (stats.binom(8, 0.7), {"n": 8, "p": 0.7}),
    "negative binomial": (stats.nbinom(2, 0.25), {"shape": 2, "scale": 3}),
    "randint": (stats.randint(-2, 7), {"low": -2, "high": 6}),
    "shifted geometric": (stats.geom(0.3), {"p": 0.3, "shift": 1}),
    "shifted poisson": (stats.poisson(2, loc=10), {"mean": 2, "shift": 10}),
}
# fmt: on


def named(fitting, name):
    return next(found for found in fitting.fits if found.name == name)


def assert_engine_draws(expression, distribution):
    variables = {"x": {"type": "real", "shape": [SIZE], "initial": expression}}
    drawn = np.sort(list(result("x[0] += 0", variables=variables).final.values()))
    shares = np.searchsorted(drawn, drawn, "right") / SIZE
    assert np.abs(shares - distribution.cdf(drawn)).max() < stats.kstwo.isf(1e-4, SIZE)


@pytest.mark.parametrize("name", FAMILIES)
def test_a_family_is_recovered_and_the_engine_draws_what_was_fitted(name):
    truth, parameters = FAMILIES[name]
    values = truth.rvs(4 * SIZE, random_state=1)
    fitting = fit(values)
    found = named(fitting, name)
    assert found.parameters == pytest.approx(parameters, rel=0.06)
    assert found.aic < fitting.fits[0].aic + 4
    assert [f.aic for f in fitting.fits] == sorted(f.aic for f in fitting.fits)
    # No member of the family is likelier than the estimate, the true one included.
    log_density = truth.logpmf if fitting.discrete else truth.logpdf
    assert found.log_likelihood > log_density(values).sum() - 0.5
    assert_engine_draws(found.expression, found.distribution)


@pytest.mark.parametrize(
    ("name", "family", "fixed"),
    [
        ("exponential", stats.expon, {"floc": 0}),
        ("gamma", stats.gamma, {"floc": 0}),
        ("weibull", stats.weibull_min, {"floc": 0}),
        ("lognormal", stats.lognorm, {"floc": 0}),
        ("loglogistic", stats.fisk, {"floc": 0}),
        ("normal", stats.norm, {}),
        ("uniform", stats.uniform, {}),
        ("shifted gamma", stats.gamma, {}),
        ("shifted weibull", stats.weibull_min, {}),
        ("shifted lognormal", stats.lognorm, {}),
    ],
)
def test_aic_is_that_of_scipys_own_fit(name, family, fixed):
    values = stats.gamma(3, 10, 2).rvs(400, random_state=2)
    estimate = family.fit(values, **fixed)
    aic = 2 * (len(estimate) - len(fixed)) - 2 * family.logpdf(values, *estimate).sum()
    assert named(fit(values), name).aic == pytest.approx(aic, abs=0.02)


@pytest.mark.parametrize("seed", range(5))
def test_no_triangle_found_by_a_global_search_is_likelier(seed):
    values = stats.triang(seed / 4, 5, 10).rvs(40, random_state=seed)
    bounds = {"c": (0, 1), "loc": (0, 10), "scale": (1, 20)}
    other = stats.fit(stats.triang, values, bounds)
    assert named(fit(values), "triangular").log_likelihood > -other.nllf() - 0.1


def test_a_shift_seldom_wins_when_there_is_none():
    random = np.random.default_rng(3)
    best = [fit(random.gamma(shape, 2, 20)).fits[0] for shape in (0.5, 1, 3) for _ in range(15)]
    assert sum(found.shifted for found in best) <= 8


@pytest.mark.parametrize(("mean", "sd"), [(1e9, 0.5), (3e-9, 1e-10), (-4e20, 1e19)])
def test_expressions_keep_enough_digits(mean, sd):
    values = stats.norm(mean, sd).rvs(200, random_state=4)
    fitting = fit(values)
    found = named(fitting, "normal")
    assert abs(found.parameters["mean"] - values.mean()) < sd / 1000
    assert_engine_draws(fitting.fits[0].expression, fitting.fits[0].distribution)


def test_rounded_times_can_be_fitted_as_continuous_despite_zeros_and_ties():
    values = stats.gamma(1.5, scale=4).rvs(SIZE, random_state=5).round()
    assert fit(values).discrete
    fitting = fit(values, "continuous")
    assert fitting.fits[0].parameters == pytest.approx({"shape": 1.5, "scale": 4}, rel=0.06)
    assert "rounded to 1" in fitting.warnings[0]


def test_a_pile_of_zeros_suggests_a_mixture():
    random = np.random.default_rng(6)
    values = random.permutation([0] * 60 + list(random.gamma(9, 1, 140).round(2)))
    fitting = fit(values)
    assert "mixture([60, 140], 0, …)" in fitting.warnings[0]
    assert "gamma" not in [found.name for found in fitting.fits]


@pytest.mark.parametrize(
    ("values", "kind", "message"),
    [
        ([], "auto", "no values"),
        ([3], "auto", "only one value"),
        ([0.1] * 7, "auto", "Use the number 0.1"),
        ([0, 0], "continuous", "Use the number 0"),
        ([1e-200, 2e-200], "auto", "smaller unit"),
        ([1, np.nan], "auto", "Value 2 is nan"),
        ([1, 2, 1e300], "auto", "Value 3"),
        ([1, 2.5], "discrete", "Value 2 is 2.5"),
    ],
)
def test_what_cannot_be_fitted_is_explained(values, kind, message):
    with pytest.raises(ModelError, match=message):
        fit(values, kind)


NOISE = np.random.default_rng(7).normal(size=500)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ([1.5, 2.5], "Only 2 values"),
        (20 + NOISE[:20], "Only 20 values"),
        (20 + NOISE + np.linspace(0, 1, 500), "rising trend"),
        (20 + NOISE[1:] - NOISE[:-1], "autocorrelation -0."),
        (np.cumsum(20 + NOISE), "fit the gaps"),
        (NOISE, "are negative"),
        (3.6 + NOISE, "truncate(normal("),
    ],
)
def test_doubtful_data_get_a_warning(values, words):
    assert words in " ".join(fit(values).warnings)


def test_sound_data_seldom_get_a_warning():
    random = np.random.default_rng(8)
    assert sum(bool(fit(random.lognormal(0, 1, 100)).warnings) for _ in range(40)) <= 3


@pytest.mark.parametrize("seed", range(40))
def test_awkward_data_give_finite_fits_and_pictures(seed):
    random = np.random.default_rng(seed)
    pool = random.standard_cauchy(random.choice([2, 3, 30])) * 10.0 ** random.integers(-6, 9)
    pool = [pool, np.abs(pool), np.append(np.abs(pool).round(), [0, 1])][seed % 3]
    values = [*np.unique(pool)[:2], *random.choice(pool, random.choice([0, 1, 40]))]
    fitting = fit(values, "continuous" if seed % 2 else "auto")
    edges, heights = histogram(fitting)
    assert heights @ np.diff(edges) == pytest.approx(1)
    assert edges[0] <= min(values) <= max(values) <= edges[-1]
    for found in fitting.fits:
        assert np.isfinite(found.aic)
        assert np.isfinite(qq_points(fitting, found)).all()
        assert np.isfinite(density(found, edges[0], edges[-1])).all()


def test_pictures_of_rounded_data_follow_the_true_density():
    fitting = fit(stats.norm(10, 1).rvs(50_000, random_state=9).round(1))
    edges, heights = histogram(fitting)
    assert heights == pytest.approx(np.diff(stats.norm.cdf(edges, 10)) / np.diff(edges), abs=0.015)
    xs, curve = density(named(fitting, "normal"), 6, 14)
    assert curve == pytest.approx(stats.norm.pdf(xs, 10), abs=0.005)
    expected, seen = qq_points(fitting, named(fitting, "normal"))
    assert expected[1:-1] == pytest.approx(seen[1:-1], abs=0.12)


def test_an_experts_estimates():
    triangle, flat = from_expert(2, 3, 10.5)
    assert_engine_draws(triangle.expression, stats.triang(1 / 8.5, 2, 8.5))
    assert flat.expression == "uniform(2, 10.5)"
    assert [found.name for found in from_expert(2, None, 3)] == ["uniform"]
    for wrong in [(3, 3, 3), (1, 5, 4), (1, 2, np.inf)]:
        with pytest.raises(ModelError, match="must"):
            from_expert(*wrong)
