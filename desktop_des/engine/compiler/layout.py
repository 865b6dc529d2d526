"""Gives out addresses.

Each reservation has a key. Compiling an edited model with the keys of a running one leaves
whatever is unchanged where it is, which is how a run carries on after an edit.
"""

import struct
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.program import Program, Storage
from desktop_des.engine.bytecode.streams import stream_name
from desktop_des.language.lower.graph import Heading
from desktop_des.language.symbols import Key, Symbol
from desktop_des.language.types import Type, width_of
from desktop_des.model.refs import Ref
from desktop_des.model.values import Scalar

_ORDERS = {"fifo": at.FIFO, "lifo": at.LIFO, "ascending": at.ASCENDING, "descending": at.DESCENDING}


def word(value: Scalar) -> int:
    """An int as it is; a real as its bits."""
    if isinstance(value, float):
        bits: int = struct.unpack("q", struct.pack("d", value))[0]
        return bits
    return int(value)


def variable_key(symbol: Symbol) -> Hashable:
    """Two variables with one key can share their contents."""
    fields = tuple(field.type for field in symbol.fields)
    tracked = symbol.tracked and symbol.type.is_number
    return symbol.name, symbol.type, symbol.shape, tracked, fields, symbol.order, symbol.by


def offset_of(key: Key, queue: Symbol) -> int:
    """Among the words of an item."""
    return width_of(queue.fields[: key.field]) + (key.attribute or 0)


def event_key(event: Heading) -> Hashable:
    return "event", event.id, tuple(slot.type for slot in event.parameters)


class Layout:
    def __init__(self, program: Program, inherited: Mapping[Hashable, int], top: int) -> None:
        self.program = program
        self._inherited = inherited
        self._scratches = 0
        program.top = top

    def is_new(self, key: Hashable) -> bool:
        return key not in self._inherited

    def reserve(self, key: Hashable, size: int = 1) -> int:
        program = self.program
        address = program.addresses.get(key) or self._inherited.get(key)
        if address is None:
            address = program.top
            program.top += size
        program.addresses[key] = address
        return address

    def write(self, address: int, *values: Scalar) -> None:
        for cell, value in enumerate(values, address):
            self.program.words[cell] = value if type(value) is int else word(value)

    def constant(self, value: Scalar) -> int:
        bits = word(value)
        address = self.reserve(("constant", bits))
        self.program.words[address] = bits
        return address

    def scratch(self, size: int = 1) -> int:
        """Never shared, so that a failure or a narration can still read what was computed."""
        self._scratches += 1
        return self.reserve(("scratch", self._scratches, size), size)

    def listing(self, *values: Scalar) -> int:
        address = self.scratch(len(values))
        self.write(address, *values)
        return address

    def sorted_table(self, values: Sequence[Scalar]) -> int:
        address = self.scratch(len(values))
        cells = slice(address, address + len(values))
        self.program.tables.append((cells, np.sort(np.array(values, np.float64)).view(np.int64)))
        return address

    def ring(self, name: str, rows: int, row: Hashable, width: int) -> int:
        address = self.reserve((name, rows, row), at.RING_ROWS + rows * width)
        self.write(address + at.RING_MASK, rows - 1)
        return address

    def event(self, event: Heading) -> int:
        return self.reserve(event_key(event), at.EVENT_SIZE)

    def edge(self, owner: Ref, target: Heading) -> int:
        address = self.reserve(owner, at.EDGE_SIZE)
        self.write(address + at.EDGE_TARGET, self.event(target))
        self.program.edges[address] = owner
        return address

    def stream(self, name: int | str) -> int:
        name = stream_name(self.program.model.settings.generator, name)
        address = self.reserve(("stream", name), at.STREAM_SIZE)
        if self.is_new(("stream", name)):
            self.program.new_streams[name] = address
        return address

    def place(self, symbol: Symbol) -> Storage:
        return self._variable(symbol) if symbol.kind == "variable" else self._table(symbol)

    def _table(self, symbol: Symbol) -> Storage:
        address = self.reserve(("table", symbol.name, symbol.size), symbol.size)
        values = np.array(symbol.values, np.float64 if symbol.type == Type.REAL else np.int64)
        self.program.tables.append((slice(address, address + symbol.size), values.view(np.int64)))
        cursor = self.reserve(("cursor", symbol.name)) if symbol.kind == "input" else 0
        lengths = self.listing(*symbol.row_lengths) if symbol.row_lengths else 0
        return Storage(symbol, address, 1, input_cursor=cursor, row_table=lengths)

    def _variable(self, symbol: Symbol) -> Storage:
        key = variable_key(symbol)
        if symbol.type != Type.QUEUE:
            stride = at.STATISTIC_SIZE if symbol.measured else symbol.type.width
            return Storage(symbol, self.reserve(key, symbol.size * stride), stride)
        address = self.reserve(key, symbol.size * at.QUEUE_SIZE)
        keys = [n for by in symbol.by for n in (offset_of(by, symbol), int(by.type == Type.REAL))]
        descriptor = self.reserve(("descriptor", key), at.DESCRIPTOR_KEYS + len(keys))
        width, order = width_of(symbol.fields), _ORDERS[symbol.order]
        self.write(descriptor + at.DESCRIPTOR_WIDTH, width, order, len(symbol.by), *keys)
        if self.is_new(key):
            end = address + symbol.size * at.QUEUE_SIZE
            anchors = np.arange(address + at.QUEUE_ANCHOR, end, at.QUEUE_SIZE, dtype=np.int64)
            for link in (at.NEXT, at.PREVIOUS):
                cells = slice(address + at.QUEUE_ANCHOR + link, end, at.QUEUE_SIZE)
                self.program.tables.append((cells, anchors))
        return Storage(symbol, address, at.QUEUE_SIZE, descriptor)
