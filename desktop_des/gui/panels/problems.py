"""Every error and warning in the model. A click goes to its place."""

from typing import Any

import qtawesome
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QTreeView, QWidget

from desktop_des.gui import theme
from desktop_des.gui.document import Document
from desktop_des.gui.fields.notes import colour_of
from desktop_des.gui.panels.rows import TOP, Index, Role
from desktop_des.language.diagnostics import Diagnostic

_WIDEST_PLACE = 320


class _ProblemRows(QAbstractTableModel):
    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._model = document.model
        self.found: tuple[Diagnostic, ...] = ()

    def refresh(self) -> None:
        self.beginResetModel()
        self._model, self.found = self._document.model, self._document.diagnostics
        self.endResetModel()

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.found)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else 2

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        found, first = self.found[index.row()], index.column() == 0
        if role == Role.DisplayRole:
            return found.place.describe(self._model) if first else found.message
        if role in (Role.ToolTipRole, Role.AccessibleTextRole):
            text = f"{found.severity.capitalize()}: {found.describe(self._model)}"
            return theme.tooltip(text) if role == Role.ToolTipRole else text
        if role == Role.DecorationRole and first:
            name = "mdi6.close-circle" if found.severity == "error" else "mdi6.alert"
            return qtawesome.icon(name, color=colour_of(found))
        if role == Role.ForegroundRole and first:
            return theme.colours().muted
        return None


class Problems(QTreeView):
    """Its window title carries the count, for its dock to show."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent, rootIsDecorated=False, uniformRowHeights=True, headerHidden=True)
        self.setObjectName("problems.list")
        self.setAccessibleName("Problems")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._document = document
        self._rows = _ProblemRows(document, self)
        self.setModel(self._rows)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Fixed)
        self.clicked.connect(self._go_to)
        document.changed.connect(self._refresh)
        self._refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self._go_to(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._rows.found:
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colours().muted)
                centre = Qt.AlignmentFlag.AlignCenter
                painter.drawText(self.viewport().rect(), centre, "No problems. The model can run.")

    def _go_to(self, index: QModelIndex) -> None:
        self._document.reveal_requested.emit(self._rows.found[index.row()].place)

    def _refresh(self) -> None:
        self._rows.refresh()
        self.setColumnWidth(0, min(self.sizeHintForColumn(0) + 12, _WIDEST_PLACE))
        count = len(self._rows.found)
        self.setWindowTitle(f"Problems ({count})" if count else "Problems")
