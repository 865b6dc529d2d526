"""Variables, queues, inputs and their statistics, against Python's lists and NumPy."""

import random

import numpy as np
import pytest

from desktop_des import Simulation
from tests.helpers import build, edge, queue, result

QUEUE_SCRIPT = """
n = count("Run") - 1
what, which, key = script[n, 0], script[n, 1], script[n, 2]
id, rank = -1, 0
if what == 0:
    q[which].put(rank=key * scale, id=n)
elif what == 4:
    id = q[which].remove(rank=key * scale)
elif what == 5:
    q[which].clear()
elif len(q[which]) == 0:
    pass
elif what == 1:
    id, rank = q[which].take()
elif what == 2:
    id, rank = q[which].take_last()
else:
    id, rank = q[which].peek()
"""


def list_does(items, order, what, item):
    if what == 0:
        items.insert(0 if order == "lifo" else len(items), item)
        if order in ("ascending", "descending"):
            items.sort(key=lambda entry: entry[1], reverse=order == "descending")
    elif what == 4:
        found = [entry for entry in items if entry[1] == item[1]]
        if found:
            items.remove(found[0])
        return bool(found), 0
    elif what == 5:
        items.clear()
    elif items:
        return items[0] if what == 3 else items.pop(0 if what == 1 else -1)
    return -1, 0


@pytest.mark.parametrize(("kind", "scale"), [("int", 1), ("real", -0.5)])
@pytest.mark.parametrize("order", ["fifo", "lifo", "ascending", "descending"])
def test_queues_agree_with_lists(order, kind, scale):
    rng, lists = random.Random(order + kind), [[], []]
    rows = [
        [rng.choices(range(6), [200, 40, 30, 20, 40, 1])[0], rng.randrange(2), rng.randint(-6, 6)]
        for _ in range(1500)
    ]
    line = queue(f"id: int, rank: {kind}", order=order, by="rank", shape=[2])
    model = build(
        QUEUE_SCRIPT,
        [edge("Run", "Run", delay=1)],
        parameters={"script": rows, "scale": scale},
        variables={"id": "int", "rank": kind, "q": line},
    )
    simulation = Simulation(model)
    for n, (what, which, key) in enumerate(rows):
        simulation.step()
        taken = list_does(lists[which], order, what, (n, key * scale))
        assert list(simulation.state.values()) == [*taken, *map(len, lists)]


def test_operands_are_read_from_left_to_right():
    changes = "q.put(10); q.put(20); q.put(len(q))\nx = len(q) * 100 + q.take() + len(q)\n"
    final = result(
        changes + "y = q.take_last()", variables={"q": "queue", "x": "real", "y": "real"}
    )
    assert final.final == {"q": 1, "x": 312, "y": 2}


@pytest.mark.parametrize("warm_up", [0, 40, 40.1])
@pytest.mark.parametrize("offset", [0, 1e9])
def test_statistics_agree_with_numpy(offset, warm_up):
    rng = np.random.default_rng(1)
    gaps, values = rng.integers(0, 4, 400) / 4, rng.normal(offset, 3, 400)
    times, stop = np.cumsum(gaps) - gaps, 120.1
    measures = ("mean", "sd", "minimum", "maximum")
    outcome = result(
        "x = values.next()\nt.record(x)\nk = floor(x)\nq.put(x)",
        [edge("Run", "Run", delay="gaps.next()")],
        inputs={"gaps": gaps.tolist(), "values": values.tolist()},
        variables={"x": "real", "k": "int", "q": "queue", "t": "tally"},
        outputs={f"{m}({v})": f"{m}({v})" for m in measures for v in "xkqt"}
        | {"n": "len(t)", "total": "total(t)"},
        stop_time=stop,
        warm_up=warm_up,
    )
    held = np.diff(np.clip([*times, np.inf], warm_up, stop))
    seen = values[(times >= warm_up) & (times <= stop)]
    expected = {"t": [seen.mean(), seen.std(ddof=1), seen.min(), seen.max()]}
    for name, level in {"x": values, "k": np.floor(values), "q": np.arange(1, 401)}.items():
        mean = np.average(level, weights=held)
        sd = np.sqrt(np.average((level - mean) ** 2, weights=held))
        expected[name] = [mean, sd, level[held > 0].min(), level[held > 0].max()]
    for name, figures in expected.items():
        reported = [outcome.statistics[name][key] for key in ("mean", "sd", "min", "max")]
        assert reported == pytest.approx(figures, rel=1e-11)
        assert [outcome.outputs[f"{m}({name})"] for m in measures] == reported
    assert outcome.outputs["n"] == outcome.statistics["t"].n == len(seen)
    assert outcome.outputs["total"] == pytest.approx(seen.sum())


def test_no_data_is_none():
    outcome = result(
        "one.record(3)",
        variables={"none": "tally", "one": "tally", "x": "int = 2"},
        outputs={"wait": "mean(none) + 1"},
    )
    blank = dict.fromkeys(("mean", "sd", "min", "max"))
    assert outcome.statistics["none"] == {"kind": "tally", "n": 0, **blank}
    assert outcome.statistics["x"] == {"kind": "time", **blank}
    assert (outcome.statistics["one"].mean, outcome.statistics["one"].sd) == (3, None)
    assert outcome.outputs == {"wait": None}


def test_arrays_their_names_initial_values_and_tracking():
    outcome = result(
        "A[1, 2] += 1\nT[1].record(5)\nL[0].put(1)",
        parameters={"n": 2, "table": [[1, 2, 3], [4, 5, 6]]},
        variables={
            "A": {"type": "real", "shape": ["n", "n + 1"], "initial": "table"},
            "B": {"type": "bool", "shape": [1], "initial": True, "track": True},
            "c": {"type": "int", "initial": "n * 4", "track": False},
            "T": {"type": "tally", "shape": ["n"]},
            "L": queue(shape=[1]),
        },
    )
    table = {f"A[{i},{j}]": 3 * i + j + 1 for i in range(2) for j in range(3)}
    assert outcome.final == table | {"A[1,2]": 7, "B[0]": 1, "c": 8, "L[0]": 1}
    assert list(outcome.statistics) == ["B[0]", "T[0]", "T[1]", "L[0]"]


def test_an_input_is_read_indexed_and_measured():
    changes = "while d.has_next():\n    x = 10 * x + d.next()\ny = d[1] * len(d)"
    outcome = result(changes, inputs={"d": [4, 5, 6]}, variables={"x": "int", "y": "int"})
    assert outcome.final == {"x": 456, "y": 15}
