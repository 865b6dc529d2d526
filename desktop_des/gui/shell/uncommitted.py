"""Reading what is being typed, without committing it or closing its editor."""

from contextlib import suppress

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from desktop_des.gui.canvas.label_editor import LabelEditor
from desktop_des.gui.fields.field import TextField
from desktop_des.gui.panels.record_rows import CELL, RecordRows
from desktop_des.model.records import Model
from desktop_des.support.errors import ModelError


def with_uncommitted_text(model: Model, window: QWidget) -> tuple[Model, str]:
    """The model as if the open editors were confirmed, and any text that it cannot hold."""
    left_out = [
        field.box.toPlainText() for field in window.findChildren(TextField) if field.entry_error
    ]
    if isinstance(label := window.focusWidget(), LabelEditor):
        model, text = _with_label(model, label)
        left_out.append(text)
    for editor in window.findChildren(QWidget, CELL):
        if not editor.isHidden():
            model, text = _with_cell(model, editor)
            left_out.append(text)
    return model, "\n".join(filter(None, left_out))


def _with_label(model: Model, editor: LabelEditor) -> tuple[Model, str]:
    with suppress(ModelError):
        if model.has(editor.ref):
            return editor.with_uncommitted_text(model), ""
    return model, editor.toPlainText()


def _with_cell(model: Model, editor: QWidget) -> tuple[Model, str]:
    if isinstance(editor, QLineEdit) and editor.isModified():
        text = editor.text()
    elif isinstance(editor, QPlainTextEdit) and editor.document().isModified():
        text = editor.toPlainText()
    else:
        return model, ""
    index = editor.property(CELL)
    with suppress(ModelError):
        if isinstance(rows := index.model(), RecordRows):
            return rows.with_text(model, index, text), ""
    return model, text
