"""Work off the GUI thread, of which only the latest request matters. For the GUI thread only."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from desktop_des.gui.tasks.garbage import GarbageCollector
from desktop_des.gui.tasks.thread import CancelCheck, TaskThread

_POLL_MILLISECONDS = 15
_CLOSING_SECONDS = 3
_BUG_MESSAGE = "This stopped because of a fault in Desktop DES."


class BackgroundTask(QObject):
    """New work cancels the old, and waits for it to stop unless `overlapping` is set."""

    # The result, or None and any error.
    ended = Signal(object, str)
    # Sent many times a second while it is busy.
    ticked = Signal()

    def __init__(self, name: str, parent: QObject, *, overlapping: bool = False) -> None:
        super().__init__(parent)
        self._name, self._overlapping = name, overlapping
        self._thread: TaskThread[Any] | None = None
        self._next: Callable[[CancelCheck], object] | None = None
        self._wanted = False
        self._collector: GarbageCollector | None = None
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def start(self, work: Callable[[CancelCheck], object]) -> None:
        """`work` is given a function that raises once it is no longer wanted."""
        self.discard()
        self._next = work
        self._collector = self._collector or GarbageCollector(self)
        self._timer.start()
        self._poll()

    def cancel(self) -> None:
        """Stop the work when it next checks for this. `ended` is still sent."""
        if self._thread:
            self._thread.cancel()

    def discard(self) -> None:
        """Cancel, without sending `ended`."""
        self.cancel()
        self._next, self._wanted = None, False
        if self._overlapping:
            self._thread = None
            self._stop_polling()

    def shut_down(self, *, without_timeout: bool = False) -> None:
        """By default it waits only briefly, as a thread may be stuck connecting to a cluster."""
        thread = self._thread
        self.discard()
        if thread:
            thread.join(None if without_timeout else _CLOSING_SECONDS)
        self._stop_polling()

    def _poll(self) -> None:
        self.ticked.emit()
        if self._thread and self._thread.is_alive():
            return
        thread, self._thread = self._thread, None
        if self._next:
            self._thread, self._next, self._wanted = TaskThread(self._next, self._name), None, True
            return
        self._stop_polling()
        if thread and self._wanted:
            try:
                result = thread.result()
            except Exception:  # a bug, but listeners must still hear that the work has ended
                self.ended.emit(None, _BUG_MESSAGE)
                raise
            self.ended.emit(result, thread.error)

    def _stop_polling(self) -> None:
        self._timer.stop()
        if self._collector:
            self._collector.stop()
            self._collector.deleteLater()
            self._collector = None
