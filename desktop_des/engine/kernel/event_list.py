"""The future event list, whichever structure holds it.

A zero-delay event that will run next waits in FRONT and never enters the structure.
"""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.kernel import calendar, heap, splay
from desktop_des.engine.kernel.order import insert_in_tree, precedes
from desktop_des.engine.kernel.words import Words, compiled, inlined, out_of_line


@compiled
def _first_linked(mem: Words) -> int:
    out_of_line()
    if mem[at.LIST_STRUCTURE] == at.CALENDAR:
        return calendar.first(mem)
    return splay.first(mem, at.LIST_ROOT) - at.LIST_LINKS


@compiled
def _insert_linked(mem: Words, record: int) -> None:
    out_of_line()
    if mem[at.LIST_STRUCTURE] == at.CALENDAR:
        calendar.insert(mem, record)
    else:
        insert_in_tree(mem, at.LIST_ROOT, record, at.LIST_LINKS)


@compiled
def _remove_linked(mem: Words, record: int) -> None:
    out_of_line()
    if mem[at.LIST_STRUCTURE] == at.CALENDAR:
        calendar.remove(mem, record)
    else:
        splay.remove(mem, at.LIST_ROOT, record + at.LIST_LINKS)


@inlined
def first(mem: Words) -> int:
    """The next event to run, or 0."""
    if mem[at.FRONT] or mem[at.LIST_SIZE] == 0:
        return mem[at.FRONT]
    return heap.first(mem) if mem[at.LIST_STRUCTURE] == at.HEAP else _first_linked(mem)


@inlined
def insert(mem: Words, record: int, now: bool) -> None:
    if now:
        rival = first(mem)
        if rival == 0 or precedes(mem, record, rival):
            record, mem[at.FRONT] = mem[at.FRONT], record
            if record == 0:
                return
    mem[at.LIST_SIZE] += 1
    if mem[at.LIST_STRUCTURE] == at.HEAP:
        heap.rise(mem, mem[at.LIST_SIZE], record, mem[record + at.TIME])
    else:
        _insert_linked(mem, record)


@inlined
def remove_first(mem: Words, record: int) -> None:
    if mem[at.FRONT]:
        mem[at.FRONT] = 0
        return
    size = mem[at.LIST_SIZE]
    mem[at.LIST_SIZE] = size - 1
    if mem[at.LIST_STRUCTURE] == at.HEAP:
        heap.remove_at(mem, 1, size)
    else:
        _remove_linked(mem, record)


@compiled
def remove(mem: Words, record: int) -> None:
    if record == mem[at.FRONT]:
        mem[at.FRONT] = 0
        return
    mem[at.LIST_SIZE] -= 1
    if mem[at.LIST_STRUCTURE] == at.HEAP:
        heap.remove(mem, record, mem[at.LIST_SIZE] + 1)
    else:
        _remove_linked(mem, record)


@compiled
def list_all(mem: Words, records: Words) -> None:
    """List every pending record, in no special order, leaving the structure as it is."""
    table, size = mem[at.LIST_TABLE], mem[at.LIST_SIZE]
    if mem[at.FRONT]:
        records[size] = mem[at.FRONT]
    if mem[at.LIST_STRUCTURE] == at.HEAP:
        for index in range(size):
            records[index] = mem[table + 2 * index + 3]
        return
    roots, count, index = at.LIST_ROOT, 1, 0
    if mem[at.LIST_STRUCTURE] == at.CALENDAR:
        roots, count = table, mem[at.CALENDAR_BUCKETS]
    for root in range(roots, roots + count):
        node = splay.leftmost(mem, mem[root])
        while node:
            records[index] = node - at.LIST_LINKS
            index += 1
            node = splay.following(mem, node)
