"""While part of a large scene is dragged or animated, the rest is drawn once and copied."""

from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtGui import QPainter, QPixmap

from desktop_des.gui.canvas import painting
from desktop_des.gui.canvas.scene import GraphScene
from desktop_des.gui.canvas.sheet import SheetView
from desktop_des.gui.settings import theme
from desktop_des.model.refs import Ref


class RenderCache:
    def __init__(self, view: SheetView, scene: GraphScene) -> None:
        self._view, self._scene = view, scene
        self._pixmap = QPixmap()
        self._drawn_for: object = None

    def paint(self) -> None:
        """Paint the whole viewport."""
        view, sheet, moving = self._view, self._view.viewport(), self._scene.moving
        wanted = (
            view.viewportTransform(),
            sheet.size(),
            moving,
            self._scene.revision,
            view.dotted,
            theme.colours().dark,
        )
        if wanted != self._drawn_for:
            self._drawn_for = wanted
            self._pixmap = QPixmap(sheet.size() * sheet.devicePixelRatio())
            self._pixmap.setDevicePixelRatio(sheet.devicePixelRatio())
            with QPainter(self._pixmap) as painter:
                painter.setTransform(view.viewportTransform())
                view.drawBackground(painter, view.in_sight)
                self._paint_figures(painter, self._scene.figure_items.keys() - moving, live=False)
        with QPainter(sheet) as painter:
            painter.drawPixmap(0, 0, self._pixmap)
            painter.setTransform(view.viewportTransform())
            self._paint_figures(painter, {*moving, *self._scene.lit}, live=True)
            view.drawForeground(painter, view.in_sight)

    def forget(self) -> None:
        self._pixmap, self._drawn_for = QPixmap(), None

    def _paint_figures(self, painter: QPainter, refs: Iterable[Ref], *, live: bool) -> None:
        painter.setRenderHints(self._view.renderHints())
        sight, colours = self._view.in_sight, theme.colours()
        items = filter(None, map(self._scene.figure_items.get, refs))
        for item in sorted(items, key=lambda item: item.layer):
            if sight.intersects(item.rect()):
                look = item.look if live else replace(item.look, activity=None)
                painting.paint_figure(painter, item.figure, look, colours)
