"""Lowers expressions and statements."""

from collections.abc import Iterable
from typing import assert_never

from desktop_des.language import core, tree
from desktop_des.language.constants import value_of
from desktop_des.language.measures import MEASURES
from desktop_des.language.types import Type
from desktop_des.language.variates import DRAWS

# The only nodes that can be constant, though not all their parts need be: `False and x`.
_FOLDABLE = (
    tree.Item,
    tree.Convert,
    tree.Unary,
    tree.Binary,
    tree.Call,
    tree.Compare,
    tree.Logic,
    tree.Choice,
    tree.Method,
)


def lower_value(node: tree.Expr) -> core.Expr:
    value = _value(node)
    if isinstance(node, _FOLDABLE):
        value.constant = value_of(node)
    return value


def lower_values(nodes: Iterable[tree.Expr]) -> tuple[core.Expr, ...]:
    return tuple(map(lower_value, nodes))


def _value(node: tree.Expr) -> core.Expr:
    type, place = node.type, node.place
    match node:
        case tree.Const():
            return core.Const(type, place, node.value)
        case tree.Clock():
            return core.Clock(type, place)
        case tree.Local() | tree.Item():
            return _target(node)
        case tree.Current():
            return core.Current(type, place)
        case tree.Convert():
            return core.Convert(type, place, lower_value(node.operand))
        case tree.Unary():
            unary = core.Not if node.operator == "not" else core.Negate
            return unary(type, place, lower_value(node.operand))
        case tree.Binary():
            left, right = lower_value(node.left), lower_value(node.right)
            return core.Arithmetic(type, place, node.operator, left, right)
        case tree.Compare():
            return core.Compare(type, place, node.operators, lower_values(node.operands))
        case tree.Logic():
            return core.Logic(type, place, node.operator, lower_values(node.operands))
        case tree.Choice():
            return core.Choice(
                type, place, *lower_values((node.condition, node.then, node.otherwise))
            )
        case tree.Call():
            return core.Maths(type, place, node.name, lower_values(node.arguments))
        case tree.Draw():
            return _draw(node)
        case tree.Select():
            return core.Select(type, place, lower_value(node.index), lower_values(node.options))
        case tree.Period():
            lengths = _table(node.lengths, node.count)
            return core.Period(type, place, lengths, lower_value(node.repeat))
        case tree.Truncated():
            return core.Truncated(type, place, *lower_values((node.low, node.high, node.value)))
        case tree.Method():
            return _method(node)
        case tree.EventCount():
            return core.EventCount(type, place, node.name, node.event)
        case tree.Wildcard():  # only holds its place: see `wildcards`
            return core.Const(type, place, type.cast(0))
        case tree.Remaining():
            arguments = lower_values(node.arguments)
            return core.Remaining(type, place, node.event, arguments, wildcards(node.arguments))
        case tree.Row():
            raise AssertionError("The checker allows a list only as a table.")
        case _:
            assert_never(node)


def wildcards(arguments: Iterable[tree.Expr]) -> frozenset[int]:
    return frozenset(n for n, value in enumerate(arguments) if isinstance(value, tree.Wildcard))


def _target(node: tree.Target) -> core.Target:
    if isinstance(node, tree.Local):
        return core.Local(node.type, node.place, node.name)
    assert node.type.is_number
    return core.Element(node.type, node.place, node.symbol, lower_values(node.indices))


def lower_holder(item: tree.Item) -> core.Holder:
    return core.Holder(item.type, item.place, item.symbol, lower_values(item.indices))


def _table(node: tree.Expr, count: int = 0, like: core.Table | None = None) -> core.Table:
    """A single number stands for a table of `count`, or for one as long as `like`."""
    if isinstance(node, tree.Row):
        return core.Row(node.type, node.place, lower_values(node.elements))
    if isinstance(node, tree.Item) and not node.type.is_number:
        return lower_holder(node)
    array = (like.symbol, len(like.indices)) if isinstance(like, core.Holder) else None
    count = core.length_of(like) if like else count
    return core.Repeated(Type.ARRAY, node.place, lower_value(node), count, array)


def _draw(node: tree.Draw) -> core.Draw:
    variate = DRAWS[node.form]
    tables: list[core.Table] = []
    for argument in node.arguments[: variate.tables]:
        tables.append(_table(argument, like=tables[0] if tables else None))
    others = lower_values(node.arguments[variate.tables :])
    return core.Draw(node.type, node.place, variate, tuple(tables), others, node.stream)


def _method(node: tree.Method) -> core.Expr:
    type, place, receiver = node.type, node.place, node.receiver
    of = lower_holder(receiver)
    match node.name:
        case "len" if receiver.type in (Type.QUEUE, Type.TALLY):
            return core.Length(type, place, of)
        case "len":
            return core.Extent(type, place, of)
        case "take" | "take_last" | "peek" as how:
            return core.Take(type, place, how, of)
        case "remove":
            return core.Remove(type, place, of, node.field, lower_value(node.arguments[0]))
        case "next":
            return core.Next(type, place, of)
        case "has_next":
            return core.HasNext(type, place, of)
    level = core.Element(receiver.type, of.place, of.symbol, of.indices)
    return core.Statistic(type, place, MEASURES[node.name], level if level.type.is_number else of)


def lower_block(statements: Iterable[tree.Statement]) -> core.Block:
    return tuple(map(_statement, statements))


def _statement(node: tree.Statement) -> core.Statement:
    place = node.place
    match node:
        case tree.Assign():
            return core.Assign(place, tuple(map(_target, node.targets)), lower_values(node.values))
        case tree.Update():
            return core.Update(place, _target(node.target), lower_value(node.value))
        case tree.Unpack():
            source = _method(node.source)
            assert isinstance(source, core.Take)
            return core.Unpack(place, tuple(map(_target, node.targets)), source)
        case tree.Evaluate():
            return _effect(node)
        case tree.If():
            blocks = lower_block(node.then), lower_block(node.otherwise)
            return core.If(place, lower_value(node.condition), *blocks)
        case tree.While():
            return core.While(place, lower_value(node.condition), lower_block(node.body))
        case tree.For():
            start, stop, step = lower_values((node.start, node.stop, node.step))
            return core.For(place, _target(node.target), start, stop, step, lower_block(node.body))
        case tree.Leave():
            return core.Leave(place, node.keyword)
        case _:
            assert_never(node)


def _effect(statement: tree.Evaluate) -> core.Statement:
    call = statement.value
    if call.type != Type.NOTHING:
        return core.Discard(statement.place, lower_value(call))
    match call:
        case tree.Call(name="halt"):
            return core.Halt(call.place)
        case tree.Method(name="put"):
            return core.Put(call.place, lower_holder(call.receiver), lower_values(call.arguments))
        case tree.Method(name="clear"):
            return core.Clear(call.place, lower_holder(call.receiver))
        case tree.Method(name="record"):
            return core.Record(
                call.place, lower_holder(call.receiver), lower_value(call.arguments[0])
            )
    raise AssertionError(f"No statement is known for {call}.")
