"""Experiments in which a careless analysis states a wrong conclusion."""

import math
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy import stats

import desktop_des
from desktop_des.model.records import Control, Factor
from tests.helpers import build, edge

CASES = Path(__file__).parents[2] / "cases" / "answers"


def case(name, **keys):
    return desktop_des.experiment(desktop_des.load(CASES / name), **keys)


def drawing(changes, output="y", parameters=(("p", 0.05),), design=(), **keys):
    """A model of one event, with these changes to the reals y and z, the int n and the tally t."""
    variables = {"y": "real", "z": "real", "n": "int", "t": "tally"}
    model = build(
        changes, variables=variables, parameters=parameters, outputs={"out": output}, stop_time=1
    )
    return desktop_des.experiment(
        model.replace(experiment=model.experiment.replace(**dict(design))), **keys
    )


def out(found, scenario=0):
    return found.scenarios[scenario].responses.out


def ends(found):
    centre = found.get("mean", found.get("difference"))
    return found.get("low", centre - found.half_width), found.get("high", centre + found.half_width)


def mean_lateness(due):
    return stats.lognorm(1, scale=math.e**2).expect(lambda x: x - due, lb=due, conditional=True)


@pytest.mark.parametrize("antithetic", [False, True])
def test_a_comparison_with_missing_data_is_of_the_means_shown(antithetic):
    keys = {"vary": {"due": [10, 20]}, "replications": 20_000, "antithetic": antithetic}
    found = case("paired_missing.json", **keys)
    first, second = (each.responses["late.mean"] for each in found.scenarios)
    (gap,) = found.comparisons
    assert (gap.scenario, gap.response, gap.verdict) == (2, "late.mean", "higher")
    assert gap.difference == pytest.approx(second.mean - first.mean)
    assert first.mean == pytest.approx(np.mean([x for x in first["values"] if x is not None]))
    truth = mean_lateness(20) - mean_lateness(10)
    assert round(truth, 2) == 4.07
    assert abs(gap.difference - truth) < gap.half_width < 1


def test_a_comparison_uses_control_variates():
    found = drawing(
        "z = normal(0, 1)\ny = p * (1 + 9 * z) + p * p * normal(0, 0.1)",
        design={"controls": [Control(value="z", expected="0")]},
        vary={"p": [1, 2]},
    )
    (gap,), (first, second) = found.comparisons, (each.responses for each in found.scenarios)
    line = stats.linregress(
        first["z.mean"]["values"], np.subtract(second.out["values"], first.out["values"])
    )
    wanted = line.intercept, stats.t.ppf(0.975, 18) * line.intercept_stderr
    assert (gap.difference, gap.half_width) == pytest.approx(wanted)
    assert gap.difference == pytest.approx(second.out.mean - first.out.mean)


def test_a_control_does_not_bias_a_mean_whose_data_goes_missing_with_it():
    found = drawing(
        "z = normal(0, 1)\nif z > 0:\n    t.record(z)",
        "mean(t)",
        design={"controls": [Control(value="z", expected="0")]},
        replications=4000,
    )
    assert out(found).mean == pytest.approx(stats.halfnorm.mean(), abs=0.04)


def test_a_rare_event_is_waited_for():
    found = case("rare.json", precision=0.01, target=0.01, seed=3)
    (scenario,) = found.scenarios
    overflowed = scenario.responses.overflowed
    assert overflowed["values"][:20] == [0] * 20
    assert abs(overflowed.mean - 0.05) < overflowed.half_width <= 0.01
    assert scenario.verdict == "misses"
    assert (scenario.responses.const.mean, scenario.responses.const.half_width) == (0.1, 0)


@pytest.mark.parametrize("p", [0.001, 0.1, 0.5, 0.999])
@pytest.mark.parametrize(
    ("changes", "output"),
    [
        ("n = int(bernoulli(p))", "n"),
        ("y = uniform()", "y < p"),
        ("if uniform() < p:\n    y = 1", "y"),
        ("t.record(1 if uniform() < p else 0)", "mean(t)"),
        ("if uniform() < p:\n    n += 1", 'n / count("Run")'),
    ],
)
def test_a_share_has_the_exact_binomial_interval(changes, output, p):
    share = out(drawing(changes, output, parameters={"p": p}))
    exact = stats.binomtest(int(sum(share["values"])), 20).proportion_ci()
    assert ends(share) == pytest.approx(tuple(exact))


