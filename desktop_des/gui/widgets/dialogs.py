"""Message boxes, and asking for a file to open."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

_Button = QMessageBox.StandardButton
_DATA_FILES = "Data (*.csv *.tsv *.txt *.dat *.xlsx);;All files (*)"


def show_message(parent: QWidget, heading: str, text: str, buttons: _Button = _Button.Ok) -> int:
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
    return show_message(parent, question, text, _Button.Yes | _Button.Cancel) == _Button.Yes


def ask_for_file(
    parent: QWidget, folder: Path | None, title: str = "Data file", filters: str = _DATA_FILES
) -> Path | None:
    dialog = QFileDialog(parent, title, str(folder or ""), filters)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return chosen_file(dialog)


def chosen_file(dialog: QFileDialog) -> Path | None:
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen
