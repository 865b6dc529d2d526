"""Scheduling, cancelling, and beginning the next event: the rules of a run's time.

An infinite delay schedules nothing. Cancelling what is not pending does nothing. Under a time
step, events keep their true times, and the clock is the next multiple of the step. A delay counts
from the clock, but an event with none shares the true time of its cause: otherwise two arrivals in
one step would both see a free server before either started service.
"""

import math

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.limits import MAX_EVENTS_AN_INSTANT
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.kernel import cancel_index, event_list, pool, waiting
from desktop_des.engine.kernel.words import Words, compiled, copy_words, inlined, out_of_line, reals

_EXACT_MULTIPLES = 2.0**52
_STEP_SLACK = 1e-14  # relative; 0.1 + 0.2 is due in the step that ends at 0.3


@compiled
def _on_grid(mem: Words, time: float) -> float:
    out_of_line()
    real = reals(mem)
    numerator, denominator = real[at.RESOLUTION], real[at.RESOLUTION + 1]
    multiple = time * denominator / numerator
    if multiple >= _EXACT_MULTIPLES:
        return time
    return max(float(np.rint(multiple)) * numerator / denominator, real[at.CLOCK])


@compiled
def end_of_step(mem: Words, time: float) -> float:
    out_of_line()
    real = reals(mem)
    numerator, denominator = real[at.TIME_STEP], real[at.TIME_STEP + 1]
    multiple = time * denominator / numerator
    if multiple >= _EXACT_MULTIPLES:
        return time
    steps = float(np.ceil(multiple - min(multiple * _STEP_SLACK, 0.25)))
    return max(steps * numerator / denominator, real[at.CLOCK])


@inlined
def schedule(mem: Words, edge: int, delay: float, priority: int, arguments: int) -> Status:
    real = reals(mem)
    clock = real[at.CLOCK]
    time = clock + delay
    if delay < 0:
        if not mem[at.FORGIVE_NEGATIVE]:
            return Status.NEGATIVE_DELAY
        time = clock
    elif time == math.inf:
        return Status.OK if delay == math.inf else Status.OVERFLOW
    if mem[at.LIST_SIZE] + 2 > mem[at.LIST_ROOM]:
        return Status.LIST_FULL
    event = mem[edge + at.EDGE_TARGET]
    arity = mem[event + at.EVENT_ARITY]
    record = pool.allocate(
        mem, event + at.EVENT_FREE, mem[event + at.EVENT_LINKS], at.PENDING_ARGUMENTS + arity
    )
    if record == 0:
        return Status.NEEDS_ROOM
    if delay < 0:
        mem[at.NEGATIVE_DELAYS] += 1
    if mem[at.RESOLUTION]:
        time = _on_grid(mem, time)
    now = time == clock
    if mem[at.TIME_STEP] and now and clock == real[at.INSTANT]:
        time = min(real[at.TRUE_TIME], clock)
    mem[at.SERIAL] += mem[at.SERIAL_STEP]
    real[record + at.TIME] = real[edge + at.EDGE_DUE] = time
    mem[record + at.PENDING_MICROSTEP] = mem[at.MICROSTEP] + mem[at.MICROSTEP_STEP] if now else 0
    mem[record + at.PRIORITY] = mem[priority]
    mem[record + at.PENDING_SERIAL] = mem[at.SERIAL]
    mem[record + at.PENDING_EVENT] = event
    mem[record + at.SOURCE] = edge
    mem[record + at.CAUSE] = mem[at.EVENTS]
    real[record + at.SCHEDULED_AT] = clock
    copy_words(mem, record + at.PENDING_ARGUMENTS, arguments, arity)
    mem[edge + at.EDGE_FIRED] += 1
    insert(mem, event, record, now)
    return Status.OK


@inlined
def insert(mem: Words, event: int, record: int, now: bool) -> None:
    mem[event + at.EVENT_PENDING] += 1
    event_list.insert(mem, record, now)
    if mem[event + at.EVENT_INDEXES]:
        cancel_index.add(mem, event, record)


@inlined
def _retire(mem: Words, event: int, record: int) -> None:
    if mem[event + at.EVENT_INDEXES]:
        cancel_index.discard(mem, event, record)
    mem[event + at.EVENT_PENDING] -= 1
    pool.release(mem, event + at.EVENT_FREE, record)


