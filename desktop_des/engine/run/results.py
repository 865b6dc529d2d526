"""The result of a run, as `desktop-des run --json` prints it."""

from dataclasses import dataclass, fields
from typing import Any

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.run import inspection
from desktop_des.engine.run.machine import Machine
from desktop_des.engine.run.runner import Run, Stopped
from desktop_des.language.types import Type
from desktop_des.model.values import Scalar

MAX_LISTED = 1_000_000  # pending events, and elements of untracked arrays


class Fields(dict[str, Any]):
    """A JSON object whose keys can also be read as attributes."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


@dataclass(frozen=True)
class Result:
    """`stopped` is None while the run can go on. A statistic or output with no data is None."""

    clock: float
    events: int
    stopped: Stopped | None
    counts: dict[str, int]
    final: dict[str, Scalar]
    statistics: dict[str, Fields]
    outputs: dict[str, Scalar | None]
    pending: list[Fields]
    negative_delays: int  # how many were taken as 0
    unlisted: dict[str, int]  # how many entries `final` and `pending` leave out, if any

    def as_dict(self) -> dict[str, Any]:
        parts = {field.name: getattr(self, field.name) for field in fields(self)}
        for rare in ("negative_delays", "unlisted"):
            if not parts[rare]:
                del parts[rare]
        return parts


def measured(run: Run) -> Run:
    """The run; or, during its warm-up, a copy without the data that will be discarded."""
    if not run.warming_up:
        return run
    blank = Run(run.machine.copy())
    blank.call("warm_up")
    return blank


def outputs_of(run: Run) -> dict[str, Scalar | None]:
    """An output that cannot be worked out is an error at the end, and None before then."""
    source = measured(run)
    source.call("outputs" if run.stopped else "outputs_so_far")
    return {name: source.machine.read(cell) for name, cell in run.program.outputs.items()}


def counts_of(machine: Machine) -> dict[str, int]:
    events = machine.program.events.items()
    return {event.name: int(machine.mem[address + at.EVENT_COUNT]) for address, event in events}


def state_of(machine: Machine, room: int | None = None) -> dict[str, Scalar]:
    """With `room`, only that many elements of untracked arrays."""
    state: dict[str, Scalar] = {}
    for storage in inspection.variables(machine.program):
        symbol, limit = storage.symbol, None
        if room is not None and symbol.shape and not symbol.tracked:
            limit = min(room, symbol.size)
            room -= limit
        if symbol.type != Type.TALLY:
            values = inspection.element_values(machine, storage, limit)
            state.update(zip(inspection.element_names(storage), values, strict=False))
    return state


def statistics_of(run: Run) -> dict[str, Fields]:
    machine = measured(run).machine
    statistics = {}
    for storage in inspection.variables(machine.program):
        is_tally = storage.symbol.type == Type.TALLY
        if storage.symbol.measured:
            for name, count, summary in zip(
                inspection.element_names(storage),
                inspection.element_values(machine, storage),
                inspection.summaries(machine, storage),
                strict=True,
            ):
                heading = {"kind": "tally", "n": count} if is_tally else {"kind": "time"}
                statistics[name] = Fields(heading, **summary)
    return statistics


def pending_of(machine: Machine, limit: int | None = None) -> list[Fields]:
    """Read a column at a time, as there may be millions."""
    records = inspection.next_records(machine, limit)
    mem, real = machine.mem, machine.real
    return [
        Fields(
            time=time,
            event=event.name,
            priority=int(priority) if priority.is_integer() else priority,
            arguments=list(inspection.arguments_of(mem, record, event)),
        )
        for record, time, event, priority in zip(
            records.tolist(),
            real[records + at.TIME].tolist(),
            map(machine.program.events.__getitem__, mem[records + at.PENDING_EVENT].tolist()),
            real[records + at.PRIORITY].tolist(),
            strict=True,
        )
    ]


def result_of(run: Run, *, with_pending: bool = True) -> Result:
    machine = run.machine
    final = state_of(machine, MAX_LISTED)
    pending = pending_of(machine, MAX_LISTED) if with_pending else []
    symbols = (storage.symbol for storage in inspection.variables(machine.program))
    unlisted = {
        "final": sum(symbol.size for symbol in symbols if symbol.type != Type.TALLY) - len(final),
        "pending": inspection.pending_count(machine) - len(pending),
    }
    return Result(
        run.clock,
        run.events,
        run.stopped,
        counts_of(machine),
        final,
        statistics_of(run),
        outputs_of(run),
        pending,
        int(machine.mem[at.NEGATIVE_DELAYS]),
        {part: count for part, count in unlisted.items() if count},
    )
