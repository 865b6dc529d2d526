"""The help that a box of model language gives, alike in a form, on the canvas and in a table."""

from collections.abc import Collection

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication

from desktop_des.gui.document.document import Document
from desktop_des.gui.fields.cards import DiagnosticCard, HintCard, RenameCard
from desktop_des.gui.fields.code_edit import CodeEdit
from desktop_des.gui.fields.completer import Completer
from desktop_des.gui.fields.messages import severity_colour
from desktop_des.gui.fields.quick_fixes import DECLARE_ALL_KEYS, DECLARE_KEYS, declare
from desktop_des.gui.fields.specs import FieldSpec
from desktop_des.language.builtins import FORMS
from desktop_des.language.check.checker import check
from desktop_des.language.diagnostics import Diagnostic, Place
from desktop_des.language.editing.cells import with_value
from desktop_des.language.editing.completion import (
    Signature,
    complete,
    draw_at,
    own_functions,
    signatures_at,
)
from desktop_des.language.editing.notations import (
    EXPRESSIONS,
    EXPRESSIONS_OR_DEFAULT,
    TEXT,
    span_of,
)
from desktop_des.language.editing.quick_fixes import undeclared_names
from desktop_des.language.editing.renaming import Renaming, renaming_at
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref
from desktop_des.support.errors import ModelError

_PAUSE_MS = 200


def holds_expressions(spec: FieldSpec) -> bool:
    notations = (TEXT, EXPRESSIONS, EXPRESSIONS_OR_DEFAULT)
    return spec.style in ("line", "block") and not spec.choices and spec.notation in notations


