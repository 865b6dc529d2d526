"""The shortest-paths sample against SciPy."""

import numpy as np
import pytest
from scipy.sparse import csgraph

import desktop_des
from tests.samples.support import sample


def assert_shortest(road, origin, result):
    exact = csgraph.dijkstra(road, indices=origin)
    towns = range(len(road))
    assert [result.final[f"distance[{town}]"] for town in towns] == exact.tolist()
    assert result.outputs == {"goal_distance": exact[6], "towns_reached": np.isfinite(exact).sum()}
    for town in towns:
        before = result.final[f"previous[{town}]"]
        if town == origin or np.isinf(exact[town]):
            assert before == -1
        else:
            assert road[before, town] > 0
            assert exact[before] + road[before, town] == exact[town]


def test_the_samples_own_map():
    model = sample("shortest_paths")
    assert_shortest(np.array(model.parameters[0].value), 0, desktop_des.run(model))


@pytest.mark.parametrize("seed", range(12))
def test_random_one_way_maps_with_ties_and_unreachable_towns(seed):
    random = np.random.default_rng(seed)
    towns = int(random.integers(7, 30))
    road = random.integers(1, 6, (towns, towns)) * (random.random((towns, towns)) < 2.5 / towns)
    origin = int(random.integers(towns))
    parameters = {"road": road.tolist(), "origin": origin}
    assert_shortest(road, origin, desktop_des.run(sample("shortest_paths"), parameters=parameters))
