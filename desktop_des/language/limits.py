"""Limits that the checker and the kernel both hold a model to."""

MAX_SLOTS = 64  # parameters of an event, or fields of a queue
MAX_TRIES = 1_000_000  # of a truncated draw
MAX_PHASES = 1_000_000
MAX_COUNT = 10**15  # counts drawn stay exact in a real
MAX_TOTAL_CHANCE = 1 + 1e-9  # of the edges of one event, allowing for rounding
