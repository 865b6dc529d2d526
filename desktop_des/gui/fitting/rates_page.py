"""The rate of arrival in each period, from time stamps."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QWidget

from desktop_des.data.choices import DataError
from desktop_des.data.numerals import Reals
from desktop_des.data.times import DAY, seconds_in
from desktop_des.gui.document.document import Document
from desktop_des.gui.fitting import calculations, charts
from desktop_des.gui.fitting.page import FitPage, Sample
from desktop_des.gui.fitting.proposal import DelayProposal
from desktop_des.gui.plots.static_plot import StaticPlot
from desktop_des.gui.widgets.controls import number_in, report_label
from desktop_des.model.records import Parameter
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import show

if TYPE_CHECKING:
    from desktop_des.analysis.fitting import ArrivalRates

_WELCOME = (
    "Open a file with the time of each arrival, or paste the times.\n\n"
    "They are counted period by period, for arrivals whose rate changes through the day."
)
_TIMES, _GAPS = "times of arrival", "gaps between arrivals"
_FIRST_PERIODS = 12


class RatesPage(FitPage):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__("rates", parent)
        self._document = document
        self._sample: Sample | None = None
        self._found: ArrivalRates | None = None
        self._cycle_used: float | None = None
        self._suggested = ["", ""]
        self._period = self.add_number("period", "Period")
        self._cycle = self.add_number("cycle", "Repeat every")
        self._cycle.setPlaceholderText("never")
        self._meaning = QComboBox(self)
        self._meaning.addItems([_TIMES, _GAPS])
        self._meaning_title = self.add_setting("meaning", "The values are", self._meaning)
        self._unit = report_label("rates.unit", self, "muted")
        self.settings.insertWidget(6, self._unit, 1)
        self._plot = StaticPlot("rates.plot", self)
        self._summary = report_label("rates.summary", self, "muted")
        self.results.addWidget(self._plot, 1)
        self.results.addWidget(self._summary)
        self._plot.recoloured.connect(self._draw)
        self._period.textEdited.connect(self._estimate)
        self._cycle.textEdited.connect(self._estimate)
        self._meaning.activated.connect(self._suggest)
        self.task.ended.connect(self._take)
        self.show_sample(None)

    def show_sample(self, sample: Sample | None) -> None:
        self._sample = sample
        plain = sample is not None and sample.stamps is None
        self._meaning.setVisible(plain)
        self._meaning_title.setVisible(plain)
        if sample and plain:
            self._meaning.setCurrentText(_TIMES if (np.diff(sample.values) >= 0).all() else _GAPS)
        self._suggest()

    def showEvent(self, event: QShowEvent) -> None:
        self._estimate()

    def _stamps(self, sample: Sample) -> Reals:
        if sample.stamps is not None:
            return sample.stamps
        return sample.values if self._meaning.currentText() == _TIMES else np.cumsum(sample.values)

    def _suggest(self) -> None:
        """Whatever the user has typed stays."""
        if (sample := self._sample) and len(sample.values):
            day = _day_in(self._document.model.time_unit) if sample.stamps is not None else None
            suggested = _first_choice(float(np.ptp(self._stamps(sample))), day)
            if [self._period.text(), self._cycle.text()] == self._suggested:
                self._period.setText(suggested[0])
                self._cycle.setText(suggested[1])
                self._suggested = suggested
        self._estimate()

    def _estimate(self) -> None:
        self.task.discard()
        self.set_proposal(None)
        self._unit.setText(self._document.model.time_unit[:20])
        if not (sample := self._sample):
            self.show_text(_WELCOME)
            return
        if not self.isVisible():
            self.show_text("Counting…")
            return
        try:
            period, cycle = number_in(self._period), number_in(self._cycle)
            if period is None:
                raise ModelError("Type the length of a period.")
            if self._meaning.isVisible() and self._meaning.currentText() == _GAPS:
                _refuse_negative(sample.values)
        except ModelError as error:
            self._take(None, str(error))
        else:
            stamps, self._cycle_used = self._stamps(sample), cycle
            self.task.start(lambda _: calculations.rates(stamps, period, cycle))

    def _take(self, found: ArrivalRates | None, error: str) -> None:
        self._found = found
        if not found or not self._sample:
            self.show_text(error, is_error=True)
            return
        dated, repeats = self._sample.stamps is not None, self._cycle_used is not None
        self._summary.setText(_summary(found, dated=dated, repeats=repeats))
        self.show_results(found.warnings)
        self._draw()
        length = show(float(found.period), 17)
        rates = Parameter(
            name="arrival_rates",
            value=tuple(float(f"{rate:.5g}") for rate in found.rates),
            description=f"Estimated arrivals per unit of time, in periods of {length}",
        )
        repeat = ", repeat=True" if repeats else ""
        template = f"nhpp({{}}, {length}{repeat})"
        self.set_proposal(DelayProposal(template, rates, found.expression))

    def _draw(self) -> None:
        if found := self._found:
            unit = self._document.model.time_unit
            along = f"time in the model ({unit})" if unit else "time in the model"
            each = unit.removesuffix("s") if len(unit) > 3 else unit or "unit of time"
            charts.draw_rates(self._plot, found.rates, found.period, along, f"arrivals per {each}")


def _refuse_negative(gaps: Reals) -> None:
    if (negative := np.flatnonzero(gaps < 0)).size:
        raise ModelError(
            f"Value {negative[0] + 1:,} is negative, so it cannot be a gap. Correct it."
        )


def _day_in(unit: str) -> float | None:
    try:
        return DAY / seconds_in(unit, "The data")
    except DataError:
        return None


def _first_choice(span: float, day: float | None) -> list[str]:
    """A period and a cycle: the hours of a day for dates, and otherwise a round number."""
    if day and span > day / 4:
        return [show(day / 24, 12), show(day, 12)]
    if not 1e-100 < span < 1e100:
        return ["1", ""]
    power = 10.0 ** math.floor(math.log10(span / _FIRST_PERIODS))
    return [
        show(max(n * power for n in (1, 2, 5) if n == 1 or n * power <= span / _FIRST_PERIODS)),
        "",
    ]


def _summary(found: ArrivalRates, *, dated: bool, repeats: bool) -> str:
    text = f"{sum(found.counts):,} arrivals. Time 0 in the model is "
    if not dated:
        text += f"{show(float(found.origin))} in the data."
    elif found.origin:
        text += f"{show(float(found.origin))} after the midnight before the first of them."
    else:
        text += "the midnight before the first of them."
    end = show(float(found.period * len(found.rates)))
    return f"{text} After {end} {'the rates repeat' if repeats else 'there are no more arrivals'}."
