"""Where the data come from: a file, the clipboard, or one of the model's inputs."""

from pathlib import Path

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from desktop_des.gui.data.picker import DataPicker
from desktop_des.gui.document.document import Document
from desktop_des.gui.fitting.page import Sample
from desktop_des.gui.widgets.controls import report_label
from desktop_des.gui.widgets.eliding import ElidingComboBox
from desktop_des.model.records import Input
from desktop_des.model.refs import Ref

_KINDS = "CSV, text or Excel files, or cells copied from a spreadsheet."


class DataSource(QWidget):
    changed = Signal()

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._folder = document.model.folder
        self._chosen: Input | None = None  # of the model's, as it was when chosen
        self._embedded: Input | None = None
        self.sample: Sample | None = None
        self.picker = DataPicker(self, "fit.data")
        self._inputs = ElidingComboBox(self, placeholderText="Or choose one of the model's inputs")
        self._inputs.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._inputs.setObjectName("fit.input")
        self._inputs.setAccessibleName("An input of the model")
        self._hint = report_label("fit.data.hint", self, "muted")
        self._hint.setText(_KINDS)
        heading = report_label("", self, "heading")
        heading.setText("Data")
        if isinstance(inside := self.picker.layout(), QVBoxLayout):
            inside.insertWidget(1, self._inputs)
            inside.addStretch(1)
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 8, 12, 8)
        for part in (heading, self.picker, self._hint):
            column.addWidget(part)
        column.addStretch()
        self.picker.changed.connect(self._take)
        self._inputs.activated.connect(lambda row: self._use(document.model.at(Ref("input", row))))
        document.changed.connect(self._follow_model)

    @property
    def _picked(self) -> bool:
        return bool(self.picker.source.file) or self.picker.pasted

    @property
    def unreadable(self) -> bool:
        """Whether data have been chosen, but cannot be read without an answer or a correction."""
        return bool(self.picker.error)

    @property
    def _origin(self) -> str:
        return Path(self.picker.source.file).name or "pasted data"

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_model()

    def _follow_model(self) -> None:
        if not self.isVisible():
            return
        model = self._document.model
        self.picker.set_context(model.folder, model.time_unit)
        self._inputs.clear()
        self._inputs.addItems([f"Input {name}" for name in model.names("input")])
        self._inputs.setVisible(bool(model.inputs))
        now = model.named("input", self._chosen.name) if self._chosen else None
        if now and now != self._chosen:
            self._use(now)
        elif model.folder != self._folder and self.picker.source.file:
            self._take()  # the file has another path from the model's new folder
        self._folder = model.folder
        self._show_chosen()

    def _use(self, source: Input) -> None:
        self._chosen, self._embedded = source, None if source.file else source
        self.picker.show_input(source)

    def _take(self) -> None:
        if self._picked:
            self._embedded = None
        if self._chosen and self._chosen != (self._embedded or self.picker.source):
            self._chosen = None
        column = self.picker.column
        if source := self._embedded:
            self.sample = Sample(
                np.array(source.values or (), float), source, source.name, "the model"
            )
            self._hint.setText(f"{len(self.sample.values):,} values, kept in the model.")
        elif column and (source := self.picker.input(column.heading or "observed")):
            title = column.heading or "value"
            if column.kind == "gaps":
                title, source = "gap", source.model_copy(update={"name": "gaps"})
            if column.kind != "numbers":
                title += f" ({self._document.model.time_unit})"
            self.sample = Sample(column.values, source, title, self._origin, column.stamps)
        else:
            self.sample = None
        self._hint.setVisible(not self._picked)
        self._show_chosen()
        self.changed.emit()

    def _show_chosen(self) -> None:
        row = self._inputs.findText(f"Input {self._chosen.name}") if self._chosen else -1
        self._inputs.setCurrentIndex(row)
