"""One of the model's lists as an item model, with the delegate that edits its cells."""

from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QRect,
    Qt,
)
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.fields.assistant import Assistant, holds_expressions
from desktop_des.gui.fields.code_edit import CodeEdit
from desktop_des.gui.fields.messages import severity_colour
from desktop_des.gui.fields.specs import FIELD_SPECS
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.controls import ChoiceBox
from desktop_des.gui.widgets.eliding import ElidingDelegate
from desktop_des.gui.widgets.exceptions import reports_exceptions
from desktop_des.language.editing.cells import with_value
from desktop_des.model.records import Model
from desktop_des.model.refs import Kind, Ref
from desktop_des.support.errors import ModelError
from desktop_des.support.shortening import cut

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
TOP = QModelIndex()
# The name of a cell's editor, and of its property that says which cell. That need not be the
# current one, as a refused entry stays open.
CELL = "cell"
_LONGEST_CELL = 100
_EDITOR_PADDING = 24
_ENDINGS: dict[int, QStyledItemDelegate.EndEditHint] = {
    Qt.Key.Key_Return: QStyledItemDelegate.EndEditHint.SubmitModelCache,
    Qt.Key.Key_Enter: QStyledItemDelegate.EndEditHint.SubmitModelCache,
    Qt.Key.Key_Tab: QStyledItemDelegate.EndEditHint.EditNextItem,
    Qt.Key.Key_Backtab: QStyledItemDelegate.EndEditHint.EditPreviousItem,
}
_COLUMNS: dict[Kind, tuple[str, ...]] = {
    "kind": ("name", "values"),
    "attribute": ("name", "type", "initial"),
    "parameter": ("name", "value"),
    "variable": ("name", "type", "initial"),
    "input": ("name", "values"),
    "function": ("name", "parameters"),
    "output": ("name", "value"),
    "exogenous": ("time", "event"),
}


class RecordRows(QAbstractTableModel):
    def __init__(self, document: Document, kind: Kind, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.kind = document, kind
        self.specs = [spec for spec in FIELD_SPECS[kind] if spec.key in _COLUMNS[kind]]
        # Why the latest `setData` changed nothing, if it was refused.
        self.entry_error = ""
        self._records = document.model.records(kind)

    def refresh(self) -> None:
        records = self.document.model.records(self.kind)
        if len(records) != len(self._records):
            self.beginResetModel()
            self._records, self.entry_error = records, ""
            self.endResetModel()
        elif records:
            self._records = records
            last = self.index(len(records) - 1, len(self.specs) - 1)
            self.dataChanged.emit(self.index(0, 0), last)

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self._records)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.specs)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return self.specs[section].label
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def value(self, index: Index) -> Any:
        return getattr(self._records[index.row()], self.specs[index.column()].key)

    @reports_exceptions
    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.ForegroundRole, Role.ToolTipRole):
            return None
        spec, record = self.specs[index.column()], self._records[index.row()]
        value = self.value(index)
        text = spec.notation.write(value[:_LONGEST_CELL] if isinstance(value, tuple) else value)
        text = text.replace("\n", ", ")
        if role == Role.DisplayRole:
            blank = spec.placeholder.partition(";")[0] if spec.applies(record) else ""
            formula = getattr(record, "formula", "")
            default = f"= {formula}" if formula else getattr(record, "file", blank)
            return cut(text or default, _LONGEST_CELL)
        # A diagnostic in a key that has no column is marked on the first.
        keys = [spec.key for spec in self.specs]
        found = [
            found
            for found in self.document.diagnostics
            if found.place.owner == Ref(self.kind, index.row())
            and spec.key == (found.place.field if found.place.field in keys else keys[0])
        ]
        if role == Role.ToolTipRole:
            return theme.tooltip(found[0].message if found else record.description)
        return severity_colour(found[0]) if found else None if text else theme.colours().muted

    def with_text(self, model: Model, index: Index, text: str) -> Model:
        spec = self.specs[index.column()]
        return with_value(model, Ref(self.kind, index.row()), spec.key, spec.notation.read(text))

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        try:
            model = self.with_text(self.document.model, index, value)
        except ModelError as error:
            self.entry_error = str(error)
            return False
        self.entry_error = ""
        self.document.edit(f"Edit {self.specs[index.column()].label.lower()}", model)
        return True


class CellDelegate(ElidingDelegate):
    def __init__(self, rows: RecordRows) -> None:
        super().__init__(rows)
        self._rows = rows

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        spec, value = self._rows.specs[index.column()], self._rows.value(index)
        editor: ChoiceBox | CodeEdit | QLineEdit
        if spec.choices:
            editor = ChoiceBox(parent)
            editor.set_choices(spec.choices(self._rows.document.model), value)
            editor.activated.connect(lambda: self.commitData.emit(editor))
        elif holds_expressions(spec):
            editor = CodeEdit(parent, multiline=False)
            editor.setPlaceholderText(spec.placeholder)
            editor.load(spec.notation.write(value))
            editor.selectAll()
            editor.document().setDocumentMargin(2)
            ref = Ref(self._rows.kind, index.row())
            Assistant(editor, self._rows.document, ref, spec, drafting=True)
        else:
            editor = QLineEdit(parent, maxLength=2**31 - 1, placeholderText=spec.placeholder)
            editor.setText(spec.notation.write(value))
        editor.setAccessibleName(spec.label)
        editor.setObjectName(CELL)
        editor.setProperty(CELL, QPersistentModelIndex(index))
        return editor

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        """Wider than its cell if need be, so that it does not open scrolled to its end."""
        if isinstance(editor, ChoiceBox):
            super().updateEditorGeometry(editor, option, index)
            return
        text = self._rows.specs[index.column()].notation.write(self._rows.value(index))
        needed = editor.fontMetrics().horizontalAdvance(text[:_LONGEST_CELL]) + _EDITOR_PADDING
        area, parent = QRect(option.rect), editor.parentWidget()
        assert parent is not None
        area.setWidth(min(max(area.width(), needed), parent.width()))
        area.moveRight(min(area.right(), parent.width() - 1))
        if isinstance(editor, CodeEdit):
            editor.fill(area)
        else:
            editor.setGeometry(area)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(editor, CodeEdit):
            if isinstance(event, QFocusEvent) and event.reason() == Qt.FocusReason.PopupFocusReason:
                return False
            if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
                if editor.intercept(event):
                    return True
                # Qt leaves these keys to a text box, expecting it to want them as text.
                if hint := _ENDINGS.get(event.key()):
                    self.commitData.emit(editor)
                    self.closeEditor.emit(editor, hint)
                    return True
        return super().eventFilter(editor, event)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Editors are filled when made, so that a change elsewhere cannot wipe what is typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, ChoiceBox):
            model.setData(index, editor.value)
        elif isinstance(editor, CodeEdit):
            model.setData(index, editor.toPlainText())
        elif isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(not model.setData(index, editor.text()))
