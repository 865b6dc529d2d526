"""One run of a program: the rules for warming up and ending, around calls of the kernel.

Stepping, animation and full speed are all `advance` with different budgets.
"""

import math
import time
from collections.abc import Callable
from enum import Enum, auto
from typing import Literal

from desktop_des.engine.bytecode.program import Program
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.memory.machine import Failure, Machine
from desktop_des.engine.run.failures import RunError, explain

Stopped = Literal["time", "condition", "halt", "empty"]
ENDINGS: dict[Stopped, str] = {
    "time": "the stop time was reached",
    "condition": "the stop condition held",
    "halt": "an event called halt()",
    "empty": "no events were left",
}
FOR_EVER = 2**62
_BATCH_SECONDS = 0.02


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
        self._batch = 1000  # events, adjusted to take about `_BATCH_SECONDS`

    @classmethod
    def start(
        cls,
        program: Program,
        replication: int = 0,
        antithetic: bool = False,
        between_batches: Callable[[], None] = lambda: None,
    ) -> "Run":
        """A failure of an initial value is kept, like any other, in `failure`."""
        run = cls(Machine.loaded(program, replication, antithetic), replication)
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
        return self.machine.clock

    @property
    def events(self) -> int:
        return self.machine.events

    @property
    def inside_event(self) -> bool:
        return self.machine.inside_event

    @property
    def stop_time(self) -> float:
        return self.program.model.settings.end_time

    @property
    def warm_up(self) -> float:
        return self.program.model.settings.warm_up_time

    @property
    def warming_up(self) -> bool:
        return self.warm_up > 0 and not self.machine.warmed_up

    def call(self, routine: str, between_batches: Callable[[], None] = lambda: None) -> None:
        if failure := self.machine.call(routine, between_batches):
            raise explain(self.machine, failure)

    def advance(self, last_event: int = FOR_EVER, until: float = math.inf) -> Outcome:
        """Go on for a few hundredths of a second at most. After a failure, it always raises."""
        if self.failure:
            raise self.failure
        if self.stopped:
            return Outcome.ENDED
        machine, stop_time = self.machine, self.stop_time
        limit = min(until, stop_time)
        ends_warm_up = self.warming_up and self.warm_up <= limit
        horizon = math.nextafter(self.warm_up, 0) if ends_warm_up else limit
        status = self._run_batch(last_event, horizon)
        if isinstance(status, Failure):
            self.failure = explain(machine, status)
            raise self.failure
        if status == Status.BUDGET_SPENT:
            return self._after_event()
        if status == Status.OUT_OF_FUEL:
            return Outcome.PAUSED
        if status == Status.EMPTY and stop_time == math.inf:
            self.stopped = "empty"
        elif ends_warm_up:
            machine.end_warm_up(self.warm_up)
            self.call("warm_up")
            return Outcome.PAUSED
        else:
            machine.move_clock_on(limit)
            if limit < stop_time:
                return Outcome.REACHED
            self.stopped = "time"
        return Outcome.ENDED

    def _run_batch(self, last_event: int, horizon: float) -> Status | Failure:
        machine = self.machine
        before, started = machine.events, time.perf_counter()
        status = machine.run_events(min(last_event, before + self._batch), horizon)
        seconds, events = time.perf_counter() - started, machine.events - before
        if seconds > _BATCH_SECONDS:
            self._batch = max(1, int(events * _BATCH_SECONDS / seconds / 2))
        elif seconds < _BATCH_SECONDS / 4 and events == self._batch:
            self._batch *= 2
        return status

    def _after_event(self) -> Outcome:
        self.stopped = self.machine.stop_request
        if (hit := self.machine.take_breakpoint()) is not None:
            self.breakpoint = hit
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
        """`advance` until there, ignoring breakpoints."""
        while True:
            outcome = self.advance(last_event, until)
            if outcome in (Outcome.REACHED, Outcome.ENDED) or self.is_at(last_event):
                return outcome
            between_batches()
