"""A warning of a double claim, held to what runs really do."""

import random
import re

import pytest

import desktop_des
from desktop_des.model import edits
from tests.helpers import build, edge
from tests.language.check.traps.following import case, followed, warnings_of, with_run

# The test for a server, the variable, taking it, giving it back, and what shows a double claim.
SERVERS = {
    "count": ("free > 0", {"free": "int = k"}, "free -= 1", "free += 1", "free < 0"),
    "mirror": ("1 <= free", {"free": "int = k"}, "free = free - 1", "free = 1 + free", "free < 0"),
    "truth": ("free", {"free": "int = k"}, "free -= 1", "free += 1", "free < 0"),
    "busy": ("busy < k", {"busy": "int"}, "busy += 1", "busy -= 1", "busy > k"),
    "not full": ("not busy >= k", {"busy": "int"}, "busy += 1", "busy -= 1", "busy > k"),
    "element": (
        "free[1] > 0",
        {"free": {"type": "int", "shape": [2], "initial": "k"}},
        "free[1] -= 1",
        "free[1] += 1",
        "free[1] < 0",
    ),
    "queue": (
        "len(in_use) < k",
        {"in_use": "queue"},
        "in_use.put(1)",
        "in_use.take()",
        "len(in_use) > k",
    ),
    "flag": ("not busy", {"busy": "bool"}, "was = busy\nbusy = True", "busy = False", "was"),
    "zero": ("busy == 0", {"busy": "int"}, "was = busy\nbusy = 1", "busy = 0", "was > 0"),
}


def station(server="count", arrivals="pair", gap="10", service="3", k=1, priorities=(5, 5), **run):
    test, variables, take, give, is_doubled = SERVERS[server]
    claim = edge("Arrive", "Start", condition=test, priority=priorities[0])
    again = edge("Arrive", "Arrive", delay=gap)
    bus = edge("Run", "Run", delay=gap)
    more = edge("Run", "Run", condition='count("Run") % 3 > 0')
    feeding = {
        "single": [edge("Run", "Arrive"), again],
        "two sources": [edge("Run", "Arrive"), edge("Run", "Arrive", delay=20), again],
        "pair": [bus, edge("Run", "Arrive"), edge("Run", "Arrive")],
        "late pair": [bus, edge("Run", "Arrive", delay=1), edge("Run", "Arrive", delay=1)],
        "either": [
            bus,
            edge("Run", "Arrive", condition="Q > 2"),
            edge("Run", "Arrive", condition="Q <= 2"),
        ],
        "loop first": [more, edge("Run", "Arrive"), {**bus, "condition": 'count("Run") % 3 == 0'}],
        "loop last": [edge("Run", "Arrive"), more, {**bus, "condition": 'count("Run") % 3 == 0'}],
    }
    return build(
        {
            "Run": "",
            "Arrive": "Q += 1",
            "Start": f"Q -= 1\n{take}\ndoubled += Q < 0 or {is_doubled}",
            "Leave": give,
        },
        [
            *feeding[arrivals],
            claim,
            edge("Start", "Leave", delay=service),
            edge("Leave", "Start", condition="Q > 0", priority=priorities[1]),
        ],
        parameters={"k": k},
        inputs={"short": [0.4, 1.2, 0.5, 1.7], "minutes": [1, 2, 2, 1, 3, 1, 2, 2, 1, 1]},
        variables={"Q": "int", "doubled": "int", **variables},
        **{"stop_time": 20_000, **run},
    )


def doubles(model):
    return desktop_des.run(model).final["doubled"] > 0


def follow(model, warning):
    text = warning.message
    if "Set ties to 'fifo'" in text:
        model = with_run(model, ties="fifo")
    if advice := re.search(r"Give (.*) the priority '(.*)'", text):
        for one in model.edges:
            if f"{one.source} → {one.target}" in advice[1]:
                model = edits.change_edge(model, one.id, priority=advice[2])
    if advice := re.search(r"Add '(and .*)' to", text):
        one = model.edge(warning.place.owner.key)
        model = edits.change_edge(model, one.id, condition=f"{one.condition} {advice[1]}")
    return model


