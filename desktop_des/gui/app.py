"""Starting the window, or saying why there can be none. Qt is imported only once it is needed."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_NO_WINDOW = 2


def start(path: Path | None) -> int:
    """Show this model, or the carwash, until the last window closes. Gives the exit status."""
    if not _display_named():
        return _report_no_window(
            "there is no display (neither DISPLAY nor WAYLAND_DISPLAY is set)."
        )
    try:
        application = _application()
    except ImportError as error:
        return _report_no_window(f"Qt, or a system library that it needs, is missing ({error}).")
    from desktop_des.gui.settings.style import apply_style
    from desktop_des.gui.shell.crash_handler import CrashHandler
    from desktop_des.gui.shell.windows import Windows

    application.setApplicationName("Desktop DES")
    apply_style(application)
    windows = Windows(application)
    windows.begin(path)
    CrashHandler(windows)
    return application.exec()


def _display_named() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, names))


def _application() -> "QApplication":
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    if isinstance(running := QApplication.instance(), QApplication):
        return running
    messages: list[str] = []

    def on_message(kind: QtMsgType, _context: object, text: str) -> None:
        if kind != QtMsgType.QtFatalMsg:
            messages.append(text)
            return
        # Qt aborts the process as soon as this returns, so leave first.
        reason = "the display cannot be reached, or a system library that Qt needs is missing."
        os._exit(_report_no_window("\n  ".join([f"{reason} Qt says:", *(messages or [text])])))

    previous = qInstallMessageHandler(on_message)
    application = QApplication(sys.argv[:1])
    qInstallMessageHandler(previous)
    for message in messages:
        print(message, file=sys.stderr)
    return application


def _report_no_window(reason: str) -> int:
    print(
        f"Desktop DES cannot open its window: {reason}\n"
        "To run a model without a window, use: desktop-des run MODEL.json",
        file=sys.stderr,
        flush=True,
    )
    return _NO_WINDOW
