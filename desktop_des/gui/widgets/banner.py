"""A strip of plain text, with buttons, for a message that should not interrupt the user."""

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QWidget

from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.exceptions import reports_exceptions
from desktop_des.support.shortening import cut

Tone = Literal["accent", "warning", "error"]
_LONGEST = 600


class Banner(QWidget):
    def __init__(self, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName(name)
        self._tone: Tone = "accent"
        self._label = QLabel(self, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._label.setMinimumWidth(1)
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(14, 6, 8, 6)
        self._layout.addWidget(self._label, 1)
        self.hide()

    @property
    def text(self) -> str:
        return self._label.text()

    def add_button(self, text: str, slot: Callable[[], object]) -> QPushButton:
        button = QPushButton(text, self)
        button.setObjectName(f"{self.objectName()}.{text.split()[0].lower()}")
        button.clicked.connect(lambda: slot())
        self._layout.addWidget(button)
        return button

    def show_text(self, text: str, tone: Tone = "accent") -> None:
        """No text hides the banner."""
        self._label.setText(cut(text, _LONGEST))
        self._tone = tone
        self.setVisible(bool(text))
        self.update()

    @reports_exceptions
    def paintEvent(self, event: QPaintEvent) -> None:
        colour = getattr(theme.colours(), self._tone)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.faded(colour, 0.12))
            painter.fillRect(0, 0, 4, self.height(), colour)
