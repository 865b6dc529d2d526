"""The text box for every expression, statement and description."""

import math
from collections.abc import Callable, Iterable

from PySide6.QtCore import QEvent, QMimeData, QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QFontMetricsF,
    QKeyEvent,
    QKeySequence,
    QResizeEvent,
    QTextCharFormat,
    QTextCursor,
)
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy, QTextEdit, QWidget

from desktop_des.gui.fields.highlighting import Highlighter, qt_length
from desktop_des.gui.settings import theme

_INDENT = "    "
_MOST_LINES = 10
_MARGIN = 3
TEMPORARY_FOCUS_LOSS = (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)


class CodeEdit(QPlainTextEdit):
    """Grows with its text. It keeps no history: Undo and Redo go to the window's document."""

    # The user, not the program, changed the text.
    edited = Signal(str)

    def __init__(self, parent: QWidget, *, multiline: bool, lines: int = 1, code: bool = True):
        super().__init__(parent)
        self.multiline, self._least_lines, self._code = multiline, lines, code
        self._loading = False
        self._text = ""
        self._grows = True
        self._dark = theme.colours().dark
        self._highlighter = Highlighter(self.document()) if code else None
        # Sees each key first, and says whether it took it.
        self.intercept: Callable[[QKeyEvent], bool] = lambda event: False
        if code:
            self.setFont(theme.code_font())
        self.setUndoRedoEnabled(False)
        self.setTabChangesFocus(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.document().setDocumentMargin(_MARGIN)
        self.document().documentLayout().documentSizeChanged.connect(self._fit)
        self.textChanged.connect(self._on_text_changed)
        self._fit()

    def load(self, text: str) -> None:
        """Show this text, with the cursor at the end of what is different."""
        old = self.toPlainText()
        if text == old:
            return
        self._loading = True
        self.setPlainText(text)
        self._loading = False
        if self.hasFocus():
            pairs = enumerate(zip(reversed(old), reversed(text), strict=False))
            same = next((n for n, (a, b) in pairs if a != b), min(len(old), len(text)))
            self.place_cursor(len(text) - same)

    @property
    def offset(self) -> int:
        """The number of characters before the cursor."""
        units = self.toPlainText().encode("utf-16-le", "surrogatepass")
        return len(units[: 2 * self.textCursor().position()].decode("utf-16-le", "replace"))

    def replace(self, start: int, end: int, text: str) -> None:
        """As if the user had typed over this stretch."""
        self.setTextCursor(self._cursor(start, end))
        self.insertPlainText(text)

    def place_cursor(self, offset: int) -> None:
        self.setTextCursor(self._cursor(offset, offset))

    def underline(self, spans: Iterable[tuple[int, int, QColor]]) -> None:
        marks = []
        for start, end, colour in spans:
            style = QTextCharFormat()
            style.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            style.setUnderlineColor(colour)
            style.setBackground(QColor(colour.red(), colour.green(), colour.blue(), 28))
            mark = QTextEdit.ExtraSelection()
            mark.cursor, mark.format = self._cursor(start, end), style
            marks.append(mark)
        self.setExtraSelections(marks)

    def fill(self, area: QRect) -> None:
        """Take this place in the parent, instead of growing downwards with the text."""
        self._grows = False
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedHeight(area.height())
        self.setGeometry(area)

    def sizeHint(self) -> QSize:
        return QSize(80, self.minimumHeight())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # Text wraps while the box is being laid out, when a change of height is lost.
        QTimer.singleShot(0, self, self._fit)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        highlighter = getattr(self, "_highlighter", None)  # events come during construction
        if highlighter and self._dark != theme.colours().dark:
            self._dark = theme.colours().dark
            highlighter.rehighlight()

    def event(self, event: QEvent) -> bool:
        pressed = isinstance(event, QKeyEvent) and event.type() != QEvent.Type.KeyRelease
        if isinstance(event, QKeyEvent) and pressed and self.intercept(event):
            return True
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            keys = QKeySequence.StandardKey
            undoes = event.matches(keys.Undo) or event.matches(keys.Redo)
            if undoes and not self.isUndoRedoEnabled():
                event.ignore()
                return True
        return super().event(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        tabbed = (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
        if event.reason() in tabbed:
            if self.multiline:
                self.moveCursor(QTextCursor.MoveOperation.End)
            else:
                self.selectAll()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in TEMPORARY_FOCUS_LOSS:
            cursor = self.textCursor()
            cursor.clearSelection()
            self.setTextCursor(cursor)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        cursor = self.textCursor()
        before = cursor.block().text()[: cursor.positionInBlock()]
        in_margin = self._code and before.isspace() and not cursor.hasSelection()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not self.multiline:
                self.focusNextChild()
                return
            margin = before[: len(before) - len(before.lstrip())]
            opens_block = self._code and before.rstrip().endswith(":")
            self.insertPlainText("\n" + margin + (_INDENT if opens_block else ""))
            self.ensureCursorVisible()
        elif event.key() == Qt.Key.Key_Backspace and in_margin and before.endswith(_INDENT):
            cursor.setPosition(cursor.position() - len(_INDENT), QTextCursor.MoveMode.KeepAnchor)
            cursor.removeSelectedText()
        else:
            super().keyPressEvent(event)

    def insertFromMimeData(self, source: QMimeData) -> None:
        text = source.text()
        self.insertPlainText(text if self.multiline else " ".join(text.splitlines()))

    def _cursor(self, start: int, end: int) -> QTextCursor:
        text = self.toPlainText()
        cursor = QTextCursor(self.document())
        cursor.setPosition(qt_length(text[:start]))
        cursor.setPosition(qt_length(text[:end]), cursor.MoveMode.KeepAnchor)
        return cursor

    def _on_text_changed(self) -> None:
        # Qt reports a change of colours as a change of text.
        before, self._text = self._text, self.toPlainText()
        if self._text != before and not self._loading:
            self.edited.emit(self._text)

    def _fit(self) -> None:
        if not self._grows:
            return
        # A plain text document measures its height in lines.
        lines = max(self._least_lines, int(self.document().size().height()))
        policies = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(
            policies.ScrollBarAsNeeded if lines > _MOST_LINES else policies.ScrollBarAlwaysOff
        )
        line_height = math.ceil(QFontMetricsF(self.font()).lineSpacing())
        self.setFixedHeight(min(lines, _MOST_LINES) * line_height + 2 * _MARGIN + 4)
