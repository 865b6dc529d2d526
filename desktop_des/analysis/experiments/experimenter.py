"""Runs the experiment that a model defines.

A replication's numbers depend only on the model, its scenario and its place, so they are the same
for any number of workers and on any back end. A wanted precision is judged between whole rounds,
for the same reason.
"""

import math
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait

import numpy as np

from desktop_des.analysis.experiments import precision
from desktop_des.analysis.experiments.backends import backend_for
from desktop_des.analysis.experiments.chunks import Backend, Chunk, ChunkRequest
from desktop_des.analysis.experiments.findings import Findings, ScenarioRuns, replica_of
from desktop_des.analysis.experiments.responses import Responses, instrumented, responses_of
from desktop_des.analysis.experiments.scenarios import Scenario, replications_of, scenarios_of
from desktop_des.engine.run.queue_lengths import QueueLengths
from desktop_des.engine.run.replications import Gap
from desktop_des.language.lower.lowering import lowered
from desktop_des.model.overrides import with_overrides
from desktop_des.model.records import Experiment, Model
from desktop_des.support.errors import ModelError
from desktop_des.support.spelling import did_you_mean

MAX_VALUES = 50_000_000
_REPORT_SECONDS = 0.1
# Watching a run's queues slows a short run, so only each scenario's first few are watched.
_FEWEST_WATCHED, _MOST_WATCHED, _WATCHED_IN_ALL = 3, 40, 1000


class _Table:
    """One scenario's results while they come in."""

    def __init__(self, scenario: Scenario, responses: Responses) -> None:
        self.scenario, (self.names, self.facts) = scenario, responses
        self.values = np.zeros((0, len(self.names)))
        self.done = np.zeros(0, bool)
        self.failures: dict[int, str] = {}
        self.gaps: dict[str, Gap] = {}
        self.queues: QueueLengths | None = None
        self.sent = 0

    def extend_to(self, rows: int) -> None:
        more = rows - len(self.done)
        self.values = np.vstack([self.values, np.full((more, len(self.names)), np.nan)])
        self.done = np.append(self.done, np.zeros(more, bool))

    def take(self, first: int, chunk: Chunk) -> None:
        rows = slice(first, first + len(chunk.values))
        self.values[rows], self.done[rows] = chunk.values, True
        self.failures |= {first + row: cause for row, cause in chunk.failures.items()}
        for name, (row, cause) in chunk.gaps.items():
            gap = Gap(first + row, cause)
            self.gaps[name] = min(gap, self.gaps.get(name, gap))
        if chunk.queues:
            self.queues = chunk.queues.plus(self.queues)

    def so_far(self, design: Experiment) -> ScenarioRuns:
        return ScenarioRuns(
            self.scenario,
            design.antithetic,
            self.names,
            self.values.copy(),
            self.done.copy(),
            {**self.failures},
            self.facts,
            {**self.gaps},
            self.queues,
            sequential=bool(design.precision),
        )


