"""Cut, copy, paste and duplicate on the canvas. The clipboard holds a model file's text."""

from PySide6.QtCore import QObject, QPointF, Qt
from PySide6.QtGui import QCursor, QGuiApplication

from desktop_des.gui.canvas import painting
from desktop_des.gui.canvas.geometry import Box
from desktop_des.gui.canvas.view import CanvasView
from desktop_des.gui.widgets.actions import make_action
from desktop_des.language.editing import fragments
from desktop_des.model import edits
from desktop_des.model.records import Model
from desktop_des.model.storage import files
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import counted

_NOTHING = "There is nothing to paste. Select events and copy them first."
_MOST_LISTED = 6


class Clipboard(QObject):
    def __init__(self, canvas: CanvasView) -> None:
        super().__init__(canvas)
        self._canvas, self._document = canvas, canvas.document
        cut = make_action("edit.cut", "Cu&t", "Ctrl+X", self._cut, self)
        copy = make_action("edit.copy", "&Copy", "Ctrl+C", self._copy, self)
        paste = make_action("edit.paste", "&Paste", "Ctrl+V", self._paste, self)
        duplicate = make_action("edit.duplicate", "Dupl&icate", "Ctrl+D", self._duplicate, self)
        self.actions = [cut, copy, paste, duplicate]
        self._need_selection = (cut, copy, duplicate)
        for action in self.actions:
            # In a text field these keys are the field's own.
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            canvas.addAction(action)
        self._document.selection_changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        for action in self._need_selection:
            action.setEnabled(bool(self._document.selection))

    def _selected(self) -> Model:
        self._canvas.finish_editing()
        return fragments.extract(self._document.model, self._document.selection)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(files.dumps(self._selected()))

    def _cut(self) -> None:
        self._copy()
        self._document.edit("Cut", edits.delete(self._canvas.model, set(self._document.selection)))

    def _duplicate(self) -> None:
        self._insert("Duplicate", self._selected(), None)

    def _paste(self) -> None:
        self._canvas.finish_editing()
        try:
            fragment = _read(QGuiApplication.clipboard().text())
        except ModelError as error:
            self._document.message.emit(str(error).partition("\n")[0])
            return
        sheet = self._canvas.viewport()
        mouse = sheet.mapFromGlobal(QCursor.pos())
        centre = self._canvas.to_scene(QPointF(mouse)) if sheet.rect().contains(mouse) else None
        self._insert("Paste", fragment, centre)

    def _insert(self, label: str, fragment: Model, centre: complex | None) -> None:
        pasted = fragments.paste(self._document.model, fragment, centre)
        if pasted.refs:
            self._document.edit(label, pasted.model)
            self._document.select(pasted.refs)
            self._bring_into_view(pasted, aimed=centre is not None)
            self._canvas.setFocus()
        self._document.message.emit(_paste_message(pasted))

    def _bring_into_view(self, pasted: fragments.Pasted, *, aimed: bool) -> None:
        canvas = self._canvas
        box = Box.union(*(canvas.graph.diagram.figures[ref].box for ref in pasted.refs))
        seen = canvas.in_sight
        canvas.stop_framing()
        if not aimed and not seen.contains(painting.to_rect(box)):
            canvas.frame(Box.union(box, Box(*seen.getCoords())))  # type: ignore[misc]


def _read(text: str) -> Model:
    text = text.removeprefix("\ufeff")
    if len(text) > files.MAX_FILE_BYTES or not text.lstrip().startswith("{"):
        raise ModelError(_NOTHING)
    fragment = files.loads(text, "The clipboard")
    if not fragment.drawn():
        raise ModelError(_NOTHING)
    return fragment


def _paste_message(pasted: fragments.Pasted) -> str:
    """What pasting declared, renamed or left out."""
    lists = {
        "Declared": pasted.declared,
        "Renamed": [f"{old} to {new}" for old, new in pasted.renamed],
    }
    sentences = []
    for verb, items in lists.items():
        if items:
            more = " and more" if len(items) > _MOST_LISTED else ""
            sentences.append(f"{verb} {', '.join(items[:_MOST_LISTED])}{more}.")
    if number := pasted.edges_left_out:
        edges = counted(number, "edge")
        sentences.insert(0, f"Left out {edges}: copy the events at both ends too.")
    return " ".join(sentences)
