import time

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest

from desktop_des.engine.debugging.player import Pace
from desktop_des.gui.animation import displays, marks
from desktop_des.gui.animation.animator import Animator
from desktop_des.gui.animation.display_probes import display_errors
from desktop_des.gui.canvas.export import svg_of
from desktop_des.gui.settings import theme
from desktop_des.language.check.checker import check
from desktop_des.language.editing.renaming import rename_symbol
from desktop_des.model import edits
from desktop_des.model.records import Display, Edge, Event, Model, Slot, Variable
from desktop_des.model.refs import Ref
from desktop_des.model.storage import files
from desktop_des.support.bundled import SAMPLES

# Run puts 7 and 8 in line, schedules Due for 10 and Tick for 5, and finds its third edge false.
MODEL = Model(
    variables=(Variable(name="line", type="queue", fields=(Slot(name="n", type="int"),)),),
    events=(
        Event(name="Run", position=(0, 0), changes="line.put(7)\nline.put(8)"),
        Event(name="Due", position=(400, 0)),
        Event(name="Tick", position=(0, -200)),
    ),
    edges=(
        Edge(source="Run", target="Due", delay="10"),
        Edge(source="Run", target="Tick", delay="5"),
        Edge(source="Tick", target="Due", condition="len(line) > 2"),
        Edge(source="Tick", target="Tick", delay="1"),
        Edge(source="Due", target="Tick", kind="cancel", bend=-90),
    ),
    displays=(
        Display(kind="queue", value="line", position=(100, 80)),
        Display(kind="gauge", value="line", minimum="1", maximum="5", position=(320, 80)),
    ),
)


def start(user, tmp_path, model=MODEL):
    files.save(model, tmp_path / "model.json")
    return user.start(tmp_path / "model.json").canvas


def step(user, times=1):
    for _ in range(times):
        user.press("F10")
        snapshot = user.wait_for_run()
    return snapshot


def shows(canvas, point, colour):
    """Whether the colour is within a few pixels of this point of the sheet."""
    image, middle = canvas.viewport().grab().toImage(), canvas.to_viewport(point)
    near = (middle + QPoint(x, y) for x in range(-3, 4) for y in range(-3, 4))
    return any(image.pixelColor(p * image.devicePixelRatio()) == colour for p in near)


def curve(canvas, id):
    return canvas.graph.diagram.figures[Ref("edge", id)].curve


def pause(user, seconds):
    until = time.monotonic() + seconds
    user.wait_until(lambda: time.monotonic() > until)


def test_tokens_false_conditions_and_cancellations_are_drawn(user, tmp_path):
    canvas, colours = start(user, tmp_path), theme.colours()
    step(user)
    assert not shows(canvas, 195, colours.accent)
    step(user)
    assert shows(canvas, 195, colours.accent)  # halfway at time 5
    (label,) = canvas.graph.diagram.figures[Ref("edge", 3)].labels
    assert shows(canvas, curve(canvas, 3).at(label.t) + 4j, colours.warning)
    assert step(user, 5).story.title == "Due"
    assert not shows(canvas, curve(canvas, 3).at(label.t) + 4j, colours.warning)
    assert shows(canvas, marks.along(curve(canvas, 5), 0.95) + 6 + 6j, colours.cancelled)


def test_a_breakpoint_is_marked_and_nothing_is_painted_at_rest(user, tmp_path):
    canvas = start(user, tmp_path)
    step(user)
    user.window.controller.toggle_breakpoints((Ref("edge", 1),))
    assert shows(canvas, marks.along(curve(canvas, 1), 0.22) + 4, theme.colours().error)
    user.wait_for_run()
    pause(user, 0.8)
    painted = []
    canvas.overlay = painted.append
    pause(user, 0.2)
    assert not painted


def test_speed_turns_the_picture_into_heat(user, tmp_path):
    canvas = start(user, tmp_path, MODEL.replace(edges=MODEL.edges[:4]))
    animator = canvas.findChild(Animator)
    user.window.controller.set_pace(Pace("events", 500))
    user.press("F5")
    user.wait_until(lambda: animator.hot)
    assert not canvas.graph.lit
    user.press("F5")
    user.wait_for_run()
    assert not animator.hot
    assert canvas.graph.lit


def test_displays_show_the_state_and_stay_out_of_exports(user, tmp_path):
    canvas = start(user, tmp_path)
    snapshot = step(user)
    assert displays.waiting(MODEL.displays[0], snapshot) == ["7", "8"]
    assert displays.fullness(MODEL.displays[1], snapshot) == 0.25
    accent = theme.colours().accent
    assert [shows(canvas, x + 119j, accent) for x in (350, 380)] == [True, False]
    assert svg_of(MODEL) == svg_of(MODEL.replace(displays=()))


