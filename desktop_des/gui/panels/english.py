"""The model in English, kept in step with the drawing and its selection."""

from PySide6.QtCore import QEvent, QMimeData, Qt
from PySide6.QtGui import (
    QFont,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextFormat,
)
from PySide6.QtWidgets import QFrame, QTextEdit, QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.settings import theme
from desktop_des.translate.english import Line, narrate

_INDENT = 20
_OWN_KEYS = (QKeySequence.StandardKey.Copy, QKeySequence.StandardKey.SelectAll)


class English(QTextEdit):
    """Each line of the description is one block of the text."""

    _in_sight = False

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("english.text")
        self.setAccessibleName("The model in English")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setReadOnly(True)
        self.setUndoRedoEnabled(False)
        flags = Qt.TextInteractionFlag
        self.setTextInteractionFlags(flags.TextSelectableByMouse | flags.TextSelectableByKeyboard)
        self.document().setDocumentMargin(8)
        self._document = document
        self._lines: list[Line] = []
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._follow_selection)

    def set_in_sight(self, in_sight: bool) -> None:
        arriving, self._in_sight = in_sight and not self._in_sight, in_sight
        if arriving:
            self._refresh()
            self._follow_selection()

    def event(self, event: QEvent) -> bool:
        # Read-only text would leave these keys to the window, which copies events.
        overriding = event.type() == QEvent.Type.ShortcutOverride
        if overriding and isinstance(event, QKeyEvent) and any(map(event.matches, _OWN_KEYS)):
            event.accept()
            return True
        if event.type() == QEvent.Type.PaletteChange and self._in_sight:
            self._highlight()
        return super().event(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._select_owner()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.textCursor().position()
        super().keyPressEvent(event)
        if self.textCursor().position() != before:
            self._select_owner()

    def createMimeDataFromSelection(self) -> QMimeData:
        """Plain text that keeps its indents, which show what a condition governs."""
        cursor = self.textCursor()
        first = self.document().findBlock(cursor.selectionStart()).blockNumber()
        rows = cursor.selectedText().split("\N{PARAGRAPH SEPARATOR}")
        if len(rows) > 1:
            pairs = zip(self._lines[first:], rows, strict=False)
            rows = ["  " * line.depth + row for line, row in pairs]
        data = QMimeData()
        data.setText("\n".join(rows))
        return data

    def _select_owner(self) -> None:
        cursor = self.textCursor()
        if self._lines and not cursor.hasSelection():
            owner = self._lines[cursor.blockNumber()].owner
            self._document.select([owner] if owner and owner.kind in ("event", "edge") else [])

    def _refresh(self) -> None:
        if not self._in_sight:
            return
        lines = narrate(self._document.checked, self._document.model)
        if lines != self._lines:
            self._lines, scrolled = lines, self.verticalScrollBar().value()
            self._write()
            self.moveCursor(QTextCursor.MoveOperation.Start)
            self._highlight()
            self.document().size()  # lays the text out, so that the scroll bar has its range
            self.verticalScrollBar().setValue(scrolled)

    def _write(self) -> None:
        cursor = QTextCursor(self.document())
        cursor.beginEditBlock()
        cursor.select(QTextCursor.SelectionType.Document)
        cursor.removeSelectedText()
        for number, line in enumerate(self._lines):
            opens_event = line.owner is not None and line.owner.kind == "event" and not line.depth
            block, letters = QTextBlockFormat(), QTextCharFormat()
            block.setLeftMargin(line.depth * _INDENT)
            block.setTopMargin(0 if not number else 12 if line.heading else 6 if opens_event else 2)
            if line.heading:
                letters.setFontWeight(QFont.Weight.Bold)
                letters.setProperty(QTextFormat.Property.FontSizeAdjustment, 1)
            elif opens_event:
                letters.setFontWeight(QFont.Weight.DemiBold)
            if number:
                cursor.insertBlock()
            cursor.setBlockFormat(block)
            cursor.insertText(line.text, letters)
        cursor.endEditBlock()

    def _selected_lines(self) -> list[int]:
        selected = set(self._document.graph_selection)
        return [number for number, line in enumerate(self._lines) if line.owner in selected]

    def _highlight(self) -> None:
        tint = QTextCharFormat()
        tint.setBackground(theme.faded(theme.colours().accent, 0.2))
        marks = []
        for number in self._selected_lines():
            cursor = QTextCursor(self.document().findBlockByNumber(number))
            cursor.movePosition(cursor.MoveOperation.EndOfBlock, cursor.MoveMode.KeepAnchor)
            mark = QTextEdit.ExtraSelection()
            mark.cursor, mark.format = cursor, tint
            marks.append(mark)
        self.setExtraSelections(marks)

    def _follow_selection(self) -> None:
        if not self._in_sight:
            return
        self._highlight()
        numbers = self._selected_lines()
        # A sentence that was just clicked stays under the pointer.
        if numbers and not (self.hasFocus() and self.textCursor().blockNumber() in numbers):
            for number in (numbers[-1], numbers[0]):
                block = self.document().findBlockByNumber(number)
                for position in (block.position() + block.length() - 1, block.position()):
                    cursor = self.textCursor()
                    cursor.setPosition(position)
                    self.setTextCursor(cursor)
