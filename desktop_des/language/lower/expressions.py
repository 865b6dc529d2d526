"""Lowers expressions and statements."""

from collections.abc import Iterable
from dataclasses import replace
from typing import assert_never
from weakref import WeakKeyDictionary

from desktop_des.language import arrays, core, tree
from desktop_des.language.constants import elements_of, value_of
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
    tree.Pick,
    tree.Reduce,
    tree.FunctionCall,
)
_SHARED: WeakKeyDictionary[tree.Function, core.Function] = WeakKeyDictionary()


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
        case tree.Local() | tree.Item() | tree.Attribute():
            return _target(node)
        case tree.Newborn():
            return core.Newborn(type, place)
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
            return core.Const(type, place, type.cast(0) if type.is_number else 0)
        case tree.Remaining():
            arguments = lower_values(node.arguments)
            return core.Remaining(type, place, node.event, arguments, wildcards(node.arguments))
        case tree.Pick():
            index, options = lower_value(node.index), lower_values(node.options)
            return core.Select(type, place, index, options, checked=True)
        case tree.Reduce():
            return _reduce(node)
        case tree.FunctionCall():
            return core.Call(type, place, _function(node), lower_values(node.arguments))
        case tree.Row() | tree.Elementwise():
            raise AssertionError("The checker allows an array only as a table.")
        case _:
            assert_never(node)


def _reduce(node: tree.Reduce) -> core.Reduce:
    clauses: list[core.For | core.ForItems | core.Assign | core.Expr] = []
    for clause in node.clauses:
        if isinstance(clause, tree.For | tree.ForEach):
            loop, first = lower_loop(clause)
            clauses += (loop, *first)
        else:
            clauses.append(lower_value(clause))
    counter = lower_value(node.counter) if node.counter else None
    value = lower_value(node.value)
    return core.Reduce(node.type, node.place, node.name, tuple(clauses), value, counter)


def lower_loop(
    loop: tree.For | tree.ForEach,
) -> tuple[core.For | core.ForItems, tuple[core.Assign, ...]]:
    """With no body, and what must begin each of its turns."""
    place = loop.place
    if isinstance(loop, tree.For):
        start, stop, step = lower_values((loop.start, loop.stop, loop.step))
        return core.For(place, _target(loop.target), start, stop, step, ()), ()
    source, targets = loop.source, tuple(map(_target, loop.targets))
    if isinstance(source, tree.Item) and source.type == Type.QUEUE:
        return core.ForItems(place, targets, lower_holder(source), ()), ()
    counters = arrays.counters_for(source)
    element = lower_value(arrays.element_of(source, counters, source.place))
    counting, _ = lower_loop(arrays.loops_over(source, counters)[0])
    return counting, (core.Assign(place, targets, (core.converted(element, targets[0].type),)),)


def _function(call: tree.FunctionCall) -> core.Function:
    function = call.function
    if function in _SHARED:
        return _SHARED[function]
    body, ending = lower_block(function.body), f"@{function.name}"
    for node in core.walk(*body):
        # The ending keeps its locals apart from the caller's. Those of its own calls have one.
        if isinstance(node, core.Local) and node.name in function.locals:
            node.name += ending
        elif isinstance(node, core.Draw) and isinstance(node.stream, str):
            node.stream = f"{call.stream}>{node.stream}"
    locals = {name + ending: type for name, type in function.locals.items()}
    arity, effects = len(function.parameters), function.effects
    lowered = core.Function(
        function.owner, function.name, arity, locals, body, function.result, effects.changes
    )
    if not effects.draws:
        _SHARED[function] = lowered
    return lowered


def wildcards(arguments: Iterable[tree.Expr]) -> frozenset[int]:
    return frozenset(n for n, value in enumerate(arguments) if isinstance(value, tree.Wildcard))


def _target(node: tree.Target) -> core.Target:
    if isinstance(node, tree.Local):
        return core.Local(node.type, node.place, node.name)
    if isinstance(node, tree.Attribute):
        return core.Attribute(node.type, node.place, lower_value(node.of), node.index)
    assert node.type.is_value
    return core.Element(node.type, node.place, node.symbol, lower_values(node.indices))


def lower_holder(item: tree.Item) -> core.Holder:
    return core.Holder(item.type, item.place, item.symbol, lower_values(item.indices))


def _table(node: tree.Expr, count: int = 0, like: tree.Expr | None = None) -> core.Table:
    """A single number stands for a table of `count`, or for one as long as `like`."""
    if isinstance(node, tree.Row):
        return core.Row(node.type, node.place, lower_values(node.elements))
    if isinstance(node, tree.Item) and not node.type.is_number:
        return lower_holder(node)
    if isinstance(node, tree.Elementwise):
        (counter,), place = arrays.counters_for(node), node.place
        value = core.converted(lower_value(arrays.element_of(node, [counter], place)), Type.REAL)
        length, (count,) = lower_value(arrays.length_of(node)), arrays.shape_of(node)
        values = elements_of(node)
        constants = None if values is None else tuple(map(float, values))
        own = core.Local(Type.INT, place, counter.name)
        return core.Mapped(Type.ARRAY, place, own, length, value, count, constants)
    extent = None
    if like and not isinstance(like, tree.Row):
        zeros = [tree.Const(Type.INT, like.place, 0)] * len(getattr(like, "indices", ()))
        whole = replace(like, indices=tuple(zeros)) if isinstance(like, tree.Item) else like
        extent = lower_value(arrays.length_of(whole))
    count = arrays.shape_of(like)[0] if like else count
    return core.Repeated(Type.ARRAY, node.place, lower_value(node), count, extent)


def _draw(node: tree.Draw) -> core.Draw:
    variate = DRAWS[node.form]
    tables: list[core.Table] = []
    for argument in node.arguments[: variate.tables]:
        tables.append(_table(argument, like=node.arguments[0] if tables else None))
    others = lower_values(node.arguments[variate.tables :])
    substream = lower_value(node.substream) if node.substream else None
    # Substreams grow from a stream's first state, so no plain draw may share that stream.
    stream = ~node.stream if substream and isinstance(node.stream, int) else node.stream
    return core.Draw(node.type, node.place, variate, tuple(tables), others, stream, substream)


def _method(node: tree.Method) -> core.Expr:
    type, place, receiver = node.type, node.place, node.receiver
    of = lower_holder(receiver)
    match node.name:
        case "len" if receiver.type in (Type.QUEUE, Type.TALLY):
            return core.Length(type, place, of)
        case "len":
            return core.Extent(type, place, of)
        case "take" | "take_last" | "peek" | "item" as how:
            given = lower_value(node.arguments[0]) if node.arguments else None
            return core.Take(type, place, how, of, given, node.key)
        case "remove":
            assert node.key
            return core.Remove(type, place, of, node.key, lower_value(node.arguments[0]))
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
        case tree.For() | tree.ForEach():
            loop, first = lower_loop(node)
            return replace(loop, body=(*first, *lower_block(node.body)))
        case tree.Return():
            return core.Return(place, lower_value(node.value) if node.value else None)
        case tree.Leave():
            return core.Leave(place, node.keyword)
        case _:
            assert_never(node)


def _effect(statement: tree.Evaluate) -> core.Statement:
    call = statement.value
    if call.type != Type.NOTHING or isinstance(call, tree.FunctionCall):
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
