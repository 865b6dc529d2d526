import gc
import random

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QPalette, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget

from desktop_des.gui.canvas.view import CanvasView
from desktop_des.gui.document.document import Document
from desktop_des.gui.settings import theme
from desktop_des.language.diagnostics import Place
from desktop_des.language.editing.notations import EXPRESSIONS
from desktop_des.model import edits
from desktop_des.model.records import Edge, Event, Model
from desktop_des.model.refs import Ref
from desktop_des.model.storage import files
from desktop_des.support.bundled import SAMPLES

Key, LEFT = Qt.Key, Qt.MouseButton.LeftButton
PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier
CTRL = Qt.KeyboardModifier.ControlModifier
RUN, ENTER, START, LEAVE = (Ref("event", id) for id in (1, 2, 3, 4))
EMPTY = 300 + 160j
CARWASH = files.load(SAMPLES / "carwash.json").replace(displays=())


class User:
    """Real input on a canvas. A place is a part of the model, or a point of the scene."""

    def __init__(self, qtbot, model):
        self.qtbot, self.window = qtbot, QWidget()
        qtbot.addWidget(self.window)
        self.document = Document(model, None, self.window)
        self.view = CanvasView(self.document, self.window)
        self.window.resize(1000, 600)
        self.view.resize(1000, 600)
        with qtbot.waitActive(self.window):
            self.window.show()
        self.view.setFocus()

    @property
    def model(self):
        return self.document.model

    @property
    def steps(self):
        return self.document.undo_stack.count()

    def at(self, place):
        return self.view.point_of(place) if isinstance(place, Ref) else self.view.to_viewport(place)

    def figure(self, ref):
        return self.view.graph.figure_items[ref].figure

    def rim(self, ref):
        return self.figure(ref).circle.rim(-0.6 - 0.8j)

    def label(self, ref, field):
        return next(x.box.centre for x in self.figure(ref).labels if x.content.field == field)

    def click(self, place, modifier=PLAIN):
        self.qtbot.mouseClick(self.view.viewport(), LEFT, modifier, self.at(place))

    def double_click(self, place):
        self.click(place)
        self.qtbot.mouseDClick(self.view.viewport(), LEFT, PLAIN, self.at(place))

    def drag(self, start, end, *, button=LEFT, modifier=PLAIN, escape=False):
        sheet, start, end = self.view.viewport(), self.at(start), self.at(end)
        self.qtbot.mousePress(sheet, button, modifier, start)
        for point in (start + QPoint(30, -60), end):
            self.qtbot.mouseMove(sheet, point)
            sheet.repaint()
        if escape:
            self.press(Key.Key_Escape)
        self.qtbot.mouseRelease(sheet, button, modifier, end)

    def press(self, key, modifier=PLAIN):
        self.qtbot.keyClick(QApplication.focusWidget(), key, modifier)

    def type(self, text, then=Key.Key_Return, modifier=PLAIN):
        self.qtbot.keyClicks(QApplication.focusWidget(), text)
        self.press(then, modifier)

    def colour_at(self, place):
        image = self.view.viewport().grab().toImage()
        return image.pixelColor(self.at(place) * image.devicePixelRatio())


@pytest.fixture
def user(qtbot):
    return User(qtbot, CARWASH)


def test_double_click_adds_and_names_an_event_in_one_step(user):
    user.double_click(EMPTY + 3)
    user.type("Vacate")  # Its letters are also the keys of tools.
    assert (user.model.events[-1].name, user.model.events[-1].position) == ("Vacate", (300, 160))
    assert (user.view.tool, user.steps, user.view.hasFocus()) == ("select", 1, True)
    user.document.undo_stack.undo()
    assert user.model == CARWASH


def test_the_event_tool_adds_on_each_click_until_escape(qtbot):
    user = User(qtbot, Model(events=()))
    user.press(Key.Key_E)
    user.click(0j)
    qtbot.keyClicks(QApplication.focusWidget(), "Run")
    user.click(200 + 0j)
    user.type("Dropped", Key.Key_Escape)
    user.press(Key.Key_Escape)
    user.click(200j)
    assert [(e.name, e.position) for e in user.model.events] == [
        ("Run", (0, 0)),
        ("Event", (200, 0)),
    ]


def test_a_name_that_is_taken_is_refused_and_can_be_mended(user, qtbot):
    user.double_click(ENTER)
    with qtbot.waitSignal(user.document.message) as said:
        user.type("Start")
    assert "already an event" in said.args[0]
    assert user.model == CARWASH
    user.type("ed")
    assert (user.model.edge(2).source, user.model.edge(2).target) == ("Started", "Started")


