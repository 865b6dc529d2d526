"""One run of a program: the rules for warming up and ending, around calls of the kernel.

Stepping, animation and full speed are all `advance` with different budgets.
"""

import math
import time
from collections.abc import Callable
from enum import Enum, auto
from typing import Literal

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Service, Status
from desktop_des.engine.bytecode.program import Program
from desktop_des.engine.run.failures import RunError, explain
from desktop_des.engine.run.machine import Machine

Stopped = Literal["time", "condition", "halt", "empty"]
ENDINGS: dict[Stopped, str] = {
    "time": "the stop time was reached",
    "condition": "the stop condition held",
    "halt": "an event called halt()",
    "empty": "no events were left",
}
FOR_EVER = 2**62
_BATCH_SECONDS = 0.02
_BETWEEN_EVENTS = (Status.BUDGET_SPENT, Status.HORIZON, Status.EMPTY)


class Outcome(Enum):
    PAUSED = auto()  # at the event asked for, or early so as not to keep the caller waiting
    REACHED = auto()  # the time asked for
    BREAKPOINT = auto()
    ENDED = auto()


class Run:
    """Not for use by two threads at once."""

    def __init__(self, machine: Machine, replication: int = 0) -> None:
        self.machine = machine
        self.replication = replication
        self.stopped: Stopped | None = None
        self.failure: RunError | None = None
        self.breakpoint = 0  # the index of the latest one hit
        self._batch = 1000

    @classmethod
    def start(
        cls,
        program: Program,
        replication: int = 0,
        antithetic: bool = False,
        between_batches: Callable[[], None] = lambda: None,
    ) -> "Run":
        """A failure of an initial value is kept, like any other, in `failure`."""
        run = cls(Machine.loaded(program, replication), replication)
        run.machine.mem[at.MIRROR] = -antithetic
        try:
            for routine in ("prepare", "start", "observe"):
                run.call(routine, between_batches)
        except RunError as failure:
            run.failure = failure
        return run

    @property
    def program(self) -> Program:
        return self.machine.program

    @property
    def clock(self) -> float:
        return float(self.machine.real[at.CLOCK])

    @property
    def events(self) -> int:
        return int(self.machine.mem[at.EVENTS])

    @property
    def inside_event(self) -> bool:
        return bool(self.machine.mem[at.RESUME])

    @property
    def stop_time(self) -> float:
        return self.program.model.settings.end_time

    @property
    def warm_up(self) -> float:
        return self.program.model.settings.warm_up_time

    @property
    def warming_up(self) -> bool:
        return self.warm_up > 0 and not self.machine.mem[at.WARMED_UP]

    def clock_for(self, due: float) -> float:
        """What the clock will read when an event due at this time runs."""
        data = np.array([due]).view(np.int64)
        return float(self.machine.ask(Service.CLOCK_FOR, data).view(np.float64)[0])

    def call(self, routine: str, between_batches: Callable[[], None] = lambda: None) -> None:
        machine = self.machine
        interrupted = machine.mem[at.RESUME]
        status = machine.call(self.program.routines[routine], None, between_batches)
        if status != Status.RETURNED:
            failure = explain(machine, status)
            machine.mem[at.RESUME] = interrupted
            raise failure

    def advance(self, last_event: int = FOR_EVER, until: float = math.inf) -> Outcome:
        """Go on for a few hundredths of a second at most. Raises `RunError`, now and ever after."""
        if self.failure:
            raise self.failure
        if self.stopped:
            return Outcome.ENDED
        machine, stop_time = self.machine, self.stop_time
        limit = min(until, stop_time)
        warms = self.warming_up and self.warm_up <= limit
        machine.real[at.HORIZON] = math.nextafter(self.warm_up, 0) if warms else limit
        status = self._execute(last_event)
        if status == Status.OUT_OF_FUEL:
            return Outcome.PAUSED
        if status not in _BETWEEN_EVENTS:
            self.failure = explain(machine, status)
            raise self.failure
        machine.mem[at.RESUME] = 0
        if status == Status.BUDGET_SPENT:
            return self._after_event()
        if status == Status.EMPTY and stop_time == math.inf:
            self.stopped = "empty"
        elif warms:
            machine.real[at.CLOCK] = max(self.clock, self.warm_up)
            machine.mem[at.WARMED_UP] = 1
            self.call("warm_up")
            return Outcome.PAUSED
        else:
            machine.real[at.CLOCK] = max(self.clock, limit)
            if limit < stop_time:
                return Outcome.REACHED
            self.stopped = "time"
        return Outcome.ENDED

    def _execute(self, last_event: int) -> Status:
        before = self.events
        flagged = self.machine.mem[at.HALTED] or self.machine.mem[at.BREAKPOINT]
        self.machine.mem[at.BUDGET_END] = 0 if flagged else min(last_event, before + self._batch)
        started = time.perf_counter()
        status = self.machine.execute()
        seconds = time.perf_counter() - started
        if seconds > _BATCH_SECONDS:
            self._batch = max(1, int((self.events - before) * _BATCH_SECONDS / seconds / 2))
        elif seconds < _BATCH_SECONDS / 4 and self.events - before == self._batch:
            self._batch *= 2
        return status

    def _after_event(self) -> Outcome:
        mem = self.machine.mem
        hit, mem[at.BREAKPOINT] = int(mem[at.BREAKPOINT]), 0
        if mem[at.HALTED] or mem[at.CONDITION_MET]:
            self.stopped = "halt" if mem[at.HALTED] else "condition"
        if hit:
            self.breakpoint = hit - 1
            return Outcome.BREAKPOINT
        return Outcome.ENDED if self.stopped else Outcome.PAUSED

    def is_at(self, event: int) -> bool:
        return self.events >= event and not self.inside_event

    def run_to(
        self,
        last_event: int = FOR_EVER,
        until: float = math.inf,
        between_batches: Callable[[], None] = lambda: None,
    ) -> Outcome:
        """`advance` until there, paying no heed to breakpoints."""
        while True:
            outcome = self.advance(last_event, until)
            if outcome in (Outcome.REACHED, Outcome.ENDED) or self.is_at(last_event):
                return outcome
            between_batches()
