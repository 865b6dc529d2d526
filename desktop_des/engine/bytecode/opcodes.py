"""The instruction set, and the services that the kernel offers.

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
# The word that says where to go if the instruction fails: 0 ends the run, and a negative target
# applies only to a lack of data.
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
    FAIL = auto()
    LOOP = auto()  # →c, counting the turn
    RANGE = auto()  # a = next of the (counter, stop, step) at b, or else →c

    INDEX = auto()  # a = *b + c × #e, where 0 ≤ c < #d
    ELEMENT = auto()  # a = what is there
    CELL = auto()  # a = row c of #d, column e of #f, in the plain table at b
    LOAD = auto()  # a = *b
    STORE = auto()  # *a = b
    LOAD_WORDS = auto()  # a on = the #c words from *b + #d on
    STORE_WORDS = auto()  # the #c words from *a + #d on = b on
    READ_INPUT = auto()  # a = the value at cursor b of the #d that start at c

    SET_LEVEL_INT = auto()  # *a = b
    SET_LEVEL_REAL = auto()
    ADD_LEVEL_INT = auto()  # *a += b
    RECORD = auto()  # b in the tally *a
    STATISTIC = auto()  # a = measure #d of *b, whose storage type is #c
    RESTART_STATISTICS = auto()  # the #b from a on, #c apart, of storage type #d

    PUT = auto()  # in the queue *a with descriptor c, the fields from b on
    TAKE = auto()  # to the fields from b on, from end #d; #e leaves the item there
    ITEM_AT = auto()  # to the fields from b on, item d
    TAKE_MATCH = auto()  # to the fields from b on, the first whose word #e equals d; a real if #f
    REMOVE = auto()  # e = whether an item's word #d equalled b; a real if #f
    CLEAR = auto()

    EXPONENTIAL = auto()  # a = a draw on stream b with mean c
    ERLANG = auto()  # a = a draw on stream b with c phases and mean d
    DRAW = auto()  # a = variate #d on stream b, with the arguments from c on
    SUBSTREAM = auto()  # a = where the substream c of stream b is, whose tree's root is d
    PERIOD = auto()  # a = the period that the clock is in, by the table b, repeating if c
    RETRY = auto()  # →c, counting the tries in a

    SCHEDULE = auto()  # along edge a, after b, with priority c and the arguments from d on
    CANCEL = auto()  # along edge a, the arguments from d on but for bits #b; c = its record or 0
    REMAINING = auto()  # c = the time until event a is due, matched as by CANCEL
    WAIT = auto()  # as SCHEDULE
    REWIND_WAITERS = auto()  # of the #b tests at a; →c if none waits or the instant is not quiet
    NEXT_WAITER = auto()  # d = the next for those tests, and go to its test; or else →c
    RELEASE = auto()  # the waiter *a; b = its delay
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
    ADD_CHANCE = auto()  # to a total, which may not pass 1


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
# How many measures, from the first, are in a run's results.
REPORTED_MEASURES = len(REPORTED)


class Service(IntEnum):
    """What Python can ask of the kernel."""

    EXECUTE = 0
    DOUBLE_ROOM = auto()  # of the event list
    LIST_PENDING = auto()
    LIST_WAITERS = auto()  # of one edge
    SUMMARISE = auto()
    WITHDRAW = auto()  # a pending event
    INSERT = auto()  # a pending event
    CLOCK_FOR = auto()
    REPLICATE = auto()
    READ_RESPONSES = auto()
