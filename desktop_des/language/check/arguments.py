"""Matches a call's arguments with a built-in's parameters."""

import ast
from collections.abc import Sequence

from desktop_des.language import arrays, tree
from desktop_des.language.check.text import TextChecker
from desktop_des.language.constants import value_of
from desktop_des.language.diagnostics import TextError
from desktop_des.language.signatures import Builtin
from desktop_des.language.types import Type
from desktop_des.support.spelling import did_you_mean

STREAM_KEYWORDS = ("stream", "substream")
Table = tree.Row | tree.Item | tree.Elementwise
_LONGEST_WORKED_OUT = 10_000


def match(node: ast.Call, names: Sequence[str], *, draws: bool = False) -> list[ast.expr] | None:
    """The arguments in the order of `names`, if they are exactly those."""
    given = {k.arg: k.value for k in node.keywords if not (draws and k.arg in STREAM_KEYWORDS)}
    rest = names[len(node.args) :]
    repeated = len({k.arg for k in node.keywords}) < len(node.keywords)
    if repeated or len(node.args) > len(names) or set(given) != set(rest):
        return None
    return [*node.args, *(given[name] for name in rest)]


def bind(checker: TextChecker, node: ast.Call, builtin: Builtin) -> list[ast.expr]:
    draws = builtin.name in ("sample", "nhpp", "empirical")
    arguments = match(node, builtin.parameters, draws=draws)
    if arguments is None and builtin.parameters[-1:] == ("repeat",):  # the one that is optional
        arguments = match(node, builtin.parameters[:-1], draws=draws)
    if arguments is None:
        raise checker.error(usage(node, [builtin]), node)
    return arguments


def usage(node: ast.Call, forms: list[Builtin]) -> str:
    known = {name for form in forms for name in form.parameters} | set(STREAM_KEYWORDS)
    ways = " Or ".join(f"{form.signature}: {form.summary}" for form in forms)
    for keyword in node.keywords:
        if keyword.arg and keyword.arg not in known:
            guess = did_you_mean(keyword.arg, known)
            return f"{forms[0].name}() has no argument '{keyword.arg}'.{guess} Write {ways}"
    if all(form.keywords_only for form in forms):
        return f"{forms[0].name}() needs its arguments named. Write {ways}"
    given = len(node.args) + sum(keyword.arg not in STREAM_KEYWORDS for keyword in node.keywords)
    counts = sorted({len(form.parameters) for form in forms})
    if given in counts:
        return f"These arguments do not fit. Write {ways}"
    noun = "argument" if counts == [1] else "arguments"
    return (
        f"{forms[0].name}() takes {' or '.join(map(str, counts))} {noun}, not {given}. Write {ways}"
    )


def stream_of(checker: TextChecker, node: ast.Call) -> int | str:
    own = checker.own_stream()
    for keyword in node.keywords:
        if keyword.arg == "stream":
            number = value_of(checker.whole(keyword.value, "A stream number"))
            least = 1 if checker.scope.names.generator == "lcgrand" else 0
            if number is None or number < least:
                message = f"A stream is a fixed whole number from {least}, such as stream=3."
                raise checker.error(message, keyword)
            return int(number)
    return own


def substream_of(checker: TextChecker, node: ast.Call) -> tree.Expr | None:
    for keyword in node.keywords:
        if keyword.arg == "substream":
            if (generator := checker.scope.names.generator) != "sfc64":
                message = f"The {generator} generator has no substreams. Choose sfc64 instead."
                raise checker.error(message, keyword)
            return checker.whole(keyword.value, "A substream")
    return None


def draw(
    checker: TextChecker,
    node: ast.Call,
    type: Type,
    form: str,
    stream: int | str,
    *given: tree.Expr,
) -> tree.Draw:
    place = checker.source.place(node)
    return tree.Draw(type, place, form, given, stream, substream_of(checker, node))


def row_of(checker: TextChecker, node: ast.expr, parameter: str) -> Table:
    if isinstance(node, ast.List | ast.Tuple) and node.elts:
        return tree.Row(Type.ARRAY, checker.source.place(node), tuple(map(checker.real, node.elts)))
    row = None if isinstance(node, ast.List) else checker.value(node)
    if isinstance(row, tree.Elementwise) and len(shape := arrays.shape_of(row)) == 1:
        if not 0 < shape[0] <= _LONGEST_WORKED_OUT:
            message = (
                f"Arithmetic here takes 1 to {_LONGEST_WORKED_OUT:,} values, not {shape[0]:,}."
            )
            raise checker.error(f"{message} Put it in the formula of a parameter.", node)
        return row
    if not (
        isinstance(row, tree.Item)
        and len(row.symbol.shape) == len(row.indices) + 1
        and row.symbol.type.is_number
        and row.symbol.size
    ):
        message = (
            f"The {parameter} are a list such as [0.3, 0.7], or a parameter or input that is one."
        )
        raise checker.error(message, node)
    return row


def row_length(row: Table) -> int:
    if arrays.is_ragged(row):
        raise TextError("This needs rows of one length. Fill out the shorter ones.", row.place)
    return arrays.shape_of(row)[0]
