"""A sheet of the gestures, and of the shortcuts that the window's actions really have."""

import html
import re
from collections.abc import Iterable, Iterator

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QFrame, QMainWindow, QMenu, QTextBrowser, QVBoxLayout

from desktop_des.gui.settings import theme

# What is done, and how.
Row = tuple[str, str]

_GESTURES: list[Row] = [
    ("Add an event", "Double-click the canvas"),
    ("Add an edge", "Drag from a rim to an event"),
    ("Add a loop", "Drag from a rim out and back"),
    ("Add a joined event", "Drag from a rim to empty space"),
    ("Edit a label", "Double-click it, or Enter"),
    ("Go to the next label", "Tab, while editing"),
    ("New line in changes", "Shift+Enter"),
    ("Bend an edge", "Drag its middle"),
    ("Reconnect an edge", "Select it and drag an end"),
    ("Select several", "Drag round them, or Shift+click"),
    ("Move the selection", "Drag, or the arrow keys"),
    ("Ignore the grid", "Hold Alt while dragging"),
    ("Zoom", "Wheel, or pinch"),
    ("Pan", "Space+drag, or middle-drag"),
    ("More commands", "Right-click"),
    ("Abandon a gesture", "Esc"),
]
_TYPING: list[Row] = [
    ("Complete a name", "Ctrl+Space"),
    ("Declare an unknown name", "Alt+Enter"),
    ("Rename everywhere", "F2 on the name"),
]
_COLUMNS = 3
_WIDTH = 1220


def sections(window: QMainWindow) -> dict[str, list[Row]]:
    """The gestures, the keys that are in no menu, and then each menu."""
    menus = {
        _plain(entry.text()): list(_within(menu))
        for entry in window.menuBar().actions()
        if isinstance(menu := entry.menu(), QMenu)
    }
    listed = {action.shortcut() for actions in menus.values() for action in actions}
    loose = [action for action in window.findChildren(QAction) if action.shortcut() not in listed]
    keyed = {title: _rows(actions) for title, actions in {"Tools": loose, **menus}.items()}
    return {"Drawing": _GESTURES, "Typing": _TYPING} | {
        t: rows for t, rows in keyed.items() if rows
    }


def _within(menu: QMenu) -> Iterator[QAction]:
    for action in menu.actions():
        inner = action.menu()
        yield from _within(inner) if isinstance(inner, QMenu) else [action]


def _rows(actions: Iterable[QAction]) -> list[Row]:
    native = QKeySequence.SequenceFormat.NativeText
    return [
        (_plain(action.text()), " or ".join(keys.toString(native) for keys in action.shortcuts()))
        for action in actions
        if action.shortcuts()
    ]


def _plain(text: str) -> str:
    # Undo and Redo go on to name the last edit.
    return re.sub(r"^(Undo|Redo) .*", r"\1", text.replace("&", "").removesuffix("…"))


class ShortcutSheet(QDialog):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self.setObjectName("shortcuts")
        self.setWindowTitle("Shortcuts and gestures")
        self._window = window
        self._page = QTextBrowser(self)
        self._page.setObjectName("shortcuts.page")
        self._page.setAccessibleName(self.windowTitle())
        self._page.setFrameShape(QFrame.Shape.NoFrame)
        self._page.document().setDocumentMargin(10)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._page)

    def present(self) -> None:
        self._page.setHtml(_as_html(sections(self._window)))
        if self.isHidden():
            room, text = self.screen().availableSize(), self._page.document().clone(self)
            text.setTextWidth(width := min(_WIDTH, room.width()))
            self.resize(width, min(round(text.size().height()) + 20, room.height() - 40))
            text.deleteLater()
        self.show()
        self.raise_()
        self.activateWindow()


def _as_html(parts: dict[str, list[Row]]) -> str:
    muted, accent = theme.colours().muted.name(), theme.colours().accent.name()
    columns: list[list[str]] = [[] for _ in range(_COLUMNS)]
    for title, rows in parts.items():
        column = min(columns, key=len)
        column.append(f'<tr><th colspan="2" align="left" style="color: {accent}">{title}</th></tr>')
        column += [
            f'<tr><td style="padding-right: 12px">{html.escape(what)}</td>'
            f'<td style="color: {muted}">{html.escape(how)}</td></tr>'
            for what, how in rows
        ]
        column.append("<tr><td></td></tr>")
    cells = "".join(f'<td><table cellspacing="3">{"".join(c)}</table></td>' for c in columns)
    return f'<table width="100%" cellpadding="6"><tr>{cells}</tr></table>'