def test_dragging_moves_the_selection_in_one_step(user):
    user.click(RUN)
    user.click(ENTER, SHIFT)
    user.drag(ENTER, 203 + 118j)
    assert [e.position for e in user.model.events[:3]] == [(0, 120), (200, 120), (440, 0)]
    assert user.steps == 1


@pytest.mark.parametrize(("key", "kind"), [(Key.Key_A, "schedule"), (Key.Key_C, "cancel")])
def test_the_edge_tools_connect_events(user, key, kind):
    user.press(key)
    user.click(RUN)
    assert user.steps == 0
    user.drag(RUN, LEAVE)
    edge = user.model.edges[-1]
    assert (edge.source, edge.target, edge.kind) == ("Run", "Leave", kind)
    assert user.document.selection == (Ref("edge", edge.id),)


def test_dragging_from_the_rim_makes_an_edge_a_loop_or_a_connected_event(user):
    user.drag(user.rim(RUN), START)
    user.drag(user.rim(LEAVE), LEAVE)
    user.drag(user.rim(ENTER), EMPTY)
    user.type("Balk")
    added = [(edge.source, edge.target) for edge in user.model.edges[5:]]
    assert added == [("Run", "Start"), ("Leave", "Leave"), ("Enter", "Balk")]
    assert user.steps == 3


@pytest.mark.parametrize("gesture", ["move", "connect", "band", "add"])
def test_escape_abandons_a_gesture(user, gesture):
    user.click(START)
    if gesture == "add":
        user.press(Key.Key_E)
    before = user.view.grab().toImage()
    start = {"move": START, "connect": user.rim(START)}.get(gesture, -40 - 90j)
    user.drag(start, EMPTY, escape=True)
    assert (user.steps, user.document.selection) == (0, (START,))
    assert user.view.grab().toImage() == before


def test_click_shift_click_and_rubber_band_select(user):
    for edge in user.model.edges:
        user.click(Ref("edge", edge.id))
        assert user.document.selection == (Ref("edge", edge.id),)
    user.click(RUN, SHIFT)
    user.click(Ref("edge", 5), SHIFT)
    assert user.document.selection == (RUN,)
    user.drag(380 - 90j, 740 + 90j, modifier=SHIFT)
    assert set(user.document.selection) == {RUN, START, LEAVE, Ref("edge", 4), Ref("edge", 5)}
    user.click(EMPTY)
    assert user.document.selection == ()
    user.press(Key.Key_A, CTRL)
    assert len(user.document.selection) == 9


def test_labels_are_edited_in_place_and_tab_goes_on_to_the_next(user):
    user.double_click(user.label(Ref("edge", 3), "condition"))
    user.type("S > 1", Key.Key_Tab)
    user.type("2", Key.Key_Tab)
    user.type("max(1, 2), Q")
    edge = user.model.edge(3)
    assert (edge.condition, edge.priority, edge.arguments) == ("S > 1", "2", ("max(1, 2)", "Q"))
    user.double_click(user.label(LEAVE, "changes"))
    user.type("S += 2", Key.Key_Return, SHIFT)
    user.type("Q = 0")
    assert user.model.event(4).changes == "S += 2\nQ = 0"
    user.double_click(Ref("edge", 1))
    user.type("4")
    assert user.model.edge(1).delay == "4"


def test_arguments_are_split_only_at_the_outer_commas():
    assert EXPRESSIONS.read('A[i, f(j, 1)], count("a,b"), ') == ("A[i, f(j, 1)]", 'count("a,b")')


def test_undoing_a_new_event_closes_its_editor(user):
    user.double_click(EMPTY)
    user.document.undo_stack.undo()
    assert (user.view.editor, user.model) == (None, CARWASH)


def test_deleting_an_event_with_a_loop_and_twins_survives_200_undos(qtbot):
    model = edits.add_edge(CARWASH, "Enter", "Start", delay="1")
    user = User(qtbot, model)
    user.click(ENTER)
    user.press(Key.Key_Delete)
    assert [edge.id for edge in user.model.edges] == [4, 5]
    for _ in range(200):
        for step, items in (("undo", 10), ("redo", 5)):
            getattr(user.document.undo_stack, step)()
            gc.collect(1)
            QApplication.processEvents()
            assert len(user.view.graph.items()) == items
    gc.collect()
    user.document.undo_stack.undo()
    assert files.dumps(user.model) == files.dumps(model)


