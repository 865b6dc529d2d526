"""Changes a run from outside, between its events. One that fails raises `ModelError`."""

import math
from collections.abc import Sequence

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Op, Service
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.bytecode.program import Memory, Program
from desktop_des.engine.compiler.assembler import Assembler
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.compiler.layout import word
from desktop_des.engine.memory import pending
from desktop_des.engine.memory.machine import MAX_WORDS, Machine
from desktop_des.language.lower.graph import Heading, LoweredModel
from desktop_des.language.symbols import Symbol
from desktop_des.language.types import Type, width_of
from desktop_des.model.values import Scalar
from desktop_des.support.errors import ModelError


def set_value(machine: Machine, variable: Symbol, element: int, value: Scalar) -> None:
    """`value` has the variable's type. Its statistics follow, as after an assignment."""
    address = machine.program.storage_of(variable).address_of(element)
    level = Op.SET_LEVEL_REAL if variable.type == Type.REAL else Op.SET_LEVEL_INT
    _execute(machine, level if variable.tracked else Op.STORE, [address], [value])


def schedule(
    machine: Machine, event: Heading, delay: float, priority: float, arguments: Sequence[Scalar]
) -> None:
    """Along an edge that is not in the model. The arguments have the parameters' types."""
    edge = [0] * at.EDGE_SIZE
    edge[at.EDGE_TARGET] = next(a for a, e in machine.program.events.items() if e.id == event.id)
    _execute(machine, Op.SCHEDULE, edge, [float(delay)], [float(priority)], arguments)


def cancel(machine: Machine, serial: int) -> pending.Pending:
    records = _all_records(machine)
    found = records[machine._mem[records + at.PENDING_SERIAL] == serial]
    if not len(found):
        raise ModelError("That event is no longer pending.")
    entry = pending.read(machine, int(found[0]))
    machine._ask(Service.WITHDRAW, found)
    return entry


def replace_program(
    machine: Machine, model: LoweredModel, probes: Probes, replication: int
) -> None:
    """Compile `model` so that whatever is unchanged keeps its state, and load it."""
    program = compile_model(model, probes, machine.program.addresses, machine._mem.item(at.TOP))
    if program.top > MAX_WORDS:
        raise ModelError("The new arrays need more memory than a run may use.")
    withdrawn = _withdraw_resized_records(machine, program)
    machine._load(program, replication)
    for words in withdrawn:
        _insert_again(machine, words)


def _all_records(machine: Machine) -> Memory:
    return np.concatenate([pending.records_of(machine), pending.waiter_records(machine)])


def _execute(machine: Machine, op: Op, *operands: Sequence[Scalar]) -> None:
    """Run one instruction, each of whose operands is the address of these words."""
    address, addresses = machine.program.intervention_operands, []
    for values in operands:
        addresses.append(address)
        machine._mem[address : address + len(values)] = [word(value) for value in values]
        address += len(values)
    code = Assembler()
    code.emit(op, *addresses)
    code.emit(Op.RETURN)
    if machine._call(code.finish(), 0):
        raise ModelError("The run has no room, or no time, for that event.")


def _withdraw_resized_records(machine: Machine, program: Program) -> list[Memory]:
    """Take out the pending events of each event whose records are now linked otherwise.

    Each comes with the word before it, which is a waiter's delay.
    """
    withdrawn, mem = [], machine._mem
    for event in machine.program.events.keys() & program.events.keys():
        layout = (event + word for word in (at.EVENT_LINKS, at.EVENT_INDEXES, at.EVENT_IGNORED))
        if all(mem[cell] == program.words[cell] for cell in layout):
            continue
        size = at.PENDING_ARGUMENTS + width_of(program.events[event].parameters)
        records = _all_records(machine)
        for record in records[mem[records + at.PENDING_EVENT] == event].tolist():
            withdrawn.append(mem[record + at.WAITER_DELAY : record + size].copy())
            machine._ask(Service.WITHDRAW, np.array([record], np.int64))
        mem[event + at.EVENT_FREE] = 0  # its spare records are the wrong size too
    return withdrawn


def _insert_again(machine: Machine, saved: Memory) -> None:
    mem, delay, words = machine._mem, saved[0], saved[-at.WAITER_DELAY :]
    links = int(mem[words[at.PENDING_EVENT] + at.EVENT_LINKS])
    if not machine._make_room(links + len(words)):
        raise ModelError("There is not enough memory to index the pending events.")
    record = mem.item(at.TOP) + links
    mem[at.TOP] = record + len(words)
    mem[record : record + len(words)] = words
    if machine._real[record + at.TIME] == math.inf:
        mem[record + at.WAITER_DELAY] = delay
    machine._ask(Service.INSERT, np.array([record], np.int64))
