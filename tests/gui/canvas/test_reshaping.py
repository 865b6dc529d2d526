"""Gestures and commands that change what is already drawn, in the whole window."""

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QAction, QColor, QMouseEvent, QNativeGestureEvent, QPointingDevice
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktop_des.gui.settings import theme
from desktop_des.model import edits
from desktop_des.model.records import Edge, Event, Model, Note
from desktop_des.model.refs import Ref
from desktop_des.model.storage import files
from desktop_des.support.errors import ModelError

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
A, B, C = (Ref("event", id) for id in (1, 2, 3))
AB, AC, LOOP = (Ref("edge", id) for id in (1, 2, 3))
NOTE, EMPTY = Ref("note", 0), 400 + 120j
MODEL = Model(
    events=(
        Event(name="A", position=(0, 0)),
        Event(name="B", position=(400, 0), changes="pass"),
        Event(name="C", position=(100, 200)),
    ),
    edges=(
        Edge(source="A", target="B", delay="1", priority="2"),
        Edge(source="A", target="C"),
        Edge(source="B", target="B", delay="3"),
    ),
    notes=(Note(id=0, text="Hello", position=(300, 200)),),
)


class Hand:
    """A place is a part of the model, or a point of the scene."""

    def __init__(self, user):
        self.user, self.view, self.document = user, user.window.canvas, user.window.document
        self.sheet, self.opened = self.view.viewport(), user.model

    def at(self, place):
        return self.view.point_of(place) if isinstance(place, Ref) else self.view.to_viewport(place)

    def figure(self, ref):
        return self.view.graph.figure_items[ref].figure

    def label(self, ref, field):
        return next(x.box.centre for x in self.figure(ref).labels if x.content.field == field)

    def near(self, point):
        """Within what whole pixels allow."""
        return pytest.approx(point, abs=2 / self.view.zoom)

    def click(self, place):
        QTest.mouseClick(self.sheet, LEFT, PLAIN, self.at(place))

    def drag(self, start, end, modifier=PLAIN, escape=False):
        start, end = self.at(start), self.at(end)
        QTest.mousePress(self.sheet, LEFT, modifier, start)
        for point in (start + QPoint(30, -40), end):
            # QTest's own move cannot carry the keys that are held.
            at, none = QPointF(point), Qt.MouseButton.NoButton
            move = QMouseEvent(
                QEvent.Type.MouseMove, at, self.sheet.mapToGlobal(at), none, LEFT, modifier
            )
            QApplication.sendEvent(self.sheet, move)
            self.sheet.repaint()
        if escape:
            self.user.press("Esc")
        QTest.mouseRelease(self.sheet, LEFT, modifier, end)

    def menu(self, place, *path):
        self.user.right_click(self.sheet, self.at(place))
        self.user.choose_from_menu(*path)

    def picture(self):
        return self.sheet.grab().toImage()

    @property
    def steps(self):
        return self.document.undo_stack.count()

    @property
    def positions(self):
        return [event.position for event in self.user.model.events]


@pytest.fixture
def hand(user, tmp_path):
    files.save(MODEL, tmp_path / "model.json")
    user.start(tmp_path / "model.json")
    return Hand(user)


def test_an_edge_bends_through_the_pointer_and_straightens(hand, user):
    hand.drag(200 + 0j, 200 - 60j)
    assert (user.model.edge(1).bend, hand.steps) == (hand.near(60), 1)
    hand.drag(200 - 60j, 120 + 50j)
    assert hand.figure(AB).curve.distance(120 + 50j) < 3
    user.press("S")
    assert user.model.edge(1).bend == 0
    hand.drag(200 + 0j, 200 - 60j)
    hand.drag(200 - 60j, 200 + 3j)
    assert user.model.edge(1).bend == 0
    hand.menu(AB, "Reset bends and labels")
    assert user.model == hand.opened


def test_a_loop_turns_to_face_the_pointer(hand, user):
    hand.drag(LOOP, 460 + 2j)
    assert user.model.edge(3).bend == 90


def test_either_end_of_an_edge_is_reconnected(hand, user):
    hand.drag(hand.figure(AB).grip(1), C)
    assert (user.model.edge(1).source, user.model.edge(1).target) == ("A", "C")
    hand.drag(hand.figure(AB).grip(0), B)
    ends = [(edge.source, edge.target) for edge in user.model.edges_from("B")]
    assert ends == [("B", "B"), ("B", "C")]
    hand.drag(hand.figure(AB).grip(1), EMPTY)
    assert (user.model.edge(1).delay, hand.steps) == ("1", 2)


