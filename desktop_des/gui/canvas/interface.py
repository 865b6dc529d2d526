"""What gestures, editors and actions may ask of the canvas, which in turn imports them."""

from typing import Literal, Protocol

from PySide6.QtCore import QPoint, QPointF

from desktop_des.gui.canvas.scene import GraphScene
from desktop_des.gui.document.document import Document
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref

Tool = Literal["select", "event", "schedule", "cancel", "note", "display"]


class Canvas(Protocol):
    """Implemented by `CanvasView`."""

    document: Document
    model: Model
    graph: GraphScene
    ignoring_grid: bool

    @property
    def tool(self) -> Tool: ...
    @property
    def snapping(self) -> bool: ...
    def use_select_tool(self) -> None: ...

    @property
    def zoom(self) -> float: ...
    def to_scene(self, point: QPointF) -> complex: ...
    def to_viewport(self, point: complex) -> QPoint: ...
    def pan_by(self, shift: complex) -> None: ...
    def fit(self) -> None: ...

    def edit_label(self, ref: Ref, field: str = "", merge: object = None) -> None: ...
    def edit_note(self, ref: Ref, model: Model) -> None: ...
    def finish_editing(self) -> None: ...
