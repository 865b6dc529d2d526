"""What a user can do to a run under way.

Each is described by names, not addresses, so that it can be replayed under other probes. One that
cannot be applied raises `ModelError` and changes nothing.
"""

import math
from dataclasses import dataclass

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Op, Service, Status
from desktop_des.engine.compiler.assembler import Assembler
from desktop_des.engine.compiler.layout import word
from desktop_des.engine.debugging import live_edit
from desktop_des.engine.run import inspection
from desktop_des.engine.run.runner import Run
from desktop_des.language import tree
from desktop_des.language.core import DEFAULT_PRIORITY
from desktop_des.language.types import Type
from desktop_des.model.meaning import same_meaning
from desktop_des.model.values import INT_MAX, INT_MIN, Id, Scalar
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import show, show_call, show_time

EDITED = "Edited the model"


@dataclass(frozen=True)
class Edit:
    checked: tree.CheckedModel

    def apply(self, run: Run) -> str:
        if reason := live_edit.why_restart_is_needed(run, self.checked):
            raise ModelError(reason)
        old, new = run.program.checked.model, self.checked.model
        live_edit.relink(run, self.checked, run.program.probes)
        return "Changed the run settings" if same_meaning(old.replace(run=new.run), new) else EDITED


@dataclass(frozen=True)
class SetValue:
    variable: str
    element: int
    value: Scalar

    def apply(self, run: Run) -> str:
        storage = run.program.storage.get(self.variable)
        if storage is None or storage.symbol.kind != "variable":
            raise ModelError(f"There is no variable {self.variable} at this point of the run.")
        symbol, console = storage.symbol, run.program.console
        if not symbol.type.is_number or not 0 <= self.element < symbol.size:
            raise ModelError(f"{symbol.name} has no such number to set.")
        name = inspection.element_name(storage, self.element)
        value = _as_type(self.value, symbol.type, name)
        address = storage.address + self.element * storage.stride
        level = Op.SET_LEVEL_REAL if symbol.type == Type.REAL else Op.SET_LEVEL_INT
        _execute(run, [address, value], level if symbol.tracked else Op.STORE, console, console + 1)
        return f"Set {name} to {show(value)}"


@dataclass(frozen=True)
class Inject:
    event: Id
    delay: float = 0.0
    arguments: tuple[Scalar, ...] = ()
    priority: float = DEFAULT_PRIORITY

    def apply(self, run: Run) -> str:
        events = {event.id: (address, event) for address, event in run.program.events.items()}
        if self.event not in events:
            raise ModelError("That event is not in the model at this point of the run.")
        address, event = events[self.event]
        if len(self.arguments) != len(event.parameters):
            names = ", ".join(slot.name for slot in event.parameters) or "none"
            raise ModelError(f"{event.name} needs one argument for each parameter: {names}.")
        if not 0 <= self.delay < math.inf:
            raise ModelError("The delay must be 0 or more, and finite.")
        arguments = [
            _as_type(value, slot.type, slot.name)
            for value, slot in zip(self.arguments, event.parameters, strict=True)
        ]
        edge = run.program.console
        timing = edge + at.EDGE_SIZE
        words = [
            address,
            0,
            0,
            float(self.delay),
            _as_type(self.priority, Type.REAL, "The priority"),
        ]
        _execute(run, [*words, *arguments], Op.SCHEDULE, edge, timing, timing + 1, timing + 2)
        return (
            f"Scheduled {show_call(event.name, arguments)} for {show_time(run.clock + self.delay)}"
        )


@dataclass(frozen=True)
class CancelPending:
    serial: int

    def apply(self, run: Run) -> str:
        machine = run.machine
        records = inspection.all_records(machine)
        found = records[machine.mem[records + at.PENDING_SERIAL] == self.serial]
        if not len(found):
            raise ModelError("That event is no longer pending.")
        entry = inspection.pending_event(run.program, machine.mem, int(found[0]))
        machine.ask(Service.WITHDRAW, found)
        return (
            f"Cancelled {show_call(entry.event.name, entry.arguments)} at {show_time(entry.time)}"
        )


Intervention = Edit | SetValue | Inject | CancelPending


def apply(intervention: Intervention, run: Run) -> str:
    """Gives what was done, in words. A run that had ended goes on if it now can."""
    done = intervention.apply(run)
    run.call("observe")
    pending = inspection.pending_count(run.machine)
    if (run.stopped == "time" and run.clock < run.stop_time) or (
        run.stopped == "empty" and pending
    ):
        run.stopped = None
    return done


def _as_type(value: Scalar, type: Type, holder: str) -> Scalar:
    whole = value % 1 == 0 and INT_MIN <= value <= INT_MAX
    fits = {Type.REAL: not math.isnan(value), Type.INT: whole, Type.BOOL: value in (0, 1)}
    if not fits[type]:
        raise ModelError(f"{holder} is {type.noun}, so it cannot be {show(value)}.")
    return type.cast(value) + 0.0 if type == Type.REAL else type.cast(value)


def _execute(run: Run, words: list[Scalar], op: Op, *operands: int) -> None:
    """Run one instruction whose operands are `words`, written to the program's console."""
    machine, code = run.machine, Assembler()
    console = run.program.console
    machine.mem[console : console + len(words)] = np.array([word(x) for x in words], np.int64)
    code.emit(op, *operands)
    code.emit(Op.RETURN)
    if machine.call(0, code.finish()) != Status.RETURNED:
        raise ModelError("The run has no room, or no time, for that event.")
