"""Many short runs in one call of the kernel, so that replicating them never waits for the GIL.

This follows `Run` for a run that simply goes to its end. One that does anything else (fails, needs
room, is long) is left for `Run` to do again.
"""

import math

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Measure
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.kernel import statistics
from desktop_des.engine.kernel.words import Words, compiled, out_of_line, reals

_PREPARING, _STARTING, _RUNNING, _RESTARTING, _ENDING_IN_WARM_UP, _REPORTING = range(6)


@compiled
def begin_run(mem: Words, plan: Words) -> None:
    out_of_line()
    copy = plan[at.PLAN_TEMPLATE]
    for word in range(plan[copy + at.TOP]):
        mem[word] = plan[copy + word]
    streams, count = plan[at.PLAN_STREAMS], plan[at.PLAN_STREAM_COUNT]
    words = plan[at.PLAN_SEEDS] + plan[at.PLAN_DONE] * (count * at.STREAM_SIZE + 1)
    for stream in range(count):
        for word in range(at.STREAM_SIZE):
            mem[plan[streams + stream] + word] = plan[words + stream * at.STREAM_SIZE + word]
    mem[at.ANTITHETIC] = plan[words + count * at.STREAM_SIZE]
    _enter(mem, plan, _PREPARING, plan[at.PLAN_PREPARE])


@compiled
def _enter(mem: Words, plan: Words, stage: int, instruction: int) -> None:
    plan[at.PLAN_STAGE], mem[at.RESUME] = stage, instruction


@compiled
def next_stage(mem: Words, plan: Words, status: Status) -> bool:
    """Set up whatever follows `status`. False when all runs are done, or one must be left."""
    out_of_line()
    stage, real, times = plan[at.PLAN_STAGE], reals(mem), reals(plan)
    warming_up = times[at.PLAN_WARM_UP] > 0 and not mem[at.WARMED_UP]
    if stage == _RUNNING:
        return _after_events(mem, plan, status, warming_up)
    if status != Status.RETURNED:
        return False
    if stage == _PREPARING:
        _enter(mem, plan, _STARTING, plan[at.PLAN_START])
    elif stage == _ENDING_IN_WARM_UP:
        _enter(mem, plan, _REPORTING, plan[at.PLAN_OUTPUTS])
    elif stage == _REPORTING:
        _report(mem, plan)
        plan[at.PLAN_DONE] += 1
        if plan[at.PLAN_DONE] == plan[at.PLAN_RUNS]:
            return False
        begin_run(mem, plan)
    else:
        real[at.HORIZON] = times[at.PLAN_BEFORE_WARM_UP if warming_up else at.PLAN_STOP_TIME]
        _enter(mem, plan, _RUNNING, 0)
    return True


@compiled
def _after_events(mem: Words, plan: Words, status: Status, warming_up: bool) -> bool:
    real, times = reals(mem), reals(plan)
    timed = times[at.PLAN_STOP_TIME] < math.inf
    if status == Status.HORIZON or (status == Status.EMPTY and timed):
        real[at.CLOCK] = times[at.PLAN_WARM_UP if warming_up else at.PLAN_STOP_TIME]
        if warming_up:
            mem[at.WARMED_UP] = 1
            _enter(mem, plan, _RESTARTING, plan[at.PLAN_RESTART])
            return True
    elif status != Status.EMPTY and not (
        status == Status.BUDGET_SPENT and (mem[at.HALTED] or mem[at.CONDITION_MET])
    ):
        return False
    if warming_up:
        _enter(mem, plan, _ENDING_IN_WARM_UP, plan[at.PLAN_RESTART])
    else:
        _enter(mem, plan, _REPORTING, plan[at.PLAN_OUTPUTS])
    return True


@compiled
def _report(mem: Words, plan: Words) -> None:
    count = plan[at.PLAN_RESPONSE_COUNT]
    row = plan[at.PLAN_VALUES] + plan[at.PLAN_DONE] * count
    for index in range(count):
        response = plan[at.PLAN_RESPONSES] + 2 * index
        reals(plan)[row + index] = response_value(mem, plan[response], plan[response + 1])


@compiled
def response_value(mem: Words, address: int, storage_type: int) -> float:
    """A statistic's mean or an output; NaN for no data."""
    if storage_type < at.INT_CELL:
        return statistics.measure(mem, address, storage_type, Measure.MEAN.value)[0]
    if mem[address] == at.MISSING:
        return math.nan
    return float(mem[address]) if storage_type == at.INT_CELL else reals(mem)[address]
