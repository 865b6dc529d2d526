"""Replays part of a run to find what the recorders, which keep only an outline, have lost."""

import math
import time
from typing import NamedTuple

import numpy as np

from desktop_des.engine.bytecode.probes import Breakpoint, Probes
from desktop_des.engine.debugging.history import History
from desktop_des.engine.memory import series, state
from desktop_des.engine.memory.series import Points
from desktop_des.engine.run.elements import element_name
from desktop_des.engine.run.runner import FOR_EVER, Outcome
from desktop_des.language.types import Type
from desktop_des.model.values import Scalar

_LONGEST_REPLAY = 0.25  # seconds
_MOST_TIED = 1000
_MOST_NARROWINGS = 4


class CloseUp(NamedTuple):
    """The points of each series from time `low` to time `high`."""

    low: float
    high: float
    points: dict[str, Points]


def replay_stretch(history: History, low: float, high: float) -> CloseUp | None:
    """Nothing, if it would take long. The run itself does not move."""
    low, high = max(low, 0.0), min(high, history.frontier.clock)
    if not low <= high or history.seconds_between(low, high) > _LONGEST_REPLAY:
        return None
    past = history.fork(history.probes)
    _go_to_just_before(past, low)
    series.restart_outlines(past.run.machine, high - low)
    past.run.machine.mute_breakpoints(True)
    deadline = time.monotonic() + 4 * _LONGEST_REPLAY
    while past.advance(FOR_EVER, high) not in (Outcome.REACHED, Outcome.ENDED):
        if time.monotonic() > deadline:
            return None
    recorded = series.all_series(past.run.machine)
    return CloseUp(low, high, {text: each.points() for text, each in recorded.items()})


def _go_to_just_before(history: History, clock: float) -> None:
    if clock > 0:
        history.go_to_time(math.nextafter(clock, 0))
    else:
        history.go_to_event(0)


def go_to_value(history: History, text: str, value: float, low: float, high: float) -> None:
    """To the event that first gave a series this value between those times, or else to `low`."""
    for _ in range(_MOST_NARROWINGS):
        close_up = replay_stretch(history, low, high) if low < high else None
        if close_up is None or text not in close_up.points:
            break
        times, values, _means = close_up.points[text]
        found = times[(values == value) & (times >= low)]
        if not len(found):
            break
        # It may yet be a span of an outline, which lasts until the next point.
        low, high = float(found[0]), float(np.min(times[times > found[0]], initial=high))
    _go_to_just_before(history, low)
    for _ in range(min(_MOST_TIED, history.frontier.events - history.run.events)):
        history.go_to_event(history.run.events + 1)
        run = history.run
        if run.clock > low or text not in run.program.recorders:
            break
        if run.clock == low and series.latest_value(run.machine, text) == value:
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
    symbol = past.run.program.symbol(variable)
    assert symbol
    if now and (run.stopped or run.clock > run.machine.latest_event_time):
        past.go_to_event(now)
        if _value_of(past, variable, element) != value:
            return now
    name = element_name(symbol, element)
    watched = f"len({name})" if symbol.type in (Type.QUEUE, Type.TALLY) else name
    # It last changed when it last came to have this value.
    arrival = Breakpoint(None, f"{watched} == {value!r}")
    past = history.fork(Probes(breakpoints=(arrival,), narrate=True))
    past.go_to_event(now)
    return past.run.events if past.run_back() else None


def _value_of(history: History, variable: str, element: int) -> Scalar | None:
    symbol = history.run.program.symbol(variable)
    if symbol is None or element >= symbol.size:
        return None
    return state.value(history.run.machine, symbol, element)