def assert_flagged_and_cured(model):
    assert doubles(model)
    assert all("can claim the last one" in found.message for found in warnings_of(model))
    assert warnings_of(model)
    assert not doubles(followed(model, follow))


def test_two_arrivals_at_one_server():
    model = case("double_claim")
    assert desktop_des.run(model).outputs["least free"] == -1
    (warning,) = warnings_of(model)
    assert "Give Arrive → Start and Leave → Start the priority '1'." in warning.message
    outputs = desktop_des.run(followed(model, follow)).outputs
    assert list(outputs.values()) == [pytest.approx(0.3), 0]


@pytest.mark.parametrize("server", SERVERS)
def test_each_way_to_write_a_server(server):
    assert_flagged_and_cured(station(server))


RANDOM = {"arrivals": "single", "gap": "exponential(4)", "service": "exponential(3)"}
READ = "{0}.next() if {0}.has_next() else inf"
TRAPS = {
    "batch by a loop": {"arrivals": "loop first"},
    "batch after equal delays": {"arrivals": "late pair"},
    "batches at random times": {"gap": "exponential(10)", "service": "exponential(1)"},
    "two timetables": {"arrivals": "two sources"},
    "microstep, whatever the priority": {"ties": "microstep", "priorities": (1, 1)},
    "lifo, with a late start": {"ties": "lifo", "priorities": (6, 6)},
    "arrival meets departure": {"arrivals": "single", "gap": "2"},
    "one edge forgotten": {"arrivals": "single", "gap": "2", "priorities": (1, 5)},
    "whole numbers": {"arrivals": "single", "gap": "randint(1, 6)", "service": "randint(2, 4)"},
    "gaps that can be 0": {**RANDOM, "gap": "poisson(4)", "priorities": (6, 6)},
    "gaps clipped at 0": {**RANDOM, "gap": "max(0, normal(4, 3))", "priorities": (6, 6)},
    "data in whole minutes": {"arrivals": "single", "gap": READ.format("minutes")},
    "resolution": {**RANDOM, "resolution": 0.1},
    "time step": {"arrivals": "two sources", "gap": "exponential(4)", "k": 2, "time_step": 1},
    "exogenous": {**RANDOM, "gap": "inf", "exogenous": [{"time": 90, "event": "Arrive"}] * 2},
}
NEAR_MISSES = {
    "priorities": {"priorities": (1, 1)},
    "lifo": {"ties": "lifo"},
    "continuous times": RANDOM,
    "continuous, microstep": {**RANDOM, "ties": "microstep"},
    "continuous, time step": {**RANDOM, "time_step": 1},
    "fixed service": {**RANDOM, "service": "3"},
    "fixed service, two servers": {**RANDOM, "service": "3", "k": 2},
    "fixed gaps": {**RANDOM, "gap": "4"},
    "a few precise data": {"arrivals": "single", "gap": READ.format("short")},
    "nobody waits": {"arrivals": "single"},
    "a server for each": {"k": 2},
    "one edge or the other": {"arrivals": "either", "gap": "exponential(4)"},
    "a loop that lets each start": {"arrivals": "loop last", "service": "exponential(1)"},
    "exogenous, apart": {
        **RANDOM,
        "gap": "inf",
        "exogenous": [{"time": time, "event": "Arrive"} for time in (1, 2)],
    },
}


@pytest.mark.parametrize("keys", TRAPS.values(), ids=TRAPS)
def test_a_way_to_be_simultaneous(keys):
    assert_flagged_and_cured(station(**keys))


@pytest.mark.parametrize("keys", NEAR_MISSES.values(), ids=NEAR_MISSES)
def test_a_near_miss(keys):
    model = station(**keys)
    assert not doubles(model)
    assert warnings_of(model) == []


