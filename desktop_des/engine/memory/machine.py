"""A program with its memory. It calls the kernel, and grows the memory when the kernel asks."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import Literal, NamedTuple, Self

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import WIDTH, Service
from desktop_des.engine.bytecode.program import Memory, Program
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.bytecode.streams import starting_words
from desktop_des.engine.native import loading
from desktop_des.language.diagnostics import Place
from desktop_des.language.lower.graph import Heading
from desktop_des.language.types import EntityType, Field, Type, width_of
from desktop_des.language.values import Entity, Reading, as_word, named_after
from desktop_des.model.values import Scalar
from desktop_des.support.errors import ModelError

Values = tuple[Reading, ...]

MAX_WORDS = 2**27
MAX_GIB = MAX_WORDS * 8 >> 30
_FUEL = 1_000_000
_MOST_REFUELS = 500  # of one routine: some seconds' work
_SLACK = 256
_DOUBLING_BELOW = 2**20
_NOTHING = np.zeros(1, np.int64)
_BETWEEN_EVENTS = (Status.BUDGET_SPENT, Status.HORIZON, Status.EMPTY)


class Failure(NamedTuple):
    """An instruction that could not be carried out. `FailedInstruction` reads its operands."""

    status: Status
    instruction: int


class SavedState:
    """All the state of a machine at one moment."""

    def __init__(self, program: Program, memory: Memory) -> None:
        self._program, self._mem = program, memory
        self.bytes_used = memory.nbytes

    def restore(self) -> "Machine":
        return Machine(self._program, self._mem)


class Machine:
    def __init__(self, program: Program, memory: Memory) -> None:
        """Takes a copy of `memory`."""
        self.program = program
        self._kernel = loading.kernel()
        self._mem = np.zeros(0, np.int64)
        self._resize(max(len(memory), program.top) + _SLACK)
        self._mem[: len(memory)] = memory
        self._mem[at.CAPACITY] = len(self._mem)

    @classmethod
    def loaded(cls, program: Program, replication: int, antithetic: bool = False) -> Self:
        """Fresh memory for a program."""
        if program.top > MAX_WORDS:
            raise ModelError(
                f"The arrays of this model need more than the {MAX_GIB} GiB of memory "
                "that a run may use. Make them smaller."
            )
        machine = cls(program, np.zeros(at.HEADER_SIZE, np.int64))
        machine._load(program, replication)
        machine._mem[at.ANTITHETIC] = -1 if antithetic else 0
        return machine

    def copy(self) -> Self:
        return type(self)(self.program, self._used())

    def save(self) -> SavedState:
        return SavedState(self.program, self._used().copy())

    @property
    def bytes_used(self) -> int:
        return self._used().nbytes

    # Where the run is.

    @property
    def clock(self) -> float:
        return self._real.item(at.CLOCK)

    @property
    def events(self) -> int:
        """How many have begun."""
        return self._mem.item(at.EVENTS)

    @property
    def latest_event_time(self) -> float:
        return self._real.item(at.INSTANT)

    def latest_event(self) -> tuple[Heading, Values]:
        """With its arguments. One must have begun."""
        event = self.program.events[self._mem.item(at.CURRENT_EVENT)]
        return event, self._read_fields(at.ARGUMENTS, event.parameters)

    @property
    def inside_event(self) -> bool:
        return self._mem.item(at.RESUME) != 0

    @property
    def paused_at(self) -> Place | None:
        """The text that an unfinished event has reached."""
        site = self.program.sites[self._mem.item(at.RESUME) // WIDTH]
        return site.place if site else None

    @property
    def warmed_up(self) -> bool:
        return self._mem.item(at.WARMED_UP) != 0

    @property
    def stop_request(self) -> Literal["halt", "condition"] | None:
        """Whether an event has called `halt()`, or the stop condition has held."""
        if self._mem.item(at.HALTED):
            return "halt"
        return "condition" if self._mem.item(at.CONDITION_MET) else None

    @property
    def negative_delays(self) -> int:
        """How many have been taken as 0."""
        return self._mem.item(at.NEGATIVE_DELAYS)

    def clock_for(self, due: float) -> float:
        """What the clock will read when an event due at this time runs."""
        data = np.array([due]).view(np.int64)
        return float(self._ask(Service.CLOCK_FOR, data).view(np.float64)[0])

    # Moving it on.

    def run_events(self, last_event: int, horizon: float) -> Status | Failure:
        """Run those due by `horizon`, up to number `last_event`. Only OUT_OF_FUEL is inside one."""
        mem = self._mem
        must_pause = mem.item(at.HALTED) or mem.item(at.BREAKPOINT)
        mem[at.BUDGET_END] = 0 if must_pause else last_event
        self._real[at.HORIZON] = horizon
        status = self._execute(self.program.code)
        if status in _BETWEEN_EVENTS:
            mem[at.RESUME] = 0
        elif status != Status.OUT_OF_FUEL:
            return Failure(status, mem.item(at.RESUME))
        return status

    def call(
        self, routine: str, between_batches: Callable[[], None] = lambda: None
    ) -> Failure | None:
        """Run one of the program's routines to its end. An unfinished event keeps its place."""
        return self._call(self.program.code, self.program.routines[routine], between_batches)

    def move_clock_on(self, time: float) -> None:
        """No event may be due before `time`. The clock never goes back."""
        self._real[at.CLOCK] = max(self.clock, time)

    def end_warm_up(self, time: float) -> None:
        self.move_clock_on(time)
        self._mem[at.WARMED_UP] = 1

    # Debugging it.

    def take_breakpoint(self) -> int | None:
        """The index of the one that paused the run, which is then free to go on."""
        if not (hit := self._mem.item(at.BREAKPOINT)):
            return None
        self._mem[at.BREAKPOINT] = 0
        return hit - 1

    def mute_breakpoints(self, muted: bool) -> None:
        self._mem[at.BREAKPOINTS_MUTED] = muted

    @property
    def narrating(self) -> bool:
        return self._mem.item(at.NARRATING) != 0

    def set_narrating(self, narrating: bool) -> None:
        """For the events that begin from now on. The notes so far are dropped."""
        self._mem[at.NARRATING] = narrating
        if self.program.notes_ring:
            self._mem[self.program.notes_ring + at.RING_WRITTEN] = 0

    # For this package only.

    def _load(self, program: Program, replication: int) -> None:
        """Write a program's constants and new streams. It must have been laid out to fit."""
        self.program = program
        self._make_room(program.top - self._mem.item(at.TOP))
        mem, settings = self._mem, program.model.settings
        mem[at.TOP] = program.top
        mem[list(program.words)] = list(program.words.values())
        for cells, values in program.tables:
            mem[cells] = values
        for name, address in program.new_streams.items():
            words = starting_words(settings.generator, name, settings.seed, replication)
            mem[address : address + len(words)] = words

    def _used(self) -> Memory:
        """A view of all the state. The next call of the kernel may invalidate it."""
        return self._mem[: self._mem.item(at.TOP)]

    def _resize(self, words: int) -> None:
        # In place, so that a large run never needs its memory twice over. No view may outlive this.
        self._mem.resize(words, refcheck=False)
        self._real = self._mem.view(np.float64)
        self._mem[at.CAPACITY] = words

    def _make_room(self, words: int) -> bool:
        """Whether there are now that many free words."""
        size, needed = len(self._mem), self._mem.item(at.TOP) + words
        if needed > MAX_WORDS:
            return False
        if needed > size:
            try:
                roomy = 2 * size if size < _DOUBLING_BELOW else size + size // 8
                self._resize(min(max(needed + _SLACK, roomy), MAX_WORDS))
            except MemoryError:
                return False
        return True

    def _double_room(self) -> bool:
        """Whether the event list could be given twice the room."""
        if possible := self._make_room(6 * self._mem.item(at.LIST_ROOM)):
            self._ask(Service.DOUBLE_ROOM, _NOTHING)
        return possible

    def _execute(self, code: Memory) -> Status:
        """NEEDS_ROOM and LIST_FULL come back only when there is no more to give."""
        self._mem[at.FUEL] = _FUEL
        while True:
            status = self._kernel(Service.EXECUTE.value, self._mem, code)
            if status == Status.LIST_FULL and self._double_room():
                continue
            if status != Status.NEEDS_ROOM or not self._make_room(_SLACK):
                return Status(status)

    def _call(
        self, code: Memory, entry: int, between_batches: Callable[[], None] = lambda: None
    ) -> Failure | None:
        mem = self._mem
        interrupted, mem[at.RESUME] = mem.item(at.RESUME), entry
        for _ in range(_MOST_REFUELS):
            if (status := self._execute(code)) != Status.OUT_OF_FUEL:
                break
            between_batches()
        reached, mem[at.RESUME] = mem.item(at.RESUME), interrupted
        return None if status == Status.RETURNED else Failure(status, reached)

    def _ask(self, service: Service, data: Memory) -> Memory:
        """`data` holds the request, and the kernel writes its answer there."""
        status = self._kernel(service.value, self._mem, data)
        assert status != Status.UNHANDLED, f"The kernel lacks a branch that {service.name} needs."
        return data

    def _read(self, address: int, type: Type) -> Scalar | None:
        return decode(self._mem.item(address), type)

    def _read_fields(self, first: int, fields: tuple[Field, ...]) -> Values:
        if not fields:
            return ()
        return decode_fields(self._mem[first : first + width_of(fields)].tolist(), fields)


def decode(word: int, type: Type) -> Scalar | None:
    if word == at.MISSING:
        return None
    if type == Type.REAL:
        return float(np.int64(word).view(np.float64))
    return bool(word) if type == Type.BOOL else as_word(word, type)


def decode_each(words: Iterable[int], types: Iterable[Type]) -> list[Reading]:
    """As many values as there are words for. An entity takes several."""
    found: list[Reading] = []
    rest = iter(words)
    for type, word in zip(types, rest, strict=False):
        if isinstance(type, EntityType):
            parts = zip((word, *islice(rest, type.width - 1)), type.attributes, strict=False)
            values = (decode(part, field.type) for part, field in parts)
            found.append(Entity(type, tuple(0 if value is None else value for value in values)))
        else:
            found.append(decode(word, type))
    return found


def decode_fields(words: list[int], fields: tuple[Field, ...]) -> Values:
    return named_after(decode_each(words, (field.type for field in fields)), fields)
