"""What the panels that follow a run have in common."""

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from desktop_des.engine.debugging.snapshot import Snapshot
from desktop_des.gui.running.controller import RunController
from desktop_des.model.records import Edge, Model
from desktop_des.model.refs import Ref


class LivePanel(QWidget):
    """Shows each report while it is in sight, and catches up when it comes back into sight."""

    _in_sight = False

    def __init__(self, controller: RunController, parent: QWidget) -> None:
        super().__init__(parent)
        self.controller = controller
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)
        controller.reported.connect(self.refresh)

    def show_snapshot(self, snapshot: Snapshot | None) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        if self._in_sight:
            self.show_snapshot(self.controller.snapshot)

    def set_in_sight(self, in_sight: bool) -> None:
        self._in_sight = in_sight
        self.refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.refresh()


def scheduler_name(model: Model, source: Ref | None) -> str:
    """Who scheduled an event, in a word."""
    if source is None:
        return "(by hand)"
    if source.kind == "edge":
        edge: Edge = model.at(source)
        return edge.source
    return "(start)" if source.kind == "run" else "(exogenous)"
