"""Small controls that many panels use."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy, QToolButton, QWidget

from desktop_des.gui import theme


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
    """For results and remarks, which can be selected and copied. It starts empty."""
    label = plain_label("", parent, role)
    label.setObjectName(name)
    label.setWordWrap(True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def warning_label(name: str, parent: QWidget) -> QLabel:
    label = report_label(name, parent)
    label.setStyleSheet(f"color: {theme.colours().warning.name()}")
    return label
