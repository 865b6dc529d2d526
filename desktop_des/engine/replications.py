"""Runs a model many times over, keeping only its responses: its outputs and its means."""

import math
from collections.abc import Callable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from desktop_des.engine import addresses as at
from desktop_des.engine import inspection, results, streams
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.failures import RunError
from desktop_des.engine.machine import Machine
from desktop_des.engine.opcodes import Service
from desktop_des.engine.probes import Probes
from desktop_des.engine.program import Memory, Program
from desktop_des.engine.runner import Run
from desktop_des.language import tree

# Runs of up to this many events are batched inside the kernel.
_SHORT_RUN = 50_000
_WORK_A_CALL = 500_000  # events and words, which keeps a call to a few hundredths of a second


class Replica(NamedTuple):
    """An antithetic replica draws 1 − U wherever its plain partner draws U."""

    replication: int = 0
    antithetic: bool = False


class Replicated(NamedTuple):
    """A row for each replica and a column for each response. No data is NaN; so is a failed row."""

    values: NDArray[np.float64]
    failures: dict[int, RunError]  # by row


class Replicator:
    """For one thread. The values depend on the model and the replica, and on nothing else."""

    def __init__(self, checked: tree.CheckedModel) -> None:
        self._program = compile_model(checked, Probes())
        self._responses = _responses(self._program)
        self.names = list(self._responses)
        # What the runs so far needed. Until one has been made, nothing is known to be short.
        self._events, self._room, self._words = math.inf, 0, 0

    def run(
        self, replicas: Sequence[Replica], between_batches: Callable[[], None] = lambda: None
    ) -> Replicated:
        """`between_batches` is called every few hundredths of a second, and may raise to stop."""
        done = Replicated(np.full((len(replicas), len(self.names)), np.nan), {})
        row = 0
        while row < len(replicas):
            between_batches()
            if self._events < _SHORT_RUN / 2 and self._words < _WORK_A_CALL:
                batch = replicas[
                    row : row + max(1, _WORK_A_CALL // int(self._events + self._words))
                ]
                values = self._in_kernel(batch)
                done.values[row : row + len(values)] = values
                row += len(values)
                if len(values) == len(batch):
                    continue
            try:
                done.values[row] = self._one(replicas[row], between_batches)
            except RunError as failure:
                done.failures[row] = failure
            row += 1
        return done

    def _one(self, replica: Replica, between_batches: Callable[[], None]) -> NDArray[np.float64]:
        run = Run.start(self._program, *replica, between_batches)
        run.run_to(between_batches=between_batches)
        self._events = run.events
        self._room = max(self._room, int(run.machine.mem[at.LIST_ROOM]))
        self._words = max(self._words, len(run.machine.used()))
        measured = results.measured(run)
        measured.call("outputs")
        request = np.array([len(self.names), *chain(*self._responses.values())], np.int64)
        return measured.machine.ask(Service.RESPOND, request).view(np.float64)[: len(self.names)]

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
        routines = ("prepare", "start", "warm_up", "outputs")
        head[at.PLAN_PREPARE : at.PLAN_OUTPUTS + 1] = [program.routines[name] for name in routines]
        head[at.PLAN_RUNS], head[at.PLAN_RESPONSE_COUNT] = len(replicas), len(self.names)
        head[at.PLAN_STREAM_COUNT] = len(program.new_streams)
        parts = {
            at.PLAN_CODE: program.code,
            at.PLAN_TEMPLATE: machine.used(),
            at.PLAN_STREAMS: np.array(list(program.new_streams.values()), np.int64),
            at.PLAN_SEEDS: self._seeds(replicas).ravel(),
            at.PLAN_RESPONSES: np.array(list(self._responses.values()), np.int64).ravel(),
            at.PLAN_VALUES: np.zeros(len(replicas) * len(self.names), np.int64),
        }
        head[list(parts)] = np.cumsum([at.PLAN_SIZE, *map(len, parts.values())])[:-1]
        plan = machine.ask(Service.REPLICATE, np.concatenate([head, *parts.values()]))
        values = plan[plan[at.PLAN_VALUES] :].view(np.float64)
        return values.reshape(len(replicas), len(self.names))[: plan[at.PLAN_DONE]]

    def _seeds(self, replicas: Sequence[Replica]) -> Memory:
        """For each replica, the words of every stream and then its mirror."""
        settings, names = self._program.checked.model.run, self._program.new_streams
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


def _responses(program: Program) -> dict[str, tuple[int, int]]:
    """Each response's address, and the sort of thing that is there."""
    responses = {
        name: (cell.address, at.REAL_CELL if cell.type == "real" else at.INT_CELL)
        for name, cell in program.outputs.items()
    }
    for storage in inspection.variables(program):
        if storage.symbol.measured:
            for element, name in enumerate(inspection.element_names(storage)):
                address = storage.address + element * storage.stride
                responses.setdefault(f"{name}.mean", (address, storage.sort))
    return responses
