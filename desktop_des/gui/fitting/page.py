"""What the workspace's pages have in common."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from desktop_des.data.numerals import Reals
from desktop_des.gui.fitting.proposal import DelayProposal
from desktop_des.gui.settings import theme
from desktop_des.gui.tasks.task import BackgroundTask
from desktop_des.gui.widgets.controls import report_label, warning_label
from desktop_des.gui.widgets.eliding import LineField
from desktop_des.model.records import Input

_MOST_WARNING_LINES = 5


class Sample(NamedTuple):
    values: Reals
    source: Input  # by which the model could read the same values
    title: str
    origin: str  # such as the file's name
    # If the values are the gaps between dates and times: those, from the midnight before the first.
    stamps: Reals | None = None


class FitPage(QWidget):
    """A row of `settings`, above either its `results` or a line saying why there are none."""

    proposal_changed = Signal()

    def __init__(self, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.proposal: DelayProposal | None = None
        self._name = name
        self.task = BackgroundTask("fit", self)
        self.settings = QHBoxLayout()
        self.settings.setSpacing(8)
        self._status = report_label(f"{name}.status", self, "muted")
        self._status.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._status.setContentsMargins(60, 0, 60, 0)
        self._holder = QWidget(self)
        self.results = QVBoxLayout(self._holder)
        self.results.setContentsMargins(0, 0, 0, 0)
        self.results.setSpacing(8)
        self._warnings = _Warnings(f"{name}.warnings", self._holder)
        self.results.addWidget(self._warnings)
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 10, 12, 8)
        column.setSpacing(8)
        column.addLayout(self.settings)
        column.addWidget(self._status, 1)
        column.addWidget(self._holder, 1)

    def add_setting(self, name: str, title: str, field: QWidget) -> QLabel:
        field.setObjectName(f"{self._name}.{name}")
        field.setAccessibleName(title)
        label = QLabel(title, self)
        self.settings.addWidget(label)
        self.settings.addWidget(field)
        self.settings.addSpacing(8)
        return label

    def add_number(self, name: str, title: str) -> QLineEdit:
        field = LineField(self, width=90)
        field.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.add_setting(name, title, field)
        return field

    def show_text(self, text: str, *, is_error: bool = False) -> None:
        """In place of the results."""
        self._status.setText(text)
        self._status.setStyleSheet(f"color: {theme.colours().error.name()}" if is_error else "")
        self._holder.hide()
        self._status.show()
        self.set_proposal(None)

    def show_results(self, warnings: Sequence[str] = ()) -> None:
        self._status.hide()
        self._holder.show()
        self._warnings.show_lines(warnings)

    def set_proposal(self, proposal: DelayProposal | None) -> None:
        self.proposal = proposal
        self.proposal_changed.emit()


class _Warnings(QScrollArea):
    """As tall as its text, unless that would crowd out the plots."""

    def __init__(self, name: str, parent: QWidget) -> None:
        super().__init__(parent, widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self._label = warning_label(name, self)
        self._label.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setWidget(self._label)

    def show_lines(self, lines: Sequence[str]) -> None:
        self._label.setText("\n".join(f"⚠ {line}" for line in lines))
        self.setVisible(bool(lines))
        self._fit_text()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_text()

    def _fit_text(self) -> None:
        most = _MOST_WARNING_LINES * self.fontMetrics().lineSpacing() + 4
        self.setFixedHeight(max(0, min(self._label.heightForWidth(self.width()), most)))
