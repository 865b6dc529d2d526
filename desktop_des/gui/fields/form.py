"""All the fields of one part of a model."""

from collections.abc import Collection

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QVBoxLayout,
    QWidget,
)

from desktop_des.gui.document.document import Document
from desktop_des.gui.fields.field import Field, field_for
from desktop_des.gui.fields.messages import MessageLabel
from desktop_des.gui.fields.specs import FIELD_SPECS
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.layouts import bring_into_view
from desktop_des.language.diagnostics import Place
from desktop_des.model.refs import Kind, Ref


class Form(QWidget):
    """Its editors are named after kind and key, such as `edge.delay`. `keys` keeps only some."""

    def __init__(
        self, document: Document, kind: Kind, parent: QWidget, keys: Collection[str] = ()
    ) -> None:
        super().__init__(parent)
        self._document = document
        self._message = MessageLabel(self)
        self._message.setObjectName(f"{kind}.note")
        specs = [spec for spec in FIELD_SPECS[kind] if not keys or spec.key in keys]
        # A diagnostic in no particular field is shown once, in the form that has the first field.
        self._keys = {spec.key for spec in FIELD_SPECS[kind]}
        self._leads = specs[0] is FIELD_SPECS[kind][0]
        self._ref: Ref | None = None
        self.fields = {spec.key: field_for(document, spec, self) for spec in specs}
        self._rows = {key: self._row(kind, field) for key, field in self.fields.items()}
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        # Below the most used fields, so that a message does not push them down.
        self._message_precedes = "description" if "description" in self.fields else specs[0].key
        for key, field in self.fields.items():
            if key == self._message_precedes:
                column.addWidget(self._message)
            column.addWidget(self._rows[key])
            column.addWidget(field.message)
            if field.declare_buttons:
                field.declare_buttons.name_after(f"{kind}.{key}")
                column.addWidget(field.declare_buttons)

    def show_part(self, ref: Ref) -> None:
        record = self._document.model.at(ref)
        mine = [found for found in self._document.diagnostics if found.place.owner == ref]
        self._hold_room_above_focus(ref)
        self._message.report(
            [found for found in mine if self._leads and found.place.field not in self._keys]
        )
        for key, field in self.fields.items():
            found = [found for found in mine if found.place.field == key]
            field.show_value(ref, getattr(record, key), found)
            in_use = field.editor.hasFocus() and field.editor.isVisible()
            self._rows[key].setVisible(field.spec.applies(record) or bool(found) or in_use)

    def _hold_room_above_focus(self, ref: Ref) -> None:
        """Or a field would jump up when typing in it cleared a message above it."""
        fields, same, self._ref = list(self.fields.values()), ref == self._ref, ref
        typing = next((n for n, field in enumerate(fields) if field.editor.hasFocus()), -1)
        for place, field in enumerate(fields):
            field.message.hold_room(same and place < typing)
        self._message.hold_room(same and list(self.fields).index(self._message_precedes) <= typing)

    def reveal(self, place: Place) -> None:
        if field := self.fields.get(place.field):
            field.reveal(place)
            bring_into_view(field.editor)

    def _row(self, kind: Kind, field: Field) -> QWidget:
        spec = field.spec
        field.editor.setObjectName(f"{kind}.{spec.key}")
        field.message.setObjectName(f"{kind}.{spec.key}.note")
        row = QWidget(self)
        label = QLabel(spec.label, row)
        label.setProperty("role", "muted")
        label.setToolTip(theme.tooltip(spec.help))
        label.setBuddy(field.editor)
        metrics = label.fontMetrics()
        label.setFixedSize(metrics.horizontalAdvance("Description") + 6, metrics.height() + 8)
        layout = QVBoxLayout(row) if spec.style == "block" else QHBoxLayout(row)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(label, 0, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(field.widget, 1)
        return row
