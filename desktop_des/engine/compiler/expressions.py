"""Code for expressions."""

from collections.abc import Sequence
from math import prod

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Function, Op, Rounding
from desktop_des.engine.bytecode.program import Cell, Read, Site, Storage
from desktop_des.engine.compiler import draws
from desktop_des.engine.compiler.assembler import Assembler, Label
from desktop_des.engine.compiler.layout import Layout
from desktop_des.language import tree
from desktop_des.language.check.conversions import convert
from desktop_des.language.check.scope import canonical
from desktop_des.language.constants import value_of

_ARITHMETIC = {
    ("int", "+"): Op.ADD_INT,
    ("int", "-"): Op.SUBTRACT_INT,
    ("int", "*"): Op.MULTIPLY_INT,
    ("real", "+"): Op.ADD_REAL,
    ("real", "-"): Op.SUBTRACT_REAL,
    ("real", "*"): Op.MULTIPLY_REAL,
    ("real", "/"): Op.DIVIDE_REAL,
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
_MEASURES = {
    "mean": at.MEAN,
    "sd": at.SD,
    "minimum": at.MINIMUM,
    "maximum": at.MAXIMUM,
    "total": at.GRAND_TOTAL,
}
_SHORTENING = ("take", "take_last", "remove")
_MAY_BE_SLOW = (Op.ERLANG, Op.DRAW, Op.REMOVE, Op.REMOVE_REAL)
_SLOW_IN_A_ROW = 32


class ExpressionCoder:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.program = layout.program
        self.code = Assembler()
        self.locals: dict[str, int] = {}
        self.current = 0  # what `tree.Current` stands for
        self.reads: list[Read] = []
        self._roots: tuple[tree.Expr, ...] = ()
        self._slow = 0
        self._events = {event.id: event for event in self.program.checked.model.events}

    def begin(self, *roots: tree.Expr) -> None:
        """Start on a statement or an edge whose expressions are these."""
        self.reads, self._roots = [], roots

    @property
    def _lengths_change(self) -> bool:
        nodes = tree.walk(*self._roots)
        return any(isinstance(node, tree.Method) and node.name in _SHORTENING for node in nodes)

    def emit(self, op: Op, node: tree.Expr | tree.Statement, *operands: int | Label) -> None:
        site = Site(node, tuple(self.reads[-8:]))
        if op in _MAY_BE_SLOW:
            self._slow += 1
            if self._slow % _SLOW_IN_A_ROW == 0:
                # Only a loop's turn lets the kernel stop within an event, as Ctrl-C needs it to.
                self.code.emit(Op.LOOP, 0, 0, onward := Label(), site=site)
                self.code.mark(onward)
        self.code.emit(op, *operands, site=site)

    def storage(self, item: tree.Item) -> Storage:
        return self.program.storage[canonical(item.symbol.name)]

    def value(self, node: tree.Expr, into: int = 0) -> int:
        """The address of the value: `into` if given, which only the last instruction writes."""
        if type(node) is tree.Const and not into:
            return self.layout.constant(node.value)
        address = self._in_place(node)
        lasting = address is not None
        if address is None:
            address = into or self.layout.scratch()
            self._compute(node, address)
        elif into and into != address:
            self.code.emit(Op.MOVE, into, address)
        if isinstance(node, tree.Item | tree.Local | tree.Method | tree.Census | tree.Draw):
            self.reads.append(Read(node.place, Cell(address, node.type), lasting))
        return into or address

    def values(self, nodes: Sequence[tree.Expr]) -> int:
        """The address of the first of these values, laid side by side."""
        if len(nodes) < 2:
            return self.value(nodes[0]) if nodes else 0
        standing = [self._in_place(node) for node in nodes]
        if standing[0] and standing == list(range(standing[0], standing[0] + len(nodes))):
            return standing[0]
        first = self.layout.scratch(len(nodes))
        moves = []
        for address, (node, source) in enumerate(zip(nodes, standing, strict=True), first):
            if (constant := value_of(node)) is not None:
                self.layout.write(address, constant)
            elif source is None:
                self.value(node, address)
            else:
                moves.append((address, self.value(node)))
        self.code.move_all(moves)
        return first

    def fixed_address(self, item: tree.Item) -> int | None:
        """Where the item is, if that is known without running anything."""
        storage, shape = self.storage(item), item.symbol.shape
        address = storage.address
        for dimension, index in enumerate(item.indices):
            place = value_of(index)
            if place is None or not 0 <= place < shape[dimension]:
                return None
            address += int(place) * prod(shape[dimension + 1 :]) * storage.stride
        return address

    def address(self, item: tree.Item, load_into: int = 0) -> int:
        """A word holding the item's address; or, with `load_into`, load its value there."""
        if (fixed := self.fixed_address(item)) is not None:
            if load_into:
                self.code.emit(Op.MOVE, load_into, fixed)
            return self.layout.constant(fixed)
        storage, shape = self.storage(item), item.symbol.shape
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

    def _in_place(self, node: tree.Expr) -> int | None:
        """The address at which the value already stands, if there is one."""
        if (constant := value_of(node)) is not None:
            return self.layout.constant(constant)
        match node:
            case tree.Clock():
                return at.CLOCK
            case tree.Current():
                return self.current
            case tree.Local():
                return self.locals[node.name]
            case tree.Item():
                return self.fixed_address(node)
            case tree.Method(name="len") if node.receiver.type in ("queue", "tally"):
                return None if self._lengths_change else self.fixed_address(node.receiver)
            case tree.Census():
                offset = at.EVENT_COUNT if node.name == "count" else at.EVENT_PENDING
                return self.layout.event(self._events[node.event]) + offset
        return None

    def _compute(self, node: tree.Expr, result: int) -> None:
        match node:
            case tree.Item():
                self.address(node, load_into=result)
            case tree.Convert(type="real"):
                self.code.emit(Op.TO_REAL, result, self.value(node.operand))
            case tree.Convert(type="int"):
                self.value(node.operand, result)
            case tree.Unary(operator="-"):
                minus_one = self.layout.constant(-1.0 if node.type == "real" else -1)
                operand = self.value(node.operand)
                self.emit(_ARITHMETIC[node.type, "*"], node, result, operand, minus_one)
            case tree.Binary():
                left, right = self.value(node.left), self.value(node.right)
                if node.operator in _OPERATOR_FUNCTIONS:
                    self._function(node, _OPERATOR_FUNCTIONS[node.operator], result, left, right)
                else:
                    self.emit(_ARITHMETIC[node.type, node.operator], node, result, left, right)
            case tree.Choice():
                self._choose(node.condition, node.then, node.otherwise, result)
            case tree.Call():
                self._call(node, result)
            case tree.Draw() | tree.Select() | tree.Period() | tree.Truncated():
                draws.compute(self, node, result)
            case tree.Method() if node.name != "has_next":
                self._method(node, result)
            case _:
                yes, no = (tree.Const("bool", node.place, truth) for truth in (True, False))
                self._choose(node, yes, no, result)

    def _choose(self, test: tree.Expr, then: tree.Expr, otherwise: tree.Expr, result: int) -> None:
        second, done = Label(), Label()
        self.branch(test, second, when=False)
        self.value(then, result)
        self.code.jump(done)
        self.code.mark(second)
        self.value(otherwise, result)
        self.code.mark(done)

    def _function(self, node: tree.Expr, function: int, result: int, left: int, right: int) -> None:
        op = Op.FUNCTION_REAL if node.type == "real" else Op.FUNCTION_INT
        self.emit(op, node, result, left, right, function)

    def _call(self, node: tree.Call, result: int) -> None:
        name = node.name.upper()
        if name == "HALT":
            self.code.emit(Op.PAUSE, at.HALTED, 1)
            return
        left, *others = map(self.value, node.arguments)
        if name in Rounding.__members__:
            self.emit(Op.TO_INT, node, result, left, Rounding[name])
            return
        for right in others[:-1]:
            partial = self.layout.scratch()
            self._function(node, Function[name], partial, left, right)
            left = partial
        self._function(node, Function[name], result, left, others[-1] if others else left)

    def _method(self, node: tree.Method, result: int) -> None:
        receiver, storage = node.receiver, self.storage(node.receiver)
        if node.name == "next":
            if storage.symbol.repeats and storage.symbol.size:
                cursor, size = storage.kind, self.layout.constant(storage.symbol.size)
                self.code.emit(Op.FUNCTION_INT, cursor, cursor, size, Function.MODULO)
            self.emit(
                Op.READ_INPUT, node, result, storage.kind, storage.address, storage.symbol.size
            )
        elif node.name == "len" and receiver.type == "array":
            self.address(receiver)
            length = receiver.symbol.shape[len(receiver.indices)]
            self.code.emit(Op.MOVE, result, self.layout.constant(length))
        elif node.name == "len":
            self.address(receiver, load_into=result)
        elif node.name in _MEASURES:
            subject = self.address(receiver)
            self.emit(Op.STATISTIC, node, result, subject, storage.sort, _MEASURES[node.name])
        elif node.name == "remove":
            op = Op.REMOVE_REAL if node.arguments[0].type == "real" else Op.REMOVE
            queue, wanted = self.address(receiver), self.value(node.arguments[0])
            self.emit(op, node, queue, wanted, storage.kind, node.field, result)
        else:
            self.take(node, result)

    def take(self, node: tree.Method, fields: int) -> None:
        end = at.PREVIOUS if node.name == "take_last" else at.NEXT
        queue, kind = self.address(node.receiver), self.storage(node.receiver).kind
        self.emit(Op.TAKE, node, queue, fields, kind, end, node.name == "peek")

    def branch(self, node: tree.Expr, target: Label, *, when: bool) -> None:
        """Go to `target` if the truth of `node` is `when`; otherwise carry on."""
        if (constant := value_of(node)) is not None:
            if bool(constant) == when:
                self.code.jump(target)
            return
        match node:
            case tree.Unary(operator="not"):
                self.branch(node.operand, target, when=not when)
            case tree.Convert(type="bool"):
                number = self.value(node.operand)
                self._compare("!=", number, at.ZERO, node.operand.type == "real", target, when)
            case tree.Logic():
                deciding, onward = node.operator == "or", Label()
                for operand in node.operands[:-1]:
                    self.branch(operand, target if deciding == when else onward, when=deciding)
                self.branch(node.operands[-1], target, when=when)
                self.code.mark(onward)
            case tree.Compare():
                self._chain(node, target, when)
            case tree.Method(name="has_next"):
                storage = self.storage(node.receiver)
                size = self.layout.constant(storage.symbol.size)
                self._compare("<", storage.kind, size, False, target, when)
            case _:
                self._compare("!=", self.value(node), at.ZERO, False, target, when)

    def _chain(self, node: tree.Compare, target: Label, when: bool) -> None:
        onward = Label()
        left, left_address = node.operands[0], self.value(node.operands[0])
        for link, (operator, right) in enumerate(
            zip(node.operators, node.operands[1:], strict=True)
        ):
            right_address = self.value(right)
            real = "real" in (left.type, right.type)
            one = self.as_real(left, left_address) if real else left_address
            other = self.as_real(right, right_address) if real else right_address
            if link == len(node.operators) - 1:
                self._compare(operator, one, other, real, target, when)
            else:
                self._compare(operator, one, other, real, onward if when else target, False)
            left, left_address = right, right_address
        self.code.mark(onward)

    def as_real(self, node: tree.Expr, address: int) -> int:
        if node.type == "real":
            return address
        if value_of(node) is not None:
            return self.value(convert(node, "real"))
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
