"""Opening the right editor over a part of the canvas, and putting it away."""

from functools import partial

from PySide6.QtCore import QObject, QRect

from desktop_des.gui.canvas import painting
from desktop_des.gui.canvas.figures import EventFigure, FreeStandingFigure
from desktop_des.gui.canvas.geometry import Box
from desktop_des.gui.canvas.interface import Canvas
from desktop_des.gui.canvas.label_editor import LabelEditor, editable_fields
from desktop_des.gui.canvas.note_editor import NoteEditor
from desktop_des.gui.canvas.sheet import SheetView
from desktop_des.model.records import Model, Note
from desktop_des.model.refs import Ref


class Editors(QObject):
    def __init__(self, canvas: Canvas, sheet: SheetView) -> None:
        super().__init__(sheet)
        self._canvas, self._sheet = canvas, sheet
        self.current: LabelEditor | NoteEditor | None = None

    def edit_label(self, ref: Ref, field: str, merge: object) -> None:
        figure = self._canvas.graph.diagram.figures[ref]
        if isinstance(figure, FreeStandingFigure):
            if figure.kind == "note":
                self.edit_note(ref, self._canvas.model)
            else:
                place = partial(self._canvas.to_viewport, figure.box.centre)
                self._open_editor(
                    LabelEditor(self._canvas.document, ref, "value", place, merge, self._sheet)
                )
            return
        if field in ("", "parameters", "to", "all"):
            field = editable_fields(figure.record)[0]
        if isinstance(figure, EventFigure):
            usual = figure.circle.rim(1j) + 20j
        else:
            usual = figure.curve.at(0.5)
        centre = next((x.box.centre for x in figure.labels if x.content.field == field), usual)
        self._open_editor(
            LabelEditor(
                self._canvas.document,
                ref,
                field,
                lambda: self._canvas.to_viewport(centre),
                merge,
                self._sheet,
            )
        )

    def edit_note(self, ref: Ref, model: Model) -> None:
        """`model` has the note, which the document gets only once there is text in it."""
        note = model.at(ref)
        assert isinstance(note, Note)

        def area() -> QRect:
            figure = self._canvas.graph.diagram.figures.get(ref)
            box = figure.box if figure else Box.holding(complex(*note.position))
            return self._sheet.mapFromScene(painting.to_rect(box.grown(6))).boundingRect()

        self._open_editor(NoteEditor(self._canvas.document, model, ref, area, self._sheet))

    def _open_editor(self, editor: LabelEditor | NoteEditor) -> None:
        self.current = editor
        self.current.closed.connect(self._close_editor)
        self._sheet.moved.connect(self.current.follow)
        self.current.show()
        self.current.setFocus()

    def _close_editor(self, then: str) -> None:
        editor, self.current = self.current, None
        assert editor is not None
        self._sheet.moved.disconnect(editor.follow)
        if self._sheet.window().focusWidget() is editor:
            self._sheet.setFocus()
        editor.hide()
        editor.deleteLater()
        if then:
            self._canvas.edit_label(editor.ref, then)
