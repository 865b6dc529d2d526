"""Remembering a window's place and the layout of its panels."""

import zlib

from PySide6.QtCore import QByteArray, QObject
from PySide6.QtWidgets import QDockWidget, QToolBar

from desktop_des.gui.settings import preferences
from desktop_des.gui.shell.main_window import MainWindow


class WindowLayout(QObject):
    """Create it before any panel is moved: `reset` goes back to the layout of that moment."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._original = window.saveState()
        # A layout stored for another set of panels would leave the new ones misplaced.
        panels = [*window.findChildren(QDockWidget), *window.findChildren(QToolBar)]
        self._panels = " ".join(sorted(panel.objectName() for panel in panels))

    def remember(self) -> None:
        preferences.remember("geometry", _with_checksum(self._window.saveGeometry().data(), ""))
        layout = self._window.workspaces.dock_layout
        preferences.remember("layout", _with_checksum(layout.data(), self._panels))

    def restore(self) -> None:
        # Qt itself brings a window whose screen has gone onto one that is there.
        if geometry := _recall_verified("geometry", ""):
            self._window.restoreGeometry(QByteArray(geometry))
        if layout := _recall_verified("layout", self._panels):
            self._window.restoreState(QByteArray(layout))

    def reset(self) -> None:
        self._window.workspaces.go_to_model()
        self._window.restoreState(self._original)


def _with_checksum(data: bytes | bytearray | memoryview, context: str) -> str:
    """With a checksum, since Qt trusts the bytes that it is given to restore."""
    return f"{zlib.crc32(context.encode() + data):08x}{data.hex()}"


def _recall_verified(key: str, context: str) -> bytes:
    stored = preferences.recall(key, "")
    try:
        data = bytes.fromhex(stored[8:])
    except ValueError:
        return b""
    return data if _with_checksum(data, context) == stored else b""
