"""The value of an expression that depends on nothing but parameters.

Shapes and run settings need it before there is a run, and the compiler folds constants with it.
Whatever would fail in a run has no constant value, so that the run reports it.
"""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import Any, assert_never

from desktop_des.language import arrays, tree
from desktop_des.language.types import KindType, Type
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


_CURRENT = "#current"


class _Frame:
    """The locals of a function or a reduction that is being worked out, and the steps left."""

    def __init__(self, steps: Iterator[int], locals: dict[str, Scalar]) -> None:
        self.steps, self.locals = steps, locals

    def step(self) -> None:
        if next(self.steps, None) is None:
            raise _NotConstantError


def value_of(node: tree.Expr | None) -> Scalar | None:
    if isinstance(node, tree.Const):
        return node.value
    try:
        return None if node is None else _value(node, None)
    except (ArithmeticError, ValueError):
        return None


def elements_of(array: tree.Expr) -> list[Scalar] | None:
    """Every one, with the last index running fastest; or None unless all are constant."""
    values, place = [], array.place
    for indices in product(*map(range, arrays.shape_of(array))):
        element = arrays.element_of(array, [tree.Const(Type.INT, place, i) for i in indices], place)
        if (value := value_of(element)) is None:
            return None
        values.append(value)
    return values


def is_literal(node: tree.Expr) -> bool:
    """Whether it is constant whatever values the parameters are given."""
    named = (isinstance(part, tree.Item | tree.FunctionCall) for part in tree.walk(node))
    return value_of(node) is not None and not any(named)


