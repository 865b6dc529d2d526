"""Keeping the work when the program meets a bug, or is told to stop by a signal."""

import math
import signal
import sys
import threading
import time
import traceback

from PySide6.QtCore import QCoreApplication, QObject, QTimer

from desktop_des.gui.shell.windows import Windows
from desktop_des.support.bug_log import log_bug

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
# A bug that comes back sooner than this, as on every paint, is not announced again.
_QUIET_SECONDS = 10


class CrashHandler(QObject):
    """Its hooks may run on any thread or during a paint, so they only take note; a timer acts."""

    def __init__(self, windows: Windows) -> None:
        super().__init__(windows)
        self._windows = windows
        self._seen: dict[object, tuple[str, float]] = {}  # what was said, and when it last came
        self._message = ""
        self._signal = 0
        sys.excepthook = lambda _kind, error, _trace: self._note_bug(error)
        threading.excepthook = lambda caught: self._note_bug(caught.exc_value)
        self._catch_signals()
        # This also wakes Python, which hears no signal while Qt waits.
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._handle_pending)
        self._timer.start()

    def _catch_signals(self) -> None:
        for number in _SIGNALS:
            signal.signal(number, self._note_signal)

    def _note_signal(self, number: int, _frame: object) -> None:
        self._signal = number
        signal.signal(number, signal.SIG_DFL)  # a second one ends even a window that is stuck

    def _note_bug(self, error: BaseException | None) -> None:
        if error is None:
            return
        frames = [(frame.f_code, line) for frame, line in traceback.walk_tb(error.__traceback__)]
        kind, now = (type(error), *frames[-1:]), time.monotonic()
        text, last = self._seen.get(kind) or (_logged(error), -math.inf)
        self._seen[kind] = text, now
        if now - last > _QUIET_SECONDS:
            self._message = text

    def _handle_pending(self) -> None:
        if message := self._message:
            self._message = ""
            self._windows.announce_bug(message)
            self._windows.autosave_all()
        if number := self._signal:
            self._signal = 0
            self._stop(number)

    def _stop(self, number: int) -> None:
        if not self._windows.autosave_all():
            print("No copy of the unsaved work can be kept: see the window.", file=sys.stderr)
            self._catch_signals()
            self._windows.close_all()
            return
        for window in self._windows.open:
            window.shut_down()
        print("Interrupted. Any unsaved work will be offered at the next start.", file=sys.stderr)
        QCoreApplication.exit(128 + number)


def _logged(error: BaseException) -> str:
    log = log_bug(error)
    where = f"The details are in {log}." if log else "No log could be written."
    return (
        f"Desktop DES met a fault of its own ({type(error).__name__}). Your model is still here: "
        f"save it, and start again if anything looks wrong. {where}"
    )
