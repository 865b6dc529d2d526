"""Finds the earliest pending event that a cancelling edge matches, without scanning the list.

Only events that some edge can cancel are indexed. For edges without arguments each event has a
tree in running order. For edges with them there is a hash table of trees, ordered by event and
arguments and then by running order.
"""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.kernel import splay
from desktop_des.engine.kernel.order import insert_in_tree, precedes
from desktop_des.engine.kernel.words import (
    Words,
    compiled,
    inlined,
    out_of_line,
    shift_right,
    wrapping_multiply,
)

_MIXER = 0x2545_F491_4F6C_DD1D


@inlined
def _bucket(mem: Words, event: int, arguments: int) -> int:
    code = event
    for index in range(mem[event + at.EVENT_ARITY]):
        code = wrapping_multiply(code ^ mem[arguments + index], _MIXER)
        code ^= shift_right(code, 32)
    code = shift_right(wrapping_multiply(code, _MIXER), 32)
    return mem[at.INDEX_TABLE] + (code & (mem[at.LIST_ROOM] - 1))


@inlined
def _compare(mem: Words, record: int, event: int, arguments: int) -> int:
    mine, theirs = mem[record + at.PENDING_EVENT], event
    index = 0
    while mine == theirs and index < mem[event + at.EVENT_ARITY]:
        mine, theirs = mem[record + at.PENDING_ARGUMENTS + index], mem[arguments + index]
        index += 1
    return int(mine > theirs) - int(mine < theirs)


@compiled
def _add_by_arguments(mem: Words, record: int) -> None:
    event, arguments = mem[record + at.PENDING_EVENT], record + at.PENDING_ARGUMENTS
    root = _bucket(mem, event, arguments)
    parent, side, node = 0, 0, mem[root]
    while node:
        other = node - at.ARGUMENT_LINKS
        order = _compare(mem, other, event, arguments)
        parent, side = node, int(order < 0 or (order == 0 and precedes(mem, other, record)))
        node = mem[node + side]
    splay.attach(mem, root, record + at.ARGUMENT_LINKS, parent, side)


@compiled
def add(mem: Words, event: int, record: int) -> None:
    out_of_line()
    if mem[event + at.EVENT_INDEXES] & at.BY_TARGET:
        insert_in_tree(mem, event + at.EVENT_ROOT, record, at.TARGET_LINKS)
    if mem[event + at.EVENT_INDEXES] & at.BY_ARGUMENTS:
        _add_by_arguments(mem, record)


@compiled
def discard(mem: Words, event: int, record: int) -> None:
    out_of_line()
    if mem[event + at.EVENT_INDEXES] & at.BY_TARGET:
        splay.remove(mem, event + at.EVENT_ROOT, record + at.TARGET_LINKS)
    if mem[event + at.EVENT_INDEXES] & at.BY_ARGUMENTS:
        root = _bucket(mem, event, record + at.PENDING_ARGUMENTS)
        splay.remove(mem, root, record + at.ARGUMENT_LINKS)


@compiled
def earliest(mem: Words, event: int, index: int, arguments: int) -> int:
    if index == at.BY_TARGET:
        node = splay.first(mem, event + at.EVENT_ROOT)
        return node - at.TARGET_LINKS if node else 0
    root = _bucket(mem, event, arguments)
    found, last, node = 0, 0, mem[root]
    while node:
        order = _compare(mem, node - at.ARGUMENT_LINKS, event, arguments)
        if order == 0:
            found = node - at.ARGUMENT_LINKS
        last, node = node, mem[node + int(order < 0)]
    if last:
        splay.splay(mem, root, last)
    return found


@compiled
def rehash(mem: Words, old_table: int, old_room: int) -> None:
    for root in range(old_table, old_table + old_room):
        while mem[root]:
            node = splay.first(mem, root)
            splay.remove(mem, root, node)
            _add_by_arguments(mem, node - at.ARGUMENT_LINKS)
