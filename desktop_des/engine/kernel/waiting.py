"""Events that wait for a test to hold. Each waiting edge has a list of them, the oldest first.

A waiter is a pending record that is outside the event list. Its time is infinite and its microstep
is its place in the order of waiting, so that cancelling finds it after every scheduled event.
"""

import math

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.kernel import cancel_index, control, pool
from desktop_des.engine.kernel.words import Words, compiled, copy_words, inlined, out_of_line, reals


@compiled
def wait(mem: Words, edge: int, delay: float, priority: int, arguments: int) -> Status:
    out_of_line()
    if delay < 0 and not mem[at.FORGIVE_NEGATIVE]:
        return Status.NEGATIVE_DELAY
    if delay == math.inf:
        return Status.OK
    real, event = reals(mem), mem[edge + at.EDGE_TARGET]
    arity = mem[event + at.EVENT_ARITY]
    record = pool.allocate(
        mem, event + at.EVENT_FREE, mem[event + at.EVENT_LINKS], at.PENDING_ARGUMENTS + arity
    )
    if record == 0:
        return Status.NEEDS_ROOM
    if delay < 0:
        mem[at.NEGATIVE_DELAYS] += 1
    mem[at.SERIAL] += mem[at.SERIAL_STEP]
    real[record + at.WAITER_DELAY] = max(delay, 0.0)
    real[record + at.TIME] = math.inf
    mem[record + at.PENDING_MICROSTEP] = abs(mem[at.SERIAL])
    mem[record + at.PRIORITY] = mem[priority]
    mem[record + at.PENDING_SERIAL] = mem[at.SERIAL]
    mem[record + at.PENDING_EVENT] = event
    mem[record + at.SOURCE] = edge
    mem[record + at.CAUSE] = mem[at.EVENTS]
    mem[record + at.SCHEDULED_AT] = mem[at.CLOCK]
    copy_words(mem, record + at.PENDING_ARGUMENTS, arguments, arity)
    insert(mem, record)
    return Status.OK


@compiled
def insert(mem: Words, record: int) -> None:
    """As the last of its edge's list."""
    out_of_line()
    edge, event = mem[record + at.SOURCE], mem[record + at.PENDING_EVENT]
    last = mem[edge + at.EDGE_LAST_WAITER]
    mem[record + at.WAITER_NEXT], mem[record + at.WAITER_PREVIOUS] = 0, last
    mem[last + at.WAITER_NEXT if last else edge + at.EDGE_FIRST_WAITER] = record
    mem[edge + at.EDGE_LAST_WAITER] = record
    mem[edge + at.EDGE_WAITERS] += 1
    mem[at.WAITERS] += 1
    mem[event + at.EVENT_PENDING] += 1
    if mem[event + at.EVENT_INDEXES]:
        cancel_index.add(mem, event, record)


@compiled
def remove(mem: Words, record: int) -> None:
    edge = mem[record + at.SOURCE]
    earlier, later = mem[record + at.WAITER_PREVIOUS], mem[record + at.WAITER_NEXT]
    mem[earlier + at.WAITER_NEXT if earlier else edge + at.EDGE_FIRST_WAITER] = later
    mem[later + at.WAITER_PREVIOUS if later else edge + at.EDGE_LAST_WAITER] = earlier
    mem[edge + at.EDGE_WAITERS] -= 1
    mem[at.WAITERS] -= 1


@compiled
def rewind(mem: Words, tests: int, count: int) -> None:
    for test in range(tests, tests + count * at.TEST_SIZE, at.TEST_SIZE):
        mem[test + at.TEST_NEXT] = mem[mem[test + at.TEST_EDGE] + at.EDGE_FIRST_WAITER]
        mem[test + at.TEST_TRIED] = 0


@inlined
def _next_unlike(mem: Words, test: int, record: int) -> int:
    """The first waiter after this one for which the test could give another answer."""
    word = mem[test + at.TEST_READS]
    if word < 0:
        return mem[record + at.WAITER_NEXT] if word == at.READS_SEVERAL else 0
    value = mem[record + at.PENDING_ARGUMENTS + word]
    tried = mem[test + at.TEST_TRIED] | (1 << value if 0 <= value < 63 else 0)
    mem[test + at.TEST_TRIED], record, passed = tried, mem[record + at.WAITER_NEXT], 0
    while record:
        value = mem[record + at.PENDING_ARGUMENTS + word]
        if not (0 <= value < 63 and (tried >> value) & 1):
            break
        record, passed = mem[record + at.WAITER_NEXT], passed + 1
    control.spend(mem, passed)
    return record


@compiled
def next_to_test(mem: Words, tests: int, count: int, found: int) -> int:
    """The code of the test of the oldest waiter not yet tested, or 0.

    The waiter's record goes to `found`, and its arguments after that.
    """
    out_of_line()
    chosen, oldest = 0, 0
    for test in range(tests, tests + count * at.TEST_SIZE, at.TEST_SIZE):
        record = mem[test + at.TEST_NEXT]
        if record and (
            oldest == 0 or mem[record + at.PENDING_MICROSTEP] < mem[oldest + at.PENDING_MICROSTEP]
        ):
            chosen, oldest = test, record
    if oldest == 0:
        return 0
    mem[chosen + at.TEST_NEXT] = _next_unlike(mem, chosen, oldest)
    mem[found] = oldest
    arity = mem[mem[oldest + at.PENDING_EVENT] + at.EVENT_ARITY]
    copy_words(mem, found + 1, oldest + at.PENDING_ARGUMENTS, arity)
    return mem[chosen + at.TEST_CODE]


@compiled
def list_all(mem: Words, records: Words) -> None:
    """Those of the edge in the first word, which has at least one."""
    record, index = mem[records[0] + at.EDGE_FIRST_WAITER], 0
    while record:
        records[index] = record
        record, index = mem[record + at.WAITER_NEXT], index + 1
