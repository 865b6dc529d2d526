"""Model and data files that arrive by drag and drop, or from the macOS Finder."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QDropEvent, QFileOpenEvent

from desktop_des.translate.sigma.originals import is_sigma_model

DATA_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx")
BATCH_SUFFIX = ".exp"


def _is_ours(path: Path) -> bool:
    known = (".json", ".mod", BATCH_SUFFIX, *DATA_SUFFIXES)
    return path.suffix.lower() in known or is_sigma_model(path)


class FileArrivals(QObject):
    """An event filter. On a `QWindow` it sees a drop before any text box can swallow it."""

    # With a list of paths.
    arrived = Signal(object)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.arrived.emit([Path(event.file())])
            return True
        if not isinstance(event, QDropEvent):
            return False
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        wanted = [path for path in paths if _is_ours(path)]
        if not wanted:
            return False
        event.setDropAction(Qt.DropAction.CopyAction)  # a move would delete the file
        event.accept()
        if event.type() == QEvent.Type.Drop:
            self.arrived.emit(wanted)
        return True