def test_each_label_is_dragged_by_itself_and_saved_there(hand, user):
    other = hand.label(AB, "priority")
    for goal in (120 - 50j, 140 + 40j):
        hand.drag(hand.label(AB, "delay"), goal)
        assert (hand.label(AB, "delay"), hand.label(AB, "priority")) == (hand.near(goal), other)
    hand.drag(hand.label(B, "changes"), EMPTY)
    assert (hand.label(B, "changes"), hand.positions[1]) == (hand.near(EMPTY), (400, 0))
    assert files.loads(files.dumps(user.model)) == user.model.replace(folder=None)


@pytest.mark.parametrize(
    ("offset", "message"),
    [
        ({"dealy": [1, 2]}, "'dealy' in edges.0..label_offset is not a known key.*delay"),
        ({"delay": [1]}, "label_offset.delay must be two numbers"),
        ([1, 2, 3], "label_offset must be two numbers"),
        ("up", "label_offset must be a list"),
    ],
)
def test_a_wrong_label_offset_is_explained(offset, message):
    document = {"format": "desktop-des", "version": 1, **files.to_document(MODEL)}
    document["edges"][0]["label_offset"] = offset
    with pytest.raises(ModelError, match=message):
        files.from_document(document)


def test_escape_abandons_each_gesture(hand):
    grips = [hand.figure(AB).grip(end) for end in (0, 1)]
    for ref, start in [(AB, s) for s in (AB, *grips, hand.label(AB, "delay"))] + [(NOTE, NOTE)]:
        for end in (C, EMPTY):
            hand.click(ref)
            before = hand.picture()
            hand.drag(start, end, escape=True)
            assert (hand.steps, hand.picture()) == (0, before)


def test_the_grid_is_set_aside_by_a_key_or_turned_off(hand, user):
    hand.drag(C, 149 + 131j)
    assert hand.positions[2] == (140, 140)
    hand.drag(C, 209 + 91j, Qt.KeyboardModifier.AltModifier)
    assert complex(*hand.positions[2]) == hand.near(209 + 91j)
    hand.menu(EMPTY, "Snap to grid")
    hand.drag(C, 149 + 131j)
    assert complex(*hand.positions[2]) == hand.near(149 + 131j)


def test_arrow_keys_move_the_selection_in_one_step(hand, user):
    user.press("Ctrl+A", "Right", "Shift+Down", "Alt+Left", "Up")
    assert hand.positions == [(19, 80), (419, 80), (119, 280)]
    assert (user.model.notes[0].position, hand.steps) == ((319, 280), 1)


@pytest.mark.parametrize(
    ("command", "positions"),
    [
        ("In a row", [(0, 0), (400, 0), (100, 0)]),
        ("In a column", [(100, 0), (100, 0), (100, 200)]),
        ("Left", [(0, 0), (0, 0), (0, 200)]),
        ("Right", [(400, 0), (400, 0), (400, 200)]),
        ("Top", [(0, 0), (400, 0), (100, 0)]),
        ("Bottom", [(0, 200), (400, 200), (100, 200)]),
        ("Distribute across", [(0, 0), (400, 0), (200, 200)]),
        ("Distribute down", [(0, 0), (400, 100), (100, 200)]),
    ],
)
def test_align_and_distribute(hand, command, positions):
    hand.document.select([A, B, C])
    hand.menu(B, "Align", command)
    assert hand.positions == positions


def test_a_note_is_written_edited_moved_and_deleted(hand, user):
    user.press("T")
    hand.click(203 + 98j)
    user.type("Vacate")
    user.press("Shift+Return")
    user.type("<b>\n")
    assert user.model.notes[1] == Note(id=1, text="Vacate\n<b>", position=(200, 100))
    assert (hand.steps, hand.view.tool) == (1, "select")
    QTest.mouseDClick(hand.sheet, LEFT, PLAIN, hand.at(NOTE))
    user.type("Dropped")
    user.press("Esc")
    assert (user.model.notes[0].text, hand.steps) == ("Hello", 1)
    user.press("F2")
    user.type("Kept")
    hand.drag(NOTE, hand.figure(NOTE).box.centre + 60)
    assert files.loads(files.dumps(user.model)).notes[0] == Note(
        id=0, text="Kept", position=(360, 200)
    )
    user.fill("note.text", "Inspected")
    assert hand.figure(NOTE).labels[0].content.lines == ("Inspected",)
    hand.menu(NOTE, "Delete")
    assert ([note.id for note in user.model.notes], hand.document.selection) == ([1], ())


def test_a_blank_note_is_no_note(hand, user):
    hand.menu(EMPTY, "Add note")
    user.type("  \n")
    assert hand.steps == 0
    hand.menu(NOTE, "Edit text")
    user.press("Backspace", "Return")
    assert user.model.notes == ()


