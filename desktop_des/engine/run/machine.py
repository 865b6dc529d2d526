"""A program with its memory: calls the kernel, and gives it room when it asks."""

from collections.abc import Callable
from typing import Self

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Service, Status
from desktop_des.engine.bytecode.program import Cell, Memory, Program
from desktop_des.engine.native import loading
from desktop_des.engine.run.streams import starting_words
from desktop_des.language.types import Type
from desktop_des.model.values import Scalar
from desktop_des.support.errors import ModelError

MAX_WORDS = 2**27  # 1 GiB
_FUEL = 1_000_000
_MOST_REFUELS = 500  # of one routine: some seconds' work
_SLACK = 256
_DOUBLING_BELOW = 2**20
_NOTHING = np.zeros(1, np.int64)


class Machine:
    def __init__(self, program: Program, memory: Memory) -> None:
        """Takes a copy of `memory`."""
        self.program = program
        self._kernel = loading.kernel()
        self.mem = np.zeros(0, np.int64)
        self._resize(max(len(memory), program.top) + _SLACK)
        self.mem[: len(memory)] = memory
        self.mem[at.CAPACITY] = len(self.mem)

    @classmethod
    def loaded(cls, program: Program, replication: int) -> Self:
        """Fresh memory for a program."""
        if program.top > MAX_WORDS:
            raise ModelError(
                f"The arrays of this model need more than the {MAX_WORDS * 8 >> 30} GiB of memory "
                "that a run may use. Make them smaller."
            )
        machine = cls(program, np.zeros(at.HEADER_SIZE, np.int64))
        machine.load(program, replication)
        return machine

    def load(self, program: Program, replication: int) -> None:
        """Write a program's constants and new streams. It must have been laid out to fit."""
        self.program = program
        self.make_room(program.top - int(self.mem[at.TOP]))
        mem, settings = self.mem, program.model.settings
        mem[at.TOP] = program.top
        mem[list(program.words)] = list(program.words.values())
        for cells, values in program.tables:
            mem[cells] = values
        for name, address in program.new_streams.items():
            words = starting_words(settings.generator, name, settings.seed, replication)
            mem[address : address + len(words)] = words

    def used(self) -> Memory:
        """A view of all the state. It dies with the next call of the kernel: copy it to keep it."""
        return self.mem[: self.mem[at.TOP]]

    def copy(self) -> Self:
        return type(self)(self.program, self.used())

    def _resize(self, words: int) -> None:
        # In place, so that a large run never needs its memory twice over. No view may outlive this.
        self.mem.resize(words, refcheck=False)
        self.real = self.mem.view(np.float64)
        self.mem[at.CAPACITY] = words

    def make_room(self, words: int) -> bool:
        """Whether there are now that many free words."""
        size, needed = len(self.mem), int(self.mem[at.TOP]) + words
        if needed > MAX_WORDS:
            return False
        if needed > size:
            try:
                roomy = 2 * size if size < _DOUBLING_BELOW else size + size // 8
                self._resize(min(max(needed + _SLACK, roomy), MAX_WORDS))
            except MemoryError:
                return False
        return True

    def double_room(self) -> bool:
        """Whether the event list could be given twice the room."""
        if possible := self.make_room(6 * int(self.mem[at.LIST_ROOM])):
            self.ask(Service.DOUBLE_ROOM, _NOTHING)
        return possible

    def execute(self, code: Memory | None = None) -> Status:
        """NEEDS_ROOM and LIST_FULL come back only when there is no more to give."""
        self.mem[at.FUEL] = _FUEL
        code = self.program.code if code is None else code
        while True:
            status = self._kernel(Service.EXECUTE.value, self.mem, code)
            if status == Status.LIST_FULL and self.double_room():
                continue
            if status != Status.NEEDS_ROOM or not self.make_room(_SLACK):
                return Status(status)

    def call(
        self,
        entry: int,
        code: Memory | None = None,
        between_batches: Callable[[], None] = lambda: None,
    ) -> Status:
        """Run a routine to its end. If it fails, RESUME is left at the failing instruction."""
        interrupted, self.mem[at.RESUME] = self.mem[at.RESUME], entry
        for _ in range(_MOST_REFUELS):
            if (status := self.execute(code)) != Status.OUT_OF_FUEL:
                break
            between_batches()
        if status == Status.RETURNED:
            self.mem[at.RESUME] = interrupted
        return status

    def ask(self, service: Service, data: Memory) -> Memory:
        self._kernel(service.value, self.mem, data)
        return data

    def read(self, cell: Cell) -> Scalar | None:
        return decode(int(self.mem[cell.address]), cell.type)


def decode(word: int, type: Type) -> Scalar | None:
    if word == at.MISSING:
        return None
    if type == Type.REAL:
        return float(np.int64(word).view(np.float64))
    return bool(word) if type == Type.BOOL else word
