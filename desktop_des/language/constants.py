"""The value of an expression that depends on nothing but parameters.

Shapes and run settings need it before there is a run, and the compiler folds constants with it.
Whatever would fail in a run has no constant value, so that the run reports it.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, assert_never

from desktop_des.language import tree
from desktop_des.language.types import Type
from desktop_des.model.values import INT_MAX, INT_MIN, Scalar


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(base, float):
        return math.pow(base, exponent)
    if exponent < 0 or (abs(base) > 1 and exponent > 64):
        raise OverflowError
    return base**exponent


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "%": operator.mod,
    "**": _power,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "abs": abs,
    "min": min,
    "max": max,
    "int": int,
    "round": round,
    **{name: getattr(math, name) for name in ("floor", "ceil", "sqrt", "exp", "log", "sin", "cos")},
}


class _NotConstantError(ArithmeticError):
    pass


def value_of(node: tree.Expr | None) -> Scalar | None:
    if isinstance(node, tree.Const):
        return node.value
    try:
        return None if node is None else _value(node)
    except (ArithmeticError, ValueError):
        return None


def is_literal(node: tree.Expr) -> bool:
    """Whether it is constant whatever values the parameters are given."""
    return value_of(node) is not None and not any(isinstance(n, tree.Item) for n in tree.walk(node))


def _value(node: tree.Expr) -> Scalar:
    match node:
        case tree.Const():
            return node.value
        case tree.Item() if node.symbol.kind == "parameter" and node.type.is_number:
            return node.type.cast(node.symbol.values[_offset(node)])
        case tree.Method(name="len") if node.receiver.type in (Type.ARRAY, Type.INPUT):
            _offset(node.receiver)
            return node.receiver.symbol.shape[len(node.receiver.indices)]
        case tree.Convert():
            return node.type.cast(_value(node.operand))
        case tree.Unary(operator="not"):
            return not _value(node.operand)
        case tree.Unary():
            return _apply(operator.neg, node.operand)
        case tree.Binary():
            return _apply(_OPERATIONS[node.operator], node.left, node.right)
        case tree.Call() if node.name in _OPERATIONS:
            return _apply(_OPERATIONS[node.name], *node.arguments)
        case tree.Compare():
            pairs = zip(node.operators, node.operands, node.operands[1:], strict=False)
            return all(_compare(*pair) for pair in pairs)
        case tree.Logic():
            return (all if node.operator == "and" else any)(map(_value, node.operands))
        case tree.Choice():
            return _value(node.then if _value(node.condition) else node.otherwise)
        case (
            tree.Clock()
            | tree.Local()
            | tree.Item()
            | tree.Current()
            | tree.Call()
            | tree.Row()
            | tree.Draw()
            | tree.Select()
            | tree.Period()
            | tree.Truncated()
            | tree.Method()
            | tree.EventCount()
            | tree.Wildcard()
            | tree.Remaining()
        ):
            raise _NotConstantError
        case _:
            assert_never(node)


def _offset(item: tree.Item) -> int:
    offset = 0
    for index, extent in zip(item.indices, item.symbol.shape, strict=False):
        value = int(_value(index))
        if not 0 <= value < extent:
            raise _NotConstantError
        offset = offset * extent + value
    return offset


def _compare(symbol: str, left: tree.Expr, right: tree.Expr) -> bool:
    cast = float if Type.REAL in (left.type, right.type) else int
    return bool(_OPERATIONS[symbol](cast(_value(left)), cast(_value(right))))


def _apply(operation: Callable[..., Any], *operands: tree.Expr) -> Scalar:
    values = [_value(operand) for operand in operands]
    result: Scalar = operation(*values)
    if isinstance(result, int):
        if not INT_MIN <= result <= INT_MAX:
            raise OverflowError
    elif math.isnan(result) or (math.isinf(result) and all(map(math.isfinite, values))):
        raise OverflowError
    return result
