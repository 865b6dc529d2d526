"""New, Open, Samples and Save, and the questions that keep work from being lost."""

import textwrap
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QMessageBox, QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.document.temporary_files import remove_stale_temporary_files
from desktop_des.gui.files.recent import RecentMenu, note_recent
from desktop_des.gui.files.save_dialogs import ask_where_to_write, file_stem
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.actions import make_action
from desktop_des.gui.widgets.dialogs import ask_for_file, confirm, show_message
from desktop_des.model.records import Model
from desktop_des.model.storage import files
from desktop_des.support import bundled
from desktop_des.support.errors import ModelError
from desktop_des.translate.opening import open_model
from desktop_des.translate.sigma.originals import refuse_to_replace

_SAVE_FILTER = "Desktop DES models (*.json);;All files (*)"
_SIGMA = "*.mod *.MOD *.bak *.BAK"
_OPEN_FILTER = f"Models (*.json {_SIGMA});;SIGMA models ({_SIGMA});;{_SAVE_FILTER}"
_Button = QMessageBox.StandardButton


class FileMenu(QMenu):
    """`commit_edits` brings typing into the document, and gives the error if it is invalid."""

    # Asks for a window for a `Model`, with its `Path` or None.
    window_requested = Signal(object, object)
    # Asks for a window for a converted `Model`, with its remarks and the original's `Path`.
    imported = Signal(object, object, object)
    quit_requested = Signal()
    recovery_requested = Signal()
    saved = Signal()
    # The window may close: its work is saved or given up.
    close_approved = Signal()

    def __init__(
        self, document: Document, commit_edits: Callable[[], str], window: QWidget
    ) -> None:
        super().__init__("&File", window)
        self._document, self._commit_edits, self._window = document, commit_edits, window
        self.would_overwrite_change: Callable[[Path], bool] = lambda _: False
        # Where Save As begins, for a document that has no file.
        self.suggested_path: Path | None = None
        self._add("new", "&New", "Ctrl+N", self._new)
        self.open_action = self._add("open", "&Open…", "Ctrl+O", self._ask_to_open)
        self.open_action.setIcon(theme.icon("folder-open-outline"))
        recent = RecentMenu(self)
        recent.chosen.connect(self.open)
        self.addMenu(recent)
        self._samples = QMenu("Sa&mples", self, toolTipsVisible=True)
        self._samples.setObjectName("file.samples")
        self._samples.aboutToShow.connect(self._list_samples)
        self.addMenu(self._samples)
        self._add("recover", "Reco&ver Unsaved Work", "", self.recovery_requested.emit)
        self.addSeparator()
        self.save_action = self._add("save", "&Save", "Ctrl+S", self.save)
        self.save_action.setIcon(theme.icon("content-save-outline"))
        self._add("save_as", "Save &As…", "Ctrl+Shift+S", self.save_as)
        self.addSeparator()
        self._add("close", "&Close", "Ctrl+W", window.close)
        self._add("quit", "&Quit", "Ctrl+Q", self.quit_requested.emit).setMenuRole(
            QAction.MenuRole.QuitRole
        )

    @property
    def document_name(self) -> str:
        path = self._document.path
        return path.name if path else " ".join(self._document.model.name.split())[:80] or "Untitled"

    def open(self, path: Path, *, as_copy: bool = False) -> None:
        try:
            opened = open_model(path)
        except ModelError as error:
            show_message(self._window, f"Cannot open {path.name}.", str(error))
            return
        if opened.remarks is None:
            self.window_requested.emit(opened.model, None if as_copy else path.absolute())
        else:
            self.imported.emit(opened.model, opened.remarks, path)

    def save(self) -> bool:
        path = self._document.path
        if path is None:
            return self.save_as()
        if self.would_overwrite_change(path):
            question = f"{path.name} has changed on disk. Save over that change?"
            if not confirm(self._window, question, "To keep both versions, use Save As."):
                return False
        return self._save_to(path)

    def save_as(self) -> bool:
        self._commit_edits()
        near = self._document.path or self.suggested_path
        name = near.name if near else f"{file_stem(self._document.model)}.json"
        folder = near and near.parent
        path = ask_where_to_write(self._window, folder, name, "Save the model as", _SAVE_FILTER)
        return path is not None and self._save_to(path)

    def may_close(self) -> bool:
        """Asks about unsaved work, and saves it if the user says so."""
        if settled := self._settle_unsaved_work():
            self.close_approved.emit()
        return settled

    def _settle_unsaved_work(self) -> bool:
        if entry_error := self._commit_edits():
            heading = "One entry is not in the model yet. Close without it?"
            buttons = _Button.Discard | _Button.Cancel
            if show_message(self._window, heading, entry_error, buttons) != _Button.Discard:
                return False
        if not self._document.modified:
            return True
        answer = show_message(
            self._window,
            f"Save the changes to {self.document_name}?",
            "They will be lost if you do not.",
            _Button.Save | _Button.Discard | _Button.Cancel,
        )
        return self.save() if answer == _Button.Save else answer == _Button.Discard

    def _add(self, name: str, text: str, keys: str, slot: Callable[[], object]) -> QAction:
        action = make_action(f"file.{name}", text, keys, slot, self)
        self.addAction(action)
        return action

    def _new(self) -> None:
        self.window_requested.emit(Model(events=()), None)

    def _ask_to_open(self) -> None:
        near = self._document.path or self.suggested_path
        if path := ask_for_file(self._window, near and near.parent, "Open a model", _OPEN_FILTER):
            self.open(path)

    def _save_to(self, path: Path) -> bool:
        entry_error = self._commit_edits()
        remove_stale_temporary_files(path.parent)
        try:
            refuse_to_replace(path)
            self._document.save(path)
        except ModelError as error:
            show_message(
                self._window, "The model was not saved. Your changes are still here.", str(error)
            )
            return False
        note_recent(path)
        self.saved.emit()
        left_out = f", without one entry: {entry_error}" if entry_error else "."
        self._document.message.emit(f"Saved {path.name}{left_out}")
        return True

    def _list_samples(self) -> None:
        if not self._samples.isEmpty():
            return
        for path in sorted(bundled.SAMPLES.glob("*.json")):
            try:
                model = files.load(path)
            except ModelError:
                model = Model(events=())  # choosing it will say what is wrong
            gist = textwrap.shorten(model.description.split(". ")[0], 115, placeholder="…")
            text = " — ".join(filter(None, (model.name or path.stem, gist.removesuffix("."))))
            action = self._samples.addAction(text.replace("&", "&&"))
            action.setObjectName(f"sample.{path.stem}")
            action.setToolTip(theme.tooltip(model.description))
            action.triggered.connect(partial(self._open_sample, path))

    def _open_sample(self, path: Path) -> None:
        self.open(path, as_copy=True)
