"""The strip under the canvas on which the run's time can be dragged back and forth."""

import math

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QToolTip, QWidget

from desktop_des.engine.debugging.player import Player
from desktop_des.gui import theme
from desktop_des.gui.containment import contained
from desktop_des.gui.running.controller import RunController
from desktop_des.model.numbers import show

_MARGIN = 14
_END_LABEL = 78
_MARK_REACH = 5


class Timeline(QWidget):
    def __init__(self, controller: RunController, parent: QWidget) -> None:
        super().__init__(parent)
        self._controller = controller
        self.setObjectName("timeline")
        self.setAccessibleName("Timeline")
        self.setFixedHeight(26)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        controller.reported.connect(self.update)
        controller.breakpoints_changed.connect(self.update)

    @property
    def _end(self) -> float:
        snapshot = self._controller.snapshot
        if snapshot is None:
            return 1.0
        planned = snapshot.stop_time if snapshot.stop_time < math.inf else 0
        # A run that is a sliver of its plan still needs room to be dragged through.
        reached = snapshot.frontier.clock
        return (planned if reached * 50 >= planned or not reached else reached) or reached or 1.0

    def x_of(self, clock: float) -> float:
        return _MARGIN + min(clock / self._end, 1) * (self.width() - _MARGIN - _END_LABEL)

    def _clock_at(self, x: float) -> float:
        return (x - _MARGIN) / (self.width() - _MARGIN - _END_LABEL) * self._end

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._controller.go_to_time(self._clock_at(event.position().x()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Left:
            self._controller.send(Player.step_back)
        elif event.key() == Qt.Key.Key_Right:
            self._controller.go_forward(Player.step)
        elif event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            self._controller.go_to_time(-1 if event.key() == Qt.Key.Key_Home else math.inf)
        else:
            super().keyPressEvent(event)

    def tooltip_at(self, x: float) -> str:
        log = self._controller.snapshot.log if self._controller.snapshot else ()
        near = [entry for entry in log if abs(self.x_of(entry.moment.clock) - x) <= _MARK_REACH]
        lines = [f"At {show(entry.moment.clock)}: {entry.description}" for entry in near]
        return "\n".join(lines) or "Drag to go back and forth through the run so far"

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), theme.tooltip(self.tooltip_at(event.x())), self)
            return True
        return super().event(event)

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        snapshot, colours, y = self._controller.snapshot, theme.colours(), self.height() / 2 + 2
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            tracks = [(self._end, colours.grid)]
            if snapshot:
                tracks += [(snapshot.frontier.clock, theme.faded(colours.accent, 0.3))]
                tracks += [(snapshot.moment.clock, colours.accent)]
            for clock, colour in tracks:
                painter.setPen(QPen(colour, 4, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
                painter.drawLine(QPointF(_MARGIN, y), QPointF(self.x_of(clock), y))
            if snapshot is None:
                return
            painter.setPen(colours.muted)
            label = self.rect().adjusted(self.width() - _END_LABEL + 10, 4, 0, 0)
            end = show(self._end, 4) if 0.01 <= self._end < 1e7 else f"{self._end:.2g}"
            painter.drawText(label, Qt.AlignmentFlag.AlignVCenter, end)
            painter.setPen(Qt.PenStyle.NoPen)
            for clock in self._controller.pause_times:
                off = clock in self._controller.turned_off
                painter.setBrush(colours.muted if off else colours.error)
                painter.drawEllipse(QPointF(self.x_of(clock), y), 4, 4)
            painter.setBrush(colours.warning)
            for entry in snapshot.log:
                x = self.x_of(entry.moment.clock)
                tip = [QPointF(x, y - 4), QPointF(x - 4.5, y - 13), QPointF(x + 4.5, y - 13)]
                painter.drawPolygon(QPolygonF(tip))
            painter.setPen(QPen(colours.accent, 3 if self.hasFocus() else 2))
            painter.setBrush(colours.canvas)
            painter.drawEllipse(QPointF(self.x_of(snapshot.moment.clock), y), 6, 6)
