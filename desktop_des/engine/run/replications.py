"""Runs a model many times over, keeping only its responses: its outputs and its means."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Service
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.bytecode.program import Memory
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.run import responses, results, streams
from desktop_des.engine.run.failures import RunError
from desktop_des.engine.run.machine import Machine
from desktop_des.engine.run.queue_lengths import Survey, Surveyor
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
    survey: Survey | None


class Replicator:
    """For one thread. The values depend on the model and the replica, and on nothing else."""

    def __init__(self, model: LoweredModel) -> None:
        self._program = compile_model(model, Probes())
        self.sources = responses.sources_of(self._program)
        self.names = list(self.sources)
        # A last column says whether the warm-up ended.
        places = [(source.address, source.sort) for source in self.sources.values()]
        self._columns = np.array([*places, (at.WARMED_UP, at.INT_CELL)], np.int64)
        # What the runs so far needed. Until one has been made, nothing is known to be short.
        self._events, self._room, self._words = math.inf, 0, 0

    def run(
        self,
        replicas: Sequence[Replica],
        between_batches: Callable[[], None] = lambda: None,
        surveyed: int = 0,
    ) -> Replicated:
        """`between_batches` is called every few hundredths of a second, and may raise to stop.

        The queues of the first `surveyed` replicas are looked at on the way.
        """
        values = np.full((len(replicas), len(self._columns)), np.nan)
        failures: dict[int, RunError] = {}
        gaps: dict[str, Gap] = {}
        surveyed = surveyed if surveyed > 0 and self._surveyor.names else 0
        survey, row = None, 0
        while row < len(replicas):
            between_batches()
            if row >= surveyed and self._events < _SHORT_RUN / 2 and self._words < _WORK_A_CALL:
                size = max(1, _WORK_A_CALL // int(self._events + self._words))
                batch = replicas[row : row + size]
                found = self._in_kernel(batch)
                values[row : row + len(found)] = found
                self._explain(gaps, row, found, batch)
                row += len(found)
                if len(found) == len(batch):
                    continue
            try:
                run = Run.start(self._program, *replicas[row], between_batches)
                if row < surveyed:
                    survey = self._surveyor.finish(run, between_batches).plus(survey)
                run.run_to(between_batches=between_batches)
                values[row] = self._responses(run)
                self._explain(gaps, row, values[row : row + 1], [run])
            except RunError as failure:
                failures[row] = failure
            row += 1
        return Replicated(values[:, :-1], failures, gaps, survey)

    @cached_property
    def _surveyor(self) -> Surveyor:
        return Surveyor(self._program)

    def _responses(self, run: Run) -> NDArray[np.float64]:
        self._events = run.events
        self._room = max(self._room, int(run.machine.mem[at.LIST_ROOM]))
        self._words = max(self._words, len(run.machine.used()))
        measured = results.measured(run)
        measured.call("outputs_so_far")
        request = np.array([len(self._columns), *self._columns.ravel()], np.int64)
        return measured.machine.ask(Service.RESPOND, request).view(np.float64)[: len(self._columns)]

    def _explain(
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

    def _in_kernel(self, replicas: Sequence[Replica]) -> NDArray[np.float64]:
        """The values of the first replicas, up to one that turns out not to be plain sailing."""
        program = self._program
        machine = Machine.loaded(program, 0)
        while machine.mem[at.LIST_ROOM] < self._room:
            machine.double_room()
        machine.make_room(2 * self._words)
        machine.mem[at.BUDGET_END], machine.mem[at.FUEL] = _SHORT_RUN, 10 * _SHORT_RUN
        run = Run(machine)
        head = np.zeros(at.PLAN_SIZE, np.int64)
        times = head.view(np.float64)
        times[at.PLAN_STOP_TIME], times[at.PLAN_WARM_UP] = run.stop_time, run.warm_up
        times[at.PLAN_BEFORE_WARM_UP] = math.nextafter(run.warm_up, 0)
        routines = ("prepare", "start", "warm_up", "outputs_so_far")
        head[at.PLAN_PREPARE : at.PLAN_OUTPUTS + 1] = [program.routines[name] for name in routines]
        head[at.PLAN_RUNS], head[at.PLAN_RESPONSE_COUNT] = len(replicas), len(self._columns)
        head[at.PLAN_STREAM_COUNT] = len(program.new_streams)
        parts = {
            at.PLAN_CODE: program.code,
            at.PLAN_TEMPLATE: machine.used(),
            at.PLAN_STREAMS: np.array(list(program.new_streams.values()), np.int64),
            at.PLAN_SEEDS: self._seeds(replicas).ravel(),
            at.PLAN_RESPONSES: self._columns.ravel(),
            at.PLAN_VALUES: np.zeros(len(replicas) * len(self._columns), np.int64),
        }
        head[list(parts)] = np.cumsum([at.PLAN_SIZE, *map(len, parts.values())])[:-1]
        plan = machine.ask(Service.REPLICATE, np.concatenate([head, *parts.values()]))
        values = plan[plan[at.PLAN_VALUES] :].view(np.float64)
        return values.reshape(len(replicas), len(self._columns))[: plan[at.PLAN_DONE]]

    def _seeds(self, replicas: Sequence[Replica]) -> Memory:
        """For each replica, the words of every stream and then its mirror."""
        settings, names = self._program.model.settings, self._program.new_streams
        numbers, antithetic = np.array(replicas, np.int64).T
        blocks, places = np.divmod(numbers, streams.BLOCK)
        seeds = np.empty((len(replicas), len(names) * at.STREAM_SIZE + 1), np.int64)
        seeds[:, -1] = -antithetic
        for block in np.unique(blocks).tolist() if names else ():
            words = [
                streams.block_of_words(settings.generator, n, settings.seed, block) for n in names
            ]
            seeds[blocks == block, :-1] = np.hstack(words)[places[blocks == block]]
        return seeds
