"""A user who works the windows at random, with mouse and key events that Qt itself routes."""

import random
import time
from pathlib import Path

from PySide6.QtCore import QEvent, QPoint, Qt, QThread, QTimer
from PySide6.QtGui import QInputMethodEvent, QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QMenu,
    QMessageBox,
    QPlainTextEdit,
    QTabBar,
    QWidget,
)

from desktop_des.gui.shell.main_window import MainWindow

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN = Qt.KeyboardModifier.NoModifier
CONTROLS = (QAbstractButton, QAbstractScrollArea, QAbstractSlider, QComboBox, QLineEdit, QTabBar)
GOOD_TEXT = "0|1|2|3|7|0.5|40|1000|+50|Q|S|Q > 0|Q += 1|uniform(3, 8)|exponential(2)|1, 2, 3|Wash"
BAD_TEXT = "|-1|1e308|1e999|nan|1/0|((|Q +|Q[9]|<b>&x|if|gamma(0, -1)|99999999999999999999|é水 ²"
EDITING_KEYS = "Ctrl+Z Ctrl+Z Ctrl+Y Ctrl+C Ctrl+V Ctrl+X Ctrl+D Del Esc Tab Return F2 Up Down Left"
RUNNING_KEYS = "F5 F5 F5 F10 F10 F10 Ctrl+F10 F8 F8 Shift+F8 Shift+F5 F9"
MOST_WINDOWS = 3
# How often each kind of action is taken, in proportion.
WEIGHTS = {
    "click": 14,
    "fill": 8,
    "edit_cell": 4,
    "right_click": 4,
    "drag": 4,
    "use_menu": 6,
    "switch_tab": 5,
    "select": 5,
    "draw_event": 1,
    "draw_edge": 2,
    "editing_key": 8,
    "running_key": 14,
    "set_speed": 3,
    "rewind": 3,
    "intervene": 2,
    "open_sample": 1.5,
    "save": 1,
    "close": 0.3,
    "experiment": 1,
    "fit": 0.7,
    "go_to_model": 4,
    "wait": 4,
}


