"""A plot of finished results, as the workspaces show."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtWidgets import QWidget

from desktop_des.gui.plots.axes import Axes, as_html
from desktop_des.gui.settings import theme


class StaticPlot(pg.GraphicsView):  # type: ignore[misc]
    """It is drawn whole each time, and asks for that when the theme changes."""

    recoloured = Signal()

    def __init__(self, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName(name)
        self.setAntialiasing(True)
        self.setMinimumSize(200, 130)
        self.axes = Axes()
        self.axes.layout.setContentsMargins(4, 8, 16, 4)
        self.axes.getAxis("left").setWidth(None)
        self.setCentralItem(self.axes)
        self.setBackground(theme.colours().canvas)

    def blank(self, along: str = "") -> Axes:
        """Empty axes, with this label along the bottom."""
        self.axes.clear()
        self.axes.setLabel("bottom", as_html([(along, None)]))
        return self.axes

    def name_left(self, name: str) -> None:
        self.axes.setLabel("left", as_html([(name, None)]))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            # Later, because Qt is now walking its widgets and none may be destroyed.
            QTimer.singleShot(0, self, self._recolour)

    def _recolour(self) -> None:
        if self.backgroundBrush().color() != (ground := theme.colours().canvas):
            self.setBackground(ground)
            self.axes.recolour()
            self.recoloured.emit()
