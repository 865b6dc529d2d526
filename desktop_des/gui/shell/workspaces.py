"""The switch between the model, with its docks, and pages that take the whole window."""

from collections.abc import Callable

from PySide6.QtCore import QByteArray, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import (
    QDockWidget,
    QHBoxLayout,
    QMainWindow,
    QMenu,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from desktop_des.gui.widgets.actions import make_action
from desktop_des.gui.widgets.workspace import Workspace

_MODEL = "Model"


class Workspaces(QWidget):
    """The window's central widget. A page is made when it is first wanted."""

    leaving_model = Signal()

    def __init__(self, model_page: QWidget, window: QMainWindow) -> None:
        super().__init__(window)
        self._window, self._model_page, self.current = window, model_page, model_page
        self._makers: dict[str, Callable[[], Workspace]] = {}
        self._pages: dict[str, Workspace] = {}
        self._saved_layout = QByteArray()
        # Commands that act on what only the model's workspace shows.
        self.model_actions: list[QAction] = []
        self.run_menu = QMenu(self)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)
        self.column.addWidget(model_page, 1)
        self._switch_bar = QWidget(window)
        self._switch_row = QHBoxLayout(self._switch_bar)
        self._switch_row.setContentsMargins(0, 1, 8, 0)
        self._switch_row.setSpacing(3)
        # The toolbar is full on a small screen, but a native menu bar cannot hold widgets.
        if window.menuBar().isNativeMenuBar():
            bar = QToolBar("Workspaces", window, movable=False)
            bar.setObjectName("workspaces")
            bar.toggleViewAction().setVisible(False)
            bar.addWidget(self._switch_bar)
            window.addToolBar(bar)
        else:
            window.menuBar().setCornerWidget(self._switch_bar)
        self.choices = QActionGroup(self)
        self._add_choice(_MODEL).setChecked(True)

    @property
    def pages(self) -> list[Workspace]:
        return list(self._pages.values())

    @property
    def dock_layout(self) -> QByteArray:
        """The window's state as the model's workspace has it, whichever is on show."""
        return self._window.saveState() if self.current is self._model_page else self._saved_layout

    def add(self, title: str, make: Callable[[], Workspace]) -> None:
        self._makers[title] = make
        self._add_choice(title)

    def go_to_model(self) -> None:
        self.choices.actions()[0].trigger()

    def go_to(self, title: str) -> Workspace:
        next(choice for choice in self.choices.actions() if choice.text() == title).trigger()
        return self._pages[title]

    def _add_choice(self, title: str) -> QAction:
        name, keys = f"workspace.{title.lower()}", f"Ctrl+{len(self.choices.actions()) + 1}"
        action = make_action(name, title, keys, lambda: self._switch(title), self)
        action.setCheckable(True)
        action.setToolTip(f"{title} workspace ({keys})")
        button = QToolButton(self._switch_bar)
        button.setDefaultAction(self.choices.addAction(action))
        button.setObjectName(name)
        button.setProperty("role", "workspace")
        self._switch_row.addWidget(button)
        return action

    def _switch(self, title: str) -> None:
        if title in self._makers:
            self._pages[title] = self._makers[title]()
            del self._makers[title]
            self._pages[title].hide()
            self.column.addWidget(self._pages[title], 1)
        old, new = self.current, self._pages.get(title, self._model_page)
        if new is old:
            return
        if old is self._model_page:
            self._put_docks_away()
        old.hide()
        new.show()
        self.current = new
        for action in self.model_actions:
            action.setVisible(new is self._model_page)
        for action in old.actions():
            self.run_menu.removeAction(action)
        self.run_menu.addActions(new.actions())
        if new is self._model_page:
            self._bring_docks_back()
        else:
            new.setFocus()

    def _put_docks_away(self) -> None:
        self.leaving_model.emit()
        self._saved_layout = self._window.saveState()
        for part in (*self._window.findChildren(QDockWidget), *self._window.findChildren(QToolBar)):
            if part.parent() is self._window and not part.isAncestorOf(self._switch_bar):
                part.hide()

    def _bring_docks_back(self) -> None:
        self.column.activate()  # or the page's least size would squeeze the docks
        self._window.restoreState(self._saved_layout)
        (self._model_page.focusWidget() or self._model_page).setFocus()
