"""Making an entry for a menu."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence


def make_action(
    name: str, text: str, keys: str, slot: Callable[[], object], parent: QObject
) -> QAction:
    """`keys` is any number of shortcuts, with spaces between them."""
    action = QAction(text, parent)
    action.setObjectName(name)
    action.setShortcuts([QKeySequence(key) for key in keys.split()])
    action.triggered.connect(lambda: slot())
    return action
