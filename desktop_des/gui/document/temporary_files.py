"""Clearing away the half-written file that a program leaves if it is killed while saving."""

import time
from contextlib import suppress
from pathlib import Path

_DRAFT = f".{'[0-9a-f]' * 12}.tmp"  # as `support.disk.replacing` names them
_ABANDONED_SECONDS = 600


def remove_abandoned_drafts(folder: Path) -> None:
    with suppress(OSError):
        for draft in folder.glob(_DRAFT):
            if time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                draft.unlink()
