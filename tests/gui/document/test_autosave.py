import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from desktop_des.gui.document import autosave
from desktop_des.gui.document.autosave import Autosave, orphans
from desktop_des.gui.settings import preferences
from desktop_des.model.refs import Ref
from desktop_des.model.storage import files
from desktop_des.support import bundled

_TYPIST = """
import sys
from pathlib import Path
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from desktop_des.gui.shell.windows import Windows
from desktop_des.model.refs import Ref

application = QApplication([])
window = Windows(application).begin(Path(sys.argv[1]))
QTest.qWaitForWindowActive(window)
window.document.edit("Rename", window.document.model.replace(name="Edited"))
window.canvas.edit_label(Ref("event", window.document.model.events[0].id))
QTest.keyClicks(window.focusWidget(), "HalfTyp")
print("typed", flush=True)
application.exec()
"""


def copies():
    return list(preferences.autosave_folder().glob("*.autosave"))


def save_now(user):
    return user.window.findChild(Autosave).update()


def leave_orphan(user, name="lost"):
    """What a crash at this moment would leave behind."""
    before = {orphan.file for orphan in orphans()}
    assert save_now(user)
    (copy,) = set(copies()) - before
    return Path(shutil.copy(copy, copy.with_stem(name)))


def test_a_killed_process_loses_nothing_older_than_ten_seconds(user, tmp_path):
    path = Path(shutil.copy(bundled.SAMPLES / "carwash.json", tmp_path))
    original = path.read_bytes()
    command = [sys.executable, "-c", _TYPIST, str(path)]
    with subprocess.Popen(command, cwd=Path(__file__).parents[3], stdout=subprocess.PIPE) as child:
        try:
            assert child.stdout.readline().strip() == b"typed"
            deadline = time.monotonic() + 10
            while not copies() and time.monotonic() < deadline:
                time.sleep(0.05)
            assert len(copies()) == 1
            assert orphans() == []  # its owner is alive
        finally:
            child.kill()
    (left,) = copies()
    user.start()
    assert "carwash.json" in user.find("recovery").text
    user.click("recovery.recover")
    window = user.settle()
    assert (user.model.name, user.model.events[0].name) == ("Edited", "HalfTyp")
    assert (window.document.modified, user.model.folder, user.dialogs) == (True, tmp_path, [])
    assert (len(copies()), left.exists()) == (1, False)
    user.will_answer("Cancel")
    user.press("Ctrl+S")
    assert path.read_bytes() == original


def test_an_open_cell_is_kept_and_its_typist_goes_on(user, window):
    user.press("Ctrl+Shift+P")
    user.type("rate\t2.5")
    editor, steps = QApplication.focusWidget(), window.document.undo_stack.count()
    leave_orphan(user)
    kept = orphans()[0].read().model.parameters[-1]
    assert (kept.name, kept.value) == ("rate", 2.5)
    assert (QApplication.focusWidget(), window.document.undo_stack.count()) == (editor, steps)
    user.type("1\n")
    assert user.model.parameters[-1].value == 2.51


def test_an_open_cell_of_model_text_is_kept_too(user, window):
    user.press("Ctrl+Shift+O")
    user.type("busy\t1 - 0.25")
    leave_orphan(user)
    assert orphans()[0].read().model.outputs[-1].value == "1 - 0.25"
    user.type("\n")


def test_text_that_the_model_cannot_hold_comes_back_too(user, window):
    user.press("Ctrl+Shift+P")
    user.type("rate\t[1, 2")
    leave_orphan(user)
    user.press("Escape")
    window.findChild(QAction, "file.recover").trigger()
    user.click("recovery.recover")
    assert user.find("typing").text.endswith("[1, 2")


@pytest.mark.parametrize("part", ["viewport", "horizontalHeader"])
@pytest.mark.parametrize("column", [1, 2])
def test_a_refused_entry_is_kept_wherever_the_mouse_goes_next(user, window, part, column):
    before, table = user.model.variables, user.find("variable.table")
    user.click_cell("variable.table", 0)
    user.press("F2")
    user.type("1 + 1\n")
    surface = getattr(table, part)()
    place = surface.mapTo(window, QPoint(table.columnViewportPosition(column) + 15, 8))
    QTest.mousePress(window.windowHandle(), Qt.MouseButton.LeftButton, pos=place)
    QTest.mouseMove(window.windowHandle(), place := place + QPoint(20, 0))
    QTest.mouseRelease(window.windowHandle(), Qt.MouseButton.LeftButton, pos=place)
    leave_orphan(user)
    work = orphans()[0].read()
    assert (work.model.variables, work.typing) == (before, "1 + 1")
    user.click_cell("variable.table", 0)
    user.press("Escape")


def test_a_refused_entry_is_not_taken_for_that_of_the_current_cell(user, window):
    user.click_cell("variable.table", 0)
    user.press("F2")
    user.type("S\n")  # the name in the next row
    user.press("Down")
    user.click_cell("variable.table", 0)
    leave_orphan(user)
    assert orphans()[0].read().typing == "S"
    user.press("Escape")


def test_an_untouched_label_editor_is_not_unsaved_work(user, window):
    window.canvas.edit_label(Ref("event", user.model.events[0].id))
    save_now(user)
    assert copies() == []


@pytest.mark.parametrize("keys", ["Ctrl+S", "Ctrl+W"])
def test_saving_or_discarding_removes_the_copy(user, window, tmp_path, keys):
    window.document.edit("Rename", user.model.replace(name="Mine"))
    save_now(user)
    assert len(copies()) == 1
    user.will_answer(tmp_path / "m.json" if keys == "Ctrl+S" else "Discard")
    user.press(keys)
    assert list(preferences.autosave_folder().iterdir()) == []


def test_an_offer_lasts_until_it_is_deleted(user, window):
    window.document.edit("Rename", user.model.replace(name="Mine"))
    left = leave_orphan(user)
    user.will_answer("Discard")
    user.press("Ctrl+W")
    user.start()
    user.press("Ctrl+N")  # the offer moves on with the user
    user.click("recovery.later")
    assert not user.find("recovery").isVisible()
    user.press("Ctrl+W")
    user.start()
    for answer, kept in (("Cancel", True), ("Yes", False)):
        user.will_answer(answer)
        user.click("recovery.delete…")
        assert left.exists() == kept


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"model": 1}', '{"folder": 1}', "\udcff"])
def test_a_damaged_copy_is_said_and_left(user, text):
    preferences.autosave_folder().mkdir()
    (preferences.autosave_folder() / "x.autosave").write_text(text, errors="surrogateescape")
    user.start()
    assert "cannot be recovered" in user.find("recovery").text
    assert len(copies()) == 1


def test_an_unwritable_folder_is_said_once(user, monkeypatch, tmp_path):
    monkeypatch.setattr(autosave, "INTERVAL_MILLISECONDS", 10)
    preferences.autosave_folder().write_text("a file is in the way")
    window = user.start()
    window.document.edit("Rename", user.model.replace(name="Mine"))
    user.wait_until(lambda: window.findChild(QWidget, "autosave"))
    user.click("autosave.dismiss")
    assert not save_now(user)
    assert [each.isVisible() for each in window.findChildren(QWidget, "autosave")] == [False]
    user.will_answer(tmp_path / "m.json")
    user.press("Ctrl+S")
    assert files.load(tmp_path / "m.json").name == "Mine"
