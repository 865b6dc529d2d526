import math

import numpy as np
import pytest
from scipy import stats

import desktop_des
from desktop_des import ModelError, RunError
from desktop_des.analysis.experiments.experimenter import Experimenter
from desktop_des.analysis.experiments.scenarios import scenarios_of
from desktop_des.analysis.reports.json_data import as_dict
from desktop_des.analysis.statistics.samples import estimate
from desktop_des.model.records import Experiment
from tests.helpers import build, edge, server

SUM = build(
    "x = a + 10 * b + normal(0, 1)",
    parameters={"a": 0.0, "b": 0},
    variables={"x": "real"},
    outputs={"y": "x"},
)
FRAGILE = build(
    "u = uniform()\nx = 1 // int(u > 0.3)",
    variables={"u": "real", "x": "int"},
    outputs={"y": "u"},
)


def defined(model, **keys):
    return model.replace(experiment=Experiment(**keys))


def chosen(**keys):
    return [tuple(each.parameters.values()) for each in scenarios_of(defined(SUM, **keys))]


def test_one_to_five_and_a_lone_result():
    found = estimate(np.array([1.0, 2, 3, 4, 5]))
    assert (found.n, found.mean, round(found.half_width, 4)) == (5, 3, 1.9632)
    lone = desktop_des.experiment(SUM, replications=1).scenarios[0].responses.y
    assert (lone.n, lone.half_width) == (1, None)


def test_the_interval_is_scipys():
    y = desktop_des.experiment(SUM, replications=7).scenarios[0].responses.y
    interval = stats.ttest_1samp(y["values"], 0).confidence_interval(0.95)
    assert (y.mean - y.half_width, y.mean + y.half_width) == pytest.approx(interval)


def test_a_tally_that_does_not_record_is_not_averaged_as_zero():
    model = build(
        "if uniform() < 0.5:\n    rare.record(7)", variables={"rare": "tally", "never": "tally"}
    )
    found = desktop_des.experiment(model, replications=40).scenarios[0].responses
    assert found["never.mean"] == {"n": 0, "mean": None, "half_width": None, "values": [None] * 40}
    rare = found["rare.mean"]
    assert rare.mean == 7
    assert 5 < rare.n == 40 - rare["values"].count(None) < 35


def test_a_grid_and_a_table():
    factors = [{"name": "a", "values": [1, 2]}, {"name": "b", "values": [3, 4]}]
    assert chosen(factors=factors) == [(1, 3), (1, 4), (2, 3), (2, 4)]
    assert chosen(factors=factors, design="table") == [(1, 3), (2, 4)]
    found = desktop_des.experiment(defined(SUM, factors=factors)).scenarios
    means = np.array([each.responses.y.mean for each in found])
    # The noise is common, so it cancels exactly.
    assert means - means[0] == pytest.approx([0, 10, 1, 11])


def test_a_hypercube_has_one_point_in_each_stratum():
    factors = [{"name": "a", "low": 2, "high": 6}, {"name": "b", "low": 1, "high": 16}]
    a, b = zip(*chosen(factors=factors, design="hypercube", points=16), strict=True)
    assert sorted(math.floor((x - 2) * 4) for x in a) == list(range(16))
    assert sorted(b) == list(range(1, 17))
    assert list(b) != sorted(b)


def test_drawn_parameters_follow_their_distribution_and_repeat_in_each_group():
    factors = [{"name": "a", "distribution": "exponential(3)"}, {"name": "b", "values": [1, 2]}]
    a, b = zip(*chosen(factors=factors, draws=400), strict=True)
    assert stats.kstest(a[:400], stats.expon(scale=3).cdf).pvalue > 0.01
    assert a[:400] == a[400:]
    assert b == (1,) * 400 + (2,) * 400
    counts = chosen(factors=[{"name": "b", "distribution": "randint(1, 3)"}], draws=50)
    assert sorted(set(map(repr, counts))) == ["(1,)", "(2,)", "(3,)"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"factors": [{"name": "c", "values": [1]}]}, "no parameter 'c'"),
        ({"factors": [{"name": "a"}]}, "Give a some values"),
        ({"factors": [{"name": "a", "values": [1]}] * 2}, "varies a twice"),
        ({"factors": [{"name": "a", "low": 2, "high": 1}], "design": "hypercube"}, "low below"),
        ({"factors": [{"name": "a", "distribution": "expo(1)"}]}, "distribution of a"),
        ({"factors": [{"name": n, "values": list(range(101))} for n in "ab"]}, "10,201 scenarios"),
        ({"replications": 10**9}, "more than 50,000,000 values"),
        ({"response": "z", "precision": 1}, "no response 'z'"),
        ({"controls": [{"value": "x", "expected": "x"}]}, "Control variate 1"),
    ],
)
def test_a_faulty_definition_is_explained(keys, message):
    with pytest.raises(ModelError, match=message):
        desktop_des.experiment(defined(SUM, **keys))


