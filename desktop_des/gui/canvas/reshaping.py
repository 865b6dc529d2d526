"""Gestures that change what is already drawn, and preview the result during the drag."""

import cmath
import math
from typing import Literal

from PySide6.QtGui import QPainter

from desktop_des.gui.canvas import arranging, painting, routing
from desktop_des.gui.canvas.figures import EdgeFigure, EventFigure, offset_of
from desktop_des.gui.canvas.geometry import UP, Circle
from desktop_des.gui.canvas.gestures import CATCH, Gesture, paint_new_edge
from desktop_des.gui.canvas.interface import Canvas
from desktop_des.gui.settings.theme import Colours
from desktop_des.model import edits
from desktop_des.model.records import Edge, LabelOffsets, Model
from desktop_des.model.refs import Ref

_STRAIGHT_PIXELS = 8
_LOOP_STEP = 15


class Reshape(Gesture):
    """A click selects. A drag shows the model as `reshaped`, and a drop commits that."""

    label = ""

    def __init__(self, canvas: Canvas, origin: complex, ref: Ref) -> None:
        super().__init__(canvas, origin)
        self.ref, self.figure = ref, canvas.graph.diagram.figures[ref]
        self._shown = canvas.model
        if ref not in self.document.selection:
            self.document.select([ref])

    def reshaped(self) -> Model:
        raise NotImplementedError

    def drag(self, point: complex) -> None:
        super().drag(point)
        if (model := self.reshaped()) != self._shown:
            self._shown = model
            self.canvas.graph.show_model(model, in_motion=True)

    def finish(self) -> None:
        if not self.dragged:
            self.document.select([self.ref])
        elif self._shown != self.canvas.model:
            self.document.edit(self.label, self._shown)
        else:
            self.abandon()

    def abandon(self) -> None:
        if self.dragged:
            self.canvas.graph.show_model(self.canvas.model)


class Move(Reshape):
    """Carries the whole selection, with the grabbed item on the grid."""

    label = "Move"

    def reshaped(self) -> Model:
        model = self.canvas.model
        carried = arranging.bodies(self.canvas.graph.diagram.figures, self.document.selection)
        if not carried:
            return model
        leader = model.at(self.ref if self.ref in carried else next(iter(carried)))
        grabbed = complex(*getattr(leader, "position", (0, 0)))
        shift = self.snapped(grabbed + self.point - self.origin) - grabbed
        return arranging.shifted(model, dict.fromkeys(carried, shift))


class MoveLabel(Reshape):
    label = "Move label"

    def __init__(self, canvas: Canvas, origin: complex, ref: Ref, field: str) -> None:
        super().__init__(canvas, origin, ref)
        self._grabbed = next(x for x in self.figure.labels if x.content.field == field)

    def reshaped(self) -> Model:
        grabbed, record = self._grabbed, self.figure.record
        offset = arranging.as_position(
            grabbed.box.centre - grabbed.usual + self.point - self.origin
        )
        if not isinstance(record, Edge):
            return edits.change_event(self.canvas.model, record.id, label_offset=offset)
        fields = (label.content.field for label in self.figure.labels)
        each = {f: offset_of(record, f) for f in fields if f in LabelOffsets.model_fields}
        each[grabbed.content.field] = offset
        offsets = LabelOffsets.model_validate(each)
        return edits.change_edge(self.canvas.model, record.id, label_offset=offsets)


class Bend(Reshape):
    """The edge passes through the pointer, and a loop turns to face it."""

    label = "Bend edge"

    def reshaped(self) -> Model:
        edge, diagram = self.figure.record, self.canvas.graph.diagram
        assert isinstance(edge, Edge)
        source, target = diagram.circle_of(edge.source), diagram.circle_of(edge.target)
        if source is None or target is None:
            return self.canvas.model
        if routing.too_close(source, target):
            step = _LOOP_STEP if self.canvas.snapping else 1
            degrees = math.degrees(cmath.phase((self.point - source.centre) / UP))
            bend = round(degrees / step) * step
        else:
            bend = round(routing.bend_through(source, target, self.point))
            if abs(bend) * self.canvas.zoom < _STRAIGHT_PIXELS and not self.canvas.ignoring_grid:
                bend = 0
        return edits.change_edge(self.canvas.model, edge.id, bend=arranging.limited(bend))


class Reconnect(Reshape):
    """Takes one end of an edge to another event. Dropped anywhere else, it goes back."""

    label = "Reconnect edge"

    def __init__(
        self, canvas: Canvas, origin: complex, ref: Ref, end: Literal["source", "target"]
    ) -> None:
        super().__init__(canvas, origin, ref)
        self._end = end

    def _event(self) -> EventFigure | None:
        return self.canvas.graph.diagram.event_near(self.point, CATCH / 2)

    def reshaped(self) -> Model:
        model, event = self.canvas.model, self._event()
        if event is None:
            return model
        return edits.reconnect(model, self.ref.key, self._end, event.record.name)

    def drag(self, point: complex) -> None:
        super().drag(point)
        self.canvas.graph.mark("lifted", {} if self._event() else {self.ref: True})

    def finish(self) -> None:
        self.canvas.graph.mark("lifted", {})
        super().finish()

    def abandon(self) -> None:
        self.canvas.graph.mark("lifted", {})
        super().abandon()

    def paint(self, painter: QPainter, colours: Colours) -> None:
        if not self.dragged or not isinstance(self.figure, EdgeFigure):
            return
        if event := self._event():
            painting.paint_circle(painter, event.circle, painting.pen(colours.accent, 3), None)
            return
        edge, curve, loose = self.figure.record, self.figure.curve, Circle(self.point, 1)
        circle_of = self.canvas.graph.diagram.circle_of
        if self._end == "target":
            ends = (circle_of(edge.source) or Circle(curve.tail, 1), loose)
        else:
            ends = (loose, circle_of(edge.target) or Circle(curve.head, 1))
        paint_new_edge(painter, *ends, edge.kind, colours)
