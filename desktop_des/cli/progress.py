"""A line on standard error that shows how a long job is getting on."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from desktop_des.cli.common import say
from desktop_des.cli.endings import leave_at_once
from desktop_des.engine.native import loading

_QUIET_SECONDS = 1.0
_TERMINAL_SECONDS, _LOG_SECONDS = 0.2, 5.0


def load_kernel() -> None:
    if not loading.is_ready():
        say("Preparing the engine. This happens once, and takes up to half a minute.")
        # The compiler stays in C for seconds on end, where Ctrl-C would go unheard.
        compiling = threading.Thread(target=_compile_kernel, daemon=True)
        try:
            compiling.start()
            while compiling.is_alive():
                compiling.join(0.1)
        except KeyboardInterrupt:
            leave_at_once()
    loading.kernel()


def _compile_kernel() -> None:
    with suppress(Exception):  # the main thread meets it again, and reports it
        loading.kernel()


@contextmanager
def progress(describe: Callable[[float], str]) -> Iterator[Callable[[], None]]:
    """Gives a function to call often. `describe` is told the seconds so far."""
    started = time.monotonic()
    due, shown, terminal = started + _QUIET_SECONDS, 0, sys.stderr.isatty()

    def update() -> None:
        nonlocal due, shown
        if (now := time.monotonic()) >= due:
            line = describe(now - started)
            print(line.ljust(shown), end="\r" if terminal else "\n", file=sys.stderr, flush=True)
            due = now + (_TERMINAL_SECONDS if terminal else _LOG_SECONDS)
            shown = len(line) if terminal else 0

    try:
        yield update
    finally:
        if shown:
            print(" " * shown, end="\r", file=sys.stderr, flush=True)


def time_left(share: float, seconds: float) -> str:
    return f"{share:.0%}, about {seconds * (1 - share) / share:,.0f} s left" if share > 0 else "0%"
