"""Smaller versions of `python -m benchmarks coverage`, and savings that have a closed form."""

import math

import pytest
from scipy import stats

from benchmarks.awkward_cases import CASES, awkward_coverage
from benchmarks.coverage import coverage, savings
from desktop_des.analysis.experiments.comparisons import differences
from desktop_des.analysis.experiments.experimenter import Experimenter
from desktop_des.model.records import Control, Factor
from tests.helpers import build


def test_intervals_hold_the_true_mean_wait():
    fewest = stats.binom.ppf(0.001, 100, 0.95)
    held = coverage(100, ("wait",))
    assert len(held) == 3
    assert min(held.values()) >= fewest, held


@pytest.mark.parametrize("name", CASES)
def test_awkward_intervals_hold_the_true_mean(name):
    percent, given = awkward_coverage(60, [name])[name]
    assert round(percent * given / 100) >= stats.binom.ppf(0.001, given, 0.95) > 0


def test_each_technique_saves_about_what_it_reports():
    # 1,000 experiments measure a ratio of variances to about 6%.
    for technique, (reported, observed) in savings(1000).items():
        assert observed > 0.1, technique
        assert 1 - reported == pytest.approx(1 - observed, rel=0.2), technique


def experiment(changes, **design):
    model = build(
        changes, variables={"x": "real", "y": "real"}, parameters={"k": 1}, outputs={"out": "y"}
    )
    design = model.experiment.replace(replications=20_000, **design)
    return Experimenter(model.replace(experiment=design), workers=1).run()


def test_common_numbers_save_four_fifths_between_x_and_2x():
    found = experiment("y = exponential(k)", factors=[Factor(name="k", values=(1, 2))])
    assert differences(found, "out")[0].common_saved == pytest.approx(0.8)


def test_antithetic_exponentials_save_their_negative_correlation():
    found = experiment("y = exponential(1)", antithetic=True).runs[0].response("out")
    assert found.antithetic_saved == pytest.approx(math.pi**2 / 6 - 1, abs=0.02)


def test_a_control_saves_its_squared_correlation():
    control = Control(value="x", expected="0.5")
    found = experiment("x = uniform(0, 1)\ny = x * x", controls=[control]).runs[0].response("out")
    assert found.controls_saved == pytest.approx(15 / 16, abs=0.005)
