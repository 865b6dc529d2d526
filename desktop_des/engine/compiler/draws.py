"""Code for variates, and for what is built from them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Op, Variate
from desktop_des.engine.compiler.assembler import Label
from desktop_des.language import tree
from desktop_des.language.check.arguments import row_length
from desktop_des.language.constants import value_of

if TYPE_CHECKING:
    from desktop_des.engine.compiler.expressions import ExpressionCoder


def compute(coder: ExpressionCoder, node: tree.Expr, result: int) -> None:
    match node:
        case tree.Draw(form="exponential" | "erlang"):
            operands = [coder.value(argument) for argument in node.arguments]
            stream = coder.layout.stream(node.stream)
            coder.emit(Op[node.form.upper()], node, result, stream, *operands)
        case tree.Draw():
            stream, arguments = coder.layout.stream(node.stream), _arguments(coder, node)
            coder.emit(Op.DRAW, node, result, stream, arguments, Variate[node.form.upper()])
        case tree.Period():
            table = coder.layout.scratch(at.TABLE_SIZE)
            _describe(coder, node.lengths, node.count, table)
            coder.emit(Op.PERIOD, node, result, table, coder.value(node.repeat))
        case tree.Select():
            _select(coder, node, result)
        case tree.Truncated():
            _truncate(coder, node, result)


def _arguments(coder: ExpressionCoder, node: tree.Draw) -> int:
    row = node.arguments[0] if node.arguments else None
    if not isinstance(row, tree.Row | tree.Item) or row.type in tree.NUMBERS:
        return coder.values(node.arguments)
    layout, count = coder.layout, row_length(row)
    if node.form == "empirical":
        values = map(value_of, row.elements) if isinstance(row, tree.Row) else row.symbol.values
        return layout.listing(layout.sorted_table([x or 0 for x in values]), count, 1, False)
    first = layout.scratch(2 * at.TABLE_SIZE + 1)
    _describe(coder, row, count, first)
    if node.form == "nhpp":
        _describe(coder, node.arguments[1], count, first + at.TABLE_SIZE)
        coder.value(node.arguments[2], first + 2 * at.TABLE_SIZE)
    return first


def _describe(coder: ExpressionCoder, numbers: tree.Expr, count: int, table: int) -> None:
    """Fill in the words of a table."""
    if isinstance(numbers, tree.Row):
        coder.layout.write(table, coder.values(numbers.elements), count, 1, False)
    elif isinstance(numbers, tree.Item) and numbers.type not in tree.NUMBERS:
        fixed, stride = coder.fixed_address(numbers), coder.storage(numbers).stride
        coder.layout.write(table, fixed or 0, count, stride, numbers.symbol.type != "real")
        if fixed is None:
            coder.code.emit(Op.MOVE, table + at.TABLE_FIRST, coder.address(numbers))
    else:
        coder.layout.write(table, coder.value(numbers), count, 0, False)


def _select(coder: ExpressionCoder, node: tree.Select, result: int) -> None:
    index, done = coder.value(node.index), Label()
    for number, option in enumerate(node.options[:-1]):
        another = Label()
        coder.code.emit(Op.IF_UNEQUAL_INT, index, coder.layout.constant(number), another)
        coder.value(option, result)
        coder.code.jump(done)
        coder.code.mark(another)
    coder.value(node.options[-1], result)
    coder.code.mark(done)


def _truncate(coder: ExpressionCoder, node: tree.Truncated, result: int) -> None:
    code, tries = coder.code, coder.layout.scratch()
    low, high = coder.value(node.low), coder.value(node.high)
    again, outside, inside = Label(), Label(), Label()
    code.emit(Op.MOVE, tries, coder.layout.constant(1))
    code.mark(again)
    value = coder.value(node.value)
    real = coder.as_real(node.value, value)
    code.emit(Op.IF_LESS_REAL, real, low, outside)
    code.emit(Op.IF_AT_MOST_REAL, real, high, inside)
    code.mark(outside)
    coder.emit(Op.RETRY, node, tries, low, again, high)
    code.mark(inside)
    code.emit(Op.MOVE, result, value)
