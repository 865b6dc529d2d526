"""How long a user waits: after an edit, at start-up, and for the one compilation of the kernel."""

import os
import subprocess
import sys
import tempfile
import time

from benchmarks.report import judge, spread
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.debugging.history import History
from desktop_des.engine.native import loading
from desktop_des.language.check.checker import check
from desktop_des.model import edits
from desktop_des.model.records import Edge, Event, Model, Variable
from desktop_des.support import bundled

ROUNDS, EVENTS = 5, 100

# Starts the real program, and reports when it is up, when it can run, and its longest stall.
_WINDOW = """
import sys, time
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from desktop_des.cli.app import main

application, ticks = QApplication([]), []
def tick():
    windows = [w for w in application.topLevelWidgets() if hasattr(w, "controller")]
    if windows and windows[0].windowHandle().isExposed():
        ticks.append(time.time())
        if windows[0].controller.snapshot:
            print(ticks[0], ticks[-1], max(b - a for a, b in zip([ticks[0], *ticks], ticks)))
            windows[0].close()
timer = QTimer(application, interval=5, timeout=tick)
timer.start()
main([])
"""


def hundred_events():
    def texts(n):
        return {"delay": f"exponential({n + 1})"}, {"delay": "1", "condition": f"Q > {n}"}

    return Model(
        variables=[Variable(name="Q", type="int"), Variable(name="w", type="tally")],
        events=[Event(name=f"E{n}", changes=f"Q += {n}\nw.record(Q - {n})") for n in range(EVENTS)],
        edges=[
            Edge(source=f"E{n}", target=f"E{(n + k + 1) % EVENTS}", **text)
            for n in range(EVENTS)
            for k, text in enumerate(texts(n))
        ],
    )


def edit_to_runnable():
    """As the window does it: check, compile both plain and narrated code, and lay out a run."""
    checked, times = check(hundred_events()), []
    for n in range(3 * ROUNDS):
        started = time.perf_counter()
        checked = check(edits.change_event(checked.model, 7, changes=f"Q -= {n}"), checked)
        History(checked, Probes(trace_rows=1024, series=frozenset("Q")))
        times.append(1000 * (time.perf_counter() - started))
    return times


def start_window(**environment):
    with tempfile.TemporaryDirectory() as home:
        given = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "DESKTOP_DES_HOME": home}
        started = time.time()
        said = subprocess.check_output(
            [sys.executable, "-c", _WINDOW], env=given | environment, stderr=subprocess.DEVNULL
        )
    up, ready, stall = map(float, said.split())
    return up - started, ready - started, stall


def run_carwash():
    started = time.perf_counter()
    command = [sys.executable, "-m", "desktop_des", "run", bundled.SAMPLES / "carwash.json"]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


def measure():
    loading.kernel()
    yield judge(
        "ms from an edit to runnable, 100 events and 200 edges", edit_to_runnable(), under=50
    )
    yield judge(
        "seconds for `run` on the carwash", [run_carwash() for _ in range(ROUNDS)], under=1.5
    )
    up, ready, _ = zip(*(start_window() for _ in range(ROUNDS)), strict=True)
    yield judge("seconds until the window is up", up, under=2)
    print(f"  seconds until it can run: {spread(ready)}")
    with tempfile.TemporaryDirectory() as empty:
        up, ready, stall = start_window(DESKTOP_DES_CACHE=empty)
    yield judge("seconds to compile the kernel, on a first start", [ready - up], under=30)
    yield judge("ms for which the window stalls meanwhile, at most", [1000 * stall], under=250)
