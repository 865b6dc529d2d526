"""Compiles the kernel once for an installation, and loads it after that.

Numba's cache notices changes only in the file of the cached function, so its folder is named
after a hash of the kernel's sources and all that they import, whose constants are compiled in.
Numba is imported only when the kernel is first needed. Run as a module, this fills the cache: the
window does that in a child process.
"""

import contextlib
import functools
import os
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from desktop_des.engine.native import cache
from desktop_des.support.sources import fingerprint

Kernel = Callable[[int, Any, Any], int]

_SIGNATURE = "int64(int64, int64[::1], int64[::1])"
_NUMBA_SETTINGS = ("BOUNDSCHECK", "CPU_NAME", "CPU_FEATURES", "ENABLE_AVX")
_LOADING = threading.Lock()
_ENGINE = Path(__file__).parents[1]


@functools.cache
def cache_folder() -> Path | None:
    """None if nowhere can be written, so that each process must compile for itself."""
    return cache.choose_folder(_identity())


def _identity() -> bytes:
    """All that makes Numba compile afresh, so that an intact cache is also one that it will use."""
    from importlib import metadata

    from llvmlite import binding

    facts: list[object] = [_ENGINE, sys.version]
    facts += map(metadata.version, ("numba", "llvmlite", "numpy"))
    facts += [os.environ.get(f"NUMBA_{name}") for name in _NUMBA_SETTINGS]
    # One home folder can serve a room of different computers.
    facts.append(binding.get_host_cpu_name())
    with contextlib.suppress(RuntimeError):
        facts.append(binding.get_host_cpu_features().flatten())
    # Numba may discard what it cached when this file is touched, as by a reinstallation.
    facts.append((_ENGINE / "kernel" / "entry.py").stat().st_mtime_ns)
    # This module holds the compiler's options, and imports the kernel.
    facts.append(fingerprint(__spec__.name))
    return ascii(facts).encode()


def child_environment() -> dict[str, str]:
    """For a process that is to find this same copy of the package."""
    paths = [str(_ENGINE.parent.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(paths), "PYTHONSAFEPATH": "1"}


def is_ready() -> bool:
    """Whether `kernel()` will be quick."""
    if _load.cache_info().currsize > 0:
        return True
    folder = cache_folder()
    return folder is not None and cache.is_intact(folder)


def kernel() -> Kernel:
    """Any thread may call this. It blocks for as long as compiling takes."""
    with _LOADING:
        return _load()


@functools.cache
def _load() -> Kernel:
    if folder := cache_folder():
        try:
            return _load_from(folder)
        except OSError:
            pass
        except Exception:  # A cache that does not suit can fail to unpickle in any way.
            with contextlib.suppress(OSError):
                cache.empty(folder)
    return _compile(None)


def _load_from(folder: Path) -> Kernel:
    cache.note_use(folder)
    if not cache.is_intact(folder):
        with cache.locked(folder):
            # Whoever held the lock has probably done the work.
            if not cache.is_intact(folder):
                cache.empty(folder)
                compiled = _compile(folder)
                with contextlib.suppress(OSError):
                    cache.write_checksum(folder)
                return compiled
    return _compile(folder)


def _compile(folder: Path | None) -> Kernel:
    import numba

    from desktop_des.engine.kernel.entry import serve

    # The kernel's loops are a few words long, so vectorising them only slows it down.
    ours = {"CACHE_DIR": str(folder), "LOOP_VECTORIZE": 0, "SLP_VECTORIZE": 0}
    # These settings are the whole process's, and a program that imports us may use Numba too.
    theirs = {name: getattr(numba.config, name) for name in ours}
    vars(numba.config).update(ours)
    try:
        compile = numba.njit(_SIGNATURE, nogil=True, cache=folder is not None, error_model="numpy")
        compiled: Kernel = compile(serve)
    finally:
        vars(numba.config).update(theirs)
    return compiled


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        if destination := cache_folder():
            _load_from(destination)
