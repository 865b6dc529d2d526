"""Draws a chart in the window."""

from typing import Any, assert_never

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QWidget

from desktop_des.analysis.charts.description import (
    Boxes,
    Categories,
    Chart,
    Ink,
    Line,
    Mark,
    Points,
    Rule,
)
from desktop_des.gui.plots.arithmetic import drawable
from desktop_des.gui.plots.axes import Axes, as_html, series_colour
from desktop_des.gui.plots.static_plot import StaticPlot
from desktop_des.gui.settings import theme
from desktop_des.support.shortening import cut


class ChartView(StaticPlot):
    """Draws only while it is in sight."""

    def __init__(self, name: str, parent: QWidget) -> None:
        super().__init__(name, parent)
        self.chart: Chart | None = None
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.axes.getAxis("left").setWidth(56)
        self.axes.showGrid(y=True, alpha=0.4)
        self.axes.vb.sigResized.connect(self._show_caption)
        self.sigDeviceRangeChanged.connect(self.redraw)
        self.recoloured.connect(self.redraw)

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self.redraw()

    def redraw(self) -> None:
        if self.chart and self.isVisible():
            axes = self.blank()
            for mark in self.chart.marks:
                _draw(axes, mark, dense=self.chart.is_dense)
            self._lay_out_axes(self.chart)
            self._show_caption()

    def _lay_out_axes(self, chart: Chart) -> None:
        if isinstance(chart.x, Categories):
            width = max(self.width() - 80, 100)
            title, ticks = chart.x.fitted(width, self.fontMetrics().horizontalAdvance)
            self.axes.setXRange(0.5, len(chart.x.labels) + 0.5, padding=0.01)
        else:
            title, ticks = chart.x
            self.axes.enableAutoRange(x=True)
        bottom = self.axes.getAxis("bottom")
        bottom.setTicks([list(ticks)] if ticks else None)
        bottom.setLabel(as_html([(cut(title, 80), None)]))
        self.axes.setLabel("left", as_html([(chart.y_title, None)]) if chart.y_title else "")

    def _show_caption(self) -> None:
        parts = self.chart.caption if self.chart else ()
        self.axes.set_caption(
            [(text, None if ink is None else _colour(ink)) for text, ink in parts]
        )

    def showEvent(self, event: QShowEvent) -> None:
        self.redraw()


def _colour(ink: Ink) -> QColor:
    if isinstance(ink, int):
        return series_colour(ink)
    return {"highlight": theme.colours().fired, "target": theme.colours().error}[ink]


def _draw(axes: Axes, mark: Mark, *, dense: bool) -> None:
    colour = _colour(mark.ink)
    match mark:
        case Points():
            _points(axes, mark, colour, dense=dense)
        case Line():
            x, y = drawable(mark.x), drawable(mark.y)
            if np.isfinite(x + y).any():
                axes.addItem(pg.PlotCurveItem(x, y, pen=colour, connect="finite", antialias=True))
        case Boxes():
            _boxes(axes, mark, colour, dense=dense)
        case Rule():
            if np.isfinite(drawable(np.array(mark.y))):
                pen = pg.mkPen(colour, width=1.5, style=Qt.PenStyle.DashLine)
                axes.addItem(pg.InfiniteLine(mark.y, angle=0, pen=pen))
        case _:
            assert_never(mark)


def _points(axes: Axes, mark: Points, colour: QColor, *, dense: bool) -> None:
    pen = pg.mkPen(theme.faded(colour, 0.4)) if dense else pg.mkPen(colour, width=2)
    _strokes(axes, [(mark.x, mark.low, mark.x, mark.high)], pen)
    size = 3 if dense else 8
    # A star, so that colour is not the only sign.
    symbol, size = ("star", 2 * size) if mark.ink == "highlight" else ("o", size)
    _dots(axes, mark.x, mark.y, symbol=symbol, size=size, pen=None, brush=colour)


def _boxes(axes: Axes, mark: Boxes, colour: QColor, *, dense: bool) -> None:
    x, (first, low, median, high, last) = mark.x, drawable(mark.levels).T
    thin = theme.faded(colour, 0.3) if dense else colour
    _strokes(axes, [(x, first, x, low), (x, high, x, last)], pg.mkPen(thin))
    _dots(axes, *mark.outliers.T, size=2 if dense else 5, pen=thin, brush=None)
    if dense:
        _strokes(axes, [(x, low, x, high)], pg.mkPen(colour))
    elif (known := np.isfinite(low + high)).any():
        looks = {"width": 0.4, "pen": colour, "brush": theme.faded(colour, 0.2)}
        axes.addItem(pg.BarGraphItem(x=x[known], y0=low[known], y1=high[known], **looks))
        _strokes(axes, [(x - 0.2, median, x + 0.2, median)], pg.mkPen(colour, width=2))


def _dots(axes: Axes, x: Any, y: Any, **looks: Any) -> None:
    if (known := np.isfinite(drawable(x) + drawable(y))).any():
        axes.addItem(pg.ScatterPlotItem(x[known], y[known], **looks))


def _strokes(axes: Axes, strokes: list[tuple[Any, Any, Any, Any]], pen: Any) -> None:
    """Each stroke is arrays of the x and y of one end, and those of the other."""
    ends = drawable(np.vstack([np.column_stack(stroke) for stroke in strokes]))
    points = ends[np.isfinite(ends).all(axis=1)].reshape(-1, 2)
    if len(points):
        axes.addItem(pg.PlotCurveItem(points[:, 0], points[:, 1], connect="pairs", pen=pen))
