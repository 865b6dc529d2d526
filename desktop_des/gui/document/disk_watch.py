"""The notice that a document's file has been changed or removed by something else."""

import hashlib
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.widgets.banner import Banner
from desktop_des.model.layout import laid_out
from desktop_des.model.storage import files
from desktop_des.support.disk import read_bytes
from desktop_des.support.errors import ModelError

POLL_MILLISECONDS = 700
_Stamp = tuple[int, ...] | None


class DiskWatch(Banner):
    """Polls, since a watch on a file ends when it is replaced, and fails on network drives."""

    def __init__(
        self, document: Document, commit_edits: Callable[[], str], parent: QWidget
    ) -> None:
        super().__init__("disk", parent)
        self._document, self._commit_edits = document, commit_edits
        self._reload_button = self.add_button("Reload", self._reload)
        self.add_button("Keep mine", self._keep)
        self.accept_file()
        timer = QTimer(self, interval=POLL_MILLISECONDS)
        timer.timeout.connect(self._poll)
        timer.start()

    def accept_file(self) -> None:
        """What is on disk now is known to the user."""
        self._path = self._document.path
        self._seen = self._compared = _stamp(self._path)
        self._known = _digest(self._path)
        self.show_text("")

    def would_overwrite_change(self, path: Path) -> bool:
        if self._path is None or path.resolve() != self._path.resolve():
            return False
        return _digest(path) not in (None, self._known)

    def _poll(self) -> None:
        if self._path != self._document.path:
            self.accept_file()
        before, self._seen = self._seen, _stamp(self._path)
        # Compare only once it stops changing: an editor may be halfway through replacing it.
        if self._path and self._seen == before and self._seen != self._compared:
            self._compared = self._seen
            self._compare(self._path)

    def _compare(self, path: Path) -> None:
        found = _digest(path)
        self._reload_button.setVisible(found is not None)
        if found == self._known:
            self.show_text("")
        elif found is None:
            self._document.undo_stack.resetClean()  # this window may hold the only copy
            self.show_text(f"{path.name} is gone from its folder. Save writes it again.", "warning")
        else:
            undo = " Undo brings your version back after Reload." if self._document.modified else ""
            self.show_text(f"{path.name} has changed on disk.{undo}", "warning")

    def _reload(self) -> None:
        assert self._path is not None
        self._commit_edits()
        try:
            model = laid_out(files.load(self._path))
        except ModelError as error:
            self.show_text(f"Cannot reload. {error}", "error")
            return
        self._document.edit("Reload", model)
        self._document.undo_stack.setClean()
        self.accept_file()

    def _keep(self) -> None:
        self._document.undo_stack.resetClean()
        self.accept_file()


def _stamp(path: Path | None) -> _Stamp:
    try:
        found = path.stat() if path else None
    except OSError:
        return None
    return (found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino) if found else None


def _digest(path: Path | None) -> bytes | None:
    try:
        return hashlib.sha256(read_bytes(path, files.MAX_FILE_BYTES)).digest() if path else None
    except ModelError:
        return None
