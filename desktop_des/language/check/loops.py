"""Checks what a `for` runs over, in an event's changes or on an edge."""

import ast

from desktop_des.language import tree
from desktop_des.language.check.text import TextChecker
from desktop_des.language.types import Type


def range_of(checker: TextChecker, node: ast.expr) -> list[tree.Expr]:
    """The start, the stop and the step."""
    match node:
        case ast.Call(func=ast.Name(id="range"), keywords=[]) if 1 <= len(node.args) <= 3:
            given = [checker.whole(argument, "A bound of range()") for argument in node.args]
        case _:
            message = "A for loop runs over range(stop) or range(start, stop, step)."
            raise checker.error(message, node)
    place = checker.source.place(node)
    if len(given) == 1:
        given.insert(0, tree.Const(Type.INT, place, 0))
    return [*given, tree.Const(Type.INT, place, 1)][:3]
