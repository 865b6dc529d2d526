"""What is under the pointer on a canvas, and what the mouse would do to it."""

from collections.abc import Mapping
from typing import Literal

from PySide6.QtCore import QPoint, QPointF, Qt

from desktop_des.gui.canvas import gestures, label_text, reshaping
from desktop_des.gui.canvas.diagram import Hit
from desktop_des.gui.canvas.figures import EdgeFigure, EventFigure, FreeStandingFigure
from desktop_des.gui.canvas.geometry import unit
from desktop_des.gui.canvas.interface import Canvas
from desktop_des.model.refs import Ref

_REACH_PIXELS = 7
_ENDS: tuple[tuple[int, Literal["source", "target"]], ...] = ((0, "source"), (1, "target"))


class Picker:
    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._document, self._diagram = canvas, canvas.document, canvas.graph.diagram
        # The edge that is selected alone, if one is.
        self.gripped: Ref | None = None

    def hit(self, point: QPointF) -> Hit | None:
        at, reach = self._canvas.to_scene(point), min(_REACH_PIXELS / self._canvas.zoom, 14)
        hit, figures = self._diagram.hit(at, reach), self._diagram.figures
        # The selected edge's ends can be picked even where they are near a rim or other edges.
        chosen = self.gripped if self._canvas.tool == "select" else None
        for ref in (chosen, hit.ref if hit and hit.part == "body" else None):
            if ref and isinstance(figure := figures.get(ref), EdgeFigure):
                for end, part in _ENDS:
                    limit = reach if ref == chosen else min(2 * reach, figure.curve.length / 8)
                    if abs(at - figure.grip(end)) <= limit:
                        return Hit(ref, part)
        return hit

    def _starts_edge(self, hit: Hit | None) -> bool:
        if hit is None or hit.ref.kind != "event" or hit.part == "label":
            return False
        return hit.part == "rim" or self._canvas.tool in ("schedule", "cancel")

    def gesture_for(self, pixel: QPointF, *, adding: bool) -> gestures.Gesture | None:
        """For a press of the left button. With `adding`, a press on an item only toggles it."""
        canvas, point, hit = self._canvas, self._canvas.to_scene(pixel), self.hit(pixel)
        if canvas.tool == "display" and hit is None:
            return gestures.AddDisplay(canvas, point)
        if canvas.tool == "note" and (hit is None or hit.ref.kind != "note"):
            return gestures.AddNote(canvas, point)
        if hit is None:
            if canvas.tool == "event":
                return gestures.AddEvent(canvas, point)
            return gestures.RubberBand(canvas, point, adding=adding)
        if adding:
            selection = self._document.selection
            others = [ref for ref in selection if ref != hit.ref]
            self._document.select(others if hit.ref in selection else [*others, hit.ref])
            return None
        if self._starts_edge(hit):
            kind: Literal["schedule", "cancel"] = (
                "cancel" if canvas.tool == "cancel" else "schedule"
            )
            return gestures.Connect(canvas, point, hit.ref, kind)
        selection = self._document.selection
        if hit.ref in selection and len(selection) > 1 and any(r.kind != "edge" for r in selection):
            return reshaping.Move(canvas, point, hit.ref)
        if hit.part == "source" or hit.part == "target":
            return reshaping.Reconnect(canvas, point, hit.ref, hit.part)
        if hit.part == "label" and hit.field != "to":
            return reshaping.MoveLabel(canvas, point, hit.ref, hit.field)
        return (reshaping.Bend if hit.ref.kind == "edge" else reshaping.Move)(
            canvas, point, hit.ref
        )

    def cursor_for(self, hit: Hit | None) -> Qt.CursorShape:
        adds = hit is None and self._canvas.tool in ("event", "note", "display")
        if adds or self._starts_edge(hit):
            return Qt.CursorShape.CrossCursor
        if hit and hit.part in ("source", "target"):
            return Qt.CursorShape.PointingHandCursor
        return Qt.CursorShape.SizeAllCursor if hit else Qt.CursorShape.ArrowCursor

    def handle_for(self, hit: Hit | None, pixel: QPointF) -> complex | None:
        """Where on the sheet an edge would start if the button went down now."""
        figure = self._diagram.figures[hit.ref] if hit and self._starts_edge(hit) else None
        if not isinstance(figure, EventFigure):
            return None
        return figure.circle.rim(unit(self._canvas.to_scene(pixel) - figure.circle.centre))

    def point_of(self, ref: Ref) -> QPoint:
        """A point of the viewport at which a click picks this item."""
        figure = self._diagram.figures[ref]
        if isinstance(figure, EventFigure):
            return self._canvas.to_viewport(figure.circle.centre)
        if isinstance(figure, FreeStandingFigure):
            return self._canvas.to_viewport(figure.box.centre)
        ts = sorted((n / 20 for n in range(1, 20)), key=lambda t: abs(t - 0.5))
        points = [self._canvas.to_viewport(figure.curve.at(t)) for t in ts]
        return next((p for p in points if self.hit(QPointF(p)) == Hit(ref, "body")), points[0])

    def tooltip_at(self, point: QPoint, errors: Mapping[Ref, str]) -> str:
        """The diagnostics and any other `errors` of the item there, and then all of its text."""
        figures, at = self._diagram.figures, self._canvas.to_scene(QPointF(point))
        owners = (d.place.owner for d in self._document.diagnostics)
        badged = (r for r in owners if r in figures and figures[r].badge.distance(at) < 0)
        hit = self.hit(QPointF(point))
        ref = next(badged, hit.ref if hit else None)
        if ref is None:
            return ""
        model, figure = self._document.model, figures[ref]
        parts = [d.describe(model) for d in self._document.diagnostics if d.place.owner == ref]
        parts += [errors[ref]] if ref in errors else []
        start = isinstance(figure, EventFigure) and figure.start
        return "\n\n".join([*parts, label_text.in_full(figure.record, start)])
