"""Brown's calendar queue. Each day is a splay tree, so a crowd at one time stays logarithmic."""

import math

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.kernel import splay
from desktop_des.engine.kernel.order import insert_in_tree, precedes
from desktop_des.engine.kernel.words import Words, compiled, inlined, reals

_LAST_DAY = 2.0**62
_WORK_BETWEEN_RESIZES = 64  # for each bucket, which keeps resizing a small share of the time


@inlined
def _day(mem: Words, record: int) -> int:
    real = reals(mem)
    return int(min(real[record + at.TIME] * real[at.CALENDAR_RATE], _LAST_DAY))


@inlined
def _bucket(mem: Words, day: int) -> int:
    return mem[at.LIST_TABLE] + (day & (mem[at.CALENDAR_BUCKETS] - 1))


@compiled
def _insert_in_day(mem: Words, record: int) -> None:
    day = _day(mem, record)
    mem[at.CALENDAR_DAY] = min(mem[at.CALENDAR_DAY], day)
    insert_in_tree(mem, _bucket(mem, day), record, at.LIST_LINKS)


@compiled
def insert(mem: Words, record: int) -> None:
    _insert_in_day(mem, record)
    mem[at.CALENDAR_AGE] += 1
    if mem[at.LIST_SIZE] > 2 * mem[at.CALENDAR_BUCKETS]:
        _resize(mem)


@compiled
def remove(mem: Words, record: int) -> None:
    splay.remove(mem, _bucket(mem, _day(mem, record)), record + at.LIST_LINKS)


@compiled
def first(mem: Words) -> int:
    """The list must not be empty."""
    buckets = mem[at.CALENDAR_BUCKETS]
    if mem[at.CALENDAR_AGE] > _WORK_BETWEEN_RESIZES * buckets or 8 * mem[at.LIST_SIZE] < buckets:
        _resize(mem)
    earliest, today = 0, mem[at.CALENDAR_DAY]
    for day in range(today, today + mem[at.CALENDAR_BUCKETS]):
        node = splay.first(mem, _bucket(mem, day))
        if node:
            record = node - at.LIST_LINKS
            if _day(mem, record) == day:
                earliest = record
                break
            if earliest == 0 or precedes(mem, record, earliest):
                earliest = record
        mem[at.CALENDAR_AGE] += 1
    mem[at.CALENDAR_DAY] = _day(mem, earliest)
    return earliest


@compiled
def _resize(mem: Words) -> None:
    """Choose the number and length of days afresh, and insert everything again."""
    real, table = reals(mem), mem[at.LIST_TABLE]
    chain, ahead, logs = 0, 0, 0.0
    for bucket in range(table, table + mem[at.CALENDAR_BUCKETS]):
        while mem[bucket]:
            node = splay.first(mem, bucket)
            splay.remove(mem, bucket, node)
            mem[node], chain = chain, node
            wait = real[node - at.LIST_LINKS + at.TIME] - real[at.CLOCK]
            if wait > 0:
                ahead += 1
                logs += math.log(wait)
    if ahead:
        # About two events a day at the head. A geometric mean is little moved by far-off events.
        real[at.CALENDAR_RATE] = min(ahead / (4 * math.exp(logs / ahead)), 1e300)
    buckets = 1
    while buckets < mem[at.LIST_SIZE]:
        buckets *= 2
    mem[at.CALENDAR_BUCKETS], mem[at.CALENDAR_AGE] = buckets, 0
    mem[at.CALENDAR_DAY] = int(_LAST_DAY)
    while chain:
        node, chain = chain, mem[chain]
        _insert_in_day(mem, node - at.LIST_LINKS)
