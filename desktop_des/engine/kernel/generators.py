"""Uniform numbers strictly inside (0, 1): NumPy's SFC64, and the textbooks' Lehmer generators."""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.kernel import splay
from desktop_des.engine.kernel.words import (
    Words,
    compiled,
    copy_words,
    inlined,
    out_of_line,
    shift_right,
    wrapping_add,
    wrapping_multiply,
)

_MODULUS = 2**31 - 1
_ULP = 2.0**-53
_SPREADER = 0x2545_F491_4F6C_DD1D  # odd, so that no two numbers give one state
_MIXING_ROUNDS = 18


@inlined
def sfc64(mem: Words, state: int) -> int:
    a, b, c, counter = mem[state], mem[state + 1], mem[state + 2], mem[state + 3]
    output = wrapping_add(wrapping_add(a, b), counter)
    mem[state] = b ^ shift_right(b, 11)
    mem[state + 1] = wrapping_add(c, c << 3)
    mem[state + 2] = wrapping_add((c << 24) | shift_right(c, 40), output)
    mem[state + 3] = counter + 1
    return output


@compiled
def _congruential(mem: Words, stream: int) -> float:
    out_of_line()
    state = mem[stream + at.STREAM_STATE] * mem[stream + at.STREAM_MULTIPLIER] % _MODULUS
    mem[stream + at.STREAM_STATE] = state
    u = ((state >> 7) | 1) / 2**24 if mem[at.GENERATOR] == at.LCGRAND else state / _MODULUS
    return 1 - u if mem[at.ANTITHETIC] else u


@inlined
def uniform(mem: Words, stream: int) -> float:
    if mem[stream + at.STREAM_MULTIPLIER]:
        return _congruential(mem, stream)
    # NumPy's `random()`, except that its one-in-2⁵³ zero becomes the next value up.
    bits = sfc64(mem, stream + at.STREAM_STATE) ^ mem[at.ANTITHETIC]
    return max(shift_right(bits, 11), 1) * _ULP


@compiled
def substream(mem: Words, result: int, stream: int, number: int, root: int) -> Status:
    """Each is made when first needed, from the stream's first state and its own number."""
    out_of_line()
    parent, side, node = 0, 0, mem[root]
    while node:
        found = node - at.SUBSTREAM_LINKS
        if mem[found + at.SUBSTREAM_NUMBER] == number:
            splay.splay(mem, root, node)
            mem[result] = found
            return Status.OK
        parent, side = node, int(mem[found + at.SUBSTREAM_NUMBER] < number)
        node = mem[node + side]
    made = mem[at.TOP] - at.SUBSTREAM_LINKS
    if made + at.STREAM_SIZE > mem[at.CAPACITY]:
        return Status.NEEDS_ROOM
    mem[at.TOP], mem[made + at.SUBSTREAM_NUMBER] = made + at.STREAM_SIZE, number
    copy_words(mem, made, stream, at.STREAM_SIZE)
    mem[made + at.STREAM_STATE + 2] ^= wrapping_multiply(number, _SPREADER)
    for _ in range(_MIXING_ROUNDS):
        sfc64(mem, made + at.STREAM_STATE)
    splay.attach(mem, root, made + at.SUBSTREAM_LINKS, parent, side)
    mem[result] = made
    return Status.OK
