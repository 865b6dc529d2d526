"""A summary as pictures: intervals, a response against a parameter, and box plots."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QWidget

from desktop_des.analysis.experiments.scenarios import show_value
from desktop_des.analysis.statistics.estimates import Reals
from desktop_des.gui.experiments.summary import Summary
from desktop_des.gui.experiments.tables import joint, star_label, starred
from desktop_des.gui.plots.arithmetic import drawable
from desktop_des.gui.plots.axes import Axes, Caption, as_html, series_colour
from desktop_des.gui.plots.static_plot import StaticPlot as Sketch
from desktop_des.gui.settings import theme
from desktop_des.support.shortening import cut

_FEW = 40  # scenarios, up to which the marks are bold
_MOST_LINES = 7


class SummaryChart(Sketch):
    """Draws only while it is in sight."""

    def __init__(
        self, name: str, draw: Callable[[Axes, Summary], Caption], parent: QWidget
    ) -> None:
        super().__init__(f"experiment.{name}", parent)
        self._draw = draw
        self._summary: Summary | None = None
        self._caption: Caption = []
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.axes.getAxis("left").setWidth(56)
        self.axes.showGrid(y=True, alpha=0.4)
        self.axes.vb.sigResized.connect(self._show_caption)
        self.sigDeviceRangeChanged.connect(self.redraw)
        self.recoloured.connect(self.redraw)

    def show_summary(self, summary: Summary) -> None:
        self._summary = summary
        self.redraw()

    def redraw(self) -> None:
        if self._summary and self.isVisible():
            self._caption = self._draw(self.blank(), self._summary)
            self._draw_target(self._summary.question.target)
            self._show_caption()

    def _draw_target(self, target: float | None) -> None:
        if target is not None and np.isfinite(_drawable(target)):
            colour = theme.colours().error
            pen = pg.mkPen(colour, width=1.5, style=Qt.PenStyle.DashLine)
            self.axes.addItem(pg.InfiniteLine(target, angle=0, pen=pen))
            self._caption.append((f"- - target {show_value(target)}", colour))

    def _show_caption(self) -> None:
        self.axes.set_caption(self._caption)

    def showEvent(self, event: QShowEvent) -> None:
        self.redraw()


def _drawable(values: Any) -> Reals:
    return drawable(np.array(values, float))


def _estimates(summary: Summary) -> tuple[Reals, Reals]:
    """The means, and a row of two ends for each."""
    found = summary.estimates
    ends = _drawable([each.interval or (None, None) for each in found])
    return _drawable([each.mean for each in found]), ends


def _strokes(axes: Axes, strokes: list[tuple[Any, Any, Any, Any]], pen: Any) -> None:
    """Each stroke is arrays of the x and y of one end, and those of the other."""
    ends = np.vstack([np.column_stack(stroke) for stroke in strokes])
    points = ends[np.isfinite(ends).all(axis=1)].reshape(-1, 2)
    if len(points):
        axes.addItem(pg.PlotCurveItem(points[:, 0], points[:, 1], connect="pairs", pen=pen))


def _points(axes: Axes, x: Reals, y: Reals, ends: Reals, colour: QColor, few: bool) -> None:
    ink = colour if few else theme.faded(colour, 0.4)
    _strokes(axes, [(x, ends[:, 0], x, ends[:, 1])], pg.mkPen(ink, width=2 if few else 1))
    if (known := np.isfinite(x) & np.isfinite(y)).any():
        star = colour is theme.colours().fired  # so that colour is not the only sign
        looks = {"size": (8 if few else 3) * (2 if star else 1), "pen": None, "brush": colour}
        symbol = "star" if star else "o"
        axes.addItem(pg.ScatterPlotItem(x[known], y[known], symbol=symbol, **looks))


def _name_bottom(axes: Axes, text: str, ticks: list[tuple[float, str]] | None) -> None:
    axis = axes.getAxis("bottom")
    axis.setTicks([ticks] if ticks else None)
    axis.setLabel(as_html([(cut(text, 80), None)]))


def _by_scenario(axes: Axes, summary: Summary) -> list[tuple[Any, QColor]]:
    """Lays out the bottom axis. Gives masks of the others and the contenders, with colours."""
    settings = [runs.scenario.parameters for runs in summary.findings.runs]
    count = len(settings)
    labels = [", ".join(map(show_value, each.values())) for each in settings[:_FEW]]
    room = max(axes.getViewWidget().width() - 80, 100) / count
    fits = max(map(axes.getViewWidget().fontMetrics().horizontalAdvance, labels)) < room
    if fits and count <= _FEW:
        _name_bottom(axes, ", ".join(settings[0]), list(enumerate(labels, start=1)))
    else:
        step = math.ceil(45 / room)
        numbers = [(float(n), str(n)) for n in range(1, count + 1, step)] if count <= _FEW else None
        _name_bottom(axes, "Scenario", numbers)
    axes.setXRange(0.5, count + 0.5, padding=0.01)
    close = np.isin(np.arange(count), list(starred(summary)))
    return [(~close, series_colour(0)), (close, theme.colours().fired)]


def _key(summary: Summary) -> Caption:
    return [(star_label(summary), theme.colours().fired)] * bool(starred(summary))


def draw_intervals(axes: Axes, summary: Summary) -> Caption:
    means, ends = _estimates(summary)
    places = np.arange(1.0, len(means) + 1)
    for chosen, colour in _by_scenario(axes, summary):
        _points(axes, places[chosen], means[chosen], ends[chosen], colour, len(means) <= _FEW)
    intervals = f"{'joint ' * joint(summary)}95% intervals"
    return [(f"{summary.question.response}, with {intervals}", None), *_key(summary)]


def draw_boxes(axes: Axes, summary: Summary) -> Caption:
    few = len(summary.boxes) <= _FEW
    for chosen, colour in _by_scenario(axes, summary):
        x = np.flatnonzero(chosen) + 1.0
        least, low, middle, high, most = _drawable(summary.boxes[chosen]).T
        left, right = x - 0.2, x + 0.2
        whiskers = [(x, least, x, low), (x, high, x, most)]
        _strokes(axes, whiskers, pg.mkPen(colour if few else theme.faded(colour, 0.3)))
        if not few:
            _strokes(axes, [(x, low, x, high)], pg.mkPen(colour))
        elif (known := np.isfinite(low + high)).any():
            looks = {"width": 0.4, "pen": colour, "brush": theme.faded(colour, 0.2)}
            axes.addItem(pg.BarGraphItem(x=x[known], y0=low[known], y1=high[known], **looks))
            _strokes(axes, [(left, middle, right, middle)], pg.mkPen(colour, width=2))
    return [(f"{summary.question.response}: range, quartiles and median", None), *_key(summary)]


def numeric_parameters(summary: Summary) -> list[str]:
    settings = [runs.scenario.parameters for runs in summary.findings.runs]
    return [n for n in settings[0] if not any(isinstance(each[n], tuple) for each in settings)]


def draw_against(axes: Axes, summary: Summary, parameter: str) -> Caption:
    """Scenarios that differ only in this parameter are joined, if that makes few lines."""
    settings = [runs.scenario.parameters for runs in summary.findings.runs]
    if parameter not in numeric_parameters(summary):
        _name_bottom(axes, "", None)
        return [("Vary a parameter to see the response against it.", None)]
    x, (means, ends) = _drawable([each[parameter] for each in settings]), _estimates(summary)
    others = [name for name in settings[0] if name != parameter]
    lines: dict[str, list[int]] = {}
    for index in np.argsort(x).tolist():
        rest = (show_value(settings[index][name]) for name in others)
        lines.setdefault(", ".join(rest), []).append(index)
    joined = len(lines) <= _MOST_LINES and len(lines) < len(x)
    by = f", by {' and '.join(others)}:" if joined and others else ""
    caption: Caption = [(summary.question.response + by, None)]
    for number, (label, members) in enumerate(
        (lines if joined else {"": [*range(len(x))]}).items()
    ):
        colour, along, up = series_colour(number), x[members], means[members]
        if joined and np.isfinite(along + up).any():
            axes.addItem(pg.PlotCurveItem(along, up, pen=colour, connect="finite", antialias=True))
        _points(axes, along, up, ends[members], colour, len(x) <= _FEW)
        caption += [(f"● {label}", colour)] * bool(label)
    values = np.unique(x[np.isfinite(x)]).tolist()
    whole = len(values) <= 12 and all(value % 1 == 0 for value in values)
    _name_bottom(axes, parameter, [(v, show_value(v)) for v in values] if whole else None)
    axes.enableAutoRange(x=True)
    return caption
