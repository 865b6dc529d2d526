"""Checks what a `for` runs over: in an event's changes, in a generator expression or on an edge."""

import ast
from collections.abc import Callable

from desktop_des.language import arrays, tree
from desktop_des.language.check import hints
from desktop_des.language.check.effects import effects_of
from desktop_des.language.check.text import TextChecker
from desktop_des.language.diagnostics import Place
from desktop_des.language.types import Type

# Gives where a value of this type is stored, for a name that follows `for`.
TargetMaker = Callable[[ast.expr, Type], tree.Target]


def loop_over(
    checker: TextChecker, names: ast.expr, values: ast.expr, place: Place, target: TargetMaker
) -> tree.For | tree.ForEach:
    """With no body yet."""
    if isinstance(values, ast.Call) and getattr(values.func, "id", "") == "range":
        start, stop, step = _bounds(checker, values)
        return tree.For(place, target(names, Type.INT), start, stop, step, ())
    if kind := checker.scope.names.kind(getattr(values, "id", "")):
        here = checker.source.place(values)
        start, stop, step = (tree.Const(Type.INT, here, n) for n in (0, len(kind.words), 1))
        return tree.For(place, target(names, kind), start, stop, step, ())
    source = checker.value(values)
    if isinstance(source, tree.Item) and source.type == Type.QUEUE:
        types = [field.type for field in source.symbol.fields]
        which = f" ({', '.join(field.name for field in source.symbol.fields)})"
    elif len(arrays.shape_of(source)) == 1 and arrays.element_type(source).is_value:
        types, which = [arrays.element_type(source)], ""
    else:
        raise checker.error(hints.not_a_sequence(source, checker.source.text(values)), values)
    if not isinstance(source, tree.Row) and effects_of(source).acts:
        raise checker.error(hints.UNSTEADY, values)
    written = names.elts if isinstance(names, ast.Tuple | ast.List) else [names]
    if len(written) != len(types):
        message = f"Give one name for each value: here are {len(written)} for {len(types)}{which}."
        raise checker.error(message, names)
    return tree.ForEach(place, tuple(map(target, written, types)), source, ())


def _bounds(checker: TextChecker, node: ast.Call) -> list[tree.Expr]:
    """The start, the stop and the step."""
    if node.keywords or not 1 <= len(node.args) <= 3:
        raise checker.error("A for loop runs over range(stop) or range(start, stop, step).", node)
    given = [checker.whole(argument, "A bound of range()") for argument in node.args]
    place = checker.source.place(node)
    if len(given) == 1:
        given.insert(0, tree.Const(Type.INT, place, 0))
    return [*given, tree.Const(Type.INT, place, 1)][:3]
