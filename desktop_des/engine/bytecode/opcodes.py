"""The instruction set, and the answers that the kernel gives.

An instruction is an opcode, operands a to f, and where to go if it fails. An operand is an
address unless noted: `#` marks a plain number, `*` an address held at that address, and `→` an
instruction. Constants live in memory like everything else.
"""

from collections.abc import Iterable
from enum import IntEnum, auto
from typing import Any

from desktop_des.language.measures import MEASURES, REPORTED
from desktop_des.language.variates import DRAWS

WIDTH = 8
# 0 ends the run. Otherwise where to go on; negated, if only a lack of data is excused.
RECOVERY = 7


class Op(IntEnum):
    MOVE = 0  # a = b
    MOVE_THREE = auto()  # a = b, c = d, e = f
    TO_REAL = auto()
    TO_INT = auto()  # a = b, rounded by #c
    ADD_INT = auto()  # a = b + c
    SUBTRACT_INT = auto()
    MULTIPLY_INT = auto()
    ADD_REAL = auto()
    SUBTRACT_REAL = auto()
    MULTIPLY_REAL = auto()
    DIVIDE_REAL = auto()
    FUNCTION_INT = auto()  # a = function #d of b and c
    FUNCTION_REAL = auto()

    JUMP = auto()  # →c
    IF_LESS_INT = auto()  # a < b →c
    IF_AT_MOST_INT = auto()
    IF_EQUAL_INT = auto()
    IF_UNEQUAL_INT = auto()
    IF_LESS_REAL = auto()
    IF_AT_MOST_REAL = auto()
    IF_EQUAL_REAL = auto()
    IF_UNEQUAL_REAL = auto()
    LOOP = auto()  # →c, counting the turn
    RANGE = auto()  # a = next of the (counter, stop, step) at b, or else →c

    INDEX = auto()  # a = *b + c × #e, where 0 ≤ c < #d
    ELEMENT = auto()  # a = what is there
    CELL = auto()  # a = row c of #d, column e of #f, in the plain table at b
    LOAD = auto()  # a = *b
    STORE = auto()  # *a = b
    READ_INPUT = auto()  # a = the value at cursor b of the #d that start at c

    SET_LEVEL_INT = auto()  # *a = b
    SET_LEVEL_REAL = auto()
    ADD_LEVEL_INT = auto()  # *a += b
    RECORD = auto()  # b in the tally *a
    STATISTIC = auto()  # a = measure #d of *b, which is of sort #c
    RESTART_STATISTICS = auto()  # the #b from a on, #c apart, of sort #d

    PUT = auto()  # in the queue *a of kind c, the fields from b on
    TAKE = auto()  # to the fields from b on, from end #d; #e leaves the item there
    REMOVE = auto()  # e = whether an item's field #d equalled b
    REMOVE_REAL = auto()
    CLEAR = auto()

    EXPONENTIAL = auto()  # a = a draw on stream b with mean c
    ERLANG = auto()  # a = a draw on stream b with c phases and mean d
    DRAW = auto()  # a = variate #d on stream b, with the arguments from c on
    PERIOD = auto()  # a = the period that the clock is in, by the table b, repeating if c
    RETRY = auto()  # →c, counting the tries in a

    SCHEDULE = auto()  # along edge a, after b, with priority c and the arguments from d on
    CANCEL = auto()  # along edge a, by index #b, with the arguments from d on; c = its record or 0
    NEXT_EVENT = auto()
    PAUSE = auto()  # a = #b, and go no further than this event
    RETURN = auto()

    LOG = auto()  # to ring a, #d rows of the #c words whose addresses are listed from b on
    SAMPLE = auto()  # to recorder a, the level b, which is an int if #c
    OBSERVE = auto()  # to recorder a, the observation b
    RESTART_RECORDER = auto()  # a


class Function(IntEnum):
    FLOOR_DIVIDE = 0
    MODULO = auto()
    POWER = auto()
    ABS = auto()
    MIN = auto()
    MAX = auto()
    SQRT = auto()
    EXP = auto()
    LOG = auto()
    SIN = auto()
    COS = auto()


class Rounding(IntEnum):
    INT = 0
    ROUND = auto()
    FLOOR = auto()
    CEIL = auto()


def _numbered(name: str, members: Iterable[str]) -> Any:
    return IntEnum(name, [member.upper() for member in members], start=0)


# Made from the language's tables, so that a new row has a number at once.
Variate = _numbered("Variate", DRAWS)
Measure = _numbered("Measure", MEASURES)
# The first so many are the ones in a run's results.
REPORTED_MEASURES = len(REPORTED)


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
    # A fault of ours: the kernel has no branch for this opcode, function, measure or variate.
    UNHANDLED = auto()


class Service(IntEnum):
    """What Python can ask of the kernel."""

    EXECUTE = 0
    DOUBLE_ROOM = auto()
    GATHER = auto()
    SUMMARISE = auto()
    WITHDRAW = auto()
    FILE = auto()
    CLOCK_FOR = auto()
    REPLICATE = auto()
    RESPOND = auto()
