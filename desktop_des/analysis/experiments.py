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

from desktop_des.analysis.backends import Backend, backend_for
from desktop_des.analysis.chunks import Chunk, Order
from desktop_des.analysis.findings import CONTROL, Findings, ScenarioRuns, replica_of
from desktop_des.analysis.scenarios import Scenario, scenarios_of
from desktop_des.engine.replications import Replicator
from desktop_des.language.checker import observer_scope, require_sound
from desktop_des.language.diagnostics import MistakeError, Place
from desktop_des.language.fields import check_text
from desktop_des.model.errors import ModelError
from desktop_des.model.overrides import with_overrides
from desktop_des.model.records import Model, Output
from desktop_des.model.refs import Ref
from desktop_des.model.spelling import did_you_mean

MAX_VALUES = 50_000_000
_REPORT_SECONDS = 0.1
_FEWEST_FOR_PRECISION = 10  # with fewer, a lucky run of close values would end it too soon


class _Table:
    """One scenario's results while they come in."""

    def __init__(self, scenario: Scenario, names: list[str]) -> None:
        self.scenario, self.names = scenario, names
        self.values = np.zeros((0, len(names)))
        self.done = np.zeros(0, bool)
        self.failures: dict[int, str] = {}
        self.sent = 0

    def extend_to(self, rows: int) -> None:
        more = rows - len(self.done)
        self.values = np.vstack([self.values, np.full((more, len(self.names)), np.nan)])
        self.done = np.append(self.done, np.zeros(more, bool))

    def take(self, first: int, chunk: Chunk) -> None:
        rows = slice(first, first + len(chunk.values))
        self.values[rows], self.done[rows] = chunk.values, True
        self.failures |= {first + row: cause for row, cause in chunk.failures.items()}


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
        """Raises `ModelError` for a faulty definition or a lost cluster; `latest` is still good."""
        model, remark, complete = with_controls(self._model), "", False
        self._started = time.monotonic()
        try:
            self._lay_out(model)
            with backend_for(model, self._workers, self._scheduler) as backend:
                rows = self._first_rows()
                while rows and not self._cancelled:
                    self._round(backend, rows, on_progress)
                    rows, remark = self._next_rows(rows)
            complete = not self._cancelled
        finally:
            self._report(complete=complete, remark=remark if complete else "")
        return self.latest

    def _lay_out(self, model: Model) -> None:
        for scenario in scenarios_of(self._model):
            if self._cancelled:
                return
            try:
                checked = require_sound(with_overrides(model, parameters=scenario.parameters))
            except ModelError as error:
                raise ModelError(f"In the scenario with {scenario.label}:\n{error}") from None
            self._tables.append(_Table(scenario, Replicator(checked).names))
        self._report()
        known, chosen = self.latest.responses, self._design.response
        if not known:
            raise ModelError("The model has nothing to measure. Give it an output or a tally.")
        if chosen and chosen not in known and self._design.precision:
            raise ModelError(f"There is no response '{chosen}'.{did_you_mean(chosen, known)}")

    def _first_rows(self) -> int:
        design = self._design
        rows = max(design.replications, _FEWEST_FOR_PRECISION if design.precision else 1)
        rows += rows % 2 * design.antithetic
        if rows > self._most_rows():
            raise ModelError(
                f"This would keep more than {MAX_VALUES:,} values (scenarios × replications × "
                "responses). Use fewer of one of them."
            )
        return rows

    def _most_rows(self) -> int:
        return MAX_VALUES // max(1, sum(len(table.names) for table in self._tables)) // 2 * 2

    def _next_rows(self, rows: int) -> tuple[int, str]:
        """How many replications to have after another round; or 0, and anything to be said."""
        design = self._design
        if not design.precision or self._cancelled:
            return 0, ""
        self._report()
        name, worst = self.latest.main_response, 0.0
        for runs in self.latest.runs:
            found = runs.response(name).estimate
            wanted = design.precision * (abs(found.mean or 0) if design.relative else 1)
            if found.half_width is None:
                return (
                    0,
                    f"{name} has too little data to reach a precision, with {runs.scenario.label}.",
                )
            if found.half_width > wanted:
                worst = max(worst, min(found.half_width / wanted, 2) if wanted else 2)
        if not worst:
            return 0, ""
        most = min(design.most_replications, self._most_rows())
        most -= most % 2 * design.antithetic
        if rows >= most:
            return 0, f"The precision was not reached in the {rows:,} replications allowed."
        return min(2 * math.ceil(rows * max(worst**2, 1.1) / 2), most), ""

    def _round(self, backend: Backend, rows: int, on_progress: Callable[[Findings], None]) -> None:
        for table in self._tables:
            table.extend_to(rows)
        waiting = deque(self._tables)  # in turn, so that all scenarios fill in together
        running: dict[Future[Chunk], tuple[_Table, int]] = {}
        unsent = sum(rows - table.sent for table in waiting)
        while (waiting or running) and not self._cancelled:
            while waiting and len(running) < 2 * backend.workers:
                table = waiting.popleft()
                share = min(
                    backend.chunk_seconds / self._seconds_each, unsent / backend.workers / 2
                )
                chosen = range(table.sent, min(rows, table.sent + max(1, int(share))))
                replicas = [
                    replica_of(table.scenario, row, self._design.antithetic) for row in chosen
                ]
                order = Order(table.scenario.parameters, replicas)
                running[backend.submit(order)] = table, table.sent
                table.sent, unsent = chosen.stop, unsent - len(chosen)
                if table.sent < rows:
                    waiting.append(table)
            for future in wait(running, _REPORT_SECONDS, FIRST_COMPLETED).done:
                table, first = running.pop(future)
                chunk = backend.result(future)
                table.take(first, chunk)
                self._seconds_each = max(chunk.seconds / len(chunk.values), 1e-6)
            if time.monotonic() >= self._report_due:
                self._report()
                on_progress(self.latest)

    def _report(self, *, complete: bool = False, remark: str = "") -> None:
        now, antithetic = time.monotonic(), self._design.antithetic
        runs = [
            ScenarioRuns(
                t.scenario, antithetic, t.names, t.values.copy(), t.done.copy(), {**t.failures}
            )
            for t in self._tables
        ]
        self.latest = Findings(self._model, runs, now - self._started, complete, remark)
        self._report_due = now + max(_REPORT_SECONDS, 20 * (time.monotonic() - now))


def with_controls(model: Model) -> Model:
    """Each control becomes an output: its deviation from what is expected."""
    checked, outputs = require_sound(model), list(model.outputs)
    for number, control in enumerate(model.experiment.controls, start=1):
        scope = observer_scope(checked)
        try:
            check_text(scope, control.value, Place(Ref("model")))
            scope.mode = "constant"
            check_text(scope, control.expected, Place(Ref("model")))
        except MistakeError as mistake:
            raise ModelError(f"Control variate {number}: {mistake}") from None
        deviation = f"({control.value}\n) - ({control.expected}\n)"
        outputs.append(Output(name=f"{CONTROL}{number}", value=deviation))
    return model.but(outputs=outputs)
