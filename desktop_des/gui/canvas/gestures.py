"""What the mouse does between a press and a release: one object for each kind of gesture.

A gesture changes the document only when it ends, so abandoning one is just forgetting it.
"""

from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from desktop_des.gui.canvas import painting, routing
from desktop_des.gui.canvas.arranging import as_position, on_grid
from desktop_des.gui.canvas.figures import EventFigure
from desktop_des.gui.canvas.geometry import Box, Circle
from desktop_des.gui.canvas.interface import Canvas
from desktop_des.gui.canvas.label_text import SMALLEST_RADIUS
from desktop_des.gui.settings.theme import Colours, faded
from desktop_des.model import edits
from desktop_des.model.records import DisplayKind, Model
from desktop_des.model.refs import Ref

# An edge dropped this near to an event goes to it, since a new event would not fit there.
CATCH = SMALLEST_RADIUS + 14


class Gesture:
    """Points are in the scene. `drag` is called only once the mouse has clearly moved."""

    def __init__(self, canvas: Canvas, origin: complex) -> None:
        self.canvas = canvas
        self.document = canvas.document
        self.origin = self.point = origin
        self.dragged = False

    def drag(self, point: complex) -> None:
        self.point, self.dragged = point, True

    def finish(self) -> None:
        """The button was released."""

    def abandon(self) -> None:
        """Take back whatever was shown on the way."""

    def paint(self, painter: QPainter, colours: Colours) -> None:
        """Draw over the scene."""

    def snapped(self, point: complex) -> complex:
        return (
            on_grid(point)
            if self.canvas.snapping
            else complex(round(point.real), round(point.imag))
        )

    def _name_new_event(self, model: Model) -> None:
        """Adding and naming are one undo step."""
        ref, step = model.newest("event"), object()
        self.document.edit("Add event", model, step)
        self.document.select([ref])
        self.canvas.edit_label(ref, "name", step)


class Pan(Gesture):
    def drag(self, point: complex) -> None:
        self.canvas.pan_by(point - self.origin)


class AddEvent(Gesture):
    def finish(self) -> None:
        position = as_position(self.snapped(self.point))
        self._name_new_event(edits.add_event(self.canvas.model, position=position))

    def paint(self, painter: QPainter, colours: Colours) -> None:
        _paint_ghost(painter, Circle(self.snapped(self.point), SMALLEST_RADIUS), colours)


class AddNote(Gesture):
    def finish(self) -> None:
        self.canvas.use_select_tool()
        model = edits.add_note(self.canvas.model, "", as_position(self.snapped(self.point)))
        self.canvas.edit_note(model.newest("note"), model)


class AddDisplay(Gesture):
    """It starts on a variable that suits its kind, so that it shows something at once."""

    def __init__(self, canvas: Canvas, origin: complex, kind: DisplayKind = "queue") -> None:
        super().__init__(canvas, origin)
        self._kind = kind

    def finish(self) -> None:
        self.canvas.use_select_tool()
        model, position = self.canvas.model, as_position(self.snapped(self.point))
        single = [v for v in model.variables if not v.shape and v.type != "tally"]
        single.sort(key=lambda v: (v.type == "queue") != (self._kind == "queue"))
        value = single[0].name if single else ""
        model = edits.add_display(model, position, kind=self._kind, value=value)
        self.document.edit("Add display", model)
        self.document.select([model.newest("display")])


class RubberBand(Gesture):
    def __init__(self, canvas: Canvas, origin: complex, *, adding: bool) -> None:
        super().__init__(canvas, origin)
        self._kept = self.document.selection if adding else ()

    def _chosen(self) -> list[Ref]:
        band = Box.holding(self.origin, self.point)
        return [*self._kept, *(self.canvas.graph.diagram.within(band) if self.dragged else ())]

    def drag(self, point: complex) -> None:
        super().drag(point)
        self.canvas.graph.mark("selected", dict.fromkeys(self._chosen(), True))

    def finish(self) -> None:
        self.document.select(self._chosen())

    def abandon(self) -> None:
        self.canvas.graph.mark("selected", dict.fromkeys(self.document.selection, True))

    def paint(self, painter: QPainter, colours: Colours) -> None:
        if self.dragged:
            painter.setPen(painting.pen(colours.accent, 0))
            painter.setBrush(faded(colours.accent, 0.1))
            painter.drawRect(painting.to_rect(Box.holding(self.origin, self.point)))


class Connect(Gesture):
    """To another event, to the same one for a loop, or to empty space for a new event."""

    def __init__(
        self, canvas: Canvas, origin: complex, ref: Ref, kind: Literal["schedule", "cancel"]
    ) -> None:
        super().__init__(canvas, origin)
        source = canvas.graph.diagram.figures[ref]
        assert isinstance(source, EventFigure)
        self._ref, self._source, self._kind = ref, source, kind

    def _target(self) -> EventFigure | None:
        return self.canvas.graph.diagram.event_near(self.point, CATCH)

    def finish(self) -> None:
        source, model = self._source.record, self.canvas.model
        if not self.dragged:
            self.document.select([self._ref])
        elif target := self._target():
            model = edits.add_edge(model, source.name, target.record.name, kind=self._kind)
            self.document.edit("Add edge", model)
            self.document.select([model.newest("edge")])
        else:
            model = edits.add_event(model, position=as_position(self.snapped(self.point)))
            name = model.at(model.newest("event")).name
            self._name_new_event(edits.add_edge(model, source.name, name, kind=self._kind))

    def paint(self, painter: QPainter, colours: Colours) -> None:
        if not self.dragged:
            return
        start, target = self._source.circle, self._target()
        end = target.circle if target else Circle(self.snapped(self.point), SMALLEST_RADIUS)
        if target:
            painting.paint_circle(painter, end, painting.pen(colours.accent, 3), None)
        else:
            _paint_ghost(painter, end, colours)
        paint_new_edge(painter, start, end, self._kind, colours)


def paint_new_edge(
    painter: QPainter, start: Circle, end: Circle, kind: str, colours: Colours
) -> None:
    curve = (routing.loop if routing.too_close(start, end) else routing.arc)(start, end, 0)
    painting.paint_arrow(painter, curve, colours.accent, 2, dashed=kind == "cancel")


def _paint_ghost(painter: QPainter, circle: Circle, colours: Colours) -> None:
    outline = painting.pen(colours.accent, 1.5)
    outline.setStyle(Qt.PenStyle.DotLine)
    painting.paint_circle(painter, circle, outline, faded(colours.accent, 0.08))
