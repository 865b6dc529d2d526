"""Small controls that many panels use."""

import math
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QLabel,
    QLineEdit,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.eliding import ElidingComboBox
from desktop_des.support.errors import ModelError
from desktop_des.support.shortening import cut


def tool_button(name: str, icon: str, purpose: str, parent: QWidget) -> QToolButton:
    button = QToolButton(parent, autoRaise=True)
    button.setIcon(theme.icon(icon))
    button.setObjectName(name)
    button.setAccessibleName(purpose)
    button.setToolTip(purpose)
    return button


def plain_label(text: str, parent: QWidget, role: str = "") -> QLabel:
    """It shows its text letter for letter. `role` picks its look from the style sheet."""
    label = QLabel(text, parent, textFormat=Qt.TextFormat.PlainText)
    label.setProperty("role", role)
    return label


def wrapped_label(text: str, parent: QWidget, role: str = "") -> QLabel:
    """However long, it never widens its panel."""
    label = plain_label(text, parent, role)
    label.setWordWrap(True)
    policy = label.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    label.setSizePolicy(policy)
    return label


def report_label(name: str, parent: QWidget, role: str = "") -> QLabel:
    """For results and messages, which can be selected and copied. It starts empty."""
    label = plain_label("", parent, role)
    label.setObjectName(name)
    label.setWordWrap(True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def warning_label(name: str, parent: QWidget) -> QLabel:
    label = report_label(name, parent)
    label.setStyleSheet(f"color: {theme.colours().warning.name()}")
    return label


def number_in(field: QLineEdit) -> float | None:
    text = field.text().strip()
    try:
        number = float(text) if text else None
    except ValueError:
        number = math.nan
    if number is not None and not math.isfinite(number):
        raise ModelError(
            f"{field.accessibleName()} must be a number such as 2.5, not '{cut(text, 40)}'."
        )
    return number


class ChoiceBox(ElidingComboBox):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._choices: list[tuple[str, Any]] = []
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    @property
    def value(self) -> Any:
        return self._choices[self.currentIndex()][1]

    def set_choices(self, choices: list[tuple[str, Any]], value: Any) -> None:
        """A value that is not on offer, such as an event that is gone, is still shown."""
        if value not in (choice for _, choice in choices):
            choices = [*choices, (str(value), value)]
        if choices != self._choices:
            self._choices = choices
            self.clear()
            self.addItems([label for label, _ in choices])
        self.setCurrentIndex([choice for _, choice in choices].index(value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling through a form must not change the choices that pass under the pointer.
        event.ignore()
