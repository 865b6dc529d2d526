import gc
import threading

import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication

from desktop_des.gui.tasks.task import Errand


@pytest.fixture
def gate():
    gate = threading.Event()
    yield gate
    gate.set()


def listened_to(errand):
    endings = []
    errand.ended.connect(lambda result, mistake: endings.append((result, mistake)))
    return endings


def test_only_the_latest_request_is_answered(user, gate):
    errand = Errand("test", user.windows)
    endings = listened_to(errand)
    errand.ask(lambda _: gate.wait())
    errand.ask(lambda _: "second")
    errand.ask(lambda _: "third")
    gate.set()
    user.wait_until(lambda: not errand.busy)
    assert endings == [("third", "")]


def test_an_overlapping_request_does_not_wait_for_the_last(user, gate):
    errand = Errand("test", user.windows, overlapping=True)
    endings = listened_to(errand)
    errand.ask(lambda _: gate.wait())
    errand.ask(lambda _: "second")
    user.wait_until(lambda: not errand.busy)
    assert endings == [("second", "")]


def test_a_fault_is_raised_and_also_ends_the_wait(user, qtbot):
    errand = Errand("test", user.windows)
    endings = listened_to(errand)
    with qtbot.captureExceptions() as raised:
        errand.ask(lambda _: 1 / 0)
        user.wait_until(lambda: not errand.busy)
    assert [kind for kind, *_ in raised] == [ZeroDivisionError]
    assert endings == [(None, "This stopped because of a fault in Desktop DES.")]


def test_garbage_is_collected_again_once_a_busy_owner_is_destroyed(user, gate):
    owner = QObject(user.windows)
    Errand("test", owner).ask(lambda _: gate.wait())
    assert not gc.isenabled()
    owner.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert gc.isenabled()
