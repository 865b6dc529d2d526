"""Follows a run and draws it over the canvas. At rest it asks for no painting at all."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from PySide6.QtCore import QObject
from PySide6.QtGui import QImage, QPainter

from desktop_des.engine.debugging.snapshot import Snapshot
from desktop_des.gui.animation import display_probes, displays, marks, past
from desktop_des.gui.animation.event_pictures import picture_at
from desktop_des.gui.animation.motion import Traffic, token_places
from desktop_des.gui.canvas import painting
from desktop_des.gui.canvas.figures import EdgeFigure, EventFigure, FreeStandingFigure
from desktop_des.gui.canvas.geometry import DOWN
from desktop_des.gui.canvas.view import CanvasView
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.settings import theme
from desktop_des.gui.settings.theme import Colours
from desktop_des.model.records import Display, Model
from desktop_des.model.refs import Kind, Ref
from desktop_des.model.values import Id
from desktop_des.support.errors import ModelError

_Shown = TypeVar("_Shown", EventFigure, EdgeFigure, FreeStandingFigure)
_PULSE_SECONDS = 0.45
# Events a second at which the heat map comes on and goes off. The gap prevents flicker.
_HOT, _COOL = 16, 10
_HEAT_SECONDS = 0.05
# The animation waits this many times as long as it last took to paint.
_WAIT_FACTOR = 3
_LEAST_LEGIBLE_ZOOM = 0.4
_PAST = "The graph as it was before a later edit. Click it to edit today's."


class Animator(QObject):
    def __init__(self, canvas: CanvasView, controller: RunController) -> None:
        super().__init__(canvas)
        self._canvas, self._controller, self._document = canvas, controller, canvas.document
        # The picture is a heat map.
        self.hot = False
        self._traffic = Traffic()
        self._event_number, self._ran_at = 0, -_PULSE_SECONDS
        self._stale, self._next_paint = False, 0.0
        self._probes = display_probes.probes_for(())
        self._pictures: dict[str, QImage] = {}
        self._past: tuple[object, Model] | None = None
        self._past_checked_at: object = None
        canvas.overlay = self._paint
        controller.reported.connect(self._take_report)
        controller.frame.connect(self._tick)
        controller.breakpoints_changed.connect(self._repaint)
        self._document.changed.connect(self._take_model)
        self._take_model()

    def _repaint(self) -> None:
        self._canvas.viewport().update()

    def _take_model(self) -> None:
        model, errors = self._document.model, {}
        valid = []
        for ref, display in model.by_ref("display").items():
            if found := display_probes.display_errors(self._document.checked, display):
                errors[ref] = next(iter(found.values()))
            else:
                valid.append(display)
        self._pictures, self._past = {}, None
        for ref, event in model.by_ref("event").items():
            for name in filter(None, (event.idle_picture, event.active_picture)):
                try:
                    self._pictures[name] = picture_at(model.folder, name)
                except ModelError as error:
                    errors[ref] = str(error)
        self._canvas.overlay_errors = errors
        if (wanted := display_probes.probes_for(valid)) != self._probes:
            self._probes = wanted
            self._controller.set_display_probes(*wanted)
        self._repaint()

    def _take_report(self) -> None:
        controller, now = self._controller, time.monotonic()
        snapshot, playing = controller.snapshot, controller.report.playing
        number = snapshot.moment.events if snapshot else 0
        if number > self._event_number:
            self._ran_at = now
        self._event_number = number
        if snapshot and playing:
            self._traffic.observe(now, number, snapshot.edge_counts)
        else:
            self._traffic = Traffic()
        speed = controller.pace.rate if controller.report.pacing else self._traffic.events_a_second
        self.hot = playing and speed > (_COOL if self.hot else _HOT)
        self._canvas.animated = number > 0
        failed = snapshot.failure.place.owner if snapshot and snapshot.failure else None
        if snapshot and (story := snapshot.story) and not self.hot:
            self._canvas.show_activity(story.event, story.fired, story.cancelling, failed)
        else:
            self._canvas.show_activity(None, (), (), failed)
        self._repaint()

    def _tick(self) -> None:
        self._follow_edits()
        now = time.monotonic()
        gliding = self._controller.report.pacing is not None or now < self._ran_at + _PULSE_SECONDS
        moving = gliding and not self.hot
        if (moving or self._stale) and now >= self._next_paint:
            # A last frame follows the motion, to clear it away.
            self._stale = moving
            self._repaint()

    def _follow_edits(self) -> None:
        snapshot, canvas = self._controller.snapshot, self._canvas
        moment = snapshot and (snapshot.moment, len(snapshot.log))
        if moment == self._past_checked_at:
            return
        if not (snapshot and past.is_before_an_edit(snapshot, self._document.model)):
            canvas.show_past(None)
        elif self._controller.settled or canvas.past:
            then = snapshot.program.checked.model
            if self._past is None or self._past[0] is not then:
                self._past = (then, past.as_it_was(then, canvas.model))
            canvas.show_past(self._past[1])
        else:
            return  # an edit may be on its way to the run
        self._past_checked_at = moment

    def clock_at(self, now: float) -> float:
        """Between paced events the clock glides from one to the next."""
        snapshot, beat = self._controller.snapshot, self._controller.report.pacing
        clock = snapshot.moment.clock if snapshot else 0.0
        if snapshot and snapshot.next_time is not None and beat and beat[1] > beat[0]:
            share = min(1.0, max(0.0, (now - beat[0]) / (beat[1] - beat[0])))
            return clock + share * (snapshot.next_time - clock)
        return clock

    def _visible(self, kind: Kind, shape: type[_Shown], ids: Iterable[Id]) -> Iterator[_Shown]:
        items, sight = self._canvas.graph.figure_items, self._canvas.in_sight
        for id in ids:
            item = items.get(Ref(kind, id))
            if item and isinstance(item.figure, shape) and sight.intersects(item.rect()):
                yield item.figure

    def _paint(self, painter: QPainter) -> None:
        canvas, snapshot = self._canvas, self._controller.snapshot
        colours, now = theme.colours(), time.monotonic()
        legible = canvas.zoom >= _LEAST_LEGIBLE_ZOOM
        if snapshot and self.hot:
            shares = self._traffic.shares()
            for edge in self._visible("edge", EdgeFigure, shares):
                marks.heat(painter, edge, shares[edge.record.id], colours, thin=not legible)
        self._paint_pictures(painter, snapshot, colours)
        self._paint_displays(painter, snapshot, colours)
        if snapshot and legible:
            for event in self._visible("event", EventFigure, snapshot.counts):
                if count := snapshot.counts[event.record.id]:
                    marks.run_count(painter, event.circle, count, colours)
        stops = (p.at for p in self._controller.breakpoints if p not in self._controller.turned_off)
        for ref in filter(None, stops):
            if isinstance(
                figure := canvas.graph.diagram.figures.get(ref), EventFigure | EdgeFigure
            ):
                marks.stop_sign(painter, figure, colours)
        if snapshot and not self.hot:
            self._paint_step(painter, snapshot, now, colours)
        if canvas.past:
            marks.notice(painter, _PAST, canvas.viewport().width(), colours)
        least = _HEAT_SECONDS if self.hot else 0
        self._next_paint = now + max(_WAIT_FACTOR * (time.monotonic() - now), least)
        self._controller.rest_until = self._next_paint

    def _paint_step(
        self, painter: QPainter, snapshot: Snapshot, now: float, colours: Colours
    ) -> None:
        story, beat, clock = snapshot.story, self._controller.report.pacing, self.clock_at(now)
        span = min(_PULSE_SECONDS, beat[1] - beat[0]) if beat else _PULSE_SECONDS
        age = min(1.0, (now - self._ran_at) / max(span, 0.01))
        if story:
            for event in self._visible("event", EventFigure, [story.event] if age < 1 else []):
                marks.pulse(painter, event.circle, age, colours)
            for edge in self._visible("edge", EdgeFigure, story.false):
                marks.barred(painter, edge, colours)
            for edge in self._visible("edge", EdgeFigure, story.cancelling):
                marks.cross(painter, edge.curve, colours)
        waiters = {ref.key: count for ref, count in snapshot.waiters.items()}
        for edge in self._visible("edge", EdgeFigure, waiters):
            marks.waiters(painter, edge, waiters[edge.record.id], colours)
        for edge in self._visible("edge", EdgeFigure, snapshot.tokens):
            id, gap = edge.record.id, 3 * marks.TOKEN_RADIUS / edge.curve.length
            instant = age if story and id in story.fired else 1
            for share, count in token_places(snapshot.tokens[id], clock, instant, gap):
                marks.token(painter, marks.token_centre(edge, share), count, colours)

    def _paint_pictures(
        self, painter: QPainter, snapshot: Snapshot | None, colours: Colours
    ) -> None:
        current = snapshot.story.event if snapshot and snapshot.story and not self.hot else None
        pictured = (event.id for event in self._canvas.model.events if event.pictures)
        for figure in self._visible("event", EventFigure, pictured):
            event = figure.record
            name = (event.id == current and event.active_picture) or event.idle_picture
            if name in self._pictures:
                marks.event_picture(painter, figure, self._pictures[name], colours)
            if Ref("event", event.id) in self._canvas.overlay_errors:
                inks = (colours.warning, colours.canvas, colours.warning)
                marks.pill(painter, figure.circle.rim(-DOWN), "no picture", *inks)
            # The picture has covered part of the badge.
            if severity := self._canvas.graph.figure_items[Ref("event", event.id)].look.severity:
                painting.paint_badge(painter, figure.badge, getattr(colours, severity), colours)

    def _paint_displays(
        self, painter: QPainter, snapshot: Snapshot | None, colours: Colours
    ) -> None:
        refused = snapshot.program.probe_errors if snapshot else {}
        ids = (display.id for display in self._canvas.model.displays)
        for figure in self._visible("display", FreeStandingFigure, ids):
            display = figure.record
            assert isinstance(display, Display)
            error = self._canvas.overlay_errors.get(Ref("display", display.id))
            if (
                display.kind == "sparkline"
                and snapshot
                and display.value.strip() not in snapshot.series
            ):
                error = error or refused.get(display.value.strip())
            if error:
                displays.paint_error(painter, figure.box, error, colours)
            else:
                displays.paint(painter, figure, snapshot, colours)
