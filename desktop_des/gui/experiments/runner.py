"""The GUI thread's end of an experiment: it starts jobs, and polls them on a timer."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from desktop_des.analysis.experiments import Experimenter
from desktop_des.analysis.findings import Findings
from desktop_des.gui.document import Document
from desktop_des.gui.experiments.summary import (
    Plan,
    Question,
    Summary,
    as_asked,
    plan_of,
    summarise,
)
from desktop_des.gui.jobs import Job
from desktop_des.gui.running.preparation import prepare_kernel
from desktop_des.model.records import Model

_POLL_MILLISECONDS = 40
_LEAST_REST = 0.2  # seconds between live summaries
_SUMMARY_SHARE = 0.25  # of the time, at most
_CLOSING_SECONDS = 3


class ExperimentRunner(QObject):
    planned = Signal()
    progressed = Signal()
    summarised = Signal()
    ended = Signal()
    export_ended = Signal(str, str)  # the file's name, and any mistake

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.plan = Plan([])
        self.findings: Findings | None = None
        self.summary: Summary | None = None
        self.baseline = 0
        self.mistake = ""
        self.cancelled = False
        self._experimenter: Experimenter | None = None
        self._jobs: dict[str, tuple[Job[Any], Callable[[Job[Any]], None]]] = {}
        self._planned_for: Model | None = None
        self._asked: tuple[Findings | None, Question | None] = (None, None)
        self._asked_at = self._rest_until = 0.0
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)
        self._timer.start()
        self.planning = False  # whether anyone is looking at the plan

    @property
    def running(self) -> bool:
        return "run" in self._jobs

    @property
    def exporting(self) -> bool:
        return "export" in self._jobs

    @property
    def settled(self) -> bool:
        return not (self._jobs or self._plan_is_due() or self._summary_is_due())

    def start(self, workers: int | None, scheduler: str) -> None:
        self._experimenter = experimenter = Experimenter(self._document.model, workers, scheduler)
        self.mistake, self.cancelled = "", False

        def work(while_waiting: Callable[[], None]) -> Findings:
            prepare_kernel(while_waiting)
            return experimenter.run()

        self._jobs["run"] = Job(work), self._end
        self.progressed.emit()

    @property
    def latest(self) -> Findings | None:
        """Of the run under way, even before it has anything to show."""
        return self._experimenter.latest if self._experimenter else None

    def cancel(self) -> None:
        if self._experimenter and self.running:
            self.cancelled = True
            self._experimenter.cancel()
            self._jobs["run"][0].abandon()
            self.progressed.emit()

    def export(self, path: Path, graph_svg: bytes) -> None:
        from desktop_des.analysis.exports import export

        if self.findings:
            findings = as_asked(self.findings, self._question())
            job = Job(lambda _: export(findings, path, graph_svg))
            self._jobs["export"] = job, lambda job: self.export_ended.emit(path.name, job.mistake)
            self.progressed.emit()

    def shut_down(self) -> None:
        self._timer.stop()
        self.cancel()
        for job, _ in self._jobs.values():
            job.abandon()
        deadline = time.monotonic() + _CLOSING_SECONDS
        for purpose, (job, _) in self._jobs.items():
            # A file that was asked for is finished. A daemon may be left to reach a cluster.
            job.join(None if purpose == "export" else max(0, deadline - time.monotonic()))
        self._jobs.clear()

    def _poll(self) -> None:
        over = [purpose for purpose, (job, _) in self._jobs.items() if not job.is_alive()]
        if self.running and (latest := self.latest):
            if latest is not self.findings and any(runs.done.any() for runs in latest.runs):
                self.findings = latest
            self.progressed.emit()
        for job, take in [self._jobs.pop(purpose) for purpose in over]:
            take(job)
            job.result()
        if "plan" not in self._jobs and self._plan_is_due():
            self._planned_for = model = self._document.model
            self._jobs["plan"] = Job(lambda waiting: plan_of(model, waiting)), self._take_plan
        rested = not self.running or time.monotonic() >= self._rest_until
        if "summary" not in self._jobs and rested and self._summary_is_due() and self.findings:
            self._asked = findings, question = self.findings, self._question()
            self._asked_at = time.monotonic()
            self._jobs["summary"] = Job(lambda _: summarise(findings, question)), self._take_summary

    def _question(self) -> Question:
        design = self._document.model.experiment
        return Question(
            design.response or next(iter(self.plan.responses), ""),
            design.best,
            self.baseline,
            design.target,
        )

    def _plan_is_due(self) -> bool:
        return self.planning and self._planned_for is not self._document.model

    def _summary_is_due(self) -> bool:
        findings, question = self._asked
        return bool(self.findings) and (
            findings is not self.findings or question != self._question()
        )

    def _take_plan(self, job: Job[Plan]) -> None:
        self.plan = job.result() or Plan(self.plan.responses, 0, job.mistake)
        self.planned.emit()

    def _take_summary(self, job: Job[Summary]) -> None:
        now = time.monotonic()
        self._rest_until = now + max(_LEAST_REST, (now - self._asked_at) * (1 / _SUMMARY_SHARE - 1))
        self.summary = job.result()
        self.summarised.emit()

    def _end(self, job: Job[Findings]) -> None:
        self.mistake = job.mistake
        self.ended.emit()
