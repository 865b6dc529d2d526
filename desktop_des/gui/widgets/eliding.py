"""Widgets that never show part of a number, however little room they have.

Qt clips or elides text anywhere, so that 301.387 may read 01.387. Whatever can be narrower than its
text uses one of these, or paints what `fit_text` gives.
"""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtGui import (
    QFocusEvent,
    QFontMetrics,
    QFontMetricsF,
    QPainter,
    QPaintEvent,
    QPalette,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QLabel,
    QLineEdit,
    QStatusBar,
    QStyle,
    QStyledItemDelegate,
    QStyleOption,
    QStyleOptionComboBox,
    QStyleOptionFrame,
    QStyleOptionViewItem,
    QStylePainter,
    QWidget,
)

from desktop_des.gui.widgets.exceptions import reports_exceptions
from desktop_des.support.shortening import fitted, is_number

# Before a value that someone typed, when it is shown rounded.
ROUNDED = "≈"
_ONE_LINE = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
_FIELD_PADDING = 14
_LONGEST_NUMBER = 24


def fit_text(text: str, metrics: QFontMetrics | QFontMetricsF, width: float, mark: str = "") -> str:
    return fitted(text, lambda shown: metrics.horizontalAdvance(shown) <= width, mark)


class ElidingLabel(QLabel):
    """Shows the first of its wordings that fits, or else as much of the last as does."""

    def __init__(self, parent: QWidget, *, width: int = 0) -> None:
        super().__init__(parent, textFormat=Qt.TextFormat.PlainText)
        self._width = width
        self._wordings: tuple[str, ...] = ("",)
        self.setMinimumWidth(1)

    def show_text(self, *wordings: str) -> None:
        self._wordings = wordings
        metrics, room = self.fontMetrics(), self.contentsRect()
        for text in wordings:
            size = metrics.size(0, text)
            if size.width() <= room.width() and (
                "\n" not in text or size.height() <= room.height()
            ):
                self.setText(text)
                return
        self.setText(fit_text(wordings[-1], metrics, room.width()))

    def sizeHint(self) -> QSize:
        """Independent of the text, or the layout and the text would keep changing each other."""
        return QSize(self._width, self.fontMetrics().height())

    def minimumSizeHint(self) -> QSize:
        return QSize(1, self.fontMetrics().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.show_text(*self._wordings)


class LineField(QLineEdit):
    """Widens for a number. Other text that is too long is elided, except while it is typed in."""

    def __init__(self, parent: QWidget, placeholder: str = "", *, width: int = 0) -> None:
        super().__init__(parent, placeholderText=placeholder)
        self._width = width
        self.textChanged.connect(self.updateGeometry)

    def _widened(self, size: QSize) -> QSize:
        text = self.text().strip()
        if len(text) <= _LONGEST_NUMBER and is_number(text.removeprefix("+")):
            needed = self.fontMetrics().horizontalAdvance(self.text()) + _FIELD_PADDING
            size.setWidth(max(size.width(), needed))
        return size

    def sizeHint(self) -> QSize:
        size = super().sizeHint()
        return self._widened(QSize(self._width or size.width(), size.height()))

    def minimumSizeHint(self) -> QSize:
        return self._widened(super().minimumSizeHint())

    def _frame_and_room(self) -> tuple[QStyleOptionFrame, QRect]:
        frame = QStyleOptionFrame()
        self.initStyleOption(frame)
        inside = self.style().subElementRect(QStyle.SubElement.SE_LineEditContents, frame, self)
        return frame, inside.marginsRemoved(self.textMargins()).adjusted(2, 0, -3, 0)

    @property
    def shown(self) -> str:
        if self.hasFocus() and not self.isReadOnly():
            return self.text()
        return fit_text(self.text(), self.fontMetrics(), self._frame_and_room()[1].width(), ROUNDED)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.update()

    @reports_exceptions
    def paintEvent(self, event: QPaintEvent) -> None:
        if (shown := self.shown) == self.text():
            super().paintEvent(event)
            return
        frame, room = self._frame_and_room()
        with QPainter(self) as painter:
            panel = QStyle.PrimitiveElement.PE_PanelLineEdit
            self.style().drawPrimitive(panel, frame, painter, self)
            if self.hasSelectedText():
                painter.fillRect(room, self.palette().highlight())
            roles = QPalette.ColorRole
            ink = roles.HighlightedText if self.hasSelectedText() else roles.Text
            painter.setPen(self.palette().color(ink))
            painter.drawText(room, _ONE_LINE, shown)


class ElidingComboBox(QComboBox):
    @reports_exceptions
    def paintEvent(self, event: QPaintEvent) -> None:
        option, box = QStyleOptionComboBox(), QStyle.ComplexControl.CC_ComboBox
        self.initStyleOption(option)
        field = QStyle.SubControl.SC_ComboBoxEditField
        room = self.style().subControlRect(box, option, field, self).width() - 2
        if self.currentIndex() < 0:
            option.currentText = self.placeholderText()
            option.palette.setBrush(QPalette.ColorRole.ButtonText, self.palette().placeholderText())
        option.currentText = fit_text(option.currentText, self.fontMetrics(), room)
        painter = QStylePainter(self)
        with painter:
            painter.setPen(self.palette().text().color())
            painter.drawComplexControl(box, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)


class ElidingDelegate(QStyledItemDelegate):
    """For the cells of Qt's own tables and lists."""

    def shown(self, text: str, option: QStyleOptionViewItem) -> str:
        view = option.widget
        margin = view.style().pixelMetric(QStyle.PixelMetric.PM_FocusFrameHMargin) + 1
        return fit_text(text, option.fontMetrics, option.rect.width() - 2 * margin - 1, ROUNDED)

    @reports_exceptions
    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        cell, view = QStyleOptionViewItem(option), option.widget
        assert isinstance(view, QAbstractItemView)
        self.initStyleOption(cell, index)
        cell.rect = visible_part(option.rect, view.viewport().width())
        cell.text = self.shown(cell.text, cell)
        cell.textElideMode = Qt.TextElideMode.ElideNone
        view.style().drawControl(QStyle.ControlElement.CE_ItemViewItem, cell, painter, view)


def visible_part(cell: QRect, width: int) -> QRect:
    """The part of a cell that is inside a view of this width."""
    return cell.intersected(QRect(0, cell.top(), width, cell.height()))


class StatusBar(QStatusBar):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, sizeGripEnabled=False)

    @property
    def _room(self) -> QRect:
        return self.rect().adjusted(6, 0, -6, 0)

    @property
    def shown(self) -> str:
        return fit_text(self.currentMessage(), self.fontMetrics(), self._room.width())

    @reports_exceptions
    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOption()
        option.initFrom(self)
        with QPainter(self) as painter:
            panel = QStyle.PrimitiveElement.PE_PanelStatusBar
            self.style().drawPrimitive(panel, option, painter, self)
            painter.setPen(self.palette().windowText().color())
            painter.drawText(self._room, _ONE_LINE, self.shown)
