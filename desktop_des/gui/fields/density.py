"""A small picture of a distribution, worked out on another thread since SciPy is slow to load."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from desktop_des.gui.settings import theme
from desktop_des.gui.tasks.task import BackgroundTask
from desktop_des.gui.widgets.eliding import fit_text
from desktop_des.gui.widgets.exceptions import reports_exceptions
from desktop_des.language.editing.completion import ConstantDraw
from desktop_des.support.numbers import show_apart

if TYPE_CHECKING:
    from desktop_des.analysis.statistics.distributions import Outline

_PLOT_HEIGHT = 56
_WIDEST_BAR = 16


def _outline(draw: ConstantDraw) -> Outline | None:
    from desktop_des.analysis.statistics.distributions import outline

    return outline(draw.form, *draw.arguments)


class Density(QWidget):
    # The outline has arrived.
    ready = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("assist.density")
        self.outline: Outline | None = None
        self._draw: ConstantDraw | None = None
        self._task = BackgroundTask("density", self)
        self._task.ended.connect(self._take)
        self.setFixedHeight(_PLOT_HEIGHT + 2 * self.fontMetrics().height() + 8)
        self.hide()

    def show_draw(self, draw: ConstantDraw | None) -> None:
        if draw == self._draw:
            return
        self._draw = draw
        if draw:
            self._task.start(lambda _: _outline(draw))
        else:
            self._task.discard()
            self._show(None)

    def _take(self, outline: Outline | None, _error: str) -> None:
        self._show(outline)
        self.ready.emit()

    def _show(self, outline: Outline | None) -> None:
        self.outline = outline
        self.setAccessibleName(f"mean {outline.mean:.4g}, sd {outline.sd:.4g}" if outline else "")
        self.setVisible(outline is not None)
        self.update()

    @reports_exceptions
    def paintEvent(self, event: QPaintEvent) -> None:
        if not (outline := self.outline):
            return
        colours, line, align = theme.colours(), self.fontMetrics().height(), Qt.AlignmentFlag
        plot = QRectF(1, line + 5, self.width() - 2, _PLOT_HEIGHT)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._plot(painter, outline, plot)
            painter.setPen(colours.ink)
            metrics = self.fontMetrics()
            moments = fit_text(self.accessibleName(), metrics, self.width())
            painter.drawText(self.rect(), align.AlignLeft, moments)
            painter.setPen(colours.muted)
            painter.drawLine(plot.bottomLeft(), plot.bottomRight())
            what = "probability" if outline.discrete else "density"
            painter.drawText(self.rect(), align.AlignHCenter | align.AlignBottom, what)
            if len(outline.xs) > 1:
                room = (self.width() - metrics.horizontalAdvance(f" {what} ")) / 2
                ends = [float(outline.xs[0]), float(outline.xs[-1])]
                texts = show_apart(ends, 8 if outline.discrete else 4)
                for text, side in zip(texts, (align.AlignLeft, align.AlignRight), strict=True):
                    shown = fit_text(text, metrics, room)
                    painter.drawText(self.rect(), side | align.AlignBottom, shown)

    def _plot(self, painter: QPainter, outline: Outline, plot: QRectF) -> None:
        colours, tallest = theme.colours(), max(outline.heights)
        low, width = outline.xs[0], outline.xs[-1] - outline.xs[0]
        bar = min(_WIDEST_BAR, 0.7 * plot.width() / len(outline.xs)) if outline.discrete else 0

        def point(x: float, height: float) -> QPointF:
            share = (x - low) / width if width else 0.5
            across = plot.left() + bar / 2 + share * (plot.width() - bar)
            return QPointF(across, plot.bottom() - plot.height() * (height / tallest))

        tops = list(map(point, outline.xs, outline.heights))
        if outline.discrete:
            for top in tops:
                box = QRectF(top.x() - bar / 2, top.y(), bar, plot.bottom() - top.y())
                painter.fillRect(box, theme.faded(colours.accent, 0.75))
        else:
            painter.setPen(QPen(colours.accent, 1.5))
            painter.setBrush(theme.faded(colours.accent, 0.18))
            painter.drawPolygon(QPolygonF([plot.bottomLeft(), *tops, plot.bottomRight()]))
        if low <= outline.mean <= low + width:
            painter.setPen(QPen(colours.ink, 1, Qt.PenStyle.DashLine))
            painter.drawLine(point(outline.mean, 0), point(outline.mean, tallest))
