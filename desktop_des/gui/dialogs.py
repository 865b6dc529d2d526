"""Message boxes, and asking for a file."""

import re
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from desktop_des.gui.document import Document
from desktop_des.model.errors import ModelError
from desktop_des.translate.originals import refuse_to_replace

_Button = QMessageBox.StandardButton
_DATA_FILES = "Data (*.csv *.tsv *.txt *.dat *.xlsx);;All files (*)"


def tell(parent: QWidget, heading: str, text: str, buttons: _Button = _Button.Ok) -> int:
    """A message box that shows names and paths letter for letter. Gives the button pressed."""
    box = QMessageBox(QMessageBox.Icon.Warning, "Desktop DES", "", buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{heading}\n\n{text}")
    safest = (_Button.Save, _Button.Cancel, _Button.Ok)
    box.setDefaultButton(next(button for button in safest if buttons & button))
    answer = box.exec()
    box.deleteLater()
    return answer


def confirm(parent: QWidget, question: str, text: str) -> bool:
    return tell(parent, question, text, _Button.Yes | _Button.Cancel) == _Button.Yes


def ask_for_file(
    parent: QWidget, folder: Path | None, title: str = "Data file", filters: str = _DATA_FILES
) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder or ""), filters)
    return Path(name) if name else None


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
