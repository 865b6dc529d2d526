"""The starting state of each random stream.

One `SeedSequence` seeds a stream for a block of replications, as making one costs about as much
as running a thousand events. The textbook generators reproduce printed runs, so they serve
replication 0 alone: their period is too short to keep many replications apart, and the others
take SFC64 streams in their place.
"""

import hashlib
import struct
from functools import lru_cache
from typing import Any

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.program import Memory
from desktop_des.language.check.checker import LEHMER_MODULUS

BLOCK = 256
_LCGRAND, _LCGRAND_FIRST, _LCGRAND_SPACING = 630360016, 1973272912, 100_000
_LEHMER, _LEHMER_JUMP = 48271, 22925
_SIGMA = 16807
_SFC64_WARM_UP = 12


def stream_name(generator: str, wanted: int | str) -> int | str:
    """The textbook generators have numbered streams only, and SIGMA's has just one."""
    if generator == "sigma" or (generator != "sfc64" and isinstance(wanted, str)):
        return 1 if generator == "lcgrand" else 0
    return wanted


def key_words(name: int | str) -> tuple[int, ...]:
    """A stream's number, or its key, is hashed so that all are the same length and none collide."""
    return struct.unpack("<4I", hashlib.sha256(repr(name).encode()).digest()[:16])


def seed_sequence(name: int | str, seed: int, block: int) -> np.random.SeedSequence:
    return np.random.SeedSequence(seed, spawn_key=(block, *key_words(name)))


@lru_cache(maxsize=4096)
def starting_words(generator: str, name: int | str, seed: int, replication: int) -> list[int]:
    """A stream's multiplier and state."""
    if replication:
        block, place = divmod(replication, BLOCK)
        words: list[int] = block_of_words(generator, name, seed, block)[place].tolist()
        return words
    if generator == "sfc64":
        theirs = np.random.SFC64(seed_sequence(name, seed, 0)).state["state"]["state"]
        return [0, *theirs.view(np.int64).tolist()]
    number, multiplier, state = int(name), _SIGMA, seed
    if generator == "lcgrand":
        leap = pow(_LCGRAND, _LCGRAND_SPACING * (number - 1), LEHMER_MODULUS)
        multiplier, state = _LCGRAND, _LCGRAND_FIRST * leap
    elif generator == "lehmer":
        multiplier, state = _LEHMER, seed * pow(_LEHMER_JUMP, number, LEHMER_MODULUS)
    return [multiplier, state % LEHMER_MODULUS, 0, 0, 0]


@lru_cache(maxsize=512)
def block_of_words(generator: str, name: int | str, seed: int, block: int) -> Memory:
    """A row for each replication, seeded as NumPy seeds SFC64 from three words."""
    words: Any = seed_sequence(name, seed, block).generate_state(3 * BLOCK, np.uint64)
    a, b, c = words.reshape(-1, 3).T
    for counter in range(1, _SFC64_WARM_UP + 1):
        a, b, c = b ^ (b >> 11), c + (c << 3), ((c << 24) | (c >> 40)) + a + b + counter
    rows = np.zeros((BLOCK, at.STREAM_SIZE), np.int64)
    rows[:, at.STREAM_STATE : at.STREAM_STATE + 3] = np.column_stack([a, b, c]).view(np.int64)
    rows[:, at.STREAM_STATE + 3] = _SFC64_WARM_UP + 1
    if block == 0:
        rows[0] = starting_words(generator, name, seed, 0)
    return rows
