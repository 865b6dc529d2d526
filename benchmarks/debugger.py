"""A run of 100 million events in the whole window, with plots on; then a million pending events.

It runs in a process of its own, so that other suites do not count towards its memory.
"""

import multiprocessing
import os
import random
import statistics
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import desktop_des
from benchmarks.editor import CLOCK, close
from benchmarks.report import judge, spread
from desktop_des.model.records import Edge, Event, Exogenous, Model, RunSettings, Slot

EVENTS = 100_000_000
EVENTS_A_UNIT_OF_TIME = 2.7
SPIKE_TIME, SPIKE = 12_345_678.0, 1000.0
PENDING = 1_000_000


def queue_with_a_spike():
    model = desktop_des.load(Path(__file__).parent / "models" / "mm1.json")
    return model.replace(
        events=(*model.events, Event(name="Spike", changes=f"wait.record({SPIKE})")),
        run=model.run.replace(exogenous=[Exogenous(time=SPIKE_TIME, event="Spike")]),
    )


def crowded_list():
    fill = Event(name="Fill", parameters=[Slot(name="n", type="int")])
    edges = [
        Edge(source="Run", target="Fill", arguments=["1"]),
        Edge(source="Fill", target="Fill", arguments=["n + 1"], condition=f"n < {PENDING}"),
        Edge(source="Fill", target="Hold", delay="1 + exponential(1)"),
        Edge(source="Hold", target="Hold", delay="exponential(1)"),
    ]
    events = [Event(name="Run"), fill, Event(name="Hold")]
    return Model(events=events, edges=edges, run=RunSettings(stop_time=1e9))


def megabytes():
    """Resident memory. Needs `ps`, which Windows lacks."""
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(os.getpid())])) / 1024


def percentile_95(values):
    return statistics.quantiles(values, n=20)[-1]


class TimedWindow:
    """Keeps a window alive, and times each frame from its report to the end of its painting."""

    def __init__(self, application, model):
        from desktop_des.engine.debugging.player import Pace
        from desktop_des.gui.shell.main_window import MainWindow

        self.application, self.window = application, MainWindow(model)
        self.run, self.frames = self.window.controller, []
        self.window.resize(1440, 900)
        self.window.show()
        self.run.set_pace(Pace())
        self.settle()

    def wait(self, condition):
        """Gives the seconds that it took."""
        began = time.perf_counter()
        while not condition():
            started, before = CLOCK(), self.run.report
            self.application.processEvents()
            if self.run.report is before:
                time.sleep(0.001)
                continue
            for _ in range(2):  # a scene asks for its repaint in one pass, and gets it later
                self.application.sendPostedEvents()
            self.frames.append((CLOCK() - started) * 1000)
        return time.perf_counter() - began

    def settle(self):
        return self.wait(lambda: self.run.settled and not self.run.report.playing)

    def press_run_or_pause(self):
        from PySide6.QtGui import QAction

        self.window.findChild(QAction, "run.play").trigger()

    def play_to(self, events):
        self.press_run_or_pause()
        return self.wait(lambda: self.run.report.playing and self.events >= events)

    def pause(self):
        self.press_run_or_pause()
        return self.settle() * 1000

    @property
    def events(self):
        return self.run.snapshot.moment.events


def headless_speed(model):
    simulation, started = desktop_des.Simulation(model), time.perf_counter()
    simulation.run(until=EVENTS / 4 / EVENTS_A_UNIT_OF_TIME)
    return simulation.result().events / (time.perf_counter() - started)


def pixels_of_the_spike(plots):
    from PySide6.QtCore import QPointF

    chart, picture = plots.charts[1], plots.view.viewport().grab().toImage()
    tip = plots.view.mapFromScene(chart.item.vb.mapViewToScene(QPointF(SPIKE_TIME, SPIKE)))
    around = [(tip.x() + x, tip.y() + y) for x in range(-3, 4) for y in range(-3, 4)]
    return sum(picture.pixelColor(*point) == chart.colours[0] for point in around)


def measure_long_run(application):
    model = queue_with_a_spike()
    timed, seconds, pauses, memory = TimedWindow(application, model), 0.0, [], []
    headless = headless_speed(model)
    timed.frames.clear()
    for tenth in range(1, 11):
        pauses += [timed.pause()] if tenth > 1 else []
        seconds += timed.play_to(EVENTS * tenth // 10)
        memory.append(megabytes())
    pauses.append(timed.pause())
    speed = timed.events / (seconds + sum(pauses) / 1000)
    headless = (headless + headless_speed(model)) / 2
    print(f"  {timed.events:,} events, {speed / 1e6:.3g} million a second")
    yield judge("speed as a share of headless", [speed / headless], at_least=0.5)
    yield judge("slowest pause, ms", [max(pauses)], under=100)
    yield judge("95th-percentile frame, ms", [percentile_95(timed.frames)], under=33)
    yield judge("most memory, MB", [max(memory)], under=500)
    yield judge(
        "growth in the second half, %", [(max(memory) / max(memory[:5]) - 1) * 100], under=5
    )
    yield judge("pixels of the spike", [pixels_of_the_spike(timed.window.docks.plots)], at_least=1)
    chance, jumps = random.Random(1), []
    for number in sorted(chance.sample(range(timed.events), 20), reverse=True):
        timed.run.go_to_event(number)
        jumps.append(timed.settle())
        assert timed.events == number
    yield judge(f"slowest jump back, of {spread(jumps)}, s", [max(jumps)], under=0.25)
    close(timed.window)


def measure_crowded_list(application):
    from desktop_des.gui.widgets.live_table import LiveTable

    timed = TimedWindow(application, crowded_list())
    timed.play_to(3 * PENDING)
    pause = timed.pause()
    table, chance, scrolls = (
        timed.window.findChild(LiveTable, "pending.table"),
        random.Random(1),
        [],
    )
    assert table.row_count == PENDING
    for row in chance.sample(range(PENDING - 100), 40):
        table.verticalScrollBar().setValue(row)
        scrolls.append(timed.settle() * 1000)
        assert table.row(row).subject
    print(f"  pause, ms: {pause:.3g}")
    yield judge("95th-percentile frame, ms", [percentile_95(timed.frames)], under=33)
    yield judge("from a scroll to its rows, ms", scrolls, under=100)
    close(timed.window)


def measure_here():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from desktop_des.gui.settings.style import apply_style

    application = QApplication([])
    apply_style(application)
    print("M/M/1 at load 0.9")
    met = list(measure_long_run(application))
    print("A million pending events")
    return met + list(measure_crowded_list(application))


def measure():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure_here).result()
