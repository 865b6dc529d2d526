"""Typing over a label, where it stands."""

from collections.abc import Callable
from typing import cast

from PySide6.QtCore import QPoint, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QWidget

from desktop_des.gui import theme
from desktop_des.gui.document import Document
from desktop_des.gui.fields.assistant import Assistant
from desktop_des.gui.fields.code_edit import BRIEF_ABSENCES, CodeEdit
from desktop_des.gui.fields.entries import ENTRIES
from desktop_des.language.renaming import TOKEN, rename_event
from desktop_des.model import edits
from desktop_des.model.errors import ModelError
from desktop_des.model.records import Display, Drawn, Event, Model, Note
from desktop_des.model.refs import Ref, record_at


def editable_fields(record: Drawn) -> tuple[str, ...]:
    """In the order in which Tab visits them."""
    if isinstance(record, Note):
        return ("text",)
    if isinstance(record, Display):
        return ("value",)
    if isinstance(record, Event):
        return ("name", "changes")
    if record.kind == "cancel":
        return ("condition", "arguments")
    return ("delay", "condition", "priority", "arguments")


def split_arguments(text: str) -> tuple[str, ...]:
    """At the commas that are outside brackets and quotes."""
    masked, depth, opened = list(text), 0, 0
    for token in TOKEN.finditer(text):
        if not depth:
            opened = token.start()
        depth = max(0, depth + (token.lastgroup == "open") - (token.lastgroup == "close"))
        masked[opened : token.end()] = " " * (token.end() - opened)
    cuts = [place for place, character in enumerate(masked) if character == ","]
    bounds = zip([-1, *cuts], [*cuts, len(text)], strict=True)
    return tuple(filter(None, (text[start + 1 : end].strip() for start, end in bounds)))


def _with_text(model: Model, ref: Ref, field: str, text: str) -> Model:
    if field == "text":
        return edits.change(model, {ref: {"text": text.rstrip()}})
    if ref.kind == "display":
        return edits.change(model, {ref: {field: text.strip()}})
    if field == "name":
        return rename_event(model, ref.key, " ".join(text.split()))
    if ref.kind == "event":
        return edits.change_event(model, ref.key, changes=text.rstrip())
    value = split_arguments(text) if field == "arguments" else text.strip()
    return edits.change_edge(model, ref.key, **{field: value})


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
        code = field not in ("name", "text")
        super().__init__(parent, multiline=field in ("changes", "text"), code=code)
        self.ref, self.field = ref, field
        self._document, self._centre, self._merge = document, centre, merge
        self._open = True
        self._fields = editable_fields(cast(Drawn, record_at(document.model, ref)))
        self.setAccessibleName(field.capitalize())
        self.setPlaceholderText(field)
        self.setTabChangesFocus(False)
        self._outline(theme.colours().accent)
        self.load(self._saved_text())
        # The text is a draft, in no step of the document, so Undo here takes back keys.
        self.setUndoRedoEnabled(True)
        self.document().setModified(False)
        self.selectAll()
        self.textChanged.connect(self.follow)
        self.follow()
        if code:
            entry = next(entry for entry in ENTRIES[ref.kind] if entry.key == field)
            Assistant(self, document, ref, entry, drafting=True)

    def _saved_text(self) -> str:
        value = getattr(record_at(self._document.model, self.ref), self.field)
        return value if isinstance(value, str) else ", ".join(value)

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

    def commit(self, *, insist: bool = False, then: str = "") -> None:
        """With `insist`, text that is refused stays open to be mended."""
        if not self._open:
            return
        model = self._document.model
        try:
            if self.document().isModified() and self.toPlainText() != self._saved_text():
                model = _with_text(model, self.ref, self.field, self.toPlainText())
        except ModelError as error:
            self._document.message.emit(str(error))
            if insist:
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
            self.commit(insist=True, then=self._fields[place % len(self._fields)])
        elif key not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or new_line:
            super().keyPressEvent(event)
        else:
            self.commit(insist=True)
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in BRIEF_ABSENCES:
            self.commit()
