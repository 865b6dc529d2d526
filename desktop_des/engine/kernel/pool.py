"""Records of one size, taken from the top of memory and recycled through a free list."""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.kernel.words import Words, inlined


@inlined
def allocate(mem: Words, free: int, before: int, after: int) -> int:
    """A record with this many words on either side of its address; 0 if memory must grow."""
    record = mem[free]
    if record:
        mem[free] = mem[record]
        return record
    record = mem[at.TOP] + before
    if record + after > mem[at.CAPACITY]:
        return 0
    mem[at.TOP] = record + after
    return record


@inlined
def release(mem: Words, free: int, record: int) -> None:
    mem[record] = mem[free]
    mem[free] = record
