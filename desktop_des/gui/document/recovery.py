"""The offer to bring back work that a crash left unsaved."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from desktop_des.gui.document.autosave import Orphan
from desktop_des.gui.widgets.banner import Banner
from desktop_des.gui.widgets.dialogs import confirm
from desktop_des.support.errors import ModelError


class RecoveryOffer(Banner):
    """Offers one copy at a time. A copy stays on disk until it is recovered or deleted."""

    # With the `Orphan` and its `UnsavedWork`.
    accepted = Signal(object, object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__("recovery", parent)
        self._waiting: list[Orphan] = []
        self._recover_button = self.add_button("Recover", self._recover)
        self.add_button("Later", self._next)
        self.add_button("Delete…", self._delete)

    @property
    def waiting(self) -> list[Orphan]:
        return list(self._waiting)

    def offer(self, waiting: list[Orphan]) -> None:
        self._waiting = [orphan for orphan in waiting if orphan.file.exists()]
        if not self._waiting:
            self.show_text("")
            return
        first, count = self._waiting[0], len(self._waiting)
        try:
            work = first.read()
        except ModelError as error:
            self._recover_button.hide()
            self.show_text(f"Some unsaved work cannot be recovered. {error}", "error")
            return
        name = work.original.name if work.original else work.model.name[:80] or "Untitled"
        when = f"{first.written.day} {first.written:%b, %H:%M}"
        more = f" ({count - 1} more after this)" if count > 1 else ""
        self._recover_button.show()
        self.show_text(f"Unsaved work on {name} was kept from {when}{more}.")

    def _next(self) -> None:
        self.offer(self._waiting[1:])

    def _recover(self) -> None:
        first = self._waiting[0]
        self._next()
        try:
            work = first.read()
        except ModelError:  # another running copy has taken it
            return
        self.accepted.emit(first, work)

    def _delete(self) -> None:
        if confirm(self, "Delete this unsaved work for good?", self.text):
            self._waiting[0].delete()
            self._next()
