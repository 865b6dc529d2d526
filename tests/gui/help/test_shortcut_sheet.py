from collections import defaultdict
from itertools import combinations

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication


def owners_of_keys(window):
    owners = defaultdict(list)
    for action in window.findChildren(QAction):
        for keys in action.shortcuts():
            owners[keys].append(action)
    return owners


def apart(one, other):
    """Each works only in a widget of its own, as Del does on the canvas and in a list."""
    contexts = {one.shortcutContext(), other.shortcutContext()}
    shared = set(one.associatedObjects()) & set(other.associatedObjects())
    return contexts == {Qt.ShortcutContext.WidgetShortcut} and not shared


def test_no_two_actions_share_a_shortcut(window):
    owners = owners_of_keys(window)
    assert len(owners) > 30
    pairs = [pair for actions in owners.values() for pair in combinations(actions, 2)]
    assert [(a.text(), b.text()) for a, b in pairs if not apart(a, b)] == []


def test_the_sheet_lists_every_shortcut_without_blocking_the_window(user, window):
    user.press("F1")
    assert user.find("shortcuts").isVisible()
    assert QApplication.activeModalWidget() is None
    cells = user.find("shortcuts.page").toPlainText().split("\n")
    shown = {keys for cell in cells for keys in cell.split(" or ")}
    assert {k.toString(k.SequenceFormat.NativeText) for k in owners_of_keys(window)} <= shown
    assert "Double-click the canvas" in cells
