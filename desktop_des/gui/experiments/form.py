"""The form that defines an experiment, and the window's own settings for running it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from desktop_des.analysis.experiments import parsing
from desktop_des.analysis.experiments.backends import MAX_WORKERS, local_cores
from desktop_des.gui.document.document import Document
from desktop_des.gui.experiments.form_fields import (
    LABEL_WIDTH,
    Changes,
    ExperimentField,
    FactorRow,
    edit_experiment,
)
from desktop_des.gui.fields.messages import MessageLabel
from desktop_des.gui.settings import preferences, theme
from desktop_des.gui.widgets.controls import ChoiceBox, plain_label
from desktop_des.gui.widgets.dialogs import ask_for_file
from desktop_des.gui.widgets.layouts import ScrollingColumn
from desktop_des.model.records import Experiment, Factor
from desktop_des.support.errors import ModelError
from desktop_des.translate.sigma.report import as_text

_TABLE_KINDS = "Tables and SIGMA batches (*.csv *.tsv *.txt *.xlsx *.exp *.EXP);;All files (*)"
_DESIGNS = [("Every combination", "grid"), ("A table", "table"), ("Latin hypercube", "hypercube")]
_ENDINGS = [("A fixed number", False), ("Until precise enough", True)]
_BESTS = [("Smallest", "smallest"), ("Largest", "largest")]
_FLAGS = {
    "common_random_numbers": (
        "Common random numbers",
        "Every scenario meets the same random numbers, which sharpens their differences.",
    ),
    "antithetic": ("Antithetic pairs", "Every second run draws 1 − U where its partner drew U."),
}


class ExperimentForm(ScrollingColumn):
    # Something was typed, which the model may have refused.
    typed = Signal()

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._responses: list[str] = []
        self._goals: dict[str, tuple[str, float | None]] = {}
        self._rows: dict[str, QWidget] = {}
        self._fields: list[ExperimentField] = []
        self._factors: dict[str, FactorRow] = {}
        # The factors loaded from a file. Its report is shown until they change.
        self._loaded: tuple[Factor, ...] | None = None
        self._make_scenarios()
        self._make_measure()
        self._make_replications()
        self._make_variance()
        self._make_computers()

    @property
    def entry_error(self) -> str:
        fields = [*self._fields, *(row.field for row in self._factors.values())]
        return next((f.entry_error for f in fields if f.entry_error and f.isVisibleTo(self)), "")

    def set_responses(self, names: list[str]) -> None:
        self._responses = names
        self.refresh()

    def load_table(self, path: Path) -> None:
        try:
            model, remarks = parsing.with_table_file(self._document.model, path)
        except ModelError as error:
            self._file_error.show_text(str(error))
            return
        self._loaded = model.experiment.factors if remarks else None
        self._file_report.setText(as_text(remarks).replace("\n  ", "\n• "))
        self._document.edit("Load scenarios", model)
        self._table.revert()
        self.refresh()
        self._file_error.show_text("")

    def refresh(self) -> None:
        design = self._document.model.experiment
        self._file_report.setVisible(design.design == "table" and design.factors == self._loaded)
        self._show_factors()
        self._design.set_choices(_DESIGNS, design.design)
        self._ending.set_choices(_ENDINGS, design.precision is not None)
        self._best.set_choices(_BESTS, design.best)
        self._target_label.setText(f"Target: at {'least' if design.best == 'largest' else 'most'}")
        names = self._responses
        self._response.set_choices(
            [(n, n) for n in names], design.response or next(iter(names), "")
        )
        for key, box in self._flags.items():
            box.setChecked(getattr(design, key))
        for field in self._fields:
            field.refresh()
        for key, shown in {
            "table": design.design == "table",
            "points": design.design == "hypercube",
            "draws": any(factor.drawn for factor in design.factors),
            "precision": design.precision is not None,
            "most_replications": design.precision is not None,
        }.items():
            self._rows[key].setVisible(shown)
        self._count_label.setText("At least" if design.precision else "Each scenario")

    def _show_factors(self) -> None:
        model = self._document.model
        names = dict.fromkeys(model.names("parameter"))
        names |= dict.fromkeys(factor.name for factor in model.experiment.factors)
        for name in self._factors.keys() - names:
            gone = self._factors.pop(name)
            gone.hide()
            gone.deleteLater()
        for name in names:
            if name not in self._factors:
                self._factors[name] = row = FactorRow(self._document, name, self.body)
                row.field.typed.connect(self.typed)
                self._factor_column.addWidget(row)
            self._factors[name].refresh()
        self._hint.setText(
            "Tick the parameters to vary." if names else "Give the model a parameter to vary."
        )

    def _make_scenarios(self) -> None:
        self._heading("Vary", gap=2)
        self._design = self._choice("design", "Design", self._with_design)
        self._hint = plain_label("", self.body, "muted")
        self.add(self._hint)
        holder = QWidget(self.body)
        self._factor_column = QVBoxLayout(holder)
        self._factor_column.setContentsMargins(0, 0, 0, 0)
        self._factor_column.setSpacing(3)
        self.add(holder)
        table = self._typed("table", _write_table, self._read_table, lines=5)
        table.box.setAccessibleName("Table of scenarios")
        table.box.setPlaceholderText(
            "Paste from a spreadsheet, or type with commas: parameter names, "
            "then a row for each scenario."
        )
        self._rows["table"] = table
        self.add(table)
        browse = QPushButton("From a file…", table)
        browse.setObjectName("experiment.table.file")
        browse.clicked.connect(self._browse)
        table.add(browse)
        self._table = table
        self._file_error, self._file_report = (
            MessageLabel(self.body),
            plain_label("", self.body, "muted"),
        )
        self._file_error.setObjectName("experiment.table.file.note")
        self._file_report.setObjectName("experiment.table.report")
        self._file_report.setWordWrap(True)
        self.add(self._file_error)
        self.add(self._file_report)
        self._count("points", "Points")
        self._count("draws", "Random draws")

    def _make_measure(self) -> None:
        self._heading("Measure")
        self._response = self._choice("response", "Response", self._with_response)
        self._best = self._choice("best", "Best is", lambda best: {"best": best})
        target = self._typed("target", parsing.write_target, parsing.read_target)
        target.box.setPlaceholderText("None")
        target.box.setToolTip("A limit for the response, to find the scenarios that meet it.")
        self._target_label = self._row("target", "Target", target)

    def _make_replications(self) -> None:
        self._heading("Replications")
        self._ending = self._choice(
            "ending", "How many", lambda on: {"precision": 0.05 if on else None, "relative": on}
        )
        precision = self._typed("precision", parsing.write_precision, parsing.read_precision)
        self._row("precision", "Within ±", precision)
        self._count_label = self._count("replications", "Each scenario")
        self._count("most_replications", "At most")

    def _make_variance(self) -> None:
        self._heading("Reduce variance")
        self._flags = {}
        for key, (title, purpose) in _FLAGS.items():
            self._flags[key] = box = QCheckBox(title, self.body)
            box.setToolTip(purpose)
            box.setObjectName(f"experiment.{key}")
            box.clicked.connect(lambda on, key=key: edit_experiment(self._document, {key: on}))
            self.add(box)
        controls = self._typed(
            "controls",
            lambda design: parsing.write_controls(design.controls),
            lambda text: {"controls": parsing.read_controls(text)},
            lines=2,
        )
        controls.box.setPlaceholderText("mean(service) = 5")
        controls.box.setToolTip("On each line, something measured in a run and its known mean.")
        self._row("controls", "Control variates", controls)

    def _make_computers(self) -> None:
        self._heading("Run on")
        self.workers = QSpinBox(self.body, maximum=MAX_WORKERS)
        self.workers.setObjectName("experiment.workers")
        self.workers.setSpecialValueText(f"All cores ({local_cores()})")
        self.workers.setValue(min(max(preferences.recall("workers", 0), 0), MAX_WORKERS))
        self.workers.valueChanged.connect(lambda count: preferences.remember("workers", count))
        self._row("workers", "Workers", self.workers)
        self.scheduler = box = QLineEdit(preferences.recall("scheduler", ""), self.body)
        box.setObjectName("experiment.scheduler")
        box.setPlaceholderText("None: this computer")
        box.setToolTip(theme.tooltip("Such as tcp://host:8786. It is never saved with a model."))
        box.textEdited.connect(lambda text: preferences.remember("scheduler", text))
        box.textChanged.connect(lambda text: self.workers.setEnabled(not text.strip()))
        self.workers.setEnabled(not box.text().strip())
        self._row("scheduler", "Dask scheduler", box)

    def _with_response(self, name: str) -> Changes:
        """A target belongs to its response: it is set aside, and comes back with it."""
        design = self._document.model.experiment
        self._goals[design.response or next(iter(self._responses), "")] = design.best, design.target
        best, target = self._goals.get(name, (design.best, None))
        return {"response": name, "best": best, "target": target}

    def _with_design(self, design: str) -> Changes:
        factors = self._document.model.experiment.factors
        if design == "hypercube":
            factors = tuple(map(parsing.with_range, factors))
        return {"design": design, "factors": factors}

    def _read_table(self, text: str) -> Changes:
        factors = self._document.model.experiment.factors
        return {"factors": (*parsing.read_table(text), *(f for f in factors if f.drawn))}

    def _browse(self) -> None:
        folder = self._document.model.folder
        if path := ask_for_file(self, folder, "Table of scenarios", _TABLE_KINDS):
            self.load_table(path)

    def _heading(self, title: str, gap: int = 10) -> None:
        label = plain_label(title, self.body, "heading")
        label.setContentsMargins(0, gap, 0, 0)
        self.add(label)

    def _row(self, key: str, title: str, editor: QWidget) -> QLabel:
        self._rows[key] = row = QWidget(self.body)
        label = plain_label(title, row, "muted")
        label.setFixedSize(LABEL_WIDTH, label.fontMetrics().height() + 8)
        (editor.box if isinstance(editor, ExperimentField) else editor).setAccessibleName(title)
        layout = QHBoxLayout(row)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(label, 0, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(editor, 1)
        self.add(row)
        return label

    def _choice(self, key: str, title: str, changes: Callable[[Any], Changes]) -> ChoiceBox:
        box = ChoiceBox(self.body)
        box.setObjectName(f"experiment.{key}")
        box.activated.connect(lambda: edit_experiment(self._document, changes(box.value)))
        self._row(key, title, box)
        return box

    def _typed(
        self,
        key: str,
        write: Callable[[Experiment], str],
        read: Callable[[str], Changes],
        lines: int = 1,
    ) -> ExperimentField:
        field = ExperimentField(self._document, key, write, read, self.body, lines)
        field.typed.connect(self.typed)
        self._fields.append(field)
        return field

    def _count(self, key: str, title: str) -> QLabel:
        field = self._typed(
            key, lambda design: str(getattr(design, key)), lambda t: {key: parsing.read_count(t)}
        )
        return self._row(key, title, field)


def _write_table(design: Experiment) -> str:
    planned: list[Factor] = [factor for factor in design.factors if not factor.drawn]
    return parsing.write_table(planned) if design.design == "table" else ""
