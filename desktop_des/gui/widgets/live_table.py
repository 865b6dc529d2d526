"""A virtual table whose rows are replaced many times a second."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    QRect,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QMenu, QTableView, QWidget

from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.eliding import fit_text, visible_part
from desktop_des.gui.widgets.exceptions import reports_exceptions

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_CELL_RIGHT, _CELL_LEFT = (int(side) | int(Qt.TextFlag.TextSingleLine) for side in (_RIGHT, _LEFT))
_PADDING = 11
_WIDEST = 260


class Column(NamedTuple):
    title: str
    numeric: bool = False


class Row(NamedTuple):
    cells: Sequence[str]
    subject: Any = None  # what the row stands for
    tooltip: str = ""
    tint: QColor | None = None
    ink: QColor | None = None
    struck: bool = False
    editable: int = -1  # a column
    # A message, or a name and its value, laid across the table without widening any column.
    across: bool = False


class Cell(NamedTuple):
    area: QRect
    flags: int
    text: str


class _Rows(QAbstractTableModel):
    edited = Signal(object, str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.count = 0
        self.shorten_title: Callable[[int, str], str] = lambda _, title: title
        self._make: Callable[[int], Row] = lambda _: Row(())
        self._made: dict[int, Row] = {}

    def show(self, columns: Sequence[Column], count: int, make: Callable[[int], Row]) -> None:
        """Without a reset where possible, which would lose the scrolling and any open editor."""
        if columns != self.columns:
            self.beginResetModel()
            self.columns, self.count, self._make, self._made = columns, count, make, {}
            self.endResetModel()
            return
        if count < self.count:
            self.beginRemoveRows(_ROOT, count, self.count - 1)
            self.count = count
            self.endRemoveRows()
        self._make, self._made = make, {}
        if count > self.count:
            self.beginInsertRows(_ROOT, self.count, count - 1)
            self.count = count
            self.endInsertRows()

    def row(self, number: int) -> Row:
        if number not in self._made:
            self._made[number] = self._make(number)
        return self._made[number]

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self.count

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.columns):
            if role == Role.DisplayRole:
                return self.shorten_title(section, self.columns[section].title)
            if role == Role.TextAlignmentRole:
                return _RIGHT if self.columns[section].numeric else _LEFT
        return None

    @reports_exceptions
    def data(self, index: Index, role: int = 0) -> Any:
        row, column = self.row(index.row()), index.column()
        text = row.cells[column] if column < len(row.cells) else ""
        if role in (Role.DisplayRole, Role.EditRole):
            return text
        return theme.tooltip(row.tooltip or text) if role == Role.ToolTipRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        editable = index.isValid() and self.row(index.row()).editable == index.column()
        return flags | Qt.ItemFlag.ItemIsEditable if editable else flags

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        self.edited.emit(self.row(index.row()).subject, str(value))
        return True


class LiveTable(QTableView):
    """Paints its own cells: Qt would call into Python seven times for each, on every frame."""

    chosen = Signal(object)  # a row's subject, on a click or Enter
    edited = Signal(object, str)
    # A row's subject, or None, and a menu to fill.
    menu_wanted = Signal(object, object)

    def __init__(self, name: str, title: str, parent: QWidget, *, empty: str = "") -> None:
        super().__init__(parent)
        self.setObjectName(name)
        self.setAccessibleName(title)
        self.empty_text = empty
        self._rows = _Rows(self)
        self._rows.edited.connect(self.edited)
        self._rows.shorten_title = self._shorten_title
        self.setModel(self._rows)
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setMinimumSize(120, 60)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setMinimumSectionSize(16)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._open_menu)
        self.clicked.connect(self._choose)

    def show_rows(self, columns: Sequence[Column], count: int, make: Callable[[int], Row]) -> None:
        """`make` is asked only for the rows in sight."""
        fresh = columns != self._rows.columns or not self._rows.count
        self._rows.show(columns, count, make)
        self._fit_columns(shrink=fresh)
        self.viewport().update()

    def show_list(self, columns: Sequence[Column], rows: Sequence[Row]) -> None:
        self.show_rows(columns, len(rows), rows.__getitem__)

    def row(self, number: int) -> Row:
        return self._rows.row(number)

    @property
    def row_count(self) -> int:
        return self._rows.count

    @property
    def current_subject(self) -> Any:
        index = self.currentIndex()
        return self.row(index.row()).subject if index.isValid() else None

    def rows_in_sight(self) -> range:
        first = max(0, self.rowAt(0))
        fitting = self.viewport().height() // self.verticalHeader().defaultSectionSize() + 2
        return range(first, min(first + fitting, self._rows.count))

    def _fit_columns(self, *, shrink: bool) -> None:
        """Columns only widen as values change, so that they do not jitter."""
        metrics, widest = self.fontMetrics(), max(_WIDEST, self.viewport().width() * 3 // 5)
        rows = [row.cells for row in map(self.row, self.rows_in_sight()) if not row.across]
        for index, column in enumerate(self._rows.columns):
            texts = {column.title, *(cells[index] for cells in rows if index < len(cells))}
            width = min(max(map(metrics.horizontalAdvance, texts)) + _PADDING, widest)
            if shrink or width > self.columnWidth(index):
                self.setColumnWidth(index, width)

    def _shorten_title(self, column: int, title: str) -> str:
        return fit_text(title, self.fontMetrics(), self.columnWidth(column) - 6)

    def _room_in(self, column: int) -> QRect:
        cell = QRect(self.columnViewportPosition(column), 0, self.columnWidth(column), 1)
        return visible_part(cell, self.viewport().width()).adjusted(5, 0, -3, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns(shrink=False)  # more rows may have come into sight

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if dy:
            self._fit_columns(shrink=False)
        if dx:  # a cell at either edge is fitted to the part of it that is in sight
            self.viewport().update()

    @reports_exceptions
    def paintEvent(self, event: QPaintEvent) -> None:
        colours, area = theme.colours(), self.viewport().rect()
        selected = {index.row() for index in self.selectedIndexes()}
        with QPainter(self.viewport()) as painter:
            if not self._rows.count:
                painter.setPen(colours.muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(area.adjusted(12, 0, -12, 0), flags, self.empty_text)
            for number in self.rows_in_sight():
                self._paint_row(painter, number, number in selected)

    def _paint_row(self, painter: QPainter, number: int, selected: bool) -> None:
        colours, row = theme.colours(), self.row(number)
        top, height = self.rowViewportPosition(number), self.rowHeight(number)
        for tint in (row.tint, colours.accent if selected else None):
            if tint:
                painter.fillRect(0, top, self.viewport().width(), height, theme.faded(tint, 0.15))
        painter.setPen(row.ink or colours.ink)
        cells = self.shown_cells(number)
        for area, flags, text in cells:
            painter.drawText(area, flags, text)
        if row.struck and cells:
            painter.drawLine(4, top + height // 2, cells[-1].area.right() - 1, top + height // 2)

    def shown_cells(self, number: int) -> list[Cell]:
        """A row as it is painted. Nothing, if the table's edge would cut through its digits."""
        row, metrics, view = self.row(number), self.fontMetrics(), self.viewport().rect()
        top, height = self.rowViewportPosition(number), self.rowHeight(number)
        baseline = top + (height - metrics.height()) // 2 + metrics.ascent()
        if not metrics.capHeight() <= baseline <= view.height():
            return []
        if row.across:
            return self._cells_across(row.cells, top, height)
        cells = []
        for index, (column, text) in enumerate(zip(self._rows.columns, row.cells, strict=False)):
            room = self._room_in(index)
            area = QRect(room.left(), top, room.width(), height)
            flags = _CELL_RIGHT if column.numeric else _CELL_LEFT
            runs_on = index == len(row.cells) - 1 < len(self._rows.columns) - 1 and row.ink
            if area.width() > 0:
                if runs_on and area.right() < view.right() - 3:
                    area.setRight(view.right() - 3)
                    flags = _CELL_LEFT
                cells.append(Cell(area, flags, fit_text(text, metrics, area.width())))
        return cells

    def _cells_across(self, texts: Sequence[str], top: int, height: int) -> list[Cell]:
        """The value has the first claim on the room."""
        metrics, cells = self.fontMetrics(), []
        needed = sum(metrics.horizontalAdvance(text) + _PADDING for text in texts)
        room = min(max(needed, self.horizontalHeader().length() - 10), self.viewport().width() - 10)
        for text, flags in reversed(list(zip(texts, (_CELL_LEFT, _CELL_RIGHT), strict=False))):
            cells.append(Cell(QRect(5, top, room, height), flags, fit_text(text, metrics, room)))
            room -= metrics.horizontalAdvance(cells[-1].text) + _PADDING
        return cells[::-1]

    def _choose(self, index: QModelIndex) -> None:
        if (subject := self.row(index.row()).subject) is not None:
            self.chosen.emit(subject)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.state() == QAbstractItemView.State.EditingState
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or editing:
            super().keyPressEvent(event)
        elif self.currentIndex().isValid():
            self._choose(self.currentIndex())

    def _open_menu(self, point: QPoint) -> None:
        index = self.indexAt(point)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.menu_wanted.emit(self.row(index.row()).subject if index.isValid() else None, menu)
        if menu.isEmpty():
            menu.deleteLater()
        else:
            menu.popup(self.viewport().mapToGlobal(point))
