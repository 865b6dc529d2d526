"""One class for each kind of plot. Each draws a snapshot, and can list what it shows."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from desktop_des.engine.debugging.close_up import CloseUp
from desktop_des.engine.debugging.snapshot import Snapshot
from desktop_des.engine.memory.series import Points, Reals, Series
from desktop_des.gui.plots import arithmetic
from desktop_des.gui.plots.axes import Axes, Caption, series_colour
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.exceptions import reports_exceptions
from desktop_des.language.types import Type
from desktop_des.model.records import Plot, PlotKind
from desktop_des.support.numbers import show, show_apart, show_to

# A name, and its points.
Table = Iterator[tuple[str, Reals, Reals]]
_NONE = np.zeros(0)
_READABLE_STEPS = 100  # up a plot, which its read-out can tell apart
_REACH = (5, 8)  # pixels across and up, within which a click is on a spike


class Chart:
    def __init__(self, plot: Plot, first_colour: int) -> None:
        self.plot = plot
        self.item = Axes()
        self.item.disableAutoRange()
        self.colours = [series_colour(first_colour + i) for i in range(len(plot.series))]
        self.snapshot: Snapshot | None = None
        self.build()

    def build(self) -> None:
        raise NotImplementedError

    def draw(self) -> Caption:
        raise NotImplementedError

    def table(self) -> Table:
        raise NotImplementedError

    def show(self, snapshot: Snapshot | None) -> None:
        self.snapshot = snapshot
        parts = self.draw()
        probe_errors = snapshot.program.probe_errors if snapshot else {}
        errors = [probe_errors[text] for text in self.plot.series if text in probe_errors]
        parts += [(error, theme.colours().error) for error in errors]
        self.item.set_caption(parts, self.ending())

    def ending(self) -> str:
        """The end of the caption, which always has room."""
        return ""

    def series(self, text: str) -> Series | None:
        return self.snapshot.series.get(text) if self.snapshot else None

    def add(self, item: Any) -> Any:
        self.item.addItem(item)
        return item

    def set_ranges(self, xs: tuple[float, float] | None, ys: list[Reals], *, whole: bool) -> None:
        values = np.concatenate([_NONE, *ys])
        values = values[~np.isnan(arithmetic.drawable(values))]
        low, high = (min(values.min(), 0), values.max()) if len(values) else (0, 1)
        if len(values) and values.min() > 0.8 * high > 0 and values.min() < high:
            low = values.min()
        low, high = arithmetic.roomy(low, high)
        self.item.setRange(
            xRange=xs and arithmetic.roomy(*xs),
            yRange=(low - (high - low) * 0.06, high + (high - low) * 0.08),
            padding=0,
        )
        # Few ticks, as stacked plots are low; and none between the values of a count.
        spacing = max(arithmetic.tick_spacing(low, high, self.item.vb.height() / 34), float(whole))
        self.item.space_left_ticks(spacing)


class TimeChart(Chart):
    """Levels as steps, and a tally's observations as dots."""

    def build(self) -> None:
        colours = theme.colours()
        self.view = (0.0, 1.0)
        self.cursor: float | None = None
        self.close_up: CloseUp | None = None
        self.item.setMouseEnabled(True, False)
        shade = theme.faded(colours.muted, 0.13)
        self._warm_up = self.add(pg.LinearRegionItem((0, 0), brush=shade, pen=shade, movable=False))
        # Wider or smoothed lines take a hundred times as long to paint.
        self.curves = [self.add(pg.PlotCurveItem(pen=colour)) for colour in self.colours]
        self._means = [
            self.add(pg.PlotCurveItem(pen=pg.mkPen(colour, style=Qt.PenStyle.DashLine)))
            for colour in (self.colours if self.plot.mean else ())
        ]
        self.dots = [self.add(_Dots(colour)) for colour in self.colours]
        self._line = self.add(pg.InfiniteLine(pen=colours.muted))

    def table(self) -> Table:
        for text in self.plot.series:
            yield text, *self._points(text)[:2]

    def _points(self, text: str) -> Points:
        series = self.series(text)
        return (
            arithmetic.points_of(series, text, self.close_up) if series else (_NONE, _NONE, _NONE)
        )

    def spike_at(self, time: float, height: float) -> tuple[str, float, float, float] | None:
        """The series, the value at the tip, and the times between which it took that value."""
        across, up = self.item.vb.viewPixelSize()
        for text in self.plot.series:
            times, values, _ = self._points(text)
            reach = (across * _REACH[0], up * _REACH[1])
            if (tip := arithmetic.spike_at(times, values, (time, height), reach)) is not None:
                later = times[times > times[tip]]
                end = later[0] if len(later) else times[tip]
                return text, float(values[tip]), float(times[tip]), float(end)
        return None

    def draw(self) -> Caption:
        clock = self.snapshot.moment.clock if self.snapshot else 0.0
        warm_up = min(self.snapshot.warm_up, self.view[1]) if self.snapshot else 0.0
        self._warm_up.setVisible(warm_up > self.view[0])
        self._warm_up.setRegion((max(0.0, self.view[0]), warm_up))
        self._line.setVisible(self.cursor is not None)
        self._line.setPos(self.cursor or 0)
        parts: Caption = []
        drawn = [
            self._draw_series(i, text, clock, parts) for i, text in enumerate(self.plot.series)
        ]
        whole = all((series := self.series(t)) and series.whole for t in self.plot.series)
        self.set_ranges(self.view, drawn, whole=whole)
        return parts

    def ending(self) -> str:
        pixel = (self.view[1] - self.view[0]) / max(1, self.item.vb.width())
        return "" if self.cursor is None else f"at {show_to(self.cursor, pixel)}"

    def _draw_series(self, index: int, text: str, clock: float, parts: Caption) -> Reals:
        series, pixels = self.series(text), max(50, int(self.item.vb.width()))
        times, values, means = self._points(text)
        is_tally = bool(series and series.is_tally)
        xs, ys = arithmetic.in_view(
            times, values, self.view, pixels, held_until=None if is_tally else clock
        )
        steps = (_NONE, _NONE) if is_tally else (xs.repeat(2)[1:], ys.repeat(2)[:-1])
        self.curves[index].setData(*steps, connect="finite")
        self.dots[index].set_points(*((xs, ys) if is_tally else (_NONE, _NONE)))
        value = arithmetic.value_at(times, values, clock if self.cursor is None else self.cursor)
        known = self.cursor is None or self.cursor <= clock
        low, high = self.item.vb.viewRange()[1]
        if known and value is not None:
            digits = 4 if is_tally else 6  # as in the table of statistics
            text = f"{text} = {show_to(value, (high - low) / _READABLE_STEPS, digits)}"
        parts.append((text, self.colours[index]))
        if self.plot.mean:
            mean = series.mean if series else math.nan
            running = np.append(times, clock), np.append(means, mean)
            line = arithmetic.in_view(*running, self.view, pixels // 3, held_until=None)
            self._means[index].setData(*line, connect="finite")
            parts.append((f"mean {'–' if math.isnan(mean) else show(mean, 4)}", None))
        return ys


class _Dots(pg.GraphicsObject):  # type: ignore[misc]
    """Thousands of points in one call; pyqtgraph's scatter plot is too slow for every frame."""

    def __init__(self, colour: QColor) -> None:
        super().__init__()
        self._colour = colour
        self.points = (_NONE, _NONE)

    def set_points(self, xs: Reals, ys: Reals) -> None:
        finite = np.isfinite(arithmetic.drawable(xs)) & np.isfinite(arithmetic.drawable(ys))
        self.prepareGeometryChange()
        self.points = (xs[finite], ys[finite])
        self.update()

    def boundingRect(self) -> Any:
        return self.viewRect() or pg.QtCore.QRectF()

    @reports_exceptions
    def paint(self, painter: Any, *_: Any) -> None:
        transform, (xs, ys) = painter.transform(), self.points
        painter.resetTransform()
        painter.setPen(pg.mkPen(self._colour, width=4 if len(xs) < 300 else 2))
        painter.drawPointsNp(
            xs * transform.m11() + transform.dx(), ys * transform.m22() + transform.dy()
        )


class _BarChart(Chart):
    def build(self) -> None:
        self.bars = [
            self.add(pg.BarGraphItem(x0=[], x1=[], height=[], brush=theme.faded(c, 0.6), pen=c))
            for c in self.colours
        ]

    def bars_of(self, text: str) -> tuple[Reals, Reals, Reals]:
        """Left edges, right edges and heights."""
        raise NotImplementedError

    def caption_of(self, text: str) -> str:
        return ""

    def table(self) -> Table:
        for text in self.plot.series:
            left, right, heights = self.bars_of(text)
            yield text, (left + right) / 2, heights

    def draw(self) -> Caption:
        parts: Caption = []
        edges, heights = [_NONE], [np.zeros(1)]
        for text, colour, bars in zip(self.plot.series, self.colours, self.bars, strict=True):
            left, right, height = self.bars_of(text)
            bars.setOpts(x0=left, x1=right, height=np.nan_to_num(arithmetic.drawable(height)))
            edges, heights = [*edges, left, right], [*heights, height]
            parts += [(text, colour), (self.caption_of(text), None)]
        every = np.concatenate(edges)
        self.set_ranges((every.min(), every.max()) if len(every) else (0, 1), heights, whole=False)
        return parts


class HistogramChart(_BarChart):
    def bars_of(self, text: str) -> tuple[Reals, Reals, Reals]:
        series = self.series(text)
        edges, shares = arithmetic.histogram(series) if series else (np.zeros(1), _NONE)
        return edges[:-1], edges[1:], shares

    def caption_of(self, text: str) -> str:
        series = self.series(text)
        if not (series and len(series.bin_weights)):
            return "histogram"
        percents = (50, 90, 99)
        values = show_apart([arithmetic.percentile(series, p / 100) for p in percents], 3)
        return ", ".join(f"p{p} {value}" for p, value in zip(percents, values, strict=True))


class AutocorrelationChart(_BarChart):
    def bars_of(self, text: str) -> tuple[Reals, Reals, Reals]:
        series = self.series(text)
        lags, correlations, _ = arithmetic.autocorrelation(series) if series else (_NONE, _NONE, 0)
        half = 0.3 * lags[0] if len(lags) else 0
        return lags - half, lags + half, correlations

    def caption_of(self, text: str) -> str:
        series = self.series(text)
        return f"correlation by {'lag' if series and series.is_tally else 'time lag'}"


class ArrayChart(_BarChart):
    def _values(self, text: str) -> Reals | None:
        for variable in self.snapshot.variables if self.snapshot else ():
            symbol = variable.symbol
            if symbol.name == text and symbol.type == Type.TALLY:
                return np.array([summary["mean"] for summary in variable.summaries], float)
            if symbol.name == text:
                return np.array(variable.values, float)
        return None

    def bars_of(self, text: str) -> tuple[Reals, Reals, Reals]:
        values = self._values(text)
        heights = _NONE if values is None else values
        width = 0.8 / len(self.plot.series)
        left = (
            np.arange(len(heights), dtype=np.float64) - 0.4 + width * self.plot.series.index(text)
        )
        self.item.getAxis("bottom").setTickSpacing(levels=[(max(1, len(heights) // 8), 0)])
        return left, left + width, heights

    def caption_of(self, text: str) -> str:
        return "is not a variable" if self.snapshot and self._values(text) is None else "by element"


class VersusChart(Chart):
    def build(self) -> None:
        self.dots = [self.add(_Dots(colour)) for colour in self.colours[1:]]

    def table(self) -> Table:
        for text in self.plot.series[1:]:
            across, up = self.series(self.plot.series[0]), self.series(text)
            yield text, *(arithmetic.paired(across, up) if across and up else (_NONE, _NONE))

    def draw(self) -> Caption:
        for dots, (_, xs, ys) in zip(self.dots, self.table(), strict=True):
            dots.set_points(xs, ys)
        every = np.concatenate([_NONE, *(dots.points[0] for dots in self.dots)])
        low, high = (every.min(), every.max()) if len(every) else (0, 1)
        margin = (high - low) * 0.04 or 0.5
        self.set_ranges(
            (low - margin, high + margin), [d.points[1] for d in self.dots], whole=False
        )
        if len(self.plot.series) < 2:
            return [("Right-click, and add a series to plot against this one.", None)]
        names: Caption = list(zip(self.plot.series[1:], self.colours[1:], strict=True))
        return [*names, (f"against {self.plot.series[0]}", None)]


CHARTS: dict[PlotKind, type[Chart]] = {
    "time": TimeChart,
    "histogram": HistogramChart,
    "autocorrelation": AutocorrelationChart,
    "bars": ArrayChart,
    "versus": VersusChart,
}
