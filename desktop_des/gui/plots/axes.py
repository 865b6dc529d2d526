"""A pair of axes in the theme's colours, for every plot in the program."""

import html
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics
from PySide6.QtWidgets import QGraphicsTextItem

from desktop_des.gui import theme

# Plain texts, each in its colour. No colour means muted.
Caption = list[tuple[str, QColor | None]]
_LEFT_WIDTH = 46
_CAPTION_HEIGHT = 20


class Axes(pg.PlotItem):  # type: ignore[misc]
    """Without pyqtgraph's menus and buttons."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.hideButtons()
        self.setMouseEnabled(False, False)
        font = QFont()
        font.setPointSizeF(max(font.pointSizeF(), 9) * 0.88)
        for side in ("left", "bottom"):
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickFont=font, maxTickLevel=1, tickLength=3)
            axis.setStyle(hideOverlappingLabels=side == "bottom")
        self.getAxis("left").setWidth(_LEFT_WIDTH)
        self.recolour()
        # Outside the layout, where pyqtgraph's own title would push the plot out of its panel.
        self.caption = QGraphicsTextItem(self)
        self._caption_html = ""
        self._tick_spacing = 0.0

    def recolour(self) -> None:
        colours = theme.colours()
        for axis in map(self.getAxis, ("left", "bottom")):
            axis.setPen(colours.muted.darker(160) if colours.dark else colours.grid)
            axis.setTextPen(colours.muted)

    def set_caption(self, parts: Caption) -> None:
        """Above the plot, and cut to its width."""
        metrics, room, fitting = QFontMetrics(QFont()), int(self.vb.width()) + 6, []
        for words, colour in parts:
            if room > 0:
                shown = metrics.elidedText(words, Qt.TextElideMode.ElideRight, room)
                fitting.append((shown, colour))
            room -= metrics.horizontalAdvance(f"{words}   ")
        if (text := as_html(fitting)) != self._caption_html:
            if not self._caption_html:
                self.layout.setRowFixedHeight(0, _CAPTION_HEIGHT)
            self._caption_html = text
            self.caption.setHtml(text)
        self.caption.setPos(self.vb.x(), self.layout.getContentsMargins()[1])

    def space_left_ticks(self, spacing: float) -> None:
        if spacing != self._tick_spacing:  # since setting it has the axis drawn afresh
            self._tick_spacing = spacing
            self.getAxis("left").setTickSpacing(levels=[(spacing, 0)])


def series_colour(index: int) -> QColor:
    series = theme.colours().series
    return series[index % len(series)]


def as_html(parts: Sequence[tuple[str, QColor | None]]) -> str:
    """pyqtgraph takes every label for HTML."""
    muted = theme.colours().muted
    return "&nbsp;&nbsp; ".join(
        f'<span style="color: {theme.legible(colour or muted).name()}">'
        f"{html.escape(text[:120])}</span>"
        for text, colour in parts
    )
