"""`python -m benchmarks.soak [MINUTES] [SEED]` works the window at random. Exits 1 on any bug.

A bug is an exception, a warning from Qt or Python, a hang, a thread or window left behind, or
an attempt to write outside the soak's own folder.
Every so often all windows are closed, and memory is measured. The seed fixes the choices, but
what they fall on also depends on how far the simulation has got.
"""

import ctypes
import errno
import faulthandler
import gc
import os
import statistics
import sys
import tempfile
import threading
import time
import traceback
import warnings
from collections import Counter, deque
from itertools import combinations
from pathlib import Path

import psutil
from PySide6.QtCore import QObject, Qt, QUrl, Slot, qInstallMessageHandler
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication

from benchmarks.monkey import Monkey
from benchmarks.report import judge
from desktop_des.engine.debugging.player import Player
from desktop_des.engine.native import loading
from desktop_des.gui.document.document import Document
from desktop_des.gui.settings.preferences import HOME_VARIABLE
from desktop_des.gui.settings.style import apply_style
from desktop_des.gui.shell.main_window import MainWindow
from desktop_des.gui.shell.windows import Windows
from desktop_des.gui.tasks.kernel import prepare_kernel

HANG_SECONDS = 60
ROUND_SECONDS = 30
WARM_UP_SHARE = 1 / 3
LEAST_ROUNDS_FOR_A_TREND = 8
MEGABYTES_A_MINUTE = 2


class Bugs(QObject):
    """Hears of everything that goes wrong, and prints the first of each kind."""

    def __init__(self):
        super().__init__()
        self.counts, self.recent = Counter(), deque(maxlen=6)
        sys.excepthook = lambda _kind, error, _trace: self.add_error(error)
        threading.excepthook = lambda caught: self.add_error(caught.exc_value)
        sys.unraisablehook = lambda caught: self.add_error(caught.exc_value)
        warnings.showwarning = lambda text, _, file, line, *rest: self.add(f"{file}:{line}", text)
        qInstallMessageHandler(self._hear_qt)
        for scheme in ("http", "https", "file", "mailto"):
            QDesktopServices.setUrlHandler(scheme, self, "stay_here")

    @Slot(QUrl)
    def stay_here(self, _address):
        """A link that is clicked starts no other program."""

    def add(self, kind, detail=""):
        if not self.counts[kind]:
            print(f"FAULT after {', '.join(self.recent)}: {kind}\n{detail}", flush=True)
        self.counts[kind] += 1

    def add_error(self, error):
        frames = traceback.extract_tb(error.__traceback__)[-1:]
        place = "".join(f" at {Path(frame.filename).name}:{frame.lineno}" for frame in frames)
        self.add(type(error).__name__ + place, "".join(traceback.format_exception(error)))

    def _hear_qt(self, _kind, _context, text):
        # The offscreen platform has no window manager, and says so whenever one is asked for.
        if not text.startswith("This plugin does not support"):
            self.add(f"Qt: {text}", "".join(traceback.format_stack(limit=5)[:-1]))


def confine_writing(folder, bugs):
    """From now on, to write, rename or remove a file outside `folder` is refused, as a bug."""
    allowed = [
        Path(path).resolve() for path in (folder, loading.cache_folder(), os.devnull) if path
    ]
    sys.dont_write_bytecode, tempfile.tempdir = True, folder

    def audit(event, details):
        writes = event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR)
        paths = details[:2] if event == "os.rename" else details[:1]
        # What is removed by a folder's descriptor has no path to judge.
        if writes or event == "os.rename" or (event == "os.remove" and details[1] == -1):
            for path in (Path(os.fsdecode(p)).resolve() for p in paths if not isinstance(p, int)):
                if not any(map(path.is_relative_to, allowed)):
                    bugs.add(f"writing outside the soak's folder: {path}")
                    raise PermissionError(errno.EACCES, "outside the soak's folder")

    sys.addaudithook(audit)


def working_threads():
    return [thread.name for thread in threading.enumerate() if thread != threading.main_thread()]


def clear_up(monkey, bugs):
    """Close every window and look for what is left. Gives the resident memory in MB."""
    monkey.leave()
    sys.last_value = sys.last_traceback = sys.last_exc = None  # or a bug would keep its window
    deadline = time.monotonic() + 10
    while working_threads() and time.monotonic() < deadline:
        monkey.pause(0.05)
    for _ in range(2):
        monkey.pause(0.05)
        gc.collect()
    for name in working_threads():
        bugs.add(f"thread left behind: {name}")
    for widget in QApplication.topLevelWidgets():
        bugs.add(f"widget left behind: {type(widget).__name__} {widget.objectName()}")
    for kind in {MainWindow, Document, Player}.intersection(map(type, gc.get_objects())):
        bugs.add(f"closed {kind.__name__} still in memory")
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)  # or memory that is free, but not yet handed back, would count
    return psutil.Process().memory_info().rss / 1e6


def soak(monkey, bugs, seconds):
    """Gives the actions by kind, the slowest of them, and (minutes, MB) after each round."""
    started, actions, slowest, memory = time.monotonic(), Counter(), (0, ""), []
    while (elapsed := time.monotonic() - started) < seconds:
        round_ends = started + min(seconds, elapsed + ROUND_SECONDS)
        while (before := time.monotonic()) < round_ends:
            faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
            bugs.recent.append(name := monkey.choose_action())
            try:
                monkey.act(name)
            except Exception as error:
                bugs.add_error(error)
            actions[name] += 1
            slowest = max(slowest, (time.monotonic() - before, name))
        size = clear_up(monkey, bugs)
        memory.append((minutes := (time.monotonic() - started) / 60, size))
        print(f"  {minutes:4.1f} min, {actions.total():,} actions, {size:.0f} MB", flush=True)
    faulthandler.cancel_dump_traceback_later()
    return actions, slowest, memory


def memory_is_steady(memory):
    warm = memory[int(len(memory) * WARM_UP_SHARE) :]
    if len(warm) < LEAST_ROUNDS_FOR_A_TREND:
        print("  too short to judge memory")
        return True
    # The median slope is not thrown by one step, as when a library is first imported.
    slope = statistics.median((b[1] - a[1]) / (b[0] - a[0]) for a, b in combinations(warm, 2))
    return judge("growth after warming up, MB a minute", [slope], under=MEGABYTES_A_MINUTE)


def main(minutes=20, seed=1):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    faulthandler.enable()
    prepare_kernel(lambda: None)  # as the window does, or the compiler's memory would count
    with tempfile.TemporaryDirectory() as folder:
        os.environ[HOME_VARIABLE] = str(Path(folder, "home"))
        application = QApplication([])
        application.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
        apply_style(application)
        bugs, monkey = Bugs(), Monkey(Windows(application), Path(folder), int(seed))
        confine_writing(folder, bugs)
        actions, (seconds, slowest), memory = soak(monkey, bugs, float(minutes) * 60)
    qInstallMessageHandler(None)
    application.clipboard().clear()  # offscreen, Qt would free it after Python has gone, and crash
    print("  " + ", ".join(f"{name} {count:,}" for name, count in actions.most_common()))
    print(f"  slowest action: {slowest}, {seconds:.1f} s")
    for kind, count in bugs.counts.items():
        print(f"  {count} × {kind}")
    print(f"{actions.total():,} actions with seed {seed}, {bugs.counts.total()} faults")
    return 0 if memory_is_steady(memory) and not bugs.counts else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
