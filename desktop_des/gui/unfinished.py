"""Reading what is being typed, without committing it or disturbing the typist."""

from contextlib import suppress

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QTableView, QWidget

from desktop_des.gui.canvas.label_editor import LabelEditor
from desktop_des.gui.fields.bound import TextField
from desktop_des.gui.panels.rows import Rows
from desktop_des.gui.parts import exists, with_value
from desktop_des.model.errors import ModelError
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref


def with_typing(model: Model, window: QWidget) -> tuple[Model, str]:
    """The model as if the open editor were confirmed, and any text that it cannot hold."""
    editor = window.focusWidget()
    if isinstance(editor, LabelEditor):
        return _with_label(model, editor)
    if isinstance(editor, QLineEdit) and editor.isModified():
        return _with_cell(model, editor, editor.text())
    if isinstance(editor, QPlainTextEdit) and _table_of(editor) and editor.document().isModified():
        return _with_cell(model, editor, editor.toPlainText())
    fields = window.findChildren(TextField)
    return model, "\n".join(field.box.toPlainText() for field in fields if field.refusal)


def _with_label(model: Model, editor: LabelEditor) -> tuple[Model, str]:
    with suppress(ModelError):
        if exists(model, editor.ref):
            return editor.with_typing(model), ""
    return model, editor.toPlainText()


def _table_of(editor: QWidget) -> QTableView | None:
    viewport = editor.parentWidget()
    view = viewport.parentWidget() if viewport else None
    return view if isinstance(view, QTableView) else None


def _with_cell(model: Model, editor: QWidget, text: str) -> tuple[Model, str]:
    view = _table_of(editor)
    if view is None or not isinstance(rows := view.model(), Rows):
        return model, ""
    index = view.currentIndex()
    entry, ref = rows.entries[index.column()], Ref(rows.kind, index.row())
    try:
        return with_value(model, ref, entry.key, entry.notation.read(text)), ""
    except ModelError:
        return model, text
