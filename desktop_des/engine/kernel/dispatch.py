"""The dispatch loop. It only dispatches: `opcodes` says what each instruction means."""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import RECOVERY, WIDTH, Op
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.kernel import (
    arithmetic,
    control,
    generators,
    queues,
    recording,
    scheduling,
    statistics,
    tables,
    variates,
    waiting,
)
from desktop_des.engine.kernel.arithmetic import store_int, store_real
from desktop_des.engine.kernel.words import (
    Words,
    branch,
    checked_add,
    checked_multiply,
    checked_subtract,
    copy_words,
    inlined,
    reals,
    spliced,
)


@spliced
def execute(code: Words, mem: Words) -> Status:
    """Run from RESUME until something needs the caller, leaving RESUME at that instruction."""
    real = reals(mem)
    pc = mem[at.RESUME]
    while True:
        op, a, b, c = code[pc], code[pc + 1], code[pc + 2], code[pc + 3]
        status, following = Status.OK, pc + WIDTH
        if op == Op.NEXT_EVENT:
            status = scheduling.begin_next_event(mem)
            following = mem[mem[at.CURRENT_EVENT] + at.EVENT_ENTRY + mem[at.NARRATING]]
        elif op == Op.SCHEDULE:
            status = scheduling.schedule(mem, a, real[b], c, code[pc + 4])
        elif op == Op.MOVE:
            mem[a] = mem[b]
        elif op == Op.MOVE_THREE:
            mem[a] = mem[b]
            mem[c] = mem[code[pc + 4]]
            mem[code[pc + 5]] = mem[code[pc + 6]]
        elif op == Op.TO_REAL:
            real[a] = float(mem[b])
        elif op == Op.TO_INT:
            status = arithmetic.to_int(mem, a, real[b], c)
        elif op == Op.ADD_INT:
            status = store_int(mem, a, checked_add(mem[b], mem[c]))
        elif op == Op.SUBTRACT_INT:
            status = store_int(mem, a, checked_subtract(mem[b], mem[c]))
        elif op == Op.MULTIPLY_INT:
            status = store_int(mem, a, checked_multiply(mem[b], mem[c]))
        elif op == Op.ADD_REAL:
            status = store_real(mem, a, real[b] + real[c], real[b], real[c])
        elif op == Op.SUBTRACT_REAL:
            status = store_real(mem, a, real[b] - real[c], real[b], real[c])
        elif op == Op.MULTIPLY_REAL:
            status = store_real(mem, a, real[b] * real[c], real[b], real[c])
        elif op == Op.DIVIDE_REAL:
            status = arithmetic.divide(mem, a, real[b], real[c])
        elif op == Op.FUNCTION_INT:
            status = arithmetic.int_function(mem, a, mem[b], mem[c], code[pc + 4])
        elif op == Op.FUNCTION_REAL:
            status = arithmetic.real_function(mem, a, real[b], real[c], code[pc + 4])
        elif op == Op.JUMP:
            following = c
        elif op == Op.IF_LESS_INT:
            following = branch(mem[a] < mem[b], c, following)
        elif op == Op.IF_AT_MOST_INT:
            following = branch(mem[a] <= mem[b], c, following)
        elif op == Op.IF_EQUAL_INT:
            following = branch(mem[a] == mem[b], c, following)
        elif op == Op.IF_UNEQUAL_INT:
            following = branch(mem[a] != mem[b], c, following)
        elif op == Op.IF_LESS_REAL:
            following = branch(real[a] < real[b], c, following)
        elif op == Op.IF_AT_MOST_REAL:
            following = branch(real[a] <= real[b], c, following)
        elif op == Op.IF_EQUAL_REAL:
            following = branch(real[a] == real[b], c, following)
        elif op == Op.IF_UNEQUAL_REAL:
            following = branch(real[a] != real[b], c, following)
        elif op == Op.LOOP:
            status, following = control.count_turn(mem), c
        elif op == Op.RANGE:
            status = Status.OK if mem[b + 2] else Status.DOMAIN
            following = branch(control.next_in_range(mem, a, b), following, c)
        elif op == Op.INDEX:
            status = control.index(mem, a, mem[b], mem[c], code[pc + 4], code[pc + 5])
        elif op == Op.ELEMENT:
            status = control.element(mem, a, mem[b], mem[c], code[pc + 4], code[pc + 5])
        elif op == Op.CELL:
            row, rows, column, columns = mem[c], code[pc + 4], mem[code[pc + 5]], code[pc + 6]
            status = control.cell(mem, a, b, row, rows, column, columns)
        elif op == Op.LOAD:
            mem[a] = mem[mem[b]]
        elif op == Op.STORE:
            mem[mem[a]] = mem[b]
        elif op == Op.LOAD_WORDS:
            copy_words(mem, a, mem[b] + code[pc + 4], c)
        elif op == Op.STORE_WORDS:
            copy_words(mem, mem[a] + code[pc + 4], b, c)
        elif op == Op.READ_INPUT:
            status = control.read_input(mem, a, b, c, code[pc + 4])
        elif op == Op.SET_LEVEL_INT:
            statistics.set_int(mem, mem[a], mem[b])
        elif op == Op.SET_LEVEL_REAL:
            statistics.set_real(mem, mem[a], real[b])
        elif op == Op.ADD_LEVEL_INT:
            status = statistics.add_int(mem, mem[a], mem[b])
        elif op == Op.RECORD:
            status = statistics.record(mem, mem[a], real[b])
        elif op == Op.STATISTIC:
            status = statistics.read(mem, a, mem[b], c, code[pc + 4])
        elif op == Op.RESTART_STATISTICS:
            statistics.restart(mem, a, b, c, code[pc + 4])
        elif op == Op.PUT:
            status = queues.put(mem, mem[a], b, c)
        elif op == Op.TAKE:
            status = queues.take(mem, mem[a], b, c, code[pc + 4], code[pc + 5])
        elif op == Op.ITEM_AT:
            status = queues.item_at(mem, mem[a], b, c, mem[code[pc + 4]])
        elif op == Op.TAKE_MATCH:
            if not queues.remove(mem, mem[a], code[pc + 4], c, code[pc + 5], code[pc + 6], b):
                status = Status.EMPTY_QUEUE
        elif op == Op.REMOVE:
            mem[code[pc + 5]] = queues.remove(mem, mem[a], b, c, code[pc + 4], code[pc + 6], 0)
        elif op == Op.FAIL:
            status = Status.DOMAIN
        elif op == Op.CLEAR:
            queues.clear(mem, mem[a], c)
        elif op == Op.EXPONENTIAL:
            status = variates.exponential(mem, a, b, real[c])
        elif op == Op.ERLANG:
            status = variates.erlang(mem, a, b, mem[c], real[code[pc + 4]])
        elif op == Op.DRAW:
            status = variates.draw(mem, a, b, c, code[pc + 4])
        elif op == Op.SUBSTREAM:
            status = generators.substream(mem, a, b, mem[c], code[pc + 4])
        elif op == Op.PERIOD:
            status = tables.period(mem, a, b, mem[c])
        elif op == Op.RETRY:
            status, following = control.count_try(mem, a), c
        elif op == Op.CANCEL:
            mem[c] = scheduling.cancel(mem, a, b, code[pc + 4])
        elif op == Op.REMAINING:
            real[c] = scheduling.remaining(mem, a, b, code[pc + 4])
        elif op == Op.WAIT:
            status = waiting.wait(mem, a, real[b], c, code[pc + 4])
        elif op == Op.REWIND_WAITERS:
            if mem[at.WAITERS] == 0 or not scheduling.begin_testing(mem, a, b):
                following = c
        elif op == Op.NEXT_WAITER:
            test = waiting.next_to_test(mem, a, b, code[pc + 4])
            following = test if test else c
        elif op == Op.RELEASE:
            status = scheduling.release(mem, mem[a], b)
        elif op == Op.PAUSE:
            mem[a], mem[at.BUDGET_END] = b, 0
        elif op == Op.LOG:
            recording.log(mem, a, b, c, code[pc + 4])
        elif op == Op.SAMPLE:
            recording.sample(mem, a, b, c)
        elif op == Op.OBSERVE:
            recording.observe(mem, a, real[b])
        elif op == Op.RESTART_RECORDER:
            recording.restart(mem, a)
        elif op == Op.RETURN:
            status = Status.RETURNED
        else:
            status = Status.UNHANDLED
        if status != Status.OK:
            mem[at.RESUME] = pc
            return status
        pc = following


@inlined
def recovers(code: Words, mem: Words, status: Status) -> bool:
    """Whether the failed instruction has somewhere to go on to, as in a watch. If so, go there."""
    is_failure = status != Status.UNHANDLED and status != Status.OUT_OF_FUEL
    recovery = code[mem[at.RESUME] + RECOVERY] if is_failure else 0
    if recovery > 0 or (recovery < 0 and status == Status.NO_DATA):
        mem[at.RESUME] = abs(recovery)
        return True
    return False
