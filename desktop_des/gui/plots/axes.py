"""A pair of axes in the theme's colours, for every plot in the program."""

import html
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtGui import QColor, QFont, QFontMetrics
from PySide6.QtWidgets import QGraphicsTextItem

from desktop_des.gui.plots.ticks import Axis
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.eliding import fit_text
from desktop_des.support.shortening import cut

# Plain texts, each in its colour. No colour means muted.
Caption = list[tuple[str, QColor | None]]
_LEFT_WIDTH = 46
_SPACE = "\xa0\xa0 "  # between the parts of a caption
_LINES_A_ROW = 5  # a caption may take one row for each so many lines of the plot's height


class Axes(pg.PlotItem):  # type: ignore[misc]
    """Without pyqtgraph's menus and buttons."""

    def __init__(self) -> None:
        font = QFont()
        font.setPointSizeF(max(font.pointSizeF(), 9) * 0.88)
        axes = {side: Axis(side, font) for side in ("left", "bottom")}
        super().__init__(enableMenu=False, axisItems=axes)
        self.hideButtons()
        self.setMouseEnabled(False, False)
        self.getAxis("left").setWidth(_LEFT_WIDTH)
        self.recolour()
        # Outside the layout, where pyqtgraph's own title would push the plot out of its panel.
        self.caption = QGraphicsTextItem(self)
        self._caption_html = ""
        self._caption_rows = 0
        self._tick_spacing = 0.0

    def recolour(self) -> None:
        colours = theme.colours()
        for axis in map(self.getAxis, ("left", "bottom")):
            axis.setPen(colours.muted.darker(160) if colours.dark else colours.grid)
            axis.setTextPen(colours.muted)

    def set_caption(self, parts: Caption, ending: str = "") -> None:
        """Above the plot, in as many rows as it can spare. The ending is the last to lose room."""
        metrics, width = QFontMetrics(QFont()), self.vb.width()
        most = max(1, int(self.height() / metrics.height() / _LINES_A_ROW))
        rows = _in_rows(parts, ending, metrics, width, most)
        # It keeps a row that it once needed, or the plot would jump as the values change.
        if (count := min(most, max(len(rows), self._caption_rows))) != self._caption_rows:
            self._caption_rows = count
            self.layout.setRowFixedHeight(0, count * metrics.height() + 5)
        if (text := "<br>".join(map(as_html, rows))) != self._caption_html:
            self._caption_html = text
            self.caption.setHtml(text)
        self.caption.setPos(self.vb.x(), self.layout.getContentsMargins()[1])

    def space_left_ticks(self, spacing: float) -> None:
        if spacing != self._tick_spacing:  # since setting it has the axis drawn afresh
            self._tick_spacing = spacing
            self.getAxis("left").setTickSpacing(levels=[(spacing, 0)])


def _in_rows(
    parts: Caption, ending: str, metrics: QFontMetrics, width: float, most: int
) -> list[Caption]:
    rows: list[Caption] = [[]]
    room, ending = width, fit_text(ending, metrics, width)
    kept = metrics.horizontalAdvance(_SPACE + ending) if ending else 0
    for words, colour in (part for part in parts if part[0]):
        if rows[-1] and len(rows) < most and metrics.horizontalAdvance(words) > room:
            rows.append([])
            room = width
        if shown := fit_text(words, metrics, room - (kept if len(rows) == most else 0)):
            rows[-1].append((shown, colour))
            room -= metrics.horizontalAdvance(shown + _SPACE)
        if shown != words and len(rows) == most:
            break
    if ending:
        if metrics.horizontalAdvance(ending) > room and len(rows) < most:
            rows.append([])
        rows[-1].append((ending, None))
    return rows


def series_colour(index: int) -> QColor:
    series = theme.colours().series
    return series[index % len(series)]


def as_html(parts: Sequence[tuple[str, QColor | None]]) -> str:
    """pyqtgraph takes every label for HTML."""
    muted = theme.colours().muted
    return _SPACE.join(
        f'<span style="color: {theme.legible(colour or muted).name()}">'
        f"{html.escape(cut(text, 120))}</span>"
        for text, colour in parts
    )
