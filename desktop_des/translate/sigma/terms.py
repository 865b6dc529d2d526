"""Expressions of our language being put together, each knowing its type."""

import ast
from typing import NamedTuple

from desktop_des.language.types import Type, widest

_OPERATORS = {"+": ast.Add, "-": ast.Sub, "*": ast.Mult, "/": ast.Div, "%": ast.Mod, "**": ast.Pow}
_COMPARISONS = {
    "<": ast.Lt,
    "<=": ast.LtE,
    ">": ast.Gt,
    ">=": ast.GtE,
    "==": ast.Eq,
    "!=": ast.NotEq,
}


class Term(NamedTuple):
    """`has_effect` is whether evaluating it draws a number or reads a file."""

    node: ast.expr
    type: Type
    has_effect: bool = False

    def __str__(self) -> str:
        return ast.unparse(self.node)

    @property
    def constant(self) -> float | None:
        value = self.node.value if isinstance(self.node, ast.Constant) else None
        return value if isinstance(value, int | float) else None


def number(value: float) -> Term:
    return Term(ast.Constant(value), Type.INT if isinstance(value, int) else Type.REAL)


def from_text(text: str, type: Type, *, has_effect: bool = False) -> Term:
    """From text that is made only of our own names and of other terms."""
    return Term(ast.parse(text, mode="eval").body, type, has_effect)


def call(name: str, type: Type, *arguments: Term, draws: bool = False) -> Term:
    node = ast.Call(ast.Name(name), [argument.node for argument in arguments], [])
    return Term(node, type, draws or any(argument.has_effect for argument in arguments))


def combine(left: Term, sign: str, right: Term) -> Term:
    has_effect = left.has_effect or right.has_effect
    if sign in _COMPARISONS:
        return Term(
            ast.Compare(left.node, [_COMPARISONS[sign]()], [right.node]), Type.BOOL, has_effect
        )
    type = Type.REAL if sign == "/" else widest(Type.INT, left.type, right.type)
    return Term(ast.BinOp(left.node, _OPERATORS[sign](), right.node), type, has_effect)


def whole(term: Term, rounding: str = "int") -> Term:
    if term.type == Type.REAL and term.constant is not None and term.constant < 2**53:
        return number(int(term.constant))
    return call(rounding, Type.INT, term) if term.type == Type.REAL else term


def truth(term: Term) -> Term:
    return term if term.type == Type.BOOL else combine(term, "!=", number(0))


def logic(left: Term, sign: str, right: Term) -> Term:
    """SIGMA evaluates both sides, which matters when the second one draws."""
    if right.has_effect:
        joined = combine(truth(left), "*" if sign == "&" else "+", truth(right))
        return joined if sign == "&" else combine(joined, ">", number(0))
    operator = ast.And if sign == "&" else ast.Or
    same = isinstance(left.node, ast.BoolOp) and isinstance(left.node.op, operator)
    first = left.node.values if same and isinstance(left.node, ast.BoolOp) else [left.node]
    return Term(ast.BoolOp(operator(), [*first, right.node]), Type.BOOL, left.has_effect)


def indented(lines: list[str]) -> list[str]:
    return [f"    {line}" for line in lines]
