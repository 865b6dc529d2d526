"""The pending events at one moment, gathered once so that a long list scrolls quickly."""

from typing import NamedTuple

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.program import Program
from desktop_des.engine.run import inspection
from desktop_des.engine.run.inspection import Pending
from desktop_des.engine.run.machine import Machine
from desktop_des.model.values import Id

MOST_TOKENS = 5


class Tokens(NamedTuple):
    """The pending events that one edge scheduled: how many, and the first few (born, due)."""

    total: int
    first: list[tuple[float, float]]


def edges_of(program: Program) -> dict[int, Id]:
    return {address: ref.key for address, ref in program.edges.items() if ref.kind == "edge"}


class PendingList:
    """Good until the run next moves or is changed."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        records = inspection.all_records(machine)
        records.sort()  # memory is far quicker to read in order
        self._records, self._times = records, machine.real[at.TIME :][records]
        self.next_time = float(self._times.min()) if len(records) else None
        self.tokens = self._tokens()

    def _tokens(self) -> dict[Id, Tokens]:
        machine, tokens = self._machine, {}
        edges, sources = edges_of(machine.program), machine.mem[at.SOURCE :][self._records]
        for source in edges.keys() & set(np.unique(sources).tolist()):
            own = np.flatnonzero(sources == source)
            total = len(own)
            if total > MOST_TOKENS:
                own = own[np.argpartition(self._times[own], MOST_TOKENS)[:MOST_TOKENS]]
            born, due = machine.real[self._records[own] + at.BORN], self._times[own]
            first = sorted(zip(born.tolist(), due.tolist(), strict=True), key=lambda pair: pair[1])
            tokens[edges[source]] = Tokens(total, first)
        return tokens

    def page(self, event: Id | None, first: int, rows: int) -> tuple[int, int, list[Pending]]:
        """Of one event or of all: how many there are, where the page starts, and its rows."""
        machine, records, times = self._machine, self._records, self._times
        if event is not None:
            address = next((a for a, e in machine.program.events.items() if e.id == event), 0)
            chosen = machine.mem[at.PENDING_EVENT :][records] == address
            records, times = records[chosen], times[chosen]
        total = len(records)
        first = skipped = max(0, min(first, total - rows))
        if total > rows:
            later = np.partition(times, first)[first:]
            low, high = later[0], np.partition(later, rows - 1)[rows - 1]
            skipped -= int(np.count_nonzero(times < low))
            records = records[(low <= times) & (times <= high)]
        shown = inspection.in_order(machine, records)[skipped : skipped + rows].tolist()
        entries = [inspection.pending_event(machine.program, machine.mem, r) for r in shown]
        return total, first, entries
