"""Plays a model's history at a pace, for someone watching. All of it runs on one thread."""

import math
import time
from dataclasses import dataclass
from typing import Literal, NamedTuple

from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.debugging import close_up, live_edit
from desktop_des.engine.debugging.close_up import CloseUp
from desktop_des.engine.debugging.history import FIRST, History
from desktop_des.engine.debugging.interventions import Edit, Intervention
from desktop_des.engine.debugging.snapshot import Focus, Snapshot, snapshot_of
from desktop_des.engine.memory import pending
from desktop_des.engine.memory.logs import TraceRow
from desktop_des.engine.memory.pending import PendingList
from desktop_des.engine.run.runner import FOR_EVER, Outcome
from desktop_des.language import tree
from desktop_des.model.meaning import same_meaning
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import show_time

_FRAME = 1 / 60
_MOST_BEHIND = 0.25  # seconds; a pace that cannot be kept is not made up for later
_NARRATED_A_FRAME = 8


class Pace(NamedTuple):
    """Events, or units of model time, in a second."""

    unit: Literal["events", "time"] = "events"
    rate: float = math.inf


class Goal(NamedTuple):
    last_event: int = FOR_EVER
    until: float = math.inf
    paced: bool = True


@dataclass(frozen=True)
class Report:
    """All that a view needs."""

    snapshot: Snapshot | None = None
    playing: bool = False
    message: str = ""
    edit_error: str = ""  # why the run cannot carry on with the edited model
    causes: tuple[TraceRow, ...] = ()
    # When, by `time.monotonic`, the latest paced event ran and the next is due.
    pacing: tuple[float, float] | None = None
    close_up: CloseUp | None = None
    reset_would_help: bool = False  # with what the message says
    at_full_speed: bool = False


