"""Makes the README's picture from the real window: `.venv/bin/python scripts/screenshot.py`."""

import os
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

from desktop_des.engine.debugging.player import Player
from desktop_des.gui.settings.preferences import HOME_VARIABLE
from desktop_des.gui.settings.style import apply_style
from desktop_des.gui.shell.main_window import MainWindow
from desktop_des.gui.shell.windows import Windows
from desktop_des.model.refs import Ref

PICTURE = Path(__file__).parent.parent / "docs" / "images" / "window.png"


def come_to_rest(window: MainWindow) -> None:
    quiet_since = time.monotonic()
    while time.monotonic() < quiet_since + 0.2:
        QApplication.processEvents()
        time.sleep(0.01)
        if not window.controller.settled or window.controller.report.playing:
            quiet_since = time.monotonic()


def main() -> None:
    application = QApplication(sys.argv[:1])
    apply_style(application)
    window = Windows(application).begin(None)
    window.resize(1400, 800)
    window.controller.send(lambda player: player.run_until(300))
    come_to_rest(window)
    window.controller.send(Player.step)
    window.document.select([Ref("edge", 4)])
    come_to_rest(window)
    window.grab().save(str(PICTURE))
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ[HOME_VARIABLE] = home  # so that nobody's own theme or layout shows
        main()
