"""The Experiment workspace: the definition, the run's progress and the results."""

import math
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.experiments.scenarios import replications_of
from desktop_des.analysis.reports.exports import FILTERS
from desktop_des.engine.native import loading
from desktop_des.gui.canvas.export import svg_of
from desktop_des.gui.document.document import Document
from desktop_des.gui.experiments.form import ExperimentForm
from desktop_des.gui.experiments.results import Results
from desktop_des.gui.experiments.runner import ExperimentRunner
from desktop_des.gui.experiments.steady_page import SteadyStatePage
from desktop_des.gui.experiments.summary import same_runs
from desktop_des.gui.experiments.validation_page import ValidationPage
from desktop_des.gui.fields.messages import MessageLabel
from desktop_des.gui.files.save_dialogs import ask_where_to_export
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.actions import make_action
from desktop_des.gui.widgets.banner import Banner
from desktop_des.gui.widgets.controls import plain_label
from desktop_des.gui.widgets.layouts import splitter, stacked
from desktop_des.gui.widgets.workspace import Workspace
from desktop_des.support.numbers import counted
from desktop_des.support.shortening import cut

_WELCOME = (
    "One run of a random model is not an answer.\n\n"
    "Tick a parameter to vary, choose the response to measure, and press Run.\n"
    "Each scenario is run many times, and gets a 95% confidence interval."
)
_LONGEST_ERROR = 300


