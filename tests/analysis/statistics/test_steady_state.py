import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal, stats

import desktop_des
from desktop_des import ModelError
from desktop_des.analysis.statistics import steady_state as steady
from tests.helpers import build, edge, server


def slices(sums, weights=None):
    weights = np.ones(len(sums)) if weights is None else np.array(weights, float)
    return steady.Slices(np.arange(len(sums) + 1.0), np.array(sums, float), weights)


def ticking(changes, **run):
    return build(
        changes,
        [edge("Run", "Run", delay=1)],
        variables={"x": "real", "t": "tally", "a": {"type": "int", "shape": [2], "track": True}},
        **{"stop_time": 500, **run},
    )


def test_levels_are_weighted_by_time_and_tallies_by_count():
    program = steady.prepared(ticking("x = clock\nt.record(clock)\na[1] += 2"), 5)
    assert steady.collect(program, "x", 2).means == pytest.approx([2 / 2.5, 8 / 2.5])
    assert steady.collect(program, "a[1]", 2).sums == pytest.approx([9, 21])
    tally = steady.collect(program, "t", 2)
    assert (*tally.sums, *tally.weights) == pytest.approx([0 + 1 + 2, 3 + 4 + 5, 3, 3])


@pytest.mark.parametrize("name", ["wait", "line", "S"])
@pytest.mark.parametrize("warm_up", [0, 37.5])
def test_the_long_run_mean_is_that_of_an_unbroken_run(name, warm_up):
    model = server(stop_time=2000, warm_up=warm_up)
    found = steady.long_run(model, name)
    assert found.batch_means.mean == pytest.approx(desktop_des.run(model).statistics[name].mean)
    assert found.batches.times[[0, -1]].tolist() == [warm_up, 2000]


def test_batch_intervals_follow_the_textbook_formulae():
    x, n, m = np.random.default_rng(1).normal(5, 1, 200), 200, 20
    found = steady.batched(slices(x), m)
    low, high = stats.ttest_1samp(x.reshape(-1, m).mean(axis=1), 0).confidence_interval()
    assert found.batch_means.half_width == pytest.approx((high - low) / 2)
    squares = sum((x[i : i + m].mean() - x.mean()) ** 2 for i in range(n - m + 1))
    variance = n * m * squares / ((n - m + 1) * (n - m))
    expected = stats.t.ppf(0.975, 1.5 * (n / m - 1)) * math.sqrt(variance / n)
    assert found.overlapping.half_width == pytest.approx(expected)


def test_welchs_window_shrinks_at_the_start_and_pools_counts():
    times, means = steady.moving_average(slices([1, 2, 6, 3, 8, 1]), 2)
    assert (times.tolist(), means.tolist()) == ([0.5, 1.5, 2.5, 3.5], [1, 3, 4, 4])
    assert steady.moving_average(slices([9, 0, 1], [3, 0, 1]), 1)[1].tolist() == [3, 2.5]


@pytest.mark.parametrize(
    ("changes", "warm_up", "advice"),
    [
        ("x = 0.1", 0, "no need"),
        ("x = 7.3 if clock < 60 else 0.1", 60, "warm-up of 60"),
        ("x = 100 * (clock < 60) + (-1) ** (clock // 5)", 60, "warm-up of 60"),
        ("x = 7 if clock < 300 else 1", None, "too short"),
        ("x = clock", None, "too short"),
    ],
)
def test_mser_finds_a_known_transient_whatever_the_present_warm_up(changes, warm_up, advice):
    found = steady.transient(ticking(changes, warm_up=100), "x", replications=2)
    assert found.warm_up == warm_up
    assert advice in found.advice


def test_warnings_are_rare_for_good_batches_and_usual_for_bad():
    noise = np.random.default_rng(2).normal(size=(300, 400))

    def share(word, rows):
        return np.mean([word in " ".join(steady.batched(slices(x), 20).warnings) for x in rows])

    assert share("still", noise) < 0.05
    assert share("correlated", signal.lfilter([1], [1, -0.9], noise)) > 0.95
    assert share("rising", noise + np.linspace(0, 1, 400)) > 0.95
    assert share("falling", noise - np.linspace(0, 1, 400)) > 0.95


def test_constant_empty_and_sparse_outputs():
    assert steady.long_run(ticking("x = 0.1"), "x").warnings == []
    assert steady.long_run(ticking(""), "t").intervals["Batch means"] == "no data"
    assert "Nothing was recorded" in steady.transient(ticking(""), "t").advice
    once = steady.long_run(ticking("if clock == 3:\n    t.record(2)"), "t")
    assert once.intervals["Batch means"] == "2"
    assert once.warnings == ["Nothing was recorded in 19 of the 20 batches."]


