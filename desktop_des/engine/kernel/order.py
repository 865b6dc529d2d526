"""The order of pending events: time, microstep, priority, then serial number.

The tie rules differ only in the numbers given out. Microsteps stay 0 unless that rule is on, and
serial numbers count down for `lifo`. Times are never negative, so their bits compare as ints.
"""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.kernel import splay
from desktop_des.engine.kernel.words import Words, compiled, inlined, reals


@inlined
def wins_tie(mem: Words, one: int, other: int) -> bool:
    real = reals(mem)
    if mem[one + at.PENDING_MICROSTEP] != mem[other + at.PENDING_MICROSTEP]:
        return mem[one + at.PENDING_MICROSTEP] < mem[other + at.PENDING_MICROSTEP]
    if real[one + at.PRIORITY] != real[other + at.PRIORITY]:
        return real[one + at.PRIORITY] < real[other + at.PRIORITY]
    return mem[one + at.PENDING_SERIAL] < mem[other + at.PENDING_SERIAL]


@inlined
def precedes(mem: Words, one: int, other: int) -> bool:
    if mem[one + at.TIME] != mem[other + at.TIME]:
        return mem[one + at.TIME] < mem[other + at.TIME]
    return wins_tie(mem, one, other)


@compiled
def insert_in_tree(mem: Words, root: int, record: int, links: int) -> None:
    parent, side, node = 0, 0, mem[root]
    while node:
        parent, side = node, int(precedes(mem, node - links, record))
        node = mem[node + side]
    splay.attach(mem, root, record + links, parent, side)
