"""Remembering a window's place and the layout of its panels."""

import zlib

from PySide6.QtCore import QByteArray, QObject
from PySide6.QtWidgets import QDockWidget, QToolBar

from desktop_des.gui.settings import preferences
from desktop_des.gui.shell.main_window import MainWindow


class Arrangement(QObject):
    """Create it before any panel is moved: `reset` goes back to the layout of that moment."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._original = window.saveState()
        # A layout stored for another set of panels would leave the new ones misplaced.
        panels = [*window.findChildren(QDockWidget), *window.findChildren(QToolBar)]
        self._panels = " ".join(sorted(panel.objectName() for panel in panels))

    def remember(self) -> None:
        preferences.remember("geometry", _sealed(self._window.saveGeometry().data(), ""))
        layout = self._window.workspaces.dock_layout
        preferences.remember("layout", _sealed(layout.data(), self._panels))

    def restore(self) -> None:
        # Qt itself brings a window whose screen has gone onto one that is there.
        if geometry := _unsealed("geometry", ""):
            self._window.restoreGeometry(QByteArray(geometry))
        if layout := _unsealed("layout", self._panels):
            self._window.restoreState(QByteArray(layout))

    def reset(self) -> None:
        self._window.workspaces.go_home()
        self._window.restoreState(self._original)


def _sealed(data: bytes | bytearray | memoryview, context: str) -> str:
    """With a checksum, since Qt trusts the bytes that it is given to restore."""
    return f"{zlib.crc32(context.encode() + data):08x}{data.hex()}"


def _unsealed(key: str, context: str) -> bytes:
    stored = preferences.recall(key, "")
    try:
        data = bytes.fromhex(stored[8:])
    except ValueError:
        return b""
    return data if _sealed(data, context) == stored else b""
