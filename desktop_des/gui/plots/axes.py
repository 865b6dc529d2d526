"""A pair of axes in the theme's colours, for every plot in the program."""

import html
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics

from desktop_des.gui import theme

Caption = list[tuple[str, QColor | None]]

_LEFT_WIDTH = 46


def make_axes() -> Any:
    """A `PlotItem` without pyqtgraph's menus and buttons."""
    item, colours = pg.PlotItem(enableMenu=False), theme.colours()
    item.hideButtons()
    item.setMouseEnabled(False, False)
    font = QFont()
    font.setPointSizeF(max(font.pointSizeF(), 9) * 0.88)
    for side in ("left", "bottom"):
        axis = item.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setPen(colours.grid if not colours.dark else colours.muted.darker(160))
        axis.setTextPen(colours.muted)
        axis.setStyle(tickFont=font, maxTickLevel=1, tickLength=3, hideOverlappingLabels=False)
    item.getAxis("left").setWidth(_LEFT_WIDTH)
    item.getAxis("bottom").setStyle(hideOverlappingLabels=True)
    return item


def series_colour(index: int) -> QColor:
    series = theme.colours().series
    return series[index % len(series)]


def caption(parts: Sequence[tuple[str, QColor | None]]) -> str:
    """Plain texts as the HTML that pyqtgraph insists on. No colour means muted."""
    muted = theme.colours().muted
    return "&nbsp;&nbsp; ".join(
        f'<span style="color: {theme.legible(colour or muted).name()}">'
        f"{html.escape(text[:120])}</span>"
        for text, colour in parts
    )


def set_caption(item: Any, parts: Sequence[tuple[str, QColor | None]]) -> None:
    metrics, room, fitting = QFontMetrics(QFont()), int(item.vb.width()) + 6, []
    for words, colour in parts:
        if room > 0:
            fitting.append((metrics.elidedText(words, Qt.TextElideMode.ElideRight, room), colour))
        room -= metrics.horizontalAdvance(f"{words}   ")
    text = caption(fitting)
    if item.titleLabel.text != text:
        item.setTitle(text, justify="left", size=f"{max(QFont().pointSizeF(), 9):g}pt")
        # A caption must never push the plot out of its panel.
        item.titleLabel.updateMin = lambda: None
        item.titleLabel.setMinimumWidth(0)
        item.titleLabel._sizeHint = {}
        item.titleLabel.setMaximumHeight(20)
        item.layout.setRowFixedHeight(0, 20)
