"""Random expressions and statements give what Python gives, or both fail."""

import ast
import itertools
import math
import random

import pytest

from desktop_des import RunError
from tests.helpers import result

FUNCTIONS = {
    **{name: getattr(math, name) for name in ("floor", "ceil", "sqrt", "exp", "log", "sin", "cos")},
    "inf": math.inf,
}
INTS = [0, 1, -1, 2, -2, 3, 63, 2**31, 2**53 + 1, 2**62, 2**63 - 1, -(2**63), -(2**63) + 1]
REALS = [0.0, -0.0, 1.0, -1.0, 0.5, -2.5, 3.0, 0.1, 1e308, -1e308, 5e-324, math.inf, -math.inf]
OPERATORS = ["+", "-", "*", "/", "//", "%", "**"]
COMPARISONS = ["<", "<=", ">", ">=", "==", "!="]


class InexactError(Exception):
    """An int that a real cannot hold, where Python and 64-bit words may rightly differ."""


def within_a_word(value, *operands):
    """The contract's limits: no wrapping, no NaN, no infinity made of finite numbers."""
    if isinstance(value, complex) or value != value:
        raise ValueError
    if isinstance(value, int) and not -(2**63) <= value < 2**63:
        raise OverflowError
    if abs(value) == math.inf and all(map(math.isfinite, operands)):
        raise OverflowError
    return value


def small(value):
    if isinstance(value, complex):
        raise ValueError
    if not isinstance(value, range) and abs(value) > 2**53:
        raise InexactError
    return value


class Guard(ast.NodeTransformer):
    def visit_BinOp(self, node):
        return ast.Call(ast.Name("small", ast.Load()), [self.generic_visit(node)], [])

    visit_Call = visit_BinOp

    def visit_BoolOp(self, node):
        return ast.Call(ast.Name("bool", ast.Load()), [self.generic_visit(node)], [])


def python_runs(text, names):
    guarded = ast.fix_missing_locations(Guard().visit(ast.parse(text)))
    exec(compile(guarded, "<test>", "exec"), {**FUNCTIONS, "small": small}, names)
    return names


def or_failure(compute, *failures):
    try:
        return compute()
    except failures:
        return "fails"


def ours(text, values, folded):
    """With `folded` the operands are literals, which the compiler works out by itself."""
    kinds = {int: "int", float: "real", bool: "bool"}
    if folded:
        text = text.format(**{name: f"({value!r})" for name, value in values.items()})
        variables = {}
    else:
        text = text.format(**{name: name for name in values})
        variables = {name: f"{kinds[type(value)]} = {value!r}" for name, value in values.items()}
    return or_failure(
        lambda: result("", outputs={"y": text}, variables=variables).outputs["y"], RunError
    )


def assert_agrees(text, values, expected):
    for folded in (False, True):
        found = ours(text, values, folded)
        assert found == expected, (text, values, folded)


def python_gives(text, **values):
    def compute():
        value = eval(text.format(a="a", b="b"), dict(FUNCTIONS), values)
        return within_a_word(value, *values.values())

    return or_failure(compute, ArithmeticError, ValueError)


@pytest.mark.parametrize("operator", OPERATORS)
def test_operators_at_the_extremes(operator):
    text, rng = f"{{a}} {operator} {{b}}", random.Random(operator)
    pairs = rng.sample(list(itertools.product(REALS, REALS)), 45)
    if operator != "/":
        pairs += rng.sample(list(itertools.product(INTS, INTS)), 45)
        pairs += [(-(2**63), -1), (-2, 63), (2, 63), (-1, 2**63 - 1)]
    for a, b in pairs:
        if operator == "**" and isinstance(b, int) and (b < 0 or (b > 63 and abs(a) > 1)):
            if b > 0:
                assert_agrees(text, {"a": a, "b": b}, "fails")
        else:
            assert_agrees(text, {"a": a, "b": b}, python_gives(text, a=a, b=b))


@pytest.mark.parametrize("name", ["-", "abs", "int", "round", *list(FUNCTIONS)[:-1]])
def test_functions_at_the_extremes(name):
    for a in [*REALS, 1.5, 2.5, -0.5, 2.0**63, -(2.0**63), 0, -3, 2**63 - 1, -(2**63), True]:
        assert_agrees(f"{name}({{a}})", {"a": a}, python_gives(f"{name}({{a}})", a=a))


@pytest.mark.parametrize(
    ("text", "a", "b"),
    [
        ("{a} ** {b} * 1.0", 2, -2),
        ("{a} ** {b} < 1", 2, -1),
        ("int({a} ** {b} * 4)", 2, -1),
        ("{a} ** {b} % 10 == 1", 7, 20),
        ("{a} ** {b} % 10 / 2", 7, 21),
        ("int({a} ** {b} // 1)", 3, 39),
    ],
)
def test_powers_of_ints(text, a, b):
    assert_agrees(text, {"a": a, "b": b}, python_gives(text, a=a, b=b))


