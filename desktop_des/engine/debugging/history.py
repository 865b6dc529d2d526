"""A run that can go backwards, and be changed as it goes.

Going back is restoring a checkpoint and replaying, with the user's interventions replayed too.
Moving about changes nothing. Intervening discards whatever lay ahead.
"""

import copy
import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.debugging import interventions, live_edit, story
from desktop_des.engine.debugging.checkpoints import Checkpoint, Checkpoints, Moment
from desktop_des.engine.debugging.interventions import Edit, Intervention
from desktop_des.engine.memory.logs import Trace, TraceRow
from desktop_des.engine.run.failures import RunError
from desktop_des.engine.run.replications import Replica
from desktop_des.engine.run.runner import FOR_EVER, Outcome, Run
from desktop_des.language import tree
from desktop_des.language.lower.lowering import lower
from desktop_des.support.errors import ModelError

FIRST = Replica()  # the run that a model makes by itself
_LONGEST_REBUILD = 3.0  # seconds of replay worth spending to fill in a new plot's past
_MOST_CAUSES = 60


class LogEntry(NamedTuple):
    moment: Moment
    intervention: Intervention
    description: str


class History:
    """For one thread. A failure of the model is not raised, but kept in `run.failure`."""

    def __init__(
        self, checked: tree.CheckedModel, probes: Probes, replica: Replica = FIRST
    ) -> None:
        self.probes = replace(probes, narrate=True)
        self.log: list[LogEntry] = []
        self.story: story.Story | None = None  # of the latest event, if it was narrated
        self.frontier = Moment(0, 0.0)  # the furthest that the run has been
        # Called during a long replay. It may raise to abandon it, leaving the run part of the way.
        self.while_replaying: Callable[[], None] = lambda: None
        self._first_model, self._replica = checked, replica
        self._seconds = 0.0  # of computing, to reach the frontier
        self._begin()

    def _begin(self) -> None:
        self.run = Run.start(compile_model(lower(self._first_model), self.probes), *self._replica)
        self._failed_at_start = self.run.failure is not None
        self._checkpoints = Checkpoints(self.run)
        self._made = 0  # how many interventions of the log have been made
        self._make_due_interventions()

    @property
    def moment(self) -> Moment:
        return Moment(self.run.events, self.run.clock)

    @property
    def latest_model(self) -> tree.CheckedModel:
        """The model as last edited, which a run in its own past may not be using yet."""
        edits = [entry.intervention for entry in self.log if isinstance(entry.intervention, Edit)]
        return edits[-1].checked if edits else self._first_model

    def advance(self, last_event: int = FOR_EVER, until: float = math.inf) -> Outcome:
        """One short batch. Event `last_event` gets a batch to itself, and is narrated."""
        run, horizon = self.run, until
        if run.failure:
            return Outcome.ENDED
        if run.inside_event:
            narrating, budget = run.machine.narrating, run.events
        else:
            narrating = last_event == run.events + 1
            budget = last_event if narrating else last_event - 1
            run.machine.set_narrating(narrating)
        if self._made < len(self.log):
            due = self.log[self._made].moment
            if run.is_at(due.events):
                horizon = min(until, due.clock)
            else:
                budget = min(budget, due.events)
        outcome = self._compute(budget, horizon, narrating)
        self._make_due_interventions()
        self.frontier = max(self.frontier, self.moment)
        goes_on = outcome == Outcome.ENDED and not (run.stopped or run.failure)
        stopped_short = outcome == Outcome.REACHED and horizon < until
        return Outcome.PAUSED if goes_on or stopped_short else outcome

    def _compute(self, budget: int, horizon: float, narrating: bool) -> Outcome:
        run, started = self.run, time.perf_counter()
        events, was_inside_event = run.events, run.inside_event
        try:
            outcome = run.advance(budget, horizon)
        except RunError:
            outcome = Outcome.ENDED
        if was_inside_event or run.events > events:
            narrated = narrating and (run.failure or not run.inside_event)
            self.story = story.story_of(run.machine) if narrated else None
        seconds = time.perf_counter() - started
        if self.moment > self.frontier:
            self._seconds += seconds
        if not run.failure:
            self._checkpoints.after_computing(seconds, run, self._made)
        return outcome

    def _make_due_interventions(self) -> None:
        while self._made < len(self.log) and not (self.run.inside_event or self.run.failure):
            entry = self.log[self._made]
            if entry.moment > self.moment:
                return
            interventions.apply(entry.intervention, self.run)
            self._made += 1

    def _replay(self, last_event: int, until: float) -> None:
        self.run.machine.mute_breakpoints(True)
        try:
            while not self.run.is_at(last_event):
                if self.advance(last_event, until) in (Outcome.REACHED, Outcome.ENDED):
                    return
                self.while_replaying()
        finally:
            self.run.machine.mute_breakpoints(False)

    def _restore(self, checkpoint: Checkpoint) -> None:
        self.run = checkpoint.restore(self._replica.replication)
        self._made = checkpoint.interventions
        self.run.machine.mute_breakpoints(False)
        self.story = None
        if self.run.program.probes != self.probes:
            live_edit.recompile(self.run, self.run.program.checked, self.probes)
        self._make_due_interventions()

    def go_to_event(self, number: int, clock: float = 0.0) -> None:
        """To just after that event, narrated; and then on to `clock`, if that is later."""
        if self._failed_at_start:
            return
        checkpoint = self._checkpoints.before(number, math.inf)
        if not checkpoint.moment.events <= self.run.events < number or self.run.failure:
            self._restore(checkpoint)
        self._replay(number, math.inf)
        if clock > self.run.clock:
            self._replay(FOR_EVER, clock)

    def go_to_time(self, clock: float) -> None:
        """To that time, after the events due then."""
        if not self._failed_at_start:
            self._restore(self._checkpoints.before(FOR_EVER, clock))
            self._replay(FOR_EVER, clock)
            self.narrate_latest()

    def narrate_latest(self) -> None:
        """Replay the latest event with narration, if it ran without."""
        run = self.run
        if self.story is None and run.events and (run.failure or not run.inside_event):
            self._revisit(*self.moment)

    def _revisit(self, events: int, clock: float) -> None:
        ended = self.run.stopped or self.run.failure
        self.go_to_event(events, clock)
        if ended:
            self._replay(FOR_EVER, math.inf if not self.run.stopped else clock)

    def step_back(self) -> None:
        self.go_to_event(max(0, self.run.events - 1))

    def run_back(self, not_before: float = 0.0) -> bool:
        """To the latest earlier breakpoint, if there is one; or else to time `not_before`."""
        end, reach = self.run.events - 1, 256
        while end > 0 and self.probes.breakpoints:
            # Short stretches first: a breakpoint that is hit often is also hit recently.
            start, hit = max(0, end - reach), None
            self.go_to_event(start)
            began = self.run.clock
            while not self.run.is_at(end):
                if self.advance(end) == Outcome.BREAKPOINT and self.run.clock >= not_before:
                    hit = (self.run.events, self.run.breakpoint)
                self.while_replaying()
            if hit:
                self.go_to_event(hit[0])
                self.run.breakpoint = hit[1]
                return True
            end, reach = (start if began >= not_before else 0), reach * 8
        if not_before:
            self.go_to_time(not_before)
        else:
            self.go_to_event(0)
        return False

    def intervene(self, intervention: Intervention) -> None:
        """Raises `ModelError`, with the run as it was. An unfinished event is taken back first."""
        if self._failed_at_start:
            raise ModelError("The run failed before its first event.")
        if self.run.inside_event or self.run.failure:
            events, failure = self.run.events, self.run.failure
            self.step_back()
            try:
                self.intervene(intervention)
            except ModelError:
                if failure:
                    self.go_to_event(events)
                    self._replay(FOR_EVER, math.inf)
                raise
            return
        earlier = list(self.log)
        self._take_back_edit_at_this_moment(intervention)
        try:
            description = interventions.apply(intervention, self.run)
        except (ModelError, RunError) as error:
            self.log = earlier
            self._revisit(*self.moment)
            raise ModelError(str(error)) from None
        self.log[self._made :] = [LogEntry(self.moment, intervention, description)]
        self._checkpoints.discard_after(self.moment, self._made)
        self._made += 1
        self.frontier = self.moment

    def _take_back_edit_at_this_moment(self, intervention: Intervention) -> None:
        """Edits with nothing run between them count as one, so a half-typed one leaves no mark."""
        last = self.log[self._made - 1] if self._made else None
        if (
            isinstance(intervention, Edit)
            and last
            and last.moment == self.moment
            and isinstance(last.intervention, Edit)
        ):
            del self.log[self._made - 1 :]
            self._checkpoints.discard_after(self.moment, len(self.log))
            self._revisit(*last.moment)

    def set_probes(self, probes: Probes) -> bool:
        """Gives whether new plots could be filled in back to the start."""
        old, self.probes = self.probes, replace(probes, narrate=True)
        if self.probes == old:
            return True
        complete = probes.series <= old.series and probes.histograms == old.histograms
        events, clock = self.moment
        if self.run.inside_event and not self.run.failure:
            events, clock = events - 1, 0.0
        if self._failed_at_start or (not complete and self._seconds < _LONGEST_REBUILD):
            ended = self.run.stopped or self.run.failure
            self._begin()
            if events:
                self.go_to_event(events, clock)
            if ended:
                self._replay(FOR_EVER, math.inf)
            return True
        if self.run.inside_event or self.run.failure:
            self._revisit(events, clock)
        else:
            live_edit.recompile(self.run, self.run.program.checked, self.probes)
        return complete

    def fork(self, probes: Probes) -> "History":
        """A copy at the start of the run, to look into the past with while this one stays put."""
        past = copy.copy(self)
        past.probes = probes
        past._checkpoints = copy.copy(self._checkpoints)
        past._checkpoints.kept = list(self._checkpoints.kept)
        past._restore(past._checkpoints.kept[0])
        return past

    def seconds_between(self, low: float, high: float) -> float:
        """Roughly how long it would take to replay the stretch between two times."""
        moments = [*(kept.moment for kept in self._checkpoints.kept), self.frontier]
        events, clocks = zip(*moments, strict=True)
        first, last = np.interp([low, high], clocks, events)
        return float(self._seconds * (last - first) / max(self.frontier.events, 1))

    def causes(self, number: int) -> list[TraceRow]:
        """Event `number`, the one that scheduled it, and so on back, for as long as is quick."""
        past = self.fork(Probes(trace_rows=4096, trace_everything=True, narrate=True))
        chain: list[TraceRow] = []
        trace = Trace(past.run.machine)
        deadline = time.monotonic() + 1
        while number and len(chain) < _MOST_CAUSES and time.monotonic() < deadline:
            if (row := trace.of_event(number)) is None:
                past._restore(past._checkpoints.before(number, math.inf))
                past._replay(number, math.inf)
                trace = Trace(past.run.machine)
                if (row := trace.of_event(number)) is None:
                    break  # a failed event never reaches the trace
            chain.append(row)
            number = row.cause if row.source else 0
        return chain
