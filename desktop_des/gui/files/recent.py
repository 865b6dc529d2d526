"""The files most recently opened or saved."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QWidget

from desktop_des.gui.settings import preferences

_MOST = 10
_FOLDER_WIDTH = 380


def recent_files() -> list[Path]:
    """Newest first."""
    stored: list[object] = preferences.recall("recent", [])
    return [Path(name) for name in stored if isinstance(name, str) and "\0" not in name][:_MOST]


def note_recent(path: Path) -> None:
    paths = dict.fromkeys([path.resolve(), *recent_files()])
    preferences.remember("recent", [str(each) for each in paths][:_MOST])


class RecentMenu(QMenu):
    """Missing files stay listed: they may be on a drive that is unplugged for now."""

    chosen = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__("Open &Recent", parent)
        self.setObjectName("file.recent")
        self.aboutToShow.connect(self._list)

    def _list(self) -> None:
        self.clear()
        paths, middle = recent_files(), Qt.TextElideMode.ElideMiddle
        for path in paths:
            folder = self.fontMetrics().elidedText(str(path.parent), middle, _FOLDER_WIDTH)
            action = self.addAction(f"{path.name} — {folder}".replace("&", "&&"))
            action.triggered.connect(partial(self._choose, path))
        self.addSeparator()
        clear = self.addAction("Clear List" if paths else "No Recent Files")
        clear.setEnabled(bool(paths))
        clear.triggered.connect(lambda: preferences.remember("recent", []))

    def _choose(self, path: Path) -> None:
        self.chosen.emit(path)
