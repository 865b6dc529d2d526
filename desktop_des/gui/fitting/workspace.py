"""The Fit workspace: the data, three ways to an expression, and the edge to put it on."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.fitting.distribution_page import DistributionPage
from desktop_des.gui.fitting.edge_bar import EdgeBar
from desktop_des.gui.fitting.expert_page import ExpertPage
from desktop_des.gui.fitting.rates_page import RatesPage
from desktop_des.gui.fitting.source import DataSource
from desktop_des.gui.widgets.layouts import splitter
from desktop_des.gui.widgets.workspace import Workspace


class FitWorkspace(Workspace):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.source = DataSource(document, self)
        self.distributions = DistributionPage(self)
        self._rates = RatesPage(document, self)
        self._expert = ExpertPage(document, self)
        self._pages = (self.distributions, self._rates, self._expert)
        self._bar = EdgeBar(document, self)
        self._tabs = QTabWidget(self, documentMode=True)
        self._tabs.setObjectName("fit.tabs")
        titles = ("Distribution", "Arrival rate", "Expert's estimate")
        for page, title in zip(self._pages, titles, strict=True):
            self._tabs.addTab(page, title)
            page.proposal_changed.connect(self._show_proposal)
        side = QScrollArea(self, widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setWidget(self.source)
        side.setMinimumWidth(280)
        halves = splitter(Qt.Orientation.Horizontal, self)
        halves.addWidget(side)
        halves.addWidget(self._tabs)
        halves.setStretchFactor(1, 1)
        halves.setSizes([350, 1000])
        rule = QFrame(self)
        rule.setFixedHeight(1)
        rule.setStyleSheet("background: rgba(128, 136, 150, 70)")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for part in (halves, rule, self._bar):
            column.addWidget(part, int(part is halves))
        self.setFocusProxy(self.source.picker.file_button)
        self.source.changed.connect(self._take_sample)
        self._tabs.currentChanged.connect(self._show_proposal)

    @property
    def busy(self) -> bool:
        return self.source.picker.busy or any(page.task.busy for page in self._pages)

    @property
    def has_work(self) -> bool:
        return self.source.sample is not None or self._expert.proposal is not None

    def shut_down(self) -> None:
        self.source.blockSignals(True)  # a file may still be being read
        for page in self._pages:
            page.task.discard()
        for page in self._pages:
            page.task.shut_down()

    def _take_sample(self) -> None:
        if self.source.sample and self._tabs.currentWidget() is self._expert:
            self._tabs.setCurrentWidget(self.distributions)
        self.distributions.show_sample(self.source.sample, unreadable=self.source.unreadable)
        self._rates.show_sample(self.source.sample)

    def _show_proposal(self) -> None:
        self._bar.show_proposal(self._pages[self._tabs.currentIndex()].proposal)
