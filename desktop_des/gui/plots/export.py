"""Plots as PNG, SVG and CSV files."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGraphicsView

from desktop_des.gui.plots.charts import Chart
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets import rendering
from desktop_des.support.disk import replacing
from desktop_des.support.errors import ModelError
from desktop_des.support.spreadsheet import as_text

FILTERS = "PNG picture (*.png);;SVG drawing (*.svg);;CSV table (*.csv)"
_PNG_SCALE = 2


def export_plots(view: QGraphicsView, charts: Sequence[Chart], path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix not in (".png", ".svg", ".csv"):
        raise ModelError(f"Cannot tell the format of {path.name}. End it in .png, .svg or .csv.")
    data = _table(charts) if suffix == ".csv" else picture_of(view, suffix)
    with replacing(path) as file:
        file.write(data)


def _table(charts: Sequence[Chart]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["plot", "kind", "series", "x", "y"])
    for number, chart in enumerate(charts, start=1):
        for name, xs, ys in chart.table():
            heading = (number, chart.plot.kind, as_text(name))
            writer.writerows(
                (*heading, x, y) for x, y in zip(xs.tolist(), ys.tolist(), strict=True)
            )
    return text.getvalue().encode()


def picture_of(view: QGraphicsView, suffix: str) -> bytes:
    """pyqtgraph's own SVG exporter cannot read the paths that this Qt writes."""
    source = view.mapToScene(view.viewport().rect()).boundingRect()
    size = view.viewport().size() * (_PNG_SCALE if suffix == ".png" else 1)

    def paint(painter: QPainter) -> None:
        target = QRectF(0, 0, size.width(), size.height())
        painter.fillRect(target, theme.colours().canvas)
        view.scene().render(painter, target, source)

    return rendering.painted(suffix, size, paint, dpi=view.logicalDpiX())
