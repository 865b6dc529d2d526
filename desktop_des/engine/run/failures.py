"""Turns a failing instruction into a message: when, where, what text, and with which values."""

from typing import assert_never

from desktop_des.engine.bytecode.limits import MAX_EVENTS_AN_INSTANT, MAX_LOOP_TURNS
from desktop_des.engine.bytecode.status import Status
from desktop_des.engine.memory.failed import FailedInstruction, edges_holding_the_clock
from desktop_des.engine.memory.machine import MAX_GIB, Failure, Machine
from desktop_des.language import core
from desktop_des.language.builtins import FORMS
from desktop_des.language.diagnostics import Place
from desktop_des.language.limits import MAX_TRIES
from desktop_des.language.types import Type
from desktop_des.model.refs import Ref
from desktop_des.support.numbers import show

_EVENTS_TO_FIND_A_CYCLE = 10_000
_MOST_LISTED = 24  # values of a table


class RunError(RuntimeError):
    """The model failed while running. The state at that moment is left to inspect."""

    def __init__(self, message: str, place: Place, clock: float, cause: str = "") -> None:
        super().__init__(message, place, clock)
        self.place = place
        self.clock = clock
        self.cause = cause or message  # without the time and the place

    def __str__(self) -> str:
        return str(self.args[0])


def explain(machine: Machine, failure: Failure) -> RunError:
    program, status, clock = machine.program, failure.status, machine.clock
    model = program.checked.model
    when = f"At time {show(clock, 12)} (event number {machine.events})"
    assert status != Status.UNHANDLED, "The kernel lacks a branch for an instruction."
    if status == Status.ENDLESS_INSTANT:
        place, cause = _endless_instant(machine)
        return RunError(f"{when}, {place.describe(model)}: {cause}", place, clock)
    failed = FailedInstruction(machine, failure)
    place, text = failed.place, program.model.text_at(failed.place)
    cause = f"{f'`{text}`: ' if text else ''}{_cause(failed, status)}{_values(machine, failed)}"
    return RunError(f"{when}, {place.describe(model)}: {cause}", place, clock, cause)


def _values(machine: Machine, failed: FailedInstruction) -> str:
    text_at = machine.program.model.text_at
    values = {text_at(place): show(value, 12) for place, value in failed.named_values()}
    listed = ", ".join(f"{name} = {value}" for name, value in values.items() if name)
    return f" Here {listed}." if listed else ""


def _cause(failed: FailedInstruction, status: Status) -> str:
    node = failed.node
    match status:
        case Status.NEGATIVE_DELAY:
            return (
                f"the delay is {show(failed.delay(), 12)}, and a delay cannot be negative. "
                "Use max(0, …), or a distribution that stays above 0."
            )
        case Status.BAD_INDEX:
            index, extent = failed.bad_index()
            if isinstance(node, core.Convert):
                return f"{index} is outside {node.type}, whose positions are 0 to {extent - 1}."
            array = node.of if isinstance(node, core.Take) else node
            name = array.symbol.name if isinstance(array, core.Item) else "this list"
            return f"index {index} is outside {name}, {_indices(extent)}."
        case Status.EMPTY_QUEUE if isinstance(node, core.Take) and node.key:
            return "no item of the queue matches. Test first, with any()."
        case Status.EMPTY_QUEUE:
            return "the queue is empty. Test its len() first, as in the condition of the edge here."
        case Status.INPUT_EXHAUSTED:
            assert isinstance(node, core.Next)
            size = node.of.symbol.size
            return f"all {size} values of the input have been read. Test has_next() first."
        case Status.NO_DATA:
            return "there is no data for this yet. Use it once there are observations."
        case Status.ENDLESS_LOOP:
            return (
                f"this loop seems endless: one event may make {MAX_LOOP_TURNS:,} turns. "
                "Make sure that its condition becomes false."
            )
        case Status.OUT_OF_FUEL:
            return "this takes too long to work out. Use a smaller array, or a simpler value."
        case Status.NEEDS_ROOM | Status.LIST_FULL:
            return _out_of_room(failed)
        case Status.OVERFLOW | Status.DIVISION_BY_ZERO | Status.DOMAIN:
            return _bad_value(failed, status)
        case (
            Status.OK
            | Status.BUDGET_SPENT
            | Status.HORIZON
            | Status.EMPTY
            | Status.RETURNED
            | Status.ENDLESS_INSTANT
            | Status.UNHANDLED
        ):
            raise AssertionError(f"{status.name} is not the failure of one instruction.")
        case _:
            assert_never(status)


