"""Loops and indexing: the checks that keep a model's own code within bounds."""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.limits import MAX_LOOP_TURNS
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.kernel.words import Words, checked_add, inlined
from desktop_des.language.limits import MAX_TRIES


@inlined
def count_turn(mem: Words) -> Status:
    """All loops of one event share a limit. Running out of fuel lets the caller stop a long one."""
    if mem[at.FUEL] <= 0:
        return Status.OUT_OF_FUEL
    if mem[at.LOOP_EVENT] != mem[at.EVENTS]:
        mem[at.LOOP_EVENT], mem[at.LOOP_TURNS] = mem[at.EVENTS], 0
    if mem[at.LOOP_TURNS] >= MAX_LOOP_TURNS:
        return Status.ENDLESS_LOOP
    mem[at.FUEL] -= 1
    mem[at.LOOP_TURNS] += 1
    return Status.OK


@inlined
def spend(mem: Words, fuel: int) -> None:
    """Charge for a slow instruction, so that a batch of events cannot take long unnoticed."""
    mem[at.FUEL] -= fuel
    if mem[at.FUEL] <= 0:
        mem[at.BUDGET_END] = 0


@inlined
def count_try(mem: Words, tries: int) -> Status:
    """A try is a turn too, so that truncations within truncations still end."""
    status = count_turn(mem) if mem[tries] < MAX_TRIES else Status.DOMAIN
    mem[tries] += int(status == Status.OK)
    return status


@inlined
def next_in_range(mem: Words, result: int, bounds: int) -> bool:
    counter, stop, step = mem[bounds], mem[bounds + 1], mem[bounds + 2]
    if step == 0 or (counter >= stop if step > 0 else counter <= stop):
        return False
    following, overflowed = checked_add(counter, step)
    mem[bounds] = stop if overflowed else following
    mem[result] = counter
    return True


@inlined
def index(mem: Words, result: int, base: int, place: int, extent: int, stride: int) -> Status:
    if not 0 <= place < extent:
        return Status.BAD_INDEX
    mem[result] = base + place * stride
    return Status.OK


@inlined
def element(mem: Words, result: int, base: int, place: int, extent: int, stride: int) -> Status:
    if not 0 <= place < extent:
        return Status.BAD_INDEX
    mem[result] = mem[base + place * stride]
    return Status.OK


@inlined
def cell(
    mem: Words, result: int, table: int, row: int, rows: int, column: int, columns: int
) -> Status:
    if not (0 <= row < rows and 0 <= column < columns):
        return Status.BAD_INDEX
    mem[result] = mem[table + row * columns + column]
    return Status.OK


@inlined
def read_input(mem: Words, result: int, cursor: int, values: int, count: int) -> Status:
    if mem[cursor] >= count:
        return Status.INPUT_EXHAUSTED
    mem[result] = mem[values + mem[cursor]]
    mem[cursor] += 1
    return Status.OK