def pair_of(arrive, start, *edges, arguments=((), ()), **variables):
    return build(
        {"Run": "", **arrive, **start},
        [*(edge("Run", "Arrive", arguments=list(given)) for given in arguments), *edges],
        variables={"doubled": "int", "free": "int = 1", **variables},
    )


TAKE = "free -= 1\ndoubled += free < 0"


@pytest.mark.parametrize(
    ("arrive", "condition", "start"),
    [
        ("", "free > 0", "if free > 0:\n    free -= 1\ndoubled += free < 0"),
        ("go = free > 0\nif go:\n    free -= 1", "go", "doubled += free < 0"),
        ("", 'free > pending("Start")', TAKE),
        ("n += 1", "n <= free", f"n -= 1\n{TAKE}"),
        ("n += 1", "n == 1 and free > 0", TAKE),
    ],
)
def test_a_model_that_guards_itself(arrive, condition, start):
    counter = {"n": "int"} if arrive.startswith("n") else {}
    claim = edge("Arrive", "Start", condition=condition)
    model = pair_of({"Arrive": arrive}, {"Start": start}, claim, **counter)
    assert not doubles(model)
    assert warnings_of(model) == []


def test_a_test_that_is_kept_in_a_local():
    claim = edge("Arrive", "Start", condition="go")
    assert_flagged_and_cured(pair_of({"Arrive": "go = free > 0"}, {"Start": TAKE}, claim))


@pytest.mark.parametrize(("second", "is_trap"), [(0, True), (1, False)])
def test_an_element_chosen_by_an_argument(second, is_trap):
    model = pair_of(
        {"Arrive(s: int)": ""},
        {"Start(t: int)": "free[t] -= 1\ndoubled += free[t] < 0"},
        edge("Arrive", "Start", condition="free[s] > 0", arguments=["s"]),
        arguments=([0], [second]),
        free={"type": "int", "shape": [2], "initial": 1},
    )
    assert doubles(model) == bool(warnings_of(model)) == is_trap


def test_a_target_that_leaves_the_taking_to_the_next_event():
    edges = edge("Arrive", "Call", condition="free > 0"), edge("Call", "Start")
    assert_flagged_and_cured(pair_of({"Arrive": ""}, {"Call": "", "Start": TAKE}, *edges))


def test_stock_that_is_taken_several_at_a_time():
    start = {"Start": "free -= 3\ndoubled += free < 0"}
    claim = edge("Arrive", "Start", condition="free >= 3")
    assert_flagged_and_cured(pair_of({"Arrive": ""}, start, claim, free="int = 4"))


def test_two_edges_of_one_event():
    claim = edge("Run", "Start", condition="free > 0", priority=1)
    variables = {"doubled": "int", "free": "int = 1"}
    assert_flagged_and_cured(build({"Run": "", "Start": TAKE}, [claim, claim], variables=variables))


def random_station(seed):
    pick = random.Random(seed).choice
    server = pick(list(SERVERS))
    priority = pick([1, 5, 5, 5, 6])
    return station(
        server,
        pick(
            ["single"] * 4
            + ["two sources", "pair", "late pair", "either", "loop first", "loop last"]
        ),
        gap=pick(
            ["2", "3", "10", "randint(1, 8)", "poisson(4)", "exponential(4)", "uniform(2, 7)"]
        ),
        service=pick(["2", "3", "5", "randint(1, 5)", "exponential(3)", "uniform(1, 4)"]),
        k=1 if server in ("flag", "zero") else pick([1, 1, 2]),
        priorities=(priority, pick([priority, priority, 5])),
        ties=pick(["fifo", "fifo", "lifo", "microstep"]),
        **pick([{}, {}, {}, {}, {"resolution": 0.5}, {"time_step": 1}]),
    )


def test_random_models_against_their_runs():
    """Every double claim is foretold and cured. A run may escape one that is possible."""
    flagged = idle = 0
    for seed in range(120):
        model = random_station(seed)
        if warnings_of(model):
            flagged += 1
            idle += not doubles(model)
            model = followed(model, follow)
        assert not doubles(model), seed
    assert flagged > 30
    assert idle < flagged / 5
