"""Code for an event's changes."""

from collections.abc import Sequence

from desktop_des.engine.bytecode.opcodes import Op
from desktop_des.engine.bytecode.program import Cell
from desktop_des.engine.compiler.assembler import Label
from desktop_des.engine.compiler.expressions import ExpressionCoder
from desktop_des.engine.compiler.layout import Layout
from desktop_des.engine.compiler.narration import Narrator
from desktop_des.language import tree
from desktop_des.language.constants import value_of
from desktop_des.model.values import INT_MIN


class StatementCoder(ExpressionCoder):
    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        self.narrator = Narrator(self)
        self._loops: list[dict[str, Label]] = []

    def block(self, statements: Sequence[tree.Statement]) -> None:
        for statement in statements:
            self.begin(*(part for part in tree.children(statement) if isinstance(part, tree.Expr)))
            match statement:
                case tree.Assign():
                    self._assign(statement)
                case tree.Update():
                    self._update(statement)
                case tree.Unpack():
                    self._unpack(statement)
                case tree.Evaluate():
                    self._evaluate(statement.value)
                case tree.If():
                    self._if(statement)
                case tree.While() | tree.For():
                    self._loop(statement)
                case tree.Leave():
                    self.code.jump(self._loops[-1][statement.keyword])

    def _plain_address(self, target: tree.Target) -> int:
        """The target's word if it is fixed and keeps no statistics, so can be written directly."""
        if isinstance(target, tree.Local):
            return self.locals[target.name]
        return 0 if target.symbol.tracked else self.fixed_address(target) or 0

    def store(self, target: tree.Target, value: Cell, pointer: int = 0) -> None:
        source = value.address
        if target.type == "real" and value.type != "real":
            source = self.layout.scratch()
            self.code.emit(Op.TO_REAL, source, value.address)
        if address := self._plain_address(target):
            if address != source:
                self.code.emit(Op.MOVE, address, source)
        else:
            assert isinstance(target, tree.Item)
            pointer = pointer or self.address(target)
            level = Op.SET_LEVEL_REAL if target.type == "real" else Op.SET_LEVEL_INT
            self.code.emit(level if target.symbol.tracked else Op.STORE, pointer, source)
        self._note_store(target, source, pointer)

    def _note_store(self, target: tree.Target, value: int, pointer: int) -> None:
        stored = Cell(value, target.type)
        if isinstance(target, tree.Local):
            self.narrator.note("store", target.place, [stored], (target.name,))
        elif self.narrator.on:
            where = Cell(pointer or self.address(target), "int")
            self.narrator.note("store", target.place, [where, stored], (), self.storage(target))

    def _assign(self, statement: tree.Assign) -> None:
        targets, values = statement.targets, statement.values
        if len(targets) == 1:
            address = self.value(values[0], self._plain_address(targets[0]))
            self.store(targets[0], Cell(address, values[0].type))
            return
        cells = [Cell(self.value(value, self.layout.scratch()), value.type) for value in values]
        for index, target in enumerate(targets):
            self.store(target, cells[index % len(cells)])

    def _update(self, statement: tree.Update) -> None:
        target, value = statement.target, statement.value
        if address := self._plain_address(target):
            self.current = address
            self.store(target, Cell(self.value(value, address), value.type))
            return
        assert isinstance(target, tree.Item)
        pointer = self.address(target)
        if (change := self._level_change(target, value)) is not None and not self.narrator.on:
            self.emit(Op.ADD_LEVEL_INT, value, pointer, change)
            return
        self.current = self.fixed_address(target) or self.layout.scratch()
        if self.fixed_address(target) is None:
            self.code.emit(Op.LOAD, self.current, pointer)
        self.store(target, Cell(self.value(value), value.type), pointer)

    def _level_change(self, target: tree.Item, value: tree.Expr) -> int | None:
        """The amount added, if this is the commonest change of all: a tracked count stepping."""
        if not (target.symbol.tracked and isinstance(value, tree.Binary) and value.type == "int"):
            return None
        if value.operator == "+":
            return self.value(value.right)
        step = value_of(value.right)
        if value.operator == "-" and step is not None and step != INT_MIN:
            return self.layout.constant(-step)
        return None

    def _unpack(self, statement: tree.Unpack) -> None:
        fields = statement.source.receiver.symbol.fields
        addresses = [
            self._plain_address(target) if target.type == field.type else 0
            for target, field in zip(statement.targets, fields, strict=True)
        ]
        side_by_side = addresses[0] and addresses == [addresses[0] + i for i in range(len(fields))]
        first = addresses[0] if side_by_side else self.layout.scratch(len(fields))
        self.take(statement.source, first)
        for offset, target in enumerate(statement.targets):
            self.store(target, Cell(first + offset, fields[offset].type))

    def _evaluate(self, node: tree.Expr) -> None:
        if isinstance(node, tree.Method) and node.type == "nothing":
            self._command(node)
            return
        if isinstance(node, tree.Method) and node.type == "fields":
            self.take(node, self.layout.scratch(len(node.receiver.symbol.fields)))
            cells = []
        else:
            address = self.value(node)
            cells = [Cell(address, node.type)] if node.type in tree.NUMBERS else []
        self.narrator.note("call", node.place, cells)

    def _command(self, node: tree.Method) -> None:
        storage = self.storage(node.receiver)
        receiver, arguments = self.address(node.receiver), self.values(node.arguments)
        cells = [Cell(arguments + i, value.type) for i, value in enumerate(node.arguments)]
        # Noted first, as an argument may be the very length that the command changes.
        self.narrator.note(
            "call", node.place, [Cell(receiver, "int"), *cells], (node.name,), storage
        )
        if node.name == "record":
            self._observe(node.receiver, receiver, arguments)
        op = {"put": Op.PUT, "clear": Op.CLEAR, "record": Op.RECORD}[node.name]
        self.emit(op, node, receiver, arguments, storage.kind)

    def _observe(self, tally: tree.Item, pointer: int, value: int) -> None:
        for recorder in self.program.recorders.values():
            if isinstance(recorder.value, tree.Item) and recorder.value.symbol is tally.symbol:
                another = Label()
                if tally.indices:
                    wanted = self.layout.constant(recorder.tally)
                    self.code.emit(Op.IF_UNEQUAL_INT, pointer, wanted, another)
                self.code.emit(Op.OBSERVE, recorder.address, value)
                self.code.mark(another)

    def _if(self, statement: tree.If) -> None:
        otherwise, done = Label(), Label()
        self.narrator.test(statement.condition, otherwise)
        self.block(statement.then)
        if statement.otherwise:
            self.code.jump(done)
        self.code.mark(otherwise)
        self.block(statement.otherwise)
        self.code.mark(done)

    def _loop(self, loop: tree.While | tree.For) -> None:
        top, exits = Label(), {"break": Label(), "continue": Label()}
        if isinstance(loop, tree.For):
            bounds = self.layout.scratch(3)
            for address, bound in enumerate((loop.start, loop.stop, loop.step), bounds):
                self.value(bound, address)
            plain = loop.target.type == "int" and self._plain_address(loop.target)
            counter = plain or self.layout.scratch()
            self.code.mark(top)
            self.emit(Op.RANGE, loop, counter, bounds, exits["break"])
            self.store(loop.target, Cell(counter, "int"))
        else:
            self.code.mark(top)
            self.narrator.test(loop.condition, exits["break"])
        heading = self.reads
        self._loops.append(exits)
        self.block(loop.body)
        self._loops.pop()
        self.reads = heading
        self.code.mark(exits["continue"])
        self.emit(Op.LOOP, loop, 0, 0, top)
        self.code.mark(exits["break"])
