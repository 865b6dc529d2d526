"""The future event list, in running order, with what the last step added and cancelled."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QWidget

from desktop_des.engine.debugging.interventions import CancelPending
from desktop_des.engine.debugging.snapshot import PENDING_ROWS, Snapshot
from desktop_des.engine.memory.pending import Pending
from desktop_des.gui.panels.causes import Causes
from desktop_des.gui.panels.inject import InjectForm
from desktop_des.gui.panels.live_panel import LivePanel, scheduler_name
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.controls import tool_button
from desktop_des.gui.widgets.eliding import ElidingComboBox
from desktop_des.gui.widgets.live_table import Column, LiveTable, Row
from desktop_des.language.values import Entity, in_full
from desktop_des.model.refs import Ref
from desktop_des.support.numbers import show, show_apart, show_call, show_time, time_digits

_TIES = {
    "step": "its microstep is later: it is further down a chain of zero delays",
    "priority": "its priority number is larger",
    "fifo": "it was scheduled later, and ties go first in, first out",
    "lifo": "it was scheduled earlier, and ties go last in, first out",
}


class FutureEvents(LivePanel):
    def __init__(self, controller: RunController, causes: Causes, parent: QWidget) -> None:
        super().__init__(controller, parent)
        self._causes = causes
        self._shown_at: object = None
        self._filter = ElidingComboBox(self)
        self._filter.setObjectName("pending.filter")
        self._filter.setAccessibleName("Show pending events of")
        self._filter.setMaximumWidth(150)
        self._total = QLabel(self, textFormat=Qt.TextFormat.PlainText)
        self._total.setProperty("role", "muted")
        inject = tool_button("pending.inject", "plus", "Schedule an event by hand", self)
        inject.setCheckable(True)
        top = QHBoxLayout()
        top.setContentsMargins(6, 3, 4, 3)
        top.setSpacing(8)
        top.addWidget(self._filter)
        top.addWidget(self._total, 1)
        top.addWidget(inject)
        form = InjectForm(controller, self)
        self.table = LiveTable("pending.table", "Future events", self, empty="Nothing is pending.")
        self.column.addLayout(top)
        self.column.addWidget(form)
        self.column.addWidget(self.table)
        inject.toggled.connect(form.setVisible)
        self.table.chosen.connect(self._select_edge)
        self.table.menu_wanted.connect(self._fill_menu)
        self.table.verticalScrollBar().valueChanged.connect(self._look)
        self._filter.activated.connect(self._look)
        controller.document.changed.connect(self._list_events)
        self._events: list[tuple[Ref, str]] = []
        self._filter.addItem("All events")
        self._list_events()

    @property
    def _only(self) -> Ref | None:
        index = self._filter.currentIndex()
        return self._events[index - 1][0] if index > 0 else None

    def _list_events(self) -> None:
        model = self.controller.document.model
        events = [(ref, event.name) for ref, event in model.by_ref("event").items()]
        if events != self._events:
            refs, only, self._events = [ref for ref, _ in events], self._only, events
            self._filter.clear()
            self._filter.addItems(["All events", *(name for _, name in events)])
            self._filter.setCurrentIndex(refs.index(only) + 1 if only in refs else 0)
            self._look()

    def _look(self) -> None:
        stride = PENDING_ROWS // 4
        first = max(0, self.table.rows_in_sight().start // stride - 1) * stride
        self.controller.look_at_pending(first, self._only)

    def show_snapshot(self, snapshot: Snapshot | None) -> None:
        if snapshot is None:
            self._total.clear()
            self.table.show_list((), [])
            return
        if snapshot.moment != self._shown_at:  # a row now stands for another event
            self._shown_at = snapshot.moment
            self.table.clearSelection()
        self._total.setText(f"{snapshot.pending_total:,} pending")
        only, first = self._only, snapshot.pending_from
        cancelled = snapshot.story.cancelled[:20] if snapshot.story and not first else []
        cancelled = [entry for entry in cancelled if only is None or entry.event.id == only.key]
        entries = sorted([*cancelled, *snapshot.pending], key=lambda entry: entry.time)
        digits = time_digits(snapshot.moment.clock)
        times = show_apart([entry.time for entry in entries if not entry.waits], digits)
        times = [*times, *["waits"] * (len(entries) - len(times))]
        edges = snapshot.program.model.edges if snapshot.waiters else ()
        tests: dict[object, str] = {edge.owner: edge.when.text for edge in edges if edge.when}
        lifo = snapshot.program.checked.model.run.ties == "lifo"
        ties = {
            id(later): _tie(earlier, later, lifo)
            for earlier, later in zip(snapshot.pending, snapshot.pending[1:], strict=False)
            if earlier.time == later.time and not later.waits
        }
        has_arguments = any(event.parameters for event in snapshot.program.events.values())
        columns = [Column(""), Column("Time", True), Column("Event"), Column("Arguments")]
        columns += [
            Column("Until"),
            Column("Priority", True),
            Column("From" if tests else "Scheduled by"),
            Column("Tie"),
        ]
        keep = [True, True, True, has_arguments, bool(tests), True, True, bool(ties)]

        def make(number: int) -> Row:
            if not 0 <= number - first < len(entries):
                return Row(("", "…"))
            entry = entries[number - first]
            struck = any(entry is gone for gone in cancelled)
            until = tests.get(entry.source, "") if entry.waits else ""
            time, tie = times[number - first], ties.get(id(entry), "")
            row = _row(snapshot, entry, time, until, tie, struck)
            return row._replace(cells=[c for c, kept in zip(row.cells, keep, strict=True) if kept])

        shown = [column for column, kept in zip(columns, keep, strict=True) if kept]
        self.table.show_rows(shown, snapshot.pending_total + len(cancelled), make)

    def _select_edge(self, entry: Pending) -> None:
        document = self.controller.document
        if entry.source and entry.source.kind == "edge" and document.model.has(entry.source):
            document.select([entry.source])

    def _fill_menu(self, entry: Pending | None, menu: QMenu) -> None:
        if entry:
            menu.addAction("Why is this pending?", lambda: self._causes.ask_about_pending(entry))
            cancel = CancelPending(entry.serial)
            menu.addAction("Cancel this event", lambda: self.controller.intervene(cancel))


def _tie(earlier: Pending, later: Pending, lifo: bool) -> str:
    if earlier.microstep != later.microstep:
        return "step"
    return "priority" if earlier.priority != later.priority else "lifo" if lifo else "fifo"


def _row(snapshot: Snapshot, entry: Pending, time: str, until: str, tie: str, struck: bool) -> Row:
    colours, by = theme.colours(), scheduler_name(snapshot.program.checked.model, entry.source)
    added = not struck and entry.cause == snapshot.moment.events > 0
    call = show_call(entry.event.name, entry.arguments)
    told = [f"{call} waits until {until}" if until else f"{call} at {show(entry.time, 17)}"]
    if struck:
        told.append("The last step cancelled it.")
    elif entry.waits:
        told.append(f"Waiting since {show_time(entry.scheduled_at)} (event {entry.cause:,}).")
    elif entry.cause:
        told.append(
            f"Scheduled by {by} at {show_time(entry.scheduled_at)} (event {entry.cause:,})."
        )
    told += map(in_full, (each for each in entry.arguments if isinstance(each, Entity)))
    if tie:
        told.append(f"It ties with the row above, and goes after it because {_TIES[tie]}.")
    cells = ("×" if struck else "+" if added else "", time, entry.event.name)
    return Row(
        (*cells, ", ".join(map(show, entry.arguments)), until, show(entry.priority), by, tie),
        None if struck else entry,
        "\n".join(told),
        colours.cancelled if struck else colours.fired if added else None,
        struck=struck,
    )
