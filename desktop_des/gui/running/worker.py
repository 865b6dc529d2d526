"""The simulation thread. It owns a `Player`, takes commands, and publishes its newest report.

It never touches Qt and sends no signals: the window pulls `latest` on a timer.
"""

import contextlib
import math
import threading
import time
from collections import deque
from collections.abc import Callable

from desktop_des.engine.debugging.player import Player, Report
from desktop_des.engine.native import loading
from desktop_des.gui.tasks.kernel import prepare_kernel

Command = Callable[[Player], object]

_REPORT_SECONDS = 1 / 40
_RUSHING_REPORT_SECONDS = 1 / 20  # painting takes time from the run
_REPORTING_SHARE = 0.15  # of the thread's time, at most, when the state is large


class _ClosingError(Exception):
    pass


class Worker(threading.Thread):
    """`send`, `shut_down` and the attributes are for the GUI thread."""

    def __init__(self) -> None:
        super().__init__(name="simulation", daemon=True)
        # The report, and how many commands had been carried out when it was made.
        self.latest: tuple[Report, int] = (Report(), 0)
        self.sent = 0
        self.compiling = False
        self.bug: BaseException | None = None
        self._commands: deque[tuple[Command, str, int]] = deque()
        self._wake = threading.Condition()
        self._closing = False

    def send(self, command: Command, replaces: str = "") -> None:
        """Of commands in a row with the same `replaces`, only the last need be carried out."""
        with self._wake:
            if replaces and self._commands and self._commands[-1][1] == replaces:
                self._commands.pop()
            self.sent += 1
            self._commands.append((command, replaces, self.sent))
            self._wake.notify()

    def shut_down(self) -> None:
        with self._wake:
            self._closing = True
            self._wake.notify()
        # Only loading the kernel cannot be cut short, and a daemon may be left to that.
        self.join(timeout=5)

    def run(self) -> None:
        with contextlib.suppress(_ClosingError):
            player = Player()
            while True:
                try:
                    self._prepare_kernel()
                    self._serve(player)
                except _ClosingError:
                    raise
                except Exception as bug:  # the window reports it
                    player.drop_run()
                    self.bug, self.latest = bug, (player.report(), self.sent)
                    with self._wake:
                        self._wake.wait_for(lambda: self._commands or self._closing)
                    self._stop_if_closing()

    def _stop_if_closing(self) -> None:
        if self._closing:
            raise _ClosingError

    def _prepare_kernel(self) -> None:
        self.compiling = not loading.is_ready()
        prepare_kernel(self._stop_if_closing)
        self.compiling = False

    def _serve(self, player: Player) -> None:
        done, wait, report_due = self.latest[1], math.inf, 0.0
        while True:
            with self._wake:
                if wait and not (self._commands or self._closing):
                    self._wake.wait(None if wait == math.inf else wait)
                command = self._commands.popleft() if self._commands else None
            self._stop_if_closing()
            if player.history:
                player.history.while_replaying = self._stop_if_closing
            if command:
                command[0](player)
                done = command[2]
            wait = player.tick()
            started = time.monotonic()
            if started >= report_due or (
                not self._commands and (wait > 0.02 or not player.playing)
            ):
                self.latest = (player.report(), done)
                took = time.monotonic() - started
                least = _RUSHING_REPORT_SECONDS if player.at_full_speed else _REPORT_SECONDS
                report_due = started + max(least, took / _REPORTING_SHARE)
            if not player.playing:
                wait = math.inf
