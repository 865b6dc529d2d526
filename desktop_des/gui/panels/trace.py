"""The latest events that ran. A click on one goes back to it."""

import math

from PySide6.QtWidgets import QMenu, QWidget

from desktop_des.engine.debugging.snapshot import Snapshot
from desktop_des.engine.memory.logs import TraceRow
from desktop_des.gui.panels.causes import Causes
from desktop_des.gui.panels.live_panel import LivePanel, scheduler_name
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.live_table import Column, LiveTable, Row
from desktop_des.language.values import Entity, in_full
from desktop_des.support.numbers import common_decimals, show, show_call, time_digits

_COLUMNS = (Column("n", True), Column("Time", True), Column("Event"), Column("Scheduled by"))
_SAMPLED = 16  # rows that settle the decimals, so that the times line up
_HINT = "Click to go back to this event. Right-click to ask why it happened."


class Trace(LivePanel):
    def __init__(self, controller: RunController, causes: Causes, parent: QWidget) -> None:
        super().__init__(controller, parent)
        self._causes = causes
        self._shown_events = -1
        self.table = LiveTable(
            "trace.table", "Trace", self, empty="Events appear here as they run."
        )
        self.column.addWidget(self.table)
        self.table.chosen.connect(lambda row: controller.go_to_event(row.number))
        self.table.menu_wanted.connect(self._fill_menu)

    def show_snapshot(self, snapshot: Snapshot | None) -> None:
        if snapshot is None:
            self.table.show_list(_COLUMNS, [])
            return
        program = snapshot.program
        latest_rows = snapshot.trace.latest(_SAMPLED)
        digits = max(7, time_digits(snapshot.moment.clock))
        decimals = common_decimals([row.time for row in latest_rows], digits)

        def make(number: int) -> Row:
            row = snapshot.trace[number]
            call = show_call(row.event.name if row.event else "(deleted)", row.arguments)
            by = scheduler_name(program.checked.model, row.source)
            time = show(row.time, 8) if decimals is None else f"{row.time:.{decimals}f}"
            if not math.isclose(float(time), row.time, rel_tol=1e-5):
                time = show(row.time, 8)  # an early row, far smaller or finer than the latest
            cells = (f"{row.number:,}", time, call, by, *map(show, row.watches))
            latest = row.number == snapshot.moment.events
            entities = (in_full(each) for each in row.arguments if isinstance(each, Entity))
            return Row(
                cells, row, "\n".join([*entities, _HINT]), theme.colours().fired if latest else None
            )

        watches = (Column(text, True) for text in program.checked.run.watch)
        self.table.show_rows((*_COLUMNS, *watches), len(snapshot.trace), make)
        if snapshot.moment.events != self._shown_events:
            self._shown_events = snapshot.moment.events
            self.table.clearSelection()
            self.table.scrollToBottom()

    def _fill_menu(self, row: TraceRow | None, menu: QMenu) -> None:
        if row:
            menu.addAction("Why did this happen?", lambda: self._causes.ask_about(row.number))
            menu.addAction("Go back to this event", lambda: self.controller.go_to_event(row.number))
