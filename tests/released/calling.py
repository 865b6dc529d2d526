"""Calls Desktop DES as a user does."""

import io
import json
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import desktop_des
from desktop_des.cli.app import main

# What an installed `desktop-des` script does.
SCRIPT = "import sys; from desktop_des.cli.app import main; sys.exit(main())"


class Ending(NamedTuple):
    status: int
    out: str
    err: str


def command(line, stdout=None):
    """In this process. The words of `line` hold no spaces."""
    out, err, before = stdout or io.StringIO(), io.StringIO(), sys.argv
    sys.argv = ["desktop-des", *line.split()]
    try:
        with redirect_stdout(out), redirect_stderr(err):
            status = main()
    except SystemExit as ending:
        status = ending.code
    finally:
        sys.argv = before
    return Ending(status or 0, out.getvalue(), err.getvalue())


def printed(line, status=0):
    ending = command(line)
    assert ending.status == status, ending.err
    return ending.out


def as_json(line, status=0):
    return json.loads(printed(f"{line} --json", status))


def python(*arguments, stdout=subprocess.PIPE):
    """In a new process, which finds the same copy of the package."""
    done = subprocess.run(
        [sys.executable, *arguments],
        env={**os.environ, "PYTHONPATH": str(Path(desktop_des.__file__).parents[1])},
        stdout=stdout,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        timeout=120,
    )
    return Ending(done.returncode, done.stdout, done.stderr)
