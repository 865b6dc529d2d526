"""The edges that leave an event, in the order in which they act."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QVBoxLayout, QWidget

from desktop_des.gui.document.document import Document
from desktop_des.gui.widgets.controls import tool_button, wrapped_label
from desktop_des.gui.widgets.eliding import ElidingDelegate
from desktop_des.language.symbols import is_else
from desktop_des.model import edits
from desktop_des.model.records import Edge
from desktop_des.model.refs import Ref
from desktop_des.support.shortening import cut

_MOST_ROWS = 8


class EdgeOrder(QWidget):
    """Hidden unless there is an order to choose."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._edges: list[Edge] = []
        self._list = QListWidget(self)
        self._list.setItemDelegate(ElidingDelegate(self._list))
        self._list.setObjectName("event.edges")
        self._list.setAccessibleName("Order of edges")
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._earlier = tool_button("event.edges.earlier", "arrow-up", "Act earlier", self)
        self._later = tool_button("event.edges.later", "arrow-down", "Act later", self)
        heading = QHBoxLayout()
        heading.addWidget(wrapped_label("Edges act in this order", self, "muted"), 1)
        heading.addWidget(self._earlier)
        heading.addWidget(self._later)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(heading)
        column.addWidget(self._list)
        self._earlier.clicked.connect(lambda: self._move(-1))
        self._later.clicked.connect(lambda: self._move(1))
        self._list.currentRowChanged.connect(self._enable)
        self._list.itemDoubleClicked.connect(self._select)

    def show_part(self, ref: Ref | None) -> None:
        model, row = self._document.model, self._list.currentRow()
        is_event = ref is not None and ref.kind == "event"
        edges = model.edges_from(model.at(ref).name) if ref and is_event else []
        self.setVisible(len(edges) > 1)
        if edges == self._edges:
            return
        chosen = self._edges[row].id if row >= 0 else None
        self._edges = edges
        self._list.clear()
        self._list.addItems([f"{n}   {_summary(edge)}" for n, edge in enumerate(edges, start=1)])
        self._list.setCurrentRow(next((n for n, e in enumerate(edges) if e.id == chosen), 0))
        rows = self._list.sizeHintForRow(0) * min(len(edges), _MOST_ROWS)
        self._list.setFixedHeight(rows + 2 * self._list.frameWidth() + 2)

    def _enable(self, row: int) -> None:
        self._earlier.setEnabled(row > 0)
        self._later.setEnabled(0 <= row < len(self._edges) - 1)

    def _move(self, by: int) -> None:
        row = self._list.currentRow()
        model = edits.reorder_edge(self._document.model, self._edges[row].id, row + by)
        self._document.edit("Reorder edges", model)

    def _select(self) -> None:
        self._document.select([Ref("edge", self._edges[self._list.currentRow()].id)])


def _summary(edge: Edge) -> str:
    words = ["cancel", edge.target] if edge.kind == "cancel" else [edge.target]
    if edge.each:
        words += ["for", edge.each]
    if edge.chance:
        words += ["with chance", edge.chance]
    if edge.condition:
        words += ["otherwise"] if is_else(edge.condition) else ["if", edge.condition]
    if edge.when:
        words += ["when", edge.when]
    if edge.delay and edge.kind == "schedule":
        words += ["after", edge.delay]
    return " ".join(cut(" ".join(words), 200).split())
