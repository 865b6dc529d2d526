"""File > Export, and the graph's picture on the clipboard."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QMenu, QWidget

from desktop_des.gui.canvas.export import picture_of, svg_of
from desktop_des.gui.document.document import Document
from desktop_des.gui.files.save_dialogs import ask_where_to_export
from desktop_des.gui.widgets.actions import make_action
from desktop_des.gui.widgets.dialogs import show_message
from desktop_des.support.errors import ModelError
from desktop_des.translate.exports import FORMATS, export


class ExportMenu(QMenu):
    def __init__(
        self, document: Document, commit_edits: Callable[[], str], window: QWidget
    ) -> None:
        super().__init__("&Export", window)
        self.setObjectName("file.export")
        self._document, self._commit_edits, self._window = document, commit_edits, window
        for suffix, title in FORMATS.items():
            slot = partial(self._export, suffix)
            self.addAction(make_action(f"export{suffix}", f"{title}…", "", slot, self))
        self.copy_action = make_action(
            "edit.copy_picture", "Copy as pict&ure", "Ctrl+Shift+C", self._copy, self
        )

    def _export(self, suffix: str) -> None:
        self._commit_edits()
        document, only = self._document, f"{FORMATS[suffix]} (*{suffix})"
        if path := ask_where_to_export(self._window, document, "Export the model", only):
            try:
                export(document.model, document.path, path, picture_of)
            except ModelError as error:
                show_message(self._window, "Nothing was exported.", str(error))
            else:
                document.message.emit(f"Exported {path.name}.")

    def _copy(self) -> None:
        self._commit_edits()
        model = self._document.model
        try:
            png, svg = picture_of(model, ".png"), svg_of(model)
        except ModelError as error:
            self._document.message.emit(str(error))
            return
        data = QMimeData()
        data.setImageData(QImage.fromData(png))
        data.setData("image/svg+xml", svg)
        QGuiApplication.clipboard().setMimeData(data)
        self._document.message.emit("Copied a picture of the whole graph.")
