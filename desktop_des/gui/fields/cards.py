"""The cards that float by a text box: suggestions, a signature, a diagnostic, a new name.

They are children of the window, not pop-ups, so they never take the keyboard or swallow a click.
"""

import html
from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QDockWidget, QLabel, QLineEdit, QVBoxLayout, QWidget

from desktop_des.gui.fields.code_edit import TEMPORARY_FOCUS_LOSS
from desktop_des.gui.fields.density import Density
from desktop_des.gui.fields.messages import MessageLabel
from desktop_des.gui.fields.quick_fixes import DeclareButtons
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.controls import wrapped_label
from desktop_des.gui.widgets.eliding import fit_text
from desktop_des.gui.widgets.exceptions import reports_exceptions
from desktop_des.language.editing.completion import Signature, Suggestion
from desktop_des.language.editing.renaming import Renaming
from desktop_des.support.shortening import cut

_GAP = 4
_WIDTH_IN_LETTERS = 38
_MOST_ROWS = 7
_LONGEST_SUMMARY = 160


class Card(QWidget):
    def __init__(self, box: QWidget, name: str) -> None:
        super().__init__(box.window())
        self.setObjectName(f"assist.{name}")
        self.box = box
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(9, 6, 9, 6)
        self.column.setSpacing(4)
        self.hide()

    def show_below(self) -> None:
        self._show_at(self._places()[0:2])

    def show_aside(self) -> None:
        """Clear of the fields of a docked form, and of any card below."""
        below, above, *beside = self._places()
        step = max(below.width(), self.box.width()) + _GAP
        flanks = [below.translated(step, 0), below.translated(-below.width() - _GAP, 0)]
        self._show_at([*beside, above, *flanks, below])

    def _places(self) -> list[QRect]:
        window = self.box.window()
        if self.parentWidget() is not window:  # its dock has been floated or put back
            self.setParent(window)
        width = min(_WIDTH_IN_LETTERS * self.fontMetrics().horizontalAdvance("0"), window.width())
        self.column.invalidate()
        height = max(self.column.totalHeightForWidth(width), self.column.minimumSize().height())
        box = self._area(self.box)
        left = max(0, min(box.left(), window.width() - width - _GAP))
        corners = [(left, box.bottom() + _GAP), (left, box.top() - height - _GAP)]
        dock = self.box.parentWidget()
        while dock is not None and not isinstance(dock, QDockWidget):
            dock = dock.parentWidget()
        if dock is not None and not dock.isWindow():
            area, top = self._area(dock), min(box.top(), window.height() - height - _GAP)
            corners += [(area.left() - width - _GAP, top), (area.right() + _GAP, top)]
        return [QRect(x, y, width, height) for x, y in corners]

    def _area(self, widget: QWidget) -> QRect:
        return QRect(widget.mapTo(self.box.window(), QPoint()), widget.size())

    def _show_at(self, places: list[QRect]) -> None:
        room = self.box.window().rect()
        self.setGeometry(next((place for place in places if room.contains(place)), places[0]))
        self.show()
        self.raise_()

    @reports_exceptions
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.faded(theme.colours().muted, 0.6))
            painter.setBrush(self.palette().base())
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()


