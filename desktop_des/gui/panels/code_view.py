"""The model as the Python or C program that exporting would give. It follows the selection."""

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QSyntaxHighlighter, QTextCursor, QTextDocument, QTextFormat
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QPlainTextEdit,
    QTextEdit,
    QVBoxLayout,
    QWidget,
)

from desktop_des.gui.document.document import Document
from desktop_des.gui.fields.highlighting import qt_length, token_colour
from desktop_des.gui.settings import theme
from desktop_des.gui.tasks.task import BackgroundTask
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref
from desktop_des.translate import exports

if TYPE_CHECKING:
    from desktop_des.translate.programs.listing import Code

_LANGUAGES = {"Python": ".py", "C": ".c"}
_KINDS = {
    "Token.Comment": "comment",
    "Token.Keyword": "keyword",
    "Token.Literal.Number": "number",
    "Token.Literal.String": "string",
    "Token.Name.Function": "builtin",
    "Token.Name.Class": "builtin",
}
# For each line, (start, length, kind).
Colouring = list[list[tuple[int, int, str]]]


class _Translation(NamedTuple):
    code: "Code"
    colouring: Colouring


def _translate(model: Model, suffix: str) -> _Translation:
    from pygments.lexers import CLexer, PythonLexer

    code = exports.program(suffix, model)
    lines: Colouring = [[]]
    column = 0
    for token, text in (CLexer() if suffix == ".c" else PythonLexer()).get_tokens(code.text):
        kind = next((kind for start, kind in _KINDS.items() if str(token).startswith(start)), "")
        for number, part in enumerate(text.split("\n")):
            if number:
                lines.append([])
                column = 0
            lines[-1] += [(column, qt_length(part), kind)] if kind else []
            column += qt_length(part)
    return _Translation(code, lines)


class _Colours(QSyntaxHighlighter):
    def __init__(self, text: QTextDocument) -> None:
        super().__init__(text)
        self.lines: Colouring = []

    def highlightBlock(self, text: str) -> None:
        number = self.currentBlock().blockNumber()
        for start, length, kind in self.lines[number] if number < len(self.lines) else ():
            self.setFormat(start, length, token_colour(kind))


class CodeView(QWidget):
    """Translates only while it is in sight, and off the GUI thread."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._spans: dict[Ref, range] = {}
        self._asked: tuple[Model, str] | None = None
        self._in_sight = False
        self._language = QComboBox(self)
        self._language.setObjectName("code.language")
        self._language.setAccessibleName("Language")
        self._language.addItems(list(_LANGUAGES))
        self.text = QPlainTextEdit(self, readOnly=True)
        self.text.setObjectName("code.text")
        self.text.setAccessibleName("The model as a program")
        self.text.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setFont(theme.code_font())
        self._colours = _Colours(self.text.document())
        side = QVBoxLayout()
        side.setContentsMargins(4, 4, 0, 0)
        side.addWidget(self._language)
        side.addStretch()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addLayout(side)
        row.addWidget(self.text, 1)
        self._task = BackgroundTask("translation", self)
        self._task.ended.connect(self._show)
        self._language.currentIndexChanged.connect(self._catch_up)
        document.changed.connect(self._catch_up)
        document.selection_changed.connect(self._follow_selection)

    def set_in_sight(self, in_sight: bool) -> None:
        self._in_sight = in_sight
        self._catch_up()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_task"):
            QTimer.singleShot(0, self, self._colours.rehighlight)

    def _catch_up(self) -> None:
        if not self._in_sight:
            return
        model, suffix = self._document.model, _LANGUAGES[self._language.currentText()]
        if self._asked is None or self._asked[0] is not model or self._asked[1] != suffix:
            self._asked = (model, suffix)
            self._task.start(lambda _: _translate(model, suffix))

    def _show(self, found: _Translation | None, error: str) -> None:
        text = found.code.text if found else f"There is no program until these are mended:\n{error}"
        self._spans, self._colours.lines = (
            (found.code.lines, found.colouring) if found else ({}, [])
        )
        if text != self.text.toPlainText():
            self.text.setPlainText(text)
            events = [span.start for ref, span in self._spans.items() if ref.kind == "event"]
            self.text.verticalScrollBar().setValue(min(events, default=0))
        self._follow_selection()

    def _follow_selection(self) -> None:
        chosen = (*self._document.selection, self._document.row)
        spans = [self._spans[ref] for ref in chosen if ref and ref in self._spans]
        marks = []
        for line in (line for span in spans[:50] for line in span):
            mark = QTextEdit.ExtraSelection()
            mark.cursor = QTextCursor(self.text.document().findBlockByNumber(line))
            mark.format.setBackground(theme.faded(theme.colours().accent, 0.13))
            mark.format.setProperty(QTextFormat.Property.FullWidthSelection, True)
            marks.append(mark)
        self.text.setExtraSelections(marks)
        if spans:
            self.text.verticalScrollBar().setValue(max(0, spans[0].start - 1))
