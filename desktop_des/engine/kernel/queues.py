"""Queues: a ring of items in leaving order. A ranked queue also keeps a tree, to place them.

Items of equal rank leave first in, first out.
"""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.kernel import control, pool, splay, statistics
from desktop_des.engine.kernel.words import Words, compiled, copy_words, inlined, out_of_line, reals

_MAGNITUDE = 2**63 - 1


@inlined
def _key(mem: Words, item: int, descriptor: int, number: int) -> int:
    key = descriptor + at.DESCRIPTOR_KEYS + 2 * number
    rank = mem[item + at.FIELDS + mem[key]]
    if mem[key + 1] and rank < 0:
        rank = -(rank & _MAGNITUDE)  # so that the bits of reals compare as ints
    return ~rank if mem[descriptor + at.DESCRIPTOR_ORDER] == at.DESCENDING else rank


@compiled
def _rank(mem: Words, queue: int, item: int, descriptor: int) -> int:
    """Put `item` in the tree, and give the item that it follows."""
    out_of_line()
    rank, keys = _key(mem, item, descriptor, 0), mem[descriptor + at.DESCRIPTOR_KEY_COUNT]
    mem[item + at.RANK] = rank
    previous, parent, side, node = queue + at.QUEUE_ANCHOR, 0, 0, mem[queue + at.QUEUE_ROOT]
    while node:
        theirs, ours, number = mem[node - at.RANK_LINKS + at.RANK], rank, 1
        while number < keys and theirs == ours:
            theirs = _key(mem, node - at.RANK_LINKS, descriptor, number)
            ours, number = _key(mem, item, descriptor, number), number + 1
        parent, side = node, int(theirs <= ours)
        if side:
            previous = node - at.RANK_LINKS
        node = mem[node + side]
    splay.attach(mem, queue + at.QUEUE_ROOT, item + at.RANK_LINKS, parent, side)
    return previous


@inlined
def put(mem: Words, queue: int, fields: int, descriptor: int) -> Status:
    order, width = mem[descriptor + at.DESCRIPTOR_ORDER], mem[descriptor + at.DESCRIPTOR_WIDTH]
    links = -at.RANK_LINKS if order >= at.ASCENDING else 0
    item = pool.allocate(mem, descriptor + at.DESCRIPTOR_FREE, links, at.FIELDS + width)
    if item == 0:
        return Status.NEEDS_ROOM
    copy_words(mem, item + at.FIELDS, fields, width)
    if order == at.FIFO:
        previous = mem[queue + at.QUEUE_ANCHOR + at.PREVIOUS]
    else:
        previous = (
            queue + at.QUEUE_ANCHOR if order == at.LIFO else _rank(mem, queue, item, descriptor)
        )
    following = mem[previous + at.NEXT]
    mem[item + at.PREVIOUS], mem[item + at.NEXT] = previous, following
    mem[previous + at.NEXT] = mem[following + at.PREVIOUS] = item
    statistics.set_int(mem, queue, mem[queue] + 1)
    return Status.OK


@inlined
def _unlink(mem: Words, queue: int, item: int, descriptor: int) -> None:
    if mem[descriptor + at.DESCRIPTOR_ORDER] >= at.ASCENDING:
        splay.remove(mem, queue + at.QUEUE_ROOT, item + at.RANK_LINKS)
    previous, following = mem[item + at.PREVIOUS], mem[item + at.NEXT]
    mem[previous + at.NEXT], mem[following + at.PREVIOUS] = following, previous
    pool.release(mem, descriptor + at.DESCRIPTOR_FREE, item)
    statistics.set_int(mem, queue, mem[queue] - 1)


@inlined
def take(mem: Words, queue: int, fields: int, descriptor: int, end: int, peek: int) -> Status:
    if mem[queue] == 0:
        return Status.EMPTY_QUEUE
    item = mem[queue + at.QUEUE_ANCHOR + end]
    copy_words(mem, fields, item + at.FIELDS, mem[descriptor + at.DESCRIPTOR_WIDTH])
    if not peek:
        _unlink(mem, queue, item, descriptor)
    return Status.OK


@compiled
def item_at(mem: Words, queue: int, fields: int, descriptor: int, place: int) -> Status:
    out_of_line()
    if not 0 <= place < mem[queue]:
        return Status.BAD_INDEX
    item, link, steps = queue + at.QUEUE_ANCHOR, at.NEXT, place + 1
    if 2 * place > mem[queue]:
        link, steps = at.PREVIOUS, mem[queue] - place
    for _ in range(steps):
        item = mem[item + link]
    control.spend(mem, steps)
    copy_words(mem, fields, item + at.FIELDS, mem[descriptor + at.DESCRIPTOR_WIDTH])
    return Status.OK


@compiled
def remove(
    mem: Words, queue: int, wanted: int, descriptor: int, word: int, is_real: int, fields: int
) -> int:
    """Whether there was a match. Unless `fields` is 0, its fields are copied there."""
    out_of_line()
    real, anchor = reals(mem), queue + at.QUEUE_ANCHOR
    item = mem[anchor + at.NEXT]
    while item != anchor:
        cell = item + at.FIELDS + word
        if real[cell] == real[wanted] if is_real else mem[cell] == mem[wanted]:
            if fields:
                copy_words(mem, fields, item + at.FIELDS, mem[descriptor + at.DESCRIPTOR_WIDTH])
            _unlink(mem, queue, item, descriptor)
            return 1
        item = mem[item + at.NEXT]
        control.spend(mem, 1)
    return 0


@compiled
def clear(mem: Words, queue: int, descriptor: int) -> None:
    out_of_line()
    while mem[queue]:
        _unlink(mem, queue, mem[queue + at.QUEUE_ANCHOR + at.NEXT], descriptor)
