"""Widgets that only hold others."""

from functools import partial

from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer
from PySide6.QtWidgets import QFrame, QScrollArea, QSplitter, QVBoxLayout, QWidget

_NESTING = 4
_MARGIN = 30


def splitter(orientation: Qt.Orientation, parent: QWidget) -> QSplitter:
    made = QSplitter(orientation, parent, childrenCollapsible=False, handleWidth=1)
    made.setStyleSheet("QSplitter::handle { background: rgba(128, 136, 150, 70); }")
    return made


def stacked(parent: QWidget, *parts: QWidget) -> QWidget:
    """The last part takes any spare height."""
    holder = QWidget(parent)
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    for part in parts:
        column.addWidget(part, int(part is parts[-1]))
    return holder


class ScrollingColumn(QScrollArea):
    """Widgets one above another, which scroll when there is too little room."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # A bar that came and went would move every control under the user's mouse.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.body = QWidget(self)
        self._column = QVBoxLayout(self.body)
        self._column.setContentsMargins(10, 6, 8, 6)
        self._column.setSpacing(4)
        self._column.addStretch(1)
        self.setWidget(self.body)

    def add(self, widget: QWidget) -> None:
        self._column.insertWidget(self._column.count() - 1, widget)

    def scroll_to(self, widget: QWidget) -> None:
        # Each round of layout events passes a change of size up by only one parent.
        for _ in range(_NESTING):
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        for corner in (widget.rect().topLeft(), widget.rect().bottomLeft()):
            self.ensureVisible(0, widget.mapTo(self.body, corner).y(), 0, _MARGIN)


def bring_into_view(widget: QWidget) -> None:
    """Scroll to it, once the layout has been brought up to date."""
    page = widget.parentWidget()
    while page is not None and not isinstance(page, ScrollingColumn):
        page = page.parentWidget()
    if page is not None:
        QTimer.singleShot(0, widget, partial(page.scroll_to, widget))
