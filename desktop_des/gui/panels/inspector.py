"""The details of whatever is selected: something on the canvas, or a row of the model's tables."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from desktop_des.gui.animation.display_probes import display_errors
from desktop_des.gui.animation.event_pictures import picture_at
from desktop_des.gui.canvas.colour_actions import ColourActions
from desktop_des.gui.data.input_data import InputData
from desktop_des.gui.document.document import Document
from desktop_des.gui.fields.form import Form
from desktop_des.gui.panels.edge_order import EdgeOrder
from desktop_des.gui.widgets.controls import wrapped_label
from desktop_des.gui.widgets.dialogs import ask_for_file
from desktop_des.gui.widgets.layouts import ScrollingColumn
from desktop_des.language.diagnostics import Place
from desktop_des.language.editing.cells import with_value
from desktop_des.model.refs import DRAWN, Kind, Ref
from desktop_des.model.storage.relocation import path_from
from desktop_des.support.errors import ModelError
from desktop_des.support.shortening import cut

_KINDS: tuple[Kind, ...] = (
    "event",
    "edge",
    "note",
    "display",
    "parameter",
    "variable",
    "input",
    "function",
    "kind",
    "attribute",
    "output",
    "exogenous",
)
_NOTHING_SELECTED = (
    "Click an event to edit its changes, an edge for its condition and delay, "
    "or a row above for its details.\n\n"
    "Double-click the canvas to add an event. Then drag from its rim to schedule another, "
    "or back to the same event for a loop."
)


def _colour_row(document: Document, parent: QWidget) -> QWidget:
    row = QWidget(parent)
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    layout.addWidget(wrapped_label("Colour", row, "muted"), 1)
    for action in ColourActions(document, row).actions():
        button = QToolButton(row, autoRaise=True)
        button.setDefaultAction(action)
        button.setFixedSize(23, 23)
        button.setObjectName(f"colour.{action.text().lower()}")
        button.setAccessibleName(f"{action.text()} colour")
        layout.addWidget(button)
    return row


class Inspector(ScrollingColumn):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._heading = wrapped_label("", self.body, "heading")
        self._heading.setObjectName("inspector.heading")
        self._hint = wrapped_label("", self.body, "muted")
        self._hint.setObjectName("inspector.hint")
        self._forms = {kind: Form(document, kind, self.body) for kind in _KINDS}
        self._data = InputData(document, self.body)
        self._order = EdgeOrder(document, self.body)
        self._colours = _colour_row(document, self.body)
        self._pictures = self._picture_row()
        for widget in (
            self._heading,
            self._hint,
            *self._forms.values(),
            self._data,
            self._pictures,
            self._order,
            self._colours,
        ):
            self.add(widget)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def reveal(self, place: Place) -> None:
        if place.owner.kind in DRAWN:
            self._document.select([place.owner])
        else:
            self._document.select_row(place.owner)
        self._forms[place.owner.kind].reveal(place)

    def can_show(self, ref: Ref) -> bool:
        """A place from an earlier run may be in a part that has since been deleted."""
        return ref.kind in self._forms and self._document.model.has(ref)

    def _picture_row(self) -> QWidget:
        row = QWidget(self.body)
        layout = QHBoxLayout(row)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(wrapped_label("Browse", row, "muted"), 1)
        for state in ("idle", "active"):
            button = QToolButton(row, autoRaise=True)
            button.setText(f"{state.capitalize()} picture…")
            button.setObjectName(f"event.{state}_picture.browse")
            button.clicked.connect(partial(self._choose_picture, f"{state}_picture"))
            layout.addWidget(button)
        return row

    def _choose_picture(self, key: str) -> None:
        document, kinds = self._document, "Pictures (*.png *.jpg *.jpeg)"
        ref, folder = document.selection[0], document.model.folder
        file = ask_for_file(self, folder, "Picture", kinds)
        if file and document.model.has(ref):
            path = path_from(folder, file)
            document.edit("Choose picture", with_value(document.model, ref, key, path))

    def _show_drawing_errors(self, ref: Ref) -> None:
        """These never stop a run, so they are not among the model's diagnostics."""
        model, fields = self._document.model, self._forms[ref.kind].fields
        if ref.kind == "display":
            for key, text in display_errors(self._document.checked, model.at(ref)).items():
                fields[key].message.show_text(text)
        elif ref.kind == "event":
            for key in ("idle_picture", "active_picture"):
                try:
                    if name := getattr(model.at(ref), key):
                        picture_at(model.folder, name)
                except ModelError as error:
                    fields[key].message.show_text(str(error))

    def _refresh(self) -> None:
        selection = self._document.selection
        ref = selection[0] if len(selection) == 1 else self._document.row
        if ref:
            self._forms[ref.kind].show_part(ref)
            self._show_drawing_errors(ref)
            heading = cut(self._document.model.describe(ref), 100)
            self._heading.setText(heading[0].upper() + heading[1:])
        elif selection:
            self._heading.setText(f"{len(selection)} selected")
            self._hint.setText("Select a single item to edit it here.")
        else:
            self._heading.setText("Nothing selected")
            self._hint.setText(_NOTHING_SELECTED)
        self._hint.setVisible(ref is None)
        self._pictures.setVisible(ref is not None and ref.kind == "event")
        self._order.show_part(ref)
        self._data.show_part(ref)
        self._colours.setVisible(bool(selection))
        for kind, form in self._forms.items():
            form.setVisible(ref is not None and ref.kind == kind)
