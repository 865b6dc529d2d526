"""Runs a model many times over, keeping only its responses: its outputs and its means."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.memory.batch import Footprint, ResponseReader
from desktop_des.engine.run import responses, results
from desktop_des.engine.run.failures import RunError
from desktop_des.engine.run.queue_lengths import QueueLengths, QueueRecorder
from desktop_des.engine.run.runner import Run
from desktop_des.language.lower.graph import LoweredModel

# Runs of up to this many events are batched inside the kernel.
_SHORT_RUN = 50_000
_WORK_A_CALL = 500_000  # events and words, which keeps a call to a few hundredths of a second


class Replica(NamedTuple):
    """An antithetic replica draws 1 − U wherever its plain partner draws U."""

    replication: int = 0
    antithetic: bool = False


class Gap(NamedTuple):
    """The first replica in which a response had no data, though the run did not fail."""

    row: int
    cause: str


class Replicated(NamedTuple):
    """A row for each replica and a column for each response. No data is NaN; so is a failed row."""

    values: NDArray[np.float64]
    failures: dict[int, RunError]  # by row
    gaps: dict[str, Gap]  # by response
    queues: QueueLengths | None


class Replicator:
    """For one thread. The values depend on the model and the replica, and on nothing else."""

    def __init__(self, model: LoweredModel) -> None:
        self._program = compile_model(model, Probes())
        self.sources = responses.sources_of(self._program)
        self.names = list(self.sources)
        self._reader = ResponseReader(self._program, (s.column for s in self.sources.values()))
        # What the runs so far needed. Until one has been made, nothing is known to be short.
        self._events, self._footprint = math.inf, Footprint()

    def run(
        self,
        replicas: Sequence[Replica],
        between_batches: Callable[[], None] = lambda: None,
        watched: int = 0,
    ) -> Replicated:
        """`between_batches` is called every few hundredths of a second, and may raise to stop.

        The queues of the first `watched` replicas are looked at on the way.
        """
        values = np.full((len(replicas), self._reader.width), np.nan)
        failures: dict[int, RunError] = {}
        gaps: dict[str, Gap] = {}
        watched = watched if watched > 0 and self._recorder.names else 0
        queues, row = None, 0
        while row < len(replicas):
            between_batches()
            words = self._footprint.words
            if row >= watched and self._events < _SHORT_RUN / 2 and words < _WORK_A_CALL:
                size = max(1, _WORK_A_CALL // int(self._events + words))
                batch = replicas[row : row + size]
                found = self._reader.run_batch(batch, self._footprint, _SHORT_RUN)
                values[row : row + len(found)] = found
                self._add_gaps(gaps, row, found, batch)
                row += len(found)
                if len(found) == len(batch):
                    continue
            try:
                run = Run.start(self._program, *replicas[row], between_batches)
                if row < watched:
                    queues = self._recorder.finish(run, between_batches).plus(queues)
                run.run_to(between_batches=between_batches)
                values[row] = self._responses(run)
                self._add_gaps(gaps, row, values[row : row + 1], [run])
            except RunError as failure:
                failures[row] = failure
            row += 1
        return Replicated(values[:, :-1], failures, gaps, queues)

    @cached_property
    def _recorder(self) -> QueueRecorder:
        return QueueRecorder(self._program)

    def _responses(self, run: Run) -> NDArray[np.float64]:
        self._events = run.events
        self._footprint = self._footprint.covering(run.machine)
        measured = results.measured(run)
        measured.call("outputs_so_far")
        return self._reader.read(measured.machine)

    def _add_gaps(
        self,
        gaps: dict[str, Gap],
        first: int,
        values: NDArray[np.float64],
        origins: Sequence[Replica | Run],
    ) -> None:
        """Add the responses that lack data for the first time, in rows numbered from `first`."""
        missing, model = np.isnan(values[:, :-1]), self._program.model
        for column in np.flatnonzero(missing.any(axis=0)).tolist():
            if (name := self.names[column]) in gaps:
                continue
            row, source = int(missing[:, column].argmax()), self.sources[name]
            in_warm_up = model.settings.warm_up_time > 0 and not values[row, -1]
            if source.is_output:
                if not isinstance(run := origins[row], Run):  # The kernel kept only its values.
                    run = Run.start(self._program, *run)
                    run.run_to()
                cause = responses.why_no_output(name, results.measured(run), in_warm_up=in_warm_up)
            else:
                cause = responses.why_no_mean(name, model, source, in_warm_up=in_warm_up)
            gaps[name] = Gap(first + row, cause)
