"""The thread behind a `BackgroundTask`. It never touches Qt: the window polls it."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from desktop_des.support.errors import ModelError

_Result = TypeVar("_Result")
# Raises once the work is no longer wanted.
CancelCheck = Callable[[], None]


class CancelledError(Exception):
    pass


class TaskThread(threading.Thread, Generic[_Result]):
    """Starts at once. Widgets should use a `BackgroundTask`, which also polls it."""

    def __init__(self, work: Callable[[CancelCheck], _Result], name: str) -> None:
        super().__init__(name=name, daemon=True)
        self.error = ""
        self._work = work
        self._result: _Result | None = None
        self._bug: Exception | None = None
        self._cancelled = False
        self.start()

    def run(self) -> None:
        try:
            self._result = self._work(self._check_cancelled)
        except CancelledError:
            pass
        except ModelError as error:
            self.error = str(error)
        except Exception as bug:  # raised again on the GUI thread
            self._bug = bug

    def result(self) -> _Result | None:
        """None after an `error`, or if it was cancelled."""
        if self._bug:
            raise self._bug
        return self._result

    def cancel(self) -> None:
        self._cancelled = True

    def _check_cancelled(self) -> None:
        if self._cancelled:
            raise CancelledError
