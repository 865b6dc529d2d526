"""Checks lists that are written in place, and arithmetic on whole arrays."""

import ast
from collections.abc import Sequence
from math import prod

from desktop_des.language import arrays, tree
from desktop_des.language.check import hints
from desktop_des.language.check.conversions import common_type, convert
from desktop_des.language.check.effects import effects_of
from desktop_des.language.check.text import TextChecker
from desktop_des.language.constants import is_literal, value_of
from desktop_des.language.types import Type, widest
from desktop_des.model.values import MAX_DIMENSIONS

_MOST_COPIES = 10_000  # of the parts of later indices, which each row of a list needs


def check_list(checker: TextChecker, node: ast.List) -> tree.Row:
    if not node.elts:
        raise checker.error("A list needs at least one value.", node)
    elements = [
        check_list(checker, each) if isinstance(each, ast.List) else checker.number(each)
        for each in node.elts
    ]
    shapes = set(map(arrays.shape_of, elements))
    if len(shapes) > 1:
        message = "These rows differ in length, which only those of a parameter can. Make it one."
        raise checker.error(message, node)
    if len(shapes.pop()) >= MAX_DIMENSIONS:
        raise checker.error(f"An array has at most {MAX_DIMENSIONS} dimensions.", node)
    row = tree.Row(Type.ARRAY, checker.source.place(node), tuple(elements))
    return _converted(row, common_type(*map(arrays.element_type, elements)))


def _converted(row: tree.Row, type: Type) -> tree.Row:
    elements = (
        _converted(each, type) if isinstance(each, tree.Row) else convert(each, type)
        for each in row.elements
    )
    return tree.Row(Type.ARRAY, row.place, tuple(elements))


def pick(
    checker: TextChecker, node: ast.Subscript, row: tree.Row, parts: Sequence[ast.expr]
) -> tree.Expr:
    shape = arrays.shape_of(row)
    if len(parts) != len(shape):
        wanted = "1 index" if len(shape) == 1 else f"{len(shape)} indices"
        advice = (
            " To use a whole row, make the list a parameter." if len(parts) < len(shape) else ""
        )
        raise checker.error(f"This list takes {wanted}, not {len(parts)}.{advice}", node)
    indices = [checker.whole(part, "An index") for part in parts]
    for index, length, part in zip(indices, shape, parts, strict=True):
        if is_literal(index) and not 0 <= (value := value_of(index) or 0) < length:
            message = (
                f"Index {value} is outside this list, whose indices run from 0 to {length - 1}."
            )
            raise checker.error(message, part)
    if prod(shape[:-1]) * sum(1 for _ in tree.walk(*indices[1:])) > _MOST_COPIES:
        raise checker.error("This table is too large to write in place. Make it a parameter.", node)
    return arrays.element_of(row, indices, checker.source.place(node))


def elementwise(
    checker: TextChecker, node: ast.expr, operator: str, left: tree.Expr, right: tree.Expr
) -> tree.Expr:
    """At least one side is an array of numbers."""
    ours, theirs = arrays.shape_of(left), arrays.shape_of(right)
    if ours and theirs and ours != theirs:
        raise checker.error(
            f"These arrays have the shapes {list(ours)} and {list(theirs)}. "
            "To go element by element, they need the same one.",
            node,
        )
    if arrays.is_ragged(left) or arrays.is_ragged(right):
        message = "Rows of different lengths cannot go element by element. Index them first."
        raise checker.error(message, node)
    if effects_of(left, right).acts:
        raise checker.error(hints.UNSTEADY, node)
    type = widest(Type.INT, arrays.element_type(left), arrays.element_type(right))
    if operator == "/" or (operator == "**" and (value_of(right) or 0) < 0):
        type = Type.REAL
    return tree.Elementwise(Type.ARRAY, checker.source.place(node), operator, left, right, type)
