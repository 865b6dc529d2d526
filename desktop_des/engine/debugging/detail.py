"""Finding out by replay what the recorders, which keep only an outline of the past, cannot say."""

import math
import time
from typing import NamedTuple

import numpy as np

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.probes import Breakpoint, Probes
from desktop_des.engine.debugging.history import History
from desktop_des.engine.debugging.series import Points, series_of
from desktop_des.engine.run import inspection
from desktop_des.engine.run.runner import FOR_EVER, Outcome
from desktop_des.language.types import Type
from desktop_des.model.values import Scalar

_LONGEST_REPLAY = 0.25  # seconds
_MOST_TIED = 1000
_MOST_NARROWINGS = 4


class Detail(NamedTuple):
    """The points of each series from time `low` to time `high`."""

    low: float
    high: float
    points: dict[str, Points]


def replay_stretch(history: History, low: float, high: float) -> Detail | None:
    """Nothing, if it would take long. The run itself does not move."""
    low, high = max(low, 0.0), min(high, history.frontier.clock)
    if not low <= high or history.seconds_between(low, high) > _LONGEST_REPLAY:
        return None
    past = history.fork(history.probes)
    _go_to_just_before(past, low)
    machine = past.run.machine
    for recorder in past.run.program.recorders.values():
        machine.mem[recorder.address + at.RECORDER_SPANS] = 0
        machine.real[recorder.address + at.RECORDER_SPAN_END] = -math.inf
        machine.real[recorder.address + at.RECORDER_SPAN_WIDTH] = (high - low) / at.OUTLINE_SPANS
    machine.mem[at.MUTED] = 1
    deadline = time.monotonic() + 4 * _LONGEST_REPLAY
    while past.advance(FOR_EVER, high) not in (Outcome.REACHED, Outcome.ENDED):
        if time.monotonic() > deadline:
            return None
    recorders = past.run.program.recorders.items()
    return Detail(low, high, {t: series_of(past.run.machine, r).points() for t, r in recorders})


def _go_to_just_before(history: History, clock: float) -> None:
    if clock > 0:
        history.go_to_time(math.nextafter(clock, 0))
    else:
        history.go_to_event(0)


def go_to_value(history: History, text: str, value: float, low: float, high: float) -> None:
    """To the event that first gave a series this value between those times, or else to `low`."""
    for _ in range(_MOST_NARROWINGS):
        detail = replay_stretch(history, low, high) if low < high else None
        if detail is None or text not in detail.points:
            break
        times, values, _means = detail.points[text]
        found = times[(values == value) & (times >= low)]
        if not len(found):
            break
        # It may yet be a span of an outline, which lasts until the next point.
        low, high = float(found[0]), float(np.min(times[times > found[0]], initial=high))
    _go_to_just_before(history, low)
    for _ in range(min(_MOST_TIED, history.frontier.events - history.run.events)):
        history.go_to_event(history.run.events + 1)
        run = history.run
        if run.clock > low or (recorder := run.program.recorders.get(text)) is None:
            break
        if run.clock == low and run.machine.real[recorder.address + at.RECORDER_VALUE] == value:
            return
    history.go_to_time(low)


def last_change(history: History, variable: str, element: int) -> int | None:
    """The latest event that changed a value, or the size of a queue or a tally.

    The event that the run is paused at does not count, so that asking again goes further back.
    """
    run, past = history.run, history.fork(Probes(narrate=True))
    now = run.events
    past.go_to_event(max(0, now - 1))
    if (value := _value_of(past, variable, element)) is None:
        return None
    storage = past.run.program.storage[variable]
    if now and (run.stopped or run.clock > run.machine.real[at.INSTANT]):
        past.go_to_event(now)
        if _value_of(past, variable, element) != value:
            return now
    name = inspection.element_name(storage, element)
    watched = f"len({name})" if storage.symbol.type in (Type.QUEUE, Type.TALLY) else name
    # It last changed when it last came to have this value.
    arrival = Breakpoint(None, f"{watched} == {value!r}")
    past = history.fork(Probes(breakpoints=(arrival,), narrate=True))
    past.go_to_event(now)
    return past.run.events if past.run_back() else None


def _value_of(history: History, variable: str, element: int) -> Scalar | None:
    if storage := history.run.program.storage.get(variable):
        return next(
            iter(inspection.element_values(history.run.machine, storage, element + 1)[element:]),
            None,
        )
    return None
