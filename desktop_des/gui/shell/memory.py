"""Stops the caches of the C library and Qt from growing while the program stays open."""

import ctypes
import sys

from PySide6.QtGui import QPixmapCache
from PySide6.QtWidgets import QApplication

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_LARGE_BYTES = 4 << 20


def return_large_blocks() -> None:
    """From now on, the GNU C library hands a large block back to the system when it is freed.

    Left alone, it raises both limits as it meets larger blocks, until each thread's heap keeps up
    to 64 MB that is free. Runs and experiments take those heaps in turn, so all fill up.
    """
    if sys.platform == "linux" and (set_option := getattr(ctypes.CDLL(None), "mallopt", None)):
        set_option(_M_MMAP_THRESHOLD, _LARGE_BYTES)
        set_option(_M_TRIM_THRESHOLD, _LARGE_BYTES)


def forget_closed_windows() -> None:
    """Qt keeps the pictures of a closed window's controls, and its combo boxes' style rules."""
    QPixmapCache.clear()
    if isinstance(application := QApplication.instance(), QApplication):
        # This only empties the style sheet's caches, which fill again as they are needed.
        application.style().unpolish(application)
        application.style().polish(application)
