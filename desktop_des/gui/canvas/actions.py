"""The commands of a canvas, and the menus that offer them."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import get_args

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from desktop_des.gui.canvas import arranging, gestures
from desktop_des.gui.canvas.arranging import Axis
from desktop_des.gui.canvas.colour_actions import ColourActions
from desktop_des.gui.canvas.figures import EventFigure
from desktop_des.gui.canvas.geometry import Box
from desktop_des.gui.canvas.interface import Canvas, Tool
from desktop_des.gui.canvas.sheet import SheetView
from desktop_des.gui.settings import theme
from desktop_des.model import edits
from desktop_des.model.layout import laid_out
from desktop_des.model.records import DisplayKind, Edge
from desktop_des.model.refs import Ref

_TOOLS: tuple[tuple[Tool, str, str, str, str], ...] = (
    ("select", "Select", "cursor-default-outline", "V", "Select and move events and edges"),
    ("event", "Event", "plus-circle-outline", "E", "Click on the canvas to add an event"),
    ("schedule", "Edge", "arrow-top-right", "A", "Drag from an event to the one it schedules"),
    ("cancel", "Cancel edge", "ray-start-arrow", "C", "Drag from an event to the one it cancels"),
    ("note", "Note", "note-text-outline", "T", "Click on the canvas to write a note"),
    ("display", "Display", "gauge", "D", "Click on the canvas to add a live display"),
)
_ALIGNMENTS: tuple[tuple[str, str, Axis, float], ...] = (
    ("In a &row", "align-vertical-center", 1, 0.5),
    ("In a &column", "align-horizontal-center", 0, 0.5),
    ("&Left", "align-horizontal-left", 0, 0),
    ("R&ight", "align-horizontal-right", 0, 1),
    ("&Top", "align-vertical-top", 1, 0),
    ("&Bottom", "align-vertical-bottom", 1, 1),
)
_DISTRIBUTIONS: tuple[tuple[str, str, Axis], ...] = (
    ("Distribute &across", "distribute-horizontal-center", 0),
    ("Distribute &down", "distribute-vertical-center", 1),
)


class CanvasActions(QObject):
    tool_chosen = Signal()
    snap_toggled = Signal()

    def __init__(self, canvas: Canvas, sheet: SheetView) -> None:
        super().__init__(sheet)
        self._sheet = sheet
        self._canvas, self._document = canvas, canvas.document
        # Where the context menu was opened.
        self._point = 0j
        self._make_tools()
        self._make_commands()
        self._make_arranging()
        self.view = [
            self._add("Zoom &in", "magnify-plus-outline", self._zoom(1.25), "Ctrl++", "Ctrl+="),
            self._add("Zoom &out", "magnify-minus-outline", self._zoom(0.8), "Ctrl+-"),
            self._fit,
            self.snap,
        ]
        self.edit = [self._delete, self._select_all, self._colour, self._align]
        self.edit += [self._submenu("Ed&ge", "arrow-top-right", self._of_edges), self._lay_out]
        # These keys mean something else in a text field or table.
        for action in (*self.tools, self._delete, self._select_all, *self._of_edges):
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)

    @property
    def tool(self) -> Tool:
        return _TOOLS[[action.isChecked() for action in self.tools].index(True)][0]

    def refresh(self) -> None:
        """Offer only what applies to the selection."""
        selection, bodies, edges = self._document.selection, self._bodies(), self._edges()
        for action in (self._delete, self._colour):
            action.setEnabled(bool(selection))
        self._align.setEnabled(len(bodies) > 1)
        for action in self._distributions:
            action.setEnabled(len(bodies) > 2)
        self._straighten.setEnabled(bool(self._to_straighten()))
        self._reset.setEnabled(bool(self._hand_placed()))
        self._flip_kind.setEnabled(len(edges) == 1)
        siblings = self._canvas.model.edges_from(edges[0].source) if len(edges) == 1 else []
        self._earlier.setEnabled(bool(siblings) and siblings[0].id != edges[0].id)
        self._later.setEnabled(bool(siblings) and siblings[-1].id != edges[0].id)
        cancels = bool(edges) and edges[0].kind == "cancel"
        self._flip_kind.setText(f"&Make it {'schedule' if cancels else 'cancel'}")
        figure = self._canvas.graph.diagram.figures.get(selection[0]) if selection else None
        self._start.setEnabled(isinstance(figure, EventFigure) and not figure.start)

    def context_menu(self, point: complex) -> QMenu:
        """For the selection, or for this point of the sheet if there is none."""
        self._point, selection = point, self._document.selection
        only = selection[0].kind if len(selection) == 1 else None
        if selection:
            shaping = [self._straighten, self._reset, self._align]
            editing = [self._edit_text, self._start] if only == "event" else [self._edit_text]
            groups = [
                editing if only else [],
                [self._earlier, self._later, self._flip_kind] if only == "edge" else [],
                self._named("edit.cut", "edit.copy", "edit.paste", "edit.duplicate"),
                [self._colour, *(action for action in shaping if action.isEnabled())],
                self._named("run.breakpoint") if self._document.graph_selection else [],
                [*self._named("edit.copy_picture"), self._delete],
            ]
        else:
            groups = [
                self._additions,
                [*self._named("edit.paste", "edit.copy_picture"), self._select_all],
                [self._lay_out, self._fit, self.snap],
            ]
        menu = QMenu(self._sheet)
        menu.aboutToHide.connect(menu.deleteLater)
        for group in filter(None, groups):
            menu.addSeparator()
            menu.addActions(group)
        return menu

    def _named(self, *names: str) -> list[QAction]:
        found = (self._sheet.window().findChild(QAction, name) for name in names)
        return [action for action in found if action]

    def _add(self, text: str, icon: str, slot: Callable[[], object], *keys: str) -> QAction:
        action = QAction(text, self._sheet)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.triggered.connect(lambda: slot())
        self._sheet.addAction(action)
        return self._with_icon(action, icon)

    def _with_icon(self, action: QAction, icon: str) -> QAction:
        if icon:
            action.setIcon(theme.icon(icon))
        return action

    def _submenu(self, text: str, icon: str, actions: Iterable[QAction]) -> QAction:
        menu = QMenu(text, self._sheet)
        menu.addActions(list(actions))
        return self._with_icon(menu.menuAction(), icon)

    def _zoom(self, factor: float) -> Callable[[], None]:
        return partial(self._sheet.zoom_by, factor)

    def _make_tools(self) -> None:
        group = QActionGroup(self)
        self.tools: list[QAction] = []
        for _, text, icon, key, tip in _TOOLS:
            action = self._add(text, icon, self.tool_chosen.emit, key)
            action.setCheckable(True)
            action.setToolTip(f"{tip} ({key})")
            action.setStatusTip(tip)
            self.tools.append(group.addAction(action))
        self.tools[0].setChecked(True)

    def _make_commands(self) -> None:
        add, canvas, document = self._add, self._canvas, self._document
        self._delete = add("&Delete", "delete-outline", self._delete_selection, "Del", "Backspace")
        self._select_all = add(
            "Select &all",
            "select-all",
            lambda: document.select(canvas.model.drawn()),
            "Ctrl+A",
        )
        self._edit_text = add(
            "Edit te&xt", "pencil-outline", lambda: canvas.edit_label(document.selection[0])
        )
        self._start = add("Start the run &here", "flag-outline", self._start_here)
        kinds = [
            add(f"&{k.capitalize()}", "", partial(self._add_display, k))
            for k in get_args(DisplayKind)
        ]
        self._additions = [
            add("Add &event", "plus-circle-outline", partial(self._add_here, gestures.AddEvent)),
            add("Add &note", "note-text-outline", partial(self._add_here, gestures.AddNote)),
            self._submenu("Add &display", "gauge", kinds),
        ]
        self._earlier = add("Act &earlier", "arrow-up", partial(self._reorder, -1), "[")
        self._later = add("Act &later", "arrow-down", partial(self._reorder, 1), "]")
        self._flip_kind = add("&Make it cancel", "ray-start-arrow", self._change_kind)
        self._straighten = add("&Straighten", "vector-line", self._make_straight, "S")
        self._reset = add("&Reset bends and labels", "auto-fix", self._reset_placement)
        self._of_edges = [self._earlier, self._later, self._straighten, self._reset]
        colours = ColourActions(document, self._sheet).actions()
        self._colour = self._submenu("C&olour", "palette-outline", colours)

    def _make_arranging(self) -> None:
        alignments = [
            self._add(text, icon, partial(self._line_up, axis, share))
            for text, icon, axis, share in _ALIGNMENTS
        ]
        self._distributions = [
            self._add(text, icon, partial(self._spread, axis))
            for text, icon, axis in _DISTRIBUTIONS
        ]
        gap = QAction(self)
        gap.setSeparator(True)
        together = [*alignments, gap, *self._distributions]
        self._align = self._submenu("Alig&n", "align-vertical-center", together)
        self._lay_out = self._add("&Lay out", "sitemap-outline", self._arrange_all, "Ctrl+L")
        self._fit = self._add("&Fit to window", "fit-to-screen-outline", self._canvas.fit, "Ctrl+0")
        self.snap = self._add("Snap to &grid", "", self.snap_toggled.emit, "Ctrl+'")
        self.snap.setCheckable(True)
        self.snap.setChecked(True)
        self.snap.setStatusTip("Hold Alt while dragging to ignore the grid")

    def _bodies(self) -> dict[Ref, Box]:
        return arranging.bodies(self._canvas.graph.diagram.figures, self._document.selection)

    def _edges(self) -> list[Edge]:
        # From the model, since during a drag the figures show a preview.
        chosen = set(self._document.selection)
        return [edge for ref, edge in self._canvas.model.by_ref("edge").items() if ref in chosen]

    def _to_straighten(self) -> list[Edge]:
        # Of the edges between two events, only one can be straight without hiding another.
        pairs = {frozenset((edge.source, edge.target)): edge for edge in self._edges()}
        return [edge for pair, edge in pairs.items() if len(pair) == 2 and edge.bend != 0]

    def _hand_placed(self) -> dict[Ref, dict[str, None]]:
        figures, placed = self._canvas.graph.diagram.figures, {}
        for ref in filter(figures.__contains__, self._document.selection):
            keys = vars(figures[ref].record)
            if given := [key for key in ("bend", "label_offset") if keys.get(key) is not None]:
                placed[ref] = dict.fromkeys(given)
        return placed

    def _add_here(self, gesture: type[gestures.Gesture]) -> None:
        gesture(self._canvas, self._point).finish()

    def _add_display(self, kind: DisplayKind) -> None:
        gestures.AddDisplay(self._canvas, self._point, kind).finish()

    def _delete_selection(self) -> None:
        self._document.edit(
            "Delete", edits.delete(self._canvas.model, set(self._document.selection))
        )

    def _arrange_all(self) -> None:
        self._canvas.finish_editing()
        self._document.edit("Lay out", laid_out(self._canvas.model, everything=True))
        self._canvas.fit()

    def _line_up(self, axis: Axis, share: float) -> None:
        shifts = arranging.aligning(self._bodies(), axis, share)
        self._document.edit("Align", arranging.shifted(self._canvas.model, shifts))

    def _spread(self, axis: Axis) -> None:
        shifts = arranging.distributing(self._bodies(), axis)
        self._document.edit("Distribute", arranging.shifted(self._canvas.model, shifts))

    def _make_straight(self) -> None:
        changes = {Ref("edge", edge.id): {"bend": 0.0} for edge in self._to_straighten()}
        self._document.edit("Straighten", edits.change(self._canvas.model, changes))

    def _reset_placement(self) -> None:
        model = edits.change(self._canvas.model, self._hand_placed())
        self._document.edit("Reset bends and labels", model)

    def _reorder(self, by: int) -> None:
        model, (edge,) = self._canvas.model, self._edges()
        place = [other.id for other in model.edges_from(edge.source)].index(edge.id)
        self._document.edit("Reorder edges", edits.reorder_edge(model, edge.id, place + by))

    def _change_kind(self) -> None:
        (edge,) = self._edges()
        kind = "schedule" if edge.kind == "cancel" else "cancel"
        self._document.edit("Edit kind", edits.change_edge(self._canvas.model, edge.id, kind=kind))

    def _start_here(self) -> None:
        model = self._canvas.model
        name = model.at(self._document.selection[0]).name
        self._document.edit("Edit start", model.replace(run=model.run.replace(start=name)))
