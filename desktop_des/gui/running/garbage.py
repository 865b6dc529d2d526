"""Keeps Python's cycle collector on the GUI thread while any other thread is at work.

Left alone it runs on whichever thread allocates, and a Qt object destroyed there crashes.
"""

import gc

from PySide6.QtCore import QObject, QTimer


class GarbageCollector(QObject):
    _active = 0

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._timer = QTimer(self, interval=500)
        self._timer.timeout.connect(self._collect)
        self._timer.start()
        GarbageCollector._active += 1
        gc.disable()

    def stop(self) -> None:
        if self._timer.isActive():
            self._timer.stop()
            GarbageCollector._active -= 1
            if not GarbageCollector._active:
                gc.enable()

    def _collect(self) -> None:
        due = [
            count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)
        ]
        if due[0]:
            gc.collect(2 if due[2] else int(due[1]))
