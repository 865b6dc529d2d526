"""Asking where to save or export."""

import os
import re
from pathlib import Path

import platformdirs
from PySide6.QtWidgets import QFileDialog, QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.files.recent import recent_files
from desktop_des.gui.widgets.dialogs import chosen_file, show_message
from desktop_des.model.records import Model
from desktop_des.support import bundled
from desktop_des.support.errors import ModelError
from desktop_des.translate.sigma.originals import refuse_output


def ask_where_to_write(
    parent: QWidget, folder: Path | None, name: str, title: str, filters: str
) -> Path | None:
    """A name without an ending takes that of the chosen filter."""
    dialog = QFileDialog(parent, title, str(folder or _working_folder()), filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def use_suffix(chosen: str) -> None:
        if suffix := re.search(r"\*\.(\w+)", chosen):
            dialog.setDefaultSuffix(suffix[1])

    dialog.filterSelected.connect(use_suffix)
    use_suffix(filters)
    dialog.selectFile(name)
    return chosen_file(dialog)


def ask_where_to_export(
    parent: QWidget, document: Document, title: str, filters: str
) -> Path | None:
    own = document.path
    folder, name = (own.parent, own.stem) if own else (None, file_stem(document.model))
    path = ask_where_to_write(parent, folder, name, title, filters)
    try:
        if path:
            refuse_output(path, document.model, own)
    except ModelError as error:
        show_message(parent, "Nothing was exported.", str(error))
        return None
    return path


def file_stem(model: Model) -> str:
    return re.sub(r"\W+", "_", model.name.lower()).strip("_")[:60] or "model"


def _working_folder() -> Path:
    """Qt would start in the folder last visited, where a sample's copy could replace the sample."""
    recent = (path.parent for path in recent_files() if path.parent != bundled.SAMPLES.resolve())
    folders = (*recent, platformdirs.user_documents_path())
    return next(filter(os.path.isdir, folders), Path.home())
