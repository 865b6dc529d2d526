"""The map of a run's memory, shared by the compiler, the kernel and `memory`.

All state is one array of 64-bit words, each an int or a real, so a checkpoint is a copy of it.
An address is an index into that array, and 0 means none. The header comes first; the compiler
lays out what follows; the kernel takes pending events and queue items from the top.
"""

from desktop_des.language.limits import MAX_SLOTS

# The header. Word 0 is always zero.
ZERO = 0
CLOCK = 1
EVENTS = 2  # begun so far
CURRENT_EVENT = 3
CURRENT_SOURCE = 4  # the edge that scheduled it
CURRENT_CAUSE = 5  # the number of the event that scheduled it
MICROSTEP = 6
BUDGET_END = 7  # pause once EVENTS reaches this
HORIZON = 8  # pause before an event later than this
FUEL = 9  # pause inside an event once loops have used this up
RESUME = 10  # the next instruction
NARRATING = 11
HALTED = 12
CONDITION_MET = 13
BREAKPOINT = 14  # one more than the index of the breakpoint that was hit
TOP = 15
CAPACITY = 16
INSTANT = 17  # the time of the latest event
INSTANT_START = 18  # EVENTS when the clock last moved
LOOP_EVENT = 19
LOOP_TURNS = 20
SERIAL = 21
SERIAL_STEP = 22  # 1 takes ties first in, first out; -1 last in, first out
MICROSTEP_STEP = 23  # 1 under the microstep rule, otherwise 0
RESOLUTION = 24  # a numerator and a denominator, so that three tenths is 0.3; or zeros
TIME_STEP = 26  # likewise
FORGIVE_NEGATIVE = 28
NEGATIVE_DELAYS = 29
GENERATOR = 30
WARMED_UP = 31
LIST_STRUCTURE = 32
LIST_SIZE = 33  # not counting FRONT
LIST_ROOM = 34
LIST_TABLE = 35  # two words for each unit of room: the heap, or the calendar's buckets
LIST_ROOT = 36
FRONT = 37  # a zero-delay event that precedes the whole list, kept out of it
CANCELS = 38  # whether any event can be cancelled
INDEX_TABLE = 39  # one word for each unit of room
CALENDAR_BUCKETS = 40
CALENDAR_RATE = 41  # days to a unit of time
CALENDAR_DAY = 42
CALENDAR_AGE = 43  # work done since it was last resized
BREAKPOINTS_MUTED = 44
TRUE_TIME = 45  # of the current event, under a time step
ANTITHETIC = 46  # all ones in an antithetic run, which draws 1 − U; otherwise 0
WAITERS = 47
ARGUMENTS = 48  # of the current event
HEADER_SIZE = ARGUMENTS + MAX_SLOTS

HEAP, CALENDAR, SPLAY = range(3)
SFC64, LCGRAND, LEHMER, SIGMA = range(4)

# An event of the graph.
EVENT_COUNT = 0
EVENT_PENDING = 1
EVENT_ARITY = 2
EVENT_FREE = 3
EVENT_LINKS = 4  # how many link words precede each of its pending records
EVENT_INDEXES = 5
EVENT_ROOT = 6
EVENT_ENTRY = 7  # its code, and in the next word its narrated code
EVENT_IGNORED = 9  # a bit for each argument that its index by arguments leaves out
EVENT_SIZE = 10
BY_TARGET, BY_ARGUMENTS = 1, 2
ANY_ARGUMENTS = -1  # every bit

# An edge of the graph.
EDGE_TARGET = 0
EDGE_FIRED = 1  # events scheduled or cancelled
EDGE_DUE = 2  # the time of the latest one scheduled
EDGE_WAITERS = 3
EDGE_FIRST_WAITER = 4
EDGE_LAST_WAITER = 5
EDGE_SIZE = 6

# The test of a waiting edge.
TEST_EDGE = 0
TEST_CODE = 1
TEST_READS = 2  # the one word of the arguments that it reads; or else one of those below
TEST_NEXT = 3  # the waiter that it is to be tried on next
TEST_TRIED = 4  # a bit for each value of that one word, from 0 to 62, that it has been tried with
TEST_SIZE = 5
READS_NONE, READS_SEVERAL = -1, -2

# A pending event. The links that only some models need come before it.
# The free list overwrites the first word, so it holds what narrating a cancellation does not read.
SCHEDULED_AT = 0
TIME = 1
PENDING_MICROSTEP = 2
PRIORITY = 3
PENDING_SERIAL = 4
PENDING_EVENT = 5
SOURCE = 6
CAUSE = 7
PENDING_ARGUMENTS = 8
HEAP_POSITION = -1
LIST_LINKS = -3
TARGET_LINKS = -6
ARGUMENT_LINKS = -9
# A waiter is not in the event list, so it has these in place of the list's links.
WAITER_NEXT, WAITER_PREVIOUS, WAITER_DELAY = range(LIST_LINKS, 0)

# The links of a tree's node.
LEFT, RIGHT, PARENT = range(3)

# A statistic: a level, which is weighted by time, or a tally.
VALUE = 0  # a tally's count
SINCE = 1
TOTAL = 1  # a tally's plain sum
START = 2
SHIFT = 3  # the first value; sums of differences from it keep their precision
SUM = 4
SQUARES = 5
LEAST = 6
GREATEST = 7
STATISTIC_SIZE = 8
# Storage types: three of statistic, and two of plain word.
INT_LEVEL, REAL_LEVEL, TALLY, INT_CELL, REAL_CELL = range(5)

# A queue is the level of its length, then the anchor of a ring of items.
QUEUE_ANCHOR = STATISTIC_SIZE
QUEUE_ROOT = QUEUE_ANCHOR + 2
QUEUE_SIZE = QUEUE_ROOT + 1
# An item. In a ranked queue its rank and its tree links come before it.
NEXT, PREVIOUS, FIELDS = range(3)
RANK = -1
RANK_LINKS = -4
# A queue descriptor, which all the queues of one variable share.
DESCRIPTOR_FREE = 0
DESCRIPTOR_WIDTH = 1
DESCRIPTOR_ORDER = 2
DESCRIPTOR_KEY_COUNT = 3
DESCRIPTOR_KEYS = 4  # for each, its place among the item's words and whether it is a real
FIFO, LIFO, ASCENDING, DESCENDING = range(4)

# A table of numbers that a variate reads.
TABLE_FIRST, TABLE_COUNT, TABLE_STRIDE, TABLE_OF_INTS, TABLE_SIZE = range(5)

# A random stream. The multiplier is 0 for SFC64, which alone needs all four words of state.
STREAM_MULTIPLIER = 0
STREAM_STATE = 1
STREAM_SIZE = 5
# A substream is a stream, with its number and its tree links before it.
SUBSTREAM_NUMBER, SUBSTREAM_LINKS = -1, -4

# A ring of the latest rows of a log.
RING_WRITTEN = 0
RING_MASK = 1
RING_ROWS = 2

# A recorder, which keeps what a plot needs of one series in bounded room.
RECORDER_VALUE = 0
RECORDER_SINCE = 1
RECORDER_SUM = 2
RECORDER_WEIGHT = 3
RECORDER_WRITTEN = 4
RECORDER_SPANS = 5
RECORDER_SPAN_WIDTH = 6
RECORDER_SPAN_END = 7
RECORDER_HISTOGRAM = 8
RECORDER_RECENT = 9
RECENT_POINTS = 4096
POINT_TIME, POINT_VALUE, POINT_MEAN = range(3)
POINT_SIZE = 3
RECORDER_OUTLINE = RECORDER_RECENT + RECENT_POINTS * POINT_SIZE
OUTLINE_SPANS = 2048
SPAN_LEAST, SPAN_GREATEST = 3, 4  # a span starts like a point, with its last value
SPAN_SIZE = 5
RECORDER_SIZE = RECORDER_OUTLINE + OUTLINE_SPANS * SPAN_SIZE

HISTOGRAM_FIRST = 0  # the first bin starts at this multiple of the width
HISTOGRAM_WIDTH = 1
HISTOGRAM_USED = 2
HISTOGRAM_WEIGHTS = 3
HISTOGRAM_BINS = 2048
HISTOGRAM_SIZE = HISTOGRAM_WEIGHTS + HISTOGRAM_BINS

# The plan of a batch of runs, which is an array of its own. It starts with these words.
PLAN_RUNS, PLAN_DONE, PLAN_STAGE = range(3)
PLAN_STOP_TIME, PLAN_WARM_UP, PLAN_BEFORE_WARM_UP = range(3, 6)
PLAN_PREPARE, PLAN_START, PLAN_RESTART, PLAN_OUTPUTS = range(6, 10)  # routines
PLAN_STREAM_COUNT, PLAN_RESPONSE_COUNT = range(10, 12)
# Where its other parts are. The template is the memory that each run starts from.
PLAN_CODE, PLAN_TEMPLATE, PLAN_STREAMS, PLAN_SEEDS, PLAN_RESPONSES, PLAN_VALUES = range(12, 18)
PLAN_SIZE = 18

# What a watch holds when it has no value: a NaN as a real, and a most unlikely int.
MISSING = 0x7FF8_DEAD_BEEF_0001
