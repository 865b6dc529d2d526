"""A model's graph as a picture for slides and papers: dark on white, and nothing but the graph.

It needs neither a window nor a display, but must be called on the main thread.
"""

import math
import sys
from dataclasses import replace
from functools import cache

from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QApplication

from desktop_des.gui.canvas import painting
from desktop_des.gui.canvas.diagram import Diagram
from desktop_des.gui.canvas.figures import EdgeFigure, EventFigure
from desktop_des.gui.canvas.geometry import Box
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets import rendering
from desktop_des.model.layout import laid_out
from desktop_des.model.records import Model
from desktop_des.support.errors import ModelError

_MARGIN = 8
_DPI = 96
_PNG_SCALE = 3
_MOST_PIXELS = 24_000_000
# For a PDF this is 200 inches, the largest page that readers accept.
_LONGEST_SIDE = {".png": 12_000, ".pdf": 19_200, ".svg": 19_200}
_LAYERS = {EdgeFigure: -1, EventFigure: 1}


def svg_of(model: Model) -> bytes:
    return picture_of(model, ".svg")


def picture_of(model: Model, suffix: str) -> bytes:
    """A `.svg`, `.png` or `.pdf` file. Raises `ModelError` if there is nothing to draw."""
    if QApplication.instance() is None:
        _windowless_application()
    diagram = Diagram(painting.measure)
    diagram.update(laid_out(model.replace(displays=())))
    if diagram.box is None:
        raise ModelError("There is nothing to draw. Add an event first.")
    box = diagram.box.grown(_MARGIN)
    scale = _scale(box, suffix)
    size = QSize(math.ceil(box.size.real * scale), math.ceil(box.size.imag * scale))
    colours = replace(theme.colours_of(dark=False), canvas=QColor("white"))

    def paint(painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(0, 0, size.width(), size.height(), colours.canvas)
        painter.scale(scale, scale)
        painter.translate(-box.left, -box.top)
        for figure in sorted(diagram.figures.values(), key=lambda f: _LAYERS.get(type(f), 0)):
            painting.paint_figure(painter, figure, painting.Look(), colours)

    dpi = _DPI * _PNG_SCALE if suffix == ".png" else _DPI
    return rendering.painted(suffix, size, paint, dpi=dpi, title=model.name or "Event graph")


def _scale(box: Box, suffix: str) -> float:
    width, height = box.size.real, box.size.imag
    fitting = (_LONGEST_SIDE[suffix] - 1) / max(width, height)
    if suffix == ".png":
        return min(_PNG_SCALE, fitting, math.sqrt(_MOST_PIXELS / (width * height)))
    return min(1, fitting)


@cache
def _windowless_application() -> QApplication:
    # Windows always has a display, and there the offscreen platform has no fonts.
    offscreen = ["-platform", "offscreen", "-platformtheme", "offscreen"]
    return QApplication(["desktop-des", *([] if sys.platform == "win32" else offscreen)])
