"""A splay tree, for the event list, the calendar's days, cancelling and ranked queues.

A node is the address of three links. `root` is the address of the word that holds the root.
Whoever owns a tree walks down it by its own order and then calls `attach`.
"""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.kernel.words import Words, compiled, inlined, out_of_line


@inlined
def _side(mem: Words, node: int) -> int:
    return int(mem[mem[node + at.PARENT] + at.RIGHT] == node)


@compiled
def _rotate(mem: Words, node: int) -> None:
    """Lift `node` above its parent."""
    parent = mem[node + at.PARENT]
    grandparent = mem[parent + at.PARENT]
    side = _side(mem, node)
    if grandparent:
        mem[grandparent + _side(mem, parent)] = node
    inner = mem[node + 1 - side]
    mem[parent + side] = inner
    if inner:
        mem[inner + at.PARENT] = parent
    mem[node + 1 - side] = parent
    mem[parent + at.PARENT] = node
    mem[node + at.PARENT] = grandparent


@compiled
def splay(mem: Words, root: int, node: int) -> None:
    out_of_line()
    while mem[node + at.PARENT]:
        parent = mem[node + at.PARENT]
        if mem[parent + at.PARENT]:
            _rotate(mem, parent if _side(mem, parent) == _side(mem, node) else node)
        _rotate(mem, node)
    mem[root] = node


@compiled
def attach(mem: Words, root: int, node: int, parent: int, side: int) -> None:
    mem[node + at.LEFT] = mem[node + at.RIGHT] = 0
    mem[node + at.PARENT] = parent
    if parent:
        mem[parent + side] = node
    splay(mem, root, node)


@compiled
def first(mem: Words, root: int) -> int:
    node = mem[root]
    if node:
        while mem[node + at.LEFT]:
            node = mem[node + at.LEFT]
        splay(mem, root, node)
    return node


@compiled
def remove(mem: Words, root: int, node: int) -> None:
    out_of_line()
    splay(mem, root, node)
    left, right = mem[node + at.LEFT], mem[node + at.RIGHT]
    mem[root] = right if right else left
    if mem[root]:
        mem[mem[root] + at.PARENT] = 0
    if left and right:
        successor = first(mem, root)
        mem[successor + at.LEFT] = left
        mem[left + at.PARENT] = successor


@compiled
def following(mem: Words, node: int) -> int:
    """The next node in order, or 0. Leaves the tree as it is."""
    if mem[node + at.RIGHT]:
        return leftmost(mem, mem[node + at.RIGHT])
    while mem[node + at.PARENT] and _side(mem, node):
        node = mem[node + at.PARENT]
    return mem[node + at.PARENT]


@compiled
def leftmost(mem: Words, node: int) -> int:
    while node and mem[node + at.LEFT]:
        node = mem[node + at.LEFT]
    return node