class Assistant(QObject):
    """With `drafting`, the text is not in the document yet, so its diagnostics are shown here."""

    def __init__(
        self, box: CodeEdit, document: Document, ref: Ref, spec: FieldSpec, *, drafting: bool
    ) -> None:
        super().__init__(box)
        self.ref = ref
        self._box, self._document, self._spec, self._drafting = box, document, spec, drafting
        self._expressions = holds_expressions(spec)
        self._renaming: Renaming | None = None
        self._suggested_at = 0
        self.completer = Completer(box, self)
        self._hint, self._diagnostic_card, self._rename = (
            HintCard(box),
            DiagnosticCard(box),
            RenameCard(box),
        )
        for card in (self.completer.card, self._hint, self._diagnostic_card, self._rename):
            box.destroyed.connect(card.deleteLater)
        # Checking a large model takes longer than the gap between a fast typist's keys.
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._show_diagnostics)
        self._hint.density.ready.connect(self._show_hint)
        self._diagnostic_card.buttons.chosen.connect(self._declare)
        self._rename.entered.connect(self._finish_renaming)
        self._rename.dropped.connect(self._stop_renaming)
        self._rename.left.connect(self._on_renaming_left)
        box.intercept = self._intercept
        box.edited.connect(self._on_edited)
        box.cursorPositionChanged.connect(self._on_cursor_moved)
        box.installEventFilter(self)
        document.changed.connect(self._pause.start)
        self._pause.start()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusOut, QEvent.Type.Hide):
            self.completer.close()
            self._hint.hide()
            self._diagnostic_card.hide()
            if event.type() == QEvent.Type.Hide:
                self._renaming = None
                self._rename.hide()
        elif event.type() in (QEvent.Type.FocusIn, QEvent.Type.Move):
            self._pause.start()
        return False

    @property
    def _active(self) -> bool:
        return self._box.hasFocus() and self._document.model.has(self.ref)

    @property
    def mid_expression(self) -> bool:
        """Whether a name or a call is only half typed, so errors should wait."""
        typed = self._box.toPlainText()
        in_a_call = self._box.offset == len(typed) and typed.count("(") > typed.count(")")
        return self._box.hasFocus() and (in_a_call or self.completer.completion is not None)

    def _intercept(self, event: QKeyEvent) -> bool:
        """Take a key press if it is for the assistant, or claim it from the window's shortcuts."""
        actions = {
            "F2": self._start_renaming,
            "Ctrl+Space": self._suggest_on_request,
            # Control on macOS, where Command-Space is the system's.
            "Meta+Space": self._suggest_on_request,
            DECLARE_KEYS: self._declare_nearest,
            DECLARE_ALL_KEYS: self._declare,
        }
        action = actions.get(QKeySequence(event.keyCombination()).toString())
        if not self._active or not (action or self.completer.wants(event)):
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress:
            if action:
                action()
            else:
                self.completer.press(event)
                self._pause.start()
        return True

    def _suggest_on_request(self) -> None:
        self._suggest(asked=True)

    def _suggest(self, *, asked: bool) -> None:
        if self._expressions and self._active:
            # The text so far gives the event's locals; the declarations are the document's.
            model = self._draft() if self._spec.key == "changes" else self._document.model
            place, text = Place(self.ref, self._spec.key), self._box.toPlainText()
            symbols = self._document.checked.symbols
            completion = complete(model, symbols, place, text, self._box.offset)
            self._suggested_at = self._box.offset
            self.completer.offer(completion, asked=asked)

    def _on_edited(self) -> None:
        self._suggest(asked=False)
        self._diagnostic_card.hide()
        if self._drafting:
            self._box.underline(())
        self._show_hint()
        self._pause.start()

    def _on_cursor_moved(self) -> None:
        completion = self.completer.completion
        if completion and self._box.offset != self._suggested_at:
            self.completer.close()
        self._pause.start()

    def _show_hint(self) -> None:
        if self._expressions and self._active:
            checked, text = self._document.checked, self._box.toPlainText()
            draw = draw_at(checked, text, self._box.offset)
            signatures = signatures_at(
                checked.symbols, text, self._box.offset, own_functions(checked.model)
            )
            if draw and not any(found.form.group == "variate" for found in signatures):
                signatures.append(Signature(FORMS[draw.form], ""))
            self._hint.density.show_draw(draw)
            self._hint.explain(signatures)

    def _draft(self) -> Model:
        model = self._document.model
        if not self._drafting:
            return model
        value = self._spec.notation.read(self._box.toPlainText())
        return with_value(model, self.ref, self._spec.key, value)

    def _diagnostics(self) -> list[Diagnostic]:
        found = check(self._draft()).diagnostics if self._drafting else self._document.diagnostics
        return [d for d in found if (d.place.owner, d.place.field) == (self.ref, self._spec.key)]

    def _span(self, found: Diagnostic) -> tuple[int, int]:
        return span_of(found.place, self._box.toPlainText(), self._spec.notation)

    def _show_diagnostics(self) -> None:
        self._show_hint()
        if self._drafting and self._active:
            diagnostics = self._diagnostics()
            self._box.underline(
                (*self._span(found), severity_colour(found)) for found in diagnostics
            )
            self._diagnostic_card.message.report(diagnostics, placed=False)
            self._diagnostic_card.buttons.offer(undeclared_names(diagnostics))
            if diagnostics and not self.completer.completion:
                self._diagnostic_card.show_below()
            else:
                self._diagnostic_card.hide()

    def _declare_nearest(self) -> None:
        cursor = self._box.offset
        diagnostics = sorted(self._diagnostics(), key=lambda d: abs(self._span(d)[1] - cursor))
        if names := undeclared_names(diagnostics):
            self._declare(names[:1])

    def _declare(self, names: Collection[str] = ()) -> None:
        self.completer.close()
        declare(self._document, names, self._draft())
        self._show_diagnostics()

    def _start_renaming(self) -> None:
        text, cursor = self._box.toPlainText(), self._box.offset
        self._renaming = renaming_at(self._draft(), self.ref, self._spec.key, text, cursor)
        if self._renaming:
            self._rename.ask(self._renaming)
        else:
            self._document.message.emit("To rename, put the cursor on a name that you declared.")

    def _finish_renaming(self, name: str) -> None:
        # Asked again, since the model may have changed while the name was typed.
        text, cursor = self._box.toPlainText(), self._box.offset
        if renaming := renaming_at(self._draft(), self.ref, self._spec.key, text, cursor):
            try:
                model = renaming.to(name)
            except ModelError as error:
                self._rename.message.show_text(str(error))
                self._rename.show_below()
                return
            self._stop_renaming()
            self._document.edit(f"Rename {renaming.noun}", model)
            value = getattr(model.at(self.ref), self._spec.key)
            self._box.load(self._spec.notation.write(value))
        self._stop_renaming()

    def _stop_renaming(self) -> None:
        self._renaming = None
        self._box.setFocus(Qt.FocusReason.PopupFocusReason)
        self._rename.hide()

    def _on_renaming_left(self) -> None:
        if self._renaming:
            self._renaming = None
            self._rename.hide()
            if not self._box.hasFocus():
                # The box took its loss of focus as temporary, so tell it that it is not.
                QApplication.sendEvent(self._box, QFocusEvent(QEvent.Type.FocusOut))
