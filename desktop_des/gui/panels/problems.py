"""Every error and warning in the model. A click goes to its place."""

from typing import Any

import qtawesome
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QRect, QSize, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeView,
    QVBoxLayout,
    QWidget,
)

from desktop_des.gui.document.document import Document
from desktop_des.gui.fields.messages import severity_colour
from desktop_des.gui.fields.quick_fixes import (
    DECLARE_ALL_KEYS,
    declare,
    declare_button,
    declare_label,
)
from desktop_des.gui.panels.record_rows import TOP, Index, Role
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.controls import wrapped_label
from desktop_des.gui.widgets.exceptions import reports_exceptions
from desktop_des.language.diagnostics import Diagnostic
from desktop_des.language.editing.quick_fixes import undeclared_names

_WIDEST_PLACE = 320
_DECLARE_COLUMN = 2
_ROW_GAP = 8


class _DiagnosticRows(QAbstractTableModel):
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
        return 0 if parent.isValid() else 3

    @reports_exceptions
    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        found, first = self.found[index.row()], index.column() == 0
        if index.column() == _DECLARE_COLUMN:
            if role == Role.DisplayRole:
                return "".join(map(declare_label, undeclared_names([found])))
            return theme.colours().accent if role == Role.ForegroundRole else None
        if role == Role.DisplayRole:
            return found.place.describe(self._model) if first else found.message
        if role in (Role.ToolTipRole, Role.AccessibleTextRole):
            text = f"{found.severity.capitalize()}: {found.describe(self._model)}"
            return theme.tooltip(text) if role == Role.ToolTipRole else text
        if role == Role.DecorationRole and first:
            name = "mdi6.close-circle" if found.severity == "error" else "mdi6.alert"
            return qtawesome.icon(name, color=severity_colour(found))
        if role == Role.ForegroundRole and first:
            return theme.colours().muted
        return None


class _Wrapping(QStyledItemDelegate):
    """A tree does not say how wide a cell is when it asks for its height."""

    def __init__(self, view: QTreeView) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        sized = QStyleOptionViewItem(option)
        sized.rect = QRect(0, 0, self._view.columnWidth(index.column()), 1)
        return super().sizeHint(sized, index) + QSize(0, _ROW_GAP)


class _DiagnosticList(QTreeView):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent, rootIsDecorated=False, wordWrap=True, headerHidden=True)
        self.setObjectName("problems.list")
        self.setAccessibleName("Problems")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAlternatingRowColors(True)
        self._document = document
        self._rows = _DiagnosticRows(document, self)
        self.setModel(self._rows)
        self.setItemDelegateForColumn(1, _Wrapping(self))
        self.header().setStretchLastSection(False)
        self.header().setMinimumSectionSize(0)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.clicked.connect(self._on_clicked)
        document.changed.connect(self._refresh)
        self._refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            declares = bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)
            self._act(self.currentIndex().row(), declares=declares)
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.scheduleDelayedItemsLayout()  # messages wrap to the new width

    @reports_exceptions
    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._rows.found:
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colours().muted)
                centre = Qt.AlignmentFlag.AlignCenter
                painter.drawText(self.viewport().rect(), centre, "No problems. The model can run.")

    def _on_clicked(self, index: QModelIndex) -> None:
        self._act(index.row(), declares=index.column() == _DECLARE_COLUMN)

    def _act(self, row: int, *, declares: bool) -> None:
        found = self._rows.found[row]
        if declares and (names := undeclared_names([found])):
            declare(self._document, names)
        else:
            self._document.reveal_requested.emit(found.place)

    def _refresh(self) -> None:
        self._rows.refresh()
        self.setColumnWidth(0, min(self.sizeHintForColumn(0) + 12, _WIDEST_PLACE))
        labels = map(declare_label, undeclared_names(self._rows.found))
        widths = [self.fontMetrics().horizontalAdvance(label) + 16 for label in labels]
        self.setColumnWidth(_DECLARE_COLUMN, max(widths, default=0))


class Problems(QWidget):
    """Its window title carries the count, for its dock to show."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self.declare_all_action = QAction("Declare All Unknown Names", self)
        self.declare_all_action.setShortcut(QKeySequence(DECLARE_ALL_KEYS))
        self.declare_all_action.triggered.connect(self._declare_all)
        # On the window, so that the keys work while this panel is behind another.
        parent.addAction(self.declare_all_action)
        self._bar = QWidget(self)
        self._unknown = wrapped_label("", self._bar, "muted")
        self._unknown.setWordWrap(False)
        button = declare_button("Declare all", DECLARE_ALL_KEYS, self._bar)
        button.setObjectName("problems.declare_all")
        button.clicked.connect(self._declare_all)
        row = QHBoxLayout(self._bar)
        row.setContentsMargins(8, 3, 6, 3)
        row.addWidget(self._unknown, 1)
        row.addWidget(button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self._bar)
        column.addWidget(_DiagnosticList(document, self))
        document.changed.connect(self._refresh)
        self._refresh()

    def _declare_all(self) -> None:
        declare(self._document)

    def _refresh(self) -> None:
        found = self._document.diagnostics
        names = undeclared_names(found)
        self.declare_all_action.setEnabled(bool(names))
        self._unknown.setText(f"{len(names)} names are not declared.")
        self._bar.setVisible(len(names) > 1)
        self.setWindowTitle(f"Problems ({len(found)})" if found else "Problems")
