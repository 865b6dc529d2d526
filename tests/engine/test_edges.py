"""Edges that repeat, branch by chance, have an `else`, or pass their arguments on by name."""

import random

import numpy as np
import pytest
from scipy import stats

import desktop_des
from desktop_des.engine.debugging.story import story_of
from tests.helpers import build, cancel, edge, start, steps


def each(text, source="Run", target="A", **keys):
    return edge(source, target, **{"for": text}, **keys)


def test_an_edge_acts_for_each_value_in_order():
    model = build(
        {"Run": "", "A(i: int, w: real)": ""},
        [
            each(
                "i in range(7, 0, -2)", condition="i != 3", delay="i // 4", arguments=["i", "i / 2"]
            )
        ],
    )
    assert steps(model)[1:] == [(0, "A", 1, 0.5), (1, "A", 7, 3.5), (1, "A", 5, 2.5)]


def test_a_counter_hides_a_local_only_on_its_own_edge():
    model = build(
        {"Run": "i = 2.5", "A(i: real)": ""}, [each("i in range(int(i))"), edge("Run", "A")]
    )
    assert steps(model)[1:] == [(0, "A", 0), (0, "A", 1), (0, "A", 2.5)]


def test_a_cancelling_edge_repeats():
    edges = [
        each("i in range(5)", delay=1),
        cancel("Run", "A", **{"for": "k in range(0, 5, 2)"}, arguments=["k"]),
    ]
    assert steps(build({"Run": "", "A(i: int)": ""}, edges))[1:] == [(1, "A", 1), (1, "A", 3)]


def test_arguments_go_by_name_and_widen():
    events = {"Run": "b = 2\na = True", "A(a: int, b: real)": "c = a + 4", "B(c: int, a: int)": ""}
    got = steps(build(events, [edge("Run", "A"), edge("A", "B", delay=1)]))
    assert got[1:] == [(0, "A", 1, 2.0), (1, "B", 5, 1)]
    assert [type(value) for value in got[1][2:]] == [int, float]


@pytest.mark.parametrize("seed", range(40))
def test_else_acts_when_no_earlier_branch_has(seed):
    pick, edges, expected, taken = random.Random(seed).choice, [], [], False
    for number in range(5):
        condition = pick(("", "else", "else # the rest", "x > 0", "x < 0", "x < 0"))
        turns, chance = pick((None, None, 0, 2)), pick(("", "", "", "0"))
        keys = {"condition": condition, "chance": chance, "arguments": [number]}
        edges.append(each("" if turns is None else f"i in range({turns})", **keys))
        holds = not taken if condition.startswith("else") else condition != "x < 0"
        acts = (1 if turns is None else turns) if holds and not chance else 0
        expected += [(0, "A", number)] * acts
        taken |= bool(acts) and condition == "x > 0"
    assert steps(build({"Run": "x = 1", "A(n: int)": ""}, edges))[1:] == expected


def ways_taken(ways, **keys):
    """For each of 4,000 choices, the ways that it took."""
    edges = [edge("Run", "Run", delay=1), *ways]
    model = build({"Run": "", "A(i: int)": ""}, edges, stop_time=3999, **keys)
    taken = [[] for _ in range(4000)]
    for time, name, *arguments in steps(model):
        if name == "A":
            taken[int(time)] += arguments
    return taken


def way(number, **keys):
    return edge("Run", "A", arguments=[number], **keys)


@pytest.mark.parametrize(
    "ways",
    [
        [way(0, chance=0.2), way(1, chance=0.5), way(2, chance=0.3)],
        [way(0, chance="mix[0]"), way(1, chance=0.5), way(2, condition="else")],
        [each("i in range(3)", chance="mix[i]")],
        [way(0, chance=0.2), way(1, chance=0.5), way(9, chance=0.3, condition="False"),
         way(2, condition="else")],
    ],
)  # fmt: skip
def test_chances_make_one_choice_in_their_proportions(ways):
    taken = ways_taken(ways, parameters={"mix": [0.2, 0.5, 0.3]})
    assert {len(each) for each in taken} == {1}
    counts = np.bincount(np.ravel(taken))
    assert stats.chisquare(counts, [800, 2000, 1200]).pvalue > 0.001


