"""Recent files, drops, several windows, changes on disk and the remembered layout."""

import gc
import weakref

import pytest
from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent, QFileOpenEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDockWidget, QMenu, QWidget

from desktop_des.gui.document import disk_watch
from desktop_des.gui.files import recent
from desktop_des.gui.settings import preferences
from desktop_des.model.records import Event, Model
from desktop_des.model.storage import files


def named(name):
    return Model(name=name, events=(Event(name="Run", position=(0, 0)),))


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(disk_watch, "POLL_MILLISECONDS", 10)
    files.save(named("First"), tmp_path / "m.json")
    return tmp_path / "m.json"


def rename(user, name):
    user.click_tab("About")
    user.fill("model.name", name)


def listed(user, name):
    menu = user.window.findChild(QMenu, name)
    menu.aboutToShow.emit()
    return [action for action in menu.actions() if not action.isSeparator()]


def test_recent_files_are_newest_first_and_open(user, path, tmp_path):
    user.start(path)
    user.will_answer(tmp_path / "a&b.json")
    user.press("Ctrl+Shift+S")
    actions = listed(user, "file.recent")
    assert [a.text().split(" — ")[0] for a in actions] == ["a&&b.json", "m.json", "Clear List"]
    actions[1].trigger()
    assert user.window.document.path == path
    listed(user, "file.recent")[-1].trigger()
    assert recent.recent_files() == []


def test_ten_recent_files_are_kept_once_each(tmp_path):
    for number in [*range(12), 5]:
        recent.note_recent(tmp_path / f"é, {number}")
    assert [int(p.name[3:]) for p in recent.recent_files()] == [5, 11, 10, 9, 8, 7, 6, 4, 3, 2]


