"""Why an event happened: the chain of events that led to it, latest first."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from desktop_des.engine.debugging.snapshot import Snapshot
from desktop_des.engine.memory.logs import TraceRow
from desktop_des.engine.memory.pending import Pending
from desktop_des.gui.panels.live_panel import LivePanel
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.live_table import Column, LiveTable, Row
from desktop_des.language.symbols import in_one_line, is_else
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref
from desktop_des.support.numbers import show, show_call, show_time

_COLUMNS = (Column("n", True), Column("Time", True), Column("Event"), Column("Because"), Column(""))
_EMPTY = "At a pause, the latest event's causes appear here. Right-click any other to ask why."


class Causes(LivePanel):
    wanted = Signal()

    def __init__(self, controller: RunController, parent: QWidget) -> None:
        super().__init__(controller, parent)
        self._pending: Pending | None = None
        # The event at which the chain on show was asked for, or to which it has been followed.
        self._asked_at = 0
        self._asked_in_play = False
        self.table = LiveTable("causes.table", "Chain of causes", self, empty=_EMPTY)
        self.column.addWidget(self.table)
        self.table.chosen.connect(self._visit)
        self.table.menu_wanted.connect(self._fill_menu)

    def ask_about(self, number: int, pending: Pending | None = None) -> None:
        self._explain(number, pending)
        self.wanted.emit()

    def _explain(self, number: int, pending: Pending | None) -> None:
        snapshot = self.controller.snapshot
        self._pending, self._asked_at = pending, snapshot.moment.events if snapshot else 0
        self._asked_in_play = self.controller.report.playing
        self.controller.send(lambda player: player.explain(number))

    def ask_about_pending(self, entry: Pending) -> None:
        self.ask_about(entry.cause if entry.source else 0, entry)

    def show_snapshot(self, snapshot: Snapshot | None) -> None:
        model, chain, rows = self.controller.document.model, self.controller.report.causes, []
        at_rest = self.controller.settled and not self.controller.report.playing
        if snapshot is None or snapshot.frontier.events == 0:
            self._pending, self._asked_at = None, 0
        elif at_rest and snapshot.moment.events != self._asked_at:
            self._explain(snapshot.moment.events, None)
        elif self.controller.report.playing and not self._asked_in_play:
            self._pending, chain = None, ()  # they are of a moment that the run has left
        if entry := self._pending:
            call = show_call(entry.event.name, entry.arguments)
            because = _because(model, entry.source, entry.time - entry.scheduled_at)
            moment = ("waiting", "") if entry.waits else ("pending", show_time(entry.time))
            rows.append(Row((*moment, call, *because)))
        for link, cause in zip(chain, (*chain[1:], None), strict=False):
            call = show_call(link.event.name if link.event else "(deleted)", link.arguments)
            because = _because(model, link.source, cause and link.time - cause.time)
            rows.append(Row((f"{link.number:,}", show_time(link.time), call, *because), link))
        if chain and chain[-1].cause and chain[-1].source:
            more = "The chain goes on. Right-click the row above to follow it."
            rows.append(Row(("", "", more), ink=theme.colours().muted))
        self.table.show_list(_COLUMNS, rows)

    def _visit(self, link: TraceRow) -> None:
        self._asked_at = link.number
        self.controller.go_to_event(link.number)
        if link.source and link.source.kind == "edge":
            document = self.controller.document
            document.select([link.source] if document.model.has(link.source) else [])

    def _fill_menu(self, link: TraceRow | None, menu: QMenu) -> None:
        if link:
            menu.addAction("Why did this happen?", lambda: self.ask_about(link.number))


def _because(model: Model, source: Ref | None, delay: float | None) -> tuple[str, str]:
    """Who scheduled it, and on what condition."""
    if source is None or not model.has(source):
        return "it was scheduled by hand, or by a deleted edge", ""
    if source.kind != "edge":
        return ("it starts the run" if source.kind == "run" else "it is an exogenous event"), ""
    edge = model.at(source)
    when = "" if delay is None else f" with a delay of {show(delay)}" if delay else " at once"
    condition = "no earlier branch was taken" if is_else(edge.condition) else edge.condition
    reasons = [
        edge.each and f"for {edge.each}",
        edge.chance and f"by a chance of {edge.chance}",
        condition and f"as {condition}",
    ]
    did = f"made it wait until {in_one_line(edge.when)}" if edge.when else f"scheduled it{when}"
    return f"{edge.source} {did}", ", ".join(filter(None, reasons))
