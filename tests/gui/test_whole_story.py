"""A newcomer draws the carwash, runs it, saves it and reopens it, with mouse and keyboard alone."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

import desktop_des
from desktop_des.model.refs import Ref

LEFT = Qt.MouseButton.LeftButton


def event_point(user, name):
    event = next(event for event in user.model.events if event.name == name)
    return user.window.canvas.point_of(Ref("event", event.id))


def connect(user, source, target, **fields):
    sheet = user.window.canvas.viewport()
    start, end = event_point(user, source), event_point(user, target)
    QTest.mousePress(sheet, LEFT, pos=start)
    QTest.mouseMove(sheet, start + QPoint(0, -70))
    QTest.mouseMove(sheet, end)
    QTest.mouseRelease(sheet, LEFT, pos=end)
    for field, text in fields.items():
        user.fill(f"edge.{field}", text)


def draw_carwash(user):
    sheet = user.window.canvas.viewport()
    for place, name in enumerate(("Run", "Enter", "Start", "Leave")):
        QTest.mouseDClick(sheet, LEFT, pos=QPoint(70 + 180 * place, 190))
        user.type(f"{name}\n")
    for name, initial in (("Q", "0"), ("S", "1")):
        user.click("variable.add")
        user.type(f"{name}\n")
        user.fill("variable.initial", initial)
    for name, changes in (("Enter", "Q += 1"), ("Start", "S -= 1\nQ -= 1"), ("Leave", "S += 1")):
        QTest.mouseClick(sheet, LEFT, pos=event_point(user, name))
        user.fill("event.changes", changes)
    QTest.mouseClick(sheet, LEFT, pos=QPoint(10, 10))
    user.type("a")
    connect(user, "Run", "Enter")
    connect(user, "Enter", "Enter", delay="uniform(3, 8)")
    connect(user, "Enter", "Start", condition="S > 0", priority="1")
    connect(user, "Start", "Leave", delay="uniform(3, 7)")
    connect(user, "Leave", "Start", condition="Q > 0", priority="1")


def assert_same_as_headless(snapshot, model):
    simulation = desktop_des.Simulation(model)
    simulation.run(until=snapshot.moment.clock)
    result = simulation.result()
    assert snapshot.moment == (result.events, result.clock)
    assert [(p.time, p.event.name) for p in snapshot.pending] == [
        (p.time, p.event) for p in result.pending
    ]
    for variable in snapshot.variables:
        name = variable.symbol.name
        assert variable.values == [result.final[name]]
        assert {"kind": "time", **variable.summaries[0]} == result.statistics[name]


def test_draw_step_run_pause_save_reopen(user, tmp_path):
    user.start()
    user.press("Ctrl+N")
    draw_carwash(user)
    user.click_tab("Run settings")
    user.fill("run.stop_time", "1e12")
    user.click("plots.add")
    user.choose_from_menu("Q")
    assert user.window.document.diagnostics == ()

    headless = desktop_des.Simulation(user.model)
    for _ in range(8):
        user.press("F10")
        snapshot, ran = user.wait_for_run(), headless.step()
        shown = user.table("pending.table")
        assert [row[2] for row in shown] == [entry.event for entry in headless.pending]
        times = [entry.time for entry in headless.pending]
        assert [float(row[1]) for row in shown] == pytest.approx(times, rel=1e-5)
        variables = [row for row in user.table("state.table") if len(row) > 1]  # not the notices
        assert {row[0]: int(row[1]) for row in variables} == headless.state
        assert user.model.event(snapshot.story.event).name == ran.event

    user.find("run.speed").setFocus()
    user.press("End", "F5")
    controller = user.window.controller
    user.wait_until(lambda: controller.snapshot.moment.events > 200_000)
    times, _ = user.window.docks.plots.charts[0].curves[0].getData()
    assert times[-1] == controller.snapshot.moment.clock
    user.press("F5")
    user.wait_for_run()
    user.press("Ctrl+F10")  # finish the instant, so that a time names the moment
    paused = user.wait_for_run()
    assert paused.stopped is None

    path = tmp_path / "my carwash.json"
    user.will_answer(path)
    user.press("Ctrl+S")
    assert_same_as_headless(paused, desktop_des.load(path))

    drawn = user.window
    user.press("Ctrl+N")
    drawn.close()
    user.will_answer(path)
    user.press("Ctrl+O")
    assert user.window is not drawn
    user.click("run.to")
    user.type(f"{paused.moment.clock!r}\n")
    assert_same_as_headless(user.wait_for_run(), desktop_des.load(path))
    assert user.window.controller.snapshot.moment == paused.moment
    assert [plot.series for plot in user.model.plots] == [("Q",)]
