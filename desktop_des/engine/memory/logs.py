"""Reads the two logs, each a ring of its latest rows: the trace, and the notes of narration."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.program import (
    CONTINUED,
    NOTE_ROWS,
    TRACE_HEADING,
    Action,
    Memory,
    Note,
    Program,
)
from desktop_des.engine.memory.machine import Machine, Values, decode, decode_each, decode_fields
from desktop_des.engine.memory.pending import Pending
from desktop_des.language.diagnostics import Place
from desktop_des.language.lower.graph import Heading
from desktop_des.language.symbols import Symbol
from desktop_des.language.types import Type
from desktop_des.language.values import Reading, named_after
from desktop_des.model.refs import Ref
from desktop_des.model.values import Scalar


class TraceRow(NamedTuple):
    number: int
    time: float
    event: Heading | None  # none if since deleted
    arguments: Values
    source: Ref | None
    cause: int
    watches: tuple[Scalar | None, ...]


class Trace:
    """A copy of the rows still held, oldest first. Each is decoded only when it is asked for."""

    def __init__(self, machine: Machine, since: int = 0) -> None:
        """Leaves out the first `since` rows ever written."""
        self._program = program = machine.program
        if program.trace:
            self.written = machine._mem.item(program.trace + at.RING_WRITTEN)
            self._rows = _ring_rows(machine, program.trace, program.trace_width, since)
        else:
            self.written, self._rows = 0, np.zeros((0, program.trace_width), np.int64)

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: int) -> TraceRow:
        return self._decode(self._rows[index].tolist())

    def __iter__(self) -> Iterator[TraceRow]:
        return map(self._decode, self._rows.tolist())

    def latest(self, count: int) -> list[TraceRow]:
        return [self._decode(words) for words in self._rows[-count:].tolist()]

    def of_event(self, number: int) -> TraceRow | None:
        found = np.flatnonzero(self._rows[:, TRACE_HEADING.index(at.EVENTS)] == number)
        return self[int(found[-1])] if len(found) else None

    def _decode(self, words: list[int]) -> TraceRow:
        program = self._program
        number, time, address, source, cause = words[: len(TRACE_HEADING)]
        event, rest = program.events.get(address), words[len(TRACE_HEADING) :]
        watches = zip(rest[program.trace_arity :], program.model.watches.values(), strict=True)
        return TraceRow(
            number,
            float(decode(time, Type.REAL) or 0),
            event,
            decode_fields(rest, event.parameters) if event else (),
            program.edges.get(source),
            cause,
            tuple(decode(word, value.type) for word, value in watches),
        )


class Step(NamedTuple):
    """One thing that a narrated event did: a note, with its values read."""

    action: Action
    place: Place
    labels: tuple[str | Place, ...]  # a name, or where its text is
    values: list[Reading]
    element: tuple[Symbol, int] | None = None  # that was changed
    cancelled: Pending | None = None


def steps(machine: Machine) -> list[Step]:
    """The latest of those since `Machine.set_narrating`."""
    program = machine.program
    if not program.notes_ring:
        return []
    notes: list[tuple[Note, list[int]]] = []
    for number, word in _ring_rows(machine, program.notes_ring, 2).tolist():
        if number != CONTINUED:
            notes.append((program.notes[number], [word]))
        elif notes:
            notes[-1][1].append(word)
    return [_step(program, note, words) for note, words in notes]


def has_lost_steps(machine: Machine) -> bool:
    """Whether there were too many for the earliest to be kept."""
    ring = machine.program.notes_ring
    return bool(ring) and machine._mem.item(ring + at.RING_WRITTEN) > NOTE_ROWS


def _step(program: Program, note: Note, words: list[int]) -> Step:
    values = decode_each(words, note.types)
    if storage := note.storage:
        element = storage.symbol, (words[0] - storage.address) // storage.stride
        return Step(note.action, note.place, note.labels, values[1:], element)
    if note.target:
        heading = zip(words, note.types[:4], strict=False)
        time, priority, source, cause = (decode(word, type) or 0 for word, type in heading)
        arguments = named_after(values[4:], note.target.parameters)
        edge = program.edges.get(int(source))
        entry = Pending(time, note.target, arguments, priority, edge, int(cause), 0, 0, 0)
        return Step(note.action, note.place, note.labels, [], cancelled=entry)
    return Step(note.action, note.place, note.labels, values)


def _ring_rows(machine: Machine, ring: int, width: int, since: int = 0) -> Memory:
    mem = machine._mem
    written, mask = mem.item(ring + at.RING_WRITTEN), mem.item(ring + at.RING_MASK)
    first = ring + at.RING_ROWS
    rows = mem[first : first + (mask + 1) * width].reshape(-1, width)
    return rows.take(np.arange(max(since, written - mask - 1), written) & mask, axis=0)
