"""Any run of clicks, drags and keys keeps the scene true to the model, and can be undone."""

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from desktop_des.gui.canvas.diagram import Diagram
from desktop_des.gui.canvas.figures import EdgeFigure, EventFigure
from desktop_des.gui.canvas.painting import measure
from desktop_des.gui.canvas.view import CanvasView
from desktop_des.gui.document.document import Document
from desktop_des.model import edits
from desktop_des.model.refs import Ref
from desktop_des.model.storage import files
from desktop_des.support.bundled import SAMPLES

Key, LEFT = Qt.Key, Qt.MouseButton.LeftButton
PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier
START = edits.add_note(files.load(SAMPLES / "carwash.json"), "A note", (0, 120))
points = st.builds(complex, st.integers(0, 660), st.integers(-160, 200))
picks = st.integers(0, 999)
places = st.one_of(picks, points)
texts = st.sampled_from(["", "Q", "Start", "S > 0", "a, b", "<i>("])
keys = st.sampled_from([Key.Key_Delete, Key.Key_Left, Key.Key_S, Key.Key_BracketRight])


class Editing(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.window = QWidget()
        self.document = Document(START, None, self.window)
        self.view = CanvasView(self.document, self.window)
        self.view.resize(800, 500)
        self.window.show()
        self.window.activateWindow()
        assert QTest.qWaitForWindowActive(self.window)
        self.view.setFocus()
        self.sheet = self.view.viewport()

    def at(self, place):
        """A number picks one of the points at which something can be taken hold of."""
        holds = []
        for figure in self.view.graph.diagram.figures.values():
            holds += [label.box.centre for label in figure.labels]
            if isinstance(figure, EventFigure):
                holds.append(figure.circle.rim(-0.6 - 0.8j))
            elif isinstance(figure, EdgeFigure):
                holds += [figure.curve.at(0.5), figure.grip(0), figure.grip(1)]
        if isinstance(place, int):
            place = holds[place % len(holds)] if holds else 0j
        return self.view.to_viewport(place)

    def answer(self, text):
        if self.view.editor:
            QTest.keyClick(self.view.editor, Key.Key_Backspace)
            QTest.keyClicks(self.view.editor, text)
            self.view.finish_editing()

    @rule(place=places, modifier=st.sampled_from([PLAIN, SHIFT]), key=keys)
    def click_and_press(self, place, modifier, key):
        QTest.mouseClick(self.sheet, LEFT, modifier, self.at(place))
        QTest.keyClick(self.view, key)

    @rule(place=places, text=texts)
    def double_click(self, place, text):
        QTest.mouseDClick(self.sheet, LEFT, PLAIN, self.at(place))
        self.answer(text)

    @rule(point=points, text=texts)
    def write_note(self, point, text):
        QTest.keyClick(self.view, Key.Key_T)
        QTest.mouseClick(self.sheet, LEFT, PLAIN, self.at(point))
        self.answer(text)
        QTest.keyClick(self.view, Key.Key_V)

    @rule(start=places, end=places, then=st.sampled_from(["drop", "drop", "escape", "undo"]))
    def drag(self, start, end, then):
        start, end, before = self.at(start), self.at(end), self.document.model
        QTest.mousePress(self.sheet, LEFT, PLAIN, start)
        QTest.mouseMove(self.sheet, end)
        if then == "escape":
            QTest.keyClick(self.view, Key.Key_Escape)
        elif then == "undo":
            self.document.undo_stack.undo()
        QTest.mouseRelease(self.sheet, LEFT, PLAIN, end)
        self.answer("New")
        assert then != "escape" or self.document.model is before

    @rule(pick=picks, everything=st.booleans())
    def use_the_menu(self, pick, everything):
        if everything:
            QTest.keyClick(self.view, Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        menus = [a.menu().actions() if a.menu() else [a] for a in self.view.edit_actions]
        offered = [
            action
            for top, actions in zip(self.view.edit_actions, menus, strict=True)
            for action in actions
            if top.isEnabled() and action.isEnabled()
        ]
        offered[pick % len(offered)].trigger()

    @rule(back=st.booleans())
    def travel(self, back):
        self.document.undo_stack.undo() if back else self.document.undo_stack.redo()

    @invariant()
    def the_scene_mirrors_the_model(self):
        QApplication.processEvents()
        model, items = self.document.model, self.view.graph.figure_items
        lists = {"event": model.events, "edge": model.edges, "note": model.notes}
        lists["display"] = model.displays
        records = {Ref(kind, each.id): each for kind in lists for each in lists[kind]}
        assert {ref: item.figure.record for ref, item in items.items()} == records
        assert len(self.view.graph.items()) == len(records)
        assert {ref for ref in items if items[ref].look.selected} == {*self.document.selection}
        (fresh := Diagram(measure)).update(model)
        assert {ref: item.figure for ref, item in items.items()} == fresh.figures

    def teardown(self):
        stack, last = self.document.undo_stack, files.dumps(self.document.model)
        self.window.close()
        self.window.deleteLater()
        assert files.dumps(files.loads(last)) == last
        reached = stack.index()
        stack.setIndex(0)
        assert files.dumps(self.document.model) == files.dumps(START)
        stack.setIndex(reached)
        assert files.dumps(self.document.model) == last


def test_random_editing_is_mirrored_and_can_all_be_undone(qtbot):
    quick = settings(
        max_examples=15,
        stateful_step_count=25,
        deadline=None,
        derandomize=True,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(Editing, settings=quick)
