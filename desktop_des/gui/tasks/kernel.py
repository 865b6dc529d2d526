"""Getting the kernel ready from a thread, without holding up the window."""

import subprocess
import sys
import threading
import time
from collections.abc import Callable

from desktop_des.engine.native import loading

_COMPILING = threading.Lock()


def prepare_kernel(while_waiting: Callable[[], None]) -> None:
    """Compiling holds the GIL, so a child process does it. `while_waiting` may raise to stop."""
    # Without a cache, a child would have no way to hand its work over.
    if not loading.is_ready() and loading.cache_folder():
        while not _COMPILING.acquire(timeout=0.1):
            while_waiting()
        try:
            if not loading.is_ready():
                _compile_in_child(while_waiting)
        finally:
            _COMPILING.release()
    loading.kernel()


def _compile_in_child(while_waiting: Callable[[], None]) -> None:
    quiet = subprocess.DEVNULL
    command = [sys.executable, "-m", loading.__name__]
    with subprocess.Popen(
        command, stdin=quiet, stdout=quiet, stderr=quiet, env=loading.child_environment()
    ) as child:
        try:
            while child.poll() is None:
                while_waiting()
                time.sleep(0.05)
        finally:
            child.kill()
    while_waiting()
