"""The canvas: it mirrors a document, and turns input into gestures that edit it."""

from collections.abc import Callable, Collection

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from desktop_des.gui.canvas import arranging, gestures, painting, reshaping
from desktop_des.gui.canvas.actions import CanvasActions
from desktop_des.gui.canvas.diagram import Hit
from desktop_des.gui.canvas.editors import Editors
from desktop_des.gui.canvas.figures import EdgeFigure, EventFigure
from desktop_des.gui.canvas.geometry import Box, Circle
from desktop_des.gui.canvas.interface import Tool
from desktop_des.gui.canvas.label_editor import LabelEditor
from desktop_des.gui.canvas.note_editor import NoteEditor
from desktop_des.gui.canvas.picking import Picker
from desktop_des.gui.canvas.render_cache import RenderCache
from desktop_des.gui.canvas.scene import GraphScene
from desktop_des.gui.canvas.sheet import SheetView
from desktop_des.gui.document.document import Document
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.exceptions import reports_exceptions
from desktop_des.language.diagnostics import Place
from desktop_des.model.layout import GRID, laid_out
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref
from desktop_des.model.values import Id

_HINT = (
    "Double-click to add an event.\nThen drag from its rim to schedule another,\n"
    "or back to the same event for a loop."
)
_ADDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
# Ctrl too, since some desktops keep Alt and a drag for moving windows.
_IGNORING_GRID = Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.ControlModifier
_ARROWS: dict[int, complex] = {
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_Up: -1j,
    Qt.Key.Key_Down: 1j,
}
# With more figures than this, a drag repaints only those that it moves.
_MANY = 150
# With more than this, an animation is drawn over a still picture of them.
_MANY_ANIMATED = 40


