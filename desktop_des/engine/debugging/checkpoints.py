"""Copies of a run's memory, spaced evenly in computing time and bounded in total."""

import time
from dataclasses import dataclass
from typing import NamedTuple

from desktop_des.engine.memory.machine import SavedState
from desktop_des.engine.run.runner import Run

MAX_BYTES = 160 << 20
_MOST = 200
_FEW = 40  # enough while they are no more than `_UNNOTICED` apart
_UNNOTICED = 0.1  # seconds
_FIRST_SPACING = 0.025  # seconds of computing, and so the longest that a replay should take


class Moment(NamedTuple):
    """After this many events, with the clock here, and every intervention up to there made."""

    events: int
    clock: float


@dataclass(frozen=True)
class Checkpoint:
    moment: Moment
    interventions: int  # how many had been made
    state: SavedState

    def restore(self, replication: int) -> Run:
        return Run(self.state.restore(), replication)


class Checkpoints:
    def __init__(self, run: Run) -> None:
        self.kept: list[Checkpoint] = []
        self._spacing = _FIRST_SPACING
        self._uncovered = 0.0  # seconds of computing since the latest checkpoint
        self.take(run, 0)

    def take(self, run: Run, interventions: int) -> None:
        started, moment = time.perf_counter(), Moment(run.events, run.clock)
        self.kept.append(Checkpoint(moment, interventions, run.machine.save()))
        # A big memory is copied seldom, so that history stays a small part of the work.
        self._uncovered = -10 * (time.perf_counter() - started)
        while len(self.kept) > 1 and self._too_many():
            del self.kept[1::2]
            self._spacing = min(2 * self._spacing, 3600)

    def _too_many(self) -> bool:
        most = _FEW if 2 * self._spacing <= _UNNOTICED else _MOST
        return len(self.kept) > most or sum(k.state.bytes_used for k in self.kept[1:]) > MAX_BYTES

    def after_computing(self, seconds: float, run: Run, interventions: int) -> None:
        if run.events <= self.kept[-1].moment.events:
            return
        self._uncovered += seconds
        fits = run.machine.bytes_used <= MAX_BYTES
        if self._uncovered >= self._spacing and fits and not (run.inside_event or run.stopped):
            self.take(run, interventions)

    def before(self, events: int, clock: float) -> Checkpoint:
        """The latest that is short of this event and not past this time; or else the first."""
        for kept in reversed(self.kept):
            if kept.moment.events < events and kept.moment.clock <= clock:
                return kept
        return self.kept[0]

    def discard_after(self, moment: Moment, interventions: int) -> None:
        self.kept[1:] = [
            kept
            for kept in self.kept[1:]
            if kept.moment <= moment and kept.interventions <= interventions
        ]