def test_a_display_is_added_mistyped_duplicated_deleted_and_undone(user, tmp_path):
    canvas = start(user, tmp_path, MODEL.replace(displays=()))
    user.right_click(canvas.viewport(), canvas.to_viewport(200 + 60j))
    user.choose_from_menu("Add display", "Sparkline")
    assert [(d.kind, d.value) for d in user.model.displays] == [("sparkline", "line")]
    user.fill("display.value", "nothing + 1")
    assert "nothing" in user.note("display.value")
    assert canvas.overlay_errors[Ref("display", 1)] in canvas.tooltip_at(
        canvas.point_of(Ref("display", 1))
    )
    assert step(user).moment.events == 1
    canvas.setFocus()
    user.press("Ctrl+D")
    assert [d.id for d in user.model.displays] == [1, 2]
    user.press("Del")
    assert len(user.model.displays) == 1
    user.press("Ctrl+Z")
    assert len(user.model.displays) == 2


def test_displays_follow_a_rename_and_are_saved():
    model = files.loads(files.dumps(rename_symbol(MODEL, "line", "row")))
    assert [display.value for display in model.displays] == ["row", "row"]


def test_every_sample_has_sound_displays():
    for path in SAMPLES.glob("*.json"):
        model = files.load(path)
        assert model.displays
        assert not any(display_errors(check(model), display) for display in model.displays)


def test_an_event_changes_picture_and_a_missing_one_is_said(user, tmp_path):
    canvas = start(user, tmp_path)
    user.window.document.select([Ref("event", 1)])
    for state, colour in (("idle", "#123456"), ("active", "#654321")):
        image = QImage(8, 8, QImage.Format.Format_RGB32)
        image.fill(QColor(colour))
        image.save(str(tmp_path / f"{state}.png"))
        user.will_answer(tmp_path / f"{state}.png")
        user.click(f"event.{state}_picture.browse")
        user.settle()
    assert user.model.events[0].idle_picture == "idle.png"
    assert shows(canvas, 0, QColor("#123456"))
    step(user)
    assert shows(canvas, 0, QColor("#654321"))
    user.fill("event.idle_picture", "gone.png")
    assert "no picture gone.png" in user.note("event.idle_picture")
    assert step(user).moment.events == 2


def test_going_back_before_an_edit_shows_the_graph_as_it_was(user, tmp_path):
    canvas, edge = start(user, tmp_path), Ref("edge", 3)
    step(user, 3)
    model = edits.change_event(edits.delete(user.model, {edge}), 2, position=(420, 40))
    user.window.document.edit("Edit", model)
    step(user)

    def has_the_edge_at(number):
        user.window.controller.go_to_event(number)
        user.wait_for_run()
        return edge in canvas.graph.diagram.figures

    assert has_the_edge_at(2)
    assert canvas.graph.diagram.figures[Ref("event", 2)].circle.centre == 420 + 40j
    assert not has_the_edge_at(4)
    assert has_the_edge_at(1)
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=canvas.point_of(edge))
    assert (canvas.past, user.window.document.selection) == (None, ())
    assert has_the_edge_at(2)
    user.window.document.edit("Edit", edits.change_edge(user.model, 4, delay="2"))
    user.wait_for_run()
    assert edge not in canvas.graph.diagram.figures


def test_displays_of_broken_declarations_and_odd_values_are_survived(user, tmp_path):
    broken = (
        Variable(name="a", type="int", shape=("nothing",)),
        Variable(name="b", type="queue", order="ascending", by="nothing"),
        Variable(name="c", type="real", initial="1 +"),
    )
    texts = ["a", "a[0]", "b", "c", "", "(", "inf", "-inf", "1 / (clock - clock)", "uniform(0, 1)"]
    shown = tuple(
        Display(kind=kind, value=text, maximum=text, position=(210 * x, 80 + 70 * y))
        for x, kind in enumerate(["value", "gauge", "queue", "sparkline"])
        for y, text in enumerate(texts)
    )
    canvas = start(
        user, tmp_path, MODEL.replace(variables=MODEL.variables + broken, displays=shown)
    )
    canvas.grab()
    user.window.document.edit("Mend", user.model.replace(variables=MODEL.variables))
    assert step(user, 3).moment.events == 3
    canvas.grab()
    assert Ref("display", 1) in canvas.overlay_errors
