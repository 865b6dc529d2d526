"""Reads the pending events. A record is the address of one, and stays inside this package."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Service
from desktop_des.engine.bytecode.program import Memory
from desktop_des.engine.memory.machine import Machine, Values
from desktop_des.language.lower.graph import Heading
from desktop_des.model.refs import Ref
from desktop_des.model.values import Id

MOST_TOKENS = 5


class Pending(NamedTuple):
    time: float
    event: Heading
    arguments: Values
    priority: float
    source: Ref | None  # an edge, an exogenous entry or the run; none if injected or since deleted
    cause: int  # the number of the event that scheduled it
    scheduled_at: float
    microstep: int
    serial: int

    @property
    def waits(self) -> bool:
        """If so, `scheduled_at` is when it began to."""
        return self.time == math.inf


class Tokens(NamedTuple):
    """The pending events of one edge: how many, and (scheduled at, due) of the first few."""

    total: int
    first: list[tuple[float, float]]


def count(machine: Machine) -> int:
    """Of those that are scheduled, and so not of waiters."""
    return machine._mem.item(at.LIST_SIZE) + (1 if machine._mem.item(at.FRONT) else 0)


def waiter_counts(machine: Machine) -> dict[Ref, int]:
    """For each edge that has any."""
    mem = machine._mem
    edges = machine.program.edges.items() if mem.item(at.WAITERS) else ()
    return {ref: n for address, ref in edges if (n := mem.item(address + at.EDGE_WAITERS))}


def waiters(machine: Machine, limit: int | None = None) -> list[Pending]:
    """The longest-waiting first."""
    records = _in_order(machine, waiter_records(machine))[:limit]
    return [read(machine, record) for record in records.tolist()]


def waiter_records(machine: Machine) -> Memory:
    """Those of each edge are together, and in order."""
    counts, lists = waiter_counts(machine), [np.zeros(0, np.int64)]
    for address, ref in machine.program.edges.items() if counts else ():
        if ref in counts:
            lists.append(
                machine._ask(Service.LIST_WAITERS, np.full(counts[ref], address, np.int64))
            )
    return np.concatenate(lists)


def events(machine: Machine) -> list[Heading]:
    """The events of the graph that have any pending."""
    listed = machine.program.events.items()
    return [event for address, event in listed if machine._mem[address + at.EVENT_PENDING]]


def earliest(machine: Machine, limit: int | None = None) -> list[Pending]:
    """In running order."""
    return [read(machine, record) for record in _earliest_records(machine, limit).tolist()]


def earliest_in_brief(
    machine: Machine, limit: int | None = None
) -> Iterator[tuple[float, Heading, float, Values]]:
    """The time, event, priority and arguments of each, read by columns as there may be millions."""
    records, mem, real = _earliest_records(machine, limit), machine._mem, machine._real
    events = [machine.program.events[event] for event in mem[records + at.PENDING_EVENT].tolist()]
    firsts = (records + at.PENDING_ARGUMENTS).tolist()
    return zip(
        real[records + at.TIME].tolist(),
        events,
        real[records + at.PRIORITY].tolist(),
        [
            machine._read_fields(first, e.parameters)
            for first, e in zip(firsts, events, strict=True)
        ],
        strict=True,
    )


class PendingList:
    """Gathered once, so that a long list scrolls quickly. Good until the run moves or changes."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        records = records_of(machine)
        records.sort()  # memory is far quicker to read in order
        self._records, self._times = records, machine._real[at.TIME :][records]
        self.next_time = float(self._times.min()) if len(records) else None
        self.tokens = self._tokens()
        if len(waiting := waiter_records(machine)):
            self._records = np.concatenate([records, waiting])
            self._times = machine._real[at.TIME :][self._records]

    def _tokens(self) -> dict[Id, Tokens]:
        machine, tokens = self._machine, {}
        edges = {a: ref.key for a, ref in machine.program.edges.items() if ref.kind == "edge"}
        sources = machine._mem[at.SOURCE :][self._records]
        for source in edges.keys() & set(np.unique(sources).tolist()):
            own = np.flatnonzero(sources == source)
            total = len(own)
            if total > MOST_TOKENS:
                own = own[np.argpartition(self._times[own], MOST_TOKENS)[:MOST_TOKENS]]
            starts, due = machine._real[self._records[own] + at.SCHEDULED_AT], self._times[own]
            first = sorted(
                zip(starts.tolist(), due.tolist(), strict=True), key=lambda pair: pair[1]
            )
            tokens[edges[source]] = Tokens(total, first)
        return tokens

    def page(self, event: Id | None, first: int, rows: int) -> tuple[int, int, list[Pending]]:
        """Of one event or of all: how many there are, where the page starts, and its rows."""
        machine, records, times = self._machine, self._records, self._times
        if event is not None:
            address = next((a for a, e in machine.program.events.items() if e.id == event), 0)
            chosen = machine._mem[at.PENDING_EVENT :][records] == address
            records, times = records[chosen], times[chosen]
        total = len(records)
        first = skipped = max(0, min(first, total - rows))
        if total > rows:
            later = np.partition(times, first)[first:]
            low, high = later[0], np.partition(later, rows - 1)[rows - 1]
            skipped -= int(np.count_nonzero(times < low))
            records = records[(low <= times) & (times <= high)]
        shown = _in_order(machine, records)[skipped : skipped + rows].tolist()
        entries = [read(machine, record) for record in shown]
        return total, first, entries


def records_of(machine: Machine) -> Memory:
    """Of every scheduled event, in no special order."""
    total = count(machine)
    return machine._ask(Service.LIST_PENDING, np.zeros(total + 1, np.int64))[:total]


def read(machine: Machine, record: int) -> Pending:
    cells = machine._mem[record : record + at.PENDING_ARGUMENTS]
    words, reals = cells.tolist(), cells.view(np.float64).tolist()
    event = machine.program.events[words[at.PENDING_EVENT]]
    return Pending(
        reals[at.TIME],
        event,
        machine._read_fields(record + at.PENDING_ARGUMENTS, event.parameters),
        reals[at.PRIORITY],
        machine.program.edges.get(words[at.SOURCE]),
        words[at.CAUSE],
        reals[at.SCHEDULED_AT],
        words[at.PENDING_MICROSTEP],
        words[at.PENDING_SERIAL],
    )


def _earliest_records(machine: Machine, limit: int | None) -> Memory:
    """In running order. Only those that could be among the first `limit` are sorted."""
    records = records_of(machine)
    if limit is not None and limit < len(records):
        times = machine._mem[records + at.TIME]
        records = records[times <= np.partition(times, limit)[limit]]
    return _in_order(machine, records)[:limit]


def _in_order(machine: Machine, records: Memory) -> Memory:
    mem = machine._mem
    keys = (
        mem[records + at.PENDING_SERIAL],
        machine._real[records + at.PRIORITY],
        mem[records + at.PENDING_MICROSTEP],
        mem[records + at.TIME],
    )
    return records[np.lexsort(keys)]
