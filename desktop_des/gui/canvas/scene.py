"""The scene: one item for each thing that a model draws. It only shows; it never edits."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QGraphicsRectItem,
    QGraphicsScene,
    QStyleOptionGraphicsItem,
    QWidget,
)

from desktop_des.gui.canvas import painting
from desktop_des.gui.canvas.diagram import Diagram
from desktop_des.gui.canvas.figures import EdgeFigure, EventFigure, Figure
from desktop_des.gui.canvas.painting import Look
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.exceptions import reports_exceptions
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref
from desktop_des.model.values import CANVAS_REACH


class FigureItem(QGraphicsRectItem):
    """A rectangle item, so that Qt finds its bounds without calling into Python."""

    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self.look = Look()
        self.layer = isinstance(figure, EventFigure) - isinstance(figure, EdgeFigure)
        self.setZValue(self.layer)
        self.show_figure(figure)

    def show_figure(self, figure: Figure) -> None:
        self.figure = figure
        self.setRect(painting.to_rect(figure.box.grown(painting.OVERHANG)))
        self.update()

    @reports_exceptions
    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        painting.paint_figure(painter, self.figure, self.look, theme.colours())


class GraphScene(QGraphicsScene):
    def __init__(self, parent: QObject) -> None:
        reach = CANVAS_REACH * 1.1
        super().__init__(-reach, -reach, 2 * reach, 2 * reach, parent)
        # Qt's index can keep pointers to removed items, and crash on them.
        self.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.diagram = Diagram(painting.measure)
        self.figure_items: dict[Ref, FigureItem] = {}
        # The figures that the drag under way has affected.
        self.moving: frozenset[Ref] = frozenset()
        # Counts changes to the picture, other than by a drag or a run.
        self.revision = 0
        self._marks: dict[str, Mapping[Ref, Any]] = {}

    def show_model(self, model: Model, *, in_motion: bool = False) -> None:
        changed = self.diagram.update(model, in_motion=in_motion)
        if not in_motion:
            self.revision += 1
        self.moving = self.moving | self.diagram.arranged if in_motion else frozenset()
        for ref in changed - self.diagram.figures.keys():
            self.removeItem(self.figure_items.pop(ref))
        for ref, figure in self.diagram.figures.items():
            if ref not in self.figure_items:
                item = self.figure_items[ref] = FigureItem(figure)
                item.look = Look(**{key: on[ref] for key, on in self._marks.items() if ref in on})
                self.addItem(item)
            elif ref in changed:
                self.figure_items[ref].show_figure(figure)

    @property
    def lit(self) -> Iterable[Ref]:
        return self._marks.get("activity", {}).keys()

    def mark(self, aspect: str, values: Mapping[Ref, Any]) -> None:
        """Set one field of `Look` on these figures, and put it back to its default on the rest."""
        before, self._marks[aspect] = self._marks.get(aspect, {}), values
        if aspect != "activity" and before != values:
            self.revision += 1
        for ref in {*before, *values}:
            if before.get(ref) != values.get(ref) and (item := self.figure_items.get(ref)):
                item.look = replace(item.look, **{aspect: values.get(ref, getattr(Look, aspect))})
                item.update()
