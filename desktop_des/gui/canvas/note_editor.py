"""Typing a note, where it stands."""

from collections.abc import Callable

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.settings import theme
from desktop_des.model import edits
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref

_LEAST_WIDTH = 200


class NoteEditor(QPlainTextEdit):
    """Each keystroke reaches the document, all in one undo step. A blank note is no note.

    `model` has the note in it, which the document's does not if the note is new.
    """

    closed = Signal(str)
    field = "text"

    def __init__(
        self, document: Document, model: Model, ref: Ref, area: Callable[[], QRect], parent: QWidget
    ) -> None:
        super().__init__(getattr(model.at(ref), self.field), parent)
        self.ref = ref
        self._document, self._with_note, self._area = document, model, area
        self._before = self._latest = document.model
        self._label = "Edit note" if document.model.has(ref) else "Add note"
        self._step = object()
        self._open, self._typing = True, False
        self.setAccessibleName("Note")
        self.setPlaceholderText("note")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        border = f"border: 2px solid {theme.colours().accent.name()}; border-radius: 4px"
        self.setStyleSheet(f"QPlainTextEdit {{ {border} }}")
        self.selectAll()
        self.textChanged.connect(self._on_typed)
        document.changed.connect(self._on_changed)
        self.follow()

    def follow(self) -> None:
        """Cover the note, as far as the canvas allows."""
        box, parent, metrics = self._area(), self.parentWidget(), self.fontMetrics()
        assert parent is not None
        box.setWidth(min(max(box.width() + 24, _LEAST_WIDTH), parent.width()))
        room = QRect(0, 0, box.width() - 16, 0)
        text = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, self.toPlainText()[:4000] + " ")
        box.setHeight(min(max(box.height(), text.height() + 18), parent.height()))
        box.moveLeft(max(0, min(box.left(), parent.width() - box.width())))
        box.moveTop(max(0, min(box.top(), parent.height() - box.height())))
        self.setGeometry(box)
        self.verticalScrollBar().setValue(0)
        self.ensureCursorVisible()

    def commit(self) -> None:
        if self._open:
            self._open = False
            self.closed.emit("")

    def abandon(self) -> None:
        if self._open:
            self._apply(self._before)
            self.commit()

    def _apply(self, model: Model) -> None:
        self._typing = True
        self._document.edit(self._label, model, self._step)
        self._typing, self._latest = False, self._document.model

    def _on_typed(self) -> None:
        if text := self.toPlainText().rstrip():
            self._apply(edits.change(self._with_note, {self.ref: {self.field: text}}))
            self._document.select([self.ref])
        else:
            self._apply(edits.delete(self._before, {self.ref}))
        self.follow()

    def _on_changed(self) -> None:
        # Close after an edit from elsewhere, which further typing would overwrite.
        if not self._typing and self._document.model is not self._latest:
            self.commit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.abandon()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.insertPlainText("\n")
        else:
            self.commit()
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason and self.isActiveWindow():
            self.commit()
