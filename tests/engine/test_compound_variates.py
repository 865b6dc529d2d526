import numpy as np
import pytest
from scipy import stats

import desktop_des
from desktop_des.engine.run.replications import Replica, Replicator
from desktop_des.language.check.checker import check
from desktop_des.language.lower.lowering import lowered
from tests.helpers import build, edge, result, steps

SIZE = 20_000


def draws(text, **keys):
    variables = {"x": {"type": "real", "shape": [SIZE], "initial": text}}
    return np.array(list(result("x[0] += 0", variables=variables, **keys).final.values()))


def arrivals(call, stop, **keys):
    edges = [edge("Run", "Arrive", delay=call), edge("Arrive", "Arrive", delay=call)]
    model = build({"Run": "", "Arrive": ""}, edges, stop_time=stop, **keys)
    return np.array([time for time, *_ in steps(model)[1:]])


RATES, LENGTHS = [300, 0, 50, 900], [1, 0.5, 2, 0.5]
ENDS = np.cumsum([0, *LENGTHS])
INTEGRAL = np.cumsum([0, *np.multiply(RATES, LENGTHS)])


def test_arrivals_follow_the_integral_of_the_rate_across_boundaries_and_cycles():
    times = arrivals("nhpp(r, d, repeat=True)", 40, parameters={"r": RATES}, inputs={"d": LENGTHS})

    def integral(t):
        return t // 4 * INTEGRAL[-1] + np.interp(t % 4, ENDS, INTEGRAL)

    assert not ((times % 4 > 1) & (times % 4 < 1.5)).any()
    # In transformed time the process has rate 1.
    assert stats.kstest(np.diff(integral(times)), "expon").pvalue > 0.001
    cuts = np.arange(0.7, 40, 1.3)
    expected, counts = np.diff(integral(cuts)), np.histogram(times, cuts)[0]
    assert stats.chi2.sf(((counts - expected) ** 2 / expected).sum(), len(counts)) > 0.001


@pytest.mark.parametrize(
    ("call", "stop", "expected"),
    [
        ("nhpp([0.2, 0, 0.7], 2)", 100, 1.8),
        ("nhpp([0, 0.01], [3, 1], True)", 802, 2),
        ("nhpp([0, 0], 1, repeat=True)", 100, 0),
    ],
)
def test_counts_of_rare_arrivals_are_poisson(call, stop, expected):
    edges = [edge("Run", "Arrive", delay=call), edge("Arrive", "Arrive", delay=call)]
    model = build(
        {"Run": "", "Arrive": ""}, edges, outputs={"n": 'count("Arrive")'}, stop_time=stop
    )
    counts = Replicator(lowered(model)).run([Replica(n) for n in range(SIZE)]).values[:, 0]
    assert counts.mean() == pytest.approx(expected, abs=4 * (expected / SIZE) ** 0.5)
    assert counts.var() == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    ("text", "cdf"),
    [
        ("truncate(normal(1, 2), 0, 3)", stats.truncnorm(-0.5, 1, 1, 2).cdf),
        ("truncate(exponential(2), 5, inf)", stats.expon(5, 2).cdf),
        (
            "mixture([1, 3], exponential(1), 5 + uniform())",
            lambda x: 0.25 * stats.expon.cdf(x) + 0.75 * stats.uniform(5).cdf(x),
        ),
        ("empirical(seen)", lambda x: np.interp(x, [1, 2, 4, 10], np.linspace(0, 1, 4))),
        ("empirical([3, -1])", stats.uniform(-1, 4).cdf),
    ],
)
def test_the_distribution_is_the_one_named(text, cdf):
    assert stats.kstest(draws(text, inputs={"seen": [4, 1, 10, 2]}), cdf).pvalue > 0.001


def test_a_truncated_count_includes_both_ends():
    assert set(draws("truncate(poisson(3), 2, 4)")) == {2, 3, 4}


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("by_period(2, 10, 20, 30)", [10, 10, 20, 20, 30, 30, 30, 30]),
        ("by_period([1, 2], 10, 20, repeat=True)", [10, 20, 20, 10, 20, 20, 10, 20]),
    ],
)
def test_each_period_has_its_own_value(call, expected):
    edges = [edge("Tick", "Tick", delay=1), edge("Tick", "Saw", arguments=[call])]
    ran = steps(build({"Tick": "", "Saw(x: int)": ""}, edges, stop_time=7))
    assert [step[2] for step in ran if step[1] == "Saw"] == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("nhpp([1, 2], [1, 2, 3])", "2 periods but 3 lengths"),
        ("nhpp([1, 2], 0)", "above 0"),
        ("nhpp(3, 1)", "a list"),
        ("mixture([1, 1], 1, 2, 3)", "2 weights for 3 parts"),
        ("mixture([0, 0], 1, 2)", "at least one of them above 0"),
        ("by_period(1)", "by_period(lengths, a, b, …)"),
        ("truncate(3, 0, 1)", "min() and max()"),
        ("truncate(uniform(), 1, 0)", "low ≤ high"),
        ("empirical([1])", "two or more"),
    ],
)
def test_errors_are_explained(text, message):
    (error,) = check(build(f"x = {text}", variables={"x": "real"})).errors
    assert message in error.message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("truncate(uniform(), 2, 3)", "none of 1,000,000 draws fell from 2 to 3"),
        ("nhpp([1, x - 1], 5)", r"the rates are \[1, -1\] and the lengths are \[5, 5\]"),
        ("by_period(x, 1, 2)", r"length above 0, but they are \[0, 0\]"),
    ],
)
def test_failures_give_the_values(text, message):
    with pytest.raises(desktop_des.RunError, match=message):
        result(f"x = {text}", variables={"x": "real"})