def drop(window, widget, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    at = widget.mapTo(window, widget.rect().center())
    actions = Qt.DropAction.MoveAction | Qt.DropAction.CopyAction
    rest = (actions, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier)
    for event in (QDragEnterEvent(QPointF(at), *rest), QDropEvent(QPointF(at), *rest)):
        QApplication.sendEvent(window.windowHandle(), event)
        assert (event.isAccepted(), event.dropAction()) == (True, Qt.DropAction.CopyAction)
    QApplication.processEvents()


@pytest.mark.parametrize("target", ["model.name", "toolbar"])
def test_dropped_models_open_and_leave_text_boxes_alone(user, window, path, tmp_path, target):
    rename(user, "Mine")
    files.save(named("Second"), tmp_path / "N.JSON")
    drop(window, window.findChild(QWidget, target), path, tmp_path / "N.JSON")
    assert [w.document.model.name for w in user.windows.open] == ["Mine", "First", "Second"]
    entries = listed(user, "window.menu")[1:]
    assert [(a.text(), a.isChecked()) for a in entries] == [
        ("Mine*", False),
        ("m.json", False),
        ("N.JSON", True),
    ]
    entries[0].trigger()
    user.wait_until(window.isActiveWindow)


def test_the_finders_request_opens_a_file(user, window, path):
    assert user.windows.arrivals.eventFilter(QApplication.instance(), QFileOpenEvent(str(path)))
    QApplication.processEvents()
    assert user.window.document.path == path


def test_each_replacement_is_noticed_and_reload_can_be_undone(user, path):
    window = user.start(path)
    for theirs in ("Second", "Third"):
        rename(user, "Mine")
        files.save(named(theirs), path)
        user.wait_until(user.find("disk").isVisible)
        user.click("disk.reload")
        assert (user.model.name, window.document.modified) == (theirs, False)
        assert not user.find("disk").isVisible()
    user.press("Ctrl+Z")
    assert (user.model.name, window.document.modified) == ("Mine", True)


def test_our_own_save_and_a_rewrite_of_the_same_text_are_not_news(user, path):
    user.start(path)
    rename(user, "Mine")
    user.press("Ctrl+S")
    path.write_bytes(path.read_bytes())
    QTest.qWait(100)
    assert not user.find("disk").isVisible()


def test_saving_over_a_change_asks_even_before_the_notice(user, path, monkeypatch):
    monkeypatch.setattr(disk_watch, "POLL_MILLISECONDS", 10**6)
    user.start(path)
    files.save(named("Theirs"), path)
    for answer, on_disk in (("Cancel", "Theirs"), ("Yes", "First")):
        user.will_answer(answer)
        user.press("Ctrl+S")
        assert files.load(path).name == on_disk


def test_a_broken_file_is_not_reloaded_and_mine_can_be_kept(user, path):
    window = user.start(path)
    path.write_text("{")
    user.wait_until(user.find("disk").isVisible)
    user.click("disk.reload")
    assert "line 1" in user.find("disk").text
    user.click("disk.keep")
    assert (user.model.name, window.document.modified) == ("First", True)
    user.press("Ctrl+S")
    assert files.load(path).name == "First"


def test_a_file_that_goes_leaves_unsaved_work(user, path):
    window = user.start(path)
    path.unlink()
    user.wait_until(user.find("disk").isVisible)
    assert window.document.modified
    assert not user.find("disk.reload").isVisible()
    user.press("Ctrl+S")
    assert (files.load(path).name, user.find("disk").isVisible()) == ("First", False)


def docks(window):
    QApplication.processEvents()
    return {
        dock.objectName(): dock.geometry()
        for dock in window.findChildren(QDockWidget)
        if not dock.visibleRegion().isEmpty()
    }


def test_the_layout_is_remembered_and_can_be_reset(user, window):
    original = docks(window)
    window.docks["inspector"].close()
    window.addDockWidget(Qt.DockWidgetArea.TopDockWidgetArea, window.docks["plots"])
    user.press("Ctrl+W")
    window = user.start()
    assert not window.docks["inspector"].isVisible()
    assert window.dockWidgetArea(window.docks["plots"]) == Qt.DockWidgetArea.TopDockWidgetArea
    window.findChild(QAction, "view.reset_layout").trigger()
    again = docks(window)
    assert again.keys() == original.keys()
    for name, box in original.items():
        assert (again[name].topLeft() - box.topLeft()).manhattanLength() < 40, name
        assert again[name].width() == box.width(), name


def test_a_window_from_a_screen_that_has_gone_comes_back(user, window):
    window.setGeometry(9000, 5000, 790, 640)
    user.press("Ctrl+W")
    window = user.windows.begin(None)
    assert window.height() == 640
    assert window.screen().geometry().contains(window.geometry().center())


@pytest.mark.parametrize("damage", ["flipped", "wrong type", "binary"])
def test_damaged_settings_give_the_usual_window(user, window, damage):
    window.docks["inspector"].close()
    user.press("Ctrl+W")
    if damage == "flipped":
        stored = preferences.recall("layout", "")
        preferences.remember("layout", stored[:-1] + ("1" if stored[-1] == "0" else "0"))
    elif damage == "wrong type":
        for key in ("layout", "geometry", "recent", "theme"):
            preferences.remember(key, [7, {}])
    else:
        preferences.settings_file().write_bytes(bytes(range(256)) * 9)
    assert user.start().docks["inspector"].isVisible()
    assert recent.recent_files() == []
    preferences.remember("theme", "dark")
    assert preferences.recall("theme", "") == "dark"


def test_a_closed_window_keeps_nothing_of_what_was_typed(user, window):
    rename(user, "One undo step")
    assert window.document.undo_stack.count() == 1
    document = weakref.ref(window.document)
    user.will_answer("Discard")
    user.press("Ctrl+N")
    user.windows.open[0].close()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    vars(window).clear()  # pytest still holds the window's shell
    gc.collect()
    assert document() is None


def test_a_second_window_stays_on_the_screen(user, path):
    first = user.start(path)
    room = first.screen().availableGeometry()
    first.setGeometry(room - first.windowHandle().frameMargins())
    user.press("Ctrl+N")
    assert user.window is not first
    assert room.contains(user.window.geometry())