@pytest.mark.parametrize(
    ("model", "keys", "message"),
    [
        (ticking("", stop_time=""), {}, "no stop time"),
        (ticking(""), {"length": math.nan}, "above 0"),
        (ticking("", warm_up=50), {"length": 20}, "warm-up"),
        (ticking(""), {"batches": 1}, "5 to 200"),
        (ticking(""), {"name": "wait"}, "no tally, queue or tracked variable 'wait'"),
        (ticking("if clock == 9:\n    halt()"), {}, "ended at 9 because an event called halt"),
    ],
)
def test_what_cannot_be_analysed_is_explained(model, keys, message):
    with pytest.raises(ModelError, match=message):
        steady.long_run(model, **{"name": "x", **keys})


def test_progress_rises_to_one_and_the_stop_condition_is_set_aside():
    shares = []
    steady.transient(ticking("x += 1", stop_when="x > 3"), "x", 50, 3, shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_an_observation_on_a_boundary_belongs_to_the_later_batch():
    model = desktop_des.load(Path(__file__).parents[2] / "cases/answers/batch_boundary.json")
    found = steady.long_run(model, "t", 50, 5)
    assert found.batches.means == pytest.approx([0, 1, 2, 3, 4])
    assert found.batch_means.half_width == pytest.approx(1.9632, abs=5e-5)


@settings(max_examples=40)
@given(
    gap=st.sampled_from(["1", "0.1", "0.3", "0.7", "0.001", "1234.56"]),
    each=st.integers(1, 40),
    count=st.integers(2, 60),
    warm_up=st.sampled_from([0, 1]),
    rounding=st.sampled_from(["", "resolution", "time_step"]),
)
def test_rounding_moves_no_observation_across_a_boundary(gap, each, count, warm_up, rounding):
    start, end = (float(Fraction(gap) * n) for n in (warm_up, warm_up + each * count))
    model = build(
        "t.record(1)",
        [edge("Run", "Run", delay=gap, condition=f'count("Run") < {warm_up + each * count}')],
        variables={"t": "tally"},
        warm_up=start,
        **({rounding: gap} if rounding else {}),
    )
    assert (
        steady.collect(steady.prepared(model, end), "t", count).weights.tolist() == [each] * count
    )


@pytest.mark.parametrize(
    ("changes", "name", "mean", "said"),
    [
        ("t.record(uniform(0, 1) < 1e-9)", "t", 0, "All 20 batch means are 0,"),
        ("x = 0.1 + (uniform(0, 1) < 1e-9)", "x", 0.1, "All 20 batch means are 0.1,"),
        ("x = clock == 7 and uniform(0, 1) < 2", "x", 1 / 500, "19 of the 20 batch means are 0,"),
        ("x = 3 - (clock % 50 == 7) * uniform(1, 1)", "x", 2.98, "10 of the 20 batch means"),
    ],
)
def test_batches_that_agree_by_chance_support_no_interval(changes, name, mean, said):
    found = steady.long_run(ticking(changes), name)
    assert found.batch_means.mean == pytest.approx(mean)
    assert (found.batch_means.half_width, found.overlapping.half_width) == (None, None)
    assert "±" not in str(found.intervals)
    assert said in found.warnings[-1]
    assert "cannot support an interval" in found.warnings[-1]


@pytest.mark.parametrize(
    ("parts", "certain"),
    [
        ({}, True),
        ({"changes": "y = data.next()"}, True),
        ({"changes": "y = data.sample()"}, False),
        ({"initial": "uniform(0, 1)"}, False),
        ({"delay": "uniform(1, 2)"}, False),
        ({"condition": "uniform(0, 1) < 2"}, False),
    ],
)
def test_only_a_model_without_draws_is_exact(parts, certain):
    keys = {"delay": 1} | {key: parts[key] for key in ("delay", "condition") if key in parts}
    model = build(
        f"{parts.get('changes', 'y = 1')}\nx = 5 + (y > 9)",
        [edge("Run", "Run", **keys)],
        variables={"x": "real", "y": f"real = {parts.get('initial', 0)}"},
        inputs={"data": [1] * 101},
        stop_time=100,
    )
    assert steady.long_run(model, "x").batch_means.half_width == (0 if certain else None)
    start = steady.transient(model, "x", replications=1)
    assert (start.warm_up, "never varied" in start.advice) == (
        (0, False) if certain else (None, True)
    )


@pytest.mark.parametrize("events", [0.5, 3, 10, 20, 40])
def test_a_rare_event_is_seldom_given_an_interval_that_misses(events):
    rows = np.random.default_rng(3).poisson(events / 400, (400, 400))
    found = [steady.batched(slices(row), 20).batch_means for row in rows]
    misses = [each.half_width is not None and not each.holds(events / 400) for each in found]
    assert np.mean(misses) <= 0.07
