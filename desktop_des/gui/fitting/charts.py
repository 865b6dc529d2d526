"""Drawing fits against their data."""

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import Qt

from desktop_des.gui.fitting.calculations import Points
from desktop_des.gui.plots.axes import Axes, series_colour
from desktop_des.gui.plots.static_plot import StaticPlot
from desktop_des.gui.settings import theme

_DATA, _FIT = 0, 1  # places among the theme's colours
_MOST_OUTLINED = 200


def _bars(axes: Axes, edges: ArrayLike, heights: ArrayLike) -> None:
    edges, colour = np.asarray(edges), series_colour(_DATA)
    pen = theme.colours().canvas if len(edges) < _MOST_OUTLINED else pg.mkPen(None)
    axes.addItem(
        pg.BarGraphItem(
            x0=edges[:-1], x1=edges[1:], height=heights, brush=theme.faded(colour, 0.55), pen=pen
        )
    )
    axes.setXRange(edges[0], edges[-1], padding=0.01)


def draw_histogram(
    plot: StaticPlot, bars: Points, curve: Points | None, along: str, *, discrete: bool
) -> None:
    axes, colour, tallest = plot.blank(along), series_colour(_FIT), bars[1].max()
    _bars(axes, *bars)
    plot.name_left("probability" if discrete else "density")
    if curve and len(curve[1]):
        # A density may have no top, and must not flatten the data.
        tallest = max(tallest, min(np.nanmax(curve[1]), 1.5 * tallest))
        if discrete and len(curve[0]) <= 2 * len(bars[0]):
            axes.addItem(pg.ScatterPlotItem(*curve, size=8, pen=None, brush=colour))
        else:
            axes.plot(*curve, antialias=True, pen=pg.mkPen(colour, width=2))
    axes.setYRange(0, 1.06 * tallest, padding=0)


def draw_quantiles(plot: StaticPlot, points: Points, name: str) -> None:
    axes = plot.blank(f"quantiles of the {name}")
    plot.name_left("quantiles of the data")
    known = np.isfinite(points[0])
    xs, ys = points[0][known], points[1][known]
    ends = [min(xs.min(initial=np.inf), points[1][0]), max(xs.max(initial=-np.inf), points[1][-1])]
    pen = pg.mkPen(series_colour(_FIT), style=Qt.PenStyle.DashLine)
    axes.plot(ends, ends, antialias=True, pen=pen)
    brush = theme.faded(series_colour(_DATA), 0.7)
    axes.addItem(pg.ScatterPlotItem(xs, ys, size=5, pen=None, brush=brush))
    axes.setRange(xRange=ends, yRange=ends, padding=0.04)


def draw_outline(plot: StaticPlot, outline: Points, along: str) -> None:
    axes, colour = plot.blank(along), series_colour(_FIT)
    plot.name_left("density")
    pen, brush = pg.mkPen(colour, width=2), theme.faded(colour, 0.15)
    axes.plot(*outline, antialias=True, pen=pen, fillLevel=0, brush=brush)
    axes.setXRange(outline[0][0], outline[0][-1], padding=0.1)
    axes.setYRange(0, 1.1 * outline[1].max(), padding=0)


def draw_rates(plot: StaticPlot, rates: list[float], period: float, along: str, up: str) -> None:
    axes = plot.blank(along)
    _bars(axes, period * np.arange(len(rates) + 1), rates)
    plot.name_left(up)
    axes.setYRange(0, 1.06 * max(rates) or 1, padding=0)
    # Ticks that fall between periods would hide where each begins.
    every = next(n for n in (1, 2, 3, 6, 12, 24, 48, 96) if len(rates) <= 14 * n)
    axes.getAxis("bottom").setTickSpacing(levels=[(every * period, 0)])


def draw_cumulative(plot: StaticPlot, ordered: ArrayLike, right: float, along: str) -> None:
    axes, values = plot.blank(along), np.asarray(ordered)
    plot.name_left("share of the data")
    ranks = np.unique(np.linspace(0, len(values) - 1, 500).round().astype(int))
    xs, shares = np.r_[values[0], values[ranks]], np.r_[0, (ranks + 1) / len(values)]
    axes.plot(xs, shares, stepMode="right", pen=series_colour(_DATA))
    axes.setRange(xRange=(values[0], right), yRange=(0, 1), padding=0.04)
