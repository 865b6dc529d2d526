"""The log of the program's own bugs, shared by the window and the commands."""

import os
import platform
import traceback
from datetime import datetime
from importlib import metadata
from pathlib import Path

import platformdirs

HOME_VARIABLE = "DESKTOP_DES_HOME"
MAX_LOG_BYTES = 1 << 20
_LONGEST_ENTRY = 50_000  # characters


def log_bug(error: BaseException) -> Path | None:
    """Add an exception to the log and give the log's path, or None if it cannot be written.

    A full log replaces the one before it, so there are never more than two.
    """
    try:
        home = os.environ.get(HOME_VARIABLE)
        folder = Path(home) if home else platformdirs.user_log_path("desktop-des", appauthor=False)
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / "faults.log"
        entry = _entry(error).encode("utf-8", "backslashreplace")
        if path.exists() and path.stat().st_size + len(entry) > MAX_LOG_BYTES:
            path.replace(folder / "faults.old.log")
        with path.open("ab") as log:
            log.write(entry)
    except (OSError, MemoryError):
        return None
    return path


def _entry(error: BaseException) -> str:
    try:
        version = metadata.version("desktop-des")
    except metadata.PackageNotFoundError:
        version = "(not installed)"
    when = datetime.now().astimezone().isoformat(timespec="seconds")
    system = f"Python {platform.python_version()} on {platform.system()} {platform.release()}"
    details = "".join(traceback.format_exception(error))
    if len(details) > _LONGEST_ENTRY:
        half = _LONGEST_ENTRY // 2
        details = f"{details[:half]}\n...\n{details[-half:]}"
    return f"{when} Desktop DES {version}, {system}\n{details}\n"
