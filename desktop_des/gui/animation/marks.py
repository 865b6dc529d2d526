"""The shapes that a run leaves on events and edges. Each differs in form as well as colour."""

import cmath
import math

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath

from desktop_des.gui.animation.motion import compact
from desktop_des.gui.canvas import painting
from desktop_des.gui.canvas.figures import MARKED, EdgeFigure, EventFigure
from desktop_des.gui.canvas.geometry import DOWN, Box, Circle, Curve
from desktop_des.gui.canvas.painting import paint_circle, pen, to_qt, to_rect
from desktop_des.gui.settings.theme import Colours, faded

TOKEN_RADIUS = 5.5
_ARROWHEAD = 18
_HOPS = 40  # places along an edge at which a token looks for room


def pill(
    painter: QPainter, centre: complex, text: str, ink: QColor, fill: QColor, rim: QColor
) -> None:
    rect = to_rect(Box.around(centre, complex(max(15, painting.measure(text, "small") + 9), 14)))
    painter.setPen(pen(rim, 1))
    painter.setBrush(fill)
    painter.drawRoundedRect(rect, 7, 7)
    painter.setPen(ink)
    painter.setFont(painting.font("small"))
    painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, text)


def along(curve: Curve, share: float) -> complex:
    """From just off the tail to just short of the arrowhead."""
    first, last = min(0.3, 8 / curve.length), max(0.6, 1 - _ARROWHEAD / curve.length)
    return curve.at(first + share * (last - first))


def token_centre(figure: EdgeFigure, share: float) -> complex:
    """A token hops over the box of arguments, so as not to hide them."""
    rooms = [x.box.grown(TOKEN_RADIUS) for x in figure.labels if x.content.field == "arguments"]
    shares = (share + way * step / _HOPS for step in range(_HOPS) for way in (1, -1))
    points = (along(figure.curve, near) for near in shares if 0 <= near <= 1)
    clear = (point for point in points if not any(room.holds(point) for room in rooms))
    return next(clear, along(figure.curve, share))


def token(painter: QPainter, centre: complex, count: int, colours: Colours) -> None:
    if count > 1:
        pill(painter, centre, compact(count), colours.canvas, colours.accent, colours.canvas)
    else:
        paint_circle(
            painter, Circle(centre, TOKEN_RADIUS), pen(colours.canvas, 1.5), colours.accent
        )


def run_count(painter: QPainter, circle: Circle, count: int, colours: Colours) -> None:
    pill(
        painter, circle.rim(DOWN) - 5j, compact(count), colours.muted, colours.canvas, colours.muted
    )


def pulse(painter: QPainter, circle: Circle, age: float, colours: Colours) -> None:
    """`age` goes from 0 to 1."""
    ring = Circle(circle.centre, circle.radius + 4 + 14 * (1 - (1 - age) ** 2))
    paint_circle(painter, ring, pen(faded(colours.fired, 0.55 * (1 - age)), 3), None)


def barred(painter: QPainter, figure: EdgeFigure, colours: Colours) -> None:
    """A no-entry sign, over the mark of the condition or chance that failed."""
    t = next((label.t for label in figure.labels if label.content.field in MARKED), 0.5)
    centre = figure.curve.at(t)
    paint_circle(painter, Circle(centre, 9), pen(colours.canvas, 2.5), colours.warning)
    painter.drawLine(to_qt(centre - 4), to_qt(centre + 4))


def cross(painter: QPainter, curve: Curve, colours: Colours) -> None:
    centre = along(curve, 0.95)
    for stroke in (pen(colours.canvas, 7), pen(colours.cancelled, 3)):
        painter.setPen(stroke)
        for arm in (6 + 6j, 6 - 6j):
            painter.drawLine(to_qt(centre - arm), to_qt(centre + arm))


def stop_sign(painter: QPainter, figure: EventFigure | EdgeFigure, colours: Colours) -> None:
    if isinstance(figure, EventFigure):
        centre = figure.circle.rim(-0.77 - 0.64j)
    else:
        centre = along(figure.curve, 0.22)
    corners = [centre + cmath.rect(8, (n + 0.5) * math.pi / 4) for n in range(8)]
    painter.setPen(pen(colours.canvas, 1.5))
    painter.setBrush(colours.error)
    painter.drawPolygon([to_qt(corner) for corner in corners])
    painter.fillRect(to_rect(Box.around(centre, 5 + 5j)), colours.canvas)


def heat(
    painter: QPainter, figure: EdgeFigure, share: float, colours: Colours, *, thin: bool
) -> None:
    """Busier is wider and warmer. A `thin` line is far quicker to draw."""
    colour = QColor.fromHsvF(0.13 - 0.1 * share, 0.85, 1 if colours.dark else 0.95)
    stroke = pen(colour, 0) if thin else pen(faded(colour, 0.3 + 0.2 * share), 3 + 8 * share)
    painter.strokePath(painting.outline(figure.curve), stroke)
    for label in () if thin else figure.labels:
        if label.content.field == "arguments":
            painting.paint_label(painter, label, colours.ink, colours, on_edge=True)


def event_picture(painter: QPainter, figure: EventFigure, image: QImage, colours: Colours) -> None:
    """The picture fills the circle, and the name moves to its top."""
    disc, clip = Circle(figure.circle.centre, figure.circle.radius - 1.5), QPainterPath()
    paint_circle(painter, disc, None, colours.event_fill)
    clip.addEllipse(to_rect(disc.box))
    size = complex(image.width(), image.height())
    size *= 2 * disc.radius / max(size.real, size.imag)
    painter.save()
    painter.setClipPath(clip, Qt.ClipOperation.IntersectClip)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(to_rect(Box.around(disc.centre, size)), image)
    painter.restore()
    name = " ".join(figure.labels[0].content.lines)
    pill(painter, disc.rim(-DOWN), name, colours.ink, colours.canvas, colours.grid)


def notice(painter: QPainter, text: str, width: int, colours: Colours) -> None:
    """At the top of the viewport, whatever the zoom."""
    painter.resetTransform()
    length = painting.measure(text, "text") + 24
    rect = QRectF((width - length) / 2, 8, length, 26)
    painter.setPen(pen(colours.warning, 1.2))
    painter.setBrush(colours.window)
    painter.drawRoundedRect(rect, 13, 13)
    painter.setFont(painting.font("text"))
    painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, text)


def waiters(painter: QPainter, figure: EdgeFigure, count: int, colours: Colours) -> None:
    """How many wait on an edge, just short of the bars that hold them."""
    t = next((label.t for label in figure.labels if label.content.field == "when"), 0.5)
    centre = figure.curve.at(t) - 17 * figure.curve.heading(t)
    pill(painter, centre, compact(count), colours.canvas, colours.warning, colours.canvas)
