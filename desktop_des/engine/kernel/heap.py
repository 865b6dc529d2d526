"""The default event list: a binary heap of (time, record) pairs, counted from 1.

Times sit in the heap itself so that a record is touched only to break a tie.
"""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.kernel.order import wins_tie
from desktop_des.engine.kernel.words import Words, compiled, inlined, prefetch

_FITS_IN_CACHE = 20_000


@inlined
def first(mem: Words) -> int:
    return mem[mem[at.LIST_TABLE] + 3]


@inlined
def _place(mem: Words, table: int, position: int, time: int, record: int) -> None:
    mem[table + 2 * position] = time
    mem[table + 2 * position + 1] = record
    if mem[at.CANCELS]:
        mem[record + at.HEAP_POSITION] = position


@inlined
def rise(mem: Words, position: int, record: int, time: int) -> None:
    """Fill the hole at `position` with `record`, or with those of its ancestors that follow it."""
    table = mem[at.LIST_TABLE]
    while position > 1:
        parent = position >> 1
        parent_time, parent_record = mem[table + 2 * parent], mem[table + 2 * parent + 1]
        if parent_time < time or (parent_time == time and wins_tie(mem, parent_record, record)):
            break
        _place(mem, table, position, parent_time, parent_record)
        position = parent
    _place(mem, table, position, time, record)


@inlined
def remove_at(mem: Words, position: int, last: int) -> None:
    """Move the hole down to a leaf, then fill it with the last entry, which seldom rises far."""
    if position == last:
        return
    table = mem[at.LIST_TABLE]
    child = 2 * position
    while child < last:
        if last > _FITS_IN_CACHE:
            for word in range(0, 32, 8):  # the 16 entries three levels down
                prefetch(mem, table + 16 * child + word)
        left, right = mem[table + 2 * child], mem[table + 2 * child + 2]
        if left == right:
            child += int(wins_tie(mem, mem[table + 2 * child + 3], mem[table + 2 * child + 1]))
        else:
            child += int(right < left)
        if child == last:
            break
        _place(mem, table, position, mem[table + 2 * child], mem[table + 2 * child + 1])
        position, child = child, 2 * child
    rise(mem, position, mem[table + 2 * last + 1], mem[table + 2 * last])
    prefetch(mem, first(mem))


@compiled
def remove(mem: Words, record: int, last: int) -> None:
    remove_at(mem, mem[record + at.HEAP_POSITION], last)
