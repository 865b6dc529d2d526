import itertools
import math
import random

from desktop_des.translate.sigma.positions import positions


def placed(points):
    return positions([f"X: {x}; Y: {y}" for x, y in points])


def test_a_distant_vertex_is_brought_near():
    assert [x for x, _ in placed([(0, 0), (1, 0), (2, 0), (90, 0)])] == [0, 210, 420, 630]


def test_order_is_kept_on_both_axes_and_vertices_stay_apart():
    for seed in range(30):
        points = random.Random(seed).sample(list(itertools.product(range(9), range(4))), 12)
        for (a, p), (b, q) in itertools.permutations(zip(points, placed(points), strict=True), 2):
            assert (a[0] < b[0], a[1] < b[1]) == (p[0] < q[0], p[1] > q[1])
            assert math.dist(p, q) >= 120
