"""A failure names the clock, the event or edge, the text and the values."""

import pickle

import pytest

from desktop_des import RunError, Simulation
from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode import limits
from desktop_des.engine.memory import machine
from desktop_des.engine.run.runner import Outcome
from tests.helpers import build, edge, result, start

WORLD = {
    "variables": {
        "n": "int = 3",
        "zero": "int",
        "big": "int = 9223372036854775807",
        "x": "real = -2.5",
        "far": "real = inf",
        "A": {"type": "int", "shape": [2, 3]},
        "q": "queue",
        "t": "tally",
    },
    "inputs": {"d": [1]},
}


def failure(changes="", edges=(), **keys):
    with pytest.raises(RunError) as caught:
        result(
            {"Run": "", "Go": changes, "End(k: int)": ""},
            [edge("Run", "Go", delay=1.25), *edges],
            **WORLD,
            **keys,
        )
    return str(caught.value)


@pytest.mark.parametrize(
    ("line", "text", "words"),
    [
        ("x = 1 + n / zero", "n / zero", ["division by zero in 3 / 0", "n = 3, zero = 0"]),
        ("n %= zero", "n %= zero", ["3 % 0"]),
        ("big += 1", "big += 1", ["9223372036854775807 + 1 overflows"]),
        ("n = big * n", "big * n", ["too large for an int", "n = 3"]),
        ("n = -(-big - 1)", "-(-big - 1)", ["overflows"]),
        ("x = x * 1e308", "x * 1e308", ["too large for a real", "x = -2.5"]),
        ("n = int(far)", "int(far)", ["int(inf)"]),
        ("n = n ** (zero - 1)", "n ** (zero - 1)", ["3 ** -1 is not a whole number"]),
        ("x = sqrt(x)", "sqrt(x)", ["sqrt(-2.5)", "x ≥ 0"]),
        ("x = log(zero)", "log(zero)", ["log(0)", "x > 0"]),
        ("x = far - far", "far - far", ["inf - inf is undefined"]),
        ("x = x ** 0.5", "x ** 0.5", ["(-2.5) ** 0.5 is undefined"]),
        ("A[1, n] = 1", "A[1, n]", ["index 3 is outside A", "0 to 2", "n = 3"]),
        ("n = A[zero - 1, 0]", "A[zero - 1, 0]", ["index -1", "0 to 1"]),
        ("n = d[n]", "d[n]", ["index 3 is outside d"]),
        ("x = q.take()", "q.take()", ["empty"]),
        ("x = q.peek()", "q.peek()", ["empty"]),
        ("q.take_last()", "q.take_last()", ["empty"]),
        ("n = d.next() + d.next()", "d.next()", ["has_next()"]),
        ("x = mean(t)", "mean(t)", ["no data"]),
        ("x = exponential(x)", "exponential(x)", ["mean ≥ 0", "mean is -2.5"]),
        ("x = triangular(1, 5, n)", "triangular(1, 5, n)", ["low is 1, mode is 5, high is 3"]),
        ("n = discrete([1, x])", "discrete([1, x])", ["[1, -2.5]"]),
        ("n = discrete(A[zero])", "discrete(A[zero])", ["[0, 0, 0]"]),
        ("x = lognormal(mu=n * 999, sigma=1)", "lognormal(mu=n * 999, sigma=1)", ["mu is 2997"]),
        ("for i in range(0, 5, zero): pass", "for i in range(0, 5, zero): pass", ["step"]),
    ],
)
def test_a_failure_in_changes(line, text, words):
    message = failure(f"# first\n{line}")
    place = f"event Go, changes, line 2, column {line.rindex(text) + 1}"
    assert message.startswith(f"At time 1.25 (event number 2), {place}: `{text}`: ")
    for word in words:
        assert word in message


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"delay": "x * 2"}, "delay, line 1, column 1: `x * 2`: the delay is -5"),
        ({"delay": "far * zero"}, "delay, line 1, column 1: `far * zero`: inf * 0 is undefined"),
        ({"condition": "n // zero"}, "condition, line 1, column 1: `n // zero`"),
        ({"priority": "q.take()"}, "priority, line 1, column 1: `q.take()`"),
        ({"arguments": ["A[n, 0]"]}, "argument 1, line 1, column 1: `A[n, 0]`"),
    ],
)
def test_a_failure_on_an_edge(keys, words):
    message = failure(edges=[edge("Go", "End", **{"arguments": [1], **keys})])
    assert message.startswith(f"At time 1.25 (event number 2), edge Go → End, {words}")


def test_failures_outside_events():
    assert "output y, value, line 1, column 1: `n / zero`" in failure(outputs={"y": "n / zero"})
    assert "stop_when, line 1, column 1: `n / zero`" in failure(stop_when="n / zero > 1")
    with pytest.raises(RunError, match=r"variable x, initial.*`1 / 0`"):
        result("", variables={"x": "real = 1 / 0"})
    with pytest.raises(RunError, match="overflows the clock"):
        result("", [edge("Run", "Run", delay=1e308)])


def test_the_state_is_left_to_inspect_and_the_failure_stays():
    simulation = Simulation(build("n = 7\nx = 1 / zero\nn = 8", **WORLD))
    for go in (simulation.run, simulation.step):
        with pytest.raises(RunError, match="division by zero") as caught:
            go()
        assert (simulation.state["n"], simulation.result().final["x"]) == (7, -2.5)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.place.line, copy.clock) == (str(caught.value), 2, 0)


def test_a_range_with_no_step_leaves_its_counter_alone():
    variables = {"i": {"type": "int", "initial": 7, "track": False}}
    simulation = Simulation(build("for i in range(5, 0, 0): pass", variables=variables))
    with pytest.raises(RunError, match="step"):
        simulation.run()
    assert simulation.state == {"i": 7}


def test_an_endless_loop_can_be_stopped_and_is_named():
    run = start(build("x = 1\nwhile True:\n    pass"))
    assert run.advance() == Outcome.PAUSED
    run.machine._mem[at.LOOP_TURNS] = limits.MAX_LOOP_TURNS - 2_000_000
    with pytest.raises(RunError, match=r"Run, changes, line 2.*`while True:`.*100,000,000 turns"):
        run.run_to()


def test_an_endless_instant_can_be_stopped_and_is_named():
    edges = [edge("Run", "A", delay=2), edge("A", "B"), edge("B", "A"), edge("Run", "B", delay=9)]
    run = start(build({"Run": "", "A": "", "B": ""}, edges))
    assert run.advance() == Outcome.PAUSED
    with pytest.raises(RunError, match=r"At time 2 .*10,000,000 events.*is A → B, B → A\."):
        run.run_to()
    assert run.events == 1 + limits.MAX_EVENTS_AN_INSTANT


@pytest.mark.parametrize(
    ("changes", "edges", "words"),
    [
        ("while True:\n    q.put(1)", [], r"`q.put\(1\)`: this queue holds [\d,]+ items"),
        ("", [edge("Run", "Run", delay=1)] * 2, r"edge Run → Run.*[\d,]+ events are pending"),
    ],
)
def test_running_out_of_memory(changes, edges, words, monkeypatch):
    monkeypatch.setattr(machine, "MAX_WORDS", 2**16)
    with pytest.raises(RunError, match=words):
        result(changes, edges, **WORLD)
