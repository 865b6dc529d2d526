"""What a user can do to a run under way.

Each is described by names, not addresses, so that it can be replayed under other probes. One that
cannot be applied raises `ModelError` and changes nothing.
"""

import math
from dataclasses import dataclass

from desktop_des.engine.debugging import live_edit
from desktop_des.engine.memory import changes, pending
from desktop_des.engine.run.elements import element_name
from desktop_des.engine.run.runner import Run
from desktop_des.language import tree
from desktop_des.language.core import DEFAULT_PRIORITY
from desktop_des.language.types import KindType, Type
from desktop_des.language.values import as_word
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
        live_edit.recompile(run, self.checked, run.program.probes)
        return "Changed the run settings" if same_meaning(old.replace(run=new.run), new) else EDITED


@dataclass(frozen=True)
class SetValue:
    variable: str
    element: int
    value: Scalar | str

    def apply(self, run: Run) -> str:
        symbol = run.program.symbol(self.variable)
        if symbol is None or symbol.kind != "variable":
            raise ModelError(f"There is no variable {self.variable} at this point of the run.")
        if not symbol.type.is_number or not 0 <= self.element < symbol.size:
            raise ModelError(f"{symbol.name} has no such number to set.")
        name = element_name(symbol, self.element)
        value = _as_type(self.value, symbol.type, name)
        changes.set_value(run.machine, symbol, self.element, value)
        return f"Set {name} to {show(value)}"


@dataclass(frozen=True)
class Inject:
    event: Id
    delay: float = 0.0
    arguments: tuple[Scalar | str, ...] = ()
    priority: float = DEFAULT_PRIORITY

    def apply(self, run: Run) -> str:
        events = {event.heading.id: event.heading for event in run.program.model.events}
        if self.event not in events:
            raise ModelError("That event is not in the model at this point of the run.")
        event = events[self.event]
        if len(self.arguments) != len(event.parameters):
            names = ", ".join(slot.name for slot in event.parameters) or "none"
            raise ModelError(f"{event.name} needs one argument for each parameter: {names}.")
        if not 0 <= self.delay < math.inf:
            raise ModelError("The delay must be 0 or more, and finite.")
        arguments = [
            _as_type(value, slot.type, slot.name)
            for value, slot in zip(self.arguments, event.parameters, strict=True)
        ]
        priority = _as_type(self.priority, Type.REAL, "The priority")
        changes.schedule(run.machine, event, self.delay, priority, arguments)
        return (
            f"Scheduled {show_call(event.name, arguments)} for {show_time(run.clock + self.delay)}"
        )


@dataclass(frozen=True)
class CancelPending:
    serial: int

    def apply(self, run: Run) -> str:
        entry = changes.cancel(run.machine, self.serial)
        call = show_call(entry.event.name, entry.arguments)
        return (
            f"Cancelled the waiting {call}"
            if entry.waits
            else f"Cancelled {call} at {show_time(entry.time)}"
        )


Intervention = Edit | SetValue | Inject | CancelPending


def apply(intervention: Intervention, run: Run) -> str:
    """Gives what was done, in words. A run that had ended goes on if it now can."""
    done = intervention.apply(run)
    run.call("release")
    run.call("observe")
    if (run.stopped == "time" and run.clock < run.stop_time) or (
        run.stopped == "empty" and pending.count(run.machine)
    ):
        run.stopped = None
    return done


def _as_type(value: Scalar | str, type: Type, holder: str) -> Scalar:
    if isinstance(type, KindType):
        if value not in type.words:
            raise ModelError(f"{holder} is {type.noun}: one of {', '.join(type.words[:12])}.")
        return as_word(type.words.index(value), type)
    if not type.is_number:
        raise ModelError(f"{holder} is {type.noun}, which only an event can make.")
    if isinstance(value, str):
        raise ModelError(f"'{value[:30]}' is not one number. Type a number such as 2.5.")
    whole = value % 1 == 0 and INT_MIN <= value <= INT_MAX
    fits = {Type.REAL: not math.isnan(value), Type.INT: whole, Type.BOOL: value in (0, 1)}
    if not fits[type]:
        raise ModelError(f"{holder} is {type.noun}, so it cannot be {show(value)}.")
    return type.cast(value) + 0.0 if type == Type.REAL else type.cast(value)
