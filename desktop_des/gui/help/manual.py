"""The manual's window, which reads only the files that ship with the program."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QImage, QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import (
    QDialog,
    QFrame,
    QLabel,
    QLineEdit,
    QListWidget,
    QSplitter,
    QTextBrowser,
    QTextEdit,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from desktop_des.gui.help.manual_pages import ManualPage, is_on_the_web, read_pages, target
from desktop_des.gui.settings import theme
from desktop_des.support import bundled

# A page, and how far down it the reader was.
Bookmark = tuple[Path, int]

_LIST_WIDTH, _PAGE_WIDTH, _HEIGHT = 250, 830, 780
_MARGIN = 22
_PICTURE_WIDTH = 760
_SHEET = """
h1 {{ margin-bottom: 10px; }}
h2, h3 {{ margin-top: 20px; margin-bottom: 6px; }}
p, li {{ line-height: 120%; }}
p {{ margin-top: 8px; margin-bottom: 8px; }}
img {{ max-width: 100%; }}
p.picture {{ line-height: 100%; }}
code, pre {{ font-family: "{code}"; }}
pre {{ white-space: pre-wrap; margin: 0; }}
table {{ margin-top: 6px; margin-bottom: 6px; }}
table.code {{ background-color: {band}; }}
table.grid {{ border-collapse: collapse; }}
table.grid td, table.grid th {{ border-bottom: 1px solid {line}; }}
th {{ text-align: left; background-color: {band}; }}
"""


class PageView(QTextBrowser):
    theme_changed = Signal()

    def __init__(self, page: ManualPage, parent: QWidget) -> None:
        super().__init__(parent)
        self.page = page
        self.setObjectName("manual.page")
        self.setAccessibleName("Page")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setOpenLinks(False)
        self.document().setDocumentMargin(_MARGIN)

    def present(self, page: ManualPage) -> None:
        self.page, colours = page, theme.colours()
        band, line, code = colours.window.name(), colours.grid.name(), theme.code_font().family()
        self.document().setDefaultStyleSheet(_SHEET.format(band=band, line=line, code=code))
        self.setHtml(page.html.replace("<p><img", '<p class="picture"><img'))
        # Asking for the size finishes the layout, without which a long page cannot be scrolled.
        self.document().size()

    def mark(self, words: str) -> list[QTextCursor]:
        """Highlights these words wherever they stand."""
        matches, marks, found = [], [], QTextCursor(self.document())
        while words and not (found := self.document().find(words, found)).isNull():
            mark = QTextEdit.ExtraSelection()
            mark.cursor = found
            mark.format.setBackground(theme.faded(theme.colours().warning, 0.3))
            matches.append(found)
            marks.append(mark)
        self.setExtraSelections(marks)
        return matches

    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        file = target(self.page.path, QUrl(name).toString())[0]
        picture = QImage(str(file)) if file.is_relative_to(bundled.DOCS) else QImage()
        if picture.width() > _PICTURE_WIDTH:
            # Qt's own scaling drops pixels, which makes the text in a picture unreadable.
            ratio, smooth = self.devicePixelRatio(), Qt.TransformationMode.SmoothTransformation
            picture = picture.scaledToWidth(round(_PICTURE_WIDTH * ratio), smooth)
            picture.setDevicePixelRatio(ratio)
        return picture

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self.theme_changed.emit()


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("manual")
        self.setWindowTitle("Manual — Desktop DES")
        self._pages = read_pages()
        self._behind: list[Bookmark] = []
        self._ahead: list[Bookmark] = []
        self._matches: list[QTextCursor] = []
        self._view = PageView(next(iter(self._pages.values())), self)
        self._list = QListWidget(self)
        self._search = QLineEdit(self, placeholderText="Search the manual", clearButtonEnabled=True)
        self._count = QLabel(self, indent=8)
        self._back = self._button("Back", "arrow-left", "Alt+Left", self._go_back)
        self._forward = self._button("Forward", "arrow-right", "Alt+Right", self._go_forward)
        self._lay_out()
        self._view.anchorClicked.connect(self._follow)
        self._view.theme_changed.connect(self._redraw, Qt.ConnectionType.QueuedConnection)
        self._list.currentRowChanged.connect(self._choose)
        self._search.textChanged.connect(self._filter)
        self._search.returnPressed.connect(self._next_match)
        QShortcut(QKeySequence("Ctrl+F"), self).activated.connect(self.begin_search)
        self._filter()
        self._redraw()

    def _button(self, text: str, icon: str, keys: str, slot: Callable[[], None]) -> QToolButton:
        button = QToolButton(self)
        button.setObjectName(f"manual.{text.lower()}")
        button.setText(text)
        button.setIcon(theme.icon(icon))
        button.setShortcut(QKeySequence(keys))
        button.setToolTip(f"{text} ({keys})")
        button.clicked.connect(slot)
        return button

    def _lay_out(self) -> None:
        for widget, name in ((self._list, "pages"), (self._search, "search")):
            widget.setObjectName(f"manual.{name}")
            widget.setAccessibleName(name.capitalize())
        self._count.setObjectName("manual.count")
        self._count.setProperty("role", "muted")
        self._search.setMaximumWidth(340)
        self._list.setFrameShape(QFrame.Shape.NoFrame)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list.setStyleSheet(
            "QListView { background: palette(window); } QListView::item { padding: 4px 8px; }"
            "QListView::item:selected { background: palette(highlight); color: palette(base); }"
        )
        self._list.addItems([page.title for page in self._pages.values()])
        bar, sides, column = QToolBar(self), QSplitter(self), QVBoxLayout(self)
        for part in (self._back, self._forward, self._search, self._count):
            bar.addWidget(part)
        sides.addWidget(self._list)
        sides.addWidget(self._view)
        sides.setStretchFactor(1, 1)
        sides.setSizes([_LIST_WIDTH, _PAGE_WIDTH])
        sides.setChildrenCollapsible(False)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(bar)
        column.addWidget(sides, 1)
        room = self.screen().availableSize()
        self.resize(min(_LIST_WIDTH + _PAGE_WIDTH, room.width()), min(_HEIGHT, room.height() - 60))

    @property
    def _place(self) -> Bookmark:
        return self._view.page.path, self._view.verticalScrollBar().value()

    @property
    def _words(self) -> str:
        return " ".join(self._search.text().lower().split())

    def _show(self, path: Path, scroll: int) -> None:
        self._view.present(self._pages[path])
        self._view.verticalScrollBar().setValue(scroll)
        self._matches = self._view.mark(self._words)
        self._list.setCurrentRow(list(self._pages).index(path))
        self._back.setEnabled(bool(self._behind))
        self._forward.setEnabled(bool(self._ahead))

    def _redraw(self) -> None:
        self._show(*self._place)

    def _visit(self, path: Path) -> None:
        self._behind.append(self._place)
        self._ahead.clear()
        self._show(path, 0)

    def _go_back(self) -> None:
        self._ahead.append(self._place)
        self._show(*self._behind.pop())

    def _go_forward(self) -> None:
        self._behind.append(self._place)
        self._show(*self._ahead.pop())

    def _follow(self, link: QUrl) -> None:
        path, anchor = target(self._view.page.path, link.toString())
        if is_on_the_web(link.toString()):
            QDesktopServices.openUrl(link)
        elif path in self._pages:
            self._visit(path)
            self._view.scrollToAnchor(anchor)

    def _choose(self, row: int) -> None:
        if row >= 0 and (path := list(self._pages)[row]) != self._view.page.path:
            self._visit(path)
            if self._matches:
                self._view.setTextCursor(self._matches[0])

    def begin_search(self) -> None:
        self._search.setFocus()
        self._search.selectAll()

    def _filter(self) -> None:
        """Leaves in the list the pages that have the words, each with how often."""
        words, total = self._words, 0
        for row, page in enumerate(self._pages.values()):
            total += (count := page.text.lower().count(words))
            self._list.item(row).setText(f"{page.title} ({count})" if words else page.title)
            self._list.setRowHidden(row, not count)
        found = f"{total:,} found. Enter goes to the next." if total else "Not found"
        self._count.setText(found if words else "")
        self._matches = self._view.mark(words)

    def _next_match(self) -> None:
        """On this page, or else on the next page that has one."""
        reached = self._view.textCursor().position()
        later = [match for match in self._matches if match.position() > reached]
        rows = [row for row in range(self._list.count()) if not self._list.isRowHidden(row)]
        if self._words and rows and not later:
            here = self._list.currentRow()
            self._list.setCurrentRow(next((row for row in rows if row > here), rows[0]))
            later = self._matches
        if later:
            self._view.setTextCursor(later[0])