def test_a_choice_takes_one_number_of_the_generator():
    # Park and Miller's generator, worked out here.
    state, expected = 12345, []
    for _ in range(4000):
        state = state * 48271 % (2**31 - 1)
        u = state / (2**31 - 1)
        expected.append([0] if u < 0.25 else [1] if u < 0.75 else [])
    ways = [way(0, chance=0.25), way(1, chance=0.5)]
    assert ways_taken(ways, generator="lehmer", seed=12345) == expected


def test_adding_a_way_leaves_the_earlier_ways_their_cases():
    one = ways_taken([way(0, id=7, chance=0.3)])
    two = ways_taken([way(0, id=8, chance=0.3), way(1, chance=0.6)])
    assert [each == [0] for each in one] == [each == [0] for each in two]


def test_tenths_come_to_a_whole_despite_rounding():
    ways = [way(0, chance=0.1), way(1, chance=0.2), each("i in range(7)", chance="0.1 + 0 * i")]
    assert {len(each) for each in ways_taken(ways)} == {1}


@pytest.mark.parametrize(
    ("p", "message"),
    [
        (
            0.5,
            r"chance, line 1, column 1: `p`: with this chance of 0.5, .* come to 1.1\. .* p = 0.5",
        ),
        (-0.5, "the chance is -0.5, and a chance cannot be negative"),
    ],
)
def test_chances_that_go_wrong_in_the_run_stop_it(p, message):
    model = build({"Run": f"p = {p}", "A(i: int)": ""}, [way(0, chance=0.6), way(1, chance="p")])
    with pytest.raises(desktop_des.RunError, match=message):
        desktop_des.run(model)


def test_a_routing_table_gives_jacksons_visits():
    route = np.array([[0, 0.6, 0.3], [0.2, 0, 0.5], [0.1, 0.1, 0.3]])
    model = build(
        {"Run": "", "Visit(s: int)": "visits[s] += 1"},
        [
            each("job in range(20000)", target="Visit", arguments=[0]),
            each("to in range(3)", "Visit", "Visit", chance="route[s, to]", arguments=["to"]),
        ],
        parameters={"route": route.tolist()},
        variables={"visits": {"type": "int", "shape": [3]}},
        outputs={str(s): f"visits[{s}] / 20000" for s in range(3)},
    )
    expected = np.linalg.solve(np.eye(3) - route.T, [1, 0, 0])
    assert list(desktop_des.run(model).outputs.values()) == pytest.approx(expected, abs=0.035)


@pytest.mark.parametrize(
    ("ways", "told", "false"),
    [
        (
            [way(0, chance=0), way(1, chance="x", condition="x > 0"), way(2, condition="else")],
            "The chance of 0 does not come up, so A is not scheduled. "
            "The chance of x comes up (x = 1) and x > 0 is true (x = 1), so A(1) is scheduled for "
            "now. An earlier branch is taken, so A is not scheduled.",
            {1, 3},
        ),
        (
            [each("i in range(x)", condition="i > 5"), way(2, condition="else")],
            "A is not scheduled for any i. "
            "No earlier branch is taken, so A(2) is scheduled for now.",
            {1},
        ),
        (
            [each("i in range(50)"), each("i in range(3)", condition="i == x")],
            "A(0) is scheduled for now. A(1) is scheduled for now. A(2) is scheduled for now. "
            "The edge acts 47 more times. "
            "i == x is true (i = 1, x = 1), so A(1) is scheduled for now.",
            set(),
        ),
    ],
)
def test_a_step_is_told_in_the_users_terms(ways, told, false):
    run = start(build({"Run": "x = 1", "A(i: int)": ""}, ways), narrate=True)
    run.machine.set_narrating(True)
    run.run_to(1)
    story = story_of(run.machine)
    assert story.lines() == ("Run at 0: x becomes 1.", told)
    assert story.false == false