def expression(rng, depth, leaves, whole=False):
    if depth == 0 or rng.random() < 0.1:
        return rng.choice(leaves)
    a, b, c = (expression(rng, depth - 1, leaves, whole) for _ in range(3))
    forms = [
        *(f"({a} {operator} {b})" for operator in ("+", "-", "*", "//", "%")),
        f"({a} {rng.choice(COMPARISONS)} {b})",
        f"({a} {rng.choice(COMPARISONS)} {b} {rng.choice(COMPARISONS)} {c})",
        f"({a} {rng.choice(['and', 'or'])} {b} {rng.choice(['and', 'or'])} {c})",
        f"(not {a})",
        f"(-{a})",
        f"({a} if {b} else {c})",
        f"{rng.choice(['min', 'max'])}({a}, {b}, {c})",
        f"{rng.choice(['abs', 'int', 'round', 'floor', 'ceil'])}({a})",
    ]
    if not whole:
        forms += [f"({a} / {b})", f"({a} ** {rng.choice([0, 2, 3, -1, 0.5])})"]
        forms += [f"{rng.choice(['sqrt', 'exp', 'log', 'sin', 'cos'])}({a})"]
    return rng.choice(forms)


def test_random_expressions():
    rng, outcomes = random.Random(1), []
    while len(outcomes) < 400:
        values = {"i": rng.randint(-9, 9), "j": rng.randint(0, 3), "t": rng.random() < 0.5}
        values |= {"u": rng.uniform(-5, 5), "v": rng.randint(-4, 4) / 2}
        text = expression(rng, 3, [*(f"{{{name}}}" for name in values), "2", "0.25"])
        try:
            expected = python_runs("y = " + text.format(**{k: k for k in values}), dict(values))[
                "y"
            ]
        except InexactError:
            continue
        except (ArithmeticError, ValueError):
            expected = "fails"
        assert_agrees(text, values, expected)
        outcomes.append(expected)
    assert 20 < outcomes.count("fails") < 200


def statements(rng, depth, in_loop=False):
    def value():
        return expression(rng, 1, ["a", "b", "c", "k", "A[a % 3]", "T[k % 3]", "2", "5"], True)

    def target():
        return rng.choice(["a", "b", "c", "k", "A[1]", "A[b % 3]", "T[a % 3]", "T[0]"])

    def block(loop):
        return ["    " + line for line in statements(rng, depth - 1, loop)]

    lines = []
    for _ in range(rng.randint(1, 3)):
        match rng.randrange(8 if depth else 5):
            case 0:
                lines += [f"{target()} = {value()}"]
            case 1:
                lines += [f"{target()} {rng.choice(['+', '-', '-', '+', '*', '%'])}= {value()}"]
            case 2:
                lines += [f"{target()}, {target()} = {value()}, {value()}"]
            case 3:
                lines += [f"{target()} = {target()} = {value()}"]
            case 4:
                word = rng.choice(["break", "continue"]) if in_loop else "pass"
                lines += [f"if {value()}: {word}"]
            case 5:
                lines += [f"if {value()}:", *block(in_loop), f"elif {value()}:", *block(in_loop)]
                lines += ["else:", *block(in_loop)]
            case 6:
                bounds = rng.choice(["3", "a % 4", "b % 3, 4", "5, c % 3, -2"])
                lines += [f"for {rng.choice('abck')} in range({bounds}):", *block(True)]
            case 7:
                turn = f"turn{depth}"
                lines += [f"{turn} = 0", f"while {turn} < 3 and {value()}:", f"    {turn} += 1"]
                lines += block(True)
    return lines


def test_random_statements():
    rng, finished = random.Random(2), 0
    variables = {
        "a": "int = 3",
        "b": {"type": "int", "initial": -4, "track": False},
        "c": "int = 7",
        "A": {"type": "int", "shape": [3], "initial": 1},
        "T": {"type": "int", "shape": [3], "initial": 2, "track": True},
    }
    for _ in range(200):
        text = "\n".join(["k = 1", *statements(rng, 2), "c += k"])
        names = {"a": 3, "b": -4, "c": 7, "A": [1] * 3, "T": [2] * 3}
        try:
            python_runs(text, names)
        except InexactError:
            continue
        except ZeroDivisionError:
            with pytest.raises(RunError, match="division by zero"):
                result(text, variables=variables)
            continue
        expected = [names["a"], names["b"], names["c"], *names["A"], *names["T"]]
        assert list(result(text, variables=variables).final.values()) == expected, text
        finished += 1
    assert finished > 100
