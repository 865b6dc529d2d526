"""Where the command begins. It imports next to nothing until Ctrl-C is taken care of.

Installed `desktop-des` scripts name `main` here, so it must not move.
"""

import io
import os
import sys

from desktop_des.cli.exits import ending_cleanly


def main(arguments: list[str] | None = None) -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed, or never there
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A redirected stream on Windows would otherwise choke on an arrow.
            stream.reconfigure(encoding="utf-8", errors="replace")
    with ending_cleanly():
        from desktop_des.cli.commands import dispatch

        dispatch(sys.argv[1:] if arguments is None else arguments)