def _value(node: tree.Expr, frame: _Frame | None) -> Scalar:
    match node:
        case tree.Const():
            return node.value
        case tree.Item() if node.symbol.kind != "variable" and node.type.is_number:
            return node.type.cast(node.symbol.values[_offset(node, frame)])
        case tree.Method(name="len") if node.receiver.type in (Type.ARRAY, Type.INPUT):
            _offset(node.receiver, frame)
            symbol, indices = node.receiver.symbol, node.receiver.indices
            if symbol.row_lengths and indices:
                return symbol.row_lengths[_offset(node.receiver, frame)]
            return symbol.shape[len(indices)]
        case tree.Convert(type=KindType(words=words)):
            if not 0 <= (position := int(_value(node.operand, frame))) < len(words):
                raise _NotConstantError
            return position
        case tree.Convert():
            return node.type.cast(_value(node.operand, frame))
        case tree.Unary(operator="not"):
            return not _value(node.operand, frame)
        case tree.Unary():
            return _apply(operator.neg, frame, node.operand)
        case tree.Binary():
            return _apply(_OPERATIONS[node.operator], frame, node.left, node.right)
        case tree.Call() if node.name in _OPERATIONS:
            return _apply(_OPERATIONS[node.name], frame, *node.arguments)
        case tree.Compare():
            pairs = zip(node.operators, node.operands, node.operands[1:], strict=False)
            return all(_compare(*pair, frame) for pair in pairs)
        case tree.Logic():
            return (all if node.operator == "and" else any)(_value(x, frame) for x in node.operands)
        case tree.Choice():
            return _value(node.then if _value(node.condition, frame) else node.otherwise, frame)
        case tree.Local() if frame and node.name in frame.locals:
            return frame.locals[node.name]
        case tree.Current() if frame:
            return frame.locals[_CURRENT]
        case tree.Pick():
            if not 0 <= (index := int(_value(node.index, frame))) < len(node.options):
                raise _NotConstantError
            return _value(node.options[index], frame)
        case tree.Reduce() | tree.FunctionCall():
            return _compound(node, frame) if frame else _folded(node)
        case (
            tree.Clock()
            | tree.Local()
            | tree.Item()
            | tree.Current()
            | tree.Call()
            | tree.Attribute()
            | tree.Newborn()
            | tree.Row()
            | tree.Elementwise()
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


def _offset(item: tree.Item, frame: _Frame | None) -> int:
    offset = 0
    lengths = item.symbol.row_lengths
    for dimension, (index, extent) in enumerate(zip(item.indices, item.symbol.shape, strict=False)):
        value = int(_value(index, frame))
        if not 0 <= value < (lengths[offset] if lengths and dimension else extent):
            raise _NotConstantError
        offset = offset * extent + value
    return offset


def _compare(symbol: str, left: tree.Expr, right: tree.Expr, frame: _Frame | None) -> bool:
    cast = float if Type.REAL in (left.type, right.type) else int
    return bool(_OPERATIONS[symbol](cast(_value(left, frame)), cast(_value(right, frame))))


def _apply(operation: Callable[..., Any], frame: _Frame | None, *operands: tree.Expr) -> Scalar:
    values = [_value(operand, frame) for operand in operands]
    if frame:
        frame.step()
    return _result(operation, *values)


def _result(operation: Callable[..., Any], *values: Scalar) -> Scalar:
    result: Scalar = operation(*values)
    if isinstance(result, int):
        if not INT_MIN <= result <= INT_MAX:
            raise OverflowError
    elif math.isnan(result) or (math.isinf(result) and all(map(math.isfinite, values))):
        raise OverflowError
    return result


def _folded(node: tree.Reduce | tree.FunctionCall) -> Scalar:
    """It may take many steps, so the answer is kept."""
    folding = node.folding
    if not folding.tried:
        folding.tried = True
        folding.value = _compound(node, _Frame(iter(range(folding.most_steps)), {}))
    if folding.value is None:
        raise _NotConstantError
    return folding.value


def _compound(node: tree.Reduce | tree.FunctionCall, frame: _Frame) -> Scalar:
    frame.step()
    if isinstance(node, tree.Reduce):
        return _reduced(node, frame)
    function = node.function
    if any(function.effects) or not node.type.is_number:
        raise _NotConstantError
    arguments = [_value(argument, frame) for argument in node.arguments]
    inner = _Frame(frame.steps, dict(zip(function.locals, arguments, strict=False)))
    ending = _run(function.body, inner)
    assert isinstance(ending, tree.Return)
    assert ending.value
    return _value(ending.value, inner)


def _reduced(node: tree.Reduce, frame: _Frame) -> Scalar:
    turns = ((_value(node.value, frame), place) for place in _passes(node.clauses, frame))
    if node.name in ("any", "all"):
        return (any if node.name == "any" else all)(value for value, _ in turns)
    if node.name == "sum":
        total = node.type.cast(0)
        for value, _ in turns:
            total = _result(operator.add, total, value)
        return total
    if node.counter:
        turns = ((value, int(_value(node.counter, frame))) for value, _ in turns)
    best, place = (min if "min" in node.name else max)(turns, key=operator.itemgetter(0))
    return node.type.cast(place if node.name.startswith("arg") else best)


def _passes(clauses: Sequence[tree.Clause], frame: _Frame) -> Iterator[int]:
    """For each turn that passes every test, its position in the first loop."""
    if not clauses:
        yield 0
    elif isinstance(first := clauses[0], tree.For | tree.ForEach):
        for position, _ in enumerate(_turns(first, frame)):
            yield from (position for _ in _passes(clauses[1:], frame))
    elif _value(first, frame):
        yield from _passes(clauses[1:], frame)


def _turns(loop: tree.For | tree.ForEach | tree.While, frame: _Frame) -> Iterator[None]:
    values: Iterable[Scalar]
    if isinstance(loop, tree.While):
        while _value(loop.condition, frame):
            frame.step()
            yield
        return
    if isinstance(loop, tree.For):
        bounds = (int(_value(bound, frame)) for bound in (loop.start, loop.stop, loop.step))
        target, values = loop.target, range(*bounds)
    elif arrays.is_array(source := loop.source):
        indices = range(int(_value(arrays.length_of(source), frame)))
        picks = ([tree.Const(Type.INT, loop.place, index)] for index in indices)
        target = loop.targets[0]
        values = (_value(arrays.element_of(source, pick, loop.place), frame) for pick in picks)
    else:
        raise _NotConstantError
    for value in values:
        _store(target, value, frame)
        yield


def _store(target: tree.Target, value: Scalar, frame: _Frame) -> None:
    frame.step()
    if not isinstance(target, tree.Local) or not target.type.is_number:
        raise _NotConstantError
    frame.locals[target.name] = target.type.cast(value)


def _run(block: Iterable[tree.Statement], frame: _Frame) -> tree.Return | tree.Leave | None:
    """Gives the statement that left the block early, if one did."""
    for node in block:
        frame.step()
        match node:
            case tree.Assign():
                values = [_value(value, frame) for value in node.values]
                for place, target in enumerate(node.targets):
                    _store(target, values[place % len(values)], frame)
            case tree.Update():
                frame.locals[_CURRENT] = _value(node.target, frame)
                _store(node.target, _value(node.value, frame), frame)
            case tree.If():
                chosen = node.then if _value(node.condition, frame) else node.otherwise
                if ending := _run(chosen, frame):
                    return ending
            case tree.For() | tree.ForEach() | tree.While():
                for _ in _turns(node, frame):
                    if isinstance(ending := _run(node.body, frame), tree.Return):
                        return ending
                    if ending and ending.keyword == "break":
                        break
            case tree.Return() | tree.Leave():
                return node
            case tree.Unpack() | tree.Evaluate():
                raise _NotConstantError
            case _:
                assert_never(node)
    return None
