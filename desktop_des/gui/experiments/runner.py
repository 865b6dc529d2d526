"""The GUI thread's end of an experiment: its plan, its runs, their summary and their export."""

import time
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from desktop_des.analysis.experiments.experimenter import Experimenter
from desktop_des.analysis.experiments.findings import Findings
from desktop_des.gui.document.document import Document
from desktop_des.gui.experiments.summary import (
    Plan,
    Question,
    Summary,
    as_asked,
    plan_of,
    summarise,
)
from desktop_des.gui.tasks.kernel import prepare_kernel
from desktop_des.gui.tasks.task import BackgroundTask
from desktop_des.gui.tasks.thread import CancelCheck
from desktop_des.model.records import Model

_LEAST_REST = 0.2  # seconds between live summaries
_SUMMARY_SHARE = 0.25  # of the time, at most


class ExperimentRunner(QObject):
    planned = Signal()
    progressed = Signal()
    summarised = Signal()
    ended = Signal()
    export_ended = Signal(str, str)  # the file's name, and any error

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.plan = Plan([])
        self.findings: Findings | None = None
        self.summary: Summary | None = None
        self.error = ""
        self.cancelled = False
        self._baseline = 0
        self._experimenter: Experimenter | None = None
        self._planned_for: Model | None = None
        self._asked: tuple[Findings | None, Question | None] = (None, None)
        self._asked_at = self._rest_until = 0.0
        self._export_name = ""
        self._tasks = [BackgroundTask("experiment", self) for _ in range(4)]
        self._planning, self._running, self._summarising, self._exporting = self._tasks
        self._planning.ended.connect(self._take_plan)
        self._running.ticked.connect(self._take_progress)
        self._running.ended.connect(self._take_ending)
        self._summarising.ended.connect(self._take_summary)
        self._exporting.ended.connect(self._take_export)

    @property
    def running(self) -> bool:
        return self._running.busy

    @property
    def exporting(self) -> bool:
        return self._exporting.busy

    @property
    def settled(self) -> bool:
        return not any(task.busy for task in self._tasks)

    @property
    def latest(self) -> Findings | None:
        """Of the run under way, even before it has anything to show."""
        return self._experimenter.latest if self._experimenter else None

    def follow_model(self) -> None:
        """Bring the plan and the summary up to date with the document."""
        if self._planned_for is not (model := self._document.model):
            self._planned_for = model
            self._planning.start(lambda check_cancelled: plan_of(model, check_cancelled))
        self._summarise_if_due()

    def choose_baseline(self, scenario: int) -> None:
        self._baseline = scenario
        self._summarise_if_due()

    def start(self, workers: int | None, scheduler: str) -> None:
        self._experimenter = experimenter = Experimenter(self._document.model, workers, scheduler)
        self.error, self.cancelled = "", False

        def work(check_cancelled: CancelCheck) -> Findings:
            prepare_kernel(check_cancelled)
            return experimenter.run()

        self._running.start(work)

    def cancel(self) -> None:
        if self._experimenter and self.running:
            self.cancelled = True
            self._experimenter.cancel()
            self._running.cancel()
            self.progressed.emit()

    def export(self, path: Path, graph_svg: bytes) -> None:
        from desktop_des.analysis.reports.exports import export

        if self.findings:
            findings, self._export_name = as_asked(self.findings, self._question()), path.name
            self._exporting.start(lambda _: export(findings, path, graph_svg))
            self.progressed.emit()

    def shut_down(self) -> None:
        """A file that was asked for is finished."""
        self.cancel()
        for task in self._tasks:
            task.shut_down(without_timeout=task is self._exporting)

    def _question(self) -> Question:
        design = self._document.model.experiment
        response = design.response or next(iter(self.plan.responses), "")
        return Question(response, design.best, self._baseline, design.target)

    def _summarise_if_due(self) -> None:
        findings, question = self.findings, self._question()
        resting = self._summarising.busy or (self.running and time.monotonic() < self._rest_until)
        fresh = findings is not self._asked[0] or question != self._asked[1]
        if findings and fresh and not resting:
            self._asked, self._asked_at = (findings, question), time.monotonic()
            self._summarising.start(lambda _: summarise(findings, question))

    def _take_plan(self, plan: Plan | None, error: str) -> None:
        self.plan = plan or Plan(self.plan.responses, 0, error)
        self.planned.emit()
        self._summarise_if_due()

    def _take_progress(self) -> None:
        latest = self.latest
        if latest and latest is not self.findings and any(runs.done.any() for runs in latest.runs):
            self.findings = latest
        self.progressed.emit()
        self._summarise_if_due()

    def _take_ending(self, _findings: Findings | None, error: str) -> None:
        self.error = error
        self._take_progress()
        self.ended.emit()

    def _take_summary(self, summary: Summary | None, _error: str) -> None:
        now = time.monotonic()
        self._rest_until = now + max(_LEAST_REST, (now - self._asked_at) * (1 / _SUMMARY_SHARE - 1))
        self.summary = summary
        self.summarised.emit()
        self._summarise_if_due()

    def _take_export(self, _result: None, error: str) -> None:
        self.export_ended.emit(self._export_name, error)
