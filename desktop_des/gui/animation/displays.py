"""The live contents of a display's card."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from desktop_des.engine.debugging.snapshot import Snapshot
from desktop_des.engine.memory.series import Reals, Series
from desktop_des.engine.run.elements import element_name
from desktop_des.gui.animation.display_probes import expressions_of, queue_name
from desktop_des.gui.canvas import painting
from desktop_des.gui.canvas.figures import FreeStandingFigure
from desktop_des.gui.canvas.geometry import Box, Circle
from desktop_des.gui.canvas.label_text import elided
from desktop_des.gui.canvas.painting import pen, to_rect
from desktop_des.gui.settings.theme import Colours, faded
from desktop_des.gui.widgets.eliding import fit_text
from desktop_des.model.records import Display
from desktop_des.model.values import Scalar
from desktop_des.support.numbers import show

_SPARK_POINTS = 40
_MIDDLE = Qt.AlignmentFlag.AlignVCenter


def brief(value: Scalar | None) -> str:
    if value is None or math.isnan(value):
        return "–"
    return str(int(value)) if abs(value) < 1e7 and value == int(value) else show(float(value), 4)


def _draw_number(
    painter: QPainter, area: QRectF, side: Qt.AlignmentFlag, value: Scalar | None
) -> None:
    metrics = QFontMetricsF(painter.font())
    painter.drawText(area, _MIDDLE | side, fit_text(brief(value), metrics, area.width()))


def reading(display: Display, snapshot: Snapshot) -> Scalar | None:
    text = display.value.strip()
    if display.kind != "sparkline":
        return snapshot.readings.get(text)
    series = snapshot.series.get(text)
    return float(series.recent[-1, 1]) if series and len(series.recent) else None


def waiting(display: Display, snapshot: Snapshot) -> list[str]:
    """The first whole-number field of each item, in leaving order; nothing for a plain count."""
    name = queue_name(display)
    for state in snapshot.variables:
        for element, items in state.items.items():
            if element_name(state.symbol, element) == name:
                return [next((str(x) for x in item if type(x) is int), "") for item in items]
    return []


def fullness(display: Display, snapshot: Snapshot) -> float:
    value, low, high = map(snapshot.readings.get, expressions_of(display).values())
    if value is None or low is None or high is None or low == high:
        return 0
    return min(1.0, max(0.0, (value - low) / (high - low)))


def paint_error(painter: QPainter, box: Box, error: str, colours: Colours) -> None:
    painter.setPen(pen(colours.error, 1.2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(to_rect(box), 7, 7)
    painter.setFont(painting.font("small"))
    area = to_rect(box).adjusted(10, 23, -6, -4)
    text = elided(error, "small", 1.5 * area.width(), painting.measure)
    painter.drawText(area, Qt.TextFlag.TextWordWrap, text)


def paint(
    painter: QPainter, figure: FreeStandingFigure, snapshot: Snapshot | None, colours: Colours
) -> None:
    display, box = figure.record, figure.box
    assert isinstance(display, Display)
    tint = painting.own_colour(display.colour, colours) if display.colour else colours.accent
    area = to_rect(box).adjusted(10, 27, -10, -9)
    value = reading(display, snapshot) if snapshot else None
    if display.kind == "value":
        large = QFont(painting.font("name"))
        large.setPixelSize(19)
        painter.setFont(large)
        painter.setPen(tint)
        _draw_number(painter, area, Qt.AlignmentFlag.AlignLeft, value)
        return
    painter.setFont(painting.font("name"))
    painter.setPen(colours.ink)
    heading = QRectF(area.left(), box.top + 6, area.width(), 18)
    heading.setLeft(figure.labels[0].box.right + 2)  # clear of the title
    _draw_number(painter, heading, Qt.AlignmentFlag.AlignRight, value)
    if display.kind == "gauge":
        _gauge(painter, area, fullness(display, snapshot) if snapshot else 0, tint, colours)
    elif display.kind == "queue":
        count = int(value) if value and 0 < value < math.inf else 0
        _queue(painter, area, count, waiting(display, snapshot) if snapshot else [], tint, colours)
    elif snapshot and (series := snapshot.series.get(display.value.strip())):
        _sparkline(painter, area, series, snapshot.moment.clock, tint)


def _gauge(painter: QPainter, area: QRectF, share: float, tint: QColor, colours: Colours) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    for part, fill in ((1, colours.grid), (share, tint)):
        painter.setBrush(fill)
        painter.drawRoundedRect(QRectF(area.left(), area.top() + 6, area.width() * part, 12), 4, 4)


def _queue(
    painter: QPainter, area: QRectF, count: int, names: list[str], tint: QColor, colours: Colours
) -> None:
    """The head of the queue is on the right."""
    places = int(area.width() // 20)
    painter.setFont(painting.font("small"))
    for place in range(places):
        disc = Circle(complex(area.right() - 9 - 20 * place, area.center().y()), 9)
        if place >= count:
            painting.paint_circle(painter, Circle(disc.centre, 2), None, colours.grid)
            continue
        name = names[place] if place < len(names) and len(names[place]) < 3 else ""
        if place == places - 1 and count > places:
            name = "…"
            painter.setPen(tint)
        else:
            painting.paint_circle(painter, disc, None, tint)
            painter.setPen(colours.canvas)
        painter.drawText(to_rect(disc.box), Qt.AlignmentFlag.AlignCenter, name)


def spark_points(series: Series, clock: float) -> tuple[Reals, Reals]:
    """The latest changes. A level is drawn in steps, and holds until the clock."""
    rows = series.recent[-_SPARK_POINTS:]
    rows = rows[np.isfinite(rows[:, 1])]
    times, values = rows[:, 0], rows[:, 1]
    if series.is_tally or not len(rows):
        return times, values
    return np.append(times.repeat(2)[1:], clock), values.repeat(2)


def _sparkline(painter: QPainter, area: QRectF, series: Series, clock: float, tint: QColor) -> None:
    times, values = spark_points(series, clock)
    if not len(times):
        return

    def spread(numbers: Reals) -> Reals:
        halves = numbers / 2  # whose range cannot overflow
        return (halves - float(halves.min())) / (float(np.ptp(halves)) or 1)

    xs = area.left() + area.width() * spread(times)
    ys = area.bottom() - area.height() * spread(values)
    line = list(map(QPointF, xs.tolist(), ys.tolist()))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(faded(tint, 0.16))
    painter.drawPolygon([area.bottomLeft(), *line, QPointF(line[-1].x(), area.bottom())])
    painter.setPen(pen(tint, 0))
    painter.drawPolyline(line)
    painting.paint_circle(painter, Circle(complex(xs[-1], ys[-1]), 2.5), None, tint)
