"""How a command ends when it is interrupted, cannot print, or meets a bug."""

import errno
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

BUG = 70
INTERRUPTED = 130
PIPE_CLOSED = 141
_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def _say(message: str) -> None:
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)


def leave_at_once() -> NoReturn:
    """For Ctrl-C during work that cannot be stopped in any other way."""
    _say("Interrupted.")
    os._exit(INTERRUPTED)


def _discard_unwritten() -> None:
    """Python would try again as it exits, and print an error."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _status_for(error: BaseException) -> int:
    if isinstance(error, BrokenPipeError):
        return PIPE_CLOSED
    if isinstance(error, OSError) and error.errno in _DISK_FULL:
        _say(f"Cannot write the output: {error.strerror}. Make room, or send it elsewhere.")
        return 2
    if isinstance(error, MemoryError):
        _say("The computer's memory has run out. Use a smaller model, or less data.")
        return 1
    from desktop_des.support.bug_log import log_bug

    log = log_bug(error)
    where = f"The details are in {log}." if log else "No log could be written."
    _say(f"Desktop DES met a fault of its own ({type(error).__name__}). {where}")
    return BUG


@contextmanager
def ending_cleanly() -> Iterator[None]:
    """Whatever is raised inside becomes a short message and an exit status."""
    interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        raise KeyboardInterrupt

    def unraisable(details: "sys.UnraisableHookArgs") -> None:
        # Raised inside a finaliser or a callback, the interrupt would be printed and then lost.
        if details.exc_type is KeyboardInterrupt:
            leave_at_once()
        usual_hook(details)

    usual_handler, usual_hook = signal.getsignal(signal.SIGINT), sys.unraisablehook
    if usual_handler is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
    sys.unraisablehook = unraisable
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except SystemExit:
        raise
    except BaseException as error:
        # A library that is interrupted as it loads may raise something else instead.
        if interrupted or isinstance(error, KeyboardInterrupt):
            _say("Interrupted.")
            raise SystemExit(INTERRUPTED) from None
        raise SystemExit(_status_for(error)) from None
    finally:
        sys.unraisablehook = usual_hook
        signal.signal(signal.SIGINT, usual_handler)
        _discard_unwritten()
