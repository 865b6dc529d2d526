import numpy as np
import pytest

from desktop_des.analysis.fitting import arrival_rates
from desktop_des.support.errors import ModelError
from tests.helpers import build, edge, steps

RATES = [200, 0, 500, 100]


def thinned(start, end, seed):
    random = np.random.default_rng(seed)
    times = random.uniform(start, end, random.poisson(500 * (end - start)))
    return times[random.uniform(0, 500, len(times)) < np.take(RATES, (times // 6 % 4).astype(int))]


def test_partial_first_and_last_cycles_do_not_bias_the_rates():
    found = arrival_rates(thinned(24_000 + 15, 24_000 + 51, 1), 6, 24)
    assert found.exposures == pytest.approx([9, 6, 9, 12], abs=0.03)
    assert found.rates == pytest.approx(RATES, rel=0.08)
    assert not found.warnings


def test_the_engine_gives_arrivals_at_the_estimated_rates():
    found = arrival_rates(thinned(0, 24, 2)[::4], 6, 24)
    edges = [edge(source, "Arrive", delay=found.expression) for source in ("Run", "Arrive")]
    times = np.array([t for t, *_ in steps(build({"Run": "", "Arrive": ""}, edges, stop_time=48))])
    counts = np.bincount((times[1:] // 6 % 4).astype(int))
    expected = 12 * np.array(found.rates)
    assert (np.abs(counts - expected) <= 4 * np.sqrt(expected)).all()


def test_a_known_window_without_a_cycle():
    found = arrival_rates([27, 12, 13, 14], 5, start=11, end=35)
    assert (found.origin, found.counts) == (10, [3, 0, 0, 1, 0])
    assert found.expression == "nhpp([0.75, 0, 0, 0.2, 0], 5)"


def test_a_stamp_on_a_boundary_belongs_to_the_later_period():
    assert arrival_rates(np.arange(10) / 10, 0.1, 1).rates == pytest.approx([10] * 10)


def test_unseen_periods_and_empty_days_are_reported():
    assert "do not cover 3 of the 4" in arrival_rates(thinned(0, 5, 3), 6, 24).warnings[0]
    stamps = [*thinned(0, 24, 4), *thinned(72, 96, 5)]
    assert "2 of the 4 cycles" in arrival_rates(stamps, 6, 24).warnings[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 1], 1), "two or more"),
        (([1, 2], 0), "above 0"),
        (([1, 2], 7, 24), "whole number of periods"),
        (([1, 2], 1, -3), "whole number of periods"),
        (([1, 1e6], 1), "longer ones"),
    ],
)
def test_mistakes_are_explained(arguments, message):
    with pytest.raises(ModelError, match=message):
        arrival_rates(*arguments)
