import numpy as np
from scipy import stats

from desktop_des.language.check.checker import check
from tests.helpers import build, edge, steps


def sources(gaps, substream=", substream=i", **keys):
    return build(
        {"Run": "", "Arrive(i: int)": ""},
        [
            edge("Run", "Arrive", **{"for": "i in range(len(gap))"}),
            edge("Arrive", "Arrive", delay=f"exponential(gap[i]{substream})"),
        ],
        parameters={"gap": gaps},
        stop_time=500,
        **keys,
    )


def arrivals(model):
    times = [[] for _ in model.parameters[0].value]
    for time, _, source in steps(model)[1:]:
        times[source].append(time)
    return times


def test_changing_one_source_leaves_the_others_as_they_were():
    before, after = arrivals(sources([1.0, 50.0, 3.0])), arrivals(sources([1.0, 2.0, 3.0]))
    assert [a == b for a, b in zip(before, after, strict=True)] == [True, False, True]
    assert arrivals(sources([1.0, 50.0], ""))[0] != arrivals(sources([1.0, 2.0], ""))[0]


def test_substreams_are_independent_and_follow_the_seed():
    gaps = [np.diff(times[:401]) for times in arrivals(sources([1.0] * 4))]
    gaps += [np.diff(times[:401]) for times in arrivals(sources([1.0] * 2, seed=9))]
    assert np.abs(np.corrcoef(gaps) - np.eye(6)).max() < 4 / 400**0.5
    assert stats.kstest(np.concatenate(gaps), "expon").pvalue > 0.001


def test_the_first_draws_of_neighbouring_substreams_are_unrelated():
    each = {"for": "i in range(4000)"}
    edges = [edge("Run", "Show", arguments=["uniform(substream=i)"], **each)]
    draws = [u for *_, u in steps(build({"Run": "", "Show(u: real)": ""}, edges))[1:]]
    assert stats.kstest(draws, "uniform").pvalue > 0.001
    assert abs(stats.pearsonr(draws[1:], draws[:-1]).statistic) < 4 / 4000**0.5


def test_a_textbook_generator_has_no_substreams():
    (error,) = check(sources([1.0], generator="lcgrand")).errors
    assert "sfc64" in error.message
