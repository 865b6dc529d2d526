"""Fitting 10,000 points in the whole window, from the choice of a file to the ranking on show.

Each round is a new process, so each includes importing SciPy. A stall is the longest time for
which the window took no events, from the choice of the file until every test of fit is done.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from benchmarks.report import judge, spread

POINTS, ROUNDS = 10_000, 3


def one_round(path):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtCore import Qt, QTimer
    from PySide6.QtWidgets import QApplication, QWidget

    from desktop_des.gui.settings.style import apply_style
    from desktop_des.gui.shell.main_window import MainWindow
    from desktop_des.model.records import Event, Model

    application = QApplication([])
    apply_style(application)
    window = MainWindow(Model(events=[Event(name="Run")]))
    window.resize(1366, 740)
    window.show()
    application.processEvents()
    window.findChild(QWidget, "workspace.fit").click()
    application.processEvents()
    page, table = window.workspaces.current, window.findChild(QWidget, "fit.ranking")
    assert "scipy.stats" not in sys.modules
    beats, ranked = [time.perf_counter()], []

    def beat():
        beats.append(time.perf_counter())
        if table.isVisible() and table.row_count:
            ranked.append(beats[-1])
        if not page.busy:
            application.exit()

    page.source.picker.open(path)
    timer = QTimer(window, interval=2, timerType=Qt.TimerType.PreciseTimer, timeout=beat)
    timer.start()
    application.exec()
    assert page.distributions.fit_results.fitting.n == POINTS
    window.close()
    stall = max(after - before for before, after in pairwise(beats))
    return ranked[0] - beats[0], beats[-1] - beats[0], 1000 * stall


def measure():
    import numpy as np

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "service.csv"
        np.savetxt(path, np.random.default_rng(1).gamma(2.5, 4, POINTS), "%.6f")
        command = [sys.executable, "-m", __name__, str(path)]
        rounds = [json.loads(subprocess.check_output(command)) for _ in range(ROUNDS)]
    ranked, tested, stalls = zip(*rounds, strict=True)
    yield judge(f"the ranking of {POINTS:,} points, s", ranked, under=5)
    yield judge("the longest stall, ms", stalls, under=250)
    print(f"  every test of fit done, s: {spread(tested)}")


if __name__ == "__main__":
    print(json.dumps(one_round(Path(sys.argv[1]))))
