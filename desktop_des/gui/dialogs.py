"""Asking where an export should go."""

import re
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from desktop_des.gui.document import Document
from desktop_des.gui.file_menu import tell
from desktop_des.model.errors import ModelError
from desktop_des.translate.originals import refuse_to_replace


def ask_where_to_export(
    parent: QWidget, document: Document, title: str, filters: str
) -> Path | None:
    """A name without an ending takes that of the chosen filter."""
    folder = document.path.parent if document.path else ""  # the folder last visited
    dialog = QFileDialog(parent, title, str(folder), filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def use_suffix(chosen: str) -> None:
        dialog.setDefaultSuffix(re.findall(r"\*\.(\w+)", chosen)[0])

    dialog.filterSelected.connect(use_suffix)
    use_suffix(filters)
    dialog.selectFile(document.path.stem if document.path else "model")
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    try:
        if path:
            refuse_to_replace(path)
    except ModelError as error:
        tell(parent, "Nothing was exported.", str(error))
        return None
    return path
