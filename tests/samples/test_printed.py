"""Published runs, to their last printed digit."""

import pytest

import desktop_des
from tests.samples.support import sample


def printed(name, digits, **parameters):
    outputs = desktop_des.run(sample(name), parameters=parameters).outputs
    return {output: round(value, digits) for output, value in outputs.items()}


def test_law_and_kelton_single_server():
    assert printed("law_mm1", 3) == {
        "mean_delay": 0.430,
        "mean_queue": 0.418,
        "utilisation": 0.460,
        "end_time": 1027.915,
    }


def test_law_and_kelton_single_server_near_saturation():
    outputs = printed("law_mm1", 3, mean_gap=0.505)
    figures = [outputs[name] for name in ("mean_delay", "mean_queue", "utilisation")]
    assert figures == [17.404, 34.831, 0.997]


def test_inventory():
    assert printed("inventory", 2) == {
        "total_cost": 126.61,
        "ordering_cost": 99.26,
        "holding_cost": 9.25,
        "shortage_cost": 18.10,
    }


@pytest.mark.parametrize(
    ("measure", "stations"),
    [
        ("mean_queue", [9.497, 28.321, 0.699, 18.167, 1.909]),
        ("utilisation", [0.953, 0.989, 0.721, 0.969, 0.801]),
        ("mean_delay", [2.361, 14.089, 0.174, 6.490, 0.950]),
    ],
)
def test_job_shop(measure, stations):
    outputs = printed("job_shop", 3)
    assert [outputs[f"{measure}_{station}"] for station in range(1, 6)] == stations


def test_leemis_and_park_ssq2():
    assert printed("ssq2", 2) == {
        "time_in_system": 3.86,
        "mean_delay": 2.36,
        "in_system": 1.91,
        "in_queue": 1.17,
        "utilisation": 0.74,
    }
