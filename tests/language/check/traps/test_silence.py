"""Sound models draw no warning of a trap, and no model makes the search fail."""

import random
from pathlib import Path

import pytest

import desktop_des
from desktop_des.language.check.checker import check
from tests.helpers import build, edge
from tests.language.check.traps.following import CASES, warnings_of

ROOT = Path(__file__).parents[4]
FOLDERS = (ROOT / "sample_models", ROOT / "benchmarks" / "models", CASES / "real_models")


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_sound_models(folder):
    found = {path.name: warnings_of(desktop_des.load(path)) for path in folder.glob("*.json")}
    assert len(found) >= 4
    assert {name: warnings for name, warnings in found.items() if warnings} == {}


NUMBERS = [
    "0",
    "1",
    "2",
    "-1",
    "0.5",
    "1/6",
    "inf",
    "-inf",
    "1e308",
    "1e-320",
    "2**62",
    "p",
    "w[1]",
]
STATE = ["n", "x", "A[0]", "A[i]", "w[i]", "len(q)", "len(t)", "clock", 'count("B")', "i", "b"]
FORMS = [
    *("({} + {})", "({} - {})", "({} * {})", "({} / {})", "max({}, {})", "({} if b else {})"),
    *("round({})", "uniform()", "uniform({}, {})", "randint(n, 3)", "discrete([{}, {}])"),
    *("discrete(w)", "d.next()", "d.sample()", "mixture(w, {}, {})", "by_period(1, {}, {})"),
]


def number(pick, depth=2):
    if depth == 0 or pick([0, 1]):
        return pick(pick([NUMBERS, STATE]))
    return pick(FORMS).format(number(pick, depth - 1), number(pick, depth - 1))


def condition(pick):
    def test():
        relation = pick(["<", "<=", "==", "!=", ">"])
        left = pick(["uniform()", "randint(0, 2)", "discrete(w)", "n", "A[i]", number(pick)])
        return pick([f"{left} {relation} {number(pick)}", "bernoulli(p)", "b", "len(q)", "n > 0"])

    return pick(["{}", "{}", "not {}", "{} and {}", "{} or {}"]).format(test(), test())


def odd_model(seed):
    pick = random.Random(seed).choice

    def change():
        plain = pick(["n -= 1", "n += 1", "A[i] -= 1", "b = False", "q.take()", "t.record(1)"])
        line = pick([plain, plain, f"x += {number(pick)}", f"x = {number(pick)}"])
        branch = f"if {condition(pick)}: {line}"
        return pick([line, line, branch, f"{branch}\nel{branch}"])

    def link():
        delay = pick(["", "", pick(NUMBERS), number(pick)])
        keys = {"condition": pick(["", condition(pick)]), "priority": pick(["", "", number(pick)])}
        return edge(pick("ABC"), pick("ABC"), delay=delay, arguments=[pick("0i")], **keys)

    grid = pick(["", 0.1, 1e-15, 1e15])
    return build(
        {f"{name}(i: int)": f"{change()}\n{change()}" for name in "ABC"},
        [link() for _ in range(6)],
        parameters={"p": pick([0, 0.5, 1e308]), "w": pick([[0, 0], [1, 2.5], [1e308, 1e308]])},
        inputs={"d": [0, 1.5]},
        variables={"n": "int = 1", "x": "real", "b": "bool", "q": "queue", "t": "tally"}
        | {"A": {"type": "int", "shape": [2]}},
        outputs={
            "o": pick(["{} / {}", "{} - {}"]).format(pick(STATE[:3]), pick(NUMBERS + STATE[5:9]))
        },
        ties=pick(["fifo", "lifo", "microstep"]),
        **{pick(["resolution", "time_step"]): grid},
        **pick([{}, {"warm_up": 1e-300, "stop_time": "inf"}, {"warm_up": 1, "stop_time": 1e308}]),
    )


def test_odd_numbers_in_odd_places_never_raise():
    checks = [check(odd_model(seed)) for seed in range(300)]
    assert sum(not checked.errors for checked in checks) > 100


def test_a_trap_at_the_far_end_of_500_events_is_found():
    events, edges, variables = {"L0": ""}, [edge("L0", "L0", delay="randint(1, 9)")], {}
    for i in range(1, 167):
        events |= {f"A{i}": f"q{i} += 1", f"S{i}": f"q{i} -= 1; f{i} -= 1", f"L{i}": f"f{i} += 1"}
        variables |= {f"q{i}": "int", f"f{i}": "int = 1"}
        priority = 5 if i == 166 else 1
        edges += [
            edge(f"L{i - 1}", f"A{i}", delay=1),
            edge(f"A{i}", f"S{i}", condition=f"f{i} > 0", priority=priority),
            edge(f"S{i}", f"L{i}", delay="randint(1, 5)"),
            edge(f"L{i}", f"S{i}", condition=f"q{i} > 0", priority=priority),
        ]
    (warning,) = warnings_of(build(events, edges, variables=variables, stop_time=9, resolution=1))
    assert "Give A166 → S166 and L166 → S166 the priority" in warning.message


def test_text_that_would_take_minutes_is_given_up_on_alone():
    huge = f"{'='.join('n' * 8000)} = max({','.join('n' * 8000)}) + 1"
    edges = [
        edge("Run", "B", condition=test) for test in ("n", "uniform() < 0.6", "uniform() > 0.6")
    ]
    (warning,) = warnings_of(build({"Run": huge, "B": ""}, edges, variables={"n": "int"}))
    assert "Draw once" in warning.message


def test_a_huge_model_gets_only_so_many_warnings():
    events = {f"E{index}": "" for index in range(200)}
    edges = [edge(name, name, delay="1 / 6") for name in events]
    found = warnings_of(build(events, edges, resolution=0.1, stop_time=9))
    assert sum("no multiple" in warning.message for warning in found) == 25
