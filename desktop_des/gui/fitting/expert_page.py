"""A distribution from someone's lowest, most likely and highest values."""

from PySide6.QtWidgets import QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.fitting import calculations, charts
from desktop_des.gui.fitting.calculations import ExpertEstimate
from desktop_des.gui.fitting.page import FitPage
from desktop_des.gui.fitting.proposal import DelayProposal
from desktop_des.gui.plots.static_plot import StaticPlot
from desktop_des.gui.widgets.controls import number_in
from desktop_des.gui.widgets.live_table import Column, LiveTable, Row
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import show

_WELCOME = (
    "With no data, ask someone who knows the work.\n\n"
    "Their lowest and highest values give a uniform distribution.\n"
    "With a most likely value as well, they give a triangular one."
)
_COLUMNS = (
    Column("Distribution"),
    Column("Mean", True),
    Column("SD", True),
    Column(""),
    Column("Expression"),
)


class ExpertPage(FitPage):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__("expert", parent)
        self._document = document
        self._estimates: list[ExpertEstimate] = []
        titles = {"low": "Lowest", "likely": "Most likely", "high": "Highest"}
        self._fields = [self.add_number(name, title) for name, title in titles.items()]
        self.settings.addStretch()
        for field in self._fields:
            field.textChanged.connect(self._estimate)
        self._table = LiveTable("expert.choices", "Distributions", self)
        self._table.horizontalHeader().setStretchLastSection(True)
        self._table.setFixedHeight(3 * self._table.verticalHeader().defaultSectionSize() + 2)
        self._table.selectionModel().currentRowChanged.connect(self._choose)
        self._plot = StaticPlot("expert.density", self)
        self._plot.recoloured.connect(self._choose)
        self.results.addWidget(self._table)
        self.results.addWidget(self._plot, 1)
        self.task.ended.connect(self._take)
        self.show_text(_WELCOME)

    def _estimate(self) -> None:
        self.task.discard()
        self.set_proposal(None)
        try:
            low, likely, high = map(number_in, self._fields)
        except ModelError as error:
            self._take(None, str(error))
            return
        if low is None or high is None:
            self._estimates = []
            self.show_text(_WELCOME)
        else:
            self.task.start(lambda _: calculations.expert_estimates(low, likely, high))

    def _take(self, estimates: list[ExpertEstimate] | None, error: str) -> None:
        self._estimates = estimates or []
        if not estimates:
            self.show_text(error, is_error=True)
            return
        negative = estimates[0].outline[0][0] < 0
        self.show_results(
            ["The lowest value is negative, which a delay must not be."] if negative else []
        )
        rows = [
            Row([offered.name, show(mean, 4), show(sd, 4), "", offered.expression])
            for offered, mean, sd, _ in estimates
        ]
        self._table.show_list(_COLUMNS, [])
        self._table.show_list(_COLUMNS, rows)
        self._table.selectRow(0)

    def _choose(self) -> None:
        if 0 <= (row := self._table.currentIndex().row()) < len(self._estimates):
            estimate, unit = self._estimates[row], self._document.model.time_unit
            self.set_proposal(DelayProposal(estimate.suggestion.expression))
            charts.draw_outline(
                self._plot, estimate.outline, f"delay ({unit})" if unit else "delay"
            )
