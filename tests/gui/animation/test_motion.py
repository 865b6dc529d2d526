import random

import pytest

from desktop_des.engine.memory.pending import Tokens
from desktop_des.gui.animation.motion import Traffic, compact, token_places


@pytest.mark.parametrize(("clock", "share"), [(2, 0), (4, 0.25), (10, 1)])
def test_a_token_arrives_when_it_is_due(clock, share):
    assert token_places(Tokens(1, [(2, 10)]), clock, 1, 0.1) == [(share, 1)]


def test_groups_keep_apart_and_lose_nobody():
    rng = random.Random(1)
    for _ in range(300):
        first = [(rng.uniform(0, 5), rng.uniform(5, 9)) for _ in range(rng.randint(1, 5))]
        total = len(first) + rng.choice([0, 0, 1000])
        places = token_places(Tokens(total, first), 5, 1, 0.1)
        assert sum(count for _, count in places) == total
        assert all(places[i][0] - places[i + 1][0] >= 0.1 for i in range(len(places) - 1))


def test_traffic_settles_at_the_true_rates():
    traffic = Traffic()
    for tick in range(200):
        traffic.observe(tick / 20, 5 * tick, {1: 4 * tick, 2: tick, 3: 7})
    assert traffic.events_a_second == pytest.approx(100, rel=1e-3)
    assert traffic.shares() == pytest.approx({1: 1, 2: 0.25})


def test_counts_are_short():
    assert [*map(compact, (9999, 12_999, 1_999_999, 2 * 10**9))] == ["9999", "12k", "1.9M", "2.0G"]
