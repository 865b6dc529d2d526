import numpy as np
import pytest
from scipy import stats

import desktop_des
from desktop_des.analysis.experiments import targets
from desktop_des.analysis.experiments.definitions import redefined
from desktop_des.analysis.experiments.experimenter import Experimenter
from desktop_des.analysis.reports.phrases import rounded
from desktop_des.analysis.statistics.estimates import Estimate
from desktop_des.model.records import Control, Output
from tests.helpers import build

MODEL = build(
    "x = 60 / n + b + normal(0, 1)",
    parameters={"n": 1, "b": 0},
    variables={"x": "real"},
    outputs={"y": "x"},
)


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"target": 17}, "n = 4 is the smallest value tried that meets the target (y at most 17)."),
        ({"target": 17, "best": "largest"}, "n = 3 is the largest value tried that meets the"),
        ({"target": 15}, "n = 5 is the smallest"),
        ({"target": 15}, "Too close to tell without more replications: n = 4."),
        ({"target": 0}, "No scenario meets"),
        ({"target": 17, "replications": 1}, "too little data"),
        ({"target": 17, "vary": {"n": [3, 4], "b": [0, 9]}}, "17): scenario 3."),
        ({}, "y is smallest with n = 5"),
    ],
)
def test_the_answer(asked, words):
    assert words in desktop_des.experiment(MODEL, **{"vary": {"n": [5, 2, 3, 4]}} | asked).answer


def test_the_intervals_are_bonferronis():
    found = Experimenter(redefined(MODEL, {"n": [1, 2, 3, 4]}, (), target=17)).run()
    half = stats.t.ppf(1 - 0.025 / 4, 19) * stats.sem(found.runs[0].values("y"))
    first = targets.standings(found, targets.target_of(found))[0]
    assert (first.estimate.half_width, first.verdict) == (pytest.approx(half), "misses")


def test_means_are_rounded_to_the_narrowest_interval():
    found = [Estimate(20, 0.011933, 0.025), Estimate(20, 22.51749, 1.5)]
    assert rounded(found) == [("0.012", "± 0.025"), ("22.517", "± 1.500")]


def test_a_verdict_rests_on_the_controlled_mean():
    model = build(
        "z = normal(0, 1)\nx = n + 9 * z + normal(0, 0.1)",
        parameters={"n": 1},
        variables={"x": "real", "z": "real"},
        outputs={"y": "x", "noise": "z"},
    )
    controls = [Control(value="z", expected="0")]
    found = Experimenter(redefined(model, {"n": [1, 2]}, (), target=1.5, controls=controls)).run()
    line = stats.linregress(found.runs[0].values("noise"), found.runs[0].values("y"))
    half = stats.t.ppf(1 - 0.025 / 2, 18) * line.intercept_stderr
    first, second = targets.standings(found, targets.target_of(found))
    assert np.allclose(first.estimate[1:3], (line.intercept, half))
    assert (first.verdict, second.verdict) == ("meets", "misses")


def test_a_saved_target_does_not_carry_over_to_another_response():
    model = MODEL.replace(outputs=(*MODEL.outputs, Output(name="twice", value="2 * x")))
    saved = redefined(model, None, (), target=17)
    kept = [redefined(saved, None, (), response=name).experiment.target for name in ("y", "twice")]
    assert kept == [17, None]
    assert redefined(saved, None, (), response="twice", target=3).experiment.target == 3
