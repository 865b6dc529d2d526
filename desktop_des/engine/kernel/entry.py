"""The kernel's one way in, so that there is one function to compile, cache and load."""

import math
from typing import Any

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import REPORTED_MEASURES, Service
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.kernel import batch, dispatch, event_list, scheduling, statistics, waiting
from desktop_des.engine.kernel.words import Words, compiled, reals, words


def serve(service: int, memory: Any, data: Any) -> int:
    """`data` is the code to execute, or else the request and the room for its answer."""
    mem, given = words(memory), words(data)
    batched = service == Service.REPLICATE
    if batched or service == Service.EXECUTE:
        code = words(data[given[at.PLAN_CODE] if batched else 0 :])
        if batched:
            batch.begin_run(mem, given)
        while True:
            status = dispatch.execute(code, mem)
            if dispatch.recovers(code, mem, status):
                continue
            if not (batched and batch.next_stage(mem, given, status)):
                return status.value
    if service == Service.DOUBLE_ROOM:
        scheduling.double_room(mem)
    elif service == Service.LIST_PENDING:
        event_list.list_all(mem, given)
    elif service == Service.LIST_WAITERS:
        waiting.list_all(mem, given)
    elif service == Service.SUMMARISE:
        return _summarise(mem, given).value
    elif service == Service.READ_RESPONSES:
        # A count, then pairs of an address and a storage type, become their values.
        for index in range(given[0]):
            value = batch.response_value(mem, given[2 * index + 1], given[2 * index + 2])
            reals(given)[index] = value
    elif service == Service.WITHDRAW:
        scheduling.withdraw(mem, given[0])
    elif service == Service.INSERT and reals(mem)[given[0] + at.TIME] == math.inf:
        waiting.insert(mem, given[0])
    elif service == Service.INSERT:
        record = given[0]
        now = mem[record + at.TIME] <= mem[at.CLOCK]
        scheduling.insert(mem, mem[record + at.PENDING_EVENT], record, now)
    elif service == Service.CLOCK_FOR:
        if mem[at.TIME_STEP]:
            reals(given)[0] = scheduling.end_of_step(mem, reals(given)[0])
    else:
        return Status.UNHANDLED.value
    return Status.OK.value


@compiled
def _summarise(mem: Words, data: Words) -> Status:
    """(first, count, stride, storage_type) becomes a row of measures for each statistic."""
    first, count, stride, storage_type = data[0], data[1], data[2], data[3]
    for index in range(count):
        for which in range(REPORTED_MEASURES):
            value, handled = statistics.measure(mem, first + index * stride, storage_type, which)
            if not handled:
                return Status.UNHANDLED
            reals(data)[REPORTED_MEASURES * index + which] = value
    return Status.OK
