"""The Help menu: the manual, the sheet of shortcuts, and the version and licence."""

import platform
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox

from desktop_des.gui.help.shortcut_sheet import ShortcutSheet
from desktop_des.gui.widgets.actions import make_action
from desktop_des.support import bundled

if TYPE_CHECKING:
    from desktop_des.gui.help.manual import Manual


class HelpMenu(QMenu):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__("&Help", window)
        self._window = window
        sheet = ShortcutSheet(window)
        manual = make_action("help.manual", "&Manual", "Ctrl+F1", self._show_manual, window)
        keys = make_action(
            "help.shortcuts", "&Shortcuts and gestures", "F1 Ctrl+/", sheet.present, window
        )
        about = make_action("help.about", "&About Desktop DES", "", self._show_about, window)
        about.setMenuRole(QAction.MenuRole.AboutRole)
        self.addActions([manual, keys])
        self.addSeparator()
        self.addAction(about)

    @cached_property
    def _manual(self) -> "Manual":
        from desktop_des.gui.help.manual import Manual

        return Manual(self._window)

    def _show_manual(self) -> None:
        self._manual.show()
        self._manual.raise_()
        self._manual.activateWindow()
        self._manual.begin_search()

    def _show_about(self) -> None:
        box = QMessageBox(self._window)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setWindowTitle("About Desktop DES")
        box.setIconPixmap(self._window.windowIcon().pixmap(64))
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(
            f"Desktop DES {bundled.VERSION}\n\nA desktop simulator for event graphs.\n"
            "Free software under the MIT licence.\n\n"
            f"Running on Python {platform.python_version()} and Qt {qVersion()}.\n"
            "Qt is used under the LGPL, version 3."
        )
        paragraphs = bundled.LICENCE.read_text("utf-8").split("\n\n")
        box.setDetailedText("\n\n".join(" ".join(each.split()) for each in paragraphs))
        box.setEscapeButton(box.addButton(QMessageBox.StandardButton.Close))
        box.open()