def test_the_wheel_zooms_about_the_pointer_and_fit_comes_back(user):
    zoom, point = user.view.zoom, user.at(LEAVE)
    at, buttons, phase = QPointF(point), Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
    wheel = QWheelEvent(at, at, QPoint(), QPoint(0, 360), buttons, PLAIN, phase, False)
    QApplication.sendEvent(user.view.viewport(), wheel)
    assert user.view.zoom > zoom * 1.4
    assert (user.at(LEAVE) - point).manhattanLength() <= 2
    assert not user.view.rect().contains(user.at(RUN))
    user.press(Key.Key_0, CTRL)
    assert (user.view.zoom, user.at(LEAVE)) == (zoom, point)


@pytest.mark.parametrize("button", [Qt.MouseButton.MiddleButton, LEFT])
def test_the_middle_button_or_space_pans(user, qtbot, button):
    if button == LEFT:
        qtbot.keyPress(user.view, Key.Key_Space)
    goal = user.at(EMPTY)
    user.drag(START, EMPTY, button=button)
    assert (user.at(START) - goal).manhattanLength() <= 2
    assert user.steps == 0


def test_a_model_without_positions_is_shown_and_laid_out_on_request(qtbot, workshop):
    user = User(qtbot, workshop)
    assert not user.document.modified
    user.press(Key.Key_L, CTRL)
    assert all(event.position for event in user.model.events)
    for edge in user.model.edges:
        user.click(Ref("edge", edge.id))
        assert user.document.selection == (Ref("edge", edge.id),)


def test_an_error_gets_a_badge_that_says_where_it_is(user):
    user.document.edit("Spoil", edits.change_event(user.model, 3, changes="S -= 1\nQ -= oops"))
    badge = user.figure(START).badge.centre + 5
    assert user.colour_at(badge) == theme.colours().error
    assert "line 2, column 6" in user.view.tooltip_at(user.at(badge))
    user.document.undo_stack.undo()
    assert user.colour_at(badge) != theme.colours().error


def test_a_place_out_of_sight_is_revealed(user):
    user.view.pan_by(5000)
    user.document.reveal_requested.emit(Place(LEAVE, "changes"))
    assert user.view.rect().contains(user.at(LEAVE))


def test_activity_lights_up_and_goes_out(user):
    wire = 100 + 0j
    before = user.view.grab().toImage()
    for activity, colour in [
        ((1, [1]), "fired"),
        ((1, [], [1]), "cancelled"),
        ((1, [1], [], Ref("edge", 1)), "error"),
    ]:
        user.view.show_activity(*activity)
        assert user.colour_at(wire) == getattr(theme.colours(), colour)
    user.view.show_activity(None, [])
    assert user.view.grab().toImage() == before


def test_the_canvas_follows_a_dark_palette(user):
    light = QApplication.palette()
    assert user.colour_at(EMPTY + 10j).lightness() > 200
    QApplication.setPalette(QPalette(QColor("#2b2b2b")))
    try:
        QApplication.processEvents()
        assert user.colour_at(EMPTY + 10j).lightness() < 60
    finally:
        QApplication.setPalette(light)


def test_tooltips_show_markup_as_text():
    assert "&lt;b&gt;Q &amp; S" in theme.tooltip("<b>Q & S")


def test_random_models_full_of_errors_are_drawn_whole(user):
    pick = random.Random(2).choice
    names = ["A", "B", "", "<b>", "名前 " * 30]
    texts = ["", "", "x\ty\n\n z", "(" * 300, "\n"]
    points = [None, (0.0, 0.0), (0.0, 70.0), (90.0, 0.0), (1e6, -1e6)]
    for _ in range(60):
        events = [
            Event(name=pick(names), changes=pick(texts), position=pick(points))
            for _ in range(pick(range(5)))
        ]
        edges = [
            Edge(
                source=pick(names),
                target=pick(names),
                kind=pick(["schedule", "cancel"]),
                condition=pick(texts),
                arguments=(pick(texts),),
                bend=pick([None, None, 0.0, -1e6]),
                label_offset=pick(points),
            )
            for _ in range(pick(range(7)))
        ]
        user.document.edit("Replace", Model(events=tuple(events), edges=tuple(edges)))
        user.view.viewport().repaint()
        assert len(user.view.graph.items()) == len(events) + len(edges)
