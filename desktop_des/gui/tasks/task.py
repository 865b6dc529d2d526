"""Work off the GUI thread, of which only the latest request matters. Call it on that thread."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from desktop_des.gui.tasks.garbage import GarbageCollector
from desktop_des.gui.tasks.thread import Checkpoint, Job

_POLL_MILLISECONDS = 15
_CLOSING_SECONDS = 3
_FAULT = "This stopped because of a fault in Desktop DES."


class Errand(QObject):
    """New work cancels the old, and waits for it to stop unless `overlapping` is set."""

    # The result, or None and any mistake.
    ended = Signal(object, str)
    # Sent many times a second while it is busy.
    ticked = Signal()

    def __init__(self, name: str, parent: QObject, *, overlapping: bool = False) -> None:
        super().__init__(parent)
        self._name, self._overlapping = name, overlapping
        self._job: Job[Any] | None = None
        self._next: Callable[[Checkpoint], object] | None = None
        self._wanted = False
        self._collector: GarbageCollector | None = None
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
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
        self._poll()

    def cancel(self) -> None:
        """Stop the work under way at its next checkpoint. `ended` is still sent."""
        if self._job:
            self._job.abandon()

    def drop(self) -> None:
        """Cancel, without sending `ended`."""
        self.cancel()
        self._next, self._wanted = None, False
        if self._overlapping:
            self._job = None
            self._rest()

    def shut_down(self, *, however_long: bool = False) -> None:
        """By default it waits only briefly, as a thread may be stuck connecting to a cluster."""
        job = self._job
        self.drop()
        if job:
            job.join(None if however_long else _CLOSING_SECONDS)
        self._rest()

    def _poll(self) -> None:
        self.ticked.emit()
        if self._job and self._job.is_alive():
            return
        job, self._job = self._job, None
        if self._next:
            self._job, self._next, self._wanted = Job(self._next, self._name), None, True
            return
        self._rest()
        if job and self._wanted:
            try:
                result = job.result()
            except Exception:  # a bug, but listeners must still hear that the work has ended
                self.ended.emit(None, _FAULT)
                raise
            self.ended.emit(result, job.mistake)

    def _rest(self) -> None:
        self._timer.stop()
        if self._collector:
            self._collector.stop()
            self._collector.deleteLater()
            self._collector = None
