"""Suggestions while a name is typed.

Enter takes one only after the arrow keys have chosen it. Tab also takes the first when the word is
plainly unfinished. Every other key does what it would have done with no list on show.
"""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent

from desktop_des.gui.fields.cards import SuggestionCard
from desktop_des.gui.fields.code_edit import CodeEdit
from desktop_des.language.editing.completion import Completion

_LETTERS_TO_OPEN = 2
_LETTERS_FOR_TAB = 3


class Completer(QObject):
    # The list has opened or closed.
    toggled = Signal()

    def __init__(self, box: CodeEdit, parent: QObject) -> None:
        super().__init__(parent)
        self._box = box
        self.card = SuggestionCard(box)
        self.card.rows.clicked.connect(self._accept)
        self.completion: Completion | None = None
        self._current = -1
        self._chosen = False

    def offer(self, completion: Completion, *, asked: bool = False) -> None:
        typed, suggestions = completion.typed, completion.suggestions
        finished = any(item.name == typed for item in suggestions)
        wanted = completion.closed_set or len(typed) >= _LETTERS_TO_OPEN
        # A whole name or word needs no list, though `exp` may be on its way to `exponential`.
        whole = any(item.insert == typed for item in suggestions)
        if not suggestions or not (asked or (wanted and not whole)):
            self.close()
            return
        plain = len(typed) >= (1 if completion.closed_set else _LETTERS_FOR_TAB)
        plain = plain and not finished and suggestions[0].name.startswith(typed)
        was_open = self.completion is not None
        self.completion, self._chosen = completion, asked
        self._current = 0 if asked or plain else -1
        self._show()
        if not was_open:
            self.toggled.emit()

    def close(self) -> None:
        if self.completion:
            self.completion = None
            self.card.hide()
            self.toggled.emit()

    def wants(self, event: QKeyEvent) -> bool:
        if not self.completion or event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier:
            return False
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Up):
            return self._chosen
        if event.key() == Qt.Key.Key_Tab:
            return self._current >= 0
        return event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Escape)

    def press(self, event: QKeyEvent) -> None:
        assert self.completion
        if event.key() == Qt.Key.Key_Escape:
            self.close()
        elif event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Up):
            step = 1 if event.key() == Qt.Key.Key_Down else -1
            self._current = (self._current + step) % len(self.completion.suggestions)
            self._chosen = True
            self._show()
        else:
            self._accept(self._current)

    def _show(self) -> None:
        assert self.completion
        keys = "Tab completes" if self._current >= 0 else "↓ to choose"
        keys = "Enter or Tab completes" if self._chosen else keys
        self.card.offer(self.completion.suggestions, self._current, keys)

    def _accept(self, row: int) -> None:
        if (completion := self.completion) and row < len(completion.suggestions):
            self.close()
            self._box.replace(completion.start, completion.end, completion.suggestions[row].insert)
