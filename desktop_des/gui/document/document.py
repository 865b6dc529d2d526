"""One open model with its undo history, selection and diagnostics. GUI thread only.

Views never change each other: they call `edit` or `select`, and follow the signals.
"""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from desktop_des.language.check.checker import check
from desktop_des.language.diagnostics import Diagnostic
from desktop_des.language.tree import CheckedModel
from desktop_des.model.meaning import same_meaning
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref
from desktop_des.model.storage import files
from desktop_des.model.storage.relocation import relocated


class Document(QObject):
    changed = Signal()
    selection_changed = Signal()
    # The path, or whether there is unsaved work, is different.
    file_changed = Signal()
    # A view should bring this `Place` into sight and put the cursor there.
    reveal_requested = Signal(object)
    # A line of plain text for the user, such as why an edit was refused.
    message = Signal(str)

    def __init__(self, model: Model, path: Path | None, parent: QObject) -> None:
        super().__init__(parent)
        self.model = model
        self.path = path
        self.selection: tuple[Ref, ...] = ()
        # The chosen row of one of the model's tables, while nothing on the canvas is selected.
        self.row: Ref | None = None
        self.undo_stack = QUndoStack(self)
        self.undo_stack.cleanChanged.connect(self.file_changed)
        self._checked: tuple[Model, CheckedModel] | None = None
        self._latest_edit: _Edit | None = None

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    @property
    def checked(self) -> CheckedModel:
        """Not redone after an edit of appearance only, so its `model` may be an earlier one."""
        if self._checked is None or not same_meaning(self._checked[0], self.model):
            self._checked = (self.model, check(self.model, self._checked and self._checked[1]))
        self._checked = (self.model, self._checked[1])
        return self._checked[1]

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return self.checked.diagnostics

    @property
    def graph_selection(self) -> tuple[Ref, ...]:
        return tuple(ref for ref in self.selection if ref.kind in ("event", "edge"))

    def check_again(self) -> None:
        """For when a data file may have changed."""
        if any(source.file for source in self.model.inputs):
            self._checked = None
            self.changed.emit()

    def edit(self, label: str, model: Model, merge: object = None) -> None:
        """Make `model` current, as one undo step. Successive edits with equal `merge` share one."""
        if not _differ(model, self.model):
            return
        stack, latest = self.undo_stack, self._latest_edit
        # Qt could merge the two, but PySide never frees a command that has been merged.
        if latest and latest.merges_with(merge) and not (stack.canRedo() or stack.isClean()):
            latest.after = model
            latest.setObsolete(not _differ(latest.before, model))
            if latest.isObsolete():
                self._latest_edit = None
                stack.undo()  # which only drops an obsolete step
            self._show(model)
        else:
            self._latest_edit = _Edit(self, label, model, merge)
            stack.push(self._latest_edit)

    def select(self, refs: Iterable[Ref]) -> None:
        selection = tuple(dict.fromkeys(refs))
        if selection != self.selection:
            self.selection, self.row = selection, None
            self.selection_changed.emit()

    def select_row(self, row: Ref | None) -> None:
        if row != self.row:
            self.selection, self.row = (), row
            self.selection_changed.emit()

    def save(self, path: Path) -> None:
        """Raises `ModelError`, leaving both the file and the document as they were."""
        files.save(relocated(self.model, path.absolute().parent), path)
        self.path = path
        self._show(self.model)
        self.undo_stack.setClean()
        self.file_changed.emit()

    def _show(self, model: Model) -> None:
        # Older steps of the history may date from before Save As moved the file.
        self.model = relocated(model, self.path.absolute().parent) if self.path else model
        present = model.drawn(tuple({ref.kind for ref in self.selection}))
        before = (self.selection, self.row)
        self.selection = tuple(ref for ref in self.selection if ref in present)
        if self.row and not model.has(self.row):
            self.row = None
        self.changed.emit()
        if (self.selection, self.row) != before:
            self.selection_changed.emit()


def _differ(one: Model, other: Model) -> bool:
    # Equality would miss a parameter going from 1 to 1.0, which changes its type.
    return one != other or repr(one.parameters) != repr(other.parameters)


class _Edit(QUndoCommand):
    """Models are immutable and share their parts, so keeping both costs little."""

    def __init__(self, document: Document, label: str, after: Model, merge: object) -> None:
        super().__init__(label)
        self._document = document
        self.before = document.model
        self.after = after
        self._merge = merge

    def merges_with(self, merge: object) -> bool:
        return merge is not None and merge == self._merge

    def redo(self) -> None:
        self._document._show(self.after)

    def undo(self) -> None:
        self._document._show(self.before)
