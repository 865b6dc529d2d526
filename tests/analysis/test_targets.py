import pytest
from scipy import stats

import desktop_des
from desktop_des.analysis import targets
from desktop_des.analysis.definitions import redefined
from desktop_des.analysis.estimates import Estimate
from desktop_des.analysis.experiments import Experimenter
from desktop_des.analysis.summaries import rounded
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
        ({"target": 17}, "The smallest n that meets the target (y at most 17) is 4."),
        ({"target": 17, "best": "largest"}, "largest n that meets the target (y at least 17) is 3"),
        ({"target": 15}, "is 5. Too close to tell without more replications: n = 4."),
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
    assert rounded(found) == [("0.012", "0.025"), ("22.517", "1.500")]
