"""The page for a model's steady state: Welch's plot, a warm-up, and batch means."""

import itertools

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QSlider,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from desktop_des.analysis.statistics import steady_state
from desktop_des.analysis.statistics.steady_state import Transient
from desktop_des.engine.native import loading
from desktop_des.gui.document.document import Document
from desktop_des.gui.experiments import steady_charts
from desktop_des.gui.experiments.steady_analysis import Analysis, Request
from desktop_des.gui.plots.static_plot import StaticPlot
from desktop_des.gui.tasks.task import BackgroundTask
from desktop_des.gui.widgets.controls import number_in, report_label, warning_label
from desktop_des.gui.widgets.eliding import ElidingComboBox, LineField
from desktop_des.model.meaning import same_meaning
from desktop_des.model.records import Model
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import show

_MOST_NAMES = 1000
_INTRODUCTION = (
    "For a system that runs without end.\n\n"
    "Analyse makes several replications to show how long the model takes to settle,\n"
    "and then one long run to estimate its long-run mean."
)


class SteadyStatePage(QWidget):
    """Call `shut_down` before it is destroyed."""

    def __init__(self, document: Document, parent: QWidget | None) -> None:
        super().__init__(parent)
        self._document = document
        self._analysis: Analysis | None = None  # the latest, running or not
        self._error = ""
        self._task = BackgroundTask("steady state", self)
        self._task.ticked.connect(self._show_progress)
        self._task.ended.connect(self._show_ending)
        self._status = report_label("steady.status", self, "muted")
        self._status.setText(_INTRODUCTION)
        self._status.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._error_label = warning_label("steady.error", self)
        self._results = QWidget(self)
        layout = QVBoxLayout(self)
        layout.addLayout(self._make_settings())
        layout.addWidget(self._error_label)
        layout.addWidget(self._status, 1)
        layout.addWidget(self._results, 1)
        columns = QGridLayout(self._results)
        columns.setContentsMargins(0, 6, 0, 0)
        columns.setHorizontalSpacing(16)
        columns.setRowStretch(1, 1)
        self._make_warm_up(columns)
        self._make_long_run(columns)
        self._results.hide()
        document.changed.connect(self._follow_model)
        self._follow_model()

    @property
    def busy(self) -> bool:
        return self._task.busy

    def shut_down(self) -> None:
        self._task.shut_down()

    def showEvent(self, _event: object) -> None:
        self._follow_model()

    def _make_settings(self) -> QGridLayout:
        self._name = ElidingComboBox(self, minimumContentsLength=10)
        self._name.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._length, self._long_length = LineField(self, width=130), LineField(self, width=130)
        self._replications = QSpinBox(self, minimum=1, maximum=10_000, value=10)
        self._batches = QSpinBox(self)
        self._batches.setRange(steady_state.FEWEST_BATCHES, steady_state.MOST_BATCHES)
        self._batches.setValue(20)
        fields = {
            "name": ("Measure", self._name),
            "length": ("Run length", self._length),
            "replications": ("Replications", self._replications),
            "long_length": ("Long run length", self._long_length),
            "batches": ("Batches", self._batches),
        }
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        grid.setHorizontalSpacing(12)
        for column, (name, (title, field)) in enumerate(fields.items()):
            field.setObjectName(f"steady.{name}")
            field.setAccessibleName(title)
            grid.addWidget(QLabel(title, self), 0, column)
            grid.addWidget(field, 1, column)
        for line in (self._length, self._long_length):
            line.returnPressed.connect(self._analyse)
        self._length.textChanged.connect(self._show_defaults)
        self._replications.valueChanged.connect(self._show_defaults)
        self._button = QPushButton("Analyse", self)
        self._button.setObjectName("steady.analyse")
        self._button.clicked.connect(self._analyse_or_cancel)
        self._progress = QProgressBar(self)
        self._progress.setObjectName("steady.progress")
        self._progress.hide()
        grid.addWidget(self._button, 1, len(fields))
        grid.addWidget(self._progress, 1, len(fields) + 1)
        grid.setColumnStretch(len(fields) + 1, 1)
        return grid

    def _make_warm_up(self, columns: QGridLayout) -> None:
        self._welch = StaticPlot("steady.welch", self)
        self._welch.recoloured.connect(self._draw_transient)
        self._window = QSlider(Qt.Orientation.Horizontal, self)
        self._window.setRange(0, steady_state.WELCH_SLICES // 4)
        self._window.setValue(10)
        self._window.setObjectName("steady.window")
        self._window.setAccessibleName("Window of the moving average")
        self._window.valueChanged.connect(self._draw_transient)
        self._window_text = QLabel(self)
        self._window_text.setMinimumWidth(120)
        self._advice = report_label("steady.advice", self)
        self._apply = QPushButton("Use this warm-up", self)
        self._apply.setObjectName("steady.apply")
        self._apply.clicked.connect(self._apply_warm_up)
        smoothing, advice, below = QHBoxLayout(), QHBoxLayout(), QVBoxLayout()
        smoothing.addWidget(self._window_text)
        smoothing.addWidget(self._window, 1)
        advice.addWidget(self._advice, 1)
        advice.addWidget(self._apply)
        below.addLayout(smoothing)
        below.addLayout(advice)
        self._fill_column(columns, 0, "Warm-up: Welch's plot", self._welch, below)

    def _make_long_run(self, columns: QGridLayout) -> None:
        self._batch_plot = StaticPlot("steady.batch_plot", self)
        self._batch_plot.recoloured.connect(self._draw_long_run)
        self._intervals = report_label("steady.intervals", self)
        self._description = report_label("steady.description", self, "muted")
        self._warnings = warning_label("steady.warnings", self)
        below = QVBoxLayout()
        for label in (self._intervals, self._description, self._warnings):
            below.addWidget(label)
        self._fill_column(columns, 1, "Long-run mean, with 95% intervals", self._batch_plot, below)

    def _fill_column(
        self, columns: QGridLayout, column: int, title: str, plot: StaticPlot, below: QVBoxLayout
    ) -> None:
        heading = report_label("", self, "heading")
        heading.setText(title)
        below.addStretch()
        columns.addWidget(heading, 0, column)
        columns.addWidget(plot, 1, column)
        columns.addLayout(below, 2, column)
        columns.setColumnStretch(column, 1)

    def _follow_model(self) -> None:
        if not self.isVisible():
            return
        names = list(itertools.islice(steady_state.measurable(self._document.checked), _MOST_NAMES))
        if names != [self._name.itemText(row) for row in range(self._name.count())]:
            chosen = self._name.currentText()
            self._name.clear()
            self._name.addItems(names)
            self._name.setCurrentText(chosen)
        self._show_defaults()
        self._show_state()

    def _show_defaults(self) -> None:
        stop_time = steady_state.stop_time_of(self._document.checked)
        self._length.setPlaceholderText(show(stop_time) if stop_time else "")
        try:
            length = number_in(self._length) or stop_time
        except ModelError:
            length = None
        self._long_length.setPlaceholderText(
            show(length * self._replications.value()) if length else ""
        )

    def _analyse_or_cancel(self) -> None:
        if self.busy:
            self._task.cancel()
        else:
            self._analyse()

    def _analyse(self) -> None:
        if self.busy:
            return
        try:
            if not self._name.count():
                raise ModelError("The model has nothing to measure. Give it a tally or a queue.")
            request = Request(
                self._document.model,
                self._name.currentText(),
                number_in(self._length),
                self._replications.value(),
                number_in(self._long_length),
                self._batches.value(),
            )
        except ModelError as error:
            self._show_error(str(error))
        else:
            self._start(request, None)

    def _apply_warm_up(self) -> None:
        analysis, model = self._analysis, self._document.model
        if analysis and analysis.transient:
            stop_time = steady_state.stop_time_of(self._document.checked)
            if stop_time is not None and stop_time <= (analysis.transient.warm_up or 0):
                self._show_error(
                    f"The model stops at {show(stop_time)}, before this warm-up would end. "
                    "Give it a later stop time, and analyse it again."
                )
                return
            self._document.edit("Set the warm-up", _warmed(model, analysis.transient.warm_up))
            self._start(analysis.request._replace(model=self._document.model), analysis.transient)

    def _start(self, request: Request, transient: Transient | None) -> None:
        self._analysis = Analysis(request, transient)
        self._task.start(self._analysis.work)
        self._show_state()

    def _show_progress(self) -> None:
        assert self._analysis
        self._progress.setValue(int(100 * self._analysis.share))
        self._progress.setFormat("%p%" if loading.is_ready() else "Preparing the engine…")

    def _show_ending(self, _result: None, error: str) -> None:
        assert self._analysis
        self._error = "" if self._analysis.long_run else error or "Cancelled."
        self._results.setVisible(self._analysis.transient is not None)
        self._draw_transient()
        self._draw_long_run()
        self._show_state()

    def _show_state(self) -> None:
        analysis, model = self._analysis, self._document.model
        self._button.setText("Cancel" if self.busy else "Analyse")
        self._progress.setVisible(self.busy)
        self._status.setVisible(self._results.isHidden())
        current = analysis is not None and same_meaning(analysis.request.model, model)
        stale = (
            ""
            if current or self._results.isHidden()
            else "The model has changed. Analyse it again."
        )
        self._show_error("" if self.busy or not analysis else stale or self._error)
        suggested = analysis.transient.warm_up if analysis and analysis.transient else None
        in_use = show(suggested, 17) == (model.run.warm_up or "0")
        self._apply.setVisible(suggested is not None and bool(suggested or not in_use))
        offer = "Use this warm-up" if suggested else "Remove the warm-up"
        self._apply.setText("In use" if in_use else offer)
        applies = analysis is not None and same_meaning(
            _warmed(analysis.request.model), _warmed(model)
        )
        self._apply.setEnabled(applies and not in_use and not self.busy)

    def _show_error(self, text: str) -> None:
        self._error_label.setText(text)
        self._error_label.setVisible(bool(text))

    def _time_label(self) -> str:
        unit = self._document.model.time_unit
        return f"time ({unit})" if unit else "time"

    def _draw_transient(self) -> None:
        if not self._analysis or not (transient := self._analysis.transient):
            return
        slices, window = transient.slices, self._window.value()
        steady_charts.draw_transient(self._welch.blank(self._time_label()), transient, window)
        self._welch.name_left(self._analysis.request.name)
        self._window_text.setText(f"Window ± {show(float(slices.times[window]), 3)}")
        self._advice.setText(transient.advice)

    def _draw_long_run(self) -> None:
        run = self._analysis.long_run if self._analysis else None
        axes = self._batch_plot.blank(self._time_label())
        lines = [f"{method}: {text}" for method, text in run.intervals.items()] if run else []
        self._intervals.setText("\n".join(lines) or "The long run did not finish.")
        self._description.setText(run.description if run else "")
        self._warnings.setText("\n".join(run.warnings) if run else "")
        self._warnings.setVisible(bool(run and run.warnings))
        if self._analysis and run and run.batch_means.mean is not None:
            steady_charts.draw_batches(axes, run)
            self._batch_plot.name_left(f"{self._analysis.request.name}, by batch")


def _warmed(model: Model, warm_up: float | None = None) -> Model:
    return model.replace(run=model.run.replace(warm_up=show(warm_up, 17) if warm_up else ""))
