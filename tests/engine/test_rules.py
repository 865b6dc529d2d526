"""The rules of a run, one by one, and the bugs that other simulators have shipped."""

import math

import pytest

import desktop_des
from desktop_des import ModelError, RunError, Simulation
from desktop_des.model.storage.files import dumps, loads
from desktop_des.support.numbers import show_apart
from tests.helpers import build, cancel, edge, result, server, steps

EVENTS = {"Run": "", "A(k: int)": ""}


def to_a(k, source="Run", **keys):
    return edge(source, "A", arguments=[k], **keys)


def order(edges, **run):
    return [step[2] for step in steps(build(EVENTS, edges, **run))[1:]]


@pytest.mark.parametrize("ties", ["fifo", "lifo", "microstep"])
def test_the_start_event_is_first_and_exogenous_events_are_pending(ties):
    entries = [
        {"time": 0, "event": "A", "arguments": [1], "priority": -9},
        {"time": "when", "event": "A", "arguments": [2]},
    ]
    events = {"A(k: int)": "", "Go": 'x = pending("A") * 10 + count("Go")'}
    keys = {"variables": {"x": "int"}, "parameters": {"when": 2.5}}
    model = build(events, start="Go", exogenous=entries, ties=ties, **keys)
    assert steps(model) == [(0, "Go"), (0, "A", 1), (2.5, "A", 2)]
    assert desktop_des.run(model).final == {"x": 21}


@pytest.mark.parametrize(
    ("ties", "expected"), [("fifo", [5, 4, 2, 3, 1]), ("lifo", [5, 4, 3, 2, 1])]
)
def test_time_then_smallest_priority_then_order(ties, expected):
    edges = [
        to_a(1, delay=2, priority=5.5),
        to_a(2, delay=2),
        to_a(3, delay=2, priority=5),
        to_a(4, delay=2, priority=4),
        to_a(5, delay=1, priority=9),
    ]
    assert order(edges, ties=ties) == expected


@pytest.mark.parametrize(("ties", "expected"), [("fifo", [1, 3, 2]), ("microstep", [1, 2, 3])])
def test_a_microstep_outranks_priority(ties, expected):
    edges = [to_a(1, delay=1), to_a(2, delay=1), to_a(3, "A", condition="k == 1", priority=0)]
    assert order(edges, ties=ties) == expected


def test_fifty_ties_keep_their_order_after_saving_and_moving():
    model = build(EVENTS, [to_a(k, delay=1) for k in range(50)])
    moved = model.replace(events=tuple(e.replace(position=(-e.id, 3)) for e in model.events))
    assert [step[2] for step in steps(loads(dumps(moved)))[1:]] == list(range(50))


def test_an_edge_evaluates_its_parts_in_order_and_a_false_one_only_its_condition():
    parts = {"delay": "d.next()", "priority": "d.next()", "arguments": ["d.next()", "d.next()"]}
    model = build(
        {"Run": "x = d.next()", "A(a: int, b: int)": ""},
        [edge("Run", "A", condition=f"d.next() == {wanted}", **parts) for wanted in (0, "x + 2")],
        inputs={"d": [1, 2, 3, 4, 5, 6, 7]},
    )
    simulation = Simulation(model)
    simulation.step()
    assert simulation.pending == [{"time": 4, "event": "A", "priority": 5, "arguments": [6, 7]}]


def test_arguments_are_copied_when_scheduled():
    events = {"Run": "x = 1", "B": "x = 2", "A(k: int)": "k += 10"}
    edges = [to_a("x", delay=2), edge("Run", "B", delay=1), to_a("k", "A", condition="k < 20")]
    assert steps(build(events, edges, variables={"x": "int"}))[2:] == [(2, "A", 1), (2, "A", 11)]


@pytest.mark.parametrize(
    ("keys", "left"),
    [
        ({}, [7, 8, 7]),
        ({"arguments": [7]}, [8, 8, 7]),
        ({"arguments": [7], "all": True}, [8, 8]),
        ({"all": True}, []),
        ({"arguments": [9]}, [8, 7, 8, 7]),
        ({"condition": "False"}, [8, 7, 8, 7]),
    ],
)
def test_cancelling(keys, left):
    edges = [to_a(k, delay=delay) for k, delay in ((7, 4), (8, 3), (7, 2), (8, 1))]
    assert order([*edges, cancel("Run", "A", **keys)]) == left


def test_cancelling_nothing_has_no_later_effect():
    assert order([cancel("Run", "A", arguments=[1]), cancel("Run", "A"), to_a(1)]) == [1]


def test_infinite_and_negative_delays():
    assert order([to_a(1, delay="inf")], stop_time=5) == []
    with pytest.raises(RunError, match=r"edge Run → A.*the delay is -2"):
        order([to_a(1, delay=-2)])
    outcome = result(EVENTS, [to_a(1, delay=-2), to_a(2, delay=-1)], negative_delay="zero")
    assert (outcome.clock, outcome.events, outcome.negative_delays) == (0, 3, 2)