class Player:
    def __init__(self) -> None:
        self.history: History | None = None
        self.focus = Focus()
        self.pace = Pace()
        self.pause_times: tuple[float, ...] = ()
        self.replica = FIRST
        self._checked: tree.CheckedModel | None = None
        self._probes = Probes()
        self._goal: Goal | None = None
        self._message = self._edit_error = ""
        self._causes: tuple[TraceRow, ...] = ()
        self._reset_message = ""  # the latest message that suggests a reset
        self._close_up: CloseUp | None = None
        self._pending: tuple[object, PendingList] | None = None
        self._caught_up_to = (
            0.0  # the real time, by `time.monotonic`, that the pace has been kept to
        )

    @property
    def playing(self) -> bool:
        return self._goal is not None

    @property
    def at_full_speed(self) -> bool:
        return self._goal is not None and (not self._goal.paced or self.pace.rate == math.inf)

    def report(self) -> Report:
        history, interval = self.history, None
        if self._goal and self._goal.paced and self.pace.unit == "events":
            interval = (self._caught_up_to, self._caught_up_to + 1 / self.pace.rate)
        return Report(
            snapshot_of(history, self.focus, self._pending_list(history)) if history else None,
            self.playing,
            self._message,
            self._edit_error,
            self._causes,
            interval,
            self._close_up,
            bool(self._message) and self._message == self._reset_message,
            self.at_full_speed,
        )

    def _pending_list(self, history: History) -> PendingList:
        run = history.run
        key = (run, id(run.program), history.moment, len(history.log), run.stopped, run.failure)
        if self._pending is None or self._pending[0] != key or run.inside_event:
            # One gathered inside an event is out of date by the end of that event.
            self._pending = (None if run.inside_event else key, PendingList(run.machine))
        return self._pending[1]

    def reset(self) -> None:
        self._goal, self._causes = None, ()
        self._message = self._edit_error = ""
        self.history = self._close_up = self._pending = None
        try:
            if self._checked:
                self.history = History(self._checked, self._probes, self.replica)
        except ModelError as error:
            self._message = str(error)

    def drop_run(self) -> None:
        """Drop the run, as a bug may have damaged it."""
        self._goal = self.history = None
        self._message = self._reset_message = (
            "The run was dropped after a fault. Reset to start again."
        )

    def set_model(self, checked: tree.CheckedModel | None) -> None:
        """None while the model has errors: the run is then kept, but cannot go on."""
        history, self._checked = self.history, checked
        if history is None or history.frontier.events == 0:
            self.reset()
        elif checked is None:
            self._stop()
        elif same_meaning(checked.model, history.latest_model.model):
            self._edit_error = ""
        elif history.run.events == 0:
            self.reset()
        else:
            self._apply_edit(history, checked)

    def _apply_edit(self, history: History, checked: tree.CheckedModel) -> None:
        ignored = live_edit.ignored_initial_values(history.run.program.checked, checked)
        try:
            history.intervene(Edit(checked))
        except ModelError as error:
            self._stop()
            self._edit_error = str(error)
            return
        self._edit_error = self._message = ""
        self._close_up = self._pending = None
        if ignored:
            names = ", ".join(ignored)
            self._message = f"The edit is in effect, but {names} will start anew only on a reset."
            self._reset_message = self._message

    def set_probes(self, probes: Probes) -> None:
        self._probes, self._pending = probes, None
        if self.history and not self.history.set_probes(probes):
            self._message = "The run is long, so the new plot begins here. A reset plots it all."
            self._reset_message = self._message

    def intervene(self, intervention: Intervention) -> None:
        if (history := self._ready()) is None:
            return
        self._close_up = self._pending = None
        try:
            history.intervene(intervention)
        except ModelError as error:
            self._message = str(error)
            return
        # Edits that lay ahead have just been discarded, but the model still has them.
        if self._checked and not same_meaning(self._checked.model, history.latest_model.model):
            self._apply_edit(history, self._checked)

    def _ready(self) -> History | None:
        self._message = ""
        return self.history if self._checked and not self._edit_error else None

    def play(self) -> None:
        """A run that has ended starts again."""
        if self.history and self.history.run.stopped:
            self.reset()
        self._set_goal(Goal())

    def step(self, events: int = 1) -> None:
        if self.history:
            run = self.history.run
            finished = run.events - 1 if run.inside_event else run.events
            self._set_goal(Goal(finished + events, paced=False))

    def step_instant(self) -> None:
        """Run every event of the next instant at which any is due."""
        if self.history:
            machine = self.history.run.machine
            if first := pending.earliest(machine, 1):
                self.run_until(machine.clock_for(first[0].time))
            else:
                self.step()

    def run_until(self, clock: float) -> None:
        if self.history and clock < self.history.run.clock:
            self.go_to_time(clock)
        else:
            self._set_goal(Goal(until=clock, paced=False))

    def _set_goal(self, goal: Goal) -> None:
        if self._ready():
            self._goal = goal
            self.set_pace(self.pace, at_once=True)

    def set_pace(self, pace: Pace, *, at_once: bool = False) -> None:
        self.pace = pace
        self._caught_up_to = time.monotonic() - (
            1 / pace.rate if at_once and pace.unit == "events" else 0
        )

    def pause(self) -> None:
        history, goal = self.history, self._goal
        if (
            history
            and goal
            and self.at_full_speed
            and not (history.story or history.run.inside_event)
        ):
            # Narrating one more event is far quicker than replaying up to the latest.
            self._goal = Goal(history.run.events + 1, goal.until, paced=False)
            self.tick()
        self._stop()

    def _stop(self) -> None:
        goal, self._goal = self._goal, None
        if goal and self.history:
            self.history.narrate_latest()

    def _stop_to_move(self) -> History | None:
        self._goal, self._message = None, ""
        return self.history

    def step_back(self) -> None:
        if history := self._stop_to_move():
            history.step_back()

    def go_to_event(self, number: int) -> None:
        if history := self._stop_to_move():
            history.go_to_event(min(number, history.frontier.events))

    def go_to_time(self, clock: float) -> None:
        if history := self._stop_to_move():
            if clock >= history.frontier.clock:
                history.go_to_event(*history.frontier)
            elif clock < 0:
                history.go_to_event(0)
            else:
                history.go_to_time(clock)

    def go_to_value(self, text: str, value: float, low: float, high: float) -> None:
        if history := self._stop_to_move():
            close_up.go_to_value(history, text, value, low, high)

    def go_to_last_change(self, variable: str, element: int) -> None:
        if history := self._stop_to_move():
            if number := close_up.last_change(history, variable, element):
                history.go_to_event(number)
            else:
                self._message = f"No earlier event changed {variable}."

    def look_closer(self, low: float, high: float) -> None:
        if self.history:
            self._close_up = close_up.replay_stretch(self.history, low, high) or self._close_up

    def run_back(self) -> None:
        if history := self._stop_to_move():
            earlier = max((t for t in self.pause_times if t < history.run.clock), default=0.0)
            if history.run_back(earlier):
                self._message = self._at_breakpoint(history)
            elif earlier:
                self._message = f"Paused at the breakpoint at time {show_time(earlier)}."

    def explain(self, number: int) -> None:
        self._causes = tuple(self.history.causes(number)) if self.history else ()

    def tick(self) -> float:
        """Do a short stretch of work. Gives the seconds until there is more."""
        history, goal = self.history, self._goal
        if history is None or goal is None:
            return math.inf
        run, now = history.run, time.monotonic()
        pause_time = min((t for t in self.pause_times if t > run.clock), default=math.inf)
        until, wait = min(goal.until, pause_time), 0.0
        if self.at_full_speed or run.inside_event:
            outcome = history.advance(goal.last_event, until)
        elif self.pace.unit == "events":
            outcome, wait = self._paced_by_events(history, now, until)
        else:
            outcome, wait = self._paced_by_time(history, now, until), _FRAME
        if outcome == Outcome.BREAKPOINT:
            self._message = self._at_breakpoint(history)
        elif outcome == Outcome.REACHED and run.clock == pause_time:
            self._message = f"Paused at the breakpoint at time {show_time(pause_time)}."
        if outcome != Outcome.PAUSED or run.is_at(goal.last_event):
            self._stop()
        return wait

    def _paced_by_events(self, history: History, now: float, until: float) -> tuple[Outcome, float]:
        interval, outcome = 1 / self.pace.rate, Outcome.PAUSED
        self._caught_up_to = max(self._caught_up_to, now - interval - _MOST_BEHIND)
        due = int((now - self._caught_up_to) / interval + 1e-6)
        target = history.run.events + due
        while outcome == Outcome.PAUSED and not history.run.is_at(target):
            outcome = history.advance(target, until)
            if time.monotonic() > now + _FRAME:
                break
        self._caught_up_to += due * interval
        return outcome, max(self._caught_up_to + interval - now, min(_FRAME / 2, 1000 * interval))

    def _paced_by_time(self, history: History, now: float, until: float) -> Outcome:
        run, elapsed = history.run, min(now - self._caught_up_to, _MOST_BEHIND)
        self._caught_up_to, horizon = now, min(until, run.clock + elapsed * self.pace.rate)
        narrated, outcome = run.events + _NARRATED_A_FRAME, Outcome.PAUSED
        while outcome == Outcome.PAUSED and time.monotonic() < now + _FRAME:
            outcome = history.advance(
                run.events + 1 if run.events < narrated else FOR_EVER, horizon
            )
        return Outcome.PAUSED if outcome == Outcome.REACHED and horizon < until else outcome

    def _at_breakpoint(self, history: History) -> str:
        point = history.probes.breakpoints[history.run.breakpoint]
        return f"Paused at the breakpoint: {point.describe(history.run.program.checked.model)}."
