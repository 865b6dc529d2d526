"""Reads what a failed instruction was working on, for its message."""

import math

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import WIDTH, Op
from desktop_des.engine.memory.machine import Failure, Machine
from desktop_des.language import core
from desktop_des.language.diagnostics import Place
from desktop_des.language.types import Type
from desktop_des.model.refs import Ref
from desktop_des.model.values import Scalar


class FailedInstruction:
    """Good until the machine next runs. The caller picks the method that suits `node`."""

    def __init__(self, machine: Machine, failure: Failure) -> None:
        program, start = machine.program, failure.instruction
        site = program.sites[start // WIDTH]
        assert site is not None
        self.place, self.node = site.place, site.node
        self._machine, self._reads = machine, site.reads
        # The operands are named as in `opcodes`.
        self._op, self._a, self._b, self._c, self._d, self._e, self._f, _ = program.code[
            start : start + WIDTH
        ].tolist()

    def named_values(self) -> list[tuple[Place, Scalar | None]]:
        """The variables that its text read, by where they are written."""
        reads = (read for read in self._reads if read.lasting)
        return [(read.place, self._machine._read(*read.cell)) for read in reads]

    @property
    def schedules(self) -> bool:
        """If so, `node` is the delay."""
        return bool(self._op in (Op.SCHEDULE, Op.WAIT, Op.RELEASE))

    def delay(self) -> float:
        return self._machine._real.item(self._b)

    def observation(self) -> float:
        return self._machine._real.item(self._b)

    def bad_index(self) -> tuple[int, int]:
        """The index, and the extent of its dimension."""
        mem = self._machine._mem
        if self._op == Op.ITEM_AT:
            return mem.item(self._d), mem.item(mem.item(self._a))
        in_column = self._op == Op.CELL and 0 <= mem[self._c] < self._d
        return (mem.item(self._e), self._f) if in_column else (mem.item(self._c), self._d)

    def row_overrun(self) -> tuple[int, int]:
        """The index, and the length of its row."""
        return self._machine._mem.item(self._a), self._machine._mem.item(self._b)

    @property
    def makes_substream(self) -> bool:
        return bool(self._op == Op.SUBSTREAM)

    def full_length(self) -> int:
        """The length of the queue, or of the event list, that could not grow."""
        mem = self._machine._mem
        if self._op == Op.PUT:
            return mem.item(mem.item(self._a))
        return mem.item(at.LIST_SIZE) + mem.item(at.WAITERS)

    def truncation_range(self) -> tuple[float, float]:
        return self._machine._real.item(self._b), self._machine._real.item(self._d)

    def table(self, number: int, limit: int) -> tuple[list[Scalar], int]:
        """The first values, and the length, of a period's table or of one of a draw's."""
        mem = self._machine._mem
        table = (self._b if self._op == Op.PERIOD else self._c) + number * at.TABLE_SIZE
        first, count, stride, of_ints = mem[table : table + at.TABLE_SIZE].tolist()
        words = mem if of_ints else self._machine._real
        return [words.item(first + index * stride) for index in range(min(count, limit))], count

    def draw_argument(self, number: int, type: Type) -> Scalar | None:
        """Of a draw that has no tables."""
        address = (self._c, self._d)[number] if self._op == Op.ERLANG else self._c + number
        return self._machine._read(address, type)

    @property
    def adds_to_level(self) -> bool:
        """If so, the operands are added, even where the text subtracts a constant."""
        return bool(self._op == Op.ADD_LEVEL_INT)

    @property
    def operand_type(self) -> Type:
        assert isinstance(self.node, core.Expr)
        return Type.REAL if self._op in (Op.TO_INT, Op.FUNCTION_REAL) else self.node.type

    def operands(self) -> tuple[Scalar | None, Scalar | None]:
        """Of arithmetic. A function of one argument has only the first."""
        machine, type = self._machine, self.operand_type
        if self.adds_to_level:
            return machine._read(machine._mem.item(self._a), type), machine._read(self._b, type)
        return machine._read(self._b, type), machine._read(self._c, type)


def edges_holding_the_clock(machine: Machine, events: int) -> list[Ref]:
    """Runs a copy for some more events, to see which edges keep scheduling for this instant."""
    ahead = machine.copy()
    ahead._mem[at.INSTANT_START] = ahead.events
    ahead.set_narrating(False)
    ahead.run_events(ahead.events + events, math.inf)
    return [
        ref
        for address, ref in machine.program.edges.items()
        if ahead._mem[address + at.EDGE_FIRED] > machine._mem[address + at.EDGE_FIRED]
        and ahead._real[address + at.EDGE_DUE] <= machine.clock
    ]
