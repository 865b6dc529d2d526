from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktop_des.model.refs import Ref

START = "If S is greater than 0, Start follows at once, at priority 1."


def click_sentence(user, text):
    panel = user.find("english.text")
    cursor = panel.document().find(text)
    cursor.setPosition(cursor.selectionStart() + 2)
    bar = panel.verticalScrollBar()
    bar.setValue(bar.value() + panel.cursorRect(cursor).top() - 30)
    point = panel.cursorRect(cursor).center()
    QTest.mouseClick(panel.viewport(), Qt.MouseButton.LeftButton, pos=point)
    return panel


def highlighted(panel):
    return [mark.cursor.selectedText() for mark in panel.extraSelections()]


def test_a_sentence_selects_its_edge_or_event(user, window):
    user.show_dock("English")
    panel = click_sentence(user, START)
    assert window.document.selection == (Ref("edge", 3),)
    assert highlighted(panel) == [START]
    user.press("Down")
    assert window.document.selection == (Ref("event", 3),)
    assert highlighted(panel)[1:] == ["Decrease S by 1.", "Decrease Q by 1."]


def test_the_selection_is_brought_into_view(user, window):
    window.document.select([Ref("edge", 5)])
    user.show_dock("English")
    panel = user.find("english.text")
    (mark,) = panel.extraSelections()
    assert mark.cursor.selectedText().startswith("If Q is greater than 0")
    assert panel.viewport().rect().contains(panel.cursorRect(mark.cursor).center())


def test_it_follows_typing_and_keeps_its_place(user, window):
    user.show_dock("English")
    panel = click_sentence(user, START)
    scrolled = panel.verticalScrollBar().value()
    user.fill("edge.condition", "S >= 2")
    user.press("Tab")
    assert highlighted(panel) == [START.replace("greater than 0", "at least 2")]
    assert panel.verticalScrollBar().value() == scrolled > 0


def test_it_rests_out_of_sight_and_shows_markup_as_text(user, window):
    user.show_dock("English")
    user.show_dock("Plots")
    panel = user.find("english.text")
    window.document.edit("Describe", user.model.replace(description="<b>Bold</b> &amp;"))
    assert "Bold" not in panel.toPlainText()
    user.show_dock("English")
    assert "<b>Bold</b> &amp;" in panel.toPlainText()


def test_copying_keeps_the_indents(user, window):
    user.show_dock("English")
    click_sentence(user, START)
    user.press("Ctrl+A", "Ctrl+C")
    copied = QApplication.clipboard().text()
    assert copied.startswith("Carwash\n")
    assert f"\n  {START}\n" in copied
