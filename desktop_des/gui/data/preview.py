"""The first rows of a table, in which a click chooses a column."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem, QWidget

from desktop_des.data import Table
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.eliding import ElidingDelegate
from desktop_des.support.shortening import cut

MOST_COLUMNS = 200
_MOST_ROWS = 30
_ROWS_IN_SIGHT = 6


def key_of(table: Table, place: int) -> str | int:
    """A heading outlasts a change in the order of the columns, so it is preferred."""
    heading = table.headings[place]
    return heading if heading and table.headings.count(heading) == 1 else place + 1


class Preview(QTableWidget):
    chosen = Signal(int)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAccessibleName("First rows of the data")
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setItemDelegate(ElidingDelegate(self))
        row = self.fontMetrics().height() + 4
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(row)
        self.verticalHeader().setDefaultSectionSize(row)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setMinimumSectionSize(40)
        self.horizontalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignLeading | Qt.AlignmentFlag.AlignVCenter
        )
        self.setFixedHeight(row * (_ROWS_IN_SIGHT + 2))
        self.horizontalHeader().sectionClicked.connect(self.chosen)
        self.cellClicked.connect(lambda _, column: self.chosen.emit(column))

    def show_table(self, table: Table, marked: int | None) -> None:
        headings, rows = table.headings[:MOST_COLUMNS], table.preview[:_MOST_ROWS]
        self.clear()
        self.setColumnCount(len(headings))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels([cut(h, 30) or str(n) for n, h in enumerate(headings, 1)])
        for place, row in enumerate(rows):
            for column, text in enumerate(row[: len(headings)]):
                item = QTableWidgetItem(cut(text, 30))
                if column == marked:
                    item.setBackground(theme.faded(self.palette().highlight().color(), 0.25))
                self.setItem(place, column, item)
        # A column that was stretched would keep its old width.
        self.horizontalHeader().setStretchLastSection(False)
        self.resizeColumnsToContents()
        self.horizontalHeader().setStretchLastSection(True)
