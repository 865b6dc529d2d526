"""Why the kernel returned to Python."""

from enum import IntEnum, auto


class Status(IntEnum):
    OK = 0
    # Between events.
    BUDGET_SPENT = auto()
    HORIZON = auto()
    EMPTY = auto()
    RETURNED = auto()
    # Inside an event, which goes on when the kernel is called again.
    OUT_OF_FUEL = auto()
    NEEDS_ROOM = auto()
    LIST_FULL = auto()
    # Failures of the model. Nothing of the failing instruction has taken effect.
    OVERFLOW = auto()
    DIVISION_BY_ZERO = auto()
    DOMAIN = auto()
    BAD_INDEX = auto()
    EMPTY_QUEUE = auto()
    INPUT_EXHAUSTED = auto()
    NO_DATA = auto()
    NEGATIVE_DELAY = auto()
    ENDLESS_LOOP = auto()
    ENDLESS_INSTANT = auto()
    # A bug: the kernel has no branch for a member of one of the enumerations in `opcodes`.
    UNHANDLED = auto()