def _bad_value(failed: FailedInstruction, status: Status) -> str:
    if failed.schedules:
        return f"a delay of {show(failed.delay())} overflows the clock."
    match node := failed.node:
        case core.Record():
            return (
                f"with {show(failed.observation())}, the tally's total overflows or is undefined."
            )
        case core.Truncated():
            low, high = map(show, failed.truncation_range())
            return (
                f"none of {MAX_TRIES:,} draws fell from {low} to {high}. "
                "Widen the range, or change the distribution."
            )
        case core.Period():
            return f"each period needs a length above 0, but they are {_table(failed, 0)}."
        case core.For():
            return "the step of range() is 0."
        case core.Element():
            index, length = failed.row_overrun()
            return f"index {index} is outside this row of {node.symbol.name}, {_indices(length)}."
        case core.Fail():
            return f"{node.message}."
        case core.Picked():
            total, chance = (operand or 0 for operand in failed.operands())
            if chance < 0:
                return f"the chance is {show(chance, 12)}, and a chance cannot be negative."
            return (
                f"with this chance of {show(chance, 12)}, those of the event's edges come to "
                f"{show(total + chance, 12)}. They share one draw, so they may not pass 1."
            )
        case core.Draw():
            return _bad_draw(failed, status, node)
    assert isinstance(node, core.Expr)
    return _bad_arithmetic(failed, status, node)


def _indices(extent: int) -> str:
    return f"whose indices run from 0 to {extent - 1}" if extent else "which is empty"


def _out_of_room(failed: FailedInstruction) -> str:
    if failed.makes_substream:
        return "there are so many substreams that memory has run out. Use fewer values."
    length = failed.full_length()
    what = (
        f"{length:,} events are pending"
        if failed.schedules
        else f"this queue holds {length:,} items"
    )
    return (
        f"{what}, and memory has run out (a run may use {MAX_GIB} GiB). "
        "Look for something that grows without end."
    )


def _table(failed: FailedInstruction, number: int) -> str:
    values, length = failed.table(number, _MOST_LISTED)
    return f"[{', '.join(map(show, values))}{', …' if length > len(values) else ''}]"


def _bad_draw(failed: FailedInstruction, status: Status, node: core.Draw) -> str:
    form = node.variate
    if node.tables:
        given = " and ".join(
            f"the {name} are {_table(failed, number)}"
            for number, name in enumerate(form.parameters[: form.tables])
        )
    else:
        given = ", ".join(
            f"{name} is {show(failed.draw_argument(number, node.arguments[number].type), 12)}"
            for number, name in enumerate(form.parameters)
        )
    if status == Status.OVERFLOW:
        return f"the value drawn overflows, as {given}."
    return f"{form.signature} needs {form.needs}; but {given}."


def _bad_arithmetic(failed: FailedInstruction, status: Status, node: core.Expr) -> str:
    left, right = (show(operand, 17) for operand in failed.operands())
    if isinstance(node, core.Arithmetic):
        if node.operator == "**" and left.startswith("-"):
            left = f"({left})"
        formula = f"{left} {'+' if failed.adds_to_level else node.operator} {right}"
    else:
        formula = f"{getattr(node, 'name', '-')}({left})"
    if status == Status.DIVISION_BY_ZERO:
        return f"division by zero in {formula}."
    if status == Status.OVERFLOW:
        return f"{formula} overflows: it is too large for {node.type.noun}."
    if failed.operand_type == Type.INT:
        return f"{formula} is not a whole number. Make the base a real, as in 2.0 ** n."
    needs = FORMS[node.name].needs if isinstance(node, core.Maths) else ""
    return f"{formula} is undefined{f': it needs {needs}' if needs else ''}."


def _endless_instant(machine: Machine) -> tuple[Place, str]:
    edges = {edge.owner: edge for edge in machine.program.model.edges if not edge.cancels}
    busy = [
        ref for ref in edges_holding_the_clock(machine, _EVENTS_TO_FIND_A_CYCLE) if ref in edges
    ]
    links = (
        f"{e.source.name} → {e.target.name}" for e in map(edges.__getitem__, busy[:8]) if e.source
    )
    cycle = ", ".join(links) or "these events"
    return Place(busy[0] if busy else Ref("run")), (
        f"the clock is stuck: {MAX_EVENTS_AN_INSTANT:,} events have run at this instant. "
        f"The zero-delay cycle is {cycle}. Give one of its edges a delay or a condition."
    )
