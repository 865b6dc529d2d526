"""One model and seed give one run, however it is driven or watched."""

import pytest

import desktop_des
from desktop_des import ModelError, Simulation
from desktop_des.engine.bytecode.probes import Breakpoint
from desktop_des.engine.memory import logs
from desktop_des.engine.run.results import result_of
from desktop_des.engine.run.runner import Outcome
from desktop_des.model.refs import Ref
from tests.helpers import build, server, start, steps

SETTINGS = [
    {},
    {"warm_up": 30, "event_list": "calendar", "ties": "lifo"},
    {"time_step": 0.25, "event_list": "splay", "warm_up": 10.1},
    {"resolution": 0.5, "generator": "lcgrand"},
    {"stop_when": "mean(wait) > 0.1 and len(wait) > 40", "watch": ["1 / S", "mean(wait)"]},
]
each_model = pytest.mark.parametrize("model", [server(**run) for run in SETTINGS])


@each_model
def test_stepping_and_looking(model):
    simulation = Simulation(model)
    while step := simulation.step():
        assert simulation.result().events == step.n
    assert simulation.result() == desktop_des.run(model)
    assert simulation.result().events > 100


@each_model
def test_pausing_at_times(model):
    simulation = Simulation(model)
    for until in (0, 3.3, 10.1, 29.99, 30, 30):
        simulation.run(until=until)
        assert simulation.result().clock == simulation.clock == until
        assert all(entry.time > until - 0.25 for entry in simulation.pending)
    simulation.run(until=1000)
    assert simulation.result() == desktop_des.run(model)


@each_model
@pytest.mark.parametrize("narrating", [0, 1])
def test_probing(model, narrating):
    run = start(
        model,
        trace_rows=1024,
        series=frozenset({"S", "line", "wait", "1 / lost", "mean(wait)", "uniform()", "oops +"}),
        histograms=frozenset({"wait", "line"}),
        readings=frozenset({"sd(wait)", "seen[S + 1]", "line.take()"}),
        breakpoints=(Breakpoint(Ref("event", 4)), Breakpoint(None, "1 / len(line) < 1")),
        narrate=True,
    )
    run.machine.set_narrating(narrating)
    hits = []
    while not run.stopped:
        if run.advance() == Outcome.BREAKPOINT:
            hits.append(run.events)
            run.call("readings")
    expected = steps(model)
    assert result_of(run) == desktop_des.run(model)
    rows = list(logs.Trace(run.machine))
    assert [(row.time, row.event.name, *row.arguments) for row in rows] == expected
    assert {row.number for row in rows if row.event.name == "Leave"} < set(hits)
    assert set(run.program.probe_errors) == {"uniform()", "oops +", "line.take()"}
    assert bool(logs.steps(run.machine)) == narrating


def test_a_long_event_can_be_paused_and_looked_at():
    model = build(
        "for i in range(2_500_000):\n    x += i", variables={"x": "int"}, outputs={"y": "x + 1"}
    )
    run = start(model)
    assert run.advance() == Outcome.PAUSED
    assert run.inside_event
    assert result_of(run).outputs["y"] > 1
    run.run_to()
    assert result_of(run).final == {"x": sum(range(2_500_000))}


def test_the_python_interface(tmp_path):
    desktop_des.save(server(), tmp_path / "model.json")
    model = desktop_des.load(tmp_path / "model.json")
    changed = desktop_des.run(model, seed=7, parameters={"servers": 2}, until=50)
    assert changed == desktop_des.run(server(2, seed=7, stop_time=50))
    assert changed != desktop_des.run(server(2, stop_time=50))
    simulation = Simulation(model)
    assert simulation.state == {"S": 1, "lost": 0, "seen[0]": 0, "seen[1]": 0, "line": 0}
    assert simulation.step() == {"n": 1, "time": 0, "event": "Run", "arguments": []}
    assert all(hasattr(desktop_des, name) for name in desktop_des.__all__)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"parameters": {"server": 2}}, "Did you mean 'servers'"),
        ({"parameters": {"servers": 1.5}}, "is an int"),
        ({"parameters": {"servers": "two"}}, "servers"),
        ({"seed": -1}, "seed"),
        ({"replication": -1}, "replication"),
        ({"until": float("nan")}, "stop time"),
    ],
)
def test_bad_arguments_are_refused(keys, words):
    with pytest.raises(ModelError, match=words):
        desktop_des.run(server(), **keys)


def test_time_does_not_run_backwards():
    simulation = Simulation(server())
    simulation.run(until=5)
    with pytest.raises(ModelError, match="already at 5"):
        simulation.run(until=4)
