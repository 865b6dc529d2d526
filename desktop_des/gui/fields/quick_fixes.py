"""Declaring unknown names with one click."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from desktop_des.gui.document.document import Document
from desktop_des.language.editing import quick_fixes
from desktop_des.model.records import Model

DECLARE_KEYS = "Alt+Return"
DECLARE_ALL_KEYS = "Alt+Shift+Return"
_LONGEST_NAME = 16


def declare(document: Document, names: Collection[str] = (), draft: Model | None = None) -> None:
    """These names, or else all, as one undo step. `draft` has text that is still being typed."""
    guesses = quick_fixes.guess_declarations(draft or document.model)
    if wanted := [guess for guess in guesses if not names or guess.name in names]:
        label = f"Declare {wanted[0].name}" if len(wanted) == 1 else "Declare all"
        document.edit(label, quick_fixes.with_declarations(document.model, wanted))
        document.message.emit(f"Declared {'; '.join(map(quick_fixes.describe, wanted))}.")


def declare_label(name: str) -> str:
    return f"Declare {name if len(name) <= _LONGEST_NAME else name[:_LONGEST_NAME] + '…'}"


def declare_button(text: str, keys: str, parent: QWidget) -> QPushButton:
    button = QPushButton(text, parent)
    # The keyboard stays in the text that is being typed.
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    native = QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)
    button.setToolTip(f"The type is guessed from the use ({native})")
    return button


class DeclareButtons(QWidget):
    """It takes no room while no name is unknown."""

    # With the names to declare; none means all in the model.
    chosen = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._names: Sequence[str] = ()
        self._one = declare_button("", DECLARE_KEYS, self)
        self._all = declare_button("Declare all", DECLARE_ALL_KEYS, self)
        self._one.clicked.connect(self._choose_one)
        self._all.clicked.connect(self._choose_all)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 2)
        row.setSpacing(4)
        row.addWidget(self._one)
        row.addWidget(self._all)
        row.addStretch(1)
        self.hide()

    def name_after(self, owner: str) -> None:
        self._one.setObjectName(f"{owner}.declare")
        self._all.setObjectName(f"{owner}.declare_all")

    def offer(self, names: Sequence[str]) -> None:
        self._names = names
        self._one.setText(declare_label(names[0]) if names else "")
        self._all.setVisible(len(names) > 1)
        self.setVisible(bool(names))

    def _choose_one(self) -> None:
        self.chosen.emit(self._names[:1])

    def _choose_all(self) -> None:
        self.chosen.emit(())
