"""A compiled model: its code, and where everything is in memory. It holds no state of a run."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.language import tree
from desktop_des.language.builtins import MAX_SLOTS
from desktop_des.language.diagnostics import Place
from desktop_des.model.records import Event
from desktop_des.model.refs import Ref

Memory = NDArray[np.int64]
NoteKind = Literal["store", "call", "test", "schedule", "cancel", "search"]
NOTE_ROWS = 2048
CONSOLE_SIZE = at.EDGE_SIZE + 2 + MAX_SLOTS
TRACE_HEADING = (at.EVENTS, at.CLOCK, at.CURRENT_EVENT, at.CURRENT_SOURCE, at.CURRENT_CAUSE)


class Cell(NamedTuple):
    address: int
    type: str


class Storage(NamedTuple):
    """Where a symbol's elements are."""

    symbol: tree.Symbol
    address: int
    stride: int
    kind: int = 0  # a queue's kind, or an input's cursor

    @property
    def sort(self) -> int:
        return {"tally": at.TALLY, "real": at.REAL_LEVEL}.get(self.symbol.type, at.INT_LEVEL)

    @property
    def has_statistics(self) -> bool:
        return self.stride > 1


class Read(NamedTuple):
    """A named value that an expression looked at."""

    place: Place
    cell: Cell
    lasting: bool  # false for a scratch word, which is stale if that part was skipped


class Site(NamedTuple):
    """The text that an instruction came from."""

    node: tree.Expr | tree.Statement
    reads: tuple[Read, ...]


class Note(NamedTuple):
    """Something that narrated code reports, followed by one value of each of `types`."""

    kind: NoteKind
    place: Place
    types: tuple[str, ...]
    labels: tuple[str | Place, ...] = ()  # a name, or where its text is
    storage: Storage | None = None  # if set, the first value is an element's address


class Recorder(NamedTuple):
    address: int
    histogram: int
    tally: int  # the tally's address, or 0 for a level
    value: tree.Expr


@dataclass(eq=False)
class Program:
    checked: tree.CheckedModel
    probes: Probes
    code: Memory = field(default_factory=lambda: np.zeros(0, np.int64))
    sites: list[Site | None] = field(default_factory=list)
    routines: dict[str, int] = field(default_factory=dict)
    # Memory: every reservation by its key, the first free word, and what to write before running.
    addresses: dict[Hashable, int] = field(default_factory=dict)
    top: int = 0
    words: dict[int, int] = field(default_factory=dict)
    tables: list[tuple[slice, Memory]] = field(default_factory=list)
    storage: dict[str, Storage] = field(default_factory=dict)
    new_streams: dict[int | str, int] = field(default_factory=dict)
    events: dict[int, Event] = field(default_factory=dict)
    edges: dict[int, Ref] = field(default_factory=dict)
    outputs: dict[str, Cell] = field(default_factory=dict)
    # Probes.
    readings: dict[str, Cell] = field(default_factory=dict)
    recorders: dict[str, Recorder] = field(default_factory=dict)
    refused: dict[str, str] = field(default_factory=dict)  # a probe's text, and its mistake
    trace: int = 0
    trace_arity: int = 0
    notes: list[Note] = field(default_factory=list)
    notes_ring: int = 0
    console: int = 0  # room for the operands of an intervention

    @property
    def trace_width(self) -> int:
        return len(TRACE_HEADING) + self.trace_arity + len(self.checked.run.watch)
