"""One moment of a run, copied out so that another thread can show it. Nobody changes one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from desktop_des.engine import addresses as at
from desktop_des.engine import inspection, results
from desktop_des.engine.debugging.checkpoints import Moment
from desktop_des.engine.debugging.history import Entry, History
from desktop_des.engine.debugging.series import Series, series_of
from desktop_des.engine.debugging.story import Story
from desktop_des.engine.failures import RunError
from desktop_des.engine.inspection import Pending, Summary, Values
from desktop_des.engine.machine import Machine
from desktop_des.engine.opcodes import WIDTH
from desktop_des.engine.program import Memory, Program, Storage
from desktop_des.engine.runner import Run, Stopped
from desktop_des.language.diagnostics import Place
from desktop_des.model.values import Id, Scalar

PENDING_ROWS = 120
MOST_ELEMENTS = 500
MOST_ITEMS = 200
MOST_TOKENS = 5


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


class Tokens(NamedTuple):
    """The pending events that one edge scheduled: how many, and the first few (born, due)."""

    total: int
    first: list[tuple[float, float]]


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
    outputs: dict[str, Scalar | None]
    readings: dict[str, Scalar | None]
    trace: Memory
    series: dict[str, Series]


def snapshot_of(history: History, focus: Focus) -> Snapshot:
    run = history.run
    machine, program = run.machine, run.program
    records = inspection.all_records(machine)
    chosen = records
    if focus.pending_of is not None:
        address = next((a for a, e in program.events.items() if e.id == focus.pending_of), 0)
        chosen = records[machine.mem[records + at.PENDING_EVENT] == address]
    first = max(0, min(focus.pending_from, len(chosen) - PENDING_ROWS))
    shown = inspection.in_order(machine, chosen, first, PENDING_ROWS).tolist()
    run.call("readings")
    measured = results.measured(run)
    measured.call("outputs_so_far")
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
        {edge: int(machine.mem[a + at.EDGE_FIRED]) for a, edge in _edges(program).items()},
        _tokens(machine, records),
        float(machine.real[records + at.TIME].min()) if len(records) else None,
        len(chosen),
        first,
        [inspection.pending_event(program, machine.mem, record) for record in shown],
        [_variable(machine, storage, focus) for storage in inspection.variables(program)],
        {name: measured.machine.read(cell) for name, cell in program.outputs.items()},
        {text: machine.read(cell) for text, cell in program.readings.items()},
        _trace(machine),
        {text: series_of(machine, recorder) for text, recorder in program.recorders.items()},
    )


def _edges(program: Program) -> dict[int, Id]:
    return {address: ref.key for address, ref in program.edges.items() if ref.kind == "edge"}


def _trace(machine: Machine) -> Memory:
    program = machine.program
    if not program.trace:
        return np.zeros((0, program.trace_width), np.int64)
    return inspection.ring_rows(machine.mem, program.trace, program.trace_width)


def _looping(run: Run) -> Place | None:
    site = run.program.sites[run.machine.mem[at.RESUME] // WIDTH]
    return site.node.place if site and not run.failure else None


def _tokens(machine: Machine, records: Memory) -> dict[Id, Tokens]:
    edges, sources = _edges(machine.program), machine.mem[records + at.SOURCE]
    tokens = {}
    for source, total in zip(*np.unique(sources, return_counts=True), strict=True):
        if source in edges:
            own = records[sources == source]
            if total > MOST_TOKENS:
                own = own[np.argpartition(machine.mem[own + at.TIME], MOST_TOKENS)[:MOST_TOKENS]]
            born, due = machine.real[own + at.BORN].tolist(), machine.real[own + at.TIME].tolist()
            first = sorted(zip(born, due, strict=True), key=lambda token: token[1])
            tokens[edges[source]] = Tokens(int(total), first)
    return tokens


def _variable(machine: Machine, storage: Storage, focus: Focus) -> VariableState:
    symbol = storage.symbol
    if symbol.shape and symbol.name not in focus.arrays:
        return VariableState(storage, [], [], {})
    values = inspection.element_values(machine, storage, MOST_ELEMENTS)
    measured = symbol.tracked or symbol.type == "tally"
    items = {
        element: inspection.queue_items(machine, storage, element, MOST_ITEMS)
        for element, name in zip(
            range(len(values)), inspection.element_names(storage), strict=False
        )
        if symbol.type == "queue" and name in focus.queues
    }
    summaries = inspection.summaries(machine, storage, MOST_ELEMENTS) if measured else []
    return VariableState(storage, values, summaries, items)
