"""Checks a field that holds one expression."""

from desktop_des.language import tree
from desktop_des.language.arrays import is_array
from desktop_des.language.check.conversions import convert, fit
from desktop_des.language.check.expressions import ExpressionChecker
from desktop_des.language.check.scope import Scope
from desktop_des.language.check.source import Source, is_blank
from desktop_des.language.check.text import MAX_CONSTANT_STEPS
from desktop_des.language.constants import value_of
from desktop_des.language.diagnostics import Place, TextError
from desktop_des.language.types import Type
from desktop_des.model.values import Scalar


def check_text(
    scope: Scope, text: str, place: Place, *, number: bool = True, stored: bool = False
) -> tree.Expr:
    """It must be a `number`; or if it is to be `stored`, that or an entity."""
    source = Source(text, place)
    if all(map(is_blank, source.lines)):
        raise TextError("This is empty. Type a value.", place)
    checker = ExpressionChecker(scope, source)
    root = source.expression()
    value = (checker.stored if stored else checker.number if number else checker.value)(root)
    if scope.mode == "constant" and not is_array(value) and value_of(value) is None:
        message = "This cannot be worked out. Look for a division by zero or an index out of range."
        if any(isinstance(node, tree.Reduce | tree.FunctionCall) for node in tree.walk(value)):
            message += f" Before the run, loops may take at most {MAX_CONSTANT_STEPS:,} steps."
        raise TextError(message, value.place)
    return value


def check_field(
    scope: Scope,
    text: str,
    place: Place,
    type: Type,
    default: Scalar | None = None,
    holder: str = "",
) -> tree.Expr:
    """The field as this type. An error is recorded, and a placeholder given in its stead.

    With a `holder` the value is to be stored there, so it must fit rather than be converted.
    """
    with scope.names.reporting():
        if default is None or text.strip():
            value = check_text(scope, text, place, stored=bool(holder))
            return fit(value, type, holder) if holder else convert(value, type)
    return tree.Const(type, place, type.cast(default or 0) if type.is_number else 0)


def check_watch(scope: Scope, text: str, place: Place) -> tree.Expr:
    """A number to look at. A queue stands for its length."""
    value = check_text(scope, text, place, number=False)
    if isinstance(value, tree.Item) and value.type == Type.QUEUE:
        return tree.Method(Type.INT, value.place, "len", value)
    return value if value.type.is_number else check_text(scope, text, place)