@pytest.mark.parametrize("keys", [{"precision": 0.1}, {"precision": 0.01, "relative": True}])
def test_a_precision_takes_about_the_replications_that_theory_says(keys):
    y = desktop_des.experiment(SUM, parameters={"b": 1}, **keys).scenarios[0].responses.y
    assert y.half_width <= (0.01 * y.mean if "relative" in keys else 0.1)
    assert 0.7 < y.n / (1.96 / 0.1) ** 2 < 1.5


def test_a_precision_out_of_reach_is_admitted():
    found = desktop_des.experiment(defined(SUM, precision=1e-6, most_replications=101))
    assert found.scenarios[0].responses.y.n == 101
    assert "not reached" in found.as_dict()["remark"]


def test_a_precision_of_a_response_without_data_ends():
    model = build("", variables={"never": "tally"})
    assert "too little data" in desktop_des.experiment(model, precision=1).as_dict()["remark"]


@pytest.mark.parametrize("keys", [{}, {"antithetic": True}, {"precision": 0.004}])
def test_the_numbers_are_the_same_for_any_worker_count(keys):
    def found(workers):
        vary = {"servers": [1, 2]}
        return desktop_des.experiment(
            server(), vary=vary, replications=60, workers=workers, **keys
        ).as_dict()

    assert found(1) == found(2) == found(7)


@pytest.mark.parametrize("generator", ["sfc64", "lcgrand", "lehmer", "sigma"])
def test_each_replication_is_a_plain_run(generator):
    model = server(warm_up=10, generator=generator)
    found = desktop_des.experiment(model, replications=6).scenarios[0].responses
    plain = [desktop_des.run(model), *(desktop_des.run(model, replication=n) for n in range(1, 6))]
    assert found.utilisation["values"] == [run.outputs["utilisation"] for run in plain]
    for name in ("wait", "line"):
        assert found[f"{name}.mean"]["values"] == [run.statistics[name].mean for run in plain]


@pytest.mark.parametrize("generator", ["sfc64", "lcgrand", "lehmer", "sigma"])
def test_independent_scenarios_share_no_numbers(generator):
    model = SUM.replace(run=SUM.run.replace(generator=generator))
    found = desktop_des.experiment(
        model, vary={"a": [0, 0, 0]}, replications=200, common_random_numbers=False
    )
    assert len({x for each in found.scenarios for x in each.responses.y["values"]}) == 600


def test_no_failure_is_dropped():
    causes = {}
    for number in range(60):
        try:
            desktop_des.run(FRAGILE, replication=number)
        except RunError as failure:
            causes[number] = str(failure)
    (found,) = desktop_des.experiment(FRAGILE, replications=60, workers=3).scenarios
    assert len(causes) > 5
    assert {failure.replication: failure.cause for failure in found.failures} == causes
    assert [n for n, x in enumerate(found.responses.y["values"]) if x is None] == list(causes)
    assert found.responses.y.n == 60 - len(causes)


def test_cancelling_keeps_what_has_finished_and_stops_an_endless_run():
    model = build(
        "x = uniform()",
        [edge("Run", "Run", condition="endless", delay=1)],
        parameters={"endless": False},
        variables={"x": "real"},
        outputs={"y": "x"},
        stop_time=1e15,
    )
    factors = [{"name": "endless", "values": [False, True]}]
    experimenter = Experimenter(defined(model, factors=factors), workers=2)
    findings = experimenter.run(lambda found: found.finished and experimenter.cancel())
    assert as_dict(findings)["complete"] is False
    assert 0 < findings.finished < findings.planned == 40
    short, endless = findings.runs
    assert not endless.done.any()
    for row in np.flatnonzero(short.done).tolist():
        assert short.values("y")[row] == desktop_des.run(model, replication=row).outputs["y"]


def test_keywords_replace_the_saved_definition():
    factors = [{"name": "a", "values": [1, 2]}, {"name": "b", "values": [3, 4]}]
    model = defined(SUM, design="table", factors=factors, precision=0.1)
    found = desktop_des.experiment(model, parameters={"b": 9}, replications=3).scenarios
    assert [(each.parameters, each.responses.y.n) for each in found] == [
        ({"a": 1}, 3),
        ({"a": 2}, 3),
    ]
    assert found[0].responses.y.mean == pytest.approx(91, abs=3)
    found = desktop_des.experiment(model, vary={"b": np.arange(2)}, replications=2).scenarios
    assert [each.parameters for each in found] == [{"b": 0}, {"b": 1}]


@pytest.mark.parametrize(
    "keys",
    [{"vary": {"a": 1}}, {"vary": {"a": ["x"]}}, {"replications": 2.5}, {"workers": 1.5}],
    ids=str,
)
def test_bad_keywords_are_model_errors(keys):
    with pytest.raises(ModelError):
        desktop_des.experiment(SUM, **keys)
