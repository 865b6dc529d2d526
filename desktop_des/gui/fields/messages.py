"""The look of a diagnostic, and the label that shows it under a field."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLabel, QWidget

from desktop_des.gui.settings import theme
from desktop_des.language.diagnostics import Diagnostic

_MOST_SHOWN = 3


def severity_colour(found: Diagnostic) -> QColor:
    return theme.colours().error if found.severity == "error" else theme.colours().warning


class MessageLabel(QLabel):
    """What is wrong with the widget above it. It takes no room while nothing is."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setMinimumWidth(1)
        self.hide()

    def hold_room(self, held: bool) -> None:
        """While held, it keeps its present height even with less to say."""
        self.setMinimumHeight(self.height() if held and self.isVisible() else 0)

    def show_text(self, text: str, colour: QColor | None = None) -> None:
        self.setText(text)
        self.setVisible(bool(text) or self.minimumHeight() > 0)
        if text:
            self.setStyleSheet(f"color: {(colour or theme.colours().error).name()}")

    def report(self, diagnostics: Sequence[Diagnostic], *, placed: bool = True) -> None:
        lines = [_worded(found) if placed else found.message for found in diagnostics[:_MOST_SHOWN]]
        if len(diagnostics) > _MOST_SHOWN:
            lines.append(f"… and {len(diagnostics) - _MOST_SHOWN} more in Problems.")
        self.show_text("\n".join(lines), severity_colour(diagnostics[0]) if diagnostics else None)


def _worded(found: Diagnostic) -> str:
    place = found.place
    where = [] if place.item is None else [f"item {place.item + 1}"]
    if place.line:
        where.append(f"line {place.line}, column {place.column}")
    return f"{', '.join(where).capitalize()}: {found.message}" if where else found.message
