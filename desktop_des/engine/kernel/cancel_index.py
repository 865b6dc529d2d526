"""Finds the earliest pending event that a cancelling edge matches, without scanning the list.

Only events that some edge can cancel are indexed. For edges without arguments each event has a
tree in running order. For edges with them there is a hash table of trees, ordered by event and
arguments and then by running order. That table leaves out any argument that a search can leave
open, so such a search goes through the events that are alike in the rest.
"""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.kernel import control, splay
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
        if not (mem[event + at.EVENT_IGNORED] >> index) & 1:
            code = wrapping_multiply(code ^ mem[arguments + index], _MIXER)
            code ^= shift_right(code, 32)
    code = shift_right(wrapping_multiply(code, _MIXER), 32)
    return mem[at.INDEX_TABLE] + (code & (mem[at.LIST_ROOM] - 1))


@inlined
def _compare(mem: Words, record: int, event: int, ignored: int, arguments: int) -> int:
    mine, theirs = mem[record + at.PENDING_EVENT], event
    index = 0
    while mine == theirs and index < mem[event + at.EVENT_ARITY]:
        if not (ignored >> index) & 1:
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
        order = _compare(mem, other, event, mem[event + at.EVENT_IGNORED], arguments)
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
def earliest(mem: Words, event: int, ignored: int, arguments: int) -> int:
    """The first record whose arguments match, but for the `ignored` bits; or 0."""
    left_out = mem[event + at.EVENT_IGNORED]
    if mem[event + at.EVENT_INDEXES] & at.BY_ARGUMENTS and ignored & ~left_out == 0:
        node, links = _first_alike(mem, event, arguments), at.ARGUMENT_LINKS
    else:
        node, links = splay.first(mem, event + at.EVENT_ROOT), at.TARGET_LINKS
        left_out = at.ANY_ARGUMENTS
    while node and _compare(mem, node - links, event, ignored, arguments):
        if _compare(mem, node - links, event, left_out, arguments):
            return 0
        control.spend(mem, 1)
        node = splay.following(mem, node)
    return node - links if node else 0


@inlined
def _first_alike(mem: Words, event: int, arguments: int) -> int:
    """The node of the first record that is alike in the indexed arguments."""
    root, left_out = _bucket(mem, event, arguments), mem[event + at.EVENT_IGNORED]
    found, last, node = 0, 0, mem[root]
    while node:
        order = _compare(mem, node - at.ARGUMENT_LINKS, event, left_out, arguments)
        if order == 0:
            found = node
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
