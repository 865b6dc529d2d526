"""Any text at all gives a message or a run: never a traceback, and it is never executed."""

import contextlib
import random
import re

import pytest

from desktop_des import RunError
from desktop_des.engine.run.results import result_of
from desktop_des.language.check.checker import check
from desktop_des.language.check.source import MAX_DEPTH, field_lines
from tests.helpers import build, edge, queue, result, start

WORLD = {
    "variables": {
        "n": "int = 2",
        "x": "real = 0.5",
        "b": "bool",
        "A": {"type": "int", "shape": [2, 2]},
        "q": "queue",
        "r": queue("id: int, at: real", shape=[2], order="descending", by="at"),
        "t": "tally",
    },
    "parameters": {"p": 3, "w": [1, 2]},
    "inputs": {"d": [1.5, 2]},
}
HOSTILE = {
    "brackets": "(" * 5000 + "1" + ")" * 5000,
    "minus signs": "-" * 20_000 + "n",
    "nots": "not " * 10_000 + "n",
    "sum": "+".join("n" * 20_000),
    "powers": "**".join("n" * 5000),
    "calls": "abs(" * 150 + "n" + ")" * 150,
    "attributes": "q" + ".a" * 20_000,
    "choices": "1 if n else " * 3000 + "2",
    "digits": "9" * 20_000,
    "hexadecimal": "0x" + "f" * 20_000,
    "just too large": "9223372036854775808",
    "long": "n + " * 100_000 + "1",
    "long name": "z" * 40_000,
    "long call": "t(" + "n, " * 9000 + ")",
    "long method": "(" + "n + " * 100 + "n).take()",
    "null": "1\0",
    "string": "'a' * 10**10",
    "f-string": "f'{n!r:>{n}}'",
    "complex": "-1j",
    "lambda": "(lambda: 1)()",
    "comprehension": "[i for i in range(9)]",
    "dunder": "().__class__.__bases__",
    "stars": "max(*w, **w)",
    "await": "await n",
    "none": "None",
}


@pytest.mark.parametrize("text", HOSTILE.values(), ids=HOSTILE)
def test_hostile_text_gets_one_short_message(text):
    for model in (
        build(f"x = {text}", **WORLD),
        build("", [edge("Run", "Run", delay=text)], **WORLD),
    ):
        (error,) = check(model).errors
        assert len(error.describe(model)) < 400


@pytest.mark.parametrize(
    "text",
    [
        "open({0!r}, 'w')",
        "__import__('pathlib').Path({0!r}).touch()",
        "import pathlib; pathlib.Path({0!r}).touch()",
        "exec(\"open({0!r}, 'w')\")",
        "def f(a=open({0!r}, 'w')): pass",
    ],
)
def test_text_is_never_executed(text, tmp_path):
    text = text.format(str(tmp_path / "made"))
    assert check(build(text)).errors
    assert check(build("", stop_time=text)).errors
    assert not list(tmp_path.iterdir())


def test_a_long_chain_of_widening_locals_is_refused():
    lines = [f"a{i} = 0" for i in range(100)] + [f"a{i} = a{i + 1}" for i in range(99)]
    (error,) = check(build("\n".join([*lines, "a99 = 0.5"]))).diagnostics
    assert "tangled" in error.message


def test_an_enormous_power_is_not_worked_out():
    with pytest.raises(RunError, match="overflows"):
        result("n = 9 ** 9 ** 9 ** 9", **WORLD)


@pytest.mark.parametrize(
    ("opening", "closing", "value"),
    [("abs(", ")", 1), ("-", "", 1), ("w[0 * ", "]", 1), ("randint(1, ", ")", 1), ("n ** ", "", 1)],
)
def test_the_deepest_text_allowed_runs(opening, closing, value):
    models = (
        build(f"n = 1\nx = abs({opening * depth}n{closing * depth})", **WORLD)
        for depth in range(MAX_DEPTH, 0, -1)
    )
    run = start(next(model for model in models if not check(model).errors), narrate=True)
    run.run_to()
    assert result_of(run).final["x"] == value


SEEDS = [
    "n += p * 2 - A[0, n % 2] // 3",
    "q.put(uniform(0, x)); x = q.take() + len(q)",
    "r[0].put(n, clock); r[0].put(id=1, at=d.next()); i, y = r[0].take_last(); t.record(y + i)",
    "for i in range(0, n, 1): A[i, 1] = discrete(w) + randint(1, p, stream=2)",
    "if not b and 0 < n <= p: x = mean(t) if len(t) else max(x, -inf)",
    "while n > 0: n -= 1; b = r[n].remove(id=n) or d.has_next()",
    'x, n = d.sample() ** 2, round(sqrt(x)) + count("Run") + pending("Run")',
    "x = y = gamma(x, 2) / log(pi) + discrete([x, 1]); q.clear(); halt()",
]
WORD = re.compile(r'\w+|"\w+"|\*\*|//|[-+<]=|\S')
JUNK = [*"é\t\n\\'#{}&^!~@$.\f\u2028", "1e308", "0", "-1", "9223372036854775807", "else", "\n  "]


def mutant(rng):
    vocabulary = WORD.findall(" ".join(SEEDS))
    words = WORD.findall(rng.choice(SEEDS))
    for _ in range(rng.randint(1, 2)):
        place = rng.randrange(len(words))
        alike = [word for word in vocabulary if word.isalnum() == words[place].isalnum()]
        words[place : place + (rng.random() < 0.9)] = [rng.choice(rng.choice([alike] * 3 + [JUNK]))]
    return " ".join(words)


def test_fuzzed_text_is_refused_at_a_real_place_or_runs():
    rng, accepted = random.Random(1), 0
    for _ in range(2000):
        text = mutant(rng)
        tail = text.partition("= ")[2].partition(";")[0]
        extra = rng.choice([{}] * 6 + [{"stop_when": tail}, {"outputs": {"o": tail}}])
        model = build(text, [edge("Run", "Run", delay=1)], stop_time=2, **WORLD, **extra)
        checked = check(model)
        for found in checked.diagnostics:
            assert found.describe(model)
            if found.place.line:
                line = field_lines(model, found.place)[found.place.line - 1]
                assert 1 <= found.place.column <= max(1, len(line)), text
        if not checked.errors:
            accepted += 1
            run = start(model, narrate=True, trace_rows=4)
            run.machine.set_narrating(accepted % 2 == 1)
            with contextlib.suppress(RunError):
                for _ in range(2):  # not to the end: a mutant may loop for ever
                    run.advance()
                result_of(run)
    assert accepted > 100
