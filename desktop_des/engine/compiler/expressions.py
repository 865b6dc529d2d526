"""Code for expressions."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import accumulate
from math import prod
from typing import assert_never

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Function, Measure, Op, Rounding
from desktop_des.engine.bytecode.program import Cell, Read, Site, Storage
from desktop_des.engine.compiler.assembler import Assembler, Label
from desktop_des.engine.compiler.layout import Layout, offset_of
from desktop_des.engine.compiler.lookups import ignored_bits, matchable
from desktop_des.language import core
from desktop_des.language.types import KindType, Type

_ARITHMETIC: dict[tuple[Type, str], Op] = {
    (Type.INT, "+"): Op.ADD_INT,
    (Type.INT, "-"): Op.SUBTRACT_INT,
    (Type.INT, "*"): Op.MULTIPLY_INT,
    (Type.REAL, "+"): Op.ADD_REAL,
    (Type.REAL, "-"): Op.SUBTRACT_REAL,
    (Type.REAL, "*"): Op.MULTIPLY_REAL,
    (Type.REAL, "/"): Op.DIVIDE_REAL,
}
_OPERATOR_FUNCTIONS = {"//": Function.FLOOR_DIVIDE, "%": Function.MODULO, "**": Function.POWER}
# No value is ever NaN, so the opposite of a comparison is another comparison.
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
_BRANCHES = {
    "<": (Op.IF_LESS_INT, Op.IF_LESS_REAL),
    "<=": (Op.IF_AT_MOST_INT, Op.IF_AT_MOST_REAL),
    "==": (Op.IF_EQUAL_INT, Op.IF_EQUAL_REAL),
    "!=": (Op.IF_UNEQUAL_INT, Op.IF_UNEQUAL_REAL),
}
_MAY_BE_SLOW = (Op.ERLANG, Op.DRAW, Op.REMOVE, Op.TAKE_MATCH, Op.ITEM_AT)
_SLOW_IN_A_ROW = 32


Random = core.Draw | core.Select | core.Period | core.Truncated | core.Picked
# Values that already have an address, and so need no instruction.
_Stored = core.Const | core.Clock | core.Current | core.Local | core.EventCount
# What a failure or a narration shows the value of.
_Named = (
    core.Element
    | core.Attribute
    | core.Local
    | core.EventCount
    | core.Draw
    | core.Reading
    | core.Remaining
    | core.Call
    | core.Reduce
)


class ExpressionCoder(ABC):
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.program = layout.program
        self.code = Assembler()
        self.locals: dict[str, int] = {}
        self.current = 0  # what `core.Current` stands for
        self.reads: list[Read] = []
        self.roots: tuple[core.Node, ...] = ()
        self.changes_midway = False
        self._has_functions = bool(self.program.model.checked.functions)
        self._slow = 0
        self._events = {event.heading.id: event.heading for event in self.program.model.events}

    def begin(self, *roots: core.Node) -> None:
        """Start on a statement or an edge whose expressions are these."""
        self.reads, self.roots = [], roots
        # If so, a variable must be copied when it is read.
        self.changes_midway = self._has_functions and core.changes_midway(*roots)

    @property
    def _lengths_change(self) -> bool:
        return any(map(core.shortens_a_queue, core.walk(*self.roots)))

    def emit(
        self, op: Op, node: core.Expr | core.Table | core.Statement, *operands: int | Label
    ) -> None:
        site = Site(node.place, node, tuple(self.reads[-8:]))
        if op in _MAY_BE_SLOW:
            self._slow += 1
            if self._slow % _SLOW_IN_A_ROW == 0:
                # Inside an event the kernel can pause, as for Ctrl-C, only at a LOOP.
                self.code.emit(Op.LOOP, 0, 0, onward := Label(), site=site)
                self.code.mark(onward)
        self.code.emit(op, *operands, site=site)

    def storage(self, item: core.Item) -> Storage:
        return self.program.storage_of(item.symbol)

    def value(self, node: core.Expr, into: int = 0) -> int:
        """The address of the value: `into` if given, which only the last instruction writes."""
        if type(node) is core.Const and not into and node.type.is_number:
            return self.layout.constant(node.value)
        address = self._in_place(node)
        lasting = address is not None
        if address is None:
            address = into or self.layout.scratch(node.type.width)
            self._compute(node, address)
        elif into:
            self.move(into, Cell(address, node.type))
        if isinstance(node, _Named) and node.type.is_number:
            self.reads.append(Read(node.place, Cell(address, node.type), lasting))
        return into or address

    def values(self, nodes: Sequence[core.Expr]) -> int:
        """The address of the first of these values, laid side by side."""
        if len(nodes) < 2:
            return self.value(nodes[0]) if nodes else 0
        stored = [self._in_place(node) for node in nodes]
        *offsets, width = accumulate((node.type.width for node in nodes), initial=0)
        if (start := stored[0]) and stored == [start + offset for offset in offsets]:
            return start
        first = self.layout.scratch(width)
        moves = []
        for offset, node, source in zip(offsets, nodes, stored, strict=True):
            address = first + offset
            if (constant := node.constant) is not None:
                self.layout.write(address, constant)
            elif source is None:
                self.value(node, address)
            else:
                held = self.value(node)
                moves += [(address + word, held + word) for word in range(node.type.width)]
        self.code.move_all(moves)
        return first

    def fixed_address(self, item: core.Item) -> int | None:
        """Where the item is, if that is known without running anything."""
        storage, shape = self.storage(item), item.symbol.shape
        address = storage.address
        for dimension, index in enumerate(item.indices):
            place = index.constant
            lengths = item.symbol.row_lengths if dimension else ()
            extent = lengths[int(item.indices[0].constant or 0)] if lengths else shape[dimension]
            if place is None or not 0 <= place < extent:
                return None
            address += int(place) * prod(shape[dimension + 1 :]) * storage.stride
        return address

    def address(self, item: core.Item, load_into: int = 0) -> int:
        """A word holding the item's address; or, with `load_into`, load its value there."""
        if (fixed := self.fixed_address(item)) is not None:
            if load_into:
                self.code.emit(Op.MOVE, load_into, fixed)
            return self.layout.constant(fixed)
        storage, shape = self.storage(item), item.symbol.shape
        if storage.row_table and len(item.indices) == 2:
            pointer = self._ragged_address(item)
            if load_into:
                self.code.emit(Op.LOAD, load_into, pointer)
            return pointer
        if load_into and len(item.indices) == 2 and storage.stride == 1:
            row, column = map(self.value, item.indices)
            self.emit(Op.CELL, item, load_into, storage.address, row, shape[0], column, shape[1])
            return load_into
        base = self.layout.constant(storage.address)
        for dimension, index in enumerate(item.indices):
            loads = load_into and dimension == len(item.indices) - 1
            place, result = self.value(index), load_into if loads else self.layout.scratch()
            stride = prod(shape[dimension + 1 :]) * storage.stride
            self.emit(
                Op.ELEMENT if loads else Op.INDEX,
                item,
                result,
                base,
                place,
                shape[dimension],
                stride,
            )
            base = result
        return base

    def row_length(self, row: core.Item, index: int, result: int) -> None:
        """Of a parameter whose rows differ. `index` holds the row's number."""
        lengths = self.layout.constant(self.storage(row).row_table)
        self.emit(Op.ELEMENT, row, result, lengths, index, row.symbol.shape[0], 1)

    def _ragged_address(self, item: core.Item) -> int:
        layout, (rows, columns), inside = self.layout, item.symbol.shape, Label()
        row, column = map(self.value, item.indices)
        length, first, pointer = layout.scratch(), layout.scratch(), layout.scratch()
        self.row_length(item, row, length)
        self.code.emit(Op.IF_LESS_INT, column, length, inside)
        self.emit(Op.FAIL, item, column, length)
        self.code.mark(inside)
        self.emit(
            Op.INDEX, item, first, layout.constant(self.storage(item).address), row, rows, columns
        )
        self.emit(Op.INDEX, item, pointer, first, column, columns, 1)
        return pointer

    def _part_of(self, entity: core.Expr, result: int, first: int, count: int) -> None:
        """Copy some of an entity's words."""
        if isinstance(entity, core.Element):
            self.code.emit(Op.LOAD_WORDS, result, self.address(entity), count, first)
        else:
            self.code.emit(Op.MOVE, result, self.value(entity) + first)

    def _newborn(self, result: int, width: int) -> None:
        made = self.layout.reserve("entities")
        self.code.emit(Op.ADD_INT, made, made, self.layout.constant(1))
        sources = [made, at.CLOCK, *[at.ZERO] * (width - 2)]
        self.code.move_all(list(enumerate(sources, result)))

    def _in_place(self, node: core.Expr) -> int | None:
        """The address at which the value already is, if there is one."""
        if isinstance(node, core.Const) and not node.type.is_number:  # a wildcard's place
            return self.layout.scratch(node.type.width)
        if node.constant is not None:
            return self.layout.constant(node.constant)
        if isinstance(node, core.Attribute):
            entity = self._in_place(node.of)
            return entity and entity + node.index
        if isinstance(node, core.Convert) and isinstance(node.operand.type, KindType):
            return self._in_place(node.operand) if node.type == Type.INT else None
        if isinstance(node, core.Element):
            return None if self.changes_midway else self.fixed_address(node)
        if isinstance(node, core.Length):
            return (
                None if self.changes_midway or self._lengths_change else self.fixed_address(node.of)
            )
        return self._stored_at(node) if isinstance(node, _Stored) else None

    def _stored_at(self, node: _Stored) -> int:
        match node:
            case core.Const():
                return self.layout.constant(node.value)
            case core.Clock():
                return at.CLOCK
            case core.Current():
                return self.current
            case core.Local():
                return self.locals[node.name]
            case core.EventCount():
                offset = at.EVENT_COUNT if node.which == "count" else at.EVENT_PENDING
                return self.layout.event(self._events[node.event]) + offset
            case _:
                assert_never(node)

    def _compute(self, node: core.Expr, result: int) -> None:
        match node:
            case core.Const() | core.Clock() | core.Current() | core.Local() | core.EventCount():
                self.code.emit(Op.MOVE, result, self._stored_at(node))
            case core.Element() if node.type.is_number:
                self.address(node, load_into=result)
            case core.Element():
                self._part_of(node, result, 0, node.type.width)
            case core.Attribute():
                self._part_of(node.of, result, node.index, 1)
            case core.Newborn():
                self._newborn(result, node.type.width)
            case core.Convert(type=KindType(words=words)):
                self.emit(Op.INDEX, node, result, at.ZERO, self.value(node.operand), len(words), 1)
            case core.Convert(type=Type.REAL):
                self.code.emit(Op.TO_REAL, result, self.value(node.operand))
            case core.Convert(type=Type.INT):
                self.value(node.operand, result)
            case core.Convert() | core.Not() | core.Compare() | core.Logic() | core.HasNext():
                yes, no = (core.Const(Type.BOOL, node.place, truth) for truth in (True, False))
                self._choose(node, yes, no, result)
            case core.Negate():
                minus_one = self.layout.constant(node.type.cast(-1))
                operand = self.value(node.operand)
                self.emit(_ARITHMETIC[node.type, "*"], node, result, operand, minus_one)
            case core.Arithmetic():
                self._arithmetic(node, result)
            case core.Choice():
                self._choose(node.condition, node.then, node.otherwise, result)
            case core.Maths():
                self._maths(node, result)
            case core.Draw() | core.Select() | core.Period() | core.Truncated() | core.Picked():
                self.random(node, result)
            case core.Length() | core.Extent() | core.Statistic():
                self._measure(node, result)
            case core.Take():
                self.take(node, result)
            case core.Remove():
                queue, wanted = self.address(node.of), self.value(node.wanted)
                self.emit(
                    Op.REMOVE,
                    node,
                    queue,
                    wanted,
                    self.storage(node.of).queue_descriptor,
                    offset_of(node.key, node.of.symbol),
                    result,
                    node.key.type == Type.REAL,
                )
            case core.Next():
                self._next(node, result)
            case core.Call() | core.Reduce():
                self.compound(node, result)
            case core.Remaining():
                event = self.layout.event(self._events[node.event])
                ignored = ignored_bits(node.arguments, node.ignored)
                self.code.emit(
                    Op.REMAINING, event, ignored, result, self.values(matchable(node.arguments))
                )
            case _:
                assert_never(node)

    @abstractmethod
    def random(self, node: Random, result: int) -> None: ...

    @abstractmethod
    def compound(self, node: core.Call | core.Reduce, result: int) -> None: ...

    def move(self, destination: int, source: Cell) -> None:
        if destination != source.address:
            words = range(source.type.width)
            self.code.move_all([(destination + word, source.address + word) for word in words])

    def _arithmetic(self, node: core.Arithmetic, result: int) -> None:
        left, right = self.value(node.left), self.value(node.right)
        if node.operator in _OPERATOR_FUNCTIONS:
            self._function(node, _OPERATOR_FUNCTIONS[node.operator], result, left, right)
        else:
            self.emit(_ARITHMETIC[node.type, node.operator], node, result, left, right)

    def _choose(self, test: core.Expr, then: core.Expr, otherwise: core.Expr, result: int) -> None:
        second, done = Label(), Label()
        self.branch(test, second, when=False)
        self.value(then, result)
        self.code.jump(done)
        self.code.mark(second)
        self.value(otherwise, result)
        self.code.mark(done)

    def _function(self, node: core.Expr, function: int, result: int, left: int, right: int) -> None:
        op = Op.FUNCTION_REAL if node.type == Type.REAL else Op.FUNCTION_INT
        self.emit(op, node, result, left, right, function)

    def _maths(self, node: core.Maths, result: int) -> None:
        name = node.name.upper()
        left, *others = map(self.value, node.arguments)
        if name in Rounding.__members__:
            self.emit(Op.TO_INT, node, result, left, Rounding[name])
            return
        for right in others[:-1]:
            partial = self.layout.scratch()
            self._function(node, Function[name], partial, left, right)
            left = partial
        self._function(node, Function[name], result, left, others[-1] if others else left)

    def _next(self, node: core.Next, result: int) -> None:
        storage = self.storage(node.of)
        symbol, table, cursor = storage.symbol, storage.address, storage.input_cursor
        if symbol.repeats and symbol.size:
            size = self.layout.constant(symbol.size)
            self.code.emit(Op.FUNCTION_INT, cursor, cursor, size, Function.MODULO)
        self.emit(Op.READ_INPUT, node, result, cursor, table, symbol.size)

    def _measure(self, node: core.Length | core.Extent | core.Statistic, result: int) -> None:
        if isinstance(node, core.Length):
            self.address(node.of, load_into=result)
            return
        if isinstance(node, core.Extent) and node.of.symbol.row_lengths and node.of.indices:
            self.row_length(node.of, self.value(node.of.indices[0]), result)
            return
        subject = self.address(node.of)  # which also checks the indices
        if isinstance(node, core.Extent):
            length = node.of.symbol.shape[len(node.of.indices)]
            self.code.emit(Op.MOVE, result, self.layout.constant(length))
        else:
            storage_type, which = (
                self.storage(node.of).storage_type,
                Measure[node.measure.name.upper()],
            )
            self.emit(Op.STATISTIC, node, result, subject, storage_type, which)

    def take(self, node: core.Take, fields: int) -> None:
        end = at.PREVIOUS if node.how == "take_last" else at.NEXT
        queue, descriptor = self.address(node.of), self.storage(node.of).queue_descriptor
        if node.given is None:
            self.emit(Op.TAKE, node, queue, fields, descriptor, end, node.how == "peek")
        elif node.key is None:
            self.emit(Op.ITEM_AT, node, queue, fields, descriptor, self.value(node.given))
        else:
            key = offset_of(node.key, node.of.symbol), node.key.type == Type.REAL
            self.emit(Op.TAKE_MATCH, node, queue, fields, descriptor, self.value(node.given), *key)

    def branch(self, node: core.Expr, target: Label, *, when: bool) -> None:
        """Go to `target` if the truth of `node` is `when`; otherwise carry on."""
        if (constant := node.constant) is not None:
            if bool(constant) == when:
                self.code.jump(target)
            return
        match node:
            case core.Not():
                self.branch(node.operand, target, when=not when)
            case core.Convert(type=Type.BOOL):
                number = self.value(node.operand)
                self._compare("!=", number, at.ZERO, node.operand.type == Type.REAL, target, when)
            case core.Logic():
                deciding, onward = node.operator == "or", Label()
                for operand in node.operands[:-1]:
                    self.branch(operand, target if deciding == when else onward, when=deciding)
                self.branch(node.operands[-1], target, when=when)
                self.code.mark(onward)
            case core.Compare():
                self._chain(node, target, when)
            case core.HasNext():
                storage = self.storage(node.of)
                size = self.layout.constant(storage.symbol.size)
                self._compare("<", storage.input_cursor, size, False, target, when)
            case _:  # Any other bool is worked out as a value.
                self._compare("!=", self.value(node), at.ZERO, False, target, when)

    def _chain(self, node: core.Compare, target: Label, when: bool) -> None:
        onward = Label()
        left, left_address = node.operands[0], self.value(node.operands[0])
        for link, (operator, right) in enumerate(
            zip(node.operators, node.operands[1:], strict=True)
        ):
            right_address = self.value(right)
            real = Type.REAL in (left.type, right.type)
            one = self.as_real(left, left_address) if real else left_address
            other = self.as_real(right, right_address) if real else right_address
            if link == len(node.operators) - 1:
                self._compare(operator, one, other, real, target, when)
            else:
                self._compare(operator, one, other, real, onward if when else target, False)
            left, left_address = right, right_address
        self.code.mark(onward)

    def as_real(self, node: core.Expr, address: int) -> int:
        if node.type == Type.REAL:
            return address
        if node.constant is not None:
            return self.value(core.converted(node, Type.REAL))
        result = self.layout.scratch()
        self.code.emit(Op.TO_REAL, result, address)
        return result

    def _compare(
        self, operator: str, left: int, right: int, real: bool, target: Label, when: bool
    ) -> None:
        operator = operator if when else _OPPOSITE[operator]
        if operator.startswith(">"):
            operator, left, right = operator.replace(">", "<"), right, left
        self.code.emit(_BRANCHES[operator][real], left, right, target)
