"""What the scripts do: set up, then hand over to a module in the environment."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import system
from commands import SetupError, say
from environment import Environment

HEADLESS_COMMANDS = {"run", "check", "experiment", "steady", "fit", "describe", "import"}
PICTURE_SUFFIXES = (".svg", ".png", ".pdf")
MOST_TEST_WORKERS = 4
_INTERRUPTED = 130


def start(arguments: list[str]) -> int:
    return _launch(["desktop_des", *arguments], extras=[], qt=needs_qt(arguments))


def test(arguments: list[str]) -> int:
    root = Environment().root
    arguments = [_anchored(argument, root) for argument in arguments]
    os.chdir(root)
    # pytest obeys the last -n, so the user's own wins.
    workers = ["-n", str(worker_count())]
    return _launch(["pytest", *workers, *arguments], extras=["dev"], qt=True)


def benchmark(arguments: list[str]) -> int:
    root = Environment().root
    os.chdir(root)
    os.environ["PYTHONPATH"] = str(root)
    return _launch(["benchmarks", *arguments], extras=["benchmarks"], qt=True)


def needs_qt(arguments: list[str]) -> bool:
    if {"--help", "--version"} & set(arguments):
        return False
    if arguments[:1] == ["export"]:
        return any(argument.lower().endswith(PICTURE_SUFFIXES) for argument in arguments)
    return not arguments or arguments[0] not in HEADLESS_COMMANDS


def worker_count() -> int:
    """Zero runs the tests in pytest's own process."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min(cores, MOST_TEST_WORKERS) if cores > 1 else 0


def _anchored(argument: str, root: Path) -> str:
    """A path to tests, as seen from where the user stands, made to hold from the project's root."""
    path, separator, test_name = argument.partition("::")
    # A bare word is more likely the value of -k than the folder of that name.
    is_path = path.startswith(".") or path.endswith(".py") or "/" in path or os.sep in path
    if is_path and Path.cwd() != root and os.path.exists(path):
        return os.path.abspath(path) + separator + test_name
    return argument


def _launch(module: list[str], *, extras: list[str], qt: bool) -> int:
    environment = Environment()
    try:
        ready = environment.is_ready(extras)
        system.provide(venv=not ready, qt=qt)
        if not ready:
            environment.set_up(extras)
    except (SetupError, OSError) as error:
        say(str(error))
        return 2
    except KeyboardInterrupt:
        say("Set-up was interrupted. Run this script again to finish it.")
        return _INTERRUPTED
    # -P keeps a stray numpy.py in the user's folder from being imported.
    return _hand_over([str(environment.python), "-P", "-m", *module])


def _hand_over(command: list[str]) -> int:
    if os.name == "posix":
        os.execv(command[0], command)
    # Windows cannot replace a process. Ctrl+C reaches the child too, which decides what it means.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)
