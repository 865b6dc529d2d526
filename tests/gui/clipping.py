"""Finds clipped numbers by recording what widgets really paint, whatever their class.

`clipped_numbers(window)` should be empty for any window, in any state.
"""

import re
from typing import NamedTuple

from PySide6.QtCore import QPoint, QRectF
from PySide6.QtGui import QFontMetricsF, QPaintDevice, QPaintEngine, QRegion
from PySide6.QtWidgets import QApplication, QWidget

_NUMBER = re.compile(r"-?\d(?:[.,]?\d|e[-+]?\d)*")
_SLACK = 1.5  # pixels: a digit has that much blank at its sides


class Painted(NamedTuple):
    text: str
    numbers: list[tuple[str, QRectF]]
    clip: QRectF | None


class _Engine(QPaintEngine):
    def __init__(self):
        super().__init__(QPaintEngine.PaintEngineFeature.AllFeatures)
        self.painted = []

    def begin(self, device):
        return True

    def end(self):
        return True

    def type(self):
        return QPaintEngine.Type.User

    def drawTextItem(self, origin, item):
        painter, text, metrics = self.painter(), item.text(), QFontMetricsF(item.font())
        transform, numbers = painter.combinedTransform(), []
        for found in _NUMBER.finditer(text):
            left = origin.x() + metrics.horizontalAdvance(text[: found.start()])
            width, height = metrics.horizontalAdvance(found[0]), metrics.capHeight()
            area = QRectF(left, origin.y() - height, width, height)
            numbers.append((found[0], transform.mapRect(area)))
        clip = transform.mapRect(painter.clipBoundingRect()) if painter.hasClipping() else None
        self.painted.append(Painted(text, numbers, clip))

    def _ignore(self, *_):
        pass

    updateState = drawPixmap = drawImage = drawPath = drawPolygon = drawTiledPixmap = _ignore
    drawLines = drawRects = drawPoints = drawEllipse = _ignore


class _Recorder(QPaintDevice):
    def __init__(self, widget):
        super().__init__()
        self.engine, self._widget = _Engine(), widget

    def paintEngine(self):
        return self.engine

    def metric(self, which):
        return self._widget.metric(which)


def painted_by(widget):
    """The widget's own texts, without its children's."""
    recorder = _Recorder(widget)
    widget.render(recorder, QPoint(), QRegion(), QWidget.RenderFlag(0))
    return recorder.engine.painted


def texts_of(widget):
    return [each.text for each in painted_by(widget)]


def _sight(widget):
    """What its ancestors leave of its width. Scrolling a form up or down shortens no number."""
    sight, ancestor = QRectF(widget.rect()), widget
    while not ancestor.isWindow():
        ancestor = ancestor.parentWidget()
        left = -widget.mapTo(ancestor, QPoint()).x()
        sight = sight.intersected(QRectF(left, 0, ancestor.width(), widget.height()))
    return sight


def _bugs(widget):
    sight = _sight(widget)
    for text, numbers, clip in painted_by(widget):
        if re.search(r"\d[.,e]?…|…\d", text):
            yield f"{text!r} is elided within a number"
        room = sight if clip is None else sight.intersected(clip)
        for number, area in numbers:
            core = area.adjusted(_SLACK, _SLACK, -_SLACK, -_SLACK)
            if room.intersects(core) and not room.contains(core):
                yield f"{number} is cut in {text!r}"


def _name(widget):
    parent = widget.parentWidget()
    named = widget.objectName() and not widget.objectName().startswith("qt_")
    return (
        widget.objectName() if named or not parent else f"{_name(parent)}/{type(widget).__name__}"
    )


def clipped_numbers(window):
    for _ in range(4):  # a layout asks for its parent's in the next round
        QApplication.processEvents()
    widgets = [
        w for w in (window, *window.findChildren(QWidget)) if not w.visibleRegion().isEmpty()
    ]
    return [f"{_name(widget)}: {bug}" for widget in widgets for bug in _bugs(widget)]