@pytest.mark.parametrize("seed", range(1, 6))
def test_the_interval_of_a_share_stays_within_0_and_1(seed):
    for changes, output in (("y = beta(0.5, 0.5)", "y"), ("n = randint(0, 9)", "n / (9 + n % 2)")):
        low, high = ends(out(drawing(changes, output, replications=2, seed=seed)))
        assert 0 <= low < high <= 1
    carwash = desktop_des.load(CASES.parents[2] / "sample_models" / "carwash.json")
    (day,) = desktop_des.experiment(carwash, replications=2, seed=seed, until=30).scenarios
    for name in ("utilisation", "S.mean"):
        low, high = ends(day.responses[name])
        assert 0 <= low < high <= 1


def test_what_merely_happens_to_be_below_1_is_not_cut_off_there():
    found = out(drawing("y = normal(0.6, 0.2)", replications=2))
    assert max(found["values"]) < 1 < ends(found)[1]


@pytest.mark.parametrize(
    "changes",
    [
        "y = exponential(10) if bernoulli(p) else 0",
        "y = 5 + 1e-12 * uniform() + (poisson(100) if bernoulli(p) else 0)",
        "y = 0.1 * 3 + poisson(p)",
    ],
)
@pytest.mark.parametrize("antithetic", [False, True])
def test_no_variation_earns_no_verdict_and_ends_no_precision_run(changes, antithetic):
    keys = {"parameters": {"p": 1e-9}, "antithetic": antithetic, "target": 1000}
    found = drawing(changes, **keys)
    assert out(found).half_width is None
    assert (found.scenarios[0].verdict, found.scenarios[0].reason) == (
        "unknown",
        "no variation seen",
    )
    assert "no verdict" in found.answer
    assert "rare event" in found.warnings[0]
    patient = drawing(changes, **keys, precision=1, design={"most_replications": 500})
    assert out(patient).n == 500
    assert "not reached" in patient.as_dict()["remark"]


def test_one_rare_value_among_tiny_ones_is_not_taken_for_a_spread():
    found = out(drawing("y = 1e-4 * uniform() + exponential(10) * bernoulli(p)", seed=2))
    assert sum(value > 1e-4 for value in found["values"]) == 1
    assert ends(found)[1] > 3 * stats.t.ppf(0.975, 19) * stats.sem(found["values"])


def test_a_constant_gap_that_chance_could_change_is_no_verdict():
    found = drawing("y = p + exponential(100) * bernoulli(1e-9 / p)", vary={"p": [1, 2]})
    (gap,) = found.comparisons
    assert (gap.difference, gap.half_width, gap.verdict) == (1, None, "unknown")
    assert "cannot be told" in found.answer


@pytest.mark.parametrize(
    "keys", [{"antithetic": True}, {"design": {"controls": [Control(value="z", expected="0.5")]}}]
)
def test_noise_that_cancels_leaves_an_interval(keys):
    found = out(drawing("z = uniform()\ny = z + bernoulli(1e-9)", **keys))
    assert found.mean == pytest.approx(0.5)
    assert 0.05 < found.half_width <= stats.t.ppf(0.975, 19) * stats.sem(found["values"]) * 1.001


def test_what_depends_on_no_draw_is_exact_at_once():
    found = drawing("z = uniform()\ny = 3 * p", vary={"p": [0.1, 0.2]}, target=0.3, precision=1e-9)
    assert (out(found).n, out(found).half_width) == (20, 0)
    assert [each.verdict for each in found.scenarios] == ["meets", "misses"]
    assert (found.comparisons[0].verdict, found.warnings[:-1]) == ("higher", [])


def test_survivors_earn_no_verdict():
    vary = {"service_rate": [1.0, 1.2, 3.0, 4.0]}
    found = case("failing_reps.json", vary=vary, target=4.5, replications=200)
    assert [each.responses.Wq.n for each in found.scenarios] == [14, 101, 200, 200]
    assert [each.verdict for each in found.scenarios] == ["unknown", "unknown", "meets", "meets"]
    assert found.answer.startswith("service_rate = 3 is the smallest value tried that meets")
    assert "2 scenarios get no verdict" in found.answer
    assert {each.verdict for each in found.comparisons} == {"unknown"}
    assert "285 of 800 replications failed with service_rate = 1, " in found.warnings[0]


