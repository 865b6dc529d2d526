"""The run's status: a banner for what needs attention, and what the latest step did."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QVBoxLayout, QWidget

from desktop_des.engine.debugging.interventions import EDITED
from desktop_des.engine.debugging.snapshot import Snapshot
from desktop_des.engine.run.runner import ENDINGS
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.banner import Banner
from desktop_des.gui.widgets.eliding import fit_text
from desktop_des.language.diagnostics import Place
from desktop_des.model.refs import Ref
from desktop_des.support.numbers import show_time

_STOP_TIME = Place(Ref("run"), "stop_time")
_OUTDATED = "These results are of the model before the edit. Run (F5) starts again with it."
_MOST_WAITS = 3
_TALL_WINDOW = 800  # pixels; from here on, each line of a story may take two rows


def _wrapped(text: str, metrics: QFontMetrics, width: int, rows: int) -> str:
    fitting = fit_text(text, metrics, width)
    cut = fitting.removesuffix(" …").rfind(" ")
    if rows == 1 or fitting == text or cut <= 0:
        return fitting
    return f"{text[:cut]}\n{_wrapped(text[cut + 1 :], metrics, width, rows - 1)}"


class RunBanner(Banner):
    def __init__(self, controller: RunController, parent: QWidget) -> None:
        super().__init__("run.banner", parent)
        self._controller = controller
        self._reset = self.add_button("Reset", controller.reset)
        self._set_end = self.add_button(
            "Set a stop time", lambda: controller.document.reveal_requested.emit(_STOP_TIME)
        )
        controller.reported.connect(self._show)

    def _endless(self) -> str:
        """The checker's warning that the run has no end, once the run is under way."""
        report, checked = self._controller.report, self._controller.document.checked
        if not (report.snapshot and report.snapshot.frontier.events):
            return ""
        return next((w.message for w in checked.diagnostics if w.place == _STOP_TIME), "")

    def _show(self) -> None:
        endless = ""
        report, snapshot = self._controller.report, self._controller.snapshot
        outdated = bool(snapshot and outdated_by_an_edit(snapshot))
        edited = "" if report.message else _edited(snapshot)
        self._reset.setVisible(
            bool(
                report.edit_error
                or report.reset_would_help
                or edited
                or (snapshot and snapshot.failure)
            )
        )
        if self._controller.compiling:
            self.show_text(
                "Preparing the engine. This happens once and takes up to half a minute. "
                "You can edit meanwhile."
            )
        elif report.edit_error:
            advice = "Reset to run the edited model, or undo the edit."
            self.show_text(
                f"This run cannot take up the edit. {report.edit_error} {advice}", "warning"
            )
        elif snapshot and snapshot.failure:
            self.show_text(f"The run failed. {snapshot.failure}", "error")
        elif snapshot and snapshot.paused_at and not report.playing:
            where = snapshot.paused_at.describe(snapshot.program.checked.model)
            self.show_text(f"Paused inside a long loop, at {where}.", "warning")
        elif outdated:
            self.show_text(_OUTDATED, "warning")
        elif snapshot and snapshot.stopped and snapshot.waits and not report.message:
            self._show_waits(snapshot)
        elif not report.message and (endless := self._endless()):
            self.show_text(endless, "warning")
        else:
            self.show_text(report.message or edited)
        self._set_end.setVisible(bool(endless))

    def _show_waits(self, snapshot: Snapshot) -> None:
        lines, more = list(snapshot.waits), len(snapshot.waiters) - _MOST_WAITS
        if more > 0:
            lines[_MOST_WAITS : _MOST_WAITS + more] = ["Future events lists the others."]
        if snapshot.next_time is None:
            self.show_text(" ".join(lines), "warning")
        else:
            self.show_text(" ".join(lines))


def outdated_by_an_edit(snapshot: Snapshot) -> bool:
    """Whether the model was edited after the last event of a run that has ended."""
    return bool(snapshot.stopped) and any(
        entry.description == EDITED and entry.moment.events == snapshot.moment.events
        for entry in snapshot.log
    )


def _edited(snapshot: Snapshot | None) -> str:
    """Says when the model was edited, or an error mended since would seem to be still there."""
    for entry in reversed(snapshot.log if snapshot else ()):
        if entry.description == EDITED and snapshot and entry.moment <= snapshot.moment:
            time = show_time(entry.moment.clock)
            return f"Edited at time {time}. Events before then ran as they were."
    return ""


class StoryLines(QWidget):
    """Of a fixed height, so that the canvas does not jump from step to step."""

    def __init__(self, controller: RunController, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("story")
        self._controller = controller
        self.lines = ("", "")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 0, 10, 5)
        layout.setSpacing(1)
        self._labels = [QLabel(self, textFormat=Qt.TextFormat.PlainText) for _ in range(2)]
        for label in self._labels:
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            layout.addWidget(label)
        layout.addStretch()
        self._labels[1].setProperty("role", "muted")
        controller.reported.connect(self._show)
        controller.document.changed.connect(self._show)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show()

    def _show(self) -> None:
        snapshot = self._controller.snapshot
        if self._controller.document.checked.errors and not (snapshot and snapshot.moment.events):
            self.lines = ("Not ready to run.", "The Problems panel says what is missing.")
        else:
            self.lines = self._lines(snapshot) if snapshot else ("Loading the engine…", "")
        heights = (2 if self.window().height() >= _TALL_WINDOW else 1, 2)
        for label, line, rows in zip(self._labels, self.lines, heights, strict=True):
            label.setText(_wrapped(line, label.fontMetrics(), self.width() - 20, rows))
        self.setFixedHeight(sum(heights) * self.fontMetrics().lineSpacing() + 8)
        self.setToolTip(theme.tooltip("\n".join(self.lines)))

    def _lines(self, snapshot: Snapshot) -> tuple[str, str]:
        if snapshot.stopped:
            ending = (
                f"The run ended at {show_time(snapshot.moment.clock)}: {ENDINGS[snapshot.stopped]}."
            )
            if snapshot.stopped in ("time", "empty") or not snapshot.story:
                return ending, "Run starts it again. Drag the timeline to look back."
            return ending, " ".join(snapshot.story.lines())
        if snapshot.story:
            first, second = snapshot.story.lines()
            return first, "It stopped part of the way through." if snapshot.failure else second
        if snapshot.moment.events or snapshot.failure:
            return ("Running…" if self._controller.report.playing else "Paused."), ""
        return "Ready.", "Step (F10) runs one event. Run (F5) keeps going at the speed chosen."
