"""A line under a panel that says why a value in it lies beyond its Min or Max."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget


class RangeNote(QLabel):
    """`rule` is the general explanation, which is shown while the run plays."""

    def __init__(self, name: str, rule: str, parent: QWidget) -> None:
        super().__init__(parent, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self._rule = rule
        self.setObjectName(f"{name}.range.note")
        self.setProperty("role", "muted")
        self.setContentsMargins(6, 2, 6, 2)
        self.setMinimumWidth(1)
        self.hide()

    def show_text(self, text: str, *, playing: bool) -> None:
        """While the run plays it stays once it has come, or it would flicker with each event."""
        if not playing:
            self.setText(text)
            self.setVisible(bool(text))
        elif text or not self.isHidden():
            self.setText(self._rule)
            self.show()
