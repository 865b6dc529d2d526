"""The menus that concern every window: Window, and View > Theme."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from desktop_des.gui.settings import style
from desktop_des.gui.shell.main_window import MainWindow


def bring_forward(window: QWidget) -> None:
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.raise_()
    window.activateWindow()


class WindowMenu(QMenu):
    def __init__(self, windows: Callable[[], Sequence[MainWindow]], window: MainWindow) -> None:
        super().__init__("&Window", window)
        self.setObjectName("window.menu")
        self._windows = windows
        self.aboutToShow.connect(self._list)
        self._list()  # macOS hides an empty menu

    def _list(self) -> None:
        self.clear()
        self.addAction("Mi&nimise").triggered.connect(self._minimise)
        self.addSeparator()
        for window in self._windows():
            name = window.file_menu.document_name.replace("&", "&&")
            action = self.addAction(f"{name}*" if window.document.modified else name)
            action.setCheckable(True)
            action.setChecked(window is self.parent())
            action.triggered.connect(partial(self._choose, window))

    def _choose(self, window: MainWindow) -> None:
        bring_forward(window)

    def _minimise(self) -> None:
        if window := self.parentWidget():
            window.showMinimized()


class ThemeMenu(QMenu):
    def __init__(self, parent: QWidget) -> None:
        super().__init__("&Theme", parent)
        group = QActionGroup(self)
        for choice, text in style.THEMES.items():
            action = group.addAction(self.addAction(text))
            action.setObjectName(f"theme.{choice}")
            action.setCheckable(True)
            action.setData(choice)
        group.triggered.connect(lambda action: style.choose_theme(action.data()))
        self.aboutToShow.connect(self._tick)

    def _tick(self) -> None:
        for action in self.actions():
            action.setChecked(action.data() == style.chosen_theme())
