"""Keeps Python's cycle collector on the GUI thread while any other thread is at work.

Left alone it runs on whichever thread allocates, and a Qt object destroyed there crashes.
"""

import gc

from PySide6.QtCore import QObject, QTimer

_holders: set[object] = set()


def _release(holder: object) -> None:
    if holder in _holders:
        _holders.remove(holder)
        if not _holders:
            gc.enable()


class GarbageCollector(QObject):
    """Collects on a timer, in place of Python's own schedule, until stopped or destroyed."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._timer = QTimer(self, interval=500)
        self._timer.timeout.connect(self._collect)
        self._timer.start()
        self._holder = holder = object()
        self.destroyed.connect(lambda: _release(holder))
        _holders.add(holder)
        gc.disable()

    def stop(self) -> None:
        self._timer.stop()
        _release(self._holder)

    def _collect(self) -> None:
        due = [
            count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)
        ]
        if due[0]:
            gc.collect(2 if due[2] else int(due[1]))
