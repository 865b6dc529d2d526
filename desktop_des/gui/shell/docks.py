"""The panels around the canvas, and where each begins."""

from typing import Protocol, runtime_checkable

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu, QTabWidget, QWidget

from desktop_des.gui.fields.field import TextField
from desktop_des.gui.panels.breakpoints import Breakpoints
from desktop_des.gui.panels.causes import Causes
from desktop_des.gui.panels.code_view import CodeView
from desktop_des.gui.panels.english import English
from desktop_des.gui.panels.future_events import FutureEvents
from desktop_des.gui.panels.inspector import Inspector
from desktop_des.gui.panels.model_panel import ModelPanel
from desktop_des.gui.panels.plots import PlotsPanel
from desktop_des.gui.panels.problems import Problems
from desktop_des.gui.panels.state import State
from desktop_des.gui.panels.trace import Trace
from desktop_des.gui.running.controller import RunController
from desktop_des.language.diagnostics import Place

Area = Qt.DockWidgetArea
_LEFT, _RIGHT, _BOTTOM = (
    Area.LeftDockWidgetArea,
    Area.RightDockWidgetArea,
    Area.BottomDockWidgetArea,
)
_LEFT_WIDTH = 300
_RIGHT_WIDTHS = (340, 480)  # the least and the most
_BOTTOM_HEIGHTS = (200, 240)  # on a low screen, and on a tall one
_TALL_SCREEN = 850


@runtime_checkable
class PausesWhenHidden(Protocol):
    """A panel that does no work while it is hidden. It need not inherit from this."""

    def set_in_sight(self, in_sight: bool) -> None:
        """Called by its dock, as Qt counts a widget behind another tab as visible."""


class Docks(QObject):
    """`menu` gets an entry that shows or hides each."""

    def __init__(self, controller: RunController, menu: QMenu, window: QMainWindow) -> None:
        super().__init__(window)
        self._controller, self._menu, self._window = controller, menu, window
        self._docks: dict[str, QDockWidget] = {}
        window.setTabPosition(Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        window.setDocumentMode(True)
        window.setCorner(Qt.Corner.BottomLeftCorner, _LEFT)
        window.setCorner(Qt.Corner.BottomRightCorner, _RIGHT)
        self.model_panel = ModelPanel(controller.document, window)
        self.inspector = Inspector(controller.document, window)
        self.plots = PlotsPanel(controller, window)
        self._add_panels()
        self._set_sizes()
        self["plots"].raise_()

    def __getitem__(self, name: str) -> QDockWidget:
        return self._docks[name]

    def add(
        self, name: str, title: str, panel: QWidget, area: Area, *, tabbed: bool = True
    ) -> QDockWidget:
        """Add a panel as a tab of the last dock in `area`, or else after that dock."""
        window = self._window
        neighbours = [dock for dock in self._docks.values() if window.dockWidgetArea(dock) == area]
        self._docks[name] = dock = QDockWidget(title, window)
        dock.setObjectName(f"{name}.dock")
        dock.setFeatures(dock.features() & ~QDockWidget.DockWidgetFeature.DockWidgetFloatable)
        dock.setWidget(panel)
        window.addDockWidget(area, dock)
        if isinstance(panel, PausesWhenHidden):
            dock.visibilityChanged.connect(panel.set_in_sight)
        if tabbed and neighbours:
            window.tabifyDockWidget(neighbours[-1], dock)
            for each in (neighbours[-1], dock):
                each.setTitleBarWidget(QWidget(each))  # its tab already names it
        self._menu.addAction(dock.toggleViewAction())
        return dock

    def commit_edits(self) -> list[str]:
        """Bring any open cell into the document. Gives each field's error, or a blank."""
        for table in self.model_panel.tables:
            table.commit()
        inspected = self.inspector.findChildren(TextField)
        return [
            *(table.entry_error for table in self.model_panel.tables),
            *(field.entry_error for field in self.model_panel.findChildren(TextField)),
            *(field.entry_error for field in inspected if field.editor.isVisible()),
        ]

    def reveal(self, place: Place) -> None:
        self.model_panel.reveal(place)
        if self.inspector.can_show(place.owner):
            self["inspector"].show()
            self["inspector"].raise_()
            self.inspector.reveal(place)

    def _add_panels(self) -> None:
        run, document, window = self._controller, self._controller.document, self._window
        causes, problems = Causes(run, window), Problems(document, window)
        self.add("model", "Model", self.model_panel, _LEFT)
        self.add("inspector", "Inspector", self.inspector, _LEFT, tabbed=False)
        self.add("pending", "Future events", FutureEvents(run, causes, window), _RIGHT)
        self.add("state", "State and statistics", State(run, window), _RIGHT, tabbed=False)
        self.add("plots", "Plots", self.plots, _BOTTOM)
        self.add("trace", "Trace", Trace(run, causes, window), _BOTTOM)
        self.add("causes", "Why", causes, _BOTTOM)
        self.add("breakpoints", "Breakpoints", Breakpoints(run, window), _BOTTOM)
        self.add("english", "English", English(document, window), _BOTTOM)
        self.add("code", "Code", CodeView(document, window), _BOTTOM)
        self.add("problems", problems.windowTitle(), problems, _BOTTOM)
        problems.windowTitleChanged.connect(self["problems"].setWindowTitle)
        for name, wanted in (("model", self.model_panel.wanted), ("causes", causes.wanted)):
            wanted.connect(self[name].show)
            wanted.connect(self[name].raise_)

    def _set_sizes(self) -> None:
        resize, screen = self._window.resizeDocks, self._window.screen().availableSize()
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        least, most = _RIGHT_WIDTHS
        width = max(least, min(screen.width() * 3 // 10, most))
        resize([self["pending"], self["state"]], [width] * 2, across)
        left = [self["model"], self["inspector"]]
        for dock in left:
            dock.setMinimumWidth(_LEFT_WIDTH - 40)
        resize(left, [_LEFT_WIDTH] * 2, across)
        resize(left, [350, 310], down)
        resize([self["plots"]], [_BOTTOM_HEIGHTS[screen.height() >= _TALL_SCREEN]], down)
