"""A styled application, its windows, and a user who works them with mouse and keyboard."""

import time
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QTabBar,
    QWidget,
)

from desktop_des.engine.native import loading
from desktop_des.gui.settings.preferences import HOME_VARIABLE
from desktop_des.gui.settings.style import apply_style

_KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}


def pytest_itemcollected(item):
    # The offscreen platform has no window manager, and says so whenever one is asked for.
    item.add_marker(pytest.mark.qt_log_ignore("^This plugin does not support", extend=True))


class User:
    """Works on the newest window. Keys go to whichever widget has the keyboard."""

    def __init__(self, qtbot, windows):
        self.qtbot, self.windows = qtbot, windows
        # What each dialog said, in order; a file dialog says its title.
        self.dialogs = []
        # Where each file dialog began.
        self.folders = []
        self.answers = []
        self.unexpected = []
        self._timer = QTimer(windows, interval=5, timeout=self._answer)
        self._timer.start()

    @property
    def window(self):
        return self.windows.open[-1]

    @property
    def model(self):
        return self.window.document.model

    def start(self, path=None):
        self.windows.begin(path).resize(1366, 740)
        return self.settle()

    def settle(self):
        """Wait for the newest window to have the keyboard."""
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)
        QApplication.processEvents()
        return self.window

    def wait_for_run(self):
        """Until the simulation has taken every command and come to rest. Gives its snapshot."""
        controller = self.window.controller
        self.wait_until(lambda: controller.settled and not controller.report.playing)
        return controller.snapshot

    def wait_until(self, condition):
        # Not pytest-qt's, whose wait holds the GIL and so starves the simulation thread.
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, "timed out"
            QApplication.processEvents()
            time.sleep(0.002)

    def table(self, name):
        """The text of a live table, row by row."""
        table = self.find(name)
        return [tuple(table.row(number).cells) for number in range(table.row_count)]

    def show_dock(self, title):
        """Click the tab of a dock."""
        for bar in self.window.findChildren(QTabBar):
            titles = [bar.tabText(i).split(" (")[0] for i in range(bar.count())]
            if title in titles and bar.isVisible():
                centre = bar.tabRect(titles.index(title)).center()
                QTest.mouseClick(bar, Qt.MouseButton.LeftButton, pos=centre)
                QApplication.processEvents()
                return
        raise AssertionError(f"no tab {title}")

    def choose_from_menu(self, *path):
        """Click through the menu that is open."""
        for text in path:
            menu = QApplication.activePopupWidget()
            action = next(a for a in menu.actions() if a.text().replace("&", "") == text)
            centre = menu.actionGeometry(action).center()
            QTest.mouseMove(menu, centre)
            QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=centre)
            QApplication.processEvents()
        self.settle()

    def right_click(self, widget, point):
        reason = QContextMenuEvent.Reason.Mouse
        event = QContextMenuEvent(reason, point, widget.mapToGlobal(point))
        QTest.mouseClick(widget, Qt.MouseButton.RightButton, pos=point)
        if QApplication.activePopupWidget() is None:
            QApplication.sendEvent(widget, event)  # what the platform adds to a right click

    def right_click_cell(self, name, row):
        view = self.find(name)
        centre = view.visualRect(view.model().index(row, 1)).center()
        # A menu ignores a click at the spot where the pointer was when it opened.
        QTest.mouseMove(view.viewport(), centre)
        self.right_click(view.viewport(), centre)

    def find(self, name):
        widget = self.window.findChild(QWidget, name)
        assert widget is not None, name
        return widget

    def note(self, name):
        label = self.window.findChild(QLabel, f"{name}.note")
        return label.text() if label.isVisible() else ""

    def click(self, name):
        QApplication.processEvents()
        widget = self.find(name)
        assert widget.isVisible(), name
        target = widget.viewport() if hasattr(widget, "viewport") else widget
        QTest.mouseClick(target, Qt.MouseButton.LeftButton)

    def click_cell(self, name, row, column=0):
        QApplication.processEvents()
        view = self.find(name)
        centre = view.visualRect(view.model().index(row, column)).center()
        QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=centre)

    def click_tab(self, title):
        bar = self.find("model.tabs").tabBar()
        index = [bar.tabText(i) for i in range(bar.count())].index(title)
        QTest.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(index).center())

    def type(self, text):
        for character in text:
            if character in _KEYS:
                QTest.keyClick(QApplication.focusWidget(), _KEYS[character])
                QApplication.processEvents()
            else:
                QTest.keyClicks(QApplication.focusWidget(), character)

    def press(self, *shortcuts):
        for shortcut in shortcuts:
            keys = QKeySequence(shortcut)[0]
            target = QApplication.focusWidget() or self.window
            QTest.keyClick(target, keys.key(), keys.keyboardModifiers())
            QApplication.processEvents()
            if self.windows.open:
                self.settle()

    def fill(self, name, text):
        """Replace the text of a field."""
        self.click(name)
        self.press("Ctrl+A")
        self.type(text) if text else self.press("Backspace")

    def choose(self, name, text):
        box = self.find(name)
        assert box.isVisible(), name
        box.setFocus()
        wanted = [box.itemText(i) for i in range(box.count())].index(text)
        distance = wanted - box.currentIndex()
        self.press(*["Down" if distance > 0 else "Up"] * abs(distance))

    def will_answer(self, *answers):
        """For the next dialogs: a path, or the name of a button such as `Cancel`."""
        self.answers += answers

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if not isinstance(dialog, QFileDialog | QMessageBox):
            return
        if isinstance(dialog, QFileDialog) and not dialog.isActiveWindow():
            dialog.activateWindow()
            return
        is_box = isinstance(dialog, QMessageBox)
        self.dialogs.append(dialog.text() if is_box else dialog.windowTitle())
        if not is_box:
            self.folders.append(Path(dialog.directory().absolutePath()))
        answer = self.answers.pop(0) if self.answers else None
        if is_box and isinstance(answer, str):
            button = dialog.button(QMessageBox.StandardButton[answer])
            QTest.mouseClick(button, Qt.MouseButton.LeftButton)
        elif not is_box and answer not in (None, "Cancel"):
            box = dialog.findChild(QLineEdit, "fileNameEdit")
            box.setFocus()
            box.setText(str(answer))
            # Posted, so that this timer is free to answer any question that follows.
            enter = QKeyEvent(QEvent.Type.KeyPress, _KEYS["\n"], Qt.KeyboardModifier.NoModifier)
            QApplication.postEvent(dialog, enter)
        else:
            if is_box or answer is None:
                self.unexpected.append(self.dialogs[-1])
            dialog.reject()

    def leave(self):
        unused, self.answers = self.answers, ["Discard"] * 20
        self.windows.close_all()
        self._timer.stop()
        assert not self.windows.open
        assert (self.unexpected, unused) == ([], [])


@pytest.fixture(scope="session", autouse=True)
def shared_home(tmp_path_factory):
    """For fixtures that outlive a test."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(HOME_VARIABLE, str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Each test has settings and autosaves of its own."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv(HOME_VARIABLE, str(folder))
    return folder


@pytest.fixture(scope="session")
def styled_app(qapp, shared_home):
    loading.kernel()
    apply_style(qapp)
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    return qapp


@pytest.fixture
def user(styled_app, qtbot):
    """Call `user.start()` for the carwash, or `user.start(path)`."""
    from desktop_des.gui.shell.windows import Windows

    windows = Windows(styled_app)
    user = User(qtbot, windows)
    yield user
    user.leave()
    windows.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def window(user):
    """The window of the first start, showing the carwash."""
    return user.start()
