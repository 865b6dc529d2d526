"""The tables and charts of an experiment's results."""

import numpy as np
from PySide6.QtCore import QEvent, QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QMenu, QMessageBox, QTabWidget, QVBoxLayout, QWidget

from desktop_des.analysis.reports import experiment_charts
from desktop_des.gui.experiments import tables
from desktop_des.gui.experiments.charts import ChartView
from desktop_des.gui.experiments.summary import Summary
from desktop_des.gui.widgets.banner import Banner
from desktop_des.gui.widgets.controls import ChoiceBox, plain_label
from desktop_des.gui.widgets.layouts import splitter, stacked
from desktop_des.gui.widgets.live_table import LiveTable
from desktop_des.support.numbers import counted
from desktop_des.support.shortening import cut

_NO_SAVINGS = (
    "Common random numbers, antithetic pairs and control variates "
    "report here the variance that they saved or added."
)
_MOST_ROWS_FITTED = 8
_WARNINGS_SHOWN = 2


class Results(QWidget):
    replay_requested = Signal(object)
    baseline_chosen = Signal(int)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.summary: Summary | None = None
        self._failures = Banner("experiment.failures", self)
        self._failures.add_button("Open the first", self._open_first)
        self._warnings = Banner("experiment.warnings", self)
        self._more = self._warnings.add_button("All", self._list_warnings)
        self._all_warnings: list[str] = []
        self._split = splitter(Qt.Orientation.Vertical, self)
        self._split.addWidget(self._make_scenarios())
        self._below = below = splitter(Qt.Orientation.Horizontal, self)
        below.addWidget(self._make_charts())
        below.addWidget(self._make_replications())
        below.setSizes([640, 360])
        self._split.addWidget(below)
        self._split.setStretchFactor(1, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self._failures)
        column.addWidget(self._warnings)
        column.addWidget(self._split, 1)

    def show_summary(self, summary: Summary) -> None:
        before, self.summary = self.summary, summary
        runs = summary.findings.runs
        self._verdict.setText(tables.verdict(summary))
        tables.show_scenarios(self._scenarios, summary)
        tables.show_replications(self._replications, summary)
        tables.show_savings(self._savings, summary)
        tables.show_splits(self._splits, summary)
        self._splits.setVisible(bool(summary.splits))
        self._split_title.setVisible(bool(summary.splits))
        self._offer_choices(summary)
        self._intervals.show_chart(experiment_charts.intervals(summary.assessment))
        self._boxes.show_chart(summary.boxes)
        self._show_against()
        self._tell_failures(summary)
        self._tell_warnings(summary.warnings)
        if summary.failed and not (before and before.failed):
            self._below.setSizes([500, 500])  # room for the causes
        if before is None or len(before.findings.runs) != len(runs):
            row = self._scenarios.verticalHeader().defaultSectionSize()
            top = (min(len(runs), _MOST_ROWS_FITTED) + 4) * row
            self._split.setSizes([top, max(self._split.height() - top, 300)])

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and getattr(self, "summary", None):
            QTimer.singleShot(0, self, self._recolour)

    def _recolour(self) -> None:
        if self.summary:
            self.show_summary(self.summary)

    def _make_scenarios(self) -> QWidget:
        head = QWidget(self)
        self._verdict = plain_label("", head, "heading")
        self._verdict.setObjectName("experiment.verdict")
        self._verdict.setWordWrap(True)
        self._verdict.setMinimumWidth(1)
        self._baseline = ChoiceBox(head)
        self._baseline.setObjectName("experiment.baseline")
        self._baseline.setAccessibleName("Baseline")
        self._baseline.setToolTip("The scenario that differences are taken from")
        self._baseline.setFixedWidth(200)
        self._baseline_title = plain_label("Baseline", head, "muted")
        self._baseline.activated.connect(self.baseline_chosen)
        row = QHBoxLayout(head)
        row.setContentsMargins(10, 6, 8, 6)
        row.addWidget(self._verdict, 1)
        row.addWidget(self._baseline_title)
        row.addWidget(self._baseline)
        self._scenarios = LiveTable("experiment.scenarios", "Scenarios", self)
        self._scenarios.horizontalHeader().setStretchLastSection(True)
        self._scenarios.horizontalHeader().setMinimumSectionSize(64)
        self._scenarios.chosen.connect(self._find_replications)
        return stacked(self, head, self._scenarios)

    def _make_charts(self) -> QWidget:
        tabs = QTabWidget(self, documentMode=True)
        tabs.setObjectName("experiment.charts")
        self._intervals = ChartView("experiment.intervals", tabs)
        self._against = ChartView("experiment.against", tabs)
        self._boxes = ChartView("experiment.boxes", tabs)
        self._parameter = ChoiceBox(tabs)
        self._parameter.setObjectName("experiment.parameter")
        self._parameter.setAccessibleName("Parameter along the bottom")
        self._parameter.activated.connect(self._show_against)
        self._parameter.setFixedWidth(180)
        against = QWidget(tabs)
        column = QVBoxLayout(against)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self._against, 1)
        column.addWidget(self._parameter, 0, Qt.AlignmentFlag.AlignHCenter)
        tabs.addTab(self._intervals, "Intervals")
        tabs.addTab(against, "Against a parameter")
        tabs.addTab(self._boxes, "Box plots")
        self._savings = LiveTable("experiment.savings", "Variance saved", tabs, empty=_NO_SAVINGS)
        self._savings.horizontalHeader().setStretchLastSection(True)
        self._splits = LiveTable("experiment.splits", "Split of variance", tabs)
        self._split_title = plain_label("Where one run's variance comes from", tabs, "heading")
        self._split_title.setContentsMargins(6, 5, 6, 5)
        self._savings.setMinimumHeight(8 * self._savings.verticalHeader().defaultSectionSize())
        tabs.addTab(stacked(tabs, self._savings, self._split_title, self._splits), "Variance")
        return tabs

    def _make_replications(self) -> QWidget:
        title = plain_label("Double-click a replication to debug it", self, "muted")
        title.setContentsMargins(8, 6, 8, 6)
        self._replications = table = LiveTable("experiment.runs", "Replications", self)
        table.doubleClicked.connect(self._open_at)
        table.menu_wanted.connect(self._fill_menu)
        for key in ("Return", "Enter"):
            enter = QShortcut(QKeySequence(key), table, context=Qt.ShortcutContext.WidgetShortcut)
            enter.activated.connect(lambda: self._open_at(table.currentIndex()))
        return stacked(self, title, table)

    def _offer_choices(self, summary: Summary) -> None:
        runs = summary.findings.runs
        labels = [(label, n) for n, label in enumerate(summary.labels)]
        self._baseline.set_choices(labels, summary.question.baseline)
        for part in (self._baseline, self._baseline_title):
            part.setVisible(len(runs) > 1)
        names = experiment_charts.numeric_parameters(summary.findings) or [""]
        chosen = self._parameter.currentText()
        self._parameter.set_choices(
            [(n, n) for n in names], chosen if chosen in names else names[0]
        )
        self._parameter.setVisible(len(names) > 1)

    def _tell_failures(self, summary: Summary) -> None:
        text = ""
        if summary.failed:
            first = tables.replay_of(summary, *summary.replications[0].tolist())
            text = (
                f"{counted(summary.failed, 'replication')} failed, so the means are of the "
                f"others and may be biased. The first had {first.scenario}. "
                f"{cut(' '.join(first.outcome.split()), 200)}"
            )
        self._failures.show_text(text, "error")

    def _tell_warnings(self, warnings: list[str]) -> None:
        """The first two are shown whole, and the rest on request."""
        self._all_warnings, more = warnings, len(warnings) - _WARNINGS_SHOWN
        bullet = "• " if len(warnings) > 1 else ""
        self._warnings.show_text(
            "\n".join(bullet + w for w in warnings[:_WARNINGS_SHOWN]), "warning"
        )
        self._more.setText(f"Show all {len(warnings)}")
        self._more.setVisible(more > 0 or self._warnings.text.endswith("…"))

    def _list_warnings(self) -> None:
        box = QMessageBox(QMessageBox.Icon.Warning, "Warnings", "", parent=self)
        box.setObjectName("experiment.warnings.list")
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText("\n\n".join(self._all_warnings))
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()

    def _show_against(self) -> None:
        if self.summary:
            found, parameter = self.summary.assessment, self._parameter.currentText()
            self._against.show_chart(experiment_charts.against(found, parameter))

    def _find_replications(self, scenario: int) -> None:
        assert self.summary
        if len(rows := np.flatnonzero(self.summary.replications[:, 0] == scenario)):
            table = self._replications
            table.selectRow(int(rows[0]))
            table.scrollTo(table.currentIndex(), table.ScrollHint.PositionAtTop)

    def _fill_menu(self, subject: tuple[int, int] | None, menu: QMenu) -> None:
        if subject:
            menu.addAction("Open in the debugger").triggered.connect(lambda: self._open(*subject))

    def _open_first(self) -> None:
        self._open(*self._replications.row(0).subject)

    def _open_at(self, index: QModelIndex) -> None:
        if index.isValid():
            self._open(*self._replications.row(index.row()).subject)

    def _open(self, scenario: int, row: int) -> None:
        assert self.summary
        self.replay_requested.emit(tables.replay_of(self.summary, scenario, row))
