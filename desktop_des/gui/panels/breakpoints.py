"""The list of breakpoints, with a line for adding one on a condition or a time."""

import math

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from desktop_des.engine.bytecode.probes import Breakpoint
from desktop_des.engine.debugging.snapshot import Snapshot
from desktop_des.gui.panels.live_panel import LivePanel
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.eliding import LineField
from desktop_des.gui.widgets.live_table import Column, LiveTable, Row
from desktop_des.support.numbers import show

_COLUMNS = (Column("Pause at"), Column("Condition (double-click)"), Column(""), Column(" "))
_EMPTY = "No breakpoints. Select an event or an edge and press F9, or type one above."


class Breakpoints(LivePanel):
    def __init__(self, controller: RunController, parent: QWidget) -> None:
        super().__init__(controller, parent)
        hint = "Pause when a condition becomes true (Q > 5), or at a time (120)"
        self._entry = LineField(self, hint)
        self._entry.setFrame(False)
        self._entry.setObjectName("breakpoints.add")
        self._entry.setAccessibleName("New breakpoint")
        self._entry.setTextMargins(4, 3, 4, 3)
        self.table = LiveTable("breakpoints.table", "Breakpoints", self, empty=_EMPTY)
        self.column.setSpacing(1)
        self.column.addWidget(self._entry)
        self.column.addWidget(self.table)
        remove = QAction("Remove", self.table)
        remove.setShortcut(QKeySequence.StandardKey.Delete)
        remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        remove.triggered.connect(lambda: self._replace(self.table.current_subject, None))
        self.table.addAction(remove)
        self._entry.returnPressed.connect(self._add)
        self.table.edited.connect(self._set_condition)
        self.table.menu_wanted.connect(self._fill_menu)
        controller.breakpoints_changed.connect(self.refresh)

    def show_snapshot(self, snapshot: Snapshot | None) -> None:
        model, refused = (
            self.controller.document.model,
            snapshot.program.probe_errors if snapshot else {},
        )
        rows = []
        for point in self.controller.breakpoints:
            if point.at is None or model.has(point.at):
                where = model.describe(point.at) if point.at else "any event that makes true"
                error = refused.get(point.condition, "")
                ink = theme.colours().error if error else None
                rows.append(Row((where, point.condition, error), point, ink=ink, editable=1))
        rows += [Row((f"time {show(time, 15)}",), time) for time in self.controller.pause_times]
        self.table.show_list(_COLUMNS, list(map(self._marked_if_off, rows)))

    def _marked_if_off(self, row: Row) -> Row:
        if row.subject not in self.controller.turned_off:
            return row
        return row._replace(cells=(*(*row.cells, "")[:2], "off"), ink=theme.colours().muted)

    def _add(self) -> None:
        text = self._entry.text().strip()
        try:
            time = float(text)
        except ValueError:
            self._replace(None, Breakpoint(None, text) if text else None)
        else:
            if not 0 < time < math.inf:
                self.controller.document.message.emit("A breakpoint's time must be after 0.")
                return
            self._replace(None, time)
        self._entry.clear()

    def _set_condition(self, point: Breakpoint, text: str) -> None:
        condition = text.strip()
        self._replace(point, Breakpoint(point.at, condition) if point.at or condition else None)

    def _replace(self, old: Breakpoint | float | None, new: Breakpoint | float | None) -> None:
        every = [*self.controller.breakpoints, *self.controller.pause_times, None]
        changed = dict.fromkeys(new if item == old else item for item in every)
        self.controller.set_breakpoints(
            tuple(item for item in changed if isinstance(item, Breakpoint)),
            tuple(item for item in changed if isinstance(item, float)),
        )

    def _fill_menu(self, subject: Breakpoint | float | None, menu: QMenu) -> None:
        if subject is not None:
            switch = "Turn on" if subject in self.controller.turned_off else "Turn off"
            menu.addAction(switch, lambda: self.controller.turn_off_or_on(subject))
            menu.addAction("Remove", lambda: self._replace(subject, None))
            menu.addAction("Remove all", lambda: self.controller.set_breakpoints((), ()))
