"""The result of a run, as `desktop-des run --json` prints it."""

from dataclasses import dataclass, field, fields
from typing import Any

from desktop_des.engine.memory import pending, state
from desktop_des.engine.memory.machine import Machine
from desktop_des.engine.run.elements import element_names
from desktop_des.engine.run.runner import Run, Stopped
from desktop_des.language.types import EntityType, KindType, Type
from desktop_des.language.values import plain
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
    final: dict[str, Scalar | str]  # a value of a kind is its word
    statistics: dict[str, Fields]
    outputs: dict[str, Scalar | str | None]
    pending: list[Fields]
    negative_delays: int  # how many were taken as 0
    unlisted: dict[str, int]  # how many entries each long part leaves out, if any
    waiting: list[Fields] = field(default_factory=list)  # the longest-waiting first

    def as_dict(self) -> dict[str, Any]:
        parts = {part.name: getattr(self, part.name) for part in fields(self)}
        for rare in ("negative_delays", "unlisted", "waiting"):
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
    return state.outputs(source.machine)


def readings_of(run: Run) -> dict[str, Scalar | None]:
    """The present value of each expression in the probes' `readings`."""
    run.call("readings")
    return state.readings(run.machine)


def state_of(machine: Machine, room: int | None = None) -> dict[str, Scalar | str]:
    """With `room`, only that many elements of untracked arrays. An entity gives each attribute."""
    found: dict[str, Scalar | str] = {}
    for variable in machine.program.variables:
        limit = None
        if room is not None and variable.shape and not variable.tracked:
            limit = min(room, variable.size)
            room -= limit
        if isinstance(variable.type, EntityType):
            entities = state.entities(machine, variable, limit)
            for name, entity in zip(element_names(variable), entities, strict=False):
                found |= {
                    f"{name}.{key}": int(x) if type(x) is bool else x
                    for key, x in plain(entity).items()
                }
        elif variable.type != Type.TALLY:
            values = state.values(machine, variable, limit)
            values = list(map(plain, values)) if isinstance(variable.type, KindType) else values
            found.update(zip(element_names(variable), values, strict=False))
    return found


def statistics_of(run: Run) -> dict[str, Fields]:
    machine = measured(run).machine
    statistics = {}
    for variable in machine.program.variables:
        is_tally = variable.type == Type.TALLY
        if variable.measured:
            for name, count, summary in zip(
                element_names(variable),
                state.values(machine, variable),
                state.summaries(machine, variable),
                strict=True,
            ):
                heading = {"kind": "tally", "n": count} if is_tally else {"kind": "time"}
                statistics[name] = Fields(heading, **summary)
    return statistics


def pending_of(machine: Machine, limit: int | None = None) -> list[Fields]:
    return [
        Fields(
            time=time,
            event=event.name,
            priority=int(priority) if priority.is_integer() else priority,
            arguments=list(map(plain, arguments)),
        )
        for time, event, priority, arguments in pending.earliest_in_brief(machine, limit)
    ]


def waiting_of(machine: Machine, limit: int | None = None) -> list[Fields]:
    entries = pending.waiters(machine, limit)
    edges = machine.program.model.edges if entries else ()
    tests: dict[object, str] = {edge.owner: edge.when.text for edge in edges if edge.when}
    return [
        Fields(
            since=entry.scheduled_at,
            event=entry.event.name,
            when=tests[entry.source],
            arguments=list(map(plain, entry.arguments)),
        )
        for entry in entries
    ]


def result_of(run: Run, *, with_pending: bool = True) -> Result:
    machine = run.machine
    final = state_of(machine, MAX_LISTED)
    listed = pending_of(machine, MAX_LISTED) if with_pending else []
    elements = sum(v.size * v.type.width for v in run.program.variables if v.type != Type.TALLY)
    unlisted = {"final": elements - len(final), "pending": pending.count(machine) - len(listed)}
    waiting = waiting_of(machine, MAX_LISTED) if with_pending else []
    unlisted["waiting"] = sum(pending.waiter_counts(machine).values()) - len(waiting)
    return Result(
        run.clock,
        run.events,
        run.stopped,
        {event.name: count for event, count in state.event_counts(machine)},
        final,
        statistics_of(run),
        {name: plain(value) for name, value in outputs_of(run).items()},
        listed,
        machine.negative_delays,
        {part: count for part, count in unlisted.items() if count},
        waiting,
    )
