"""Everything in a model that is not drawn: its tables, run settings and description."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QTabWidget, QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.fields.form import Form
from desktop_des.gui.panels.record_table import RecordTable
from desktop_des.gui.widgets.layouts import ScrollingColumn
from desktop_des.language.diagnostics import Place
from desktop_des.model.refs import Kind, Ref

_TABLES: tuple[tuple[Kind, str, str, str], ...] = (
    ("parameter", "parameter", "Ctrl+Shift+P", "Numbers that stay the same during a run"),
    ("variable", "variable", "Ctrl+Shift+V", "The state, which events change"),
    ("input", "input", "Ctrl+Shift+I", "Lists of numbers, typed in or read from a file"),
    ("output", "output", "Ctrl+Shift+O", "Results, worked out when the run ends"),
    ("function", "function", "", "Formulas and steps with a name, to use anywhere"),
    ("kind", "kind", "", "Types whose values are words, such as urgent and minor"),
    (
        "attribute",
        "attribute",
        "",
        "What every entity carries, besides its id and when it was born",
    ),
    ("exogenous", "exogenous event", "", "Events that are pending when the run starts"),
)


class ModelPanel(QTabWidget):
    # The panel is about to take the keyboard, so its dock must be on show.
    wanted = Signal()

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent, documentMode=True)
        self.setObjectName("model.tabs")
        self.tabBar().setAccessibleName("Parts of the model")
        self.tabBar().setDrawBase(False)
        data, run, about = ScrollingColumn(self), ScrollingColumn(self), ScrollingColumn(self)
        for page, title in ((data, "Data"), (run, "Run settings"), (about, "About")):
            self.addTab(page, title)
        self._pages: dict[Kind, ScrollingColumn] = {"run": run, "exogenous": run, "model": about}
        # Above the stop time, where the question of units comes up. Tab goes in order of making.
        self._time_unit = Form(document, "model", run.body, ("time_unit",))
        run.add(self._time_unit)
        self._forms: dict[Kind, Form] = {
            "run": Form(document, "run", run.body),
            "model": Form(document, "model", about.body, ("name", "description")),
        }
        for kind, form in self._forms.items():
            self._pages[kind].add(form)
        self.tables: list[RecordTable] = []
        self.add_actions: list[QAction] = []
        for kind, noun, keys, purpose in _TABLES:
            page = self._pages.setdefault(kind, data)
            table = RecordTable(document, kind, noun, purpose, page.body)
            page.add(table)
            self.tables.append(table)
            action = QAction(table.add_action.text(), self, shortcut=QKeySequence(keys))
            action.triggered.connect(partial(self._add_row, page, table))
            self.add_actions.append(action)
        document.changed.connect(self._refresh)
        self._refresh()

    def reveal(self, place: Place) -> None:
        if page := self._pages.get(place.owner.kind):
            self.wanted.emit()
            self.setCurrentWidget(page)
        if form := self._forms.get(place.owner.kind):
            form.reveal(place)

    def _add_row(self, page: ScrollingColumn, table: RecordTable) -> None:
        self.wanted.emit()
        self.setCurrentWidget(page)
        table.add_action.trigger()

    def _refresh(self) -> None:
        for kind, form in self._forms.items():
            form.show_part(Ref(kind))
        self._time_unit.show_part(Ref("model"))
