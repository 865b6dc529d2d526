"""Small controls that many panels use."""

from PySide6.QtWidgets import QToolButton, QWidget

from desktop_des.gui import theme


def tool_button(name: str, icon: str, purpose: str, parent: QWidget) -> QToolButton:
    button = QToolButton(parent, autoRaise=True)
    button.setIcon(theme.icon(icon))
    button.setObjectName(name)
    button.setAccessibleName(purpose)
    button.setToolTip(purpose)
    return button
