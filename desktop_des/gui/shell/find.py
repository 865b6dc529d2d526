"""Finding a part of the model by its name, or by any of its text."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.widgets.actions import make_action
from desktop_des.gui.widgets.controls import tool_button
from desktop_des.gui.widgets.eliding import ElidingLabel
from desktop_des.language.diagnostics import Place
from desktop_des.model.records import Model
from desktop_des.model.refs import DRAWN, Kind, Ref
from desktop_des.model.texts import texts_of

_LISTED: tuple[Kind, ...] = (
    "parameter",
    "variable",
    "input",
    "function",
    "kind",
    "attribute",
    "output",
)


def matches(model: Model, query: str) -> list[Ref]:
    """Whole names first, then the starts of names, parts of names, and other text."""
    typed, wanted = query.strip(), query.strip().casefold()
    ranks: dict[Ref, int] = {}
    parts = {**model.by_ref(*DRAWN, *_LISTED), Ref("run"): model.run} if wanted else {}
    for ref, record in parts.items():
        name = getattr(record, "name", "")
        folded = name.casefold()
        slots = (*getattr(record, "parameters", ()), *getattr(record, "fields", ()))
        words = record.values if ref.kind == "kind" else [getattr(record, "type", "")]
        code = "\n".join([*texts_of(record), *(slot.name for slot in slots), *words])
        prose = f"{getattr(record, 'text', '')}\n{record.description}"
        tests = [name == typed, folded == wanted, folded.startswith(wanted), wanted in folded]
        tests += [wanted in code.casefold(), wanted in prose.casefold()]
        if any(tests):
            ranks[ref] = tests.index(True)
    return sorted(ranks, key=ranks.__getitem__)


class FindBar(QWidget):
    """Closing it gives the keyboard to `canvas`, with the match still selected."""

    def __init__(self, document: Document, canvas: QWidget, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("find")
        self._document, self._canvas = document, canvas
        self._current: Ref | None = None
        self.action = make_action("edit.find", "&Find…", "Ctrl+F", self._open, self)
        self._query = QLineEdit(self, placeholderText="Find a name or any text")
        self._query.setObjectName("find.query")
        self._query.setAccessibleName("Find")
        self._query.textChanged.connect(self._search)
        self._status = ElidingLabel(self)
        self._status.setObjectName("find.status")
        self._status.setProperty("role", "muted")
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 4, 8, 4)
        row.addWidget(self._query, 2)
        row.addWidget(self._status, 3)
        for name, icon, purpose, slot in (
            ("previous", "chevron-up", "Previous match (Shift+Enter)", lambda: self._go(-1)),
            ("next", "chevron-down", "Next match (Enter)", lambda: self._go(1)),
            ("close", "close", "Close (Esc)", self._close),
        ):
            button = tool_button(f"find.{name}", icon, purpose, self)
            button.clicked.connect(slot)
            row.addWidget(button)
        document.changed.connect(self._recount)
        self.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._close()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._go(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        else:
            super().keyPressEvent(event)

    def _open(self) -> None:
        self.show()
        self._query.setFocus()
        self._query.selectAll()
        self._recount()

    def _close(self) -> None:
        self._canvas.setFocus()
        self.hide()

    def _search(self) -> None:
        self._current = None
        self._go(1)

    def _go(self, step: int) -> None:
        if found := matches(self._document.model, self._query.text()):
            place = found.index(self._current) + step if self._current in found else 0
            ref = self._current = found[place % len(found)]
            self._document.select([ref] if ref.kind in DRAWN else [])
            self._document.reveal_requested.emit(Place(ref))
            self._query.setFocus()  # a panel takes the keyboard when it shows a place
        self._recount()

    def _recount(self) -> None:
        if self.isHidden():
            return
        model, query = self._document.model, self._query.text()
        found = matches(model, query)
        if self._current is not None and self._current in found:
            place = found.index(self._current) + 1
            text = f"{place} of {len(found)}: {model.describe(self._current)}"
        else:
            text = f"{len(found)} found" if found else "No match" if query.strip() else ""
        self._status.show_text(" ".join(text.split()))
