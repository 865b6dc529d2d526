"""A compiled model: its code, and where everything is in memory. It holds no state of a run."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.language import core, tree
from desktop_des.language.diagnostics import Place
from desktop_des.language.limits import MAX_SLOTS
from desktop_des.language.lower.graph import Heading, LoweredModel
from desktop_des.language.symbols import Symbol, canonical
from desktop_des.language.types import Field, Type
from desktop_des.model.refs import Ref

Memory = NDArray[np.int64]
Action = Literal[
    "store", "call", "test", "schedule", "cancel", "search", "repeat", "wait", "release"
]
NOTE_ROWS = 2048
CONTINUED = -1  # in place of a note's number, on a row that holds its next value
INTERVENTION_SIZE = at.EDGE_SIZE + 2 + MAX_SLOTS
TRACE_HEADING = (at.EVENTS, at.CLOCK, at.CURRENT_EVENT, at.CURRENT_SOURCE, at.CURRENT_CAUSE)


class Cell(NamedTuple):
    address: int
    type: Type


def cells_at(first: int, parts: Iterable[Field | core.Expr | Cell]) -> list[Cell]:
    """Values of these types, laid side by side."""
    cells = []
    for part in parts:
        cells.append(Cell(first, part.type))
        first += part.type.width
    return cells


class Storage(NamedTuple):
    """Where a symbol's elements are."""

    symbol: Symbol
    address: int
    stride: int
    queue_descriptor: int = 0
    input_cursor: int = 0  # the word that counts the values read
    row_table: int = 0  # where the lengths of its rows are, if they differ

    def address_of(self, element: int) -> int:
        return self.address + element * self.stride

    @property
    def storage_type(self) -> int:
        """Of a symbol that has statistics."""
        types = {Type.TALLY: at.TALLY, Type.REAL: at.REAL_LEVEL}
        return types.get(self.symbol.type, at.INT_LEVEL)

    @property
    def has_statistics(self) -> bool:
        return self.symbol.measured or self.symbol.type == Type.QUEUE


class Read(NamedTuple):
    """A named value that an expression looked at."""

    place: Place
    cell: Cell
    lasting: bool  # false for a scratch word, which is stale if that part was skipped


class Site(NamedTuple):
    """The text that an instruction came from."""

    place: Place
    node: core.Node | None
    reads: tuple[Read, ...]


class Note(NamedTuple):
    """Something that narrated code reports, followed by one value of each of `types`."""

    action: Action
    place: Place
    types: tuple[Type, ...]
    labels: tuple[str | Place, ...] = ()  # a name, or where its text is
    storage: Storage | None = None  # if set, the first value is an element's address
    target: Heading | None = None  # the event that was cancelled


class Recorder(NamedTuple):
    address: int
    histogram: int
    tally: int  # the tally's address, or 0 for a level
    value: core.Expr | core.Holder


@dataclass(eq=False)
class Program:
    model: LoweredModel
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
    events: dict[int, Heading] = field(default_factory=dict)
    edges: dict[int, Ref] = field(default_factory=dict)
    outputs: dict[str, Cell] = field(default_factory=dict)
    # Probes.
    readings: dict[str, Cell] = field(default_factory=dict)
    recorders: dict[str, Recorder] = field(default_factory=dict)
    probe_errors: dict[str, str] = field(default_factory=dict)  # by the probe's text
    trace: int = 0
    trace_arity: int = 0
    notes: list[Note] = field(default_factory=list)
    notes_ring: int = 0
    intervention_operands: int = 0

    @property
    def checked(self) -> tree.CheckedModel:
        """The model as the user wrote it, for speaking of the run in their terms."""
        return self.model.checked

    @property
    def variables(self) -> list[Symbol]:
        return [each.symbol for each in self.storage.values() if each.symbol.kind == "variable"]

    def symbol(self, name: str) -> Symbol | None:
        storage = self.storage.get(name)
        return storage.symbol if storage else None

    def storage_of(self, symbol: Symbol) -> Storage:
        return self.storage[canonical(symbol.name)]

    @property
    def trace_width(self) -> int:
        return len(TRACE_HEADING) + self.trace_arity + len(self.model.watches)
