"""The colours on offer for whatever is drawn."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from desktop_des.gui.canvas import painting
from desktop_des.gui.canvas.geometry import Circle
from desktop_des.gui.document.document import Document
from desktop_des.gui.settings import theme
from desktop_des.model import edits

# Okabe and Ito's hues, which stay distinct with any common colour blindness.
PALETTE = {
    "Default": "",
    "Blue": "#0072b2",
    "Sky blue": "#56b4e9",
    "Green": "#009e73",
    "Orange": "#e69f00",
    "Vermilion": "#d55e00",
    "Purple": "#cc79a7",
    "Grey": "#808080",
}


class ColourActions(QActionGroup):
    """One action for each colour. The one that the whole selection has is checked."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
        for name, colour in PALETTE.items():
            action = QAction(_swatch(colour), name, self, checkable=True)
            action.setData(colour)
            self.addAction(action)
        self.triggered.connect(self._colour)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def _colour(self, action: QAction) -> None:
        changes = {ref: {"colour": action.data()} for ref in self._document.selection}
        self._document.edit("Colour", edits.change(self._document.model, changes))
        self._refresh()

    def _refresh(self) -> None:
        selection = self._document.selection
        items = self._document.model.drawn(tuple({ref.kind for ref in selection}))
        used = {items[ref].colour.lower() for ref in selection if ref in items}
        for action in self.actions():
            action.setChecked(used == {action.data()})


def _swatch(colour: str) -> QIcon:
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        ink = painting.own_colour(colour or PALETTE["Grey"], theme.colours())
        disc = Circle(32 + 32j, 25)
        painting.paint_circle(painter, disc, painting.pen(ink, 5), ink if colour else None)
        if not colour:
            painter.drawLine(15, 49, 49, 15)
    return QIcon(pixmap)