class Experimenter:
    """`run` blocks. Any thread may call `cancel` and read `latest`."""

    def __init__(self, model: Model, workers: int | None = None, scheduler: str = "") -> None:
        self.latest = Findings(model, [])
        self._model, self._design = model, model.experiment
        self._workers, self._scheduler = workers, scheduler
        self._tables: list[_Table] = []
        self._cancelled = False
        self._started = self._report_due = 0.0
        self._seconds_each = math.inf

    def cancel(self) -> None:
        """Stop soon, keeping what has finished."""
        self._cancelled = True

    def run(self, on_progress: Callable[[Findings], None] = lambda _: None) -> Findings:
        """Raises `ModelError` for a bad definition or a lost cluster; `latest` is still good."""
        model, warning, complete = instrumented(self._model), "", False
        self._started = time.monotonic()
        try:
            self._lay_out(model)
            with backend_for(model, self._workers, self._scheduler) as backend:
                rows = self._first_rows()
                while rows and not self._cancelled:
                    self._round(backend, rows, on_progress)
                    rows, warning = self._next_rows(rows)
            complete = not self._cancelled
        finally:
            self._report(complete=complete, warning=warning if complete else "")
        return self.latest

    def _lay_out(self, model: Model) -> None:
        for scenario in scenarios_of(self._model):
            if self._cancelled:
                return
            try:
                ready = lowered(with_overrides(model, parameters=scenario.parameters))
            except ModelError as error:
                raise ModelError(f"In the scenario with {scenario.label}:\n{error}") from None
            self._tables.append(_Table(scenario, responses_of(ready, self._model)))
        self._report()
        known, chosen = self.latest.responses, self._design.response
        if not known:
            raise ModelError("The model has nothing to measure. Give it an output or a tally.")
        if chosen and chosen not in known and self._design.precision:
            raise ModelError(f"There is no response '{chosen}'.{did_you_mean(chosen, known)}")

    def _first_rows(self) -> list[int]:
        """By scenario, as are all counts of rows."""
        rows = replications_of(self._design, len(self._tables))
        if self._design.precision:
            rows = [max(count, precision.FIRST_ROUND) for count in rows]
        if (
            sum(n * len(table.names) for n, table in zip(rows, self._tables, strict=True))
            > MAX_VALUES
        ):
            raise ModelError(
                f"This would keep more than {MAX_VALUES:,} values (scenarios × replications × "
                "responses). Use fewer of one of them."
            )
        return rows

    def _next_rows(self, rows: list[int]) -> tuple[list[int], str]:
        """How many replications to have after another round; or none, with any warning."""
        design = self._design
        if not design.precision or self._cancelled:
            return [], ""
        self._report()
        columns = sum(len(table.names) for table in self._tables)
        most = min(design.most_replications, MAX_VALUES // columns)
        most -= most % 2 if design.antithetic else 0
        more, warning = precision.next_round(self.latest, rows[0], most)
        return [more] * len(rows) if more else [], warning

    def _round(
        self, backend: Backend, rows: list[int], on_progress: Callable[[Findings], None]
    ) -> None:
        for table, count in zip(self._tables, rows, strict=True):
            table.extend_to(count)
        watched = min(max(_WATCHED_IN_ALL // len(rows), _FEWEST_WATCHED), _MOST_WATCHED)
        waiting = deque(self._tables)  # in turn, so that all scenarios fill in together
        running: dict[Future[Chunk], tuple[_Table, int]] = {}
        unsent = sum(len(table.done) - table.sent for table in waiting)
        while (waiting or running) and not self._cancelled:
            while waiting and len(running) < 2 * backend.workers:
                table = waiting.popleft()
                share = min(
                    backend.chunk_seconds / self._seconds_each, unsent / backend.workers / 2
                )
                chosen = range(table.sent, min(len(table.done), table.sent + max(1, int(share))))
                replicas = [
                    replica_of(table.scenario, row, self._design.antithetic) for row in chosen
                ]
                order = ChunkRequest(table.scenario.parameters, replicas, watched - table.sent)
                running[backend.submit(order)] = table, table.sent
                table.sent, unsent = chosen.stop, unsent - len(chosen)
                if table.sent < len(table.done):
                    waiting.append(table)
            for future in wait(running, _REPORT_SECONDS, FIRST_COMPLETED).done:
                table, first = running.pop(future)
                chunk = backend.result(future)
                table.take(first, chunk)
                self._seconds_each = max(chunk.seconds / len(chunk.values), 1e-6)
            if time.monotonic() >= self._report_due:
                self._report()
                on_progress(self.latest)

    def _report(self, *, complete: bool = False, warning: str = "") -> None:
        now, runs = time.monotonic(), [table.so_far(self._design) for table in self._tables]
        self.latest = Findings(self._model, runs, now - self._started, complete, warning)
        self._report_due = now + max(_REPORT_SECONDS, 20 * (time.monotonic() - now))
