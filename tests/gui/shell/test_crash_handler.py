"""Faults of the program's own, and Ctrl-C."""

import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from desktop_des.gui.document.autosave import Orphan, orphans
from desktop_des.gui.settings import preferences
from desktop_des.gui.shell import crash_handler
from desktop_des.gui.shell.crash_handler import CrashHandler
from desktop_des.gui.widgets.banner import Banner
from desktop_des.support import bundled

posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows cannot send these signals")

# The real program, with an edit made just after the start and no regular autosave to rely on.
_PROGRAM = """
import sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QApplication
from desktop_des.engine.debugging.player import Player
from desktop_des.gui import app
from desktop_des.gui.document import autosave
from desktop_des.gui.widgets.banner import Banner
from desktop_des.gui.canvas import painting
from desktop_des.gui.widgets.live_table import _Rows

def work():
    window = next(w for w in application.topLevelWidgets() if hasattr(w, "canvas"))
    window.document.edit("Rename", window.document.model.replace(name="Edited"))
    window.controller.send(Player.play)
    QTimer.singleShot(500, lambda: print("ready", window.findChildren(Banner, "bug") != []))
    {}

def break_painting(window):
    def fail(*_):
        return 1 / 0

    painting.paint_figure = _Rows.row = QPainter.drawPoints = QPainter.fillRect = fail
    type(window.canvas).overlay = property(lambda _: fail, lambda *_: None)
    window.canvas.resetCachedContent()
    QTimer(window, interval=5, timeout=window.update).start()

autosave.INTERVAL_MILLISECONDS = 10**9
application = QApplication([])
QTimer.singleShot(0, work)
sys.exit(app.start(Path(sys.argv[1])))
"""


@pytest.fixture
def guard(user, window, monkeypatch):
    """Call it to put the hooks in place of pytest's."""

    def install():
        for module in (sys, threading):
            monkeypatch.setattr(module, "excepthook", module.excepthook)
        monkeypatch.setattr(signal, "signal", lambda *_: None)
        window.document.edit("Rename", user.model.replace(name="Edited"))
        return CrashHandler(user.windows)

    return install


def divide_by_zero(*_):
    return 1 / 0


def said(user):
    return [b.text for b in user.window.findChildren(Banner, "bug") if b.isVisible()]


def pass_time(user, seconds):
    end = time.monotonic() + seconds
    user.wait_until(lambda: time.monotonic() > end)


@pytest.mark.parametrize("where", ["window", "simulation", "thread"])
def test_a_bug_is_said_and_logged_and_the_work_is_kept(user, window, guard, home, where):
    guard()
    if where == "window":
        QTimer.singleShot(0, divide_by_zero)
    elif where == "simulation":
        window.controller.send(divide_by_zero)
    else:
        threading.Thread(target=divide_by_zero).start()
    user.wait_until(lambda: said(user))
    assert str(home / "faults.log") in said(user)[0]
    assert "in divide_by_zero" in (home / "faults.log").read_text()
    (copy,) = preferences.autosave_folder().glob("*.autosave")
    assert Orphan(copy, None).read().model.name == user.model.name == "Edited"
    assert QApplication.activeModalWidget() is None
    if where == "simulation":
        user.click("run.banner.reset")
    user.press("F10")
    assert user.wait_for_run().moment.events == 1


def test_a_dismissed_bug_returns_only_after_a_lull(user, window, guard, home, monkeypatch):
    guard()
    QTimer(window, interval=2, timeout=divide_by_zero).start()
    user.wait_until(lambda: said(user))
    user.click("bug.dismiss")
    pass_time(user, 0.3)
    assert said(user) == []
    monkeypatch.setattr(crash_handler, "_QUIET_SECONDS", 0)
    user.wait_until(lambda: said(user))
    assert len(said(user)) == (home / "faults.log").read_text().count("Traceback") == 1
    for timer in window.findChildren(QTimer):
        timer.stop()


def test_ctrl_c_asks_first_if_no_copy_can_be_kept(user, window, guard):
    preferences.autosave_folder().write_text("a file in the way")
    user.will_answer("Cancel")
    guard()._note_signal(signal.SIGINT, None)
    user.wait_until(lambda: user.dialogs)
    assert "Save the changes" in user.dialogs[0]
    assert (user.windows.open, user.model.name) == ([window], "Edited")


@posix_only
@pytest.mark.parametrize(
    ("doing", "number", "bugs"),
    [
        ("window.workspaces.go_to('Experiment').runner.start(1, '')", signal.SIGINT, 0),
        ("window.close()  # which waits for an answer", signal.SIGTERM, 0),
        ("break_painting(window)", signal.SIGINT, 1),
    ],
)
def test_a_signal_ends_the_program_and_keeps_the_work(
    styled_app, tmp_path, home, doing, number, bugs
):
    path = Path(shutil.copy(bundled.SAMPLES / "carwash.json", tmp_path))
    with subprocess.Popen(
        [sys.executable, "-u", "-c", _PROGRAM.format(doing), str(path)],
        cwd=Path(__file__).parents[3],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as child:
        try:
            assert child.stdout.readline() == f"ready {bool(bugs)}\n"
            child.send_signal(number)
            _, stderr = child.communicate(timeout=30)
        finally:
            child.kill()
    assert child.returncode == 128 + number
    lines = [line for line in stderr.splitlines() if not line.startswith("This plugin")]
    assert lines == ["Interrupted. Any unsaved work will be offered at the next start."]
    assert [orphan.read().model.name for orphan in orphans()] == ["Edited"]
    assert path.read_bytes() == (bundled.SAMPLES / "carwash.json").read_bytes()
    log = home / "faults.log"
    assert (log.read_text().count("Traceback") if log.exists() else 0) == bugs
