"""One moment of a run, copied out so that another thread can show it. Nobody changes one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from desktop_des.engine.bytecode.program import Program
from desktop_des.engine.debugging.checkpoints import Moment
from desktop_des.engine.debugging.history import History, LogEntry
from desktop_des.engine.debugging.story import Story
from desktop_des.engine.memory import state
from desktop_des.engine.memory.logs import Trace
from desktop_des.engine.memory.machine import Machine, Values
from desktop_des.engine.memory.pending import Pending, PendingList, Tokens, waiter_counts
from desktop_des.engine.memory.series import Series, all_series
from desktop_des.engine.memory.state import Summary
from desktop_des.engine.run import results
from desktop_des.engine.run.elements import element_names
from desktop_des.engine.run.failures import RunError
from desktop_des.engine.run.runner import Run, Stopped
from desktop_des.engine.run.waits import waits_in_words
from desktop_des.language.diagnostics import Place
from desktop_des.language.symbols import Symbol
from desktop_des.language.tracing import element_of, traced
from desktop_des.language.types import EntityType, Type
from desktop_des.language.values import Entity
from desktop_des.model.refs import Ref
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

    symbol: Symbol
    values: list[Scalar]
    summaries: list[Summary]
    items: dict[int, list[Values]]
    entities: Sequence[Entity] = ()  # if that is its type


class ElementState(NamedTuple):
    value: Scalar
    summary: Summary | None


@dataclass(frozen=True)
class Snapshot:
    program: Program
    moment: Moment
    frontier: Moment
    log: tuple[LogEntry, ...]
    stop_time: float
    warm_up: float
    stopped: Stopped | None
    failure: RunError | None
    paused_at: Place | None  # where an unfinished event has been paused
    story: Story | None
    counts: dict[Id, int]  # how many times each event has run
    edge_counts: dict[Id, int]
    tokens: dict[Id, Tokens]
    waiters: dict[Ref, int]  # by edge
    waits: list[str]  # in words
    next_time: float | None
    pending_total: int  # of the event in focus, or of all
    pending_from: int
    pending: list[Pending]
    variables: list[VariableState]
    elements: dict[str, ElementState]  # those that are traced or plotted, by name
    outputs: dict[str, Scalar | None]
    output_failure: RunError | None  # once the run has ended
    readings: dict[str, Scalar | None]
    trace: Trace
    series: dict[str, Series]


def snapshot_of(history: History, focus: Focus, pending: PendingList | None = None) -> Snapshot:
    run = history.run
    machine, program = run.machine, run.program
    pending = pending or PendingList(machine)
    total, first, page = pending.page(focus.pending_of, focus.pending_from, PENDING_ROWS)
    run.call("readings")
    measured = results.measured(run)
    measured.call("outputs_so_far")
    outputs = state.outputs(measured.machine)
    return Snapshot(
        program,
        history.moment,
        history.frontier,
        tuple(history.log),
        run.stop_time,
        run.warm_up,
        run.stopped,
        run.failure,
        None if run.failure else machine.paused_at,
        history.story,
        {event.id: count for event, count in state.event_counts(machine)},
        state.edge_counts(machine),
        pending.tokens,
        waiter_counts(machine),
        waits_in_words(machine),
        pending.next_time,
        total,
        first,
        page,
        [_variable(machine, symbol, focus) for symbol in program.variables],
        _elements(machine),
        outputs,
        _output_failure(measured) if run.stopped and None in outputs.values() else None,
        state.readings(machine),
        Trace(machine),
        all_series(machine),
    )


def _elements(machine: Machine) -> dict[str, ElementState]:
    program, states = machine.program, {}
    plotted = (element_of(recorder.value) for recorder in program.recorders.values())
    for symbol, element, name in filter(None, (*traced(program.checked).values(), *plotted)):
        summary = state.summary(machine, symbol, element) if symbol.measured else None
        states[name] = ElementState(state.value(machine, symbol, element), summary)
    return states


def _output_failure(run: Run) -> RunError | None:
    try:
        run.call("outputs")
    except RunError as failure:
        return failure.with_traceback(None)
    return None


def _variable(machine: Machine, symbol: Symbol, focus: Focus) -> VariableState:
    if symbol.shape and symbol.name not in focus.arrays:
        return VariableState(symbol, [], [], {})
    values = state.values(machine, symbol, MOST_ELEMENTS)
    items = {
        element: state.queue_items(machine, symbol, element, MOST_ITEMS)
        for element, name in zip(range(len(values)), element_names(symbol), strict=False)
        if symbol.type == Type.QUEUE and name in focus.queues
    }
    summaries = state.summaries(machine, symbol, MOST_ELEMENTS) if symbol.measured else []
    is_entity = isinstance(symbol.type, EntityType)
    entities = state.entities(machine, symbol, MOST_ELEMENTS) if is_entity else ()
    return VariableState(symbol, values, summaries, items, entities)