@compiled
def withdraw(mem: Words, record: int) -> None:
    if reals(mem)[record + at.TIME] == math.inf:
        waiting.remove(mem, record)
    else:
        event_list.remove(mem, record)
    _retire(mem, mem[record + at.PENDING_EVENT], record)


@compiled
def cancel(mem: Words, edge: int, ignored: int, arguments: int) -> int:
    """Gives the record that was removed, or 0."""
    out_of_line()
    record = cancel_index.earliest(mem, mem[edge + at.EDGE_TARGET], ignored, arguments)
    if record:
        withdraw(mem, record)
        mem[edge + at.EDGE_FIRED] += 1
    return record


@compiled
def remaining(mem: Words, event: int, ignored: int, arguments: int) -> float:
    out_of_line()
    real, record = reals(mem), cancel_index.earliest(mem, event, ignored, arguments)
    return max(real[record + at.TIME] - real[at.CLOCK], 0.0) if record else math.inf


@compiled
def begin_testing(mem: Words, tests: int, count: int) -> bool:
    """Whether no event is left at this instant, so that the waiters are to be tested."""
    out_of_line()
    real, record = reals(mem), event_list.first(mem)
    if record:
        time = real[record + at.TIME]
        if (end_of_step(mem, time) if mem[at.TIME_STEP] else time) <= real[at.CLOCK]:
            return False
    waiting.rewind(mem, tests, count)
    return True


@compiled
def release(mem: Words, record: int, delay: int) -> Status:
    """Schedule a waiter. Its cause is still the event that made it wait."""
    out_of_line()
    events, mem[at.EVENTS] = mem[at.EVENTS], mem[record + at.CAUSE]
    mem[delay] = mem[record + at.WAITER_DELAY]
    edge, arguments = mem[record + at.SOURCE], record + at.PENDING_ARGUMENTS
    status = schedule(mem, edge, reals(mem)[delay], record + at.PRIORITY, arguments)
    mem[at.EVENTS] = events
    if status == Status.OK:
        withdraw(mem, record)
    return status


@inlined
def begin_next_event(mem: Words) -> Status:
    real = reals(mem)
    events = mem[at.EVENTS]
    if events >= mem[at.BUDGET_END]:
        return Status.BUDGET_SPENT
    record = event_list.first(mem)
    if record == 0:
        return Status.EMPTY
    time = real[record + at.TIME]
    if mem[at.TIME_STEP]:
        time = end_of_step(mem, time)
    if time > real[at.HORIZON]:
        return Status.HORIZON
    instant_start = events if time > real[at.INSTANT] else mem[at.INSTANT_START]
    if events - instant_start >= MAX_EVENTS_AN_INSTANT:
        return Status.ENDLESS_INSTANT
    event_list.remove_first(mem, record)
    event = mem[record + at.PENDING_EVENT]
    real[at.CLOCK] = real[at.INSTANT] = time
    mem[at.TRUE_TIME] = mem[record + at.TIME]
    mem[at.INSTANT_START] = instant_start
    mem[at.EVENTS] = events + 1
    mem[at.CURRENT_EVENT] = event
    mem[at.CURRENT_SOURCE] = mem[record + at.SOURCE]
    mem[at.CURRENT_CAUSE] = mem[record + at.CAUSE]
    mem[at.MICROSTEP] = max(mem[record + at.PENDING_MICROSTEP], 0)  # the start event's is negative
    copy_words(mem, at.ARGUMENTS, record + at.PENDING_ARGUMENTS, mem[event + at.EVENT_ARITY])
    mem[event + at.EVENT_COUNT] += 1
    _retire(mem, event, record)
    return Status.OK


@compiled
def double_room(mem: Words) -> None:
    """Move the list's tables to the top of memory, which has been zeroed and has space."""
    room, top = mem[at.LIST_ROOM], mem[at.TOP]
    copy_words(mem, top, mem[at.LIST_TABLE], 2 * room)
    mem[at.LIST_TABLE], mem[at.LIST_ROOM], mem[at.TOP] = top, 2 * room, top + 4 * room
    old_index = mem[at.INDEX_TABLE]
    if old_index:
        mem[at.INDEX_TABLE] = mem[at.TOP]
        mem[at.TOP] += 2 * room
        cancel_index.rehash(mem, old_index, room)
