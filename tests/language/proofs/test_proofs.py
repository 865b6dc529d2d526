"""What is proved of a value before any run: that it depends on no draw, and its bounds."""

import math

import pytest

import desktop_des
from desktop_des.language.lower.lowering import lowered
from desktop_des.language.proofs.randomness import Randomness
from desktop_des.language.proofs.ranges import Ranges
from tests.helpers import build, cancel, edge
from tests.translate.programs.random_models import random_model

VARIABLES = {"x": "real", "y": "real", "t": "tally", "q": "queue"}
TICK = [edge("Run", "Tick", delay=1), edge("Tick", "Tick", delay=1)]
LUCK = edge("Run", "Luck", delay="exponential(1)")


def checked(output, changes=(), edges=(), **run):
    events = {"Run": "", "Tick": "", "Luck": "", "Given(a: real)": "y = a"} | dict(changes)
    model = build(
        events, edges, variables=VARIABLES, outputs={"out": output}, **(run or {"stop_time": 9})
    )
    return lowered(model)


@pytest.mark.parametrize(
    ("certain", "model"),
    [
        (True, checked("y", {"Run": "x = uniform()\ny = 2"})),
        (True, checked('count("Tick") + mean(y)', {"Tick": "y += 1"}, [*TICK, LUCK])),
        (True, checked("y", {"Run": "y = bernoulli(0)"})),
        (True, checked("y", {"Run": "y = 2"}, [*TICK, LUCK], stop_when='count("Luck") > 0')),
        (False, checked("y", {"Run": "u = uniform()\nif u > 1:\n    y = 2"})),
        (False, checked("y", {"Run": "while uniform() < 0.5:\n    y += 1"})),
        (False, checked("y", {"Luck": "y = 2"}, [LUCK])),
        (False, checked("y", {}, [edge("Run", "Given", arguments=["uniform()"])])),
        (False, checked("y", {"Run": "q.put(uniform())", "Tick": "y = q.peek()"}, TICK)),
        (False, checked("len(t)", {"Luck": "t.record(1)"}, [LUCK])),
        (False, checked('count("Tick")', {}, [*TICK, LUCK, cancel("Luck", "Tick")])),
        (False, checked('count("Tick")', {"Luck": "halt()"}, [*TICK, LUCK])),
        (False, checked('count("Tick")', {}, [*TICK, LUCK], stop_when="clock > 3.5")),
        (False, checked("y", {"Tick": 'y += pending("Luck")'}, [*TICK, LUCK])),
        (False, checked("mean(y)", {"Tick": "y = 1"}, [TICK[0], LUCK], seed=1)),
    ],
)
def test_whether_a_value_depends_on_a_draw(certain, model):
    assert Randomness(model).is_certain(model.outputs["out"]) == certain


@pytest.mark.parametrize(
    ("output", "changes", "bounds"),
    [
        ("y", "x = uniform()\ny = 100 * (1 - x)", (0, 100)),
        ("y", "y += 2", (0, math.inf)),
        ("y", "y = y * 2 + 1\ny -= 3", (-math.inf, math.inf)),
        ("mean(t)", "t.record(uniform() < 0.5)", (0, 1)),
        ("y", "x, y = randint(2, 5), min(exponential(1), 3)", (0, 3)),
        ("y", "q.put(1)\ny = q.take()", (-math.inf, math.inf)),
    ],
)
def test_bounds(output, changes, bounds):
    model = checked(output, {"Tick": changes}, TICK)
    assert Ranges(model).of(model.outputs["out"]) == bounds


@pytest.mark.parametrize("seed", range(40))
def test_no_run_of_a_random_model_contradicts_a_proof(seed):
    found = desktop_des.experiment(random_model(seed), replications=12, workers=1)
    (runs,) = found._findings.runs
    assert runs.facts
    for name, facts in runs.facts.items():
        values = [x for x in runs.values(name).tolist() if not math.isnan(x)]
        assert all(facts.proved.low - 1e-9 <= x <= facts.proved.high + 1e-9 for x in values), name
        assert not facts.certain or len(set(values)) <= 1, name
