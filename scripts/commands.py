"""Running set-up commands. All their output goes to stderr, so that stdout can be piped."""

import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

Command = Sequence[str | Path]
_STDERR = 2


class SetupError(Exception):
    """Set-up cannot go on. The message says what to do."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def run(command: Command, cwd: Path | None = None, env: Mapping[str, str] | None = None) -> bool:
    """Whether the command succeeded. Standard input is left for the program that follows."""
    done = subprocess.run(command, cwd=cwd, env=env, stdin=subprocess.DEVNULL, stdout=_STDERR)
    return done.returncode == 0


def succeeds(command: Command) -> bool:
    """The same in silence, for a command that may not even exist."""
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
    except OSError:
        return False
    return done.returncode == 0
