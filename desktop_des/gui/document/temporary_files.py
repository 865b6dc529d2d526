"""Clearing away the half-written file that a program leaves if it is killed while saving."""

import time
from contextlib import suppress
from pathlib import Path

_PATTERN = f".{'[0-9a-f]' * 12}.tmp"  # as `support.disk.replacing` names them
_STALE_SECONDS = 600


def remove_stale_temporary_files(folder: Path) -> None:
    with suppress(OSError):
        for file in folder.glob(_PATTERN):
            if time.time() - file.stat().st_mtime > _STALE_SECONDS:
                file.unlink()
