"""Compiles the kernel once for an installation, and loads it after that.

Numba's cache notices changes only in the file of the cached function, so its folder is named
after a hash of every source of the kernel. Numba is imported only when the kernel is first needed.
Run as a module, this fills the cache: the window does that in a child process.
"""

import contextlib
import hashlib
import os
import shutil
import sys
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import platformdirs

Kernel = Callable[[int, Any, Any], int]

_SIGNATURE = "int64(int64, int64[::1], int64[::1])"
_LOADING = threading.Lock()
_HERE = Path(__file__).parent


@cache
def cache_folder() -> Path:
    digest = hashlib.sha256(f"{_HERE}{sys.version}{os.environ.get('NUMBA_BOUNDSCHECK')}".encode())
    for source in (
        _HERE / "addresses.py",
        _HERE / "opcodes.py",
        *sorted(_HERE.glob("kernel/*.py")),
    ):
        digest.update(source.read_bytes())
    # Numba discards what it cached when this file is touched, as by a reinstallation.
    digest.update(str((_HERE / "kernel" / "entry.py").stat().st_mtime_ns).encode())
    root = os.environ.get("DESKTOP_DES_CACHE") or platformdirs.user_cache_dir("desktop-des", False)
    return Path(root) / f"kernel-{digest.hexdigest()[:16]}"


def child_environment() -> dict[str, str]:
    """For a process that is to find this same copy of the package."""
    paths = [str(_HERE.parent.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(paths), "PYTHONSAFEPATH": "1"}


def is_ready() -> bool:
    """Whether `kernel()` will be quick."""
    return _load.cache_info().currsize > 0 or any(cache_folder().glob("*/*.nbc"))


def kernel() -> Kernel:
    """Any thread may call this. It blocks for as long as compiling takes."""
    with _LOADING:
        return _load()


@cache
def _load() -> Kernel:
    folder = cache_folder()
    for _ in range(2):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            return _compile(folder)
        except OSError:
            break
        except Exception:  # A damaged cache can fail to unpickle in any way.
            shutil.rmtree(folder, ignore_errors=True)
    return _compile(None)


def _compile(folder: Path | None) -> Kernel:
    import numba

    from desktop_des.engine.kernel.entry import serve

    cached = folder is not None and os.access(folder, os.W_OK)
    # The kernel's loops are a few words long, so vectorising them only slows it down.
    ours = {"CACHE_DIR": str(folder), "LOOP_VECTORIZE": 0, "SLP_VECTORIZE": 0}
    # These settings are the whole process's, and a program that imports us may use Numba too.
    theirs = {name: getattr(numba.config, name) for name in ours}
    vars(numba.config).update(ours)
    try:
        compile = numba.njit(_SIGNATURE, nogil=True, cache=cached, error_model="numpy")
        compiled: Kernel = compile(serve)
    finally:
        vars(numba.config).update(theirs)
    return compiled


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        kernel()
