"""A small form that schedules an event by hand."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from desktop_des.engine.debugging.interventions import Inject
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.widgets.eliding import ElidingComboBox, LineField
from desktop_des.language.editing.notations import EXPRESSIONS, read_number, read_number_or_word
from desktop_des.support.errors import ModelError


class InjectForm(QWidget):
    def __init__(self, controller: RunController, parent: QWidget) -> None:
        super().__init__(parent)
        self._controller = controller
        self._event = ElidingComboBox(self)
        self._delay = LineField(self, "delay: 0")
        self._priority = LineField(self, "priority: 5")
        self._arguments = LineField(self)
        button = QPushButton("Schedule", self)
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 0, 6, 6)
        for name, widget, cell in (
            ("event", self._event, (0, 0, 1, 1)),
            ("arguments", self._arguments, (0, 1, 1, 2)),
            ("delay", self._delay, (1, 0, 1, 1)),
            ("priority", self._priority, (1, 1, 1, 1)),
            ("schedule", button, (1, 2, 1, 1)),
        ):
            widget.setObjectName(f"inject.{name}")
            widget.setAccessibleName(name.capitalize())
            grid.addWidget(widget, *cell)
        for field in (self._delay, self._priority, self._arguments):
            field.returnPressed.connect(self._schedule)
        button.clicked.connect(self._schedule)
        self._event.currentIndexChanged.connect(self._name_arguments)
        controller.document.changed.connect(self._list_events)
        self.hide()

    def showEvent(self, event: QShowEvent) -> None:
        self._list_events()

    def _list_events(self) -> None:
        if self.isVisible():
            chosen = self._event.currentText()
            self._event.clear()
            self._event.addItems(self._controller.document.model.names("event"))
            self._event.setCurrentText(chosen)

    def _name_arguments(self, index: int) -> None:
        slots = (
            self._controller.document.model.records("event")[index].parameters if index >= 0 else ()
        )
        self._arguments.setEnabled(bool(slots))
        self._arguments.setPlaceholderText(", ".join(slot.name for slot in slots) or "no arguments")

    def _schedule(self) -> None:
        document, index = self._controller.document, self._event.currentIndex()
        if index < 0:
            return
        texts = EXPRESSIONS.read(self._arguments.text()) if self._arguments.isEnabled() else ()
        try:
            delay = read_number(self._delay.text() or "0")
            priority = read_number(self._priority.text() or "5")
            arguments = tuple(map(read_number_or_word, texts))
        except ModelError as error:
            document.message.emit(str(error))
            return
        self._controller.intervene(
            Inject(document.model.records("event")[index].id, delay, arguments, priority)
        )