class ExperimentWorkspace(Workspace):
    replay_requested = Signal(object)

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._counted: Findings | None = None
        self.runner = runner = ExperimentRunner(document, self)
        self._run = make_action(
            "experiment.run", "&Run the experiment", "F5 Ctrl+R", self._start, self
        )
        self._cancel = make_action("experiment.cancel", "&Cancel", "Shift+F5", runner.cancel, self)
        self._export = make_action(
            "experiment.export", "&Export results…", "Ctrl+E", self._save, self
        )
        self.addActions([self._run, self._cancel, self._export])
        self._tabs = QTabWidget(self, documentMode=True)
        self._tabs.setObjectName("experiment.tabs")
        halves = splitter(Qt.Orientation.Horizontal, self)
        halves.addWidget(self._make_form())
        halves.addWidget(self._make_results())
        halves.setStretchFactor(1, 1)
        halves.setSizes([350, 1000])
        self._tabs.addTab(halves, "Scenarios")
        self._steady = SteadyStatePage(document, self)
        self._validation = ValidationPage(document, self)
        self._tabs.addTab(self._steady, "Steady state")
        self._tabs.addTab(self._validation, "Validation")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self._tabs)
        document.changed.connect(self._follow_document)
        runner.planned.connect(self._show_plan)
        runner.progressed.connect(self._show_progress)
        runner.summarised.connect(self._show_summary)
        runner.ended.connect(self._show_ending)
        runner.export_ended.connect(self._tell_export)

    @property
    def entry_error(self) -> str:
        return self._form.entry_error

    @property
    def has_work(self) -> bool:
        return self.runner.running or self.runner.findings is not None

    @property
    def shows_table(self) -> bool:
        return self._form.isVisible() and self._document.model.experiment.design == "table"

    def load_table(self, path: Path) -> None:
        self._tabs.setCurrentIndex(0)
        self._form.load_table(path)

    def shut_down(self) -> None:
        self.runner.shut_down()
        self._steady.shut_down()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_document()

    def _make_form(self) -> QWidget:
        self._form = ExperimentForm(self._document, self)
        self._form.typed.connect(self._show_plan)
        self._form.setMinimumWidth(310)
        self._plan_error = MessageLabel(self)
        self._plan_error.setObjectName("experiment.plan.note")
        self._plan_error.setContentsMargins(10, 6, 8, 8)
        side = stacked(self, self._form)
        if layout := side.layout():
            layout.addWidget(self._plan_error)
        return side

    def _make_results(self) -> QWidget:
        self._error_banner = Banner("experiment.news", self)
        self._stale = Banner("experiment.stale", self)
        self._results = Results(self)
        self._results.replay_requested.connect(self.replay_requested)
        self._results.baseline_chosen.connect(self.runner.choose_baseline)
        self._body = QStackedWidget(self)
        welcome = plain_label(_WELCOME, self._body, "muted")
        welcome.setAlignment(Qt.AlignmentFlag.AlignCenter)
        welcome.setWordWrap(True)
        self._body.addWidget(welcome)
        self._body.addWidget(self._results)
        return stacked(self, self._make_bar(), self._error_banner, self._stale, self._body)

    def _make_bar(self) -> QWidget:
        bar = QWidget(self)
        self._buttons = {}
        for action, text, icon in (
            (self._run, "Run", "play"),
            (self._cancel, "Cancel", "stop"),
            (self._export, "Export…", "tray-arrow-down"),
        ):
            self._buttons[action] = button = QPushButton(theme.icon(icon), text, bar)
            button.setObjectName(action.objectName())
            button.setToolTip(f"{action.iconText()} ({action.shortcut().toString()})")
            button.clicked.connect(action.trigger)
            action.enabledChanged.connect(button.setEnabled)
        self._count = plain_label("", bar)
        self._count.setObjectName("experiment.count")
        self._progress = QProgressBar(bar, textVisible=False)
        self._progress.setFixedSize(140, 8)
        self._status = plain_label("", bar, "muted")
        self._status.setObjectName("experiment.status")
        self._status.setMinimumWidth(1)
        self._status.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        run, cancel, export = self._buttons.values()
        row = QHBoxLayout(bar)
        row.setContentsMargins(10, 6, 8, 6)
        row.setSpacing(8)
        for part in (run, cancel, self._count, self._status, self._progress, export):
            row.addWidget(part, int(part is self._status))
        return bar

    def _follow_document(self) -> None:
        if self.isVisible():
            self.runner.follow_model()
            self._form.refresh()
            self._show_plan()
            self._show_staleness()

    def _show_plan(self) -> None:
        plan, design = self.runner.plan, self._document.model.experiment
        self._form.set_responses(plan.responses)
        self._plan_error.show_text("" if self.entry_error else cut(plan.error, _LONGEST_ERROR))
        counts = replications_of(design, plan.scenarios)
        count = counted(plan.scenarios, "scenario")
        if design.precision:
            count += f", up to {counted(plan.scenarios * design.most_replications, 'run')}"
        elif len(set(counts)) == 1:
            count += f" × {counts[0]:,} = {counted(sum(counts), 'run')}"
        else:
            count += f", {counted(sum(counts), 'run')}"
        self._count.setText(count if plan.scenarios and not self.entry_error else "")
        self._show_progress()

    def _start(self) -> None:
        self._tabs.setCurrentIndex(0)
        self._document.check_again()  # a data file may have changed
        if self.entry_error:
            self._error_banner.show_text(f"Cannot run yet. {self.entry_error}", "error")
        else:
            self._error_banner.show_text("")
            form = self._form
            self.runner.start(form.workers.value() or None, form.scheduler.text().strip())
            self._show_staleness()

    def _show_progress(self) -> None:
        runner, latest = self.runner, self.runner.latest
        self._run.setEnabled(not runner.running)
        self._cancel.setEnabled(runner.running and not runner.cancelled)
        self._export.setEnabled(bool(runner.findings) and not (runner.running or runner.exporting))
        self._progress.setVisible(runner.running)
        if runner.running and latest and latest is not self._counted:
            self._counted = latest
            planned = latest.planned
            self._progress.setMaximum(1000 if planned else 0)
            self._progress.setValue(1000 * latest.finished // max(planned, 1))
            self._status.setText(_progress_of(latest))

    def _show_ending(self) -> None:
        runner, latest = self.runner, self.runner.latest
        assert latest
        done = f"{counted(latest.finished, 'run')} in {_duration(latest.seconds)}"
        if not latest.complete:
            done = f"Stopped after {latest.finished:,} of {counted(latest.planned, 'run')}"
        self._status.setText(done if latest.planned else "")
        self._error_banner.show_text(runner.error, "error")
        self._show_progress()
        self._show_staleness()
        self._validation.show_findings(runner.findings)

    def _show_summary(self) -> None:
        if summary := self.runner.summary:
            self._body.setCurrentWidget(self._results)
            self._results.show_summary(summary)
            self._show_staleness()

    def _show_staleness(self) -> None:
        shown = self.runner.summary
        stale = shown and not same_runs(shown.findings.model, self._document.model)
        text = "These results are out of date: the model or its experiment has been edited."
        self._stale.show_text(text if stale else "", "warning")

    def _save(self) -> None:
        findings = self.runner.findings
        path = ask_where_to_export(self, self._document, "Export the results", FILTERS)
        if path and findings:
            self._document.message.emit(f"Exporting {path.name}…")
            self.runner.export(path, svg_of(findings.model))

    def _tell_export(self, name: str, error: str) -> None:
        self._error_banner.show_text(error and f"Nothing was exported. {error}", "error")
        self._document.message.emit("" if error else f"Exported {name}.")
        self._show_progress()


def _progress_of(findings: Findings) -> str:
    if not findings.planned:
        return "Starting…" if loading.is_ready() else "Preparing the engine, which happens once…"
    left = findings.seconds_left
    ending = "" if left is None else f", about {_duration(math.ceil(left))} left"
    return f"{findings.finished:,} of {findings.planned:,}{ending}"


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.2g} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:,.1f} h"
