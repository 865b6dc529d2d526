"""The window of one document, for as long as it is open. It only puts the parts together."""

from pathlib import Path

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar

from desktop_des.engine.debugging.player import Player
from desktop_des.gui.canvas.clipboard import Clipboard
from desktop_des.gui.canvas.view import CanvasView
from desktop_des.gui.document.document import Document
from desktop_des.gui.files.export_menu import ExportMenu
from desktop_des.gui.files.file_menu import FileMenu
from desktop_des.gui.help.help_menu import HelpMenu
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.running.run_bar import RunBar
from desktop_des.gui.settings import theme
from desktop_des.gui.shell.canvas_area import CanvasArea
from desktop_des.gui.shell.docks import Docks
from desktop_des.gui.shell.find import FindBar
from desktop_des.gui.shell.workspaces import Workspaces
from desktop_des.gui.widgets.eliding import StatusBar
from desktop_des.gui.widgets.workspace import Workspace
from desktop_des.language.diagnostics import Place
from desktop_des.model.layout import laid_out
from desktop_des.model.records import Model

_MESSAGE_MILLISECONDS = 10_000


class MainWindow(QMainWindow):
    # A `Replay` should be opened in a window of its own.
    replay_requested = Signal(object)

    def __init__(self, model: Model, path: Path | None = None) -> None:
        super().__init__()
        self.setObjectName("main_window")
        self.document = Document(laid_out(model), path, self)
        self.canvas = CanvasView(self.document, self)
        self.controller = RunController(self.document, self)
        self.controller.about_to_act.connect(self.commit_edits)
        self.canvas_area = CanvasArea(self.canvas, self.controller, self)
        self.workspaces = Workspaces(self.canvas_area, self)
        self.setCentralWidget(self.workspaces)
        self.file_menu = FileMenu(self.document, self.commit_edits, self)
        self.export_menu = ExportMenu(self.document, self.commit_edits, self)
        self.clipboard = Clipboard(self.canvas)
        self.find_bar = FindBar(self.document, self.canvas, self.canvas_area)
        self.canvas_area.column.insertWidget(0, self.find_bar)
        self.help_menu = HelpMenu(self)
        self.edit_menu = QMenu("&Edit", self)
        self.view_menu = QMenu("&View", self)
        self.toolbar = QToolBar("Toolbar", self, movable=False, iconSize=QSize(20, 20))
        self._shown_before = False
        self.view_menu.addActions(self.canvas.view_actions)
        self.view_menu.addSeparator()
        self.docks = Docks(self.controller, self.view_menu, self)
        self._make_menus_and_toolbar()
        self._make_workspaces()
        self.setStatusBar(StatusBar(self))
        self.document.message.connect(self._show_message)
        self.document.reveal_requested.connect(self._reveal)
        self.document.file_changed.connect(self._show_title)
        self.document.changed.connect(self._show_title)
        self._show_title()
        self.resize(QSize(1440, 900).boundedTo(self.screen().availableSize() - QSize(0, 30)))
        self.canvas.setFocus()

    @property
    def untouched(self) -> bool:
        """Whether it is an unedited blank or sample, which another window may replace."""
        has_work = self.commit_edits() or any(page.has_work for page in self.workspaces.pages)
        return not (has_work or self.document.path or self.document.undo_stack.count())

    def commit_edits(self) -> str:
        """Commit any open cell or label. Gives the error of any that is invalid."""
        self.canvas.finish_editing()
        entry_errors = self.docks.commit_edits()
        entry_errors += [page.entry_error for page in self.workspaces.pages]
        return next(filter(None, entry_errors), "")

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self._shown_before:
            self._shown_before = True
            # The canvas has its size only once the docks have theirs.
            QTimer.singleShot(0, self.canvas, self.canvas.fit)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.file_menu.may_close())
        if event.isAccepted():
            self.shut_down()

    def shut_down(self) -> None:
        """Stop the run and any other work, and wait for their threads."""
        for page in self.workspaces.pages:
            page.shut_down()
        self.controller.shut_down()

    def _make_menus_and_toolbar(self) -> None:
        undo = self.document.undo_stack.createUndoAction(self, "&Undo")
        redo = self.document.undo_stack.createRedoAction(self, "&Redo")
        undo.setShortcut(QKeySequence("Ctrl+Z"))
        redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        for name, action in (("undo", undo), ("redo", redo)):
            action.setObjectName(f"edit.{name}")
            action.setIcon(theme.icon(name))
        for group in (
            [undo, redo],
            [*self.clipboard.actions, self.export_menu.copy_action],
            [self.find_bar.action, *self.canvas.edit_actions],
            self.docks.model_panel.add_actions,
        ):
            self.edit_menu.addSeparator()
            self.edit_menu.addActions(group)
        for menu in (self.file_menu, self.edit_menu, self.view_menu):
            self.menuBar().addMenu(menu)
        self.toolbar.setObjectName("toolbar")
        self.toolbar.toggleViewAction().setVisible(False)
        self.toolbar.addActions([self.file_menu.open_action, self.file_menu.save_action])
        self.toolbar.addActions([undo, redo])
        self.toolbar.addSeparator()
        self.toolbar.addActions(self.canvas.tool_actions)
        self.run_bar = RunBar(self.controller, self.toolbar, self)
        self.menuBar().addMenu(self.run_bar.menu)
        self.addToolBar(self.toolbar)
        self._add_export_and_help()

    def _make_workspaces(self) -> None:
        spaces = self.workspaces
        spaces.add("Experiment", self._experiment_page)
        spaces.add("Fit", self._fit_page)
        spaces.model_actions = [
            *self.view_menu.actions(),
            *self.run_bar.menu.actions(),
            *self.clipboard.actions,
            self.find_bar.action,
            *self.canvas.edit_actions,
            *self.docks.model_panel.add_actions,
        ]
        spaces.run_menu = self.run_bar.menu
        spaces.leaving_model.connect(lambda: self.controller.send(Player.pause))
        first = self.view_menu.actions()[0]
        self.view_menu.insertActions(first, spaces.choices.actions())
        self.view_menu.insertSeparator(first)

    def _experiment_page(self) -> Workspace:
        from desktop_des.gui.experiments.workspace import ExperimentWorkspace

        page = ExperimentWorkspace(self.document, self.workspaces)
        page.replay_requested.connect(self.replay_requested)
        return page

    def _fit_page(self) -> Workspace:
        from desktop_des.gui.fitting.workspace import FitWorkspace

        return FitWorkspace(self.document, self.workspaces)

    def _add_export_and_help(self) -> None:
        last_separator = [entry for entry in self.file_menu.actions() if entry.isSeparator()][-1]
        self.file_menu.insertMenu(last_separator, self.export_menu)
        self.menuBar().addMenu(self.help_menu)

    def _reveal(self, place: Place) -> None:
        self.workspaces.go_to_model()
        self.docks.reveal(place)

    def _show_message(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MILLISECONDS)

    def _show_title(self) -> None:
        # Qt puts the mark for unsaved work at [*], and shows a doubled one as it is.
        name = self.file_menu.document_name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] — Desktop DES")
        self.setWindowModified(self.document.modified)
