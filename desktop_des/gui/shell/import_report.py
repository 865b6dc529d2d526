"""What opening a SIGMA model assumed, changed or left out, in a panel of its window."""

from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QFont, QTextBlockFormat, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QFrame, QTextEdit, QWidget

from desktop_des.gui.shell.main_window import MainWindow
from desktop_des.gui.widgets.actions import make_action
from desktop_des.translate.sigma.report import HEADINGS, Remark


class ImportReport(QTextEdit):
    def __init__(self, source: Path, remarks: tuple[Remark, ...], parent: QWidget) -> None:
        super().__init__(parent, readOnly=True)
        self.setObjectName("import.report")
        self.setAccessibleName("Import report")
        self.setFrameShape(QFrame.Shape.NoFrame)
        partly = "only partly " if any(remark.kind == "error" for remark in remarks) else ""
        cursor = QTextCursor(self.document())
        cursor.insertText(
            f"{source.name} was {partly}converted from SIGMA, and is left as it "
            "is. Save keeps the result as a .json file."
        )
        for kind, heading in HEADINGS.items():
            if listed := [remark for remark in remarks if remark.kind == kind]:
                _add_paragraph(cursor, heading, is_heading=True)
                for remark in listed:
                    _add_paragraph(cursor, str(remark), is_heading=False)
        self.moveCursor(QTextCursor.MoveOperation.Start)


def _add_paragraph(cursor: QTextCursor, text: str, *, is_heading: bool) -> None:
    block, letters = QTextBlockFormat(), QTextCharFormat()
    block.setTopMargin(8 if is_heading else 2)
    block.setLeftMargin(0 if is_heading else 12)
    letters.setFontWeight(QFont.Weight.DemiBold if is_heading else QFont.Weight.Normal)
    cursor.insertBlock(block, letters)
    cursor.insertText(text)


def add_import_report(window: MainWindow, source: Path, remarks: tuple[Remark, ...]) -> None:
    """File > Import Report brings it back once it is closed."""
    report = ImportReport(source, remarks, window)
    dock = window.docks.add("import", "Import", report, Qt.DockWidgetArea.BottomDockWidgetArea)
    window.view_menu.removeAction(dock.toggleViewAction())

    def present() -> None:
        window.workspaces.go_to_model()
        dock.show()
        dock.raise_()

    action = make_action("file.import_report", "&Import Report", "", present, window)
    menu = window.file_menu
    menu.insertAction(next(entry for entry in menu.actions() if entry.isSeparator()), action)
    # The dock has its tab only once the window is laid out.
    QTimer.singleShot(0, dock, present)
