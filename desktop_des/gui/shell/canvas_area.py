"""The middle of the window: the animated canvas, above the timeline and the run's status."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from desktop_des.gui.animation.animator import Animator
from desktop_des.gui.canvas.view import CanvasView
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.running.status import RunBanner, StoryLines
from desktop_des.gui.running.timeline import Timeline


class CanvasArea(QWidget):
    def __init__(self, canvas: CanvasView, controller: RunController, parent: QWidget) -> None:
        super().__init__(parent)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)
        self.column.addWidget(canvas, 1)
        for part in (RunBanner, Timeline, StoryLines):
            self.column.addWidget(part(controller, self))
        self.animator = Animator(canvas, controller)
