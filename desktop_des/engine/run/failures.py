"""Turns a failing instruction into a message: when, where, what text, and with which values."""

import math

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import WIDTH, Op, Status
from desktop_des.engine.bytecode.program import Cell, Site
from desktop_des.engine.run.machine import MAX_WORDS, Machine
from desktop_des.language import core
from desktop_des.language.builtins import FORMS
from desktop_des.language.diagnostics import Place
from desktop_des.language.limits import MAX_TRIES
from desktop_des.language.types import Type
from desktop_des.model.refs import Ref
from desktop_des.support.numbers import show

_EVENTS_TO_FIND_A_CYCLE = 10_000


class RunError(RuntimeError):
    """The model failed while running. The state at that moment is left to inspect."""

    def __init__(self, message: str, place: Place, clock: float, cause: str = "") -> None:
        super().__init__(message, place, clock)
        self.place = place
        self.clock = clock
        self.cause = cause or message  # without the time and the place

    def __str__(self) -> str:
        return str(self.args[0])


def explain(machine: Machine, status: Status) -> RunError:
    model, clock = machine.program.checked.model, float(machine.real[at.CLOCK])
    when = f"At time {show(clock, 12)} (event number {machine.mem[at.EVENTS]})"
    assert status != Status.UNHANDLED, "The kernel lacks a branch for an instruction."
    if status == Status.ENDLESS_INSTANT:
        place, cause = _endless_instant(machine)
        return RunError(f"{when}, {place.describe(model)}: {cause}", place, clock)
    pc = int(machine.mem[at.RESUME])
    site = machine.program.sites[pc // WIDTH]
    assert site is not None
    place = site.place
    cause = _cause(machine, status, site, machine.program.code[pc : pc + WIDTH].tolist())
    text = machine.program.model.text_at(place)
    cause = f"{f'`{text}`: ' if text else ''}{cause}{_values(machine, site)}"
    return RunError(f"{when}, {place.describe(model)}: {cause}", place, clock, cause)


def _values(machine: Machine, site: Site) -> str:
    values = {
        machine.program.model.text_at(read.place): show(machine.read(read.cell), 12)
        for read in site.reads
        if read.lasting
    }
    listed = ", ".join(f"{name} = {value}" for name, value in values.items() if name)
    return f" Here {listed}." if listed else ""


def _cause(machine: Machine, status: Status, site: Site, instruction: list[int]) -> str:
    op, _, b, c, d, e, f, *_ = instruction
    node = site.node
    match status:
        case Status.NEGATIVE_DELAY:
            return (
                f"the delay is {show(float(machine.real[b]), 12)}, and a delay cannot be negative. "
                "Use max(0, …), or a distribution that stays above 0."
            )
        case Status.BAD_INDEX if isinstance(node, core.Element | core.Holder):
            index, extent = (e, f) if op == Op.CELL and 0 <= machine.mem[c] < d else (c, d)
            return f"index {machine.mem[index]} is outside {node.symbol.name}, {_indices(extent)}."
        case Status.EMPTY_QUEUE:
            return "the queue is empty. Test its len() first, as in the condition of the edge here."
        case Status.INPUT_EXHAUSTED:
            return f"all {d} values of the input have been read. Test has_next() first."
        case Status.NO_DATA:
            return "there is no data for this yet. Use it once there are observations."
        case Status.ENDLESS_LOOP:
            return (
                f"this loop seems endless: one event may make {at.MAX_LOOP_TURNS:,} turns. "
                "Make sure that its condition becomes false."
            )
        case Status.OUT_OF_FUEL:
            return "this takes too long to work out. Use a smaller array, or a simpler value."
        case Status.NEEDS_ROOM | Status.LIST_FULL:
            return _out_of_room(machine, op, instruction[1])
    if op == Op.RECORD:
        return f"with {show(float(machine.real[b]))}, the tally's total overflows or is undefined."
    if op == Op.RETRY:
        return (
            f"none of {MAX_TRIES:,} draws fell from {show(float(machine.real[b]))} to "
            f"{show(float(machine.real[d]))}. Widen the range, or change the distribution."
        )
    if op == Op.PERIOD:
        return f"each period needs a length above 0, but they are {_table(machine, b)}."
    if op == Op.RANGE:
        return "the step of range() is 0."
    if op == Op.SCHEDULE:
        return f"a delay of {show(float(machine.real[b]))} overflows the clock."
    if isinstance(node, core.Draw):
        return _bad_draw(machine, status, node, [c, d] if op == Op.ERLANG else [c, c + 1, c + 2])
    assert isinstance(node, core.Expr)
    return _bad_arithmetic(machine, status, node, instruction)


def _indices(extent: int) -> str:
    return f"whose indices run from 0 to {extent - 1}" if extent else "which is empty"


def _out_of_room(machine: Machine, op: int, queue: int) -> str:
    what = (
        f"this queue holds {machine.mem[machine.mem[queue]]:,} items"
        if op == Op.PUT
        else f"{machine.mem[at.LIST_SIZE]:,} events are pending"
    )
    return (
        f"{what}, and memory has run out (a run may use {MAX_WORDS * 8 >> 30} GiB). "
        "Look for something that grows without end."
    )


def _table(machine: Machine, table: int) -> str:
    first, count, stride, whole = machine.mem[table : table + at.TABLE_SIZE].tolist()
    words = machine.mem if whole else machine.real
    shown = [show(words[first + index * stride].item()) for index in range(min(count, 24))]
    return f"[{', '.join(shown)}{', …' if count > len(shown) else ''}]"


def _bad_draw(machine: Machine, status: Status, node: core.Draw, arguments: list[int]) -> str:
    form = node.variate
    if node.tables:
        given = " and ".join(
            f"the {name} are {_table(machine, arguments[0] + index * at.TABLE_SIZE)}"
            for index, name in enumerate(form.parameters[: form.tables])
        )
    else:
        given = ", ".join(
            f"{name} is {show(machine.read(Cell(arguments[i], node.arguments[i].type)), 12)}"
            for i, name in enumerate(form.parameters)
        )
    if status == Status.OVERFLOW:
        return f"the value drawn overflows, as {given}."
    return f"{form.signature} needs {form.needs}; but {given}."


def _bad_arithmetic(
    machine: Machine, status: Status, node: core.Expr, instruction: list[int]
) -> str:
    op, a, b, c, *_ = instruction
    type = Type.REAL if op == Op.TO_INT else node.type
    if op == Op.ADD_LEVEL_INT:
        b, c = int(machine.mem[a]), b
    left, right = (show(machine.read(Cell(address, type)), 17) for address in (b, c))
    if isinstance(node, core.Arithmetic):
        if node.operator == "**" and left.startswith("-"):
            left = f"({left})"
        sum = f"{left} {'+' if op == Op.ADD_LEVEL_INT else node.operator} {right}"
    else:
        sum = f"{getattr(node, 'name', '-')}({left})"
    if status == Status.DIVISION_BY_ZERO:
        return f"division by zero in {sum}."
    if status == Status.OVERFLOW:
        return f"{sum} overflows: it is too large for {node.type.noun}."
    if type == Type.INT:
        return f"{sum} is not a whole number. Make the base a real, as in 2.0 ** n."
    needs = FORMS[node.name].needs if isinstance(node, core.Maths) else ""
    return f"{sum} is undefined{f': it needs {needs}' if needs else ''}."


def _endless_instant(machine: Machine) -> tuple[Place, str]:
    """Runs a copy a little further, to see which edges keep firing."""
    program, ahead = machine.program, machine.copy()
    ahead.mem[at.INSTANT_START] = ahead.mem[at.EVENTS]
    ahead.mem[at.BUDGET_END] = ahead.mem[at.EVENTS] + _EVENTS_TO_FIND_A_CYCLE
    ahead.mem[at.NARRATING] = 0
    ahead.real[at.HORIZON] = math.inf
    ahead.execute()
    clock = machine.real[at.CLOCK]
    edges = {edge.owner: edge for edge in program.model.edges if not edge.cancels}
    busy = [
        ref
        for address, ref in program.edges.items()
        if ahead.mem[address + at.EDGE_FIRED] > machine.mem[address + at.EDGE_FIRED]
        and ahead.real[address + at.EDGE_DUE] <= clock
        and ref in edges
    ]
    links = (
        f"{e.source.name} → {e.target.name}" for e in map(edges.__getitem__, busy[:8]) if e.source
    )
    cycle = ", ".join(links) or "these events"
    return Place(busy[0] if busy else Ref("run")), (
        f"the clock is stuck: {at.MAX_EVENTS_AN_INSTANT:,} events have run at this instant. "
        f"The zero-delay cycle is {cycle}. Give one of its edges a delay or a condition."
    )
