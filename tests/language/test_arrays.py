"""Reductions, lists, arithmetic on arrays and reading queues, against Python and NumPy."""

import random

import numpy as np
import pytest

import desktop_des
from desktop_des.language.check.checker import check
from tests.helpers import build, edge, queue, result, steps

FORMULAS = [
    "sum(a)",
    "min(a)",
    "max(t)",
    "sum(t[1])",
    "argmin(a)",
    "argmax(t[0])",
    "any(a - a)",
    "all(t)",
    "sum(a * 2 - t[0] / 4)",
    "max(-a)",
    "sum(a[i] * i for i in range(1, 4))",
    "sum(x * y for x in a if x > 0 for y in t[1] if y != x)",
    "min(max(t[i, j] for j in range(4)) for i in range(2))",
    "any(x > 2 for x in a)",
    "all([a[0] > 0, a[1] > -9])",
    "[5, a[0], 2.5][abs(a[1]) % 3]",
    "[[1, 2], [3, a[2]]][abs(a[0]) % 2][abs(a[1]) % 2]",
    "len(a * 2) + len([1, 2])",
]
NUMPY = {name: getattr(np, name) for name in ("argmin", "argmax")} | {
    name: lambda x, name=name: getattr(np, name)(x if isinstance(x, np.ndarray) else list(x))
    for name in ("sum", "min", "max", "any", "all")
}


@pytest.mark.parametrize("seed", range(8))
def test_a_formula_is_numpys_whether_it_is_constant_or_not(seed):
    given = np.random.default_rng(seed).integers(-3, 5, (3, 4))
    a, t = given[0], given[1:]
    expected = {text: eval(text, NUMPY | {"a": a, "t": t}) for text in FORMULAS}
    outputs = {text: text for text in FORMULAS}
    fixed = result("", parameters={"a": a.tolist(), "t": t.tolist()}, outputs=outputs)
    variables = {
        "a": {"type": "int", "shape": [4], "initial": str(a.tolist())},
        "t": {"type": "int", "shape": [2, 4], "initial": str(t.tolist()), "track": True},
    }
    assert fixed.outputs == result("", variables=variables, outputs=outputs).outputs == expected


def test_argmin_gives_the_counter_and_leaves_a_local_of_its_name_alone():
    changes = "i = 0.5\nx = argmin(abs(i - 6) for i in range(3, 9, 2)) + i"
    assert result(changes, variables={"x": "real"}).final["x"] == 5.5


def test_any_stops_at_the_first_that_is_true():
    changes = "x = any(d.next() > 1 for _ in range(9))\ny = d.next()"
    found = result(changes, variables={"x": "bool", "y": "int"}, inputs={"d": [1, 2, 3]})
    assert found.final == {"x": 1, "y": 3}


def test_rates_can_be_scaled_where_they_are_used():
    def arrivals(rates, given):
        delay = f"nhpp({rates}, 60, True)"
        return steps(build("", [edge("Run", "Run", delay=delay)], parameters=given, stop_time=900))

    expected = arrivals("r", {"r": [0.125, 0.5]})
    assert len(expected) > 200
    assert arrivals("r / 64", {"r": [8, 32]}) == expected
    assert arrivals("r / (64 + 0 * clock)", {"r": [8, 32]}) == expected


@pytest.mark.parametrize("order", ["ascending", "descending"])
@pytest.mark.parametrize("seed", range(5))
def test_a_queue_is_ordered_by_several_keys_and_read_in_place(order, seed):
    pick = random.Random(seed).randint
    rows = [[n, pick(0, 2), pick(-2, 2)] for n in range(30)]
    ranked = sorted(rows, key=lambda row: (row[2], row[1]), reverse=order == "descending")
    taken = next(row for row in ranked if row[1] == 1)
    ranked.remove(taken)
    changes = (
        "for i in range(30):\n    q.put(rows[i, 0], rows[i, 1], rows[i, 2])\n"
        "first, _a, _b = q.take(a=1)\nk = 0\n"
        "for n, _a, _b in q:\n    walked[k] = n\n    indexed[k], _a, _b = q[k]\n    k += 1"
    )
    variables = {name: {"type": "int", "shape": [29]} for name in ("walked", "indexed")}
    variables |= {"q": queue("n: int, a: int, b: real", order=order, by=["b", "a"]), "first": "int"}
    final = result(changes, parameters={"rows": rows}, variables=variables).final
    assert final["first"] == taken[0]
    for name in ("walked", "indexed"):
        assert [final[f"{name}[{k}]"] for k in range(29)] == [row[0] for row in ranked]


def test_a_loop_that_changes_its_queue_goes_by_position_as_pythons_does():
    items, seen = list(range(6)), 0
    for item in items:
        seen = 10 * seen + item + 1
        items.pop(0)
    changes = (
        "for i in range(6):\n    q.put(i)\nfor i in q:\n    seen = 10 * seen + i + 1\n    q.take()"
    )
    assert result(changes, variables={"q": queue("i: int"), "seen": "int"}).final["seen"] == seen


WORLD = {
    "parameters": {"a": [1, 2, 3], "t": [[1, 2], [3, 4]]},
    "variables": {
        "x": "real",
        "q": queue(),
        "two": queue("a: int, b: real"),
        "qs": queue(shape=[2]),
    },
}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sum(a + t)", "the shapes [3] and [2, 2]"),
        ("sum(a * uniform())", "cannot draw or change anything"),
        ("sum(t[randint(0, 1)])", "cannot draw or change anything"),
        ("a / 2", "is an array, not a number"),
        ("(a / 2)[0]", "Index each array"),
        ("argmin(t)", "gives one index"),
        ("sum(1, 2)", "takes one array"),
        ("[1, 2][2]", "Index 2 is outside this list"),
        ("[[1], [2, 3]][0][0]", "differ in length"),
        ("[i for i in range(2)]", "belongs inside sum()"),
        ("sum(1 for x in a)", "'x' is already declared"),
        ("sum(i for i in a) + i", "Unknown name 'i'"),
        ("sum(i for i in two)", "here are 1 for 2 (a, b)"),
        ("q[-1]", "write 'q[len(q) - 1]'"),
    ],
)
def test_each_error_gets_one_message(text, message):
    (error,) = check(build(f"x = {text}", **WORLD)).errors
    assert message in error.message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("min(q)", r"min\(\) has no values"),
        ("q[0]", "index 0 is outside q, which is empty"),
        ("q.take(value=1)", "no item of the queue matches"),
        ("[1, 2][len(q) + 2]", "index 2 is outside this list"),
        ("[x, 2][len(q) - 1]", "index -1 is outside this list"),
    ],
)
def test_each_failure_says_why(text, message):
    with pytest.raises(desktop_des.RunError, match=message):
        result(f"x = {text}", **WORLD)


def test_a_long_sum_in_an_output_is_not_taken_for_no_data():
    outputs = {"sum": "sum(i + int(clock) for i in range(3_000_000))"}
    assert result("", outputs=outputs).outputs["sum"] == sum(range(3_000_000))
