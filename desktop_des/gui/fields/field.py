"""Input widgets tied to one key of one part of a document's model."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QWidget,
)

from desktop_des.gui.document.document import Document
from desktop_des.gui.fields.assistant import Assistant, holds_expressions
from desktop_des.gui.fields.code_edit import CodeEdit
from desktop_des.gui.fields.messages import MessageLabel, severity_colour
from desktop_des.gui.fields.quick_fixes import DeclareButtons, declare
from desktop_des.gui.fields.specs import FieldSpec
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.controls import ChoiceBox, tool_button
from desktop_des.gui.widgets.dialogs import ask_for_file
from desktop_des.language.diagnostics import Diagnostic, Place
from desktop_des.language.editing.cells import with_value
from desktop_des.language.editing.notations import SLOTS, span_of
from desktop_des.language.editing.quick_fixes import undeclared_names
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref
from desktop_des.model.storage.relocation import path_from
from desktop_des.support.errors import ModelError


class Field(QObject):
    """`widget` goes in the form, above the message and buttons; `editor` takes the keyboard."""

    def __init__(self, document: Document, spec: FieldSpec, editor: QWidget, form: QWidget) -> None:
        super().__init__(form)
        self.document, self.spec = document, spec
        self.editor = self.widget = editor
        self.message = MessageLabel(form)
        self.declare_buttons: DeclareButtons | None = None
        self.ref = Ref("model")
        editor.setAccessibleName(spec.label)
        editor.setToolTip(theme.tooltip(spec.help))

    def show_value(self, ref: Ref, value: Any, diagnostics: Sequence[Diagnostic]) -> None:
        self.ref = ref
        self.message.report(diagnostics)

    def reveal(self, place: Place) -> None:
        self.editor.setFocus()

    @property
    def undo_label(self) -> str:
        return f"Edit {self.spec.label.lower()}"

    def _set(self, value: Any) -> None:
        model = with_value(self.document.model, self.ref, self.spec.key, value)
        self.document.edit(self.undo_label, model)


class _Draft(NamedTuple):
    """Invalid text, which is kept until the model's `value` for the field changes."""

    value: Any
    text: str
    entry_error: str


class TextField(Field):
    """Each keystroke reaches the document, and continuous typing is one undo step."""

    def __init__(self, document: Document, spec: FieldSpec, form: QWidget) -> None:
        self.box = CodeEdit(
            form,
            multiline=spec.style in ("lines", "block", "prose"),
            lines=3 if spec.style == "block" else 1,
            code=spec.style in ("line", "lines", "block"),
        )
        super().__init__(document, spec, self.box, form)
        self._value: Any = None
        self._loaded = False
        self._drafts: dict[Ref, _Draft] = {}
        # Keystrokes apply to the model as it was when typing began, so that the half-typed
        # stages of a name leave no mark.
        self._base = document.model
        self._latest: Model | None = None
        self._undo_step = object()
        self._typing = False
        self._assistant: Assistant | None = None
        if holds_expressions(spec):
            self.declare_buttons = DeclareButtons(form)
            self.declare_buttons.chosen.connect(self._declare)
        self.box.setPlaceholderText(spec.placeholder)
        self.box.edited.connect(self._on_edited)
        self.box.installEventFilter(self)

    @property
    def entry_error(self) -> str:
        """Why the text on show is not in the model, if it is not."""
        draft = self._drafts.get(self.ref)
        return draft.entry_error if draft else ""

    def show_value(self, ref: Ref, value: Any, diagnostics: Sequence[Diagnostic]) -> None:
        if ref != self.ref:
            self._loaded, self._latest = False, None
        draft = self._drafts.get(ref)
        if draft and not _same(draft.value, value):
            del self._drafts[ref]
            draft = None
        if not self._typing and not (self._loaded and _same(value, self._value)):
            self.box.load(draft.text if draft else self.spec.notation.write(value))
        self._value, self._loaded = value, True
        if self._assistant and self._assistant.mid_expression:
            diagnostics = ()
        super().show_value(ref, value, diagnostics)
        if draft:
            self.message.show_text(draft.entry_error)
        marked = () if draft else diagnostics
        if self.declare_buttons:
            self.declare_buttons.offer(undeclared_names(marked))
        if self._assistant:
            self._assistant.ref = ref
        self.box.underline((*self._span(found.place), severity_colour(found)) for found in marked)

    def reveal(self, place: Place) -> None:
        super().reveal(place)
        self.box.place_cursor(self._span(place)[0])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self._latest = None
            # Most fields are never typed in, so each gets its assistant when it first is.
            if not self._assistant and (self.declare_buttons or self.spec.notation is SLOTS):
                self._assistant = Assistant(
                    self.box, self.document, self.ref, self.spec, drafting=False
                )
                self._assistant.completer.toggled.connect(self._refresh)
        elif event.type() == QEvent.Type.FocusOut and self._assistant:
            QTimer.singleShot(0, self, self._refresh)  # unfinished text is now an error
        elif isinstance(event, QKeyEvent) and self.entry_error and _is_revert_key(event):
            # Refused text is in no undo step, so here Undo means going back to the model's text.
            event.accept()
            if event.type() == QEvent.Type.KeyPress:
                del self._drafts[self.ref]
                self._loaded = False
                self._refresh()
            return True
        return False

    def _on_edited(self, text: str) -> None:
        document, key = self.document, self.spec.key
        if document.model is not self._latest:
            self._base, self._undo_step = document.model, object()
        self._drafts.pop(self.ref, None)
        try:
            model, value = self._base, self.spec.notation.read(text)
            model = with_value(model, self.ref, key, value)
        except ModelError as error:
            model = self._base
            self._drafts[self.ref] = _Draft(getattr(model.at(self.ref), key), text, str(error))
        self._typing = True
        try:
            before = document.model
            document.edit(self.undo_label, model, self._undo_step)
            if document.model is before:  # so no signal has brought the note up to date
                self._refresh()
        finally:
            self._typing = False
        self._latest = document.model

    def _refresh(self) -> None:
        here = (self.ref, self.spec.key)
        found = [d for d in self.document.diagnostics if (d.place.owner, d.place.field) == here]
        self.show_value(self.ref, self._value, found)

    def _declare(self, names: Sequence[str]) -> None:
        declare(self.document, names)

    def _span(self, place: Place) -> tuple[int, int]:
        return span_of(place, self.box.toPlainText(), self.spec.notation)


