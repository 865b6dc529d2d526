"""Fixed delays that a resolution or a time step rounds."""

import random
import re
from fractions import Fraction

import pytest

import desktop_des
from tests.helpers import build, edge
from tests.language.check.traps.following import case, followed, warnings_of, with_run


def buses(delay, changes="", first=None, variables=(), **run):
    return build(
        {"Run": "", "Bus": changes},
        [edge("Run", "Bus", delay=first or 0), edge("Bus", "Bus", delay=delay)],
        parameters={"per_hour": 6, "gaps": [0.5, 1 / 6, 1 / 3]},
        variables=variables,
        **{"stop_time": 8, **run},
    )


def follow(model, warning):
    setting, value = re.search(
        r"(?:Set|Clear) the ([a-z ]+?)(?: to '(.*?)')?,", warning.message
    ).groups()
    return with_run(model, **{setting.replace(" ", "_"): value or ""})


def count(model):
    return desktop_des.run(model).counts["Bus"]


def test_a_bus_every_ten_minutes():
    model = case("resolution_drift")
    (warning,) = warnings_of(model)
    assert "room for 47 of them, not 48" in warning.message
    assert (count(model), count(followed(model, follow))) == (47, 48)


FINE = {"resolution": 0.001}


@pytest.mark.parametrize(
    ("model", "truth"),
    [
        (buses("1 / per_hour", **FINE), 49),
        (buses("gaps[1]", **FINE), 49),
        (buses('gaps[count("Bus") % 2]', resolution=0.1), 25),
        (buses("gap", "gap = 1 / 6", **FINE), 49),
        (buses("gap", variables={"gap": "real = 1 / 6"}, **FINE), 49),
        (buses("1 / 6 if clock < 99 else 1", **FINE), 49),
        (buses("by_period(99, 1 / 6, 1)", **FINE), 49),
        (buses("1 / 6", resolution=1e-9), 49),
        (buses("0.25", resolution=0.1), 33),
        (buses("2.5", resolution=1, stop_time=100), 41),
        (buses("0.25", time_step=0.1), 33),
        (buses("0.4", time_step=1), 21),
        (buses("pi", resolution=1, stop_time=100), 32),
    ],
    ids=lambda value: value.edges[1].delay if not isinstance(value, int) else "",
)
def test_a_delay_that_drifts(model, truth):
    assert len(warnings_of(model)) == 1
    assert count(model) != truth
    assert count(followed(model, follow)) == truth


def test_a_delay_that_rounds_to_nothing():
    model = buses("inf", first=0.0004, **FINE).replace(outputs=())
    (warning,) = warnings_of(model)
    assert "becomes 0: no time passes" in warning.message
    simulation = desktop_des.Simulation(followed(model, follow))
    assert [step.time for step in iter(simulation.step, None)] == [0, 0.0004]


def ring(first, second, **run):
    edges = [edge("Bus", "Back", delay=first), edge("Back", "Bus", delay=second)]
    return build({"Bus": "", "Back": ""}, edges, stop_time=1000, **run)


def test_a_cycle_of_two_events():
    model = ring("1 / 6", "1 / 6", **FINE)
    assert (count(model), count(followed(model, follow))) == (2995, 3001)


def test_a_fixed_time_that_is_always_too_short():
    (warning,) = warnings_of(ring("0.25", "exponential(1)", resolution=0.1))
    assert "becomes 0.2 every time" in warning.message


@pytest.mark.parametrize(
    "model",
    [
        buses("1 / 6"),
        buses("0.3", resolution=0.1),
        buses("0.1 + 0.2", resolution=0.1),
        buses("0.07", resolution=0.01),
        buses("1.1 * 3", time_step=0.1),
        buses("1 / 6", resolution="1 / 60"),
        buses("1 / 3", resolution=1e-9),
        buses("exponential(1 / 6)", **FINE),
        buses("1", first="1 / 6", **FINE),
        buses("1", first=0.26, resolution=0.1),
        buses("1", first=0.01, time_step=1),
        ring("1 / 3", "2 / 3", **FINE),
        ring("1 / 3", "exponential(1)", **FINE),
    ],
    ids=lambda model: " ".join(one.delay for one in model.edges),
)
def test_harmless_rounding(model):
    assert warnings_of(model) == []


def test_random_timetables_keep_exact_time_once_the_advice_is_followed():
    pick = random.Random(1)
    for _ in range(150):
        gap = Fraction(pick.randint(1, 12), pick.choice([1, 2, 3, 4, 6, 7, 12, 60]))
        setting = {pick.choice(["resolution", "time_step"]): pick.choice([0.001, 0.01, 0.1, 1])}
        hours = pick.choice([7, 8, 24, 60, 100])
        model = followed(buses(str(gap), stop_time=hours, **setting), follow)
        assert count(model) == hours // gap + 1, (gap, setting, hours)
