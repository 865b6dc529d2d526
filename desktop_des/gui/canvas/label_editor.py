"""Typing over a label, where it stands."""

from collections.abc import Callable
from typing import cast

from PySide6.QtCore import QPoint, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.fields.assistant import Assistant
from desktop_des.gui.fields.code_edit import TEMPORARY_FOCUS_LOSS, CodeEdit
from desktop_des.gui.fields.specs import FIELD_SPECS
from desktop_des.gui.settings import theme
from desktop_des.language.editing.cells import with_value
from desktop_des.model.records import Display, Drawn, Edge, Event, Model
from desktop_des.model.refs import Ref
from desktop_des.support.errors import ModelError


def editable_fields(record: Drawn) -> tuple[str, ...]:
    """In the order in which Tab visits them."""
    if isinstance(record, Display):
        return ("value",)
    if isinstance(record, Event):
        return ("name", "changes")
    assert isinstance(record, Edge)
    rarer = tuple(field for field in ("when", "chance", "each") if getattr(record, field).strip())
    if record.kind == "cancel":
        return ("condition", "arguments", *rarer)
    return ("delay", "condition", "priority", "arguments", *rarer)


class LabelEditor(CodeEdit):
    """Enter, Tab or a click elsewhere keeps the text, and Escape drops it."""

    # With the field that the user tabbed on to, if any.
    closed = Signal(str)

    def __init__(
        self,
        document: Document,
        ref: Ref,
        field: str,
        centre: Callable[[], QPoint],
        merge: object,
        parent: QWidget,
    ) -> None:
        super().__init__(parent, multiline=field == "changes", code=field != "name")
        self.ref, self.field = ref, field
        self._document, self._centre, self._merge = document, centre, merge
        self._open = True
        self._spec = next(spec for spec in FIELD_SPECS[ref.kind] if spec.key == field)
        self._fields = editable_fields(cast(Drawn, document.model.at(ref)))
        self.setAccessibleName(self._spec.label)
        self.setPlaceholderText(self._spec.label.lower())
        self.setTabChangesFocus(False)
        self._outline(theme.colours().accent)
        self.load(self._saved_text())
        # The text is not yet in the document, so Undo here undoes keystrokes.
        self.setUndoRedoEnabled(True)
        self.document().setModified(False)
        self.selectAll()
        self.textChanged.connect(self.follow)
        self.follow()
        if field != "name":
            Assistant(self, document, ref, self._spec, drafting=True)

    def with_uncommitted_text(self, model: Model) -> Model:
        """As if the text were confirmed. Raises `ModelError` if it is refused."""
        text = self.toPlainText()
        if not self.document().isModified() or text == self._saved_text():
            return model
        text = text.rstrip() if self.multiline else text.strip()
        text = " ".join(text.split()) if self.field == "name" else text
        return with_value(model, self.ref, self.field, self._spec.notation.read(text))

    def _saved_text(self) -> str:
        value = getattr(self._document.model.at(self.ref), self.field)
        return self._spec.notation.write(value)

    def _outline(self, colour: QColor) -> None:
        border = f"border: 2px solid {colour.name()}; border-radius: 4px"
        self.setStyleSheet(f"QPlainTextEdit {{ {border} }}")

    def follow(self) -> None:
        """Fit the text, over the label and inside the canvas."""
        lines = (self.toPlainText() or self.field).split("\n")
        metrics, parent = self.fontMetrics(), self.parentWidget()
        assert parent is not None
        width = max(60, *(metrics.horizontalAdvance(line[:300]) for line in lines)) + 24
        height = (metrics.lineSpacing() + 1) * min(len(lines), 16) + 13
        box = QRect(0, 0, min(width, parent.width()), min(height, parent.height()))
        box.moveCenter(self._centre())
        box.moveLeft(max(0, min(box.left(), parent.width() - box.width())))
        box.moveTop(max(0, min(box.top(), parent.height() - box.height())))
        self.fill(box)
        self.horizontalScrollBar().setValue(0)
        self.verticalScrollBar().setValue(0)
        self.ensureCursorVisible()

    def commit(self, *, stay_open_if_invalid: bool = False, then: str = "") -> None:
        """With `stay_open_if_invalid`, text that is refused stays open to be mended."""
        if not self._open:
            return
        model = self._document.model
        try:
            model = self.with_uncommitted_text(model)
        except ModelError as error:
            self._document.message.emit(str(error))
            if stay_open_if_invalid:
                self._outline(theme.colours().error)
                return
        self._open = False
        label = "Rename event" if self.field == "name" else f"Edit {self.field}"
        self._document.edit(label, model, self._merge)
        self.closed.emit(then)

    def abandon(self) -> None:
        if self._open:
            self._open = False
            self.closed.emit("")

    def focusNextPrevChild(self, next: bool) -> bool:
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        new_line = self.multiline and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if key == Qt.Key.Key_Escape:
            self.abandon()
        elif key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
            place = self._fields.index(self.field) if self.field in self._fields else -1
            place += 1 if key == Qt.Key.Key_Tab else -1
            self.commit(stay_open_if_invalid=True, then=self._fields[place % len(self._fields)])
        elif key not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or new_line:
            super().keyPressEvent(event)
        else:
            self.commit(stay_open_if_invalid=True)
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in TEMPORARY_FOCUS_LOSS:
            self.commit()
