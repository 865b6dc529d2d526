"""The open windows, one for each model."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QObject, QSize, Qt, QTimer

from desktop_des.gui.data.input_data import take_dropped
from desktop_des.gui.document.autosave import Autosave, Orphan, UnsavedWork, orphans
from desktop_des.gui.document.disk_watch import DiskWatch
from desktop_des.gui.document.recovery import RecoveryOffer
from desktop_des.gui.files.drops import BATCH_SUFFIX, DATA_SUFFIXES, FileArrivals
from desktop_des.gui.files.recent import note_recent
from desktop_des.gui.running.replay import Replay, ReplayBanner
from desktop_des.gui.shell.import_report import add_import_report
from desktop_des.gui.shell.main_window import MainWindow
from desktop_des.gui.shell.memory import forget_closed_windows, return_large_blocks
from desktop_des.gui.shell.uncommitted import with_uncommitted_text
from desktop_des.gui.shell.window_layout import WindowLayout
from desktop_des.gui.shell.window_menus import ThemeMenu, WindowMenu, bring_forward
from desktop_des.gui.widgets.banner import Banner, Tone
from desktop_des.gui.widgets.dialogs import show_message
from desktop_des.model.records import Model
from desktop_des.support import bundled
from desktop_des.support.errors import ModelError
from desktop_des.translate.opening import open_model
from desktop_des.translate.sigma.originals import converted_path, is_sigma_model
from desktop_des.translate.sigma.report import Remark

_CASCADE = 28
_Child = TypeVar("_Child", bound=QObject)


class Windows(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        return_large_blocks()
        self._windows: dict[int, MainWindow] = {}
        self._autosave_failure_told = False
        # On a timer, as a window sends `destroyed` before its children are destroyed.
        self._cache_timer = QTimer(self, singleShot=True, interval=0)
        self._cache_timer.timeout.connect(forget_closed_windows)
        self.arrivals = FileArrivals(self)
        # Queued, so that the file manager is not kept waiting on a message about a bad file.
        self.arrivals.arrived.connect(self._open_files, Qt.ConnectionType.QueuedConnection)
        if sys.platform == "darwin" and (application := QCoreApplication.instance()):
            application.installEventFilter(self.arrivals)

    @property
    def open(self) -> list[MainWindow]:
        """Oldest first."""
        return [window for window in self._windows.values() if window.isVisible()]

    def begin(self, path: Path | None) -> MainWindow:
        """The first window: this file, or else a copy of the carwash."""
        source = path or bundled.SAMPLES / "carwash.json"
        try:
            model, remarks = open_model(source)
        except ModelError as error:
            window = self.show(Model(events=()), None)
            show_message(window, f"Cannot open {source.name}.", str(error))
            return window
        if remarks is None:
            return self.show(model, path and path.absolute())
        return self._show_imported(model, remarks, source)

    def show(
        self,
        model: Model,
        path: Path | None,
        origin: MainWindow | None = None,
        prepare: Callable[[MainWindow], None] | None = None,
    ) -> MainWindow:
        """An untouched `origin` is replaced. A file that is open comes to the front."""
        window = self._showing(path)
        if window is None:
            window = self._make(model, path)
            if prepare:
                prepare(window)
            replaces = origin is not None and origin.untouched and not origin.document.modified
            if origin is None:
                _child(window, WindowLayout).restore()
                _child(window, RecoveryOffer).offer(orphans())
            else:
                _child(window, RecoveryOffer).offer(_child(origin, RecoveryOffer).waiting)
                _child(origin, RecoveryOffer).offer([])
                _place_like(window, origin, 0 if replaces else _CASCADE)
            window.show()
            window.windowHandle().installEventFilter(self.arrivals)
            if origin is not None and replaces:
                origin.close()
        if path:
            note_recent(path)
        bring_forward(window)
        return window

    def debug(self, replay: Replay, origin: MainWindow) -> MainWindow:
        """One replication of an experiment, in a window of its own."""
        name = replay.model.name or origin.file_menu.document_name
        window = self._make(replay.model.replace(name=f"{name} ({replay.scenario})"), None)
        window.canvas_area.column.insertWidget(
            0, ReplayBanner(replay, window.controller, window.canvas_area)
        )
        _place_like(window, origin, _CASCADE)
        window.show()
        window.windowHandle().installEventFilter(self.arrivals)
        bring_forward(window)
        return window

    def close_all(self) -> None:
        """Stops at the first window that the user keeps open."""
        for window in reversed(self.open):
            if not window.close():
                return

    def autosave_all(self) -> bool:
        """Whether all unsaved work now has a copy."""
        kept = [_child(window, Autosave).update() for window in self.open]
        return all(kept)

    def announce_bug(self, text: str) -> None:
        for window in self.open:
            _notify(window, "bug", text, "error")

    def _showing(self, path: Path | None) -> MainWindow | None:
        for window in self.open:
            shown = window.document.path
            if path and shown and shown.resolve() == path.resolve():
                return window
        return None

    def _make(self, model: Model, path: Path | None) -> MainWindow:
        window = MainWindow(model, path)
        window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        window.file_menu.window_requested.connect(partial(self.show, origin=window))
        window.file_menu.imported.connect(partial(self._show_imported, origin=window))
        window.file_menu.quit_requested.connect(self.close_all)
        window.replay_requested.connect(partial(self.debug, origin=window))
        window.setAcceptDrops(True)
        self._add_menus(window)
        self._watch_file(window)
        self._add_autosave(window)
        key, windows = id(window), self._windows
        windows[key] = window
        window.destroyed.connect(lambda: windows.pop(key, None))
        window.destroyed.connect(self._cache_timer.start)
        return window

    def _add_menus(self, window: MainWindow) -> None:
        layout = WindowLayout(window)
        window.file_menu.close_approved.connect(layout.remember)
        window.view_menu.addSeparator()
        window.view_menu.addMenu(ThemeMenu(window))
        reset = window.view_menu.addAction("&Reset layout")
        reset.setObjectName("view.reset_layout")
        reset.triggered.connect(layout.reset)
        menu = WindowMenu(lambda: self.open, window)
        window.menuBar().insertMenu(window.help_menu.menuAction(), menu)

    def _watch_file(self, window: MainWindow) -> None:
        watch = DiskWatch(window.document, window.commit_edits, window.workspaces)
        window.workspaces.column.insertWidget(0, watch)
        window.file_menu.would_overwrite_change = watch.would_overwrite_change
        window.file_menu.saved.connect(watch.accept_file)

    def _add_autosave(self, window: MainWindow) -> None:
        autosave = Autosave(window.document, partial(with_uncommitted_text, window=window), window)
        offer = RecoveryOffer(window.canvas_area)
        window.canvas_area.column.insertWidget(0, offer)
        autosave.failed.connect(partial(self._tell_autosave_failure, window))
        offer.accepted.connect(partial(self._recover, window))
        window.file_menu.saved.connect(autosave.update)
        window.file_menu.close_approved.connect(autosave.finish)
        window.file_menu.recovery_requested.connect(partial(_offer_recovery, window))

    def _tell_autosave_failure(self, window: MainWindow, reason: str) -> None:
        if not self._autosave_failure_told:
            self._autosave_failure_told = True
            _notify(window, "autosave", f"Autosave is not working: {reason}. Save often.")

    def _show_imported(
        self,
        model: Model,
        remarks: tuple[Remark, ...],
        source: Path,
        origin: MainWindow | None = None,
    ) -> MainWindow:
        window = self.show(model, None, origin, lambda new: add_import_report(new, source, remarks))
        _mark_unsaved(window, converted_path(source))
        note_recent(source)
        return window

    def _recover(self, origin: MainWindow, orphan: Orphan, work: UnsavedWork) -> None:
        window = self.show(work.model, None, origin)
        _mark_unsaved(window, work.original)
        if _child(window, Autosave).update():
            orphan.delete()
        if work.typing:
            _notify(
                window, "typing", f"This was being typed, and is not in the model: {work.typing}"
            )
        window.document.message.emit("Recovered as an unsaved copy.")

    def _open_files(self, paths: list[Path]) -> None:
        for path in paths:
            if windows := self.open:
                active = [window for window in windows if window.isActiveWindow()]
                _take_file((active or windows)[-1], path)


def _mark_unsaved(window: MainWindow, suggested: Path | None) -> None:
    """With no path of its own, the work cannot replace a file unless the user says so."""
    window.document.undo_stack.resetClean()
    window.file_menu.suggested_path = _child(window, Autosave).original = suggested


def _take_file(window: MainWindow, path: Path) -> None:
    suffix, spaces = path.suffix.lower(), window.workspaces
    if suffix not in (BATCH_SUFFIX, *DATA_SUFFIXES) or is_sigma_model(path):
        window.file_menu.open(path)
    elif suffix == BATCH_SUFFIX or any(page.shows_table for page in spaces.pages):
        spaces.go_to("Experiment").load_table(path)
    else:
        take_dropped(window, window.document, path)


def _place_like(window: MainWindow, origin: MainWindow, shift: int) -> None:
    fits = (
        origin.screen()
        .availableGeometry()
        .contains(origin.frameGeometry().translated(shift, shift))
    )
    window.resize(origin.size() if fits else origin.size() - QSize(shift, shift))
    window.move(origin.x() + shift, origin.y() + shift)
    window.setWindowState(origin.windowState() & ~Qt.WindowState.WindowActive)
    window.restoreState(origin.workspaces.dock_layout)


def _child(window: MainWindow, kind: type[_Child]) -> _Child:
    part = window.findChild(kind)
    assert part is not None
    return part


def _offer_recovery(window: MainWindow) -> None:
    found = orphans()
    _child(window, RecoveryOffer).offer(found)
    if not found:
        window.document.message.emit("There is no unsaved work to recover.")


def _notify(window: MainWindow, name: str, text: str, tone: Tone = "warning") -> None:
    notice = window.workspaces.findChild(Banner, name)
    if notice is None:
        notice = Banner(name, window.workspaces)
        notice.add_button("Dismiss", notice.hide)
        window.workspaces.column.insertWidget(0, notice)
    notice.show_text(text, tone)
