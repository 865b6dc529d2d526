"""Code for an event's changes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import assert_never

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Op
from desktop_des.engine.bytecode.program import Cell, cells_at
from desktop_des.engine.compiler.assembler import Label
from desktop_des.engine.compiler.draws import DrawCoder
from desktop_des.engine.compiler.layout import Layout
from desktop_des.engine.compiler.narration import Narrator
from desktop_des.language import core
from desktop_des.language.symbols import Symbol, as_written
from desktop_des.language.types import Type, width_of
from desktop_des.model.values import INT_MIN


class StatementCoder(DrawCoder):
    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        self.narrator = Narrator(self)
        self._loops: list[dict[str, Label]] = []
        self.returns: list[tuple[int, Label]] = []  # of each open call: its result, and its end

    def introduce(self, *locals: core.Local) -> None:
        self.locals |= {local.name: self.layout.scratch(local.type.width) for local in locals}

    def block(self, statements: Sequence[core.Statement]) -> None:
        for statement in statements:
            self.begin(*core.operands(statement))
            self._statement(statement)

    def _statement(self, statement: core.Statement) -> None:
        match statement:
            case core.Assign():
                self._assign(statement)
            case core.Update():
                self._update(statement)
            case core.Unpack():
                self._unpack(statement)
            case core.Discard():
                self._discard(statement.value)
            case core.Put():
                self._command(statement, Op.PUT, statement.values)
            case core.Clear():
                self._command(statement, Op.CLEAR, ())
            case core.Record():
                self._command(statement, Op.RECORD, (statement.value,))
            case core.Choose():
                self.choose(statement)
            case core.Halt():
                self.code.emit(Op.PAUSE, at.HALTED, 1)
                self.narrator.note("call", statement.place)
            case core.If():
                self._if(statement)
            case core.Return():
                result, done = self.returns[-1]
                if statement.value:
                    self.value(statement.value, result)
                self.code.jump(done)
            case core.Fail():
                self.emit(Op.FAIL, statement)
            case core.While() | core.For() | core.ForItems():
                with self.looping(statement):
                    self.block(statement.body)
            case core.Leave():
                self.code.jump(self._loops[-1][statement.keyword])
            case _:
                assert_never(statement)

    def _plain_address(self, target: core.Target) -> int:
        """The target's word if it is fixed and keeps no statistics, so can be written directly."""
        if isinstance(target, core.Local):
            return self.locals[target.name]
        if isinstance(target, core.Attribute):
            entity = self._plain_address(core.holder_of(target))
            return entity and entity + target.index
        return 0 if target.symbol.tracked else self.fixed_address(target) or 0

    def store(self, target: core.Target, value: Cell, pointer: int = 0) -> None:
        source = value.address
        if target.type == Type.REAL and value.type != Type.REAL:
            source = self.layout.scratch()
            self.code.emit(Op.TO_REAL, source, value.address)
        if address := self._plain_address(target):
            self.move(address, Cell(source, target.type))
        else:
            holder = core.holder_of(target)
            assert isinstance(holder, core.Element)
            pointer = pointer or self.address(holder)
            level = Op.SET_LEVEL_REAL if target.type == Type.REAL else Op.SET_LEVEL_INT
            if holder.type.is_number:
                self.code.emit(level if holder.symbol.tracked else Op.STORE, pointer, source)
            else:
                first = target.index if isinstance(target, core.Attribute) else 0
                self.code.emit(Op.STORE_WORDS, pointer, source, target.type.width, first)
        self._note_store(target, source, pointer)

    def _note_store(self, target: core.Target, value: int, pointer: int) -> None:
        stored = Cell(value, target.type)
        if isinstance(target, core.Local):
            if "#" not in target.name:
                self.narrator.note("store", target.place, [stored], (as_written(target.name),))
        elif isinstance(target, core.Attribute):
            self.narrator.note("store", target.place, [stored], (target.place,))
        elif self.narrator.on:
            where = Cell(pointer or self.address(target), Type.INT)
            self.narrator.note("store", target.place, [where, stored], (), self.storage(target))

    def _assign(self, statement: core.Assign) -> None:
        targets, values = statement.targets, statement.values
        if len(targets) == 1:
            address = self.value(values[0], self._plain_address(targets[0]))
            self.store(targets[0], Cell(address, values[0].type))
            return
        cells = [
            Cell(self.value(value, self.layout.scratch(value.type.width)), value.type)
            for value in values
        ]
        for index, target in enumerate(targets):
            self.store(target, cells[index % len(cells)])

    def _update(self, statement: core.Update) -> None:
        target, value = statement.target, statement.value
        holder = core.holder_of(target)
        if isinstance(holder, core.Element) and (self.changes_midway or holder is not target):
            pointer, self.current = self.address(holder), self.layout.scratch()
            first = target.index if isinstance(target, core.Attribute) else 0
            self.code.emit(Op.LOAD_WORDS, self.current, pointer, 1, first)
            self.store(target, Cell(self.value(value), value.type), pointer)
            return
        if address := self._plain_address(target):
            self.current = address
            self.store(target, Cell(self.value(value, address), value.type))
            return
        assert isinstance(target, core.Element)
        pointer = self.address(target)
        if (change := self._level_change(target, value)) is not None and not self.narrator.on:
            self.emit(Op.ADD_LEVEL_INT, value, pointer, change)
            return
        self.current = self.fixed_address(target) or self.layout.scratch()
        if self.fixed_address(target) is None:
            self.code.emit(Op.LOAD, self.current, pointer)
        self.store(target, Cell(self.value(value), value.type), pointer)

    def _level_change(self, target: core.Element, value: core.Expr) -> int | None:
        """The amount added, if this is an addition to a tracked int, the commonest change."""
        if not (
            target.symbol.tracked and isinstance(value, core.Arithmetic) and value.type == Type.INT
        ):
            return None
        if value.operator == "+":
            return self.value(value.right)
        step = value.right.constant
        if value.operator == "-" and step is not None and step != INT_MIN:
            return self.layout.constant(-step)
        return None

    def _unpack(self, statement: core.Unpack) -> None:
        fields = statement.source.of.symbol.fields
        addresses = [
            self._plain_address(target) if target.type == field.type else 0
            for target, field in zip(statement.targets, fields, strict=True)
        ]
        in_a_row = [cell.address for cell in cells_at(addresses[0], fields)]
        side_by_side = addresses[0] and addresses == in_a_row
        first = addresses[0] if side_by_side else self.layout.scratch(width_of(fields))
        self.take(statement.source, first)
        for target, cell in zip(statement.targets, cells_at(first, fields), strict=True):
            self.store(target, cell)

    def _discard(self, node: core.Expr) -> None:
        if isinstance(node, core.Take) and node.type == Type.FIELDS:
            self.take(node, self.layout.scratch(width_of(node.of.symbol.fields)))
            cells = []
        elif node.type == Type.NOTHING:  # what it does is told as it does it
            self.value(node)
            return
        else:
            cells = [Cell(self.value(node), node.type)]
        self.narrator.note("call", node.place, cells)

    def _command(
        self, node: core.Put | core.Clear | core.Record, op: Op, given: Sequence[core.Expr]
    ) -> None:
        storage = self.storage(node.of)
        receiver, arguments = self.address(node.of), self.values(given)
        cells = cells_at(arguments, given)
        # Noted first, as an argument may be the very length that the command changes.
        self.narrator.note(
            "call", node.place, [Cell(receiver, Type.INT), *cells], (op.name.lower(),), storage
        )
        if isinstance(node, core.Record):
            self._observe(node.of, receiver, arguments)
        self.emit(op, node, receiver, arguments, storage.queue_descriptor)

    def _observe(self, tally: core.Holder, pointer: int, value: int) -> None:
        for recorder in self.program.recorders.values():
            if isinstance(recorder.value, core.Holder) and recorder.value.symbol is tally.symbol:
                another = Label()
                if tally.indices:
                    wanted = self.layout.constant(recorder.tally)
                    self.code.emit(Op.IF_UNEQUAL_INT, pointer, wanted, another)
                self.code.emit(Op.OBSERVE, recorder.address, value)
                self.code.mark(another)

    def _if(self, statement: core.If) -> None:
        otherwise, done = Label(), Label()
        self.narrator.test(statement.condition, otherwise)
        self.block(statement.then)
        if statement.otherwise:
            self.code.jump(done)
        self.code.mark(otherwise)
        self.block(statement.otherwise)
        self.code.mark(done)

    @contextmanager
    def looping(self, loop: core.While | core.For | core.ForItems) -> Iterator[None]:
        """The code that is emitted inside is the loop's body."""
        top, exits = Label(), {"break": Label(), "continue": Label()}
        self.introduce(*(t for t in core.inner_targets(loop) if t.name not in self.locals))
        if isinstance(loop, core.ForItems):
            self._next_item(loop, top, exits["break"])
        elif isinstance(loop, core.For):
            bounds = self.layout.scratch(3)
            for address, bound in enumerate((loop.start, loop.stop, loop.step), bounds):
                self.value(bound, address)
            plain = loop.target.type != Type.REAL and self._plain_address(loop.target)
            counter = plain or self.layout.scratch()
            self.code.mark(top)
            self.emit(Op.RANGE, loop, counter, bounds, exits["break"])
            self.store(loop.target, Cell(counter, Type.INT))
        else:
            self.code.mark(top)
            self.narrator.test(loop.condition, exits["break"])
        heading = self.reads
        self._loops.append(exits)
        yield
        self._loops.pop()
        self.reads = heading
        self.code.mark(exits["continue"])
        self.emit(Op.LOOP, loop, 0, 0, top)
        self.code.mark(exits["break"])

    def _next_item(self, loop: core.ForItems, top: Label, done: Label) -> None:
        """Follows the queue's links, unless the loop may change it: then it goes by position."""
        code, layout, symbol = self.code, self.layout, loop.of.symbol
        queue, cursor, end = layout.scratch(), layout.scratch(), layout.scratch()
        first = layout.scratch(width_of(symbol.fields))
        code.emit(Op.MOVE, queue, self.address(loop.of))
        if self._may_change(symbol, loop):
            code.emit(Op.MOVE, cursor, at.ZERO)
            code.mark(top)
            code.emit(Op.LOAD, end, queue)
            code.emit(Op.IF_AT_MOST_INT, end, cursor, done)
            code.emit(Op.ITEM_AT, queue, first, self.storage(loop.of).queue_descriptor, cursor)
            code.emit(Op.ADD_INT, cursor, cursor, layout.constant(1))
        else:
            code.emit(Op.ADD_INT, end, queue, layout.constant(at.QUEUE_ANCHOR))
            code.emit(Op.MOVE, cursor, end)
            code.mark(top)
            code.emit(Op.LOAD, cursor, cursor)
            code.emit(Op.IF_EQUAL_INT, cursor, end, done)
            code.emit(Op.LOAD_WORDS, first, cursor, width_of(symbol.fields), at.FIELDS)
        for target, cell in zip(loop.targets, cells_at(first, symbol.fields), strict=True):
            self.store(target, cell)

    def _may_change(self, queue: Symbol, loop: core.ForItems) -> bool:
        """On an edge, the rest of each turn is among the roots."""
        return any(
            isinstance(node, core.Put | core.Clear | core.Take | core.Remove)
            and node.of.symbol is queue
            and not (isinstance(node, core.Take) and not core.shortens_a_queue(node))
            for node in core.walk(loop, *self.roots)
        )