class CanvasView(SheetView):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        # The document's model, with a position for every event.
        self.model = document.model
        self.graph = GraphScene(self)
        # Alt or Ctrl is down, which turns snapping off.
        self.ignoring_grid = False
        # Paints over the graph, in scene coordinates.
        self.overlay: Callable[[QPainter], None] | None = None
        # Errors that the overlay has found in an item, for its tooltip.
        self.overlay_errors: dict[Ref, str] = {}
        self.animated = False
        # The earlier graph that is drawn instead of the document's, if any.
        self.past: Model | None = None
        self._render_cache = RenderCache(self, self.graph)
        self._picker = Picker(self)
        self._editors = Editors(self, sheet=self)
        self._gesture: gestures.Gesture | None = None
        self._button = Qt.MouseButton.NoButton
        self._pressed_at = QPointF()
        self._dragging = self._space_held = False
        # Where an edge would start if the button went down now.
        self._handle: complex | None = None
        self.setScene(self.graph)
        self.setAccessibleName("Event graph")
        self.viewport().setMouseTracking(True)
        self._actions = CanvasActions(self, sheet=self)
        self._actions.tool_chosen.connect(self._on_tool_chosen)
        self._actions.snap_toggled.connect(self._show_grid)
        self.tool_actions = self._actions.tools
        self.edit_actions, self.view_actions = self._actions.edit, self._actions.view
        document.changed.connect(self._show_model)
        document.selection_changed.connect(self._show_selection)
        document.reveal_requested.connect(self._reveal)
        self._show_model()
        self.fit()

    def fit(self) -> None:
        self.frame(self.graph.diagram.box or Box(0, 0, 0, 0))

    def point_of(self, ref: Ref) -> QPoint:
        return self._picker.point_of(ref)

    def show_activity(
        self,
        current: Id | None,
        fired: Collection[Id],
        cancelled: Collection[Id] = (),
        failed: Ref | None = None,
    ) -> None:
        """Light the event that just ran, the edges that scheduled or cancelled, and any failure."""
        lit = {Ref("edge", id): "fired" for id in fired}
        lit |= {Ref("edge", id): "cancelled" for id in cancelled}
        if current is not None:
            lit[Ref("event", current)] = "fired"
        if failed is not None:
            lit[failed] = "error"
        self.graph.mark("activity", lit)

    def show_past(self, past: Model | None) -> None:
        """Draw an earlier graph, until the document changes or the user turns to editing it."""
        if past is self.past:
            return
        if past is None:
            self._show_model()
        elif not (self._gesture or self.editor):
            self.past = past
            self.graph.show_model(past)
            for aspect in ("severity", "order", "gripped"):
                self.graph.mark(aspect, {})
        self.viewport().update()

    def edit_label(self, ref: Ref, field: str = "", merge: object = None) -> None:
        """Open an editor over a field's label; by default the name, or an edge's first field."""
        self.finish_editing()
        self.show_past(None)
        self._editors.edit_label(ref, field, merge)

    def edit_note(self, ref: Ref, model: Model) -> None:
        self._editors.edit_note(ref, model)

    def finish_editing(self) -> None:
        """Keep what is being typed, as is wanted before saving or running."""
        if self.editor:
            self.editor.commit()

    @property
    def editor(self) -> LabelEditor | NoteEditor | None:
        return self._editors.current

    @property
    def tool(self) -> Tool:
        return self._actions.tool

    @property
    def snapping(self) -> bool:
        return self._actions.snap.isChecked() and not self.ignoring_grid

    def use_select_tool(self) -> None:
        self.tool_actions[0].trigger()

    def _on_tool_chosen(self) -> None:
        self._abandon_gesture()
        self.setFocus()
        self._show_cursor(None)

    def _show_grid(self) -> None:
        self.dotted = self._actions.snap.isChecked()
        self.resetCachedContent()
        self.viewport().update()

    def _show_model(self) -> None:
        was_empty, self.model = not self.graph.figure_items, laid_out(self.document.model)
        self.past = None
        self._abandon_gesture()
        self._show_handle(None)
        whole = self._shows_everything(self.viewport().size())
        self.graph.show_model(self.model)
        # Text that is typed in another panel must not grow out of sight.
        elsewhere = not (self.hasFocus() or self.editor)
        if whole and elsewhere and not self._shows_everything(self.viewport().size()):
            self._show_everything()
        if (
            isinstance(self.editor, LabelEditor)
            and self.editor.ref not in self.graph.diagram.figures
        ):
            self.editor.abandon()
        errors_last = sorted(self.document.diagnostics, key=lambda d: d.severity == "error")
        self.graph.mark("severity", {d.place.owner: d.severity for d in errors_last})
        self._show_selection()
        if was_empty or not self.model.events:
            self.viewport().update()

    def _shows_everything(self, size: QSize) -> bool:
        box, sight = self.graph.diagram.box, self.mapToScene(QRect(QPoint(), size)).boundingRect()
        return box is not None and sight.contains(painting.to_rect(box))

    def _show_everything(self) -> None:
        if box := self.graph.diagram.box:
            self.keep_in_sight(box)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A banner that appears takes room from the canvas, but hides none of the graph."""
        whole = self._shows_everything(event.oldSize())
        super().resizeEvent(event)
        if whole and not self._shows_everything(event.size()):
            self._show_everything()

    def _show_selection(self) -> None:
        selection = self.document.selection
        only = self.graph.diagram.figures.get(selection[0]) if len(selection) == 1 else None
        edges = []
        if isinstance(only, EventFigure):
            edges = self.model.edges_from(only.record.name)
        elif isinstance(only, EdgeFigure):
            edges = self.model.edges_from(only.record.source)
        order = {Ref("edge", edge.id): place for place, edge in enumerate(edges, start=1)}
        self.graph.mark("order", order if len(order) > 1 else {})
        self.graph.mark("selected", dict.fromkeys(selection, True))
        self._picker.gripped = gripped = selection[0] if isinstance(only, EdgeFigure) else None
        self.graph.mark("gripped", {gripped: True} if gripped else {})
        self._actions.refresh()

    def _reveal(self, place: Place) -> None:
        if figure := self.graph.diagram.figures.get(place.owner):
            rect = painting.to_rect(figure.box)
            if not self.in_sight.contains(rect):
                self.stop_framing()
                self.centerOn(rect.center())

    def _gesture_for(self, event: QMouseEvent) -> gestures.Gesture | None:
        if event.button() != Qt.MouseButton.LeftButton or self._space_held:
            return gestures.Pan(self, self.to_scene(event.position()))
        self.show_past(None)
        return self._picker.gesture_for(event.position(), adding=bool(event.modifiers() & _ADDING))

    def _begin(self, gesture: gestures.Gesture | None, event: QMouseEvent) -> None:
        self._gesture, self._button = gesture, event.button()
        self._pressed_at, self._dragging = event.position(), False
        self._show_handle(None)

    def _abandon_gesture(self) -> None:
        gesture, self._gesture = self._gesture, None
        if gesture:
            gesture.abandon()
            self.viewport().update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.ignoring_grid = bool(event.modifiers() & _IGNORING_GRID)
        if self._gesture is None and event.button() != Qt.MouseButton.RightButton:
            self.finish_editing()
            self.setFocus()
            self.stop_framing()
            self._begin(self._gesture_for(event), event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or event.modifiers() & _ADDING:
            self.mousePressEvent(event)
            return
        self._abandon_gesture()
        self.finish_editing()
        self.show_past(None)
        self.stop_framing()
        if hit := self._picker.hit(event.position()):
            self.document.select([hit.ref])
            self.edit_label(hit.ref, hit.field)
        else:
            gestures.AddEvent(self, self.to_scene(event.position())).finish()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.ignoring_grid = bool(event.modifiers() & _IGNORING_GRID)
        if self._gesture:
            self._drag(self._gesture, event.position())
        else:
            hit = self._picker.hit(event.position())
            self._show_cursor(hit)
            self._show_handle(self._picker.handle_for(hit, event.position()))

    def _drag(self, gesture: gestures.Gesture, to: QPointF) -> None:
        travelled = (to - self._pressed_at).manhattanLength()
        self._dragging |= travelled >= QApplication.startDragDistance()
        if self._dragging:
            gesture.drag(self.to_scene(to))
            if not isinstance(gesture, reshaping.Move):
                self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._gesture and event.button() == self._button:
            gesture, self._gesture = self._gesture, None
            self._drag(gesture, event.position())
            gesture.finish()
            if self._dragging and not isinstance(gesture, reshaping.Move):
                self.viewport().update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._gesture:
            return
        self.finish_editing()
        self.setFocus()
        self.show_past(None)
        point, selection = event.pos(), self.document.selection
        if event.reason() != QContextMenuEvent.Reason.Mouse:
            point = self.point_of(selection[0]) if selection else self.viewport().rect().center()
        elif (hit := self._picker.hit(QPointF(point))) is None or hit.ref not in selection:
            self.document.select([hit.ref] if hit else [])
        self.ignoring_grid = False
        menu = self._actions.context_menu(self.to_scene(QPointF(point)))
        menu.popup(self.viewport().mapToGlobal(point))

    def _show_cursor(self, hit: Hit | None) -> None:
        panning = Qt.CursorShape.OpenHandCursor
        self.viewport().setCursor(panning if self._space_held else self._picker.cursor_for(hit))

    def _show_handle(self, handle: complex | None) -> None:
        for point in (self._handle, handle):
            if point is not None:
                self.viewport().update(QRect(-9, -9, 18, 18).translated(self.to_viewport(point)))
        self._handle = handle

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, selection = event.key(), self.document.selection
        if key == Qt.Key.Key_Escape:
            if self._gesture:
                self._abandon_gesture()
            elif self.tool != "select":
                self.use_select_tool()
            else:
                self.document.select([])
        elif key == Qt.Key.Key_Space:
            self._space_held = True
            self._show_cursor(None)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_F2) and len(selection) == 1:
            if selection[0] in self.graph.diagram.figures and not self._gesture:
                self.edit_label(selection[0])
        elif key in _ARROWS and selection:
            if not self._gesture:
                self._nudge(_ARROWS[key], event.modifiers())
        else:
            super().keyPressEvent(event)

    def _nudge(self, direction: complex, modifiers: Qt.KeyboardModifier) -> None:
        """A run of presses is one undo step."""
        self.ignoring_grid = bool(modifiers & _IGNORING_GRID)
        step = GRID if self.snapping else 1
        step *= 5 if modifiers & Qt.KeyboardModifier.ShiftModifier else 1
        selection = self.document.selection
        model = arranging.shifted(self.model, dict.fromkeys(selection, direction * step))
        self.stop_framing()
        self.document.edit("Move", model, ("nudge", selection))

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._space_held = False
            self._show_cursor(None)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        # The release of a key or button would now go elsewhere.
        self._space_held = False
        self._abandon_gesture()
        super().focusOutEvent(event)

    def tooltip_at(self, point: QPoint) -> str:
        return self._picker.tooltip_at(point, self.overlay_errors)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = theme.tooltip(self.tooltip_at(event.pos()))
            QToolTip.showText(event.globalPos(), text, self.viewport())
            return True
        if event.type() == QEvent.Type.Leave:
            self._show_handle(None)
        return super().viewportEvent(event)

    @reports_exceptions
    def paintEvent(self, event: QPaintEvent) -> None:
        size = len(self.graph.figure_items)
        if size > _MANY if self.graph.moving else self.animated and size > _MANY_ANIMATED:
            self._render_cache.paint()
        else:
            self._render_cache.forget()
            super().paintEvent(event)

    @reports_exceptions
    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        colours = theme.colours()
        if self.overlay:
            painter.save()
            self.overlay(painter)
            painter.restore()
        if self._gesture:
            self._gesture.paint(painter, colours)
        elif self._handle is not None:
            handle, ring = Circle(self._handle, 5 / self.zoom), painting.pen(colours.canvas, 0)
            painting.paint_circle(painter, handle, ring, colours.accent)
        if not self.graph.diagram.figures:
            painter.save()
            painter.resetTransform()
            font = self.font()
            font.setPointSizeF(max(font.pointSizeF(), 9) * 1.3)
            painter.setFont(font)
            painter.setPen(colours.muted)
            painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, _HINT)
            painter.restore()
