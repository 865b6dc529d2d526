import pytest

from desktop_des.analysis.charts.description import Line, Rule
from desktop_des.analysis.experiments.experimenter import Experimenter
from desktop_des.analysis.reports import experiment_charts
from desktop_des.analysis.reports.assessment import assess
from desktop_des.model.records import Experiment
from tests.helpers import build


@pytest.fixture(scope="module")
def findings():
    model = build("", parameters={"a": 1, "b": 1}, outputs={"y": "10 * a + b"})
    factors = [{"name": "a", "values": [3, 1, 2]}, {"name": "b", "values": [0, 5]}]
    return Experimenter(model.replace(experiment=Experiment(factors=factors))).run()


def test_the_best_scenario_is_highlighted_in_intervals_and_boxes(findings):
    found = assess(findings, "y", "smallest", None)
    intervals, boxes = experiment_charts.intervals(found), experiment_charts.boxes(found)
    for chart in (intervals, boxes):
        assert chart.x.labels == ["3, 0", "3, 5", "1, 0", "1, 5", "2, 0", "2, 5"]
        places = {mark.ink: mark.x.tolist() for mark in chart.marks}
        assert places == {0: [1, 2, 4, 5, 6], "highlight": [3]}
        assert chart.caption[1] == ("★ smallest", "highlight")
    assert intervals.marks[0].y.tolist() == [30, 35, 15, 20, 25]
    assert boxes.marks[1].levels.tolist() == [[10] * 5]


def test_scenarios_that_differ_in_one_parameter_are_joined_in_its_order(findings):
    chart = experiment_charts.against(assess(findings, "y", "smallest", 22), "a")
    lines = [(m.ink, m.x.tolist(), m.y.tolist()) for m in chart.marks if isinstance(m, Line)]
    assert lines == [(0, [1, 2, 3], [10, 20, 30]), (1, [1, 2, 3], [15, 25, 35])]
    assert chart.caption[1:] == [("● 0", 0), ("● 5", 1), ("- - target 22", "target")]
    assert chart.marks[-1] == Rule(22)


def test_a_chart_says_when_it_leaves_scenarios_out(findings):
    chart = experiment_charts.intervals(assess(findings, "y", "smallest", None), 2)
    assert [mark.y.tolist() for mark in chart.marks] == [[30, 35]]
    assert [part.text for part in chart.caption[1:]] == ["(the first 2 scenarios)"]
