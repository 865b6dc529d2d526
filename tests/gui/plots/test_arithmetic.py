import numpy as np
import pytest

from desktop_des.engine.memory.series import series_of
from desktop_des.gui.plots import arithmetic
from tests.helpers import build, edge, start


def recorded(values, gaps=None):
    """The series of a level and of a tally that both go through `values`."""
    model = build(
        {"Next": "x = values.next()\nt.record(x)"},
        [edge("Next", "Next", condition="values.has_next()", delay="gaps.next()" if gaps else 1)],
        inputs={"values": values, "gaps": gaps or [1]},
        variables={"x": "int" if isinstance(values[0], int) else "real", "t": "tally"},
    )
    names = frozenset("xt")
    run = start(model, series=names, histograms=names)
    run.run_to()
    return [series_of(run.machine, name) for name in "xt"]


def test_a_level_is_weighted_by_time_and_a_tally_by_count():
    level, tally = recorded([0, 1, 3, 3], gaps=[6, 3, 1])
    assert arithmetic.histogram(level)[0].tolist() == [-0.5, 0.5, 1.5, 2.5, 3.5]
    assert arithmetic.histogram(level)[1].tolist() == [0.6, 0.3, 0, 0.1]
    assert arithmetic.histogram(tally)[1].tolist() == [0.25, 0.25, 0, 0.5]
    assert [arithmetic.percentile(level, p) for p in (0.5, 0.8, 0.95)] == [0, 1, 3]
    assert (level.mean, tally.mean) == (0.6, 1.75)


@pytest.mark.parametrize("centre", [0, -40, 1e6])
def test_histograms_and_percentiles_agree_with_numpy(centre):
    values = np.random.default_rng(1).normal(centre, 3, 5000)
    _, tally = recorded(values.tolist())
    edges, shares = arithmetic.histogram(tally)
    assert shares * 5000 == pytest.approx(np.histogram(values, edges)[0])
    for share in (0.5, 0.9, 0.99):
        exact = np.quantile(values, share, method="inverted_cdf")
        assert arithmetic.percentile(tally, share) == pytest.approx(
            exact, abs=np.ptp(values) / 1000
        )


def test_autocorrelation_of_a_first_order_process():
    noise, values = np.random.default_rng(2).normal(size=4000), [0.0]
    for shock in noise.tolist():
        values.append(0.7 * values[-1] + shock)
    lags, correlations, _ = arithmetic.autocorrelation(recorded(values)[1])
    assert correlations[:5] == pytest.approx(0.7 ** lags[:5], abs=0.06)


def test_one_series_against_another_pairs_values_of_the_same_moment():
    level, tally = recorded([4, 7, 7, 5])
    assert [side.tolist() for side in arithmetic.paired(level, tally)] == [[4, 7, 7, 5]] * 2


@pytest.mark.parametrize("view", [(0, 1e6), (3e5, 4e5), (330_000, 340_000)])
def test_one_spike_in_a_million_points_stays_visible(view):
    model = build(
        {"Tick": "x = 99 if clock == 333333 else 1 - min(x, 1)"},
        [edge("Tick", "Tick", delay=1)],
        variables={"x": "int"},
        stop_time=1e6 + 0.5,
    )
    run = start(model, series=frozenset("x"))
    run.run_to()
    times, values, _ = series_of(run.machine, "x").points()
    xs, ys = arithmetic.in_view(times, values, view, 500, held_until=run.clock)
    assert len(xs) <= 3 * 501 + 1
    assert ys.max() == 99
    assert xs[ys.argmax()] == pytest.approx(333_333, abs=1e6 / 500)
    assert xs[-1] == view[1]


def test_every_scale_has_two_ticks():
    chance = np.random.default_rng(1)
    for low, width, wanted in chance.uniform((-50, 0.01, 0), (50, 1000, 6), (500, 3)):
        step = arithmetic.tick_spacing(low, low + width, wanted)
        assert 2 <= len(np.arange(np.ceil(low / step) * step, low + width, step)) <= 8