class _SuggestionRows(QWidget):
    clicked = Signal(int)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("assist.rows")
        self.setFont(theme.code_font())
        self.suggestions: Sequence[Suggestion] = ()
        self.current = -1
        self.row_height = self.fontMetrics().height() + 5

    @property
    def _first(self) -> int:
        return max(0, self.current - _MOST_ROWS + 1)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit(self._first + int(event.position().y()) // self.row_height)

    @reports_exceptions
    def paintEvent(self, event: QPaintEvent) -> None:
        colours, metrics = theme.colours(), self.fontMetrics()
        middle = Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            for row, item in enumerate(self.suggestions[self._first : self._first + _MOST_ROWS]):
                box = QRect(0, row * self.row_height, self.width(), self.row_height)
                if self._first + row == self.current:
                    painter.fillRect(box, theme.faded(colours.accent, 0.2))
                box.adjust(3, 0, -3, 0)
                detail = item.detail if item.detail.startswith("(") else f"  {item.detail}"
                for text, colour in ((item.name, colours.ink), (detail, colours.muted)):
                    text = fit_text(text, metrics, box.width())
                    painter.setPen(colour)
                    painter.drawText(box, middle | Qt.TextFlag.TextSingleLine, text)
                    box.setLeft(box.left() + metrics.horizontalAdvance(text))


class SuggestionCard(Card):
    def __init__(self, box: QWidget) -> None:
        super().__init__(box, "suggestions")
        self.rows = _SuggestionRows(self)
        self._summary = wrapped_label("", self)
        self._keys = wrapped_label("", self, "muted")
        for widget in (self.rows, self._summary, self._keys):
            self.column.addWidget(widget)

    def offer(self, suggestions: Sequence[Suggestion], current: int, keys: str) -> None:
        rows = self.rows
        rows.suggestions, rows.current = suggestions, current
        rows.setFixedHeight(min(len(suggestions), _MOST_ROWS) * rows.row_height)
        rows.update()
        item = suggestions[max(0, current)]
        self.setAccessibleName(f"Suggestion: {item.name} {item.detail}")
        self._summary.setText(cut(item.summary, _LONGEST_SUMMARY))
        self._summary.setVisible(bool(item.summary))
        more = f" · {len(suggestions)} in all" if len(suggestions) > _MOST_ROWS else ""
        self._keys.setText(keys + more)
        self.show_below()


class HintCard(Card):
    def __init__(self, box: QWidget) -> None:
        super().__init__(box, "hint")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._label = QLabel(self, textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._label.setObjectName("assist.signature")
        self.density = Density(self)
        self.column.addWidget(self._label)
        self.column.addWidget(self.density)

    def explain(self, signatures: Sequence[Signature]) -> None:
        self._label.setText("<br>".join(map(_marked_up, signatures[:3])))
        if signatures:
            self.show_aside()
        else:
            self.hide()


def _marked_up(signature: Signature) -> str:
    form, colours = signature.form, theme.colours()
    names = []
    for name in form.parameters:
        text = html.escape(name) + ("=" if form.keywords_only else "")
        current = f'<b style="color: {colours.accent.name()}">{text}</b>'
        names.append(current if name == signature.current else text)
    family = html.escape(theme.code_font().family())
    return (
        f"<span style=\"font-family: '{family}'\">{form.name}({', '.join(names)})</span><br>"
        f'<span style="color: {colours.muted.name()}">{html.escape(form.summary)}</span>'
    )


class DiagnosticCard(Card):
    def __init__(self, box: QWidget) -> None:
        super().__init__(box, "diagnostics")
        self.message = MessageLabel(self)
        self.message.setObjectName("assist.note")
        self.buttons = DeclareButtons(self)
        self.buttons.name_after("assist")
        self.column.addWidget(self.message)
        self.column.addWidget(self.buttons)


class RenameCard(Card):
    """Enter sends `entered`, Escape `dropped`, and a click elsewhere `left`."""

    entered = Signal(str)
    dropped = Signal()
    left = Signal()

    def __init__(self, box: QWidget) -> None:
        super().__init__(box, "rename")
        self._title = wrapped_label("", self, "muted")
        self._name = QLineEdit(self)
        self._name.setFont(theme.code_font())
        self._name.setAccessibleName("New name")
        self._name.installEventFilter(self)
        self.message = MessageLabel(self)
        self.message.setObjectName("assist.rename.note")
        for widget in (self._title, self._name, self.message):
            self.column.addWidget(widget)

    def ask(self, renaming: Renaming) -> None:
        self._title.setText(f"Rename this {renaming.noun} everywhere")
        self._name.setText(renaming.old)
        self._name.selectAll()
        self.message.show_text("")
        self.show_below()
        # With this focus reason, the box takes the loss as temporary and stays open.
        self._name.setFocus(Qt.FocusReason.PopupFocusReason)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFocusEvent) and event.lostFocus():
            if event.reason() not in TEMPORARY_FOCUS_LOSS:
                self.left.emit()
        elif isinstance(event, QKeyEvent):
            ends = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)
            if event.key() not in (*ends, Qt.Key.Key_Escape):
                return False
            event.accept()
            if event.type() == QEvent.Type.KeyPress and event.key() in ends:
                self.entered.emit(self._name.text().strip())
            elif event.type() == QEvent.Type.KeyPress:
                self.dropped.emit()
            return True
        return False