@pytest.mark.parametrize(
    ("changes", "condition", "run", "expected"),
    [
        ("", "", {"stop_when": 'pending("Run") and clock >= 2'}, ("condition", 2, 3, [3])),
        ("if clock == 2:\n    halt()\n    x = 1", "", {"stop_time": 9}, ("halt", 2, 3, [3])),
        ("", "", {"stop_time": 2}, ("time", 2, 3, [3])),
        ("", "", {"stop_time": 2.5}, ("time", 2.5, 3, [3])),
        ("", "", {"stop_time": 0}, ("time", 0, 1, [1])),
        ("", "clock < 2", {"stop_time": 9}, ("time", 9, 3, [])),
        ("", "clock < 2", {}, ("empty", 2, 3, [])),
        ("", "clock < 2", {"stop_time": math.inf}, ("empty", 2, 3, [])),
    ],
)
def test_how_a_run_ends(changes, condition, run, expected):
    edges = [edge("Run", "Run", delay=1, condition=condition)]
    end = result(changes, edges, variables={"x": "int"}, **run)
    assert (end.stopped, end.clock, end.events, [e.time for e in end.pending]) == expected
    assert end.final["x"] == (end.stopped == "halt")


@pytest.mark.parametrize(
    ("condition", "clock"),
    [("mean(t) > 1 or clock > 3", 4), ("not mean(t) > 1", 9), ("clock == 0 or 1 / clock < 0", 0)],
)
def test_a_stop_condition_without_data_is_false_in_that_part_alone(condition, clock):
    edges = [edge("Run", "Run", delay=1)]
    assert (
        result("", edges, variables={"t": "tally"}, stop_time=9, stop_when=condition).clock == clock
    )


def test_resolution_makes_decimal_times_tie():
    edges = [to_a(1, delay=0.1), to_a(2, delay=0.3), to_a(3, "A", condition="k == 1", delay=0.2)]
    edges[2]["priority"] = 1
    assert steps(build(EVENTS, edges, resolution=0.001))[2:] == [(0.3, "A", 3), (0.3, "A", 2)]
    simulation = Simulation(build(EVENTS, edges))
    simulation.run(until=0.2)
    assert show_apart([e.time for e in simulation.pending]) == ["0.3", "0.30000000000000004"]


def test_a_time_step_runs_events_at_its_end_in_their_true_order():
    edges = [to_a(k, delay=d) for k, d in enumerate([0.29, 0.21, "0.1 + 0.2", 0.2, 0.31, 0.01])]
    found = [(time, k) for time, _, k in steps(build(EVENTS, edges, time_step=0.1))[1:]]
    assert found == [(0.1, 5), (0.2, 3), (0.3, 1), (0.3, 0), (0.3, 2), (0.4, 4)]


def test_under_a_time_step_an_event_without_delay_follows_its_cause():
    edges = [to_a(1, delay=0.2), to_a(2, delay=0.4), to_a("k * 10", "A", condition="k < 3")]
    edges.append(to_a(5, "A", condition="k == 1", delay=0.5))
    found = [(time, k) for time, _, k in steps(build(EVENTS, edges, time_step=1))[1:]]
    assert found == [(1, 1), (1, 10), (1, 2), (1, 20), (2, 5)]


def levels(changes, **run):
    """Statistics of X, which takes each value at its time."""
    edges = [to_a(value, delay=time) for time, value in changes]
    events = {"Run": "", "A(k: int)": "X = k\nseen.record(k)"}
    return result(events, edges, variables={"X": "int", "seen": "tally"}, **run)


def test_warm_up_carries_levels_over():
    x = levels([(0, 9), (1, 5), (15, 1)], warm_up=10, stop_time=20).statistics["X"]
    assert (x.mean, x.sd, x.min, x.max) == (3, 2, 1, 5)


def test_an_observation_at_the_end_of_the_warm_up_counts():
    statistics = levels([(9, 7), (10, 2)], warm_up=10, stop_time=20).statistics
    assert (statistics["seen"].n, statistics["seen"].mean, statistics["X"].max) == (1, 2, 2)


def test_a_run_that_ends_in_its_warm_up_has_no_data():
    statistics = levels([(1, 7), (2, 3)], warm_up=10).statistics
    assert (statistics["seen"].n, statistics["X"].mean) == (0, None)


def test_statistics_reach_the_stop_time():
    outcome = levels([(2, 1), (20, 0)], stop_time=5)
    assert (outcome.clock, outcome.statistics["X"].mean) == (5, pytest.approx(0.6))
    assert [entry.time for entry in outcome.pending] == [20]


def test_a_value_held_for_no_time_counts_for_nothing():
    x = levels([(0, 2), (1, 99), (1, -99), (1, 4), (2, 50)], stop_time=2).statistics["X"]
    assert (x.mean, x.min, x.max) == (3, 2, 4)


def test_a_warm_up_past_an_overridden_stop_time_is_refused():
    with pytest.raises(ModelError, match="warm-up"):
        desktop_des.run(server(warm_up=10), until=10)


def test_reset_rewinds_inputs_and_streams():
    edges = [edge("Run", "Run", condition="d.has_next()", delay="d.next() + uniform()")]
    simulation = Simulation(build("", edges, inputs={"d": [1, 2, 3]}))
    first = list(iter(simulation.step, None))
    simulation.reset()
    assert list(iter(simulation.step, None)) == first
    assert len(first) == 4
