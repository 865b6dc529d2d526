"""One moment of a run, copied out so that another thread can show it. Nobody changes one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import WIDTH
from desktop_des.engine.bytecode.program import Memory, Program, Storage
from desktop_des.engine.debugging.checkpoints import Moment
from desktop_des.engine.debugging.history import Entry, History
from desktop_des.engine.debugging.pending import PendingList, edges_of
from desktop_des.engine.debugging.pending import Tokens as Tokens
from desktop_des.engine.debugging.series import Series, series_of
from desktop_des.engine.debugging.story import Story
from desktop_des.engine.run import inspection, results
from desktop_des.engine.run.failures import RunError
from desktop_des.engine.run.inspection import Pending, Summary, Values
from desktop_des.engine.run.machine import Machine
from desktop_des.engine.run.runner import Run, Stopped
from desktop_des.language.diagnostics import Place
from desktop_des.language.tracing import element_of, traced
from desktop_des.language.types import Type
from desktop_des.model.values import Id, Scalar

PENDING_ROWS = 120
MOST_ELEMENTS = 500
MOST_ITEMS = 200


@dataclass(frozen=True)
class Focus:
    """The parts of a large state that someone is looking at."""

    pending_from: int = 0
    pending_of: Id | None = None
    arrays: frozenset[str] = frozenset()
    queues: frozenset[str] = frozenset()  # by element name


class VariableState(NamedTuple):
    """An array has its first elements here only while it is in focus."""

    storage: Storage
    values: list[Scalar]
    summaries: list[Summary]
    items: dict[int, list[Values]]


class ElementState(NamedTuple):
    value: Scalar
    summary: Summary | None


@dataclass(frozen=True)
class Snapshot:
    program: Program
    moment: Moment
    frontier: Moment
    log: tuple[Entry, ...]
    stop_time: float
    warm_up: float
    stopped: Stopped | None
    failure: RunError | None
    looping: Place | None  # where an unfinished event has been paused
    story: Story | None
    counts: dict[Id, int]
    traffic: dict[Id, int]
    tokens: dict[Id, Tokens]
    next_time: float | None
    pending_total: int  # of the event in focus, or of all
    pending_from: int
    pending: list[Pending]
    variables: list[VariableState]
    elements: dict[str, ElementState]  # those that are traced or plotted, by name
    outputs: dict[str, Scalar | None]
    output_failure: RunError | None  # once the run has ended
    readings: dict[str, Scalar | None]
    trace: Memory
    series: dict[str, Series]


def snapshot_of(history: History, focus: Focus, pending: PendingList | None = None) -> Snapshot:
    run = history.run
    machine, program = run.machine, run.program
    pending = pending or PendingList(machine)
    total, first, page = pending.page(focus.pending_of, focus.pending_from, PENDING_ROWS)
    run.call("readings")
    measured = results.measured(run)
    measured.call("outputs_so_far")
    outputs = {name: measured.machine.read(cell) for name, cell in program.outputs.items()}
    return Snapshot(
        program,
        history.moment,
        history.frontier,
        tuple(history.log),
        run.stop_time,
        run.warm_up,
        run.stopped,
        run.failure,
        _looping(run),
        history.story,
        {e.id: int(machine.mem[a + at.EVENT_COUNT]) for a, e in program.events.items()},
        {edge: int(machine.mem[a + at.EDGE_FIRED]) for a, edge in edges_of(program).items()},
        pending.tokens,
        pending.next_time,
        total,
        first,
        page,
        [_variable(machine, storage, focus) for storage in inspection.variables(program)],
        _elements(machine),
        outputs,
        _output_failure(measured) if run.stopped and None in outputs.values() else None,
        {text: machine.read(cell) for text, cell in program.readings.items()},
        _trace(machine),
        {text: series_of(machine, recorder) for text, recorder in program.recorders.items()},
    )


def _elements(machine: Machine) -> dict[str, ElementState]:
    program, states = machine.program, {}
    storages = {storage.symbol.name: storage for storage in inspection.variables(program)}
    plotted = (element_of(recorder.value) for recorder in program.recorders.values())
    for symbol, place, name in filter(None, (*traced(program.checked).values(), *plotted)):
        whole = storages[symbol.name]
        storage = whole._replace(address=whole.address + place * whole.stride)
        (value,) = inspection.element_values(machine, storage, 1)
        summary = inspection.summaries(machine, storage, 1)[0] if whole.symbol.measured else None
        states[name] = ElementState(value, summary)
    return states


def _output_failure(run: Run) -> RunError | None:
    try:
        run.call("outputs")
    except RunError as failure:
        return failure.with_traceback(None)
    return None


def _trace(machine: Machine) -> Memory:
    program = machine.program
    if not program.trace:
        return np.zeros((0, program.trace_width), np.int64)
    return inspection.ring_rows(machine.mem, program.trace, program.trace_width)


def _looping(run: Run) -> Place | None:
    site = run.program.sites[run.machine.mem[at.RESUME] // WIDTH]
    return site.place if site and not run.failure else None


def _variable(machine: Machine, storage: Storage, focus: Focus) -> VariableState:
    symbol = storage.symbol
    if symbol.shape and symbol.name not in focus.arrays:
        return VariableState(storage, [], [], {})
    values = inspection.element_values(machine, storage, MOST_ELEMENTS)
    items = {
        element: inspection.queue_items(machine, storage, element, MOST_ITEMS)
        for element, name in zip(
            range(len(values)), inspection.element_names(storage), strict=False
        )
        if symbol.type == Type.QUEUE and name in focus.queues
    }
    summaries = inspection.summaries(machine, storage, MOST_ELEMENTS) if symbol.measured else []
    return VariableState(storage, values, summaries, items)
