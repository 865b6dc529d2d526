"""Opening and editing a model of 500 events and 1,500 edges, in the whole window.

Each time runs from the input to the end of the repaint that it causes.
"""

import os
import random
import tempfile
import time
from pathlib import Path

from benchmarks.report import judge, spread
from desktop_des.model.records import Edge, Event, Model, Variable
from desktop_des.model.refs import Ref
from desktop_des.model.storage import files

COLUMNS, ROWS = 25, 20
ROUNDS, FRAMES = 3, 30
# Set this on a busy machine, to count only the time for which the window had a processor.
CLOCK = time.thread_time if os.environ.get("BENCHMARK_CPU_TIME") else time.perf_counter


def large_model(long_edges):
    chance, count = random.Random(1), COLUMNS * ROWS
    events = [
        Event(name=f"E{n}", changes="Q += 1", position=(n % COLUMNS * 240, n // COLUMNS * 200))
        for n in range(count)
    ]

    def target(n):
        if long_edges or chance.random() < 0.02:
            return chance.randrange(count)
        x = min(COLUMNS - 1, max(0, n % COLUMNS + chance.randint(-1, 1)))
        return x + COLUMNS * min(ROWS - 1, max(0, n // COLUMNS + chance.randint(-1, 1)))

    texts = ({"delay": "exponential(4)"}, {"delay": "1", "condition": "Q > 0"}, {"delay": "2"})
    edges = [Edge(source=f"E{n}", target=f"E{target(n)}", **t) for n in range(count) for t in texts]
    return Model(variables=[Variable(name="Q", type="int")], events=events, edges=edges)


def timed(application, action, *arguments, **keywords):
    """In milliseconds. The scene asks for a repaint in one pass of events, and gets it later."""
    started = CLOCK()
    action(*arguments, **keywords)
    for _ in range(3):
        application.processEvents()
    return (CLOCK() - started) * 1000


def open_window(application, path):
    from desktop_des.gui.shell.main_window import MainWindow

    windows = []

    def show():
        windows.append(MainWindow(files.load(path), path))
        windows[0].resize(1440, 900)
        windows[0].show()

    return timed(application, show) / 1000, windows[0]


def drag(application, canvas, ref):
    """The time of each frame, and of the drop. Each frame takes the event to a new grid point."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    sheet, start, left = canvas.viewport(), canvas.point_of(ref), Qt.MouseButton.LeftButton
    step = max(4, round(21 * canvas.zoom))
    points = [start + QPoint(step * (3 + n % 10), step * (n // 10)) for n in range(FRAMES)]
    before = canvas.model
    timed(application, QTest.mousePress, sheet, left, pos=start)
    frames = [timed(application, QTest.mouseMove, sheet, point) for point in points]
    drop = timed(application, QTest.mouseRelease, sheet, left, pos=points[-1])
    assert canvas.model.event(ref.key).position != before.event(ref.key).position
    return frames, drop


def keystrokes(application, window):
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QWidget

    box, before = window.findChild(QWidget, "event.changes"), window.document.model
    box.setFocus()
    box.moveCursor(box.textCursor().MoveOperation.End)
    times = [timed(application, QTest.keyClicks, box, key) for key in "2345678"]
    assert window.document.model != before
    return times


def close(window):
    window.document.undo_stack.setClean()
    window.close()
    window.deleteLater()


def measure_model(application, path):
    opening = []
    for round_ in range(ROUNDS):
        seconds, window = open_window(application, path)
        opening.append(seconds)
        if round_ < ROUNDS - 1:
            close(window)
    yield judge("opening, s", opening, under=2)
    canvas = window.canvas
    for view, ref in (("all in view", Ref("event", 263)), ("at full size", Ref("event", 238))):
        if view == "at full size":
            canvas.zoom_by(1 / canvas.zoom)
            canvas.centerOn(*canvas.model.event(ref.key).position)
        frames, drop = drag(application, canvas, ref)
        yield judge(f"a frame of a drag, {view}, ms", frames, under=33)
        print(f"  the drop, {view}, ms: {drop:.3g}")
    print(f"  a keystroke in an event's changes, ms: {spread(keystrokes(application, window))}")
    close(window)


def measure():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from desktop_des.gui.settings.style import apply_style

    application = QApplication.instance() or QApplication([])
    apply_style(application)
    with tempfile.TemporaryDirectory() as folder:
        for title, long_edges in (("Mostly short edges", False), ("Random long edges", True)):
            print(title)
            files.save(large_model(long_edges), path := Path(folder) / "large.json")
            yield from measure_model(application, path)
