"""An endless dotted sheet that can be zoomed and panned."""

import math
import sys

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QFrame, QGestureEvent, QGraphicsView, QPinchGesture, QWidget

from desktop_des.gui.canvas import painting
from desktop_des.gui.canvas.geometry import Box
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.exceptions import reports_exceptions

_LEAST_ZOOM, _MOST_ZOOM = 0.005, 4.0
_MOST_FITTED_ZOOM = 1.3
_MARGIN, _LEAST_MARGIN = 28, 4
_DOT_SPACING = 40


class SheetView(QGraphicsView):
    # A different part of the sheet is in view.
    moved = Signal()

    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        # What to keep in view as the window is resized, until the user takes over.
        self._framed: Box | None = None
        self.dotted = True
        self._cached_in = theme.colours()
        self._zoom_at_pinch = 1.0
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.NoAnchor)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheBackground)
        # macOS would report each pinch twice, as it also has its own kind of event.
        if sys.platform != "darwin":
            self.viewport().grabGesture(Qt.GestureType.PinchGesture)

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    @property
    def in_sight(self) -> QRectF:
        return self.mapToScene(self.viewport().rect()).boundingRect()

    def to_scene(self, point: QPointF) -> complex:
        mapped = self.viewportTransform().inverted()[0].map(point)
        return complex(mapped.x(), mapped.y())

    def to_viewport(self, point: complex) -> QPoint:
        return self.mapFromScene(painting.to_qt(point))

    def frame(self, box: Box) -> None:
        """Show all of `box`, as large as is comfortable."""
        room = self.viewport().size()
        zoom = min(
            (room.width() - 2 * _MARGIN) / max(1, box.size.real),
            (room.height() - 2 * _MARGIN) / max(1, box.size.imag),
        )
        self._set_zoom(min(zoom, _MOST_FITTED_ZOOM if box.size else 1))
        self.centerOn(painting.to_qt(box.centre))
        self._framed = box
        self.moved.emit()

    def keep_in_sight(self, box: Box) -> None:
        """Slide the sheet, and shrink it if need be, no more than it takes to show all of `box`."""
        wanted, sight = box.grown(_LEAST_MARGIN / self.zoom), self.in_sight
        if (fit := min(sight.width() / wanted.size.real, sight.height() / wanted.size.imag)) < 1:
            self.zoom_by(fit)
            sight = self.in_sight
        across = max(0, sight.left() - wanted.left) - max(0, wanted.right - sight.right())
        down = max(0, sight.top() - wanted.top) - max(0, wanted.bottom - sight.bottom())
        if across or down:
            self.pan_by(complex(across, down))

    def stop_framing(self) -> None:
        self._framed = None

    def zoom_by(self, factor: float, about: QPointF | None = None) -> None:
        about = QRectF(self.viewport().rect()).center() if about is None else about
        fixed = self.to_scene(about)
        self._set_zoom(self.zoom * factor)
        self.pan_by(self.to_scene(about) - fixed)

    def pan_by(self, shift: complex) -> None:
        """Slide the sheet by a distance on it."""
        self.stop_framing()
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        across.setValue(across.value() - round(shift.real * self.zoom))
        down.setValue(down.value() - round(shift.imag * self.zoom))
        self.moved.emit()

    def _set_zoom(self, zoom: float) -> None:
        zoom = max(_LEAST_ZOOM, min(_MOST_ZOOM, zoom))
        self.setTransform(QTransform.fromScale(zoom, zoom))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """A wheel zooms. Two fingers on a touchpad pan, or zoom with Ctrl."""
        touchpad = event.phase() != Qt.ScrollPhase.NoScrollPhase
        if touchpad and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.pan_by(complex(event.pixelDelta().x(), event.pixelDelta().y()) / self.zoom)
        else:
            self.zoom_by(1.15 ** (event.angleDelta().y() / 120), event.position())
        event.accept()

    def viewportEvent(self, event: QEvent) -> bool:
        """A pinch zooms, on a touchpad or a touch screen."""
        if isinstance(event, QNativeGestureEvent):
            if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self.zoom_by(1 + event.value(), event.position())
                return True
        elif isinstance(event, QGestureEvent):
            pinch = event.gesture(Qt.GestureType.PinchGesture)
            if isinstance(pinch, QPinchGesture):
                if pinch.state() == Qt.GestureState.GestureStarted:
                    self._zoom_at_pinch = self.zoom
                factor = self._zoom_at_pinch * pinch.totalScaleFactor() / self.zoom
                self.zoom_by(factor, self.viewport().mapFromGlobal(pinch.centerPoint()))
                event.accept(pinch)
                return True
        return super().viewportEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._framed:
            self.frame(self._framed)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.viewport().update()
        super().changeEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        # Under a style sheet, Qt does not tell every widget of a new palette.
        if self._cached_in is not theme.colours():
            self._cached_in = theme.colours()
            self.resetCachedContent()
        super().paintEvent(event)

    @reports_exceptions
    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        colours = theme.colours()
        painter.fillRect(rect.adjusted(-2, -2, 2, 2), colours.canvas)
        if self.zoom < 0.45 or not self.dotted:
            return

        def marks(low: float, high: float) -> range:
            first = math.floor(low / _DOT_SPACING) * _DOT_SPACING
            return range(first, math.ceil(high) + _DOT_SPACING, _DOT_SPACING)

        xs, ys = marks(rect.left(), rect.right()), marks(rect.top(), rect.bottom())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(painting.pen(colours.grid, 2 / self.zoom))
        painter.drawPoints([QPointF(x, y) for x in xs for y in ys])
