import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktop_des.model import edits
from desktop_des.model.refs import Ref


@pytest.fixture(autouse=True)
def _empty_clipboard_and_mouse_away(styled_app):
    QCursor.setPos(0, 0)
    yield
    QApplication.clipboard().clear()


def click_event(user, id):
    canvas = user.window.canvas
    point = canvas.point_of(Ref("event", id))
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=point)


def test_paste_lands_at_the_mouse_selected_as_one_step(user, window):
    before, canvas = user.model, window.canvas
    click_event(user, 2)
    user.press("Ctrl+C")
    QCursor.setPos(canvas.viewport().mapToGlobal(QPoint(300, 40)))
    aim = canvas.to_scene(QPointF(300, 40))
    user.press("Ctrl+V")
    assert abs(complex(*user.model.event(5).position) - aim) < 15
    assert window.document.selection == (Ref("event", 5), Ref("edge", 6))
    assert window.statusBar().currentMessage() == "Renamed Enter to Enter2."
    user.press("Ctrl+Z")
    assert user.model == before


def test_cut_from_one_model_and_paste_into_another(user, window):
    before = user.model
    user.press("Ctrl+A", "Ctrl+X")
    assert not user.model.events
    user.press("Ctrl+N", "Ctrl+V")
    assert user.window is not window
    assert (user.model.edges, user.model.variables) == (before.edges, before.variables)
    assert not user.window.document.checked.errors


def test_duplicate_keeps_clear_of_the_original_and_of_the_clipboard(user, window):
    QApplication.clipboard().setText("mine")
    user.press("Ctrl+A", "Ctrl+D")
    # The copy goes below the carwash's displays too.
    assert [event.position[1] for event in user.model.events] == [0] * 4 + [320] * 4
    assert QApplication.clipboard().text() == "mine"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Dear Sir", "nothing to paste"),
        ('{"a": 1}', "not a Desktop DES model"),
        ('{"format": "desktop-des", "vers', "not valid JSON"),
        ('{"format": "desktop-des", "version": 1, "events": [{}]}', "'name' is missing"),
    ],
)
def test_a_foreign_clipboard_gives_a_message(user, window, text, message):
    QApplication.clipboard().setText(text)
    user.press("Ctrl+V")
    assert message in window.statusBar().currentMessage()
    assert not window.document.modified


def test_text_fields_keep_their_keys(user, window):
    click_event(user, 2)
    user.press("F2", "Ctrl+X", "Ctrl+V", "Ctrl+V", "Return")
    user.click("event.changes")
    user.press("Ctrl+A", "Ctrl+C", "Ctrl+D")
    assert QApplication.clipboard().text() == "Q += 1"
    assert [event.name for event in user.model.events] == ["Run", "EnterEnter", "Start", "Leave"]


def test_copy_as_picture(user, window):
    user.press("Ctrl+Shift+C")
    assert QApplication.clipboard().image().width() > 2000
    assert b">Enter<" in QApplication.clipboard().mimeData().data("image/svg+xml").data()


def test_a_note_is_cut_and_pasted(user, window):
    window.document.edit("Add note", edits.add_note(user.model, "Hello", (0, 120)))
    user.press("Ctrl+F")
    user.type("hello")
    user.press("Esc", "Ctrl+X")
    assert not user.model.notes
    user.press("Ctrl+V")
    assert [note.text for note in user.model.notes] == ["Hello"]
    assert window.document.selection == (Ref("note", 1),)
