"""Drawing figures with a QPainter, on the screen or anywhere else."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from desktop_des.gui.canvas.figures import (
    MARKED,
    EdgeFigure,
    EventFigure,
    Figure,
    FreeStandingFigure,
    Label,
)
from desktop_des.gui.canvas.geometry import LEFT, Box, Circle, Curve, unit
from desktop_des.gui.canvas.label_text import BRACE_WIDTH, LINE_HEIGHT, Style
from desktop_des.gui.settings.theme import Colours, faded
from desktop_des.model.refs import Kind

# How far halos, arrowheads and badges reach beyond a figure's box.
OVERHANG = 16
# Below the first scale only names and notes are written; below the second, only shapes are drawn.
_LABEL_SCALE, _NAME_SCALE = 0.45, 0.28
_NOTE_COLOUR = "#e0b400"
_ARROW_LENGTH, _ARROW_HALF_WIDTH = 12, 4.6
_PIXELS: dict[Style, int] = {"name": 14, "text": 13, "small": 11}


@dataclass(frozen=True)
class Look:
    """How a figure is highlighted at present. The literals are names of `Colours`."""

    selected: bool = False
    activity: Literal["fired", "cancelled", "error"] | None = None
    severity: Literal["error", "warning"] | None = None
    # An edge's place among those of its event, from 1.
    order: int = 0
    # The edge is selected alone, so it shows its drag handles.
    gripped: bool = False
    # One end of the edge is being dragged.
    lifted: bool = False


def to_qt(point: complex) -> QPointF:
    return QPointF(point.real, point.imag)


def to_rect(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.right - box.left, box.bottom - box.top)


@cache
def font(style: Style) -> QFont:
    made = QFont()
    made.setPixelSize(_PIXELS[style])
    made.setWeight(QFont.Weight.DemiBold if style == "name" else QFont.Weight.Normal)
    # Hinted text changes width with the zoom, and would outgrow its measured box.
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    made.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return made


@lru_cache(maxsize=20_000)
def measure(text: str, style: Style) -> float:
    return QFontMetricsF(font(style)).horizontalAdvance(text)


def pen(colour: QColor, width: float) -> QPen:
    return QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap)


def own_colour(colour: str, colours: Colours) -> QColor:
    """A colour from the model, lightened if a dark canvas would swallow it."""
    made = QColor(colour)
    if colours.dark and made.lightnessF() < 0.45:
        made.setHslF(made.hslHueF(), made.hslSaturationF(), 0.45)
    return made


def paint_figure(painter: QPainter, figure: Figure, look: Look, colours: Colours) -> None:
    if look.activity:
        ink = getattr(colours, look.activity)
    elif figure.record.colour:
        ink = own_colour(figure.record.colour, colours)
    else:
        ink = colours.accent if look.selected else colours.ink
    scale = painter.worldTransform().m11()
    if look.lifted:
        ink, look, scale = colours.grid, Look(), 0
    if isinstance(figure, EventFigure):
        _paint_event(painter, figure, look, ink, colours)
    elif isinstance(figure, EdgeFigure):
        _paint_edge(painter, figure, look, ink, colours, scale)
    else:
        FREE_STANDING_PAINTERS[figure.kind](painter, figure, look, colours)
    for label in figure.labels if scale >= _NAME_SCALE else ():
        if scale >= _LABEL_SCALE or label.content.field in ("name", "text"):
            if isinstance(figure, EdgeFigure) and label.content.field in MARKED:
                _paint_mark(painter, figure.curve, label, ink, colours)
            paint_label(painter, label, ink, colours, isinstance(figure, EdgeFigure))
    if look.severity:
        paint_badge(painter, figure.badge, getattr(colours, look.severity), colours)


def _paint_edge(
    painter: QPainter, figure: EdgeFigure, look: Look, ink: QColor, colours: Colours, scale: float
) -> None:
    if look.selected or look.activity:
        halo = faded(colours.accent if look.selected else ink, 0.22)
        painter.strokePath(_path(figure.curve), pen(halo, 8))
    if scale < _NAME_SCALE and not look.activity:
        # A hairline is far quicker to draw, and stays visible from afar.
        painter.strokePath(outline(figure.curve), pen(faded(ink, 0.6), 0))
        return
    width = 2.4 if look.activity else 1.5 if scale >= _LABEL_SCALE else 0
    paint_arrow(painter, figure.curve, ink, width, dashed=figure.record.kind == "cancel")
    if figure.record.each.strip():
        aim = _aim(figure.curve)
        _paint_head(painter, figure.curve.head - aim * _ARROW_LENGTH * 0.8, aim, ink, width)
    if look.gripped:
        taken = any(label.box.grown(4).holds(figure.curve.at(0.5)) for label in figure.labels)
        middle = [] if taken else [figure.curve.at(0.5)]
        for point in (figure.grip(0), figure.grip(1), *middle):
            paint_circle(painter, Circle(point, 4), pen(colours.accent, 1.5), colours.canvas)
    if look.order and scale >= _LABEL_SCALE:
        # Square and dark, so as not to be taken for a count of pending events.
        tag = to_rect(Circle(figure.grip(0), 7).box)
        painter.setPen(pen(colours.canvas, 1))
        painter.setBrush(colours.ink)
        painter.drawRoundedRect(tag, 2, 2)
        painter.setFont(font("small"))
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, str(look.order))


def _paint_note(
    painter: QPainter, figure: FreeStandingFigure, look: Look, colours: Colours
) -> None:
    tint, rect = own_colour(figure.record.colour or _NOTE_COLOUR, colours), to_rect(figure.box)
    painter.setPen(pen(faded(colours.accent, 0.24), 10) if look.selected else Qt.PenStyle.NoPen)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(rect, 4, 4)
    painter.setPen(pen(colours.accent, 1.5) if look.selected else pen(faded(tint, 0.7), 1))
    for fill in (colours.canvas, faded(tint, 0.16)):
        painter.setBrush(fill)
        painter.drawRoundedRect(rect, 4, 4)


def _paint_display(
    painter: QPainter, figure: FreeStandingFigure, look: Look, colours: Colours
) -> None:
    """Only the card; what is on it belongs to the animation."""
    rect = to_rect(figure.box)
    painter.setBrush(colours.window)
    if look.selected:
        painter.setPen(pen(faded(colours.accent, 0.24), 10))
        painter.drawRoundedRect(rect, 7, 7)
    painter.setPen(pen(colours.accent, 1.5) if look.selected else pen(colours.grid, 1.2))
    painter.drawRoundedRect(rect, 7, 7)


# Each paints all of its kind of figure but the labels.
FREE_STANDING_PAINTERS: dict[
    Kind, Callable[[QPainter, FreeStandingFigure, Look, Colours], None]
] = {
    "note": _paint_note,
    "display": _paint_display,
}


def paint_circle(
    painter: QPainter, circle: Circle, outline: QPen | None, fill: QColor | None
) -> None:
    painter.setPen(outline or Qt.PenStyle.NoPen)
    painter.setBrush(fill or Qt.BrushStyle.NoBrush)
    painter.drawEllipse(to_qt(circle.centre), circle.radius, circle.radius)


def _paint_event(
    painter: QPainter, figure: EventFigure, look: Look, ink: QColor, colours: Colours
) -> None:
    centre, radius = circle = figure.circle
    if look.selected or look.activity:
        halo = faded(colours.accent if look.selected else ink, 0.24)
        paint_circle(painter, Circle(centre, radius + 6), None, halo)
    tint = ink if look.activity or figure.record.colour else None
    paint_circle(painter, circle, None, colours.canvas if tint else colours.event_fill)
    outline = pen(ink, 2.4 if look.activity else 1.7)
    paint_circle(painter, circle, outline, faded(tint, 0.22) if tint else None)
    if figure.start:
        paint_circle(painter, Circle(centre, radius - 4), pen(ink, 1.1), None)


def _path(curve: Curve, short: float = 0) -> QPainterPath:
    path = QPainterPath(to_qt(curve.tail))
    end = curve.head - short * _aim(curve)
    path.cubicTo(to_qt(curve.after_tail), to_qt(curve.before_head), to_qt(end))
    return path


@lru_cache(maxsize=4096)
def outline(curve: Curve) -> QPainterPath:
    return _path(curve)


def _aim(curve: Curve) -> complex:
    return unit(curve.head - curve.at(1 - min(0.5, 6 / curve.length)))


def paint_arrow(painter: QPainter, curve: Curve, ink: QColor, width: float, dashed: bool) -> None:
    stroke = pen(ink, width)
    if dashed:
        stroke.setDashPattern([6 / (width or 1.5), 5 / (width or 1.5)])
    painter.strokePath(_path(curve, short=_ARROW_LENGTH * 0.6), stroke)
    aim = _aim(curve)
    _paint_head(painter, curve.head - aim * 0.5, aim, ink, width)


def _paint_head(painter: QPainter, tip: complex, aim: complex, ink: QColor, width: float) -> None:
    base, wing = tip - aim * _ARROW_LENGTH, aim * LEFT * (_ARROW_HALF_WIDTH + width / 4)
    head = QPainterPath(to_qt(tip))
    for corner in (base + wing, base + aim * 2.5, base - wing):
        head.lineTo(to_qt(corner))
    painter.fillPath(head, ink)


def _paint_wave(painter: QPainter, curve: Curve, t: float, ink: QColor) -> None:
    middle, along = curve.at(t), curve.heading(t)
    across = along * LEFT
    wave = QPainterPath(to_qt(middle + 10 * across + 2 * along))
    wave.cubicTo(
        to_qt(middle + 6 * across - 11 * along),
        to_qt(middle - 6 * across + 11 * along),
        to_qt(middle - 10 * across - 2 * along),
    )
    painter.strokePath(wave, pen(ink, 1.5))


def _paint_mark(
    painter: QPainter, curve: Curve, label: Label, ink: QColor, colours: Colours
) -> None:
    """A wave for a condition, a diamond for a chance, and two bars for a wait."""
    middle, along = curve.at(label.t), curve.heading(label.t)
    painter.setPen(pen(ink, 1.5))
    if label.content.field == "condition":
        _paint_wave(painter, curve, label.t, ink)
    elif label.content.field == "chance":
        painter.setBrush(colours.canvas)
        painter.drawPolygon([to_qt(middle + 7 * along * LEFT**turn) for turn in range(4)])
    else:
        for bar in (middle - 3 * along, middle + 3 * along):
            painter.drawLine(to_qt(bar + 9 * along * LEFT), to_qt(bar - 9 * along * LEFT))


def _brace(x: float, box: Box, inwards: int) -> QPainterPath:
    """A brace as tall as the box, with its point at `x`."""
    spine, tip, middle = x + 3 * inwards, x + 6 * inwards, box.centre.imag
    path = QPainterPath()
    for end, way in ((box.top + 1, 1), (box.bottom - 1, -1)):
        path.moveTo(tip, end)
        path.quadTo(spine, end, spine, end + 3 * way)
        path.lineTo(spine, middle - 3 * way)
        path.quadTo(spine, middle, x, middle)
    return path


def paint_label(
    painter: QPainter, label: Label, ink: QColor, colours: Colours, on_edge: bool
) -> None:
    (field, lines, style, _), box = label.content, label.box
    if label.leader:
        dotted = pen(colours.muted, 1)
        dotted.setStyle(Qt.PenStyle.DotLine)
        painter.setPen(dotted)
        painter.drawLine(*map(to_qt, label.leader))
    if field == "arguments":
        painter.setPen(pen(ink, 1.1))
        painter.setBrush(colours.canvas)
        painter.drawRoundedRect(to_rect(box), 2, 2)
    elif field == "changes":
        painter.strokePath(_brace(box.left, box, 1), pen(colours.muted, 1.1))
        painter.strokePath(_brace(box.right, box, -1), pen(colours.muted, 1.1))
    painter.setFont(font(style))
    painter.setPen(colours.muted if style == "small" and on_edge else colours.ink)
    height = LINE_HEIGHT[style]
    baseline = box.centre.imag - (len(lines) - 1) * height / 2 + _PIXELS[style] * 0.35
    for line in lines:
        centred = box.centre.real - measure(line, style) / 2
        left = {"changes": box.left + BRACE_WIDTH, "text": box.left}.get(field, centred)
        painter.drawText(QPointF(left, baseline), line)
        baseline += height


def paint_badge(painter: QPainter, badge: Circle, colour: QColor, colours: Colours) -> None:
    paint_circle(painter, badge, pen(colours.canvas, 1.5), colour)
    painter.setPen(pen(colours.canvas, 2.2))
    painter.drawLine(to_qt(badge.centre - 4.2j), to_qt(badge.centre + 0.6j))
    painter.drawPoint(to_qt(badge.centre + 4.3j))
