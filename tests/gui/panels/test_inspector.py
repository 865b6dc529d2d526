from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from desktop_des.gui.canvas import painting
from desktop_des.language.diagnostics import Place
from desktop_des.model import edits
from desktop_des.model.records import Slot
from desktop_des.model.refs import Ref

ENTER, START = Ref("event", 2), Ref("event", 3)
ENTER_TO_START = Ref("edge", 3)


def underlined(box):
    return [mark.cursor.selectedText() for mark in box.extraSelections()]


def test_a_hint_stands_in_for_an_empty_selection(user, window):
    assert user.find("inspector.hint").isVisible()
    window.document.select([ENTER])
    assert not user.find("inspector.hint").isVisible()
    assert user.find("inspector.heading").text() == "Event Enter"


def test_typing_reaches_the_model_at_once_as_one_undo_step(user, window):
    window.document.select([ENTER])
    user.fill("event.changes", "if S > 0:\nQ += 2\n")
    user.press("Backspace")
    user.type("S = 1")
    typed = "if S > 0:\n    Q += 2\nS = 1"
    assert user.model.event(2).changes == typed
    user.press("Ctrl+Z")
    assert user.find("event.changes").toPlainText() == user.model.event(2).changes == "Q += 1"
    assert not window.document.modified
    user.press("Ctrl+Shift+Z")
    assert user.find("event.changes").toPlainText() == typed


def test_the_cursor_stays_put_in_text_that_the_model_tidies(user, window):
    window.document.select([ENTER_TO_START])
    user.fill("edge.arguments", "1 ,  max(2, 3),")
    user.press("Home")
    user.type("45")
    assert user.find("edge.arguments").toPlainText() == "451 ,  max(2, 3),"
    assert user.model.edge(3).arguments == ("451", "max(2, 3)")


def test_a_name_that_is_taken_is_refused_in_place(user, window):
    window.document.select([ENTER])
    user.fill("event.name", "Start")
    assert "already an event" in user.note("event.name")
    assert user.model.event(2).name == "Enter"
    window.document.select([START])
    assert user.note("event.name") == ""
    window.document.select([ENTER])
    user.press("End")
    user.type("er")
    assert user.model.edge(3).source == "Starter"
    assert user.note("event.name") == ""


def test_undo_takes_back_refused_text_before_any_earlier_edit(user, window):
    window.document.select([ENTER])
    user.fill("event.changes", "Q += 2")
    user.fill("event.name", "Start")
    user.press("Ctrl+Z")
    assert (user.find("event.name").toPlainText(), user.note("event.name")) == ("Enter", "")
    assert user.model.event(2).changes == "Q += 2"


def test_a_half_typed_name_does_not_capture_other_text(user, window):
    window.document.select([ENTER])
    user.fill("event.changes", "Q += wa")
    user.click_cell("variable.table", 0)
    user.fill("variable.name", "waiting")
    assert user.model.event(2).changes == "waiting += wa"


def test_an_error_is_shown_under_its_field_and_underlined(user, window):
    window.document.select([START])
    user.fill("event.changes", "S -= 1\nQ -= cars")
    assert user.note("event.changes").startswith("Line 2, column 6: ")
    assert underlined(user.find("event.changes")) == ["cars"]
    user.press("Ctrl+Z")
    assert (user.note("event.changes"), underlined(user.find("event.changes"))) == ("", [])


def test_an_error_in_a_list_is_underlined_in_its_item(user, window):
    window.document.select([START])
    user.fill("event.parameters", "i: int, x  # size")
    assert user.model.event(3).parameters == (
        Slot(name="i", type="int"),
        Slot(name="x", description="size"),
    )
    window.document.select([ENTER_TO_START])
    user.fill("edge.arguments", "min(1, 2),  3 + nope")
    assert underlined(user.find("edge.arguments")) == ["nope"]


def test_an_edge_is_edited_from_the_keyboard(user, window):
    window.document.select([ENTER_TO_START])
    user.fill("edge.condition", "Q<S\t2\t3")
    user.choose("edge.kind", "cancels")
    assert not user.find("edge.delay").isVisible()
    user.find("edge.all").setFocus()
    user.press("Space")
    user.choose("edge.target", "Leave")
    edge = user.model.edge(3)
    assert (edge.condition, edge.delay, edge.priority) == ("Q<S", "2", "3")
    assert (edge.kind, edge.all, edge.target) == ("cancel", True, "Leave")


def test_a_place_that_is_gone_is_not_selected(user, window):
    for owner in (Ref("event", 99), Ref("variable", 7)):
        window.document.reveal_requested.emit(Place(owner, "name"))
        assert (window.document.selection, window.document.row) == ((), None)


def test_a_click_on_a_diagnostic_puts_the_cursor_there(user, window):
    window.document.select([START])
    user.fill("event.changes", "S -= 1\nQ -= cars")
    user.click_tab("Run settings")
    user.fill("run.stop_when", "1 + nope")
    user.click_tab("Data")
    window.document.select([ENTER])
    window.docks["inspector"].close()
    assert window.docks["problems"].windowTitle() == "Problems (2)"
    user.show_dock("Problems")
    for row, name, offset in ((0, "event.changes", 12), (1, "run.stop_when", 4)):
        user.click_cell("problems.list", row)
        assert QApplication.focusWidget() is user.find(name)
        assert user.find(name).textCursor().position() == offset
    assert window.document.selection == (START,)


def test_a_field_stays_put_and_calm_while_a_name_is_completed(user, window):
    window.document.edit("Clear", edits.change_edge(user.model, 2, delay=""))
    window.document.select([Ref("edge", 2)])
    user.click("edge.delay")
    assert "no delay" in user.note("edge")
    field = user.find("edge.delay")
    place = field.mapTo(window, QPoint())
    user.type("expo")
    QApplication.processEvents()
    assert (user.note("edge"), user.note("edge.delay")) == ("", "")
    assert field.mapTo(window, QPoint()) == place
    user.press("Escape")
    assert "expo" in user.note("edge.delay")
    user.type("nential(")
    assert user.note("edge.delay") == ""
    user.click("edge.condition")
    user.wait_until(lambda: "never closed" in user.note("edge.delay"))


def test_text_typed_in_the_inspector_does_not_grow_out_of_the_canvas(user, window):
    window.canvas.stop_framing()
    window.document.select([Ref("event", 4)])
    user.fill("event.changes", "S = S + 1 + 0 * (Q + S + Q + S)")
    assert window.canvas.in_sight.contains(painting.to_rect(window.canvas.graph.diagram.box))
