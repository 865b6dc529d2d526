"""Reads a run's memory into plain values. Nothing here changes it, or keeps a view of it."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Service
from desktop_des.engine.bytecode.program import TRACE_HEADING, Memory, Program, Storage
from desktop_des.engine.run.machine import Machine, decode
from desktop_des.language.lower.graph import Heading
from desktop_des.language.measures import REPORTED
from desktop_des.language.types import Field, Type
from desktop_des.model.refs import Ref
from desktop_des.model.values import Scalar

Values = tuple[Scalar | None, ...]


class Pending(NamedTuple):
    time: float
    event: Heading
    arguments: Values
    priority: float
    source: Ref | None  # an edge, an exogenous entry or the run; none if injected or since deleted
    cause: int  # the number of the event that scheduled it
    born: float
    microstep: int
    serial: int


class TraceRow(NamedTuple):
    number: int
    time: float
    event: Heading | None  # none if since deleted
    arguments: Values
    source: Ref | None
    cause: int
    watches: Values


# The reported measures of one tally or level, by their keys. None is no data.
Summary = dict[str, float | None]


def variables(program: Program) -> Iterator[Storage]:
    return (storage for storage in program.storage.values() if storage.symbol.kind == "variable")


def element_names(storage: Storage) -> Iterator[str]:
    """`Q`, or `Q[0]`, `Q[1]` …, or `A[0,0]`, `A[0,1]` …"""
    name, shape = storage.symbol.name, storage.symbol.shape
    if not shape:
        return iter([name])
    return (f"{name}[{','.join(map(str, i))}]" for i in itertools.product(*map(range, shape)))


def element_name(storage: Storage, element: int) -> str:
    name, shape = storage.symbol.name, storage.symbol.shape
    return f"{name}[{','.join(map(str, np.unravel_index(element, shape)))}]" if shape else name


def element_values(machine: Machine, storage: Storage, limit: int | None = None) -> list[Scalar]:
    """A queue gives its length, a tally its count, and a bool 0 or 1."""
    words = machine.real if storage.symbol.type == Type.REAL else machine.mem
    end = storage.address + storage.symbol.size * storage.stride
    values: list[Scalar] = words[storage.address : end : storage.stride][:limit].tolist()
    return values


def summaries(machine: Machine, storage: Storage, limit: int | None = None) -> list[Summary]:
    count = min(storage.symbol.size, limit or storage.symbol.size)
    data = np.zeros(len(REPORTED) * count, np.int64)
    data[:4] = storage.address, count, storage.stride, storage.sort
    rows = machine.ask(Service.SUMMARISE, data).view(np.float64).reshape(count, -1).tolist()
    return [
        {m.key: None if math.isnan(x) else x for m, x in zip(REPORTED, row, strict=True)}
        for row in rows
    ]


def _slots(words: list[int], slots: tuple[Field, ...]) -> Values:
    return tuple(decode(word, slot.type) for word, slot in zip(words, slots, strict=False))


def queue_items(machine: Machine, storage: Storage, element: int, limit: int) -> list[Values]:
    """In leaving order."""
    mem, fields = machine.mem, storage.symbol.fields
    anchor = storage.address + element * storage.stride + at.QUEUE_ANCHOR
    items: list[Values] = []
    item = mem[anchor + at.NEXT]
    while item != anchor and len(items) < limit:
        items.append(
            _slots(mem[item + at.FIELDS : item + at.FIELDS + len(fields)].tolist(), fields)
        )
        item = mem[item + at.NEXT]
    return items


def pending_count(machine: Machine) -> int:
    return int(machine.mem[at.LIST_SIZE]) + bool(machine.mem[at.FRONT])


def all_records(machine: Machine) -> Memory:
    """The address of every pending event, in no special order."""
    count = pending_count(machine)
    return machine.ask(Service.GATHER, np.zeros(count + 1, np.int64))[:count]


def next_records(machine: Machine, count: int | None = None) -> Memory:
    """Of the first `count` pending events, or of all, in running order. Only they are sorted."""
    records = all_records(machine)
    if count is not None and count < len(records):
        times = machine.mem[records + at.TIME]
        records = records[times <= np.partition(times, count)[count]]
    return in_order(machine, records)[:count]


def in_order(machine: Machine, records: Memory) -> Memory:
    mem = machine.mem
    keys = (
        mem[records + at.PENDING_SERIAL],
        machine.real[records + at.PRIORITY],
        mem[records + at.PENDING_MICROSTEP],
        mem[records + at.TIME],
    )
    return records[np.lexsort(keys)]


def arguments_of(mem: Memory, record: int, event: Heading) -> Values:
    slots, first = event.parameters, record + at.PENDING_ARGUMENTS
    return _slots(mem[first : first + len(slots)].tolist(), slots) if slots else ()


def pending_event(program: Program, mem: Memory, record: int) -> Pending:
    event = program.events[int(mem[record + at.PENDING_EVENT])]
    cells = mem[record : record + at.PENDING_ARGUMENTS]
    words, reals = cells.tolist(), cells.view(np.float64).tolist()
    return Pending(
        reals[at.TIME],
        event,
        arguments_of(mem, record, event),
        reals[at.PRIORITY],
        program.edges.get(words[at.SOURCE]),
        words[at.CAUSE],
        reals[at.BORN],
        words[at.PENDING_MICROSTEP],
        words[at.PENDING_SERIAL],
    )


def current_arguments(machine: Machine) -> Values:
    event = machine.program.events[int(machine.mem[at.CURRENT_EVENT])]
    return _slots(machine.mem[at.ARGUMENTS : at.HEADER_SIZE].tolist(), event.parameters)


def ring_rows(mem: Memory, ring: int, width: int, since: int = 0) -> Memory:
    """A copy of the rows still held, oldest first, leaving out the first `since` ever written."""
    written, mask = int(mem[ring + at.RING_WRITTEN]), int(mem[ring + at.RING_MASK])
    first = ring + at.RING_ROWS
    rows = mem[first : first + (mask + 1) * width].reshape(-1, width)
    return rows.take(np.arange(max(since, written - mask - 1), written) & mask, axis=0)


def trace_row(program: Program, words: list[int]) -> TraceRow:
    number, time, address, source, cause = words[: len(TRACE_HEADING)]
    event, rest = program.events.get(address), words[len(TRACE_HEADING) :]
    watches = zip(rest[program.trace_arity :], program.model.watches.values(), strict=True)
    return TraceRow(
        number,
        float(decode(time, Type.REAL) or 0),
        event,
        _slots(rest, event.parameters) if event else (),
        program.edges.get(source),
        cause,
        tuple(decode(word, value.type) for word, value in watches),
    )
