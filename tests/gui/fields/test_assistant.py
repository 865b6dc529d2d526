"""Help while typing, with real keys, in each of the three kinds of box."""

import subprocess
import sys

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from desktop_des.gui.canvas.label_editor import LabelEditor
from desktop_des.model.edits import add_note
from desktop_des.model.refs import Ref


def shown(user, name):
    widgets = user.window.findChildren(QWidget, name)
    return next((widget for widget in widgets if widget.isVisible()), None)


def wait_for(user, name):
    user.wait_until(lambda: shown(user, name))
    return shown(user, name)


def open_box(user, where):
    """Gives the box, emptied, and a way to read its field from the model."""
    ref = Ref("edge", user.model.edges[1].id)
    if where == "inspector":
        user.window.document.select([ref])
        user.click("edge.delay")
    elif where == "canvas":
        user.window.canvas.edit_label(ref, "delay")
    else:
        user.press("Ctrl+Shift+O")
        user.type("\t")
    user.press("Ctrl+A", "Backspace")
    if where == "cell":
        return QApplication.focusWidget(), lambda: user.model.outputs[-1].value
    return QApplication.focusWidget(), lambda: user.model.edge(ref.key).delay


@pytest.fixture(params=["inspector", "canvas", "cell"])
def field(request, user, window):
    return open_box(user, request.param)


def test_completing_with_tab_arrows_and_mouse(user, field):
    box, saved = field
    user.type("clo\t + cou\tLe\t + ma")
    user.press("Down", "Down", "Return")
    user.type("Q) + fl")
    rows = shown(user, "assist.rows")
    QTest.mouseClick(rows, Qt.MouseButton.LeftButton, pos=QPoint(9, rows.row_height + 2))
    user.type("1)")
    assert box.hasFocus()
    user.type("\n")
    assert saved() == 'clock + count("Leave") + maximum(Q) + floor(1)'


@pytest.mark.parametrize("keys", ["tri\n", "count\t"])
def test_a_fast_typist_gets_what_was_typed(user, field, keys):
    user.type(keys[:-1])
    assert shown(user, "assist.suggestions")
    user.type(keys[-1])
    assert field[1]() == keys[:-1]
    assert not shown(user, "assist.suggestions")


def test_an_error_is_shown_and_mended_by_a_click(user, field):
    box, saved = field
    user.type("1 + total(zz)")
    user.wait_until(box.extraSelections)
    assert [mark.cursor.selectedText() for mark in box.extraSelections()] == ["zz"]
    owner = "edge.delay" if box.objectName() == "edge.delay" else "assist"
    assert "Unknown name 'zz'" in wait_for(user, f"{owner}.note").text()
    QTest.mouseClick(shown(user, f"{owner}.declare"), Qt.MouseButton.LeftButton)
    assert (user.model.variables[-1].name, user.model.variables[-1].type) == ("zz", "tally")
    assert (box.hasFocus(), box.extraSelections()) == (True, [])
    user.type("\n")
    assert saved() == "1 + total(zz)"


def test_declaring_from_the_keyboard(user, field):
    user.type("a + b + c")
    user.press("Alt+Return")
    assert user.model.variables[-1].name == "a"
    user.press("Alt+Shift+Return")
    assert [variable.name for variable in user.model.variables[-3:]] == ["a", "b", "c"]


def test_renaming_the_name_under_the_cursor(user, field):
    box, saved = field
    user.type("1 + Q")
    user.press("F2")
    user.type("S\n")
    assert "already declared" in shown(user, "assist.rename.note").text()
    user.press("Escape")
    assert box.hasFocus()
    user.press("F2")
    user.type("cars\n")
    assert (box.hasFocus(), box.toPlainText(), saved()) == (True, "1 + cars", "1 + cars")
    assert "cars += 1" in [event.changes for event in user.model.events]


def test_a_distribution_shows_its_signature_and_moments(user, window):
    box, _ = open_box(user, "canvas")
    user.type("uniform(2, 8")
    assert "high</b>" in shown(user, "assist.signature").text()
    user.wait_until(lambda: shown(user, "assist.density"))
    assert shown(user, "assist.density").accessibleName() == "mean 5, sd 1.732"
    window.grab()
    user.type(" + Q")
    assert not shown(user, "assist.density")
    colours = {part.start: part.format.foreground() for part in _formats(box)}
    assert colours[0] != colours[8] == colours[11]


def _formats(box):
    return box.document().firstBlock().layout().formats()


def test_escape_closes_the_list_before_the_editor(user, window):
    before = user.model
    box, _ = open_box(user, "canvas")
    user.type("tri")
    user.press("Escape")
    assert (box.hasFocus(), shown(user, "assist.suggestions")) == (True, None)
    user.press("Escape")
    assert not isinstance(QApplication.focusWidget(), LabelEditor)
    assert user.model is before


def test_retyping_a_parameter_renames_its_uses(user, window):
    window.document.select([Ref("event", user.model.events[1].id)])
    user.fill("event.parameters", "i: int")
    user.fill("event.changes", "Q += i")
    user.fill("event.parameters", "size: int")
    assert user.model.events[1].changes == "Q += size"


def test_declaring_from_the_problems_panel(user, window):
    window.document.select([Ref("event", user.model.events[1].id)])
    user.fill("event.changes", "a += 1\nb.record(1)\nc.put(clock)")
    user.show_dock("Problems")
    user.click_cell("problems.list", 1, 2)
    assert user.model.variables[-1].name == "b"
    user.click("problems.declare_all")
    assert [v.type for v in user.model.variables[-3:]] == ["tally", "int", "queue"]
    assert not window.document.checked.errors


def test_the_fields_do_not_load_scipy_stats():
    code = "import sys, desktop_des.gui.fields.form; sys.exit('scipy.stats' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_note_is_edited_as_prose(user, window):
    window.document.edit("Add note", add_note(user.model, "old", (0, 200)))
    ref = Ref("note", user.model.notes[0].id)
    window.document.select([ref])
    user.press("F2")
    user.type("expo")
    assert not shown(user, "assist.suggestions")
    user.press("Shift+Return")
    user.type("two\n")
    assert user.model.notes[0].text == "expo\ntwo"


def test_a_click_elsewhere_drops_a_new_name_and_keeps_the_text(user, field):
    user.type("1 + Q")
    user.press("F2")
    user.type("cars")
    user.click_cell("parameter.table", 0)
    assert (field[1](), shown(user, "assist.rename")) == ("1 + Q", None)