class Monkey:
    """It reads and writes files only in `folder`, and never names a cluster."""

    def __init__(self, windows, folder: Path, seed: int):
        self.windows, self.folder, self.chance = windows, folder, random.Random(seed)
        self.leaving = False
        times = (f"{self.chance.gammavariate(2, 3):.3f}" for _ in range(200))
        (folder / "times.csv").write_text("\n".join(("service", *times)))
        self._answering = QTimer(windows, interval=10, timeout=self._answer)
        self._answering.start()

    @property
    def window(self):
        active = [window for window in self.windows.open if window.isActiveWindow()]
        return (active or self.windows.open)[-1]

    def choose_action(self):
        if len(self.windows.open) > MOST_WINDOWS:
            return "close"
        return self.chance.choices(list(WEIGHTS), list(WEIGHTS.values()))[0]

    def act(self, name):
        if not self.windows.open:
            self.windows.begin(None).resize(1366, 740)
        self.window.activateWindow()
        self.pause(0)
        getattr(self, name)()
        self._choose_from_popups()
        for other in QApplication.topLevelWidgets():
            if other.isVisible() and not isinstance(other, MainWindow):
                other.close()
        self.pause(0.005)

    def leave(self):
        self.leaving = True
        self.windows.close_all()
        self.leaving = False

    def pause(self, seconds):
        end = time.monotonic() + seconds
        while True:
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if time.monotonic() >= end:
                return
            time.sleep(0.002)

    def click(self):
        self._click(self._pick(*CONTROLS))

    def fill(self):
        if self._click(self._pick(QLineEdit, QPlainTextEdit)):
            self._retype()

    def edit_cell(self):
        if self._click(self._pick(QAbstractItemView), how=QTest.mouseDClick):
            self._retype()

    def right_click(self):
        self._click(self._pick(QAbstractScrollArea), button=RIGHT)

    def drag(self):
        if widget := self._pick(QAbstractScrollArea, QAbstractSlider):
            self._drag(widget, self._point_in(widget), self._point_in(widget))

    def use_menu(self, title=None):
        bar = self.window.menuBar()
        menus = [action for action in bar.actions() if title in (None, action.text())]
        self._click(bar, bar.actionGeometry(self.chance.choice(menus)).center())

    def switch_tab(self):
        if bar := self._pick(QTabBar):
            self._click(bar, bar.tabRect(self.chance.randrange(max(1, bar.count()))).center())

    def select(self):
        how = self.chance.choice([QTest.mouseClick] * 3 + [QTest.mouseDClick])
        if self._click(self.window.canvas, self._part(), how=how) and how is QTest.mouseDClick:
            self._retype()

    def draw_event(self):
        if self._click(self.window.canvas, how=QTest.mouseDClick):
            self._type(f"E{self.chance.randrange(99)}")
            self._press("Return")

    def draw_edge(self):
        canvas = self.window.canvas
        if self._click(canvas, QPoint(5, 5)):
            self._type("a")
            self._drag(canvas, self._part("event"), self._part("event"))
            self._press("Esc")

    def editing_key(self):
        self._press(self.chance.choice(EDITING_KEYS.split()))

    def running_key(self):
        self._press(*[self.chance.choice(RUNNING_KEYS.split())] * self.chance.choice((1, 1, 3)))

    def set_speed(self):
        if self._click(self._named("run.speed")):
            self._press("End", *["Left"] * self.chance.choice([0, 0, 0, *range(14)]))

    def rewind(self):
        timeline = self._named("timeline")
        self._drag(timeline, self._point_in(timeline), self._point_in(timeline))

    def intervene(self):
        table = self._named("state.table")
        cell = table.visualRect(table.model().index(self.chance.randrange(3), 1))
        if self._click(table, cell.center(), how=QTest.mouseDClick):
            self._retype()

    def open_sample(self):
        self.use_menu("&File")
        if menu := QApplication.activePopupWidget():
            for entry in [entry for entry in menu.actions() if entry.text() == "Sa&mples"]:
                self._click_entry(menu, entry)

    def save(self):
        self._press(self.chance.choice(("Ctrl+S", "Ctrl+S", "Ctrl+Shift+S", "Ctrl+O")))

    def close(self):
        self._press("Ctrl+W")

    def experiment(self):
        self._press("Ctrl+2", "F5")
        self.pause(self.chance.uniform(0, 0.6))
        if self.chance.random() < 0.4:
            self._press("Shift+F5")

    def fit(self):
        self._press("Ctrl+3")
        self._click(self._named("fit.data.file"))
        self.pause(self.chance.uniform(0, 0.6))

    def go_to_model(self):
        self._press("Ctrl+1")

    def wait(self):
        self.pause(self.chance.uniform(0.05, 0.6))

    def _named(self, name):
        return self.window.findChild(QWidget, name)

    def _pick(self, *kinds):
        found = [widget for kind in kinds for widget in self.window.findChildren(kind)]
        usable = [w for w in found if w.isEnabled() and not w.visibleRegion().isEmpty()]
        return self.chance.choice(usable) if usable else None

    def _part(self, *kinds):
        canvas = self.window.canvas
        drawn = canvas.graph.diagram.figures  # which are of an earlier model, after a rewind
        refs = [ref for ref in drawn if ref.kind in (kinds or ("event", "edge"))]
        return canvas.point_of(self.chance.choice(refs)) if refs else self._point_in(canvas)

    def _point_in(self, widget):
        # Tables fill from the top.
        down = self.chance.random() ** (2 if isinstance(widget, QAbstractItemView) else 1)
        if isinstance(widget, QAbstractButton):
            return QPoint(8, widget.height() // 2)
        size = getattr(widget, "viewport", lambda: widget)().size()
        return QPoint(int(self.chance.random() * size.width()), int(down * size.height()))

    def _aim(self, widget, point):
        """The native window and the place in it, or None if the point is out of sight."""
        self._lock_cluster_field()
        if widget is None or not widget.isVisible():
            return None
        surface, top = getattr(widget, "viewport", lambda: widget)(), widget.window()
        place = surface.mapTo(top, self._point_in(widget) if point is None else point)
        visible = top.rect().contains(place) and not place.isNull()
        return (top.windowHandle(), place) if visible else None

    def _click(self, widget, point=None, button=LEFT, how=QTest.mouseClick):
        if aim := self._aim(widget, point):
            how(aim[0], button, PLAIN, aim[1])
        return bool(aim)

    def _drag(self, widget, start, end):
        aims = [self._aim(widget, point) for point in (start, (start + end) / 2, end)]
        if all(aims):
            handle = aims[0][0]
            QTest.mousePress(handle, LEFT, PLAIN, aims[0][1])
            for _, place in aims[1:]:
                QTest.mouseMove(handle, place)
            QTest.mouseRelease(handle, LEFT, PLAIN, aims[-1][1])

    def _click_entry(self, menu, action):
        if isinstance(menu, QMenu) and menu.isVisible():
            menu.setActiveAction(action)  # scrolls it into sight
            self._click(menu, menu.actionGeometry(action).center())

    def _choose_from_popups(self):
        for _ in range(4):
            popup = QApplication.activePopupWidget()
            if isinstance(popup, QMenu):
                entries = [a for a in popup.actions() if a.isVisible() and a.isEnabled()]
                if entries := [entry for entry in entries if not entry.isSeparator()]:
                    self._click_entry(popup, self.chance.choice(entries))
            elif popup:
                self._press(*self.chance.choices(("Up", "Down", "Down"), k=2), "Return")
        while popup := QApplication.activePopupWidget():
            popup.close()

    def _lock_cluster_field(self):
        for window in self.windows.open:
            if field := window.findChild(QLineEdit, "experiment.scheduler"):
                field.setEnabled(False)

    def _press(self, *shortcuts):
        for shortcut in shortcuts:
            self._lock_cluster_field()
            if handle := QApplication.focusWindow():
                keys = QKeySequence(shortcut)[0]
                QTest.keyClick(handle, keys.key(), keys.keyboardModifiers())

    def _type(self, text):
        for character in text:
            self._lock_cluster_field()
            if not (target := QApplication.focusWidget()):
                return
            if character.isascii():
                QTest.keyClicks(target, character)
            else:
                composed = QInputMethodEvent()
                composed.setCommitString(character)
                QApplication.sendEvent(target, composed)

    def _retype(self):
        if isinstance(QApplication.focusWidget(), QLineEdit | QPlainTextEdit):
            texts = BAD_TEXT if self.chance.random() < 0.3 else GOOD_TEXT
            self._press("Ctrl+A", "Backspace")
            self._type(self.chance.choice(texts.split("|")))
            self._press(*self.chance.choice((["Return"], ["Return"], ["Tab"], ["Esc"], [])))

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QMessageBox):
            discard = dialog.button(QMessageBox.StandardButton.Discard)
            button = discard if self.leaving and discard else self.chance.choice(dialog.buttons())
            QTest.mouseClick(button, LEFT)
        elif isinstance(dialog, QFileDialog) and not dialog.isActiveWindow():
            dialog.activateWindow()  # or Qt would prefer the name it proposed to the one typed
        elif isinstance(dialog, QFileDialog) and not dialog.property("answered"):
            dialog.setProperty("answered", True)
            if path := self._file_for(dialog):
                box = dialog.findChild(QLineEdit, "fileNameEdit")
                box.setFocus()
                box.setText(str(path))
                # Posted, so that this timer is free to answer any question that follows.
                enter = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Return, PLAIN)
                QApplication.postEvent(dialog, enter)
        elif dialog:
            dialog.close()
        elif QThread.currentThread().loopLevel():
            # The menu of a scroll bar or a spin box holds up the click that opened it.
            self._choose_from_popups()

    def _file_for(self, dialog):
        if self.chance.random() < 0.1:
            return None
        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            return self.folder / f"saved{self.chance.randrange(5)}"
        fitting = "*.json" if "*.json" in dialog.selectedNameFilter() else "times.csv"
        choices = sorted(self.folder.glob(fitting if self.chance.random() < 0.85 else "*.*"))
        return self.chance.choice(choices) if choices else None
