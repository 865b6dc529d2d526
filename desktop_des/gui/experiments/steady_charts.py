"""Drawing Welch's plot, and the batch means of a long run."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from desktop_des.analysis.statistics.steady_state import LongRun, Transient, moving_average
from desktop_des.gui.plots.axes import Axes, series_colour
from desktop_des.gui.settings import theme


def draw_transient(axes: Axes, transient: Transient, window: int) -> None:
    slices = transient.slices
    if slices.weights.any():
        known, faint = slices.weights > 0, theme.faded(theme.colours().muted, 0.3)
        axes.plot(slices.middles[known], slices.means[known], pen=faint)
        times, means = moving_average(slices, window)
        known = ~np.isnan(means)
        axes.plot(times[known], means[known], pen=pg.mkPen(series_colour(0), width=2))
    if transient.warm_up:
        pen = pg.mkPen(series_colour(1), style=Qt.PenStyle.DashLine)
        axes.addItem(pg.InfiniteLine(transient.warm_up, pen=pen))
    axes.setXRange(0, slices.times[-1], padding=0.01)


def draw_batches(axes: Axes, run: LongRun) -> None:
    mean, margin = run.batch_means.mean, run.batch_means.half_width
    assert mean is not None
    colour, batches = series_colour(0), run.batches
    shade, known = theme.faded(colour, 0.15), batches.weights > 0
    if margin is not None:
        band = (mean - margin, mean + margin)
        axes.addItem(pg.LinearRegionItem(band, "horizontal", shade, shade, movable=False))
    axes.addItem(pg.InfiniteLine(mean, angle=0, pen=colour))
    axes.addItem(
        pg.ScatterPlotItem(batches.middles[known], batches.means[known], pen=None, brush=colour)
    )
    axes.setXRange(0, batches.times[-1], padding=0.01)
