"""Long runs against queueing theory."""

import numpy as np
import pytest

from tests.samples.support import assert_long_run, sample
from tests.samples.theory import birth_death, erlang_c, stationary


@pytest.mark.parametrize("bays", [1, 2])
def test_carwash_is_as_busy_as_the_work_that_arrives(bays):
    exact = {"utilisation": 5 / 5.5 / bays}
    assert_long_run(sample("carwash"), exact, 200_000, {"bays": bays}, precision=0.005)


def test_mm1():
    exact = {"W": 1.5, "Wq": 0.75, "L": 1, "Lq": 0.5, "utilisation": 0.5}
    rates = {"arrival_rate": 2 / 3, "service_rate": 4 / 3, "k": 1}
    assert_long_run(sample("mmk"), exact, 200_000, rates, precision=0.02)


def test_mm5_follows_erlang_c():
    wait = erlang_c(5, 4.5) / (5 - 4.5)
    assert wait == pytest.approx(1.525, abs=5e-4)
    exact = {"Wq": wait, "W": wait + 1, "Lq": 4.5 * wait, "L": 4.5 * (wait + 1), "utilisation": 0.9}
    assert_long_run(sample("mmk"), exact, 250_000)


@pytest.mark.parametrize(
    ("service", "variance"),
    [
        ("1", 0),
        ("uniform(0, 2)", 1 / 3),
        ("erlang(2, 1)", 0.5),
        ("lognormal(mean=1, sd=1.2)", 1.44),
    ],
)
def test_mg1_follows_pollaczek_khinchine(service, variance):
    model, rate = sample("mmk"), 0.6
    edges = [
        edge.replace(delay=service) if edge.target == "Leave" else edge for edge in model.edges
    ]
    wait = rate * (variance + 1) / (2 * (1 - rate))
    exact = {"Wq": wait, "W": wait + 1, "Lq": rate * wait, "utilisation": rate}
    assert_long_run(model.replace(edges=edges), exact, 400_000, {"arrival_rate": rate, "k": 1})


def test_machine_repair_follows_the_finite_source_formula():
    down = np.arange(11)
    shares = birth_death((10 - down[:-1]) / 40, np.minimum(down[1:], 2) / 6)
    running = shares @ (10 - down)
    exact = {
        "availability": running / 10,
        "mean_waiting": shares @ np.maximum(down - 2, 0),
        "mean_downtime": (10 - running) / (running / 40),
        "crew_utilisation": shares @ np.minimum(down, 2) / 2,
    }
    assert_long_run(sample("machine_repair"), exact, 600_000, precision=0.03)


def test_reneging_and_balking_follow_their_birth_death_chain():
    callers = np.arange(3 + 5 + 1)
    talking, holding = np.minimum(callers, 3), np.maximum(callers - 3, 0)
    shares = birth_death(np.ones(8), (talking / 3.5 + holding / 4)[1:])
    exact = {
        "share_balking": shares[-1],
        "share_reneging": shares @ holding / 4,
        "mean_queue": shares @ holding,
        "utilisation": shares @ talking / 3,
    }
    assert_long_run(sample("reneging"), exact, 200_000)


def test_tandem_line_with_room_to_spare_follows_jackson():
    exact = {"at_machine_1": 0.6 / 0.4, "at_machine_2": 0.7 / 0.3, "throughput": 1}
    assert_long_run(sample("tandem_line"), exact, 200_000, {"buffer": 10**6}, precision=0.03)


@pytest.mark.parametrize(("buffer", "mean_gap"), [(2, 1.0), (0, 1.5)])
def test_tandem_line_with_blocking_follows_its_markov_chain(buffer, mean_gap):
    longest = 120

    def moves(first, second, blocked):
        if first < longest:
            yield (first + 1, second, blocked), 1 / mean_gap
        if first and not blocked:
            yield (first, second, 1) if second > buffer else (first - 1, second + 1, 0), 1 / 0.6
        if second:
            yield (first - 1, second, 0) if blocked else (first, second - 1, 0), 1 / 0.7

    states, shares = stationary((0, 0, 0), moves)
    assert shares[states[:, 0] == longest].sum() < 1e-9
    names = ("at_machine_1", "at_machine_2", "share_blocked")
    exact = dict(zip(names, shares @ states, strict=True))
    parameters = {"buffer": buffer, "mean_gap": mean_gap}
    assert_long_run(sample("tandem_line"), exact, 400_000, parameters)


def test_triage_follows_cobhams_formula():
    load = 15 / 6
    residual = erlang_c(3, load) * 15 / 3
    spare = 1 - np.cumsum([0, 0.15, 0.35, 0.5]) * load / 3
    waits = residual / (spare[:-1] * spare[1:])
    exact = dict(zip(("wait_urgent", "wait_standard", "wait_minor"), waits, strict=True))
    assert_long_run(sample("triage_clinic"), {**exact, "utilisation": load / 3}, 3_000_000)
