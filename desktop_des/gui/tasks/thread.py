"""The thread behind a `BackgroundTask`. It never touches Qt: the window polls it."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from desktop_des.support.errors import ModelError

_Result = TypeVar("_Result")
# Raises once the work is no longer wanted.
Checkpoint = Callable[[], None]


class AbandonedError(Exception):
    pass


class Job(threading.Thread, Generic[_Result]):
    """Starts at once. Widgets should use a `BackgroundTask`, which also polls it."""

    def __init__(self, work: Callable[[Checkpoint], _Result], name: str) -> None:
        super().__init__(name=name, daemon=True)
        self.mistake = ""
        self._work = work
        self._result: _Result | None = None
        self._fault: Exception | None = None
        self._abandoned = False
        self.start()

    def run(self) -> None:
        try:
            self._result = self._work(self._stop_if_abandoned)
        except AbandonedError:
            pass
        except ModelError as error:
            self.mistake = str(error)
        except Exception as fault:  # raised again on the GUI thread
            self._fault = fault

    def result(self) -> _Result | None:
        """None after an `error`, or if it was cancelled."""
        if self._fault:
            raise self._fault
        return self._result

    def abandon(self) -> None:
        self._abandoned = True

    def _stop_if_abandoned(self) -> None:
        if self._abandoned:
            raise AbandonedError
