"""Shows on standard error how a long job is getting on: a bar on a terminal, or else lines."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, NamedTuple

from desktop_des.cli.common import printable, say
from desktop_des.cli.exits import leave_at_once
from desktop_des.engine.native import loading

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 1.0
_TERMINAL_SECONDS, _LOG_SECONDS = 0.2, 5.0
_BAR_WIDTH = 20


class Status(NamedTuple):
    text: str
    share: float | None = None  # of the job that is done, if that is known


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
def progress(describe: Callable[[float], Status]) -> Iterator[Callable[[], None]]:
    """Gives a function to call often. `describe` is told the seconds so far."""
    started = time.monotonic()
    due, may_draw = started + _QUIET_SECONDS, sys.stderr.isatty()
    bar: Progress | None = None

    def update() -> None:
        nonlocal due, may_draw, bar
        if (now := time.monotonic()) < due:
            return
        status = describe(now - started)
        if may_draw and not bar:
            bar = _new_bar()
            may_draw = bar is not None
        if bar:
            _draw(bar, status)
        else:
            say(status.text)
        due = now + (_TERMINAL_SECONDS if bar else _LOG_SECONDS)

    try:
        yield update
    finally:
        if bar:
            bar.stop()


def _new_bar() -> "Progress | None":
    """None for a terminal that cannot redraw. Rich loads only now, as short jobs need no bar."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    console = Console(stderr=True)
    if not console.is_interactive:
        return None
    bar = Progress(
        BarColumn(_BAR_WIDTH),
        TextColumn("{task.description}", markup=False),
        console=console,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.add_task("", total=None)
    return bar


def _draw(bar: "Progress", status: Status) -> None:
    total, text = None if status.share is None else 1, printable(status.text)
    bar.update(bar.task_ids[0], description=text, total=total, completed=status.share)
    if bar.live.is_started:
        bar.refresh()
    else:
        bar.start()
        # Rich hides the cursor, which would stay hidden if the process were killed or suspended.
        bar.console.show_cursor()


def time_left(share: float, seconds: float) -> str:
    return f"{share:.0%}, about {seconds * (1 - share) / share:,.0f} s left" if share > 0 else "0%"
