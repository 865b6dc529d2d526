"""Holds each row of the language's tables to English and to both exported languages.

The models are made from the tables, so a new row is tried without any change here.
"""

import ast
import itertools
import re

import pytest

import desktop_des
from desktop_des.language.builtins import BUILTINS
from desktop_des.language.check.checker import check
from desktop_des.language.measures import MEASURES
from desktop_des.language.types import Type
from desktop_des.language.variates import DRAWS
from desktop_des.translate.english import describe
from tests.helpers import build, edge
from tests.translate.programs.running import as_c, as_python, assert_same_run, needs_compiler

# Variables, since an operation on constants could be worked out before it reaches a handler.
OPERANDS = {"i": "int = 7", "j": "int = 2", "x": "real = 7.25", "y": "real = 2.5"}
PAIRS = (("i", "j"), ("x", "y"))


def model_of(changes):
    """Each change stores in `result`, and gets a variable of its own for that."""
    lines = [change.replace("result", f"r{n}") for n, change in enumerate(changes)]
    results = {f"r{n}": "real = 3.5" for n in range(len(changes))}
    return build(
        {"Run": "", "Tick": "level += j\nseen.record(level)\nline.put(1)", "Try": "\n".join(lines)},
        [edge("Run", "Tick"), edge("Tick", "Tick", delay=1), edge("Run", "Try", delay=2.5)],
        variables=OPERANDS | results | {"level": "int", "seen": "tally", "line": "queue"},
        stop_time=3,
    )


def draw(variate):
    names = variate.parameters
    values = ["[1, 2]"] * variate.tables
    if not values:
        choices = [(2, 3) if name in variate.whole else (0.25, 2, 3) for name in names]
        valid = (row for row in itertools.product(*choices) if not row or variate.accepts(*row))
        values = max(valid, key=lambda row: len(set(row)))
    if variate.keywords_only:
        values = [f"{name}={value}" for name, value in zip(names, values, strict=True)]
    return f"result = {variate.name}({', '.join(map(str, values))})"


def measures():
    for name, measure in MEASURES.items():
        for subject in ("seen", "level", "line") if measure.of_levels else ("seen",):
            yield f"result = {name}({subject})"


def maths():
    for builtin, pair in itertools.product(BUILTINS, PAIRS):
        if builtin.group == "maths":
            for count in (2, 3) if "…" in builtin.parameters else (len(builtin.parameters),):
                yield f"result = {builtin.name}({', '.join((*pair, 'level')[:count])})"


def operators():
    """Those of Python's that the checker accepts."""
    for left, right in (map(ast.Name, pair) for pair in PAIRS):
        values = [
            *(ast.BinOp(left, kind(), right) for kind in ast.operator.__subclasses__()),
            *(ast.Compare(left, [kind()], [right]) for kind in ast.cmpop.__subclasses__()),
            *(ast.BoolOp(kind(), [left, right]) for kind in ast.boolop.__subclasses__()),
            *(ast.UnaryOp(kind(), left) for kind in ast.unaryop.__subclasses__()),
        ]
        changes = [f"result = {ast.unparse(value)}" for value in values] + [
            ast.unparse(ast.AugAssign(ast.Name("result"), kind(), right))
            for kind in ast.operator.__subclasses__()
        ]
        yield from (change for change in changes if not check(model_of([change])).errors)


CHANGES = {
    "variates": [draw(variate) for variate in DRAWS.values()],
    "measures": list(measures()),
    "maths": list(maths()),
    "operators": list(operators()),
}
# They leave a number as it is, and English says nothing of them.
UNSAID = (
    "result = float(",
    "result = +",
    *(f"result = {builtin.name}(i)" for builtin in BUILTINS if builtin.result == Type.INT),
)


def test_the_operators_are_found():
    expected = {"result = i // j", "result **= y", "result = x != y", "result = not i"}
    assert expected <= set(CHANGES["operators"])


@pytest.mark.parametrize("table", CHANGES)
def test_english_has_words_of_its_own_for_each(table):
    said = {}
    for change in CHANGES[table]:
        model = model_of([change])
        assert not check(model).errors, change
        (sentence,) = re.findall(r"^  .*\br0\b.*", describe(model), re.MULTILINE)
        assert not re.search(r"cannot be read|[{}]", sentence), change
        if not change.startswith(UNSAID):
            assert said.setdefault(sentence, change) == change, sentence


@pytest.mark.parametrize("export", [as_python, pytest.param(as_c, marks=needs_compiler)])
@pytest.mark.parametrize("table", CHANGES)
def test_a_program_works_out_each_as_the_engine_does(table, export, tmp_path):
    model = model_of(CHANGES[table])
    assert desktop_des.run(model).counts["Try"] == 1
    assert_same_run(export(model, tmp_path), model, tmp_path)
