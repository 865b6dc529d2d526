"""The starting state of each random stream.

The textbook generators reproduce printed runs, so they serve replication 0 alone. Their period is
too short to keep many replications apart, so the others take SFC64 streams in their place.
"""

import hashlib
import struct

import numpy as np

from desktop_des.language.checker import LEHMER_MODULUS

_LCGRAND, _LCGRAND_FIRST, _LCGRAND_SPACING = 630360016, 1973272912, 100_000
_LEHMER, _LEHMER_JUMP = 48271, 22925
_SIGMA = 16807


def seed_sequence(name: int | str, seed: int, replication: int) -> np.random.SeedSequence:
    """A stream's number, or its key, is hashed so that all are the same length and none collide."""
    key = struct.unpack("<4I", hashlib.sha256(repr(name).encode()).digest()[:16])
    return np.random.SeedSequence(seed, spawn_key=(replication, *key))


def starting_words(generator: str, name: int | str, seed: int, replication: int) -> list[int]:
    """A stream's multiplier and state."""
    if generator == "sfc64" or replication:
        state = np.random.SFC64(seed_sequence(name, seed, replication)).state["state"]["state"]
        return [0, *state.view(np.int64).tolist()]
    number = int(name)
    if generator == "lcgrand":
        leap = pow(_LCGRAND, _LCGRAND_SPACING * (number - 1), LEHMER_MODULUS)
        return [_LCGRAND, _LCGRAND_FIRST * leap % LEHMER_MODULUS]
    if generator == "lehmer":
        return [_LEHMER, seed * pow(_LEHMER_JUMP, number, LEHMER_MODULUS) % LEHMER_MODULUS]
    return [_SIGMA, seed]
