"""Copies of unsaved work. Each has a lock, held for as long as its window's process lives."""

import json
import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from desktop_des.gui.document.document import Document
from desktop_des.gui.document.temporary_files import remove_stale_temporary_files
from desktop_des.gui.settings import preferences
from desktop_des.model.records import Model
from desktop_des.model.storage import files
from desktop_des.support.disk import read_bytes, replacing
from desktop_des.support.errors import ModelError

INTERVAL_MILLISECONDS = 3000
_SUFFIX = ".autosave"
_PLACES = ("folder", "original")


@dataclass(frozen=True)
class UnsavedWork:
    model: Model
    original: Path | None
    # Text that was being typed, but that the model could not hold.
    typing: str


class Autosave(QObject):
    # With the reason, each time that a copy cannot be written.
    failed = Signal(str)

    def __init__(
        self,
        document: Document,
        with_uncommitted_text: Callable[[Model], tuple[Model, str]],
        parent: QObject,
    ) -> None:
        """The function adds the text of open editors to a model, and gives any that is invalid."""
        super().__init__(parent)
        self._document, self._with_uncommitted_text = document, with_uncommitted_text
        self._file = preferences.autosave_folder() / f"{secrets.token_hex(8)}{_SUFFIX}"
        remove_stale_temporary_files(self._file.parent)
        self._lock = _lock_of(self._file)
        self._written: UnsavedWork | None = None
        # The file that recovered work came from, until the work is saved.
        self.original: Path | None = None
        self._timer = QTimer(self, interval=INTERVAL_MILLISECONDS)
        self._timer.timeout.connect(self.update)
        self._timer.start()

    def update(self) -> bool:
        """Bring the copy up to date, or remove it if nothing is unsaved. False if that fails."""
        document = self._document
        model, typing = self._with_uncommitted_text(document.model)
        if not (document.modified or typing or model != document.model):
            self._remove()
            return True
        work = UnsavedWork(model, document.path or self.original, typing)
        try:
            if work != self._written or not self._file.exists():
                self._write(work)
        except (OSError, ModelError):
            self.failed.emit(f"nothing can be written in {self._file.parent}")
            return False
        return True

    def finish(self) -> None:
        """The user has saved the work or given it up."""
        self._timer.stop()
        self._remove()

    def _write(self, work: UnsavedWork) -> None:
        self._file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not (self._lock.isLocked() or self._lock.tryLock(0)):
            raise PermissionError
        stored = {
            "original": str(work.original or ""),
            "folder": str(work.model.folder or ""),
            "typing": work.typing,
            "model": files.dumps(work.model),
        }
        with replacing(self._file) as file:
            file.write(json.dumps(stored).encode())
        self._written = work

    def _remove(self) -> None:
        if self._lock.isLocked():
            with suppress(OSError):
                self._file.unlink()
            self._lock.unlock()
        self._written = None


@dataclass(frozen=True)
class Orphan:
    """A copy whose program ended without closing its window."""

    file: Path
    written: datetime

    def read(self) -> UnsavedWork:
        """Raises `ModelError`."""
        try:
            stored = json.loads(read_bytes(self.file, 2 * files.MAX_FILE_BYTES))
            folder, original = (Path(p) if p else None for p in map(stored.get, _PLACES))
            model = files.loads(stored["model"], str(self.file))
            return UnsavedWork(model.replace(folder=folder), original, str(stored["typing"]))
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise ModelError(f"{self.file} is damaged.") from None

    def delete(self) -> None:
        with suppress(OSError):
            self.file.unlink()


def orphans() -> list[Orphan]:
    """Newest first."""
    found = []
    with suppress(OSError):
        for file in preferences.autosave_folder().glob(f"*{_SUFFIX}"):
            if (lock := _lock_of(file)).tryLock(0):
                with suppress(OSError):
                    found.append(Orphan(file, datetime.fromtimestamp(file.stat().st_mtime)))
                lock.unlock()
    return sorted(found, key=lambda orphan: orphan.written, reverse=True)


def _lock_of(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale when its process has gone, never through age
    return lock
