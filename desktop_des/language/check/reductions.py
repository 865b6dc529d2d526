"""Checks `sum`, `min`, `any` and the others that make one value of many."""

import ast
from dataclasses import replace

from desktop_des.language import arrays, tree
from desktop_des.language.check import hints
from desktop_des.language.check.conversions import convert
from desktop_des.language.check.effects import effects_of
from desktop_des.language.check.loops import loop_over
from desktop_des.language.check.scope import name_error
from desktop_des.language.check.text import TextChecker
from desktop_des.language.types import Type, widest

_MOST_CLAUSES = 8


def check_reduction(checker: TextChecker, node: ast.Call, name: str) -> tree.Expr:
    if len(node.args) != 1 or node.keywords:
        raise checker.error(
            f"{name}() takes one array, queue or list, as in {name}([a, b]), "
            f"or such as {name}(x[i] for i in range(n)).",
            node,
        )
    (argument,), whole = node.args, None
    if isinstance(argument, ast.GeneratorExp | ast.ListComp):
        clauses, value = _generator(checker, argument)
    else:
        whole = checker.value(argument)
        clauses, value = _elements(checker, name, whole, node)
    counter = None
    if name in ("any", "all"):
        value = convert(value, Type.BOOL)
    elif name == "sum" or value.type == Type.BOOL:
        value = convert(value, widest(value.type, Type.INT))
    if name in ("argmin", "argmax"):
        loops = [clause for clause in clauses if isinstance(clause, tree.For | tree.ForEach)]
        if len(loops) > 1:
            raise checker.error(f"{name}() gives one index, so give it one row or one 'for'.", node)
        counter = loops[0].target if isinstance(loops[0], tree.For) else None
    type = (
        value.type if name not in ("argmin", "argmax") else (counter.type if counter else Type.INT)
    )
    place, folds = checker.source.place(node), checker.folding()
    return tree.Reduce(type, place, name, tuple(clauses), value, counter, whole, folds)


def _elements(
    checker: TextChecker, name: str, whole: tree.Expr, node: ast.Call
) -> tuple[list[tree.Clause], tree.Expr]:
    text, place = checker.source.text(node.args[0]), whole.place
    if isinstance(whole, tree.Item) and whole.type == Type.QUEUE:
        fields = whole.symbol.fields
        if len(fields) > 1 or not fields[0].type.is_number:
            raise checker.error(hints.over_fields(name, whole, text), node)
        item = tree.Local(fields[0].type, place, tree.inner_name("item", place))
        return [tree.ForEach(place, (item,), whole, ())], item
    if not arrays.is_array(whole) or not arrays.element_type(whole).is_number:
        raise checker.error(hints.not_many_numbers(checker, name, whole, text), node)
    require_steady(checker, whole, node)
    counters = arrays.counters_for(whole)
    return [*arrays.loops_over(whole, counters)], arrays.element_of(whole, counters, place)


def require_steady(checker: TextChecker, array: tree.Expr, node: ast.expr) -> None:
    """A row's index is worked out again for each element, so it must not draw or change things."""
    if not isinstance(array, tree.Row) and effects_of(array).acts:
        raise checker.error(hints.UNSTEADY, node)


def _generator(
    checker: TextChecker, node: ast.GeneratorExp | ast.ListComp
) -> tuple[list[tree.Clause], tree.Expr]:
    """Its names are its own, and hide any local that they share a name with."""
    outer, clauses = checker.scope, list[tree.Clause]()
    scope = checker.scope = replace(outer, inner=dict(outer.inner))
    bound: dict[str, tree.Local] = {}

    def target(written: ast.expr, type: Type) -> tree.Target:
        if not isinstance(written, ast.Name):
            raise checker.error("Write a plain name after 'for'.", written)
        name, place = written.id, checker.source.place(written)
        if error := name_error(name) or scope.names.clash(name):
            raise checker.error(error, written)
        bound[name] = tree.Local(type, place, tree.inner_name(name, place))
        return bound[name]

    try:
        for part in node.generators:
            if part.is_async or len(clauses) + len(part.ifs) >= _MOST_CLAUSES:
                raise checker.error(f"Use at most {_MOST_CLAUSES} plain 'for' and 'if' here.", node)
            place = checker.source.place(part.iter)
            clauses.append(loop_over(checker, part.target, part.iter, place, target))
            scope.inner |= bound
            clauses += map(checker.condition, part.ifs)
        return clauses, checker.number(node.elt)
    finally:
        checker.scope = outer
