"""The open windows, one for each model."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt

from desktop_des.gui.file_menu import tell
from desktop_des.gui.main_window import MainWindow
from desktop_des.model import bundled, files
from desktop_des.model.errors import ModelError
from desktop_des.model.records import Model

_CASCADE = 28


class Windows(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._windows: dict[int, MainWindow] = {}

    @property
    def open(self) -> list[MainWindow]:
        """Oldest first."""
        return [window for window in self._windows.values() if window.isVisible()]

    def begin(self, path: Path | None) -> MainWindow:
        """The first window: this file, or else a copy of the carwash."""
        source = path or bundled.SAMPLES / "carwash.json"
        try:
            return self.show(files.load(source), path and path.absolute())
        except ModelError as error:
            window = self.show(Model(events=()), None)
            tell(window, f"Cannot open {source.name}.", str(error))
            return window

    def show(self, model: Model, path: Path | None, origin: MainWindow | None = None) -> MainWindow:
        """An untouched `origin` gives up its place. A file that is open comes to the front."""
        window = self._showing(path)
        if window is None:
            window = self._make(model, path)
            replaces = origin is not None and origin.untouched
            if origin is not None:
                shift = 0 if replaces else _CASCADE
                window.resize(origin.size())
                window.move(origin.x() + shift, origin.y() + shift)
                window.setWindowState(origin.windowState() & ~Qt.WindowState.WindowActive)
                window.restoreState(origin.saveState())
            window.show()
            if origin is not None and replaces:
                origin.close()
        window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
        window.raise_()
        window.activateWindow()
        return window

    def close_all(self) -> None:
        """Stops at the first window that the user keeps open."""
        for window in reversed(self.open):
            if not window.close():
                return

    def _showing(self, path: Path | None) -> MainWindow | None:
        for window in self.open:
            shown = window.document.path
            if path and shown and shown.resolve() == path.resolve():
                return window
        return None

    def _make(self, model: Model, path: Path | None) -> MainWindow:
        window = MainWindow(model, path)
        window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        window.file_menu.window_requested.connect(partial(self.show, origin=window))
        window.file_menu.quit_requested.connect(self.close_all)
        key, windows = id(window), self._windows
        windows[key] = window
        window.destroyed.connect(lambda: windows.pop(key, None))
        return window
