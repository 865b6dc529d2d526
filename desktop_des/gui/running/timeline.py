"""The strip under the canvas on which the run's time can be dragged back and forth."""

import math

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QToolTip, QWidget

from desktop_des.engine.debugging.checkpoints import Moment
from desktop_des.engine.debugging.player import Player
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.eliding import fit_text
from desktop_des.gui.widgets.exceptions import reports_exceptions
from desktop_des.support.numbers import show_time

_MARGIN = 14
_LEAST_LABEL = 64
_GAP = 10
_MARK_REACH = 5


class Timeline(QWidget):
    def __init__(self, controller: RunController, parent: QWidget) -> None:
        super().__init__(parent)
        self._controller = controller
        self.setObjectName("timeline")
        self.setAccessibleName("Timeline")
        self.setFixedHeight(max(26, self.fontMetrics().height() + 6))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        # Where the run ended, which a snapshot from earlier in it does not say.
        self._ended_at: Moment | None = None
        controller.reported.connect(self._take_report)
        controller.breakpoints_changed.connect(self.update)

    def _take_report(self) -> None:
        snapshot = self._controller.snapshot
        if snapshot and snapshot.stopped:
            self._ended_at = snapshot.frontier
        elif (
            not snapshot or snapshot.frontier != self._ended_at or snapshot.moment == self._ended_at
        ):
            self._ended_at = None
        self.update()

    @property
    def _open_ended(self) -> bool:
        snapshot = self._controller.snapshot
        return snapshot is not None and snapshot.stop_time == math.inf and not self._ended_at

    @property
    def _end(self) -> float:
        snapshot = self._controller.snapshot
        if snapshot is None:
            return 1.0
        reached = snapshot.frontier.clock
        if self._open_ended:
            return _round_time_beyond(reached)
        return reached if self._ended_at else max(snapshot.stop_time, reached)

    @property
    def label(self) -> str:
        """The time at the right-hand end."""
        text = show_time(self._end) + (" (no stop time)" if self._open_ended else "")
        return fit_text(text, self.fontMetrics(), self.width() / 2)

    @property
    def _length(self) -> float:
        labels = self.fontMetrics().horizontalAdvance(self.label) + 2 * _GAP
        return max(1, self.width() - _MARGIN - max(_LEAST_LABEL, labels))

    def x_of(self, clock: float) -> float:
        return _MARGIN + min(clock / (self._end or 1), 1) * self._length

    def _clock_at(self, x: float) -> float:
        return (x - _MARGIN) / self._length * (self._end or 1)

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
        lines = [f"At {show_time(entry.moment.clock)}: {entry.description}" for entry in near]
        return "\n".join(lines) or "Drag to go back and forth through the run so far"

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), theme.tooltip(self.tooltip_at(event.x())), self)
            return True
        return super().event(event)

    @reports_exceptions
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
            label = QRectF(self.rect()).adjusted(_MARGIN + self._length + _GAP, 4, 0, 0)
            painter.drawText(label, Qt.AlignmentFlag.AlignVCenter, self.label)
            painter.setPen(Qt.PenStyle.NoPen)
            for clock in (time for time in self._controller.pause_times if time <= self._end):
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


def _round_time_beyond(clock: float) -> float:
    """Well beyond, so that a run with no end in sight never looks nearly over."""
    if not 1e-300 < clock < 1e300:
        return max(clock, 1.0)
    power = 10.0 ** math.floor(math.log10(clock))
    return next(m * power for m in (2, 5, 10, 20) if m * power >= 1.25 * clock)
