"""What the pages of the workspaces are made of."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from desktop_des.gui import theme
from desktop_des.gui.plots.axes import caption, make_axes


def splitter(orientation: Qt.Orientation, parent: QWidget) -> QSplitter:
    made = QSplitter(orientation, parent, childrenCollapsible=False, handleWidth=1)
    made.setStyleSheet("QSplitter::handle { background: rgba(128, 136, 150, 70); }")
    return made


def stacked(parent: QWidget, *parts: QWidget) -> QWidget:
    """The last part takes any spare height."""
    holder = QWidget(parent)
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    for part in parts:
        column.addWidget(part, int(part is parts[-1]))
    return holder


class Sketch(pg.GraphicsView):  # type: ignore[misc]
    """A plot that is drawn whole each time. It asks for that when the theme changes."""

    recoloured = Signal()

    def __init__(self, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName(name)
        self.setAntialiasing(True)
        self.setMinimumSize(200, 130)
        self.axes: Any = make_axes()
        self.axes.layout.setContentsMargins(4, 8, 16, 4)
        self.axes.getAxis("left").setWidth(None)
        self.setCentralItem(self.axes)
        self.setBackground(theme.colours().canvas)

    def blank(self, along: str = "") -> Any:
        """Empty axes, with this label along the bottom."""
        self.axes.clear()
        self.axes.setLabel("bottom", caption([(along, None)]))
        return self.axes

    def name_left(self, name: str) -> None:
        self.axes.setLabel("left", caption([(name, None)]))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            # Later, because Qt is now walking its widgets and none may be destroyed.
            QTimer.singleShot(0, self, self._recolour)

    def _recolour(self) -> None:
        colours = theme.colours()
        if self.backgroundBrush().color() != colours.canvas:
            self.setBackground(colours.canvas)
            for side in ("left", "bottom"):
                self.axes.getAxis(side).setPen(theme.faded(colours.muted, 0.4))
                self.axes.getAxis(side).setTextPen(colours.muted)
            self.recoloured.emit()
