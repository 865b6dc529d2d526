"""The middle of the window: the canvas, lit by the run, with the timeline and commentary."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from desktop_des.gui.canvas.view import CanvasView
from desktop_des.gui.running.commentary import RunBanner, StoryLines
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.running.timeline import Timeline


class Stage(QWidget):
    def __init__(self, canvas: CanvasView, controller: RunController, parent: QWidget) -> None:
        super().__init__(parent)
        self._canvas, self._controller = canvas, controller
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)
        self.column.addWidget(canvas, 1)
        for part in (RunBanner, Timeline, StoryLines):
            self.column.addWidget(part(controller, self))
        controller.reported.connect(self._light)

    def _light(self) -> None:
        snapshot = self._controller.snapshot
        failed = snapshot.failure.place.owner if snapshot and snapshot.failure else None
        if snapshot and (story := snapshot.story):
            self._canvas.show_activity(story.event, story.fired, story.cancelling, failed)
        else:
            self._canvas.show_activity(None, (), (), failed)