def _is_revert_key(event: QKeyEvent) -> bool:
    return event.key() == Qt.Key.Key_Escape or event.matches(QKeySequence.StandardKey.Undo)


def _same(one: Any, other: Any) -> bool:
    # 1, 1.0 and True are equal, but are written differently.
    return one is other or repr(one) == repr(other)


class FileField(TextField):
    def __init__(self, document: Document, spec: FieldSpec, form: QWidget) -> None:
        super().__init__(document, spec, form)
        self.widget = QWidget(form)
        purpose = "Choose a data file"
        browse = tool_button("input.browse", "folder-open-outline", purpose, self.widget)
        browse.clicked.connect(self._browse)
        row = QHBoxLayout(self.widget)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        row.addWidget(self.box)
        row.addWidget(browse)

    def _browse(self) -> None:
        folder = self.document.model.folder
        if file := ask_for_file(self.widget, folder):
            model = with_value(self.document.model, self.ref, "values", None)
            path = path_from(folder, file)
            self.document.edit(self.undo_label, with_value(model, self.ref, "file", path))


class ChoiceField(Field):
    def __init__(self, document: Document, spec: FieldSpec, form: QWidget) -> None:
        self._box = ChoiceBox(form)
        super().__init__(document, spec, self._box, form)
        self._box.activated.connect(self._on_chosen)

    def show_value(self, ref: Ref, value: Any, diagnostics: Sequence[Diagnostic]) -> None:
        super().show_value(ref, value, diagnostics)
        assert self.spec.choices
        self._box.set_choices(self.spec.choices(self.document.model), value)

    def _on_chosen(self) -> None:
        self._set(self._box.value)


class TickField(Field):
    def __init__(self, document: Document, spec: FieldSpec, form: QWidget) -> None:
        self._box = QCheckBox(form)
        super().__init__(document, spec, self._box, form)
        self._box.clicked.connect(self._on_clicked)

    def show_value(self, ref: Ref, value: Any, diagnostics: Sequence[Diagnostic]) -> None:
        super().show_value(ref, value, diagnostics)
        self._box.setChecked(value)

    def _on_clicked(self) -> None:
        self._set(self._box.isChecked())


def field_for(document: Document, spec: FieldSpec, form: QWidget) -> Field:
    if spec.choices:
        return ChoiceField(document, spec, form)
    if spec.style == "tick":
        return TickField(document, spec, form)
    return (FileField if spec.style == "file" else TextField)(document, spec, form)
