"""The strip that shows the chosen expression, and puts it on an edge."""

from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QPushButton, QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.fitting.proposal import DelayProposal
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.controls import report_label
from desktop_des.gui.widgets.eliding import ElidingComboBox, LineField
from desktop_des.model.records import Edge, Model
from desktop_des.model.refs import Ref
from desktop_des.model.values import Id
from desktop_des.support.shortening import cut

_LONGEST_QUOTE = 70


class EdgeBar(QWidget):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._proposal: DelayProposal | None = None
        self._ids: list[Id] = []
        # The model that the last click made, and the message to show while it is current.
        self._done: tuple[Model, str] | None = None
        self._expression = LineField(self, "Nothing fitted yet")
        self._expression.setReadOnly(True)
        self._expression.setFont(theme.code_font())
        self._edges = ElidingComboBox(
            self, minimumContentsLength=26, placeholderText="Choose an edge"
        )
        self._edges.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._copy = QPushButton(theme.icon("content-copy"), "Copy", self)
        self._apply = QPushButton(theme.icon("arrow-right-bottom"), "Use as its delay", self)
        self._outcome = report_label("fit.outcome", self, "muted")
        self._outcome.setAlignment(Qt.AlignmentFlag.AlignRight)
        self._outcome.setMinimumWidth(1)
        self._expression.setAccessibleName("Expression")
        self._edges.setAccessibleName("Edge")
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 8, 12, 4)
        parts = {
            "expression_title": QLabel("Expression", self),
            "expression": self._expression,
            "copy": self._copy,
            "edge_title": QLabel("    Edge", self),
            "edge": self._edges,
            "apply": self._apply,
        }
        for column, (name, part) in enumerate(parts.items()):
            part.setObjectName(f"fit.{name}")
            grid.addWidget(part, 0, column)
        grid.setColumnStretch(1, 1)
        grid.addWidget(self._outcome, 1, 0, 1, len(parts))
        self._copy.clicked.connect(self._copy_expression)
        self._apply.clicked.connect(self._put_on_edge)
        self._edges.currentIndexChanged.connect(self._choose_edge)
        document.changed.connect(self._follow_model)

    def show_proposal(self, proposal: DelayProposal | None) -> None:
        if proposal is not self._proposal:
            self._proposal, self._done = proposal, None
            self._show()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_model()
        for ref in self._document.selection:
            if ref.kind == "edge" and ref.key in self._ids:
                self._edges.setCurrentIndex(self._ids.index(ref.key))
                break

    @property
    def _edge(self) -> Edge | None:
        index = self._edges.currentIndex()
        return self._document.model.edge(self._ids[index]) if index >= 0 else None

    def _follow_model(self) -> None:
        if not self.isVisible():
            return
        index = self._edges.currentIndex()
        chosen = self._ids[index] if index >= 0 else None
        titles = _titles(self._document.model)
        self._ids = list(titles)
        self._edges.blockSignals(True)
        self._edges.clear()
        self._edges.addItems(list(titles.values()))
        self._edges.setCurrentIndex(self._ids.index(chosen) if chosen in titles else -1)
        self._edges.blockSignals(False)
        self._show()

    def _choose_edge(self) -> None:
        self._done = None
        self._show()

    def _show(self) -> None:
        if not self.isVisible():
            return
        model, edge = self._document.model, self._edge
        text, missing = self._proposal.resolved(model) if self._proposal else ("", None)
        self._expression.setText(text)
        self._expression.setCursorPosition(0)
        self._copy.setEnabled(bool(text))
        self._apply.setEnabled(bool(text and edge and (missing or edge.delay != text)))
        done = self._done[1] if self._done and self._done[0] is model else ""
        self._outcome.setStyleSheet(f"color: {theme.colours().fired.name()}" if done else "")
        if done:
            outcome = done
        elif edge:
            outcome = f"At present its delay is {_quoted(edge.delay or '0')}."
            if missing:
                outcome += f" This also adds the {type(missing).__name__.lower()} {missing.name}."
        else:
            outcome = (
                "" if self._ids else "Draw an edge in the Model workspace, to give it a delay."
            )
        self._outcome.setText(outcome)

    def _copy_expression(self) -> None:
        if self._proposal:
            text, missing = self._proposal.resolved(self._document.model)
            text = self._proposal.standalone or text
            QGuiApplication.clipboard().setText(text)
            unmet = missing and not self._proposal.standalone
            warning = f" The model has no input {missing.name} yet." if missing and unmet else ""
            self._document.message.emit(f"Copied {_quoted(text)}.{warning}")

    def _put_on_edge(self) -> None:
        document, edge = self._document, self._edge
        if not (self._proposal and edge):
            return
        text, missing = self._proposal.resolved(document.model)
        document.edit("Use a fitted delay", self._proposal.applied_to(document.model, edge.id))
        document.select([Ref("edge", edge.id)])
        added = f" Added the {type(missing).__name__.lower()} {missing.name}." if missing else ""
        said = (
            f"{self._edges.currentText()} now has the delay {_quoted(text)}, "
            f"in place of {_quoted(edge.delay or '0')}.{added}"
        )
        self._done = document.model, said
        self._show()


def _titles(model: Model) -> dict[Id, str]:
    """Of the edges that can have a delay. Those with the same ends are numbered."""
    totals = Counter((edge.source, edge.target) for edge in model.edges)
    seen: Counter[tuple[str, str]] = Counter()
    titles = {}
    for edge in model.edges:
        ends = edge.source, edge.target
        seen[ends] += 1
        which = f" ({seen[ends]} of {totals[ends]})" if totals[ends] > 1 else ""
        if edge.kind == "schedule":
            titles[edge.id] = f"{edge.source} → {edge.target}{which}"
    return titles


def _quoted(text: str) -> str:
    return cut(" ".join(text.split()), _LONGEST_QUOTE)
