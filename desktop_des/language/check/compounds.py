"""Checks the variates that are built from tables or from other variates."""

import ast

from desktop_des.language import tree
from desktop_des.language.builtins import FORMS
from desktop_des.language.check.arguments import (
    STREAM_KEYWORDS,
    bind,
    draw,
    row_length,
    row_of,
    stream_of,
)
from desktop_des.language.check.conversions import common_type, convert
from desktop_des.language.check.effects import effects_of
from desktop_des.language.check.text import TextChecker
from desktop_des.language.constants import is_literal, value_of
from desktop_des.language.signatures import Builtin
from desktop_des.language.types import Type


def check_compound(checker: TextChecker, node: ast.Call, builtin: Builtin) -> tree.Expr:
    checks = {
        "nhpp": _nhpp,
        "empirical": _empirical,
        "mixture": _mixture,
        "by_period": _by_period,
        "truncate": _truncate,
    }
    return checks[builtin.name](checker, node, builtin)


def _nhpp(checker: TextChecker, node: ast.Call, builtin: Builtin) -> tree.Expr:
    rates, lengths, *repeat = bind(checker, node, builtin)
    stream, row = stream_of(checker, node), row_of(checker, rates, "rates")
    arguments = (row, _lengths(checker, lengths, row_length(row)), _repeat(checker, node, repeat))
    return draw(checker, node, Type.REAL, "nhpp", stream, *arguments)


def _lengths(checker: TextChecker, node: ast.expr, periods: int) -> tree.Expr:
    """One number for every period, or a list with one for each."""
    if not isinstance(node, ast.List | ast.Tuple):
        value = checker.value(node)
        if value.type not in (Type.ARRAY, Type.INPUT):
            length = convert(value, Type.REAL) if value.type.is_number else checker.real(node)
            if is_literal(length) and (value_of(length) or 0) <= 0:
                raise checker.error("A period's length must be above 0.", node)
            return length
    row = row_of(checker, node, "lengths")
    if row_length(row) != periods:
        raise checker.error(
            f"There are {periods} periods but {row_length(row)} lengths. "
            "Give one length for each, or one number for all.",
            node,
        )
    return row


def _repeat(checker: TextChecker, node: ast.Call, given: list[ast.expr]) -> tree.Expr:
    return (
        checker.condition(given[0])
        if given
        else tree.Const(Type.BOOL, checker.source.place(node), False)
    )


def _empirical(checker: TextChecker, node: ast.Call, builtin: Builtin) -> tree.Expr:
    (given,) = bind(checker, node, builtin)
    stream, row = stream_of(checker, node), row_of(checker, given, "values")
    if isinstance(row, tree.Row):
        fixed = all(value_of(element) is not None for element in row.elements)
    elif isinstance(row, tree.Elementwise):
        message = "Do the arithmetic on what is drawn, as in empirical(data) / 60."
        raise checker.error(message, given)
    else:
        fixed = row.symbol.kind != "variable" and not row.indices
    if not fixed or row_length(row) < 2:
        raise checker.error(
            "empirical() needs two or more fixed values: an input, a parameter or a list.", given
        )
    return draw(checker, node, Type.REAL, "empirical", stream, row)


def _options(
    checker: TextChecker, node: ast.Call, builtin: Builtin, *keywords: str
) -> tuple[tree.Expr, ...]:
    named = [given.arg for given in node.keywords]
    if len(node.args) < 2 or len(set(named).intersection(keywords)) < len(named):
        raise checker.error(f"Write {builtin.signature}: {builtin.summary}", node)
    options = [checker.number(option) for option in node.args[1:]]
    type = common_type(*(option.type for option in options))
    return tuple(convert(option, type) for option in options)


def _mixture(checker: TextChecker, node: ast.Call, builtin: Builtin) -> tree.Expr:
    stream, options = stream_of(checker, node), _options(checker, node, builtin, *STREAM_KEYWORDS)
    weights, place = row_of(checker, node.args[0], "weights"), checker.source.place(node)
    if row_length(weights) != len(options):
        message = (
            f"There are {row_length(weights)} weights for {len(options)} parts. Give one each."
        )
        raise checker.error(message, node)
    if isinstance(weights, tree.Row) and all(map(is_literal, weights.elements)):
        discrete = FORMS["discrete"]
        if not discrete.accepts([value_of(weight) for weight in weights.elements]):
            raise checker.error(f"mixture() needs {discrete.needs}.", node.args[0])
    index = draw(checker, node, Type.INT, "discrete", stream, weights)
    return tree.Select(options[0].type, place, index, options)


def _by_period(checker: TextChecker, node: ast.Call, builtin: Builtin) -> tree.Expr:
    options, place = _options(checker, node, builtin, "repeat"), checker.source.place(node)
    lengths = _lengths(checker, node.args[0], len(options))
    repeat = _repeat(checker, node, [keyword.value for keyword in node.keywords])
    index = tree.Period(Type.INT, place, lengths, len(options), repeat)
    return tree.Select(options[0].type, place, index, options)


def _truncate(checker: TextChecker, node: ast.Call, builtin: Builtin) -> tree.Expr:
    given, *ends = bind(checker, node, builtin)
    value, (low, high) = checker.number(given), map(checker.real, ends)
    effects = effects_of(value)
    if not effects.draws or effects.changes:
        raise checker.error(
            "truncate() draws again and again, so it needs something random, such as normal(5, 2). "
            "To clip a value, use min() and max().",
            given,
        )
    if is_literal(low) and is_literal(high) and (value_of(low) or 0) > (value_of(high) or 0):
        raise checker.error(f"{builtin.signature} needs {builtin.needs}.", node)
    return tree.Truncated(value.type, checker.source.place(node), low, high, value)
