import numpy as np
import pytest
from scipy import stats

from desktop_des.analysis.fitting import fit as fit_all
from desktop_des.analysis.fitting import goodness_of_fit, poor_fit_warning, ranking
from desktop_des.analysis.fitting.families import CONTINUOUS, DISCRETE


def fitted(values, name, kind="auto"):
    fitting = fit_all(values, kind)
    return fitting, next(found for found in fitting.fits if found.name == name)


@pytest.mark.parametrize(
    ("name", "kind", "draw"),
    [
        ("normal", "continuous", lambda random: random.normal(5, 2, 40)),
        ("exponential", "continuous", lambda random: random.exponential(4, 80).round()),
        ("poisson", "discrete", lambda random: random.poisson(3, 60)),
    ],
)
def test_p_values_are_uniform_when_the_family_is_right(name, kind, draw, monkeypatch):
    only = [family for family in (*CONTINUOUS, *DISCRETE) if family.name == name]
    monkeypatch.setattr(ranking, kind.upper(), only)
    random = np.random.default_rng(1)
    ps = [
        goodness_of_fit(*fitted(draw(random), name, kind), resamples=19, seed=seed).p_value
        for seed in range(100)
    ]
    quarters = np.histogram(ps, [0, 0.26, 0.51, 0.76, 1])[0]
    assert stats.chisquare(quarters).pvalue > 0.005


def test_agrees_with_scipys_bootstrap_and_not_with_the_table_for_known_parameters():
    values = stats.gamma(9).rvs(120, random_state=3)
    fitting, normal = fitted(values, "normal")
    ours = goodness_of_fit(fitting, normal, resamples=999)
    theirs = stats.goodness_of_fit(stats.norm, values, statistic="ks", rng=1)
    naive = stats.kstest(values, normal.distribution.cdf)
    assert ours.statistic == pytest.approx(naive.statistic, abs=1e-4)
    assert ours.p_value == pytest.approx(theirs.pvalue, rel=0.5)
    assert naive.pvalue > 2 * ours.p_value


def test_two_humps_fit_nothing():
    random = np.random.default_rng(2)
    fitting = fit_all(random.normal(random.choice([10, 30], 200)))
    tests = [goodness_of_fit(fitting, found, resamples=19) for found in fitting.fits]
    assert "empirical(" in poor_fit_warning(tests)
    assert not poor_fit_warning([*tests, tests[0]._replace(p_value=0.3)])


def test_is_repeatable_and_can_be_cancelled():
    pair = fitted(stats.expon.rvs(size=3000, random_state=4), "exponential")
    assert goodness_of_fit(*pair) == goodness_of_fit(*pair)
    assert goodness_of_fit(*pair).n == 2000
    assert goodness_of_fit(*pair, cancelled=iter([False, True]).__next__) is None


def test_three_values_get_no_verdict():
    assert goodness_of_fit(*fitted([1.5, 2, 4], "normal")).p_value is None