def test_a_scenario_with_failures_is_never_the_best():
    changes = "y = uniform() + 10 * p\nn = 1 // int(y > 0.2)"
    assert drawing(changes, vary={"p": [0, 1, 2]}).answer.startswith("out is smallest with p = 1:")
    assert "smallest" not in drawing(changes, vary={"p": [0, 1]}).answer
    assert "no answer" in drawing(changes, parameters={"p": 0}).answer
    factors = [Factor(name="p", values=(0, 1, 2)), Factor(name="q", distribution="uniform(0, 1)")]
    drawn = drawing(changes, parameters={"p": 0, "q": 0.0}, design={"factors": factors})
    assert "out is smallest with p = 1:" in drawn.answer


def test_an_unjudged_high_value_does_not_turn_the_question_round():
    changes = "y = exponential(1 / p) if p < 9 or bernoulli(1e-9) else 0"
    found = drawing(changes, vary={"p": [2, 3, 9]}, target=5)
    assert found.answer.startswith("p = 2 is the smallest value tried")


@pytest.mark.parametrize("changes", ["y = min(p, 2) + 0.1", "y = exponential(min(p, 2))"])
def test_an_exact_tie_is_called_one(changes):
    found = drawing(changes, vary={"p": [2, 3, 1]}, best="largest")
    assert found.answer.startswith("The largest out is a tie between p = 2 and p = 3:")
    assert [each.verdict for each in found.comparisons] == ["tie", "lower"]


@pytest.mark.parametrize("workers", [1, 3])
def test_an_output_without_a_value_costs_only_itself(workers):
    found = case("ratio_output_drops_replication.json", replications=400, workers=workers)
    (scenario,) = found.scenarios
    count, share = scenario.responses.values()
    assert "failures" not in scenario
    assert count.n == 400
    assert abs(count.mean - 1) < count.half_width
    assert [x is None for x in share["values"]] == [x == 0 for x in count["values"]]
    (warning,) = found.warnings
    assert f"share who left has no data in {400 - share.n} of 400" in warning
    assert f"In replication {count['values'].index(0)}," in warning
    assert "division by zero in 0 / 0" in warning


@pytest.mark.parametrize(
    ("output", "reason"),
    [
        ("mean(t)", "nothing was recorded in t."),
        ("sd(t)", "fewer than two values were recorded in t."),
        ("log(y)", "log(0) is undefined"),
    ],
)
def test_the_reason_for_no_data_is_given(output, reason):
    found = drawing("z = uniform()", output)
    assert found.answer == "There is no data on out."
    assert reason in found.warnings[0]


def test_a_run_that_ends_in_its_warm_up_says_so():
    assert case("ends_in_warm_up.json").warnings == [
        "t.mean and x.mean have no data: "
        "the run ended during its warm-up, so there are no statistics."
    ]


def test_every_file_that_people_read_has_the_answer_and_the_warnings(tmp_path):
    found = case("ratio_output_drops_replication.json")
    found.export(tmp_path / "out.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "out.xlsx")["Answer"].values)
    assert rows[1:] == [("Answer", found.answer), ("Warning", *found.warnings)]
    found.export(tmp_path / "out.html")
    assert found.warnings[0] in (tmp_path / "out.html").read_text("utf-8")


def test_a_traced_final_value_and_element_are_responses_and_come_first():
    assert case("traced_final.mod").answer == "PROFIT.final is 100 ± 0."
    (scenario,) = case("traced_element.mod").scenarios
    means = {name: each.mean for name, each in scenario.responses.items()}
    assert list(means.items())[:2] == [("Q[1].mean", 1.2), ("Q[1].final", 2)]
    assert (
        desktop_des.run(desktop_des.load(CASES / "traced_element.mod")).statistics["Q[1]"].mean
        == 1.2
    )


def test_whatever_is_watched_is_measured():
    model = build(
        {"Run": "", "Set": "A[1, 2] = 6\nother = 1\nline.put(0)\nB[other] = 2"},
        [edge("Run", "Set", delay=1)],
        variables={
            "other": "int",
            "A": {"type": "int", "shape": [3, 3]},
            "B": {"type": "int", "shape": [2]},
            "line": {"type": "queue", "track": False},
        },
        watch=["A[1, 2]", "line", "B[other]", "other + 1"],
        stop_time=4,
    )
    (scenario,) = desktop_des.experiment(model).scenarios
    assert [(name, each.mean) for name, each in scenario.responses.items()] == [
        ("A[1,2].mean", 4.5),
        ("A[1,2].final", 6),
        ("line.mean", 0.75),
        ("line.final", 1),
        ("B[other].final", 2),
        ("other + 1.final", 2),
        ("B[0].mean", 0),
        ("B[1].mean", 1.5),
        ("other.mean", 0.75),
    ]
