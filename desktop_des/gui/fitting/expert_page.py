"""A distribution from someone's lowest, most likely and highest values."""

from PySide6.QtWidgets import QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.fitting import calculations, charts
from desktop_des.gui.fitting.calculations import Guess
from desktop_des.gui.fitting.page import FitPage
from desktop_des.gui.fitting.proposal import Offer
from desktop_des.gui.plots.static_plot import Sketch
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
        self._guesses: list[Guess] = []
        titles = {"low": "Lowest", "likely": "Most likely", "high": "Highest"}
        self._fields = [self.add_number(name, title) for name, title in titles.items()]
        self.settings.addStretch()
        for field in self._fields:
            field.textChanged.connect(self._guess)
        self._table = LiveTable("expert.choices", "Distributions", self)
        self._table.horizontalHeader().setStretchLastSection(True)
        self._table.setFixedHeight(3 * self._table.verticalHeader().defaultSectionSize() + 2)
        self._table.selectionModel().currentRowChanged.connect(self._choose)
        self._sketch = Sketch("expert.density", self)
        self._sketch.recoloured.connect(self._choose)
        self.results.addWidget(self._table)
        self.results.addWidget(self._sketch, 1)
        self.errand.ended.connect(self._take)
        self.say(_WELCOME)

    def _guess(self) -> None:
        self.errand.drop()
        self.set_offer(None)
        try:
            low, likely, high = map(number_in, self._fields)
        except ModelError as error:
            self._take(None, str(error))
            return
        if low is None or high is None:
            self._guesses = []
            self.say(_WELCOME)
        else:
            self.errand.ask(lambda _: calculations.guesses(low, likely, high))

    def _take(self, guesses: list[Guess] | None, mistake: str) -> None:
        self._guesses = guesses or []
        if not guesses:
            self.say(mistake, wrong=True)
            return
        negative = guesses[0].outline[0][0] < 0
        self.show_results(
            ["The lowest value is negative, which a delay must not be."] if negative else []
        )
        rows = [
            Row([offered.name, show(mean, 4), show(sd, 4), "", offered.expression])
            for offered, mean, sd, _ in guesses
        ]
        self._table.show_list(_COLUMNS, [])
        self._table.show_list(_COLUMNS, rows)
        self._table.selectRow(0)

    def _choose(self) -> None:
        if 0 <= (row := self._table.currentIndex().row()) < len(self._guesses):
            guess, unit = self._guesses[row], self._document.model.time_unit
            self.set_offer(Offer(guess.suggestion.expression))
            charts.draw_outline(self._sketch, guess.outline, f"delay ({unit})" if unit else "delay")
