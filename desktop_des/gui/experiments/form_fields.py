"""Controls tied to the experiment of a document's model."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QVBoxLayout, QWidget

from desktop_des.analysis.experiments import parsing
from desktop_des.gui.document.document import Document
from desktop_des.gui.fields.code_edit import CodeEdit
from desktop_des.gui.fields.messages import MessageLabel
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.controls import tool_button
from desktop_des.gui.widgets.eliding import ElidingLabel, fit_text
from desktop_des.language.editing.notations import VALUE
from desktop_des.model.records import Experiment, Factor
from desktop_des.support.errors import ModelError

Changes = dict[str, Any]
LABEL_WIDTH = 112


def edit_experiment(document: Document, changes: Changes, merge: object = None) -> None:
    model = document.model
    document.edit(
        "Edit experiment", model.replace(experiment=model.experiment.replace(**changes)), merge
    )


class ExperimentField(QWidget):
    """Each keystroke that makes sense reaches the document; continuous typing is one undo step."""

    typed = Signal()

    def __init__(
        self,
        document: Document,
        name: str,
        write: Callable[[Experiment], str],
        read: Callable[[str], Changes],
        parent: QWidget,
        lines: int = 1,
    ) -> None:
        super().__init__(parent)
        self._document, self._write, self._read = document, write, read
        self._written: str | None = None
        self._undo_step, self._typing = object(), False
        self.box = CodeEdit(self, multiline=lines > 1, lines=lines)
        self.box.setObjectName(f"experiment.{name}")
        self.box.edited.connect(self._take)
        self.box.intercept = self._revert_on_escape
        self._message = MessageLabel(self)
        self._message.setObjectName(f"experiment.{name}.note")
        self.setFocusProxy(self.box)
        self._column = column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.box)
        column.addWidget(self._message)

    def add(self, widget: QWidget) -> None:
        self._column.addWidget(widget)

    def show_text(self, entry_error: str) -> None:
        self._message.show_text(entry_error)

    @property
    def entry_error(self) -> str:
        return self._message.text()

    def refresh(self) -> None:
        written = self._write(self._document.model.experiment)
        if not self._typing and written != self._written:
            self.box.load(written)
            self._message.show_text("")
            self._undo_step = object()
        self._written = written

    def revert(self) -> None:
        self._written = None
        self.refresh()
        self.typed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        QTimer.singleShot(0, self, self._refit)

    def _refit(self) -> None:
        # Qt does not say when a wider box needs fewer lines.
        layout = self.box.document().documentLayout()
        layout.documentSizeChanged.emit(layout.documentSize())

    def _revert_on_escape(self, event: QKeyEvent) -> bool:
        """Escape gives up refused text for the model's."""
        if taken := bool(self.entry_error) and event.key() == Qt.Key.Key_Escape:
            self.revert()
        return taken

    def _take(self, text: str) -> None:
        self._typing = True
        try:
            edit_experiment(self._document, self._read(text), self._undo_step)
            self._message.show_text("")
        except ModelError as error:
            self._message.show_text(str(error))
        finally:
            self._typing = False
        self.typed.emit()


class FactorRow(QWidget):
    """A parameter, whether it is varied, and how."""

    def __init__(self, document: Document, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._name = document, name
        shown = fit_text(name, self.fontMetrics(), LABEL_WIDTH - 24)
        self._varied = QCheckBox(shown.replace("&", "&&"), self)
        self._varied.setObjectName(f"experiment.vary.{name}")
        self._varied.setFixedSize(LABEL_WIDTH, self.fontMetrics().height() + 8)
        self._varied.clicked.connect(self._vary)
        self.field = ExperimentField(document, f"values.{name}", self._write, self._read, self)
        self.field.box.setAccessibleName(f"Values of {name}")
        self._status = ElidingLabel(self)
        self._status.setProperty("role", "muted")
        purpose = "Uncertain: draw it from a distribution"
        self._drawn = tool_button(f"experiment.draw.{name}", "dice-5-outline", purpose, self)
        self._drawn.setCheckable(True)
        self._drawn.clicked.connect(self._draw)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        row.addWidget(self._varied, 0, Qt.AlignmentFlag.AlignTop)
        row.addWidget(self.field, 1)
        row.addWidget(self._status, 1)
        row.addWidget(self._drawn, 0, Qt.AlignmentFlag.AlignTop)

    def refresh(self) -> None:
        model, factor = self._document.model, self._factor
        parameter = model.named("parameter", self._name)
        drawn = bool(factor and factor.distribution)
        typed = drawn or (factor is not None and model.experiment.design != "table")
        self._varied.setChecked(factor is not None)
        self._varied.setToolTip(theme.tooltip((parameter and parameter.description) or self._name))
        self._drawn.setChecked(drawn)
        self._drawn.setVisible(factor is not None)
        self.field.setVisible(typed)
        self.field.refresh()
        hints = {"hypercube": "A range, such as 1 to 5", "grid": "1, 2, 5  or  1 to 9 by 2"}
        hint = "A distribution" if drawn else hints.get(model.experiment.design, "")
        self.field.box.setToolTip(hint)
        self.field.box.setPlaceholderText(hint)
        self._status.setVisible(not typed)
        stays = f"stays {parameter.formula or VALUE.write(parameter.value)}" if parameter else ""
        self._status.show_text("in the table" if factor else stays)

    @property
    def _factor(self) -> Factor | None:
        factors = self._document.model.experiment.factors
        return next((factor for factor in factors if factor.name == self._name), None)

    def _with(self, **changes: Any) -> Changes:
        factors = self._document.model.experiment.factors
        return {"factors": [f.replace(**changes) if f.name == self._name else f for f in factors]}

    def _write(self, design: Experiment) -> str:
        if (factor := self._factor) is None:
            return ""
        if design.design == "hypercube":
            return factor.distribution or parsing.write_range(factor)
        return factor.distribution or parsing.write_values(factor.values)

    def _read(self, text: str) -> Changes:
        if self._drawn.isChecked():
            if not text.strip():
                raise ModelError("Type a distribution, such as uniform(1, 2).")
            return self._with(distribution=parsing.valid_text(text))
        if self._document.model.experiment.design == "hypercube":
            return self._with(**parsing.read_range(text))
        return self._with(values=parsing.read_values(text))

    def _vary(self, varied: bool) -> None:
        model = self._document.model
        design = model.experiment
        factors = [factor for factor in design.factors if factor.name != self._name]
        if varied and (parameter := model.named("parameter", self._name)):
            factor = parsing.first_factor(self._name, parameter.value, model.kinds)
            rows = [len(f.values) for f in factors if not f.drawn]
            if design.design == "table" and rows and parameter.value is not None:
                factor = factor.replace(values=(parameter.value,) * max(rows))
            factors.append(parsing.with_range(factor) if design.design == "hypercube" else factor)
        edit_experiment(self._document, {"factors": factors})
        if self.field.isVisible():  # or a space typed among the values would untick the box
            self.field.setFocus(Qt.FocusReason.TabFocusReason)

    def _draw(self, drawn: bool) -> None:
        if factor := self._factor:
            ends = parsing.write_range(parsing.with_range(factor)) or "0 to 1"
            whole = all(isinstance(value, int) for value in factor.values) and "." not in ends
            call = f"{'randint' if whole else 'uniform'}({ends.replace(' to', ',')})"
            edit_experiment(self._document, self._with(distribution=call if drawn else ""))
