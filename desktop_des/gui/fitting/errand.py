"""One piece of work at a time off the GUI thread, of which only the latest request matters."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from desktop_des.gui.jobs import Job
from desktop_des.gui.running.garbage import GarbageCollector

Checkpoint = Callable[[], None]
_CLOSING_SECONDS = 3


class Errand(QObject):
    # The result, or None and the mistake.
    ended = Signal(object, str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: Job[Any] | None = None
        self._next: Callable[[Checkpoint], object] | None = None
        self._wanted = False
        self._collector: GarbageCollector | None = None
        self._timer = QTimer(self, interval=15)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def ask(self, work: Callable[[Checkpoint], object]) -> None:
        """`work` is given a function that raises once it is no longer wanted."""
        self.drop()
        self._next = work
        self._collector = self._collector or GarbageCollector(self)
        self._timer.start()

    def drop(self) -> None:
        self._next, self._wanted = None, False
        if self._job:
            self._job.abandon()

    def shut_down(self) -> None:
        self.drop()
        if self._job:
            self._job.join(_CLOSING_SECONDS)
        self._rest()

    def _poll(self) -> None:
        if self._job and self._job.is_alive():
            return
        job, self._job = self._job, None
        if self._next:
            self._job, self._next, self._wanted = Job(self._next, "fit"), None, True
            return
        self._rest()
        if job and self._wanted:
            self.ended.emit(job.result(), job.mistake)

    def _rest(self) -> None:
        self._timer.stop()
        if self._collector:
            self._collector.stop()
            self._collector.deleteLater()
            self._collector = None
