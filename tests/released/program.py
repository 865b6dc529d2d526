"""A user's program that uses the whole public API. It prints what it found, as JSON."""

import json
import sys
from pathlib import Path

import desktop_des
from desktop_des import ModelError, Result, RunError, Simulation, experiment, load, run, save

NAMES = {"ModelError", "Result", "RunError", "Simulation", "experiment", "load", "run", "save"}
KEYS = ["clock", "events", "stopped", "counts", "final", "statistics", "outputs", "pending"]
SIZES = {"size": [577, 311, 733]}


def raised(kind, function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except kind as error:
        return error
    raise AssertionError(f"{function} raised no {kind}")


def read(result):
    assert isinstance(result, Result)
    found = {key: getattr(result, key) for key in KEYS}
    assert found == {key: result.as_dict()[key] for key in KEYS}
    return found | {
        "negative_delays": result.negative_delays,
        "statistics read": {
            name: [each.kind, each.mean, each.sd, each.min, each.max, getattr(each, "n", None)]
            for name, each in result.statistics.items()
        },
        "pending read": entries(result.pending),
    }


def entries(pending):
    return [[each.time, each.event, each.priority, each.arguments] for each in pending]


def runs():
    carwash = load("carwash.json")
    save(carwash, "copy.json")
    save(model=load(path=Path("copy.json")), path=Path("again.json"))
    keywords = {"seed": 7, "parameters": {"bays": 2}, "until": 100, "replication": 3}
    return {
        "plain": read(run(carwash)),
        "saved": read(run(model=load("again.json"))),
        "keywords": read(run(carwash, **keywords)),
        "lists": read(run(load("orders.json"), parameters={"extras": [3, 9], "rush": True})),
        "oddities": read(run(load("oddities.json"))),
        "sigma": read(run(load("shop.mod"))),
    }


def stepping():
    simulation = Simulation(
        load("carwash.json"), seed=7, parameters={"bays": 2}, replication=3, antithetic=True
    )
    first = [simulation.step() for _ in range(6)]
    found = {"state": simulation.state, "pending": entries(simulation.pending)}
    simulation.run(until=60)
    found |= {"clock": simulation.clock, "paused": read(simulation.result())}
    simulation.run()
    found |= {"ended": read(simulation.result()), "after the end": simulation.step()}
    simulation.reset()
    assert (simulation.clock, simulation.step()) == (0, first[0])
    steps = [*first, *iter(Simulation(model=load("oddities.json")).step, None)]
    return found | {"steps": [[step.n, step.time, step.event, step.arguments] for step in steps]}


def errors():
    carwash, fragile = load("carwash.json"), load("fragile.json")
    raised(ModelError, load, "absent.json")
    raised(ModelError, save, carwash, "carwash.json/inside.json")
    raised(ModelError, run, load("mistaken.json"))
    raised(ModelError, run, carwash, parameters={"bay": 2})
    raised(ModelError, Simulation, carwash, replication=-1)
    raised(ModelError, experiment, carwash, workers=0)
    raised(ModelError, experiment, carwash, scheduler="nonsense://")
    failures = experiment(fragile, replications=12).scenarios[0].failures
    assert all(failure.cause for failure in failures)
    number = failures[0].replication
    simulation = Simulation(fragile, replication=number)
    return {
        "failures": [[each.row, each.seed, each.replication, each.antithetic] for each in failures],
        "run": raised(RunError, run, fragile, replication=number).clock,
        "simulation": raised(RunError, simulation.run).clock,
        "afterwards": [simulation.clock, simulation.state],
    }


def costs(found):
    assert found.as_dict()["scenarios"] == found.scenarios
    pairs = [(scenario.parameters, scenario.responses["cost"]) for scenario in found.scenarios]
    return [[varied, cost.n, cost.mean, cost.half_width, cost["values"]] for varied, cost in pairs]


def named_first(answer):
    return min(
        (size for size in SIZES["size"] if str(size) in answer),
        key=lambda size: answer.find(str(size)),
    )


def experiments():
    orders = load("orders.json")

    def short(**keywords):
        return experiment(orders, replications=6, **keywords)

    def precise(**keywords):
        return experiment(orders, **keywords).scenarios[0].responses["cost"]

    absolute, relative = precise(precision=0.1), precise(precision=0.0002, relative=True)
    assert 0.02 < absolute.half_width <= 0.1
    assert 0.00004 < relative.half_width / relative.mean <= 0.0002
    paired = short(antithetic=True)
    for name in ("out.csv", Path("out.xlsx"), "out.html"):
        paired.export(name)
    return {
        "plain": costs(experiment(model=orders)),
        "settings": costs(short(seed=5, parameters={"gap": 3}, until=90, workers=1)),
        "common": costs(short(vary=SIZES, common_random_numbers=True)),
        "independent": costs(short(vary=SIZES, common_random_numbers=False)),
        "antithetic": [costs(paired), paired.scenarios[0].responses["cost"].antithetic_saved],
        "smallest": named_first(short(vary=SIZES, best="smallest").answer),
        "largest": named_first(short(vary=SIZES, best="largest").answer),
        "response": named_first(short(vary=SIZES, response="margin").answer),
        "target": named_first(short(vary=SIZES, best="largest", target=400).answer),
        "files": [
            Path("out.csv").read_text("utf-8-sig").startswith("scenario,"),
            Path("out.xlsx").read_bytes().startswith(b"PK"),
            "<html" in Path("out.html").read_text("utf-8"),
        ],
    }


assert set(desktop_des.__all__) >= NAMES
everything = {part.__name__: part() for part in (runs, stepping, errors, experiments)}
assert "PySide6" not in sys.modules
print(json.dumps(everything))
