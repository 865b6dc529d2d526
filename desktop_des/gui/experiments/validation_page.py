"""The page that compares an experiment's response with data from the real system."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.statistics import validation
from desktop_des.analysis.statistics.estimates import Estimate, Reals
from desktop_des.analysis.statistics.samples import sample_of
from desktop_des.data.reading import typed_numbers
from desktop_des.gui.data.picker import DataPicker
from desktop_des.gui.document.document import Document
from desktop_des.gui.plots.axes import series_colour
from desktop_des.gui.plots.static_plot import StaticPlot
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.controls import report_label, warning_label
from desktop_des.gui.widgets.eliding import ElidingComboBox
from desktop_des.language.proofs.ranges import ANY, Range
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import show

_MOST_DOTS = 500
_MOST_OBSERVATIONS = 100_000
_TESTS = ("Welch's t: independent data", "Paired t: same inputs, in order")
_WHAT_TO_ENTER = (
    "Type or paste numbers from the real system. Each must measure what one replication does: "
    "a day's mean wait, say, and not one customer's wait."
)


class ValidationPage(QWidget):
    def __init__(self, document: Document, parent: QWidget | None) -> None:
        super().__init__(parent)
        self._document = document
        self._findings: Findings | None = None
        self._observed: Reals | str = np.zeros(0)  # or what is wrong with the text
        self._verdict = report_label("validation.verdict", self)
        self._error_label = warning_label("validation.error", self)
        self._figures = report_label("validation.figures", self, "muted")
        self._plot = StaticPlot("validation.plot", self)
        self._plot.recoloured.connect(self._refresh)
        results = QVBoxLayout()
        for label in (self._error_label, self._verdict, self._figures):
            results.addWidget(label)
        results.addWidget(self._plot, 1)
        results.addStretch()
        layout = QHBoxLayout(self)
        layout.setSpacing(16)
        results.setSpacing(8)
        layout.addWidget(self._make_settings())
        layout.addLayout(results, 1)
        self._refresh()

    def show_findings(self, findings: Findings | None) -> None:
        self._findings = findings
        if self.isVisible():
            self._follow_findings()

    def showEvent(self, _event: object) -> None:
        self._follow_findings()

    def _make_settings(self) -> QWidget:
        panel = QWidget(self)
        panel.setFixedWidth(self.fontMetrics().horizontalAdvance(_TESTS[1]) + 130)
        layout, form = QVBoxLayout(panel), QFormLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        self._response, self._scenario, self._test = (ElidingComboBox(panel) for _ in range(3))
        self._test.addItems(_TESTS)
        boxes = {"Response": self._response, "Scenario": self._scenario, "Test": self._test}
        for title, box in boxes.items():
            box.setObjectName(f"validation.{title.lower()}")
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            box.currentIndexChanged.connect(self._refresh)
            form.addRow(title, box)
        self._text = QPlainTextEdit(panel, tabChangesFocus=True, placeholderText="Observations")
        self._text.setObjectName("validation.observed")
        self._text.setAccessibleName("Observations")
        self._text.textChanged.connect(self._read_text)
        self._picker = DataPicker(panel, "validation.data")
        self._picker.changed.connect(self._take_column)
        self._document.changed.connect(self._follow_model)
        self._follow_model()
        layout.addLayout(form)
        layout.addWidget(self._text, 1)
        layout.addWidget(self._picker)
        return panel

    def _follow_findings(self) -> None:
        findings = self._findings
        if findings:
            _offer(self._response, findings.responses, findings.main_response)
            _offer(self._scenario, [runs.scenario.label for runs in findings.runs], "")
        self._refresh()

    def _follow_model(self) -> None:
        self._picker.set_context(self._document.model.folder, self._document.model.time_unit)

    def _take_column(self) -> None:
        if self._picker.column is None:
            return
        values = self._picker.column.values
        if len(values) > _MOST_OBSERVATIONS:
            self._error_label.setText(
                f"There are over {_MOST_OBSERVATIONS:,} values. Give one for each "
                "period that a replication stands for."
            )
            self._error_label.show()
        else:
            # As an edit, so that Undo brings back what was typed.
            self._text.selectAll()
            self._text.insertPlainText("\n".join(show(value, 17) for value in values.tolist()))

    def _read_text(self) -> None:
        try:
            self._observed = typed_numbers(self._text.toPlainText())
        except ModelError as error:
            self._observed = str(error)
        self._refresh()

    def _refresh(self) -> None:
        findings, observed = self._findings, self._observed
        verdict, figures, error = "", "", observed if isinstance(observed, str) else ""
        real = np.zeros(0) if isinstance(observed, str) else observed
        place = self._scenario.currentIndex()
        runs = findings.runs[place] if findings and 0 <= place < len(findings.runs) else None
        self._response.setEnabled(bool(runs))
        self._scenario.setEnabled(bool(runs))
        self._plot.setVisible(bool(runs))
        if not runs:
            verdict = f"Run the experiment first. {_WHAT_TO_ENTER}"
        else:
            sample = runs.sample(self._response.currentText(), controls=False)
            self._draw(sample.units, real, sample.bounds)
            try:
                if runs.failures:
                    error = "This scenario has failed replications, so it gets no verdict."
                elif len(real):
                    paired = self._test.currentIndex() == 1
                    found = validation.validate(
                        sample.units, real, paired=paired, bounds=sample.bounds
                    )
                    verdict, figures = found.verdict, _figures(found, runs.antithetic)
                elif not error:
                    verdict = _WHAT_TO_ENTER
            except ModelError as caught:
                error = str(caught)
        texts = {self._verdict: verdict, self._figures: figures, self._error_label: error}
        for label, text in texts.items():
            label.setText(text)
            label.setVisible(bool(text))

    def _draw(self, simulated: Reals, observed: Reals, bounds: Range) -> None:
        axes = self._plot.blank(f"{self._response.currentText()}: values, and means at 95%")
        axes.getAxis("left").setTicks([[(1, "Model"), (0, "Observed")]])
        axes.setYRange(-0.6, 1.6, padding=0)
        for row, values in ((1, simulated), (0, observed)):
            colour = series_colour(1 - row)
            found = sample_of(values, bounds=bounds if row else ANY).estimate()
            dots = values[np.isfinite(values)]
            dots = dots[:: len(dots) // _MOST_DOTS + 1]
            # Steps of the golden ratio scatter the dots evenly, and alike at every redrawing.
            heights = row + 0.04 + 0.2 * (np.arange(len(dots)) * 0.618034 % 1)
            axes.addItem(
                pg.ScatterPlotItem(dots, heights, pen=None, brush=theme.faded(colour, 0.6))
            )
            if found.interval:
                axes.plot(list(found.interval), [row - 0.1] * 2, pen=pg.mkPen(colour, width=2))
                axes.addItem(
                    pg.ScatterPlotItem(
                        [found.mean], [row - 0.1], symbol="d", size=13, pen=None, brush=colour
                    )
                )


def _offer(box: QComboBox, choices: list[str], default: str) -> None:
    """Keeps the present choice if it is still on offer."""
    if choices and choices != [box.itemText(row) for row in range(box.count())]:
        chosen = box.currentText() if box.currentText() in choices else default
        box.blockSignals(True)
        box.clear()
        box.addItems(choices)
        box.setCurrentText(chosen)
        box.blockSignals(False)


def _figures(found: validation.Validation, antithetic: bool) -> str:
    def interval(of: Estimate) -> str:
        if of.ends:
            return f"{show(of.mean, 4)} ({show(of.ends[0], 3)} to {show(of.ends[1], 3)})"
        spread = ", with no interval" if of.half_width is None else f" ± {show(of.half_width, 3)}"
        return f"{show(of.mean, 4)}{spread}"

    units = "antithetic pairs" if antithetic else "replications"
    test = (
        f" (t = {show(found.t, 3)}, {show(found.freedom, 3)} degrees of freedom, "
        f"p = {show(found.p, 2)})"
    )
    return (
        f"Model: {interval(found.model)}, from {found.model.n:,} {units}\n"
        f"Observed: {interval(found.observed)}, from {found.observed.n:,} values\n"
        f"Difference: {interval(found.difference)}{test if found.is_t_test else ''}"
    )
