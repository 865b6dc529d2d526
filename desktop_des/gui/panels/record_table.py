"""A short table of parameters, variables, inputs, outputs or exogenous events."""

from PySide6.QtCore import QEvent, QModelIndex, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHBoxLayout,
    QHeaderView,
    QTableView,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from desktop_des.gui.document.document import Document
from desktop_des.gui.fields.messages import MessageLabel
from desktop_des.gui.panels.record_rows import CellDelegate, RecordRows
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.controls import wrapped_label
from desktop_des.gui.widgets.layouts import bring_into_view
from desktop_des.language.editing.cells import with_new_row
from desktop_des.model.refs import Kind, Ref

_MOST_ROWS_SHOWN = 12
_CLICKS = (
    QEvent.Type.MouseButtonPress,
    QEvent.Type.MouseButtonRelease,
    QEvent.Type.MouseButtonDblClick,
)
_Hint = QAbstractItemDelegate.EndEditHint


class _Grid(QTableView):
    """An entry that is refused stays in its cell until it is mended or given up with Escape."""

    entry_error_changed = Signal(str)
    add_requested = Signal()
    remove_requested = Signal()

    def __init__(self, rows: RecordRows, parent: QWidget) -> None:
        super().__init__(parent, showGrid=False, wordWrap=False)
        self.setTabKeyNavigation(False)
        self._rows = rows
        self.setModel(rows)
        self.setItemDelegate(CellDelegate(rows))
        self.setFont(theme.code_font())
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setEditTriggers(self.editTriggers() | self.EditTrigger.SelectedClicked)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setFont(parent.font())
        header.setFixedHeight(parent.fontMetrics().height() + 5)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)

    def fit(self) -> None:
        count = min(self._rows.rowCount(), _MOST_ROWS_SHOWN)
        rows = count * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(rows + self.horizontalHeader().height() + 2)
        self.setVisible(count > 0)

    def commit(self) -> None:
        """Take in what is typed in an open cell."""
        if editor := self._open_editor():
            self.commitData(editor)
            self.closeEditor(editor, _Hint.NoHint)

    def _open_editor(self) -> QWidget | None:
        children = self.viewport().children()
        return next((c for c in children if isinstance(c, QWidget) and not c.isHidden()), None)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() in _CLICKS and self._rows.entry_error and (editor := self._open_editor()):
            editor.setFocus()
            return True
        return super().viewportEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        if hint == _Hint.RevertModelCache:
            self._rows.entry_error = ""
        self.entry_error_changed.emit(self._rows.entry_error)
        if not self._rows.entry_error:
            at = self.currentIndex()
            last = (self._rows.rowCount() - 1, self._rows.columnCount() - 1)
            ends = hint == _Hint.EditNextItem and (at.row(), at.column()) == last
            super().closeEditor(editor, _Hint.NoHint if ends else hint)

    def event(self, event: QEvent) -> bool:
        # Delete here is for the row, and letters start an edit, whatever the canvas does with them.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            plain = not event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier
            if plain and (event.text() or event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_F2)):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.hasFocus() or self.state() == self.State.EditingState:
            super().keyPressEvent(event)
            return
        # After a click on the selected cell, Qt drops keys while it waits for a second click.
        # This trigger, which opens no editor here, ends the wait.
        self.edit(self.currentIndex(), self.EditTrigger.CurrentChanged, event)
        if event.key() == Qt.Key.Key_Delete:
            self.remove_requested.emit()
        elif event.key() == Qt.Key.Key_Insert:
            self.add_requested.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            index = self.currentIndex()
            self.edit(index if index.isValid() else self._rows.index(0, 0))
        else:
            super().keyPressEvent(event)


class RecordTable(QWidget):
    """Its widgets are named after the kind of row: `variable.table`, `.add` and `.remove`."""

    def __init__(
        self, document: Document, kind: Kind, noun: str, purpose: str, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._document, self._kind, self._noun = document, kind, noun
        self._rows = RecordRows(document, kind, self)
        self._grid = _Grid(self._rows, self)
        self._grid.setObjectName(f"{kind}.table")
        self._grid.setAccessibleName(f"{noun.capitalize()}s")
        self._message = MessageLabel(self)
        self._message.setObjectName(f"{kind}.table.note")
        self.add_action = QAction(theme.icon("plus"), f"Add {noun.title()}", self)
        self.add_action.triggered.connect(self._add)
        self._remove_action = QAction(theme.icon("minus"), f"Remove {noun.title()}", self)
        self._remove_action.triggered.connect(self._remove)
        self._lay_out(purpose)
        self._grid.entry_error_changed.connect(self._on_entry_error)
        self._grid.add_requested.connect(self._add)
        self._grid.remove_requested.connect(self._remove)
        self._grid.selectionModel().selectionChanged.connect(self._on_row_chosen)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._follow_selection)
        self._refresh()

    @property
    def entry_error(self) -> str:
        return self._rows.entry_error

    def commit(self) -> None:
        self._grid.commit()

    def _lay_out(self, purpose: str) -> None:
        title = wrapped_label(f"{self._noun.capitalize()}s", self, "heading")
        title.setToolTip(theme.tooltip(purpose))
        heading = QHBoxLayout()
        heading.addWidget(title, 1)
        for name, action in (("remove", self._remove_action), ("add", self.add_action)):
            button = QToolButton(self, autoRaise=True)
            button.setDefaultAction(action)
            button.setFixedSize(22, 22)
            button.setObjectName(f"{self._kind}.{name}")
            button.setAccessibleName(action.text())
            heading.addWidget(button)
        self.setTabOrder(button, self._grid)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(1)
        column.addLayout(heading)
        column.addWidget(self._grid)
        column.addWidget(self._message)

    def _refresh(self) -> None:
        self._rows.refresh()
        self._grid.fit()
        self._on_entry_error(self._rows.entry_error)
        self._follow_selection()

    def _chosen(self) -> int | None:
        row = self._document.row
        return int(row.key) if row and row.kind == self._kind else None

    def _follow_selection(self) -> None:
        row = self._chosen()
        self._remove_action.setEnabled(row is not None)
        if row is None:
            self._grid.clearSelection()
        elif not self._grid.selectionModel().isRowSelected(row, QModelIndex()):
            self._grid.setCurrentIndex(self._rows.index(row, 0))

    def _on_row_chosen(self) -> None:
        if chosen := self._grid.selectionModel().selectedRows():
            self._document.select_row(Ref(self._kind, chosen[0].row()))

    def _on_entry_error(self, entry_error: str) -> None:
        self._message.show_text(entry_error and f"{entry_error} Escape keeps the old entry.")

    def _add(self) -> None:
        self.commit()
        if self.entry_error:
            return
        self._document.edit(f"Add {self._noun}", with_new_row(self._document.model, self._kind))
        index = self._rows.index(self._rows.rowCount() - 1, 0)
        self._grid.setCurrentIndex(index)
        self._grid.setFocus()
        self._grid.edit(index)
        bring_into_view(self._grid)

    def _remove(self) -> None:
        if (row := self._chosen()) is None:
            return
        model = self._document.model
        rows = model.records(self._kind)
        kept = rows[:row] + rows[row + 1 :]
        self._document.edit(f"Remove {self._noun}", model.with_records(self._kind, kept))
