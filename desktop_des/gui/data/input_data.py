"""An input's data in the inspector: previewed, pasted, embedded, relocated or dropped."""

import re
from pathlib import Path

from PySide6.QtWidgets import QWidget

from desktop_des.data.inputs import is_missing
from desktop_des.gui.data.picker import DataPicker
from desktop_des.gui.document.document import Document
from desktop_des.gui.widgets.dialogs import ask_for_file
from desktop_des.language.diagnostics import Place
from desktop_des.language.editing.cells import with_new_row, with_value
from desktop_des.model.records import Input
from desktop_des.model.refs import Ref
from desktop_des.model.storage.relocation import path_from
from desktop_des.support.errors import ModelError


class InputData(DataPicker):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent, "input.data", in_form=True)
        self._document = document
        self._ref = Ref("input")
        self._shown: tuple[object, ...] = ()
        self._embed = self.add_button("embed", "Embed")
        self._embed.setToolTip("Keep these numbers in the model, which then needs no file")
        self._embed.clicked.connect(self._embed_column)
        self._locate = self.add_button("locate", "Locate…")
        self._locate.clicked.connect(self._relocate)
        self.edited.connect(self._record)
        self.changed.connect(self._follow_reading)

    def show_part(self, ref: Ref | None) -> None:
        self.setVisible(ref is not None and ref.kind == "input")
        if ref is None or ref.kind != "input":
            self._shown = ()
            return
        model, self._ref = self._document.model, ref
        source = model.at(self._ref)
        self._embed.setVisible(bool(source.file))
        missing = is_missing(source, model.folder)
        self._locate.setVisible(missing)
        # A new check may mean that the file has changed.
        checked = self._document.checked if source.file else None
        shown = (ref, source, model.folder, model.time_unit, id(checked))
        if shown != self._shown:
            self._shown = shown
            self.set_context(model.folder, model.time_unit)
            self.show_input(source)

    def _replace(self, label: str, source: Input) -> None:
        model = self._document.model
        old = model.at(self._ref)
        new = source.replace(name=old.name, description=old.description)
        self._document.edit(label, model.with_replaced(self._ref, new))

    def _record(self) -> None:
        if self.source.file:
            self._replace("Edit input", self.source)

    def _follow_reading(self) -> None:
        self._embed.setEnabled(self.column is not None)
        if self.pasted and self.column and self._shown:
            self._document.message.emit(self.summary.text().replace("\n", " "))
            self._embed_column()

    def _embed_column(self) -> None:
        if self.column:
            repeat = self._document.model.at(self._ref).repeat
            values = tuple(self.column.values.tolist())
            self._replace("Embed data", Input(name="", values=values, repeat=repeat))

    def _relocate(self) -> None:
        """Every input that names the lost file follows it, and keeps its column."""
        lost = self.source.file
        if path := ask_for_file(self, self._document.model.folder, f"Locate {Path(lost).name}"):
            model = self._document.model
            found = path_from(model.folder, path)
            inputs = tuple(s.replace(file=found) if s.file == lost else s for s in model.inputs)
            self._document.edit("Locate data file", model.with_records("input", inputs))


def take_dropped(window: QWidget, document: Document, path: Path) -> None:
    """A picker that is in sight takes the file. Otherwise it becomes an input."""
    for picker in window.findChildren(DataPicker):
        if picker.isVisible() and not picker.in_form:
            picker.open(path)
            return
    model, ref = document.model, document.row
    chosen = model.at(ref) if ref and ref.kind == "input" else None
    # Only an input that has no data is filled, so that a drop never replaces any.
    wanting = chosen and chosen.values is None
    if not (ref and chosen and wanting and (not chosen.file or is_missing(chosen, model.folder))):
        model = with_new_row(model, "input")
        ref = model.newest("input")
        try:
            model = with_value(model, ref, "name", re.sub(r"\W+", "_", path.stem).strip("_"))
        except ModelError:
            document.message.emit("Give the new input a name.")
    document.edit("Add data file", with_value(model, ref, "file", path_from(model.folder, path)))
    document.reveal_requested.emit(Place(ref, "file"))
