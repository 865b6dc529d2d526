"""Works an installed copy as a user would: `python -P scripts/try_installed.py`."""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTextBrowser, QWidget

import desktop_des
from desktop_des.engine.native import loading
from desktop_des.gui.canvas.export import picture_of
from desktop_des.gui.settings.style import apply_style
from desktop_des.gui.shell.main_window import MainWindow
from desktop_des.gui.shell.windows import Windows
from desktop_des.support import bundled
from desktop_des.translate import exports


def expect(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"Expected that {what}.")


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + 240
    while not condition():
        expect(time.monotonic() < deadline, what)
        QApplication.processEvents()
        time.sleep(0.02)


def run_in(window: MainWindow) -> None:
    wait_until(lambda: window.controller.snapshot, "the engine starts")
    speed = window.findChild(QWidget, "run.speed")
    assert speed is not None
    QTest.keyClick(speed, Qt.Key.Key_End)
    QTest.keyClick(speed, Qt.Key.Key_F5)
    wait_until(lambda: (seen := window.controller.snapshot) and seen.moment.events > 20, "it runs")


def read_manual(window: MainWindow) -> None:
    action = window.findChild(QAction, "help.manual")
    assert action is not None
    action.trigger()
    page = window.findChild(QTextBrowser, "manual.page")
    expect(page and "event graphs" in page.toPlainText(), "the manual opens")


def main() -> None:
    expect(bundled.SAMPLES.parent.name == "_bundled", "this is an installed copy, not a checkout")
    application = QApplication([])
    apply_style(application)
    expect(not application.windowIcon().pixmap(32).isNull(), "there is an icon")
    windows = Windows(application)
    windows.begin(None)
    window = windows.open[-1]
    window.activateWindow()
    run_in(window)
    read_manual(window)
    windows.close_all()
    expect(loading.cache_folder(), "the kernel is cached")
    with_data = bundled.SAMPLES / "call_centre.json"
    model = desktop_des.load(with_data)
    desktop_des.run(model)
    with tempfile.TemporaryDirectory() as folder:
        for name in ("model.py", "model.c"):
            exports.export(model, with_data, Path(folder, name), picture_of)
    print("The installed copy opens, runs and exports its samples, and shows the manual.")


if __name__ == "__main__":
    main()
