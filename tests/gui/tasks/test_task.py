import gc
import threading

import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication

from desktop_des.gui.tasks.task import BackgroundTask


@pytest.fixture
def gate():
    gate = threading.Event()
    yield gate
    gate.set()


def listened_to(task):
    endings = []
    task.ended.connect(lambda result, error: endings.append((result, error)))
    return endings


def test_only_the_latest_request_is_answered(user, gate):
    task = BackgroundTask("test", user.windows)
    endings = listened_to(task)
    task.start(lambda _: gate.wait())
    task.start(lambda _: "second")
    task.start(lambda _: "third")
    gate.set()
    user.wait_until(lambda: not task.busy)
    assert endings == [("third", "")]


def test_an_overlapping_request_does_not_wait_for_the_last(user, gate):
    task = BackgroundTask("test", user.windows, overlapping=True)
    endings = listened_to(task)
    task.start(lambda _: gate.wait())
    task.start(lambda _: "second")
    user.wait_until(lambda: not task.busy)
    assert endings == [("second", "")]


def test_a_bug_is_raised_and_also_ends_the_wait(user, qtbot):
    task = BackgroundTask("test", user.windows)
    endings = listened_to(task)
    with qtbot.captureExceptions() as raised:
        task.start(lambda _: 1 / 0)
        user.wait_until(lambda: not task.busy)
    assert [kind for kind, *_ in raised] == [ZeroDivisionError]
    assert endings == [(None, "This stopped because of a fault in Desktop DES.")]


def test_garbage_is_collected_again_once_a_busy_owner_is_destroyed(user, gate):
    owner = QObject(user.windows)
    BackgroundTask("test", owner).start(lambda _: gate.wait())
    assert not gc.isenabled()
    owner.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert gc.isenabled()
