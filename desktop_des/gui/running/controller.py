"""The GUI thread's end of a document's run: commands go in, and reports come out on a timer."""

import time
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from desktop_des.engine.bytecode.probes import Breakpoint, Probes
from desktop_des.engine.debugging.interventions import Intervention
from desktop_des.engine.debugging.player import Pace, Report
from desktop_des.engine.debugging.snapshot import Focus, Snapshot
from desktop_des.engine.run.replications import Replica
from desktop_des.gui.document.document import Document
from desktop_des.gui.running.worker import Command, Worker
from desktop_des.gui.tasks.garbage import GarbageCollector
from desktop_des.language import tree
from desktop_des.language.diagnostics import Place
from desktop_des.model.plots import plots_of
from desktop_des.model.refs import Ref

TRACE_ROWS = 1024
_FRAME_MILLISECONDS = 25
_TYPING_MILLISECONDS = 500


class RunController(QObject):
    # There is a new `report`.
    reported = Signal()
    # Sent on every tick of the timer, for whatever moves between reports.
    frame = Signal()
    breakpoints_changed = Signal()
    # Sent before a command, so that open editors can commit their text.
    about_to_act = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.report = Report()
        self.pace = Pace()
        self.breakpoints: tuple[Breakpoint, ...] = ()
        self.pause_times: tuple[float, ...] = ()
        # Breakpoints and times that stay in their list, but do not pause the run.
        self.turned_off: frozenset[Breakpoint | float] = frozenset()
        self.watches: tuple[str, ...] = ()
        self._focus = Focus()
        self._opened: frozenset[str] = frozenset()
        self._readings = self._series = self._queues = frozenset[str]()
        # While the run plays, no report is taken before this time by `time.monotonic`. A view that
        # is slow to paint sets it rather than skip reports, so that all views show the same one.
        self.rest_until = 0.0
        self._done = 0
        self._compiling = False
        self._sent: tuple[tree.CheckedModel | None, Probes | None] = (None, None)
        self._garbage = GarbageCollector(self)
        self._worker = Worker()
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_MILLISECONDS)
        self._typing.timeout.connect(self._synchronise)
        self._frames = QTimer(self, interval=_FRAME_MILLISECONDS)
        self._frames.timeout.connect(self._pull)
        document.changed.connect(self._typing.start)
        self._synchronise()
        self._frames.start()

    @property
    def snapshot(self) -> Snapshot | None:
        return self.report.snapshot

    @property
    def compiling(self) -> bool:
        return self._compiling

    @property
    def settled(self) -> bool:
        """Whether `report` reflects every edit and command so far."""
        return self._done == self._worker.sent and not self._typing.isActive()

    def shut_down(self) -> None:
        self._frames.stop()
        self._typing.stop()
        if self._worker.is_alive():
            self._worker.shut_down()
        self._garbage.stop()

    def send(self, command: Command, replaces: str = "") -> None:
        """Carry out a command on the model as it now stands."""
        self.about_to_act.emit()
        self._synchronise()
        self._worker.send(command, replaces)

    def go_forward(self, command: Command) -> None:
        """Like `send`; but a model with errors has the first of them shown instead."""
        self.about_to_act.emit()
        if errors := self.document.checked.errors:
            self.document.message.emit(f"Cannot run yet. {errors[0].describe(self.document.model)}")
            self.document.reveal_requested.emit(errors[0].place)
        else:
            self.send(command)

    def reset(self) -> None:
        self.document.check_again()  # a data file may have changed
        self.send(lambda player: player.reset())

    def go_to_event(self, number: int) -> None:
        self.send(lambda player: player.go_to_event(number), "travel")

    def go_to_time(self, clock: float) -> None:
        self.send(lambda player: player.go_to_time(clock), "travel")

    def intervene(self, intervention: Intervention) -> None:
        self.go_forward(lambda player: player.intervene(intervention))

    def set_pace(self, pace: Pace) -> None:
        self.pace = pace
        self._worker.send(lambda player: player.set_pace(pace), "pace")

    def set_replica(self, replica: Replica) -> None:
        self._worker.send(lambda player: setattr(player, "replica", replica))
        self.reset()

    def look_at_pending(self, first: int, event: Ref | None) -> None:
        self._look(replace(self._focus, pending_from=first, pending_of=event and event.key))

    def look_closer(self, low: float, high: float) -> None:
        """Ask for the report's `close_up` to be of the stretch between these times."""
        self._worker.send(lambda player: player.look_closer(low, high), "closer")

    def open_elements(self, names: frozenset[str]) -> None:
        """Arrays and queues whose contents are being shown."""
        self._opened = names
        self._synchronise()

    def set_display_probes(
        self, readings: frozenset[str], series: frozenset[str], queues: frozenset[str]
    ) -> None:
        """What the canvas's displays want in each snapshot, by their texts."""
        if (readings, series, queues) != (self._readings, self._series, self._queues):
            self._readings, self._series, self._queues = readings, series, queues
            self._synchronise()

    def _look(self, focus: Focus) -> None:
        if focus != self._focus:
            self._focus = focus
            self._worker.send(lambda player: setattr(player, "focus", focus), "focus")

    def set_watches(self, watches: tuple[str, ...]) -> None:
        self.watches = watches
        self._synchronise()

    def set_breakpoints(self, points: tuple[Breakpoint, ...], times: tuple[float, ...]) -> None:
        self.breakpoints, self.pause_times = points, times
        self.turned_off &= {*points, *times}
        active = tuple(clock for clock in times if clock not in self.turned_off)
        self._worker.send(lambda player: setattr(player, "pause_times", active))
        self._synchronise()
        self.breakpoints_changed.emit()

    def turn_off_or_on(self, point: Breakpoint | float) -> None:
        self.turned_off ^= {point}
        self.set_breakpoints(self.breakpoints, self.pause_times)

    def toggle_breakpoints(self, refs: tuple[Ref, ...]) -> None:
        kept = tuple(point for point in self.breakpoints if point.at not in refs)
        added = tuple(map(Breakpoint, refs)) if kept == self.breakpoints else ()
        self.set_breakpoints((*kept, *added), self.pause_times)

    def _synchronise(self) -> None:
        self._typing.stop()
        model, checked = self.document.model, self.document.checked
        present = tuple(p for p in self.breakpoints if p.at is None or model.has(p.at))
        if present != self.breakpoints:
            self.breakpoints = present
            self.breakpoints_changed.emit()
        probes = self._probes()
        if probes != self._sent[1]:
            self._worker.send(lambda player: player.set_probes(probes))
        if checked is not self._sent[0]:
            valid = None if checked.errors else checked
            self._worker.send(lambda player: player.set_model(valid))
        self._sent = (checked, probes)
        bars = {t for p in plots_of(model) if p.kind == "bars" for t in p.series}
        queues = frozenset("".join(text.split()) for text in self._queues)
        arrays = self._opened | bars | {text.partition("[")[0] for text in queues}
        self._look(replace(self._focus, arrays=arrays, queues=self._opened | queues))

    def _probes(self) -> Probes:
        model = self.document.model
        plots = plots_of(model)
        return Probes(
            trace_rows=TRACE_ROWS,
            series=self._series | {t for p in plots if p.kind != "bars" for t in p.series},
            histograms=frozenset(t for p in plots if p.kind == "histogram" for t in p.series),
            readings=self._readings | {*(model.run.watch or ()), *self.watches},
            breakpoints=tuple(p for p in self.breakpoints if p not in self.turned_off),
        )

    def _pull(self) -> None:
        worker = self._worker
        if worker.ident is None:
            worker.start()  # only now, as loading the kernel would hold up the first paint
        report, done = worker.latest
        if report.playing and self.report.playing and time.monotonic() < self.rest_until:
            report, done = self.report, self._done
        self._done = done
        if report is not self.report or worker.compiling != self._compiling:
            before, self.report, self._compiling = self.snapshot, report, worker.compiling
            self.reported.emit()
            failure = self.snapshot and self.snapshot.failure
            if failure and not (before and before.failure):
                self._reveal(failure.place)
        self.frame.emit()
        if bug := worker.bug:
            worker.bug = None
            raise bug

    def _reveal(self, place: Place) -> None:
        if self.document.model.has(place.owner):
            self.document.reveal_requested.emit(place)
