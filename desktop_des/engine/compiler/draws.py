"""Code for variates, and for what is built from them."""

from dataclasses import replace
from typing import assert_never

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Function, Op, Variate
from desktop_des.engine.compiler.assembler import Label
from desktop_des.engine.compiler.expressions import ExpressionCoder, Random
from desktop_des.language import core
from desktop_des.language.types import Type

# So common that each has an instruction of its own.
OWN_INSTRUCTIONS = {"exponential": Op.EXPONENTIAL, "erlang": Op.ERLANG}


class DrawCoder(ExpressionCoder):
    _choice = 0  # the draw of the event's choice, and after it the total of the chances so far

    def choose(self, node: core.Choose) -> None:
        self._choice = self.layout.scratch(2)
        self.value(node.draw, self._choice)
        self.code.emit(Op.MOVE, self._choice + 1, at.ZERO)

    def random(self, node: Random, result: int) -> None:
        match node:
            case core.Draw():
                self._draw(node, result)
            case core.Period():
                table = self.layout.scratch(at.TABLE_SIZE)
                self._describe(node.lengths, table)
                self.emit(Op.PERIOD, node, result, table, self.value(node.repeat))
            case core.Select():
                self._select(node, result)
            case core.Truncated():
                self._truncate(node, result)
            case core.Picked():
                self._pick(node, result)
            case _:
                assert_never(node)

    def _draw(self, node: core.Draw, result: int) -> None:
        layout, form = self.layout, node.variate.form
        number = self.value(node.substream, layout.scratch()) if node.substream else 0
        if form in OWN_INSTRUCTIONS:
            op, operands = OWN_INSTRUCTIONS[form], [self.value(x) for x in node.arguments]
        else:
            op, operands = Op.DRAW, [self._arguments(node), Variate[form.upper()]]
        stream = layout.stream(node.stream)
        if not number:
            self.emit(op, node, result, stream, *operands)
            return
        # An instruction's stream is at a fixed place, so the substream is lent to it.
        home, lent = layout.scratch(), layout.scratch(at.STREAM_SIZE)
        root = layout.reserve(("substreams", node.stream))
        self.emit(Op.SUBSTREAM, node, home, stream, number, root)
        self.code.emit(Op.LOAD_WORDS, lent, home, at.STREAM_SIZE, 0)
        self.emit(op, node, result, lent, *operands)
        self.code.emit(Op.STORE_WORDS, home, lent, at.STREAM_SIZE, 0)

    def _arguments(self, node: core.Draw) -> int:
        if not node.tables:
            return self.values(node.arguments)
        layout, row = self.layout, node.tables[0]
        if node.variate.form == "empirical":
            assert isinstance(row, core.Row | core.Holder)
            values = (
                [x.constant or 0 for x in row.elements]
                if isinstance(row, core.Row)
                else row.symbol.values
            )
            return layout.listing(layout.sorted_table(values), len(values), 1, False)
        first = layout.scratch(len(node.tables) * at.TABLE_SIZE + len(node.arguments))
        for number, table in enumerate(node.tables):
            self._describe(table, first + number * at.TABLE_SIZE)
        for address, value in enumerate(node.arguments, first + len(node.tables) * at.TABLE_SIZE):
            self.value(value, address)
        return first

    def _describe(self, numbers: core.Table, table: int) -> None:
        """Fill in the words of a table."""
        count = core.length_of(numbers)
        match numbers:
            case core.Row():
                self.layout.write(table, self.values(numbers.elements), count, 1, False)
            case core.Holder():
                fixed, stride = self.fixed_address(numbers), self.storage(numbers).stride
                self.layout.write(
                    table, fixed or 0, count, stride, numbers.symbol.type != Type.REAL
                )
                if numbers.symbol.row_lengths:
                    row = core.Local(Type.INT, numbers.place, "#row")
                    self.locals[row.name] = self.value(numbers.indices[0], self.layout.scratch())
                    self.row_length(numbers, self.locals[row.name], table + at.TABLE_COUNT)
                    numbers, fixed = replace(numbers, indices=(row,)), None
                if fixed is None:
                    self.code.emit(Op.MOVE, table + at.TABLE_FIRST, self.address(numbers))
            case core.Mapped():
                self.layout.write(table, self._mapped(numbers), count, 1, False)
            case core.Repeated():
                self.layout.write(table, self.value(numbers.value), count, 0, False)
            case _:
                assert_never(numbers)

    def _mapped(self, table: core.Mapped) -> int:
        """The address of its values."""
        if table.constants is not None:
            return self.layout.listing(*table.constants)
        code, layout, again, reads = self.code, self.layout, Label(), list(self.reads)
        first, counter, cell = layout.scratch(table.count), layout.scratch(), layout.scratch()
        self.locals[table.counter.name] = counter
        code.emit(Op.MOVE, counter, at.ZERO)
        code.mark(again)
        code.emit(Op.ADD_INT, cell, layout.constant(first), counter)
        code.emit(Op.STORE, cell, self.value(table.value))
        code.emit(Op.ADD_INT, counter, counter, layout.constant(1))
        code.emit(Op.IF_LESS_INT, counter, layout.constant(table.count), again)
        self.reads = reads
        return first

    def _pick(self, node: core.Picked, result: int) -> None:
        code, draw, total = self.code, self._choice, self._choice + 1
        chance, below, done = self.value(node.chance), self.layout.scratch(), Label()
        code.emit(Op.MOVE, below, total)
        self.emit(Op.FUNCTION_REAL, node, total, below, chance, Function.ADD_CHANCE)
        code.emit(Op.MOVE, result, at.ZERO)
        code.emit(Op.IF_LESS_REAL, draw, below, done)
        code.emit(Op.IF_AT_MOST_REAL, total, draw, done)
        code.emit(Op.MOVE, result, self.layout.constant(1))
        code.mark(done)

    def _select(self, node: core.Select, result: int) -> None:
        index, done, count = self.value(node.index), Label(), len(node.options)
        constants = [option.constant for option in node.options if option.constant is not None]
        if node.checked and len(constants) == count:
            table = self.layout.constant(self.layout.listing(*map(node.type.cast, constants)))
            self.emit(Op.ELEMENT, node, result, table, index, count, 1)
            return
        if node.checked:
            self.emit(Op.INDEX, node, self.layout.scratch(), at.ZERO, index, count, 1)
        for number, option in enumerate(node.options[:-1]):
            another = Label()
            self.code.emit(Op.IF_UNEQUAL_INT, index, self.layout.constant(number), another)
            self.value(option, result)
            self.code.jump(done)
            self.code.mark(another)
        self.value(node.options[-1], result)
        self.code.mark(done)

    def _truncate(self, node: core.Truncated, result: int) -> None:
        code, tries = self.code, self.layout.scratch()
        low, high = self.value(node.low), self.value(node.high)
        again, outside, inside = Label(), Label(), Label()
        code.emit(Op.MOVE, tries, self.layout.constant(1))
        code.mark(again)
        value = self.value(node.value)
        real = self.as_real(node.value, value)
        code.emit(Op.IF_LESS_REAL, real, low, outside)
        code.emit(Op.IF_AT_MOST_REAL, real, high, inside)
        code.mark(outside)
        self.emit(Op.RETRY, node, tries, low, again, high)
        code.mark(inside)
        code.emit(Op.MOVE, result, value)
