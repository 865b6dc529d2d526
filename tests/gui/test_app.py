import os
import subprocess
import sys
from pathlib import Path

import pytest

from desktop_des.gui.app import start

_START = "import sys; from desktop_des.gui.app import start; {}; sys.exit(start(None))"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_points_to_the_command_line(monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert start(None) == 2
    assert "desktop-des run" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="Qt shows a message box of its own")
@pytest.mark.parametrize(
    ("platform", "preparation"),
    [("no-such-platform", "pass"), ("offscreen", "sys.modules['PySide6.QtWidgets'] = None")],
)
def test_a_qt_that_cannot_start_is_explained_without_a_crash(platform, preparation):
    done = subprocess.run(
        [sys.executable, "-c", _START.format(preparation)],
        env={**os.environ, "QT_QPA_PLATFORM": platform},
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 2
    assert "desktop-des run" in done.stderr
    assert "Traceback" not in done.stderr
