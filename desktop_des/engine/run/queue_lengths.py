"""Looks at a model's queues at even steps through a run, to show whether they are growing."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from desktop_des.engine.bytecode.program import Program
from desktop_des.engine.memory.state import LengthReader
from desktop_des.engine.run.elements import element_names
from desktop_des.engine.run.runner import Outcome, Run
from desktop_des.language.proofs.steps import steps_of

STEPS = 20
_MOST_ELEMENTS = 100  # a larger array is followed as its total


class QueueLengths(NamedTuple):
    """Totals over some runs, with a column for each queue and a row for each moment or step.

    They are sums of whole numbers, so the order of adding them makes no difference.
    """

    names: list[str]
    runs: int
    lengths: NDArray[np.float64]  # at the start, and after each step
    squares: NDArray[np.float64]  # of the change in each step
    longest: NDArray[np.float64]  # by queue

    def plus(self, other: "QueueLengths | None") -> "QueueLengths":
        if other is None:
            return self
        return QueueLengths(
            self.names,
            self.runs + other.runs,
            self.lengths + other.lengths,
            self.squares + other.squares,
            np.maximum(self.longest, other.longest),
        )


class QueueRecorder:
    def __init__(self, program: Program) -> None:
        queues = steps_of(program.model).queues
        self.names: list[str] = []
        self._firsts: list[int] = []  # where each name's elements begin
        followed = [v for v in program.variables if v in queues and v.size <= 1000 * _MOST_ELEMENTS]
        first = 0
        for symbol in followed:
            if symbol.size > _MOST_ELEMENTS:
                self.names.append(f"the total of {symbol.name}")
                self._firsts.append(first)
            else:
                self.names += element_names(symbol)
                self._firsts += range(first, first + symbol.size)
            first += symbol.size
        self._reader = LengthReader(program, followed)
        self._may_end_early = program.model.may_end_early

    def finish(self, run: Run, between_batches: Callable[[], None]) -> QueueLengths:
        """Takes the run to its end. Pausing on the way does not change it."""
        times, lengths = [0.0], [np.add.reduceat(self._reader.read(run.machine), self._firsts)]
        timed, outcome = not self._may_end_early and run.stop_time < math.inf, Outcome.PAUSED
        while outcome != Outcome.ENDED:
            between_batches()
            if timed:
                until = run.stop_time * (len(times) / STEPS)
                outcome = run.run_to(until=until, between_batches=between_batches)
            else:  # Its length is not known, so look after every 4% more events.
                last_event = run.events + run.events // 25 + 1
                outcome = run.run_to(last_event, between_batches=between_batches)
            times.append(run.clock)
            lengths.append(np.add.reduceat(self._reader.read(run.machine), self._firsts))
        moments = run.clock * (np.arange(STEPS + 1) / STEPS)
        path = np.array(lengths, np.float64)[np.searchsorted(times, moments, "right") - 1]
        return QueueLengths(self.names, 1, path, np.diff(path, axis=0) ** 2, path.max(axis=0))
