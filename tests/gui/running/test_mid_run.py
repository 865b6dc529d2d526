"""Editing and closing with a run under way, and a run that ends in a failing output."""

import subprocess
import threading

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from desktop_des.engine.native import loading
from desktop_des.gui.tasks import kernel
from tests.gui.running.test_debugging import begin, counter, enter, flat_out, press, shown
from tests.gui.test_whole_story import connect


def test_a_changed_parameter_applies_from_the_next_scheduling(user, tmp_path):
    begin(user, tmp_path, counter(stop_time=20))
    enter(user, "run.to", "2.5")
    user.click_cell("parameter.table", 0)
    user.fill("parameter.value", "5")
    snapshot = enter(user, "run.to", "15")
    # Ticks at 1 and 2, at 3 as already scheduled, and then at 8 and 13.
    assert (shown(user, "n"), [entry.time for entry in snapshot.pending]) == ("5", [18])


def test_a_new_event_and_its_edge_join_the_run(user, tmp_path):
    window = begin(user, tmp_path, counter())
    enter(user, "run.to", "2.5")
    sheet, left = window.canvas.viewport(), Qt.MouseButton.LeftButton
    QTest.mouseDClick(sheet, left, pos=QPoint(sheet.width() // 2, sheet.height() - 50))
    user.type("Echo\n")
    user.fill("event.changes", "n += 100")
    QTest.mouseClick(sheet, left, pos=QPoint(10, 10))
    user.type("a")
    connect(user, "Tick", "Echo", delay="0.25")
    enter(user, "run.to", "5.5")
    # Five ticks, of which those at 3, 4 and 5 have an echo.
    assert shown(user, "n") == "305"
    enter(user, "run.to", "6.1")
    press(user, "F8")
    assert shown(user, "n") == "305"


def test_an_output_that_fails_at_the_end_gives_its_cause(user, tmp_path):
    begin(user, tmp_path, counter(outputs={"ticks": "n", "share": "1 // (n - n)"}))
    assert (shown(user, "share"), user.note("state.outputs")) == ("–", "")
    flat_out(user)
    assert (shown(user, "ticks"), shown(user, "share")) == ("10", "–")
    assert "share" in user.note("state.outputs")
    assert "zero" in user.note("state.outputs")
    press(user, "Shift+F5")
    assert user.note("state.outputs") == ""


def test_closing_during_the_first_compile_ends_the_compiler(user, monkeypatch):
    children, start = [], subprocess.Popen

    def endless(command, **options):
        children.append(start([command[0], "-c", "import time; time.sleep(60)"], **options))
        return children[-1]

    monkeypatch.setattr(loading, "is_ready", lambda: False)
    monkeypatch.setattr(kernel.subprocess, "Popen", endless)
    window = user.start()
    user.wait_until(lambda: children)
    assert window.close()
    assert children[0].returncode not in (None, 0)
    assert "simulation" not in [thread.name for thread in threading.enumerate()]
