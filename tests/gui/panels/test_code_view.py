import subprocess
import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest

from desktop_des.model.refs import Ref


def marked(view):
    return "\n".join(mark.cursor.block().text() for mark in view.extraSelections())


def test_the_code_follows_the_selection_the_language_and_edits(user, window):
    user.show_dock("Code")
    view, canvas = user.find("code.text"), window.canvas
    user.wait_until(lambda: "class Carwash" in view.toPlainText())
    QTest.mouseClick(
        canvas.viewport(), Qt.MouseButton.LeftButton, pos=canvas.point_of(Ref("edge", 4))
    )
    assert "self.schedule(self.Leave" in marked(view)
    line = min(mark.cursor.blockNumber() for mark in view.extraSelections())
    assert 0 <= line - view.firstVisibleBlock().blockNumber() < 4

    user.fill("edge.delay", "42")
    user.wait_until(lambda: "delay=42" in marked(view))
    user.choose("code.language", "C")
    user.wait_until(lambda: "schedule(EV_Leave, 42.0" in marked(view))
    before = view.toPlainText()
    user.click("code.text")
    user.type("x")
    assert view.toPlainText() == before

    user.fill("edge.delay", "nope")
    user.wait_until(lambda: "Unknown name 'nope'" in view.toPlainText())


def test_file_export_writes_a_program_that_runs(user, window, tmp_path):
    user.will_answer(tmp_path / "carwash.py")
    next(a for a in window.findChildren(QAction) if a.text().startswith("Python program")).trigger()
    printed = subprocess.check_output([sys.executable, tmp_path / "carwash.py"], encoding="utf-8")
    assert "Ended at 480 min after 264 events" in printed
