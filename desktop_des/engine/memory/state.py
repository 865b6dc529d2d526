"""Reads variables, statistics, outputs and counts. What it gives holds no view of the memory."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Service
from desktop_des.engine.bytecode.program import Program
from desktop_des.engine.memory.machine import Machine, Values, decode_each
from desktop_des.language.lower.graph import Heading
from desktop_des.language.measures import REPORTED
from desktop_des.language.symbols import Symbol
from desktop_des.language.types import KindType, Type
from desktop_des.language.values import Entity, as_word
from desktop_des.model.values import Id, Scalar

# The reported measures of one tally or level, by their keys. None is no data.
Summary = dict[str, float | None]


def values(machine: Machine, variable: Symbol, limit: int | None = None) -> list[Scalar]:
    """Of its first elements. A queue gives its length, a tally its count, and a bool 0 or 1.

    An entity gives its id.
    """
    storage = machine.program.storage_of(variable)
    words = machine._real if variable.type == Type.REAL else machine._mem
    end = storage.address_of(variable.size)
    found: list[Scalar] = words[storage.address : end : storage.stride][:limit].tolist()
    if isinstance(variable.type, KindType):
        return [as_word(int(position), variable.type) for position in found]
    return found


def entities(machine: Machine, variable: Symbol, limit: int | None = None) -> list[Entity]:
    """The first elements of a variable whose type is entity."""
    storage, count = (
        machine.program.storage_of(variable),
        min(variable.size, variable.size if limit is None else limit),
    )
    words = machine._mem[storage.address : storage.address_of(count)].tolist()
    found = decode_each(words, [variable.type] * count)
    return [each for each in found if isinstance(each, Entity)]


def value(machine: Machine, variable: Symbol, element: int) -> Scalar:
    words = machine._real if variable.type == Type.REAL else machine._mem
    found: Scalar = words.item(machine.program.storage_of(variable).address_of(element))
    return as_word(found, variable.type) if isinstance(found, int) else found


def summaries(
    machine: Machine, variable: Symbol, limit: int | None = None, first: int = 0
) -> list[Summary]:
    """Of the elements of a measured variable, from `first` on."""
    storage = machine.program.storage_of(variable)
    count = min(variable.size - first, limit or variable.size)
    data = np.zeros(len(REPORTED) * count, np.int64)
    data[:4] = storage.address_of(first), count, storage.stride, storage.storage_type
    rows = machine._ask(Service.SUMMARISE, data).view(np.float64).reshape(count, -1).tolist()
    return [
        {m.key: None if math.isnan(x) else x for m, x in zip(REPORTED, row, strict=True)}
        for row in rows
    ]


def summary(machine: Machine, variable: Symbol, element: int) -> Summary:
    return summaries(machine, variable, 1, element)[0]


def queue_items(machine: Machine, queue: Symbol, element: int, limit: int) -> list[Values]:
    """In leaving order."""
    mem = machine._mem
    anchor = machine.program.storage_of(queue).address_of(element) + at.QUEUE_ANCHOR
    items: list[Values] = []
    item = mem.item(anchor + at.NEXT)
    while item != anchor and len(items) < limit:
        items.append(machine._read_fields(item + at.FIELDS, queue.fields))
        item = mem.item(item + at.NEXT)
    return items


class LengthReader:
    """Reads every element of some queues or int variables at once, for doing so many times."""

    def __init__(self, program: Program, variables: Iterable[Symbol]) -> None:
        addresses: list[int] = []
        for storage in map(program.storage_of, variables):
            addresses += range(
                storage.address, storage.address_of(storage.symbol.size), storage.stride
            )
        self._addresses = np.array(addresses, np.int64)

    def read(self, machine: Machine) -> NDArray[np.int64]:
        return machine._mem[self._addresses]


def outputs(machine: Machine) -> dict[str, Scalar | None]:
    """As the routine `outputs` or `outputs_so_far` last left them."""
    return {name: machine._read(*cell) for name, cell in machine.program.outputs.items()}


def readings(machine: Machine) -> dict[str, Scalar | None]:
    """As the routine `readings` last left them."""
    return {text: machine._read(*cell) for text, cell in machine.program.readings.items()}


def event_counts(machine: Machine) -> list[tuple[Heading, int]]:
    """How many times each event has run."""
    mem, events = machine._mem, machine.program.events
    return [(event, mem.item(address + at.EVENT_COUNT)) for address, event in events.items()]


def edge_counts(machine: Machine) -> dict[Id, int]:
    """How many events each edge of the graph has scheduled or cancelled."""
    return {
        ref.key: machine._mem.item(address + at.EDGE_FIRED)
        for address, ref in machine.program.edges.items()
        if ref.kind == "edge"
    }
