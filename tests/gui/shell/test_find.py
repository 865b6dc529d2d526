from desktop_des.gui.shell.find import matches
from desktop_des.model import edits
from desktop_des.model.refs import Ref
from tests.helpers import build


def test_names_come_before_text():
    model = build({"Requeue": "", "A": "q = 1", "Quit": ""}, variables={"Q": "int"})
    found = matches(edits.add_note(model, "A queue", (0, 0)), "Q")
    events = [Ref("event", id) for id in (3, 1, 2)]
    assert found == [Ref("variable", 0), *events, Ref("note", 1)]


def test_typing_selects_and_enter_goes_on(user, window):
    user.press("Ctrl+F")
    user.type("uniform")
    assert window.document.selection == (Ref("edge", 2),)
    user.press("Return")
    assert user.find("find.status").text() == "2 of 2: edge Start → Leave"
    user.press("Shift+Return")
    assert window.document.selection == (Ref("edge", 2),)
    user.fill("find.query", "bays")
    assert window.document.row == Ref("parameter", 0)
    user.fill("find.query", "480!")
    assert user.find("find.status").text() == "No match"
    user.fill("find.query", "lea")
    user.press("Esc")
    assert window.canvas.hasFocus()
    assert not window.find_bar.isVisible()
    assert window.document.selection == (Ref("event", 4),)
    assert not window.document.modified
