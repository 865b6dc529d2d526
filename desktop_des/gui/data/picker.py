"""Chooses a column of numbers from a file or from pasted text, reading off the GUI thread."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from desktop_des.data import Column, Table, table_of
from desktop_des.data.choices import COLUMN_KEYS, DataError
from desktop_des.data.inputs import column_in, column_of, table_for
from desktop_des.gui.data.preview import MOST_COLUMNS, Preview, key_of
from desktop_des.gui.data.questions import QUESTIONS, Questions, advice_about
from desktop_des.gui.fields.messages import MessageLabel
from desktop_des.gui.tasks.task import BackgroundTask
from desktop_des.gui.widgets.controls import wrapped_label
from desktop_des.gui.widgets.dialogs import ask_for_file
from desktop_des.model.records import Input
from desktop_des.model.storage.relocation import path_from
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import counted, show
from desktop_des.support.shortening import cut

_NOUNS = {"numbers": "number", "durations": "duration", "gaps": "gap"}
_MOST_NOTES = 3


class _Reading(NamedTuple):
    table: Table | None = None
    column: Column | None = None
    error: str = ""
    key: str = ""


def _read(source: Input, text: str, folder: Path | None, time_unit: str) -> _Reading:
    table = None
    try:
        if source.file:
            table = table_for(source, folder)
            return _Reading(table, column_of(source, folder, time_unit))
        table = table_of(text, separator=source.separator, header=source.header, source="Pasted")
        return _Reading(table, column_in(table, source, time_unit))
    except ModelError as error:
        key = getattr(error, "key", "")
        if isinstance(error, DataError) and key in QUESTIONS:
            return _Reading(table, None, str(error.without_keys(advice_about(key))), key)
        return _Reading(table, None, str(error), key)


class DataPicker(QWidget):
    """Its parts are named after `name`, such as `data.file`, `data.column` and `data.error`.

    With `in_form`, a form above it already shows a file's name, column and errors.
    """

    # `column` is different: it is None while reading, and after an error.
    changed = Signal()
    # The user has changed `source`.
    edited = Signal()

    def __init__(
        self, parent: QWidget | None = None, name: str = "data", *, in_form: bool = False
    ) -> None:
        super().__init__(parent)
        self.setObjectName(name)
        self.source = Input(name="data")
        self.in_form = in_form
        self._text, self._time_unit = "", ""
        self._folder: Path | None = None
        self._reading = _Reading()
        # A wrong file that is slow to read must not hold up the right one.
        self._task = BackgroundTask("reading", self, overlapping=True)
        self._task.ended.connect(self._take_reading)
        self.buttons = QHBoxLayout()
        self.buttons.setSpacing(4)
        self.file_button = self.add_button("file", "Choose a file…")
        self.file_button.clicked.connect(self.choose_file)
        self.file_button.setVisible(not in_form)
        self.add_button("paste", "Paste").clicked.connect(self._paste_clipboard)
        self._preview = Preview(self)
        self._preview.chosen.connect(self._choose_column)
        self._questions = Questions(name, self)
        self._questions.answered.connect(self._answer)
        self._error_label = MessageLabel(self)
        self.summary = wrapped_label("", self, "muted")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(self.buttons)
        parts = ("preview", "questions", "error", "summary")
        for part, widget in zip(
            parts, (self._preview, self._questions, self._error_label, self.summary), strict=True
        ):
            widget.setObjectName(f"{name}.{part}")
            layout.addWidget(widget)
        self._show()

    @property
    def column(self) -> Column | None:
        return None if self.busy else self._reading.column

    @property
    def error(self) -> str:
        return "" if self.busy else self._reading.error

    @property
    def busy(self) -> bool:
        return self._task.busy

    @property
    def pasted(self) -> bool:
        return bool(self._text)

    def input(self, name: str) -> Input | None:
        """A file is named relative to the folder; pasted data are embedded."""
        if self.column is None:
            return None
        if self.source.file:
            return self.source.replace(name=name)
        return Input(name=name, values=tuple(self.column.values.tolist()))

    def add_button(self, part: str, text: str) -> QPushButton:
        button = QPushButton(text, self)
        button.setObjectName(f"{self.objectName()}.{part}")
        self.buttons.addWidget(button)
        return button

    def set_context(self, folder: Path | None, time_unit: str) -> None:
        """The model's folder and time unit. Call it whenever they may have changed."""
        if folder != self._folder and self.source.file and not self.in_form:
            moved = path_from(folder, (self._folder or Path()) / self.source.file)
            self.source = self.source.replace(file=moved)
        stale = time_unit != self._time_unit
        self._folder, self._time_unit = folder, time_unit
        if stale:
            self._start()

    def show_input(self, source: Input) -> None:
        """Of an input with a file. Any other empties the picker."""
        self.source, self._text = source if source.file else Input(name=source.name), ""
        self._start()

    def choose_file(self) -> None:
        if path := ask_for_file(self, self._folder):
            self.open(path)

    def open(self, path: Path) -> None:
        self.show_input(Input(name=self.source.name, file=path_from(self._folder, path)))
        self.edited.emit()

    def paste(self, text: str) -> None:
        self.source, self._text = Input(name=self.source.name), text or " "
        self._start()

    def _paste_clipboard(self) -> None:
        self.paste(QApplication.clipboard().text())

    def _choose_column(self, place: int) -> None:
        if table := self._reading.table:
            self._answer("column", key_of(table, place))

    def _answer(self, key: str, value: str | int) -> None:
        if value == getattr(self.source, key):
            return
        changes = {key: value}
        if key in ("sheet", "column"):  # what was said of one column says nothing of another
            changes = {**dict.fromkeys((*COLUMN_KEYS, "column"), ""), key: value}
        self.source = self.source.replace(**changes)
        self._start()
        self.edited.emit()

    def _start(self) -> None:
        question = (self.source, self._text, self._folder, self._time_unit)
        if self.source.file or self._text:
            self._task.start(lambda _: _read(*question))
            self.summary.setText("Reading…")
            self.summary.show()
        else:
            self._task.discard()
            self._reading = _Reading()
            self._show()
        self.changed.emit()

    def _take_reading(self, reading: _Reading | None, error: str) -> None:
        self._reading = reading or _Reading(error=error)
        self._show()
        self.changed.emit()

    def _show(self) -> None:
        table, column, error, key = self._reading
        shown_in_form = self.in_form and not self.pasted
        unchosen = table and key == "column" and not self.source.column  # a question, not an error
        self._error_label.show_text("" if shown_in_form or unchosen else error)
        keys, columns = {key}, list[tuple[str, str | int]]([("choose…", "")])
        if table:
            headings = table.headings[:MOST_COLUMNS]
            named = [
                (cut(h, 40) or f"column {n + 1}", key_of(table, n)) for n, h in enumerate(headings)
            ]
            columns = [("as the data show" if column else "choose…", ""), *named]
            if len(headings) > 1:
                keys |= {"column"} if any(headings) else {"column", "separator"}
            self._preview.show_table(table, column.number - 1 if column else None)
        sheets = list(table.sheets) if table else []
        self._questions.ask(
            self.source, keys - {"column"} if shown_in_form else keys, sheets, columns
        )
        self._preview.setVisible(table is not None)
        lines = self._described(table, column) if table else []
        self.summary.setText("\n".join(lines))
        self.summary.setVisible(bool(lines))

    def _described(self, table: Table, column: Column | None) -> list[str]:
        notes = [*table.notes, *(column.notes if column else ())]
        if len(notes) > _MOST_NOTES + 1:
            notes[1:-2] = [f"… and {len(notes) - _MOST_NOTES} more."]
        if column is None:
            unchosen = self._reading.key == "column"
            return ["Click a column to choose it.", *notes] if unchosen else notes
        values = column.values
        unit = "" if column.kind == "numbers" else f" {self._time_unit}"
        count = counted(len(values), _NOUNS[column.kind])
        extent = f"from {show(float(values.min()), 4)} to {show(float(values.max()), 4)}{unit}"
        return [f"{table.source}: {count}, {extent}.", *notes]
