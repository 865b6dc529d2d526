"""Distributions fitted to observations: the ranking, and the chosen one against the data."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from desktop_des.gui.fitting import calculations, charts
from desktop_des.gui.fitting.calculations import FitResults, GoodnessResult
from desktop_des.gui.fitting.page import FitPage, Sample
from desktop_des.gui.fitting.proposal import DelayProposal
from desktop_des.gui.plots.static_plot import StaticPlot
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.controls import report_label
from desktop_des.gui.widgets.live_table import Column, LiveTable, Row
from desktop_des.support.numbers import show

if TYPE_CHECKING:
    from desktop_des.analysis.fitting import Goodness, Kind

_WELCOME = (
    "Open a file of observations, such as service times, or paste them.\n\n"
    "Distributions are fitted to them and ranked, and one click puts your choice on an edge.\n"
    "If you have no data, go to Expert's estimate."
)
_UNREADABLE = "The fits appear once the question about the data, on the left, is settled."
_KINDS: dict[str, Kind] = {
    "As suits the data": "auto",
    "Continuous": "continuous",
    "Discrete": "discrete",
}
_LEAST_P_VALUE = 0.01  # that 99 resamples can show
# The blank ones keep words apart from figures.
_COLUMNS = (
    Column("Distribution"),
    Column("ΔAIC", numeric=True),
    Column("K-S distance", numeric=True),
    Column("p-value", numeric=True),
    Column(""),
    Column("Test at 5%"),
    Column(""),
    Column("Expression"),
)
# What draws from the data themselves: a name, a template and a description.
_FROM_DATA = (
    ("empirical", "empirical({})", "the data, with the gaps between values filled in"),
    ("resampling", "{}.sample()", "the observed values alone, at random"),
)


class DistributionPage(FitPage):
    def __init__(self, parent: QWidget) -> None:
        super().__init__("fit", parent)
        self.fit_results: FitResults | None = None
        self._sample: Sample | None = None
        self._tests: list[Goodness] = []
        self._kind = QComboBox(self)
        self._kind.addItems(list(_KINDS))
        self.add_setting("kind", "Fit as", self._kind)
        self._summary = report_label("fit.summary", self, "muted")
        self._summary.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.settings.addWidget(self._summary, 1)
        self._table = LiveTable("fit.ranking", "Fits, the best first", self)
        self._table.horizontalHeader().setStretchLastSection(True)
        self._table.setMinimumHeight(120)
        self._histogram, self._quantiles = (
            StaticPlot("fit.histogram", self),
            StaticPlot("fit.qq", self),
        )
        self._headings = [report_label("", self, "heading") for _ in range(2)]
        plots = QGridLayout()
        for column, plot in enumerate((self._histogram, self._quantiles)):
            plots.addWidget(self._headings[column], 0, column)
            plots.addWidget(plot, 1, column)
            plot.recoloured.connect(self._draw)
        plots.setColumnStretch(0, 3)
        plots.setColumnStretch(1, 2)
        plots.setRowStretch(1, 1)
        self.results.addWidget(self._table, 11)
        self.results.addLayout(plots, 10)
        self._histogram.recoloured.connect(self._show_ranking)
        self._table.selectionModel().currentRowChanged.connect(self._choose)
        self._kind.currentIndexChanged.connect(self._fit)
        self.task.ended.connect(self._take)
        self.show_text(_WELCOME)

    def show_sample(self, sample: Sample | None, *, unreadable: bool) -> None:
        self._sample = sample
        self._fit()
        if unreadable:
            self.show_text(_UNREADABLE)

    def _fit(self) -> None:
        self.fit_results, self._tests = None, []
        self._summary.clear()
        if sample := self._sample:
            kind = _KINDS[self._kind.currentText()]
            self.show_text(f"Fitting {len(sample.values):,} values…")
            self.task.start(
                lambda check_cancelled: calculations.fit_distributions(
                    sample.values, kind, check_cancelled
                )
            )
        else:
            self.task.discard()
            self.show_text(_WELCOME)

    def _take(self, result: FitResults | GoodnessResult | None, error: str) -> None:
        if isinstance(result, FitResults):
            self._show_fit_results(result)
        elif result and self.fit_results:
            self._tests.append(result.goodness)
            self.show_results([*filter(None, [result.warning]), *self.fit_results.fitting.warnings])
            self._show_ranking()
        else:
            self.show_text(error, is_error=True)
        if self.fit_results and len(tests := list(self._tests)) < len(
            self.fit_results.fitting.fits
        ):
            fitting = self.fit_results.fitting
            fit = fitting.fits[len(tests)]
            self.task.start(
                lambda check_cancelled: calculations.check_goodness(
                    fitting, fit, tests, check_cancelled
                )
            )

    def _show_fit_results(self, fit_results: FitResults) -> None:
        self.fit_results, fitting = fit_results, fit_results.fitting
        least, greatest = (show(float(fitting.values[end]), 4) for end in (0, -1))
        self._summary.setText(
            f"{fitting.n:,} {'counts' if fitting.discrete else 'values'} from {least} to {greatest}"
            f"  ·  mean {show(fitting.mean, 4)}  ·  sd {show(fitting.sd, 4)}"
        )
        self.show_results(fitting.warnings)
        self._table.show_list(_COLUMNS, [])
        self._show_ranking()
        self._table.selectRow(0)

    def _show_ranking(self) -> None:
        if not self.fit_results:
            return
        fits, colours, rows = self.fit_results.fitting.fits, theme.colours(), []
        for index, fit in enumerate(fits):
            test = self._tests[index] if index < len(self._tests) else None
            distance, p_value, outcome = _tested(test)
            cells = [fit.name, f"{fit.aic - fits[0].aic:,.1f}", distance, p_value, "", outcome, ""]
            cells.append(fit.expression)
            tooltip = f"{fit.expression}\nAIC {fit.aic:,.1f}"
            if test and test.n < self.fit_results.fitting.n:
                tooltip += f"\nTested on {test.n:,} of the values, taken at random"
            ink = colours.muted if test and test.rejected else None
            rows.append(Row(cells, tooltip=tooltip, ink=ink))
        rows += [Row([name, *[""] * 6, meaning]) for name, _, meaning in _FROM_DATA]
        self._table.show_list(_COLUMNS, rows)
        height = len(rows) * self._table.rowHeight(0)
        self._table.setMaximumHeight(
            height + self._table.horizontalHeader().sizeHint().height() + 2
        )

    def _choose(self) -> None:
        row = self._table.currentIndex().row()
        if not (self.fit_results and self._sample) or row < 0:
            return
        fits = self.fit_results.fitting.fits
        if row < len(fits):
            self.set_proposal(
                DelayProposal(
                    fits[row].expression, provenance=_provenance(self.fit_results, self._sample)
                )
            )
        else:
            self.set_proposal(DelayProposal(_FROM_DATA[row - len(fits)][1], self._sample.source))
        self._draw()

    def _draw(self) -> None:
        row, fit_results = self._table.currentIndex().row(), self.fit_results
        if not (fit_results and self._sample) or row < 0:
            return
        fit_curves = fit_results.curves[row] if row < len(fit_results.curves) else None
        name = fit_results.fitting.fits[row].name if fit_curves else ""
        along = self._sample.title
        if fit_results.beyond:
            greatest = show(float(fit_results.fitting.values[-1]), 4)
            along += f", with {fit_results.beyond:,} more up to {greatest}"
        charts.draw_histogram(
            self._histogram,
            fit_results.histogram,
            fit_curves.density if fit_curves else None,
            along,
            discrete=fit_results.fitting.discrete,
        )
        if fit_curves:
            numbers = fit_results.fitting.fits[row].parameters.items()
            named = ", ".join(f"{key} {show(value, 4)}" for key, value in numbers)
            self._headings[0].setText(f"The data, and the fitted {name}: {named}")
            self._headings[1].setText("Q-Q plot")
            charts.draw_quantiles(self._quantiles, fit_curves.quantiles, name)
        else:
            self._headings[0].setText("The data")
            self._headings[1].setText("Cumulative distribution")
            values, right = fit_results.fitting.values, fit_results.histogram.edges[-1]
            charts.draw_cumulative(self._quantiles, values, right, self._sample.title)


def _provenance(fit_results: FitResults, sample: Sample) -> str:
    found = fit_results.fitting
    return (
        f"{found.n:,} values from {sample.origin}, "
        f"with mean {show(found.mean, 4)} and SD {show(found.sd, 4)}"
    )


def _tested(test: Goodness | None) -> list[str]:
    if test is None:
        return ["", "", "testing…"]
    if test.p_value is None:
        return [f"{test.statistic:.3f}", "", "not tested"]
    verdict = "rejected" if test.rejected else "not rejected"
    bound = "≤ " if test.p_value <= _LEAST_P_VALUE else ""
    return [f"{test.statistic:.3f}", f"{bound}{test.p_value:.2f}", verdict]