def test_colours_come_from_the_menu_or_the_inspector(hand, user):
    user.press("Ctrl+A")
    hand.menu(A, "Colour", "Green")
    assert {x.colour for x in (*user.model.events, *user.model.edges, *user.model.notes)} == {
        "#009e73"
    }
    hand.click(AB)
    user.click("colour.vermilion")
    assert [edge.colour for edge in user.model.edges] == ["#d55e00", "#009e73", "#009e73"]
    assert hand.picture().pixelColor(hand.at(hand.figure(AB).curve.head - 7)) == QColor("#d55e00")
    user.click("colour.default")
    assert user.model.edge(1).colour == ""


def test_edges_are_numbered_and_reordered(hand, user):
    def numbers():
        return [hand.view.graph.figure_items[ref].look.order for ref in (AB, AC, LOOP)]

    hand.click(A)
    assert numbers() == [1, 2, 0]
    assert (
        hand.picture().pixelColor(hand.at(hand.figure(AB).grip(0) + 4.5 + 2j))
        == theme.colours().ink
    )
    user.click("event.edges.later")
    assert (numbers(), [edge.id for edge in user.model.edges]) == ([2, 1, 0], [2, 1, 3])
    hand.menu(AB, "Act earlier")
    assert user.model == hand.opened
    user.press("]", "]")
    assert (numbers(), hand.steps) == ([2, 1, 0], 3)
    hand.click(EMPTY)
    assert numbers() == [0, 0, 0]


def test_context_menus_offer_what_suits_the_place(hand, user):
    hand.menu(EMPTY, "Add event")
    user.type("D\n")
    hand.menu(B, "Start the run here")
    hand.menu(AC, "Make it cancel")
    assert (user.model.event(4).name, user.model.event(4).position) == ("D", (400, 120))
    assert (user.model.run.start, user.model.edge(2).kind) == ("B", "cancel")
    user.right_click(hand.sheet, hand.at(A))
    offered = QApplication.activePopupWidget().actions()
    QApplication.activePopupWidget().close()
    for name in ("edit.cut", "edit.copy", "edit.paste", "edit.duplicate", "run.breakpoint"):
        assert user.window.findChild(QAction, name) in offered


def test_a_pinch_on_a_touchpad_zooms_about_the_fingers(hand):
    zoom, point = hand.view.zoom, hand.at(B)
    kind, at = Qt.NativeGestureType.ZoomNativeGesture, QPointF(point)
    pinch = QNativeGestureEvent(
        kind, QPointingDevice.primaryPointingDevice(), 2, at, at, at, 0.5, QPointF()
    )
    QApplication.sendEvent(hand.sheet, pinch)
    assert hand.view.zoom == pytest.approx(zoom * 1.5)
    assert (hand.at(B) - point).manhattanLength() <= 2


def test_a_pinch_on_a_touch_screen_zooms(hand):
    zoom, middle, screen = hand.view.zoom, hand.at(200 + 100j), QTest.createTouchDevice()
    touch = QTest.touchEvent(hand.sheet, screen, False)
    for verb, spread in (("press", 40), ("move", 40), ("move", 41), ("move", 60), ("release", 60)):
        for finger, way in enumerate((-1, 1)):
            getattr(touch, verb)(finger, middle + QPoint(way * spread, 0), hand.sheet)
        touch.commit()
    assert (hand.view.zoom, hand.steps) == (pytest.approx(zoom * 1.5, rel=0.05), 0)


def test_detail_drops_away_from_afar(hand):
    def shows(ref, **change):
        before = hand.picture()
        hand.document.edit("Edit", edits.change(hand.user.model, {ref: change}))
        after = hand.picture()
        hand.document.undo_stack.undo()
        return before != after

    for zoom, seen in ((0.6, (True, True)), (0.35, (False, True)), (0.2, (False, False))):
        hand.view.zoom_by(zoom / hand.view.zoom)
        assert (shows(AB, delay="7"), shows(NOTE, text="olleH")) == seen


def test_a_large_model_looks_the_same_while_dragged_as_when_dropped(hand):
    far = tuple(Event(id=n, name=f"E{n}", position=(200 * n, 2000)) for n in range(9, 200))
    hand.document.edit("Grow", hand.user.model.replace(events=(*MODEL.events, *far)))
    QTest.mousePress(hand.sheet, LEFT, PLAIN, hand.at(C))
    for point in (60 + 140j, 160j):
        QTest.mouseMove(hand.sheet, hand.at(point))
        during = hand.picture()
    QTest.mouseRelease(hand.sheet, LEFT, PLAIN, hand.at(160j))
    after = hand.picture()
    differences = [
        abs(a - b) for a, b in zip(bytes(during.bits()), bytes(after.bits()), strict=True)
    ]
    assert (hand.positions[2], sum(d > 64 for d in differences)) == ((0, 160), 0)
