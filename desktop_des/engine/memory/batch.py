"""Reads the responses of a replication, and has the kernel make many short ones in one call."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode import streams
from desktop_des.engine.bytecode.opcodes import Service
from desktop_des.engine.bytecode.program import Memory, Program
from desktop_des.engine.memory.machine import Machine
from desktop_des.language.symbols import Symbol
from desktop_des.language.types import Type

# An output, by its name; or the mean of an element of a variable.
Column = str | tuple[Symbol, int]
_FUEL_AN_EVENT = 10


class Footprint(NamedTuple):
    """The memory that runs needed. A run in a batch cannot ask for more."""

    list_room: int = 0
    words: int = 0

    def covering(self, machine: Machine) -> "Footprint":
        mem = machine._mem
        return Footprint(
            max(self.list_room, mem.item(at.LIST_ROOM)), max(self.words, mem.item(at.TOP))
        )


class ResponseReader:
    """A row has a real for each column, NaN for no data, and last whether the warm-up ended."""

    def __init__(self, program: Program, columns: Iterable[Column]) -> None:
        self._program = program
        places = [*map(self._locate, columns), (at.WARMED_UP, at.INT_CELL)]
        self._places = np.array(places, np.int64).ravel()
        self.width = len(places)

    def _locate(self, column: Column) -> tuple[int, int]:
        if isinstance(column, str):
            cell = self._program.outputs[column]
            return cell.address, at.REAL_CELL if cell.type == Type.REAL else at.INT_CELL
        storage = self._program.storage_of(column[0])
        return storage.address_of(column[1]), storage.storage_type

    def read(self, machine: Machine) -> NDArray[np.float64]:
        """One row, with the outputs as the routine `outputs_so_far` last left them."""
        request = np.concatenate([[self.width], self._places])
        return machine._ask(Service.READ_RESPONSES, request).view(np.float64)[: self.width]

    def run_batch(
        self, replicas: Sequence[tuple[int, bool]], footprint: Footprint, most_events: int
    ) -> NDArray[np.float64]:
        """A row for each replica, up to the first that fails, runs long or needs more memory."""
        program, settings = self._program, self._program.model.settings
        machine = Machine.loaded(program, 0)
        while machine._mem[at.LIST_ROOM] < footprint.list_room:
            machine._double_room()
        machine._make_room(2 * footprint.words)
        machine._mem[at.BUDGET_END] = most_events
        machine._mem[at.FUEL] = _FUEL_AN_EVENT * most_events
        head = np.zeros(at.PLAN_SIZE, np.int64)
        times = head.view(np.float64)
        times[at.PLAN_STOP_TIME], times[at.PLAN_WARM_UP] = settings.end_time, settings.warm_up_time
        times[at.PLAN_BEFORE_WARM_UP] = math.nextafter(settings.warm_up_time, 0)
        routines = ("prepare", "start", "warm_up", "outputs_so_far")
        head[at.PLAN_PREPARE : at.PLAN_OUTPUTS + 1] = [program.routines[name] for name in routines]
        head[at.PLAN_RUNS], head[at.PLAN_RESPONSE_COUNT] = len(replicas), self.width
        head[at.PLAN_STREAM_COUNT] = len(program.new_streams)
        parts = {
            at.PLAN_CODE: program.code,
            at.PLAN_TEMPLATE: machine._used(),
            at.PLAN_STREAMS: np.array(list(program.new_streams.values()), np.int64),
            at.PLAN_SEEDS: self._seeds(replicas).ravel(),
            at.PLAN_RESPONSES: self._places,
            at.PLAN_VALUES: np.zeros(len(replicas) * self.width, np.int64),
        }
        head[list(parts)] = np.cumsum([at.PLAN_SIZE, *map(len, parts.values())])[:-1]
        plan = machine._ask(Service.REPLICATE, np.concatenate([head, *parts.values()]))
        values = plan[plan[at.PLAN_VALUES] :].view(np.float64)
        return values.reshape(len(replicas), self.width)[: plan[at.PLAN_DONE]]

    def _seeds(self, replicas: Sequence[tuple[int, bool]]) -> Memory:
        """For each replica, the words of every stream and then its ANTITHETIC word."""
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
