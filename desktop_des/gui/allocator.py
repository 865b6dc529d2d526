"""Keeps the memory of a long sitting level, on systems with the GNU C library."""

import ctypes
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_LARGE_BYTES = 4 << 20


def return_large_blocks() -> None:
    """From now on, a large block goes back to the system when it is freed.

    Left alone, the library raises both limits as it meets larger blocks, until each thread's heap
    keeps up to 64 MB that is free. Runs and experiments take those heaps in turn, so all fill up.
    """
    if sys.platform == "linux" and (set_option := getattr(ctypes.CDLL(None), "mallopt", None)):
        set_option(_M_MMAP_THRESHOLD, _LARGE_BYTES)
        set_option(_M_TRIM_THRESHOLD, _LARGE_BYTES)
