"""The Run menu and its part of the toolbar: transport, speed and clock."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QMenu,
    QSizePolicy,
    QSlider,
    QToolBar,
    QToolButton,
    QWidget,
)

from desktop_des.engine.debugging.player import Pace, Player
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.actions import make_action
from desktop_des.gui.widgets.eliding import ElidingComboBox, ElidingLabel, LineField
from desktop_des.support.numbers import show, show_time

_EVENT_RATES = (1, 2, 3, 5, 10, 20, 50, 100, 300, 1e3, 1e4, 1e5, 1e6, math.inf)
_TIME_RATES = (0.01, 0.1, 0.3, 1, 2, 5, 10, 20, 50, 100, 1e3, 1e4, 1e6, math.inf)
_FIRST_SPEED = 3
_PACE_LETTERS = 14  # wide ones, which is room for "1,000,000 events/s"
_USUAL_CLOCK, _LEAST_CLOCK = "Clock 000.000 min · event 000", "0000000.00 min"


class RunBar(QObject):
    def __init__(self, controller: RunController, toolbar: QToolBar, parent: QWidget) -> None:
        super().__init__(parent)
        self._controller = controller
        self.menu = QMenu("&Run", parent)
        self._make_actions()
        toolbar.addSeparator()
        toolbar.addActions([self._reset, self._run_back, self._back, self._step, self._play])
        for action in (self._step, self._play):
            button = toolbar.widgetForAction(action)
            assert isinstance(button, QToolButton)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setFixedWidth(button.fontMetrics().horizontalAdvance("Pause") + 44)
        self._make_speed(toolbar)
        self._make_goal(toolbar)
        measure = toolbar.fontMetrics().horizontalAdvance
        self._clock = ElidingLabel(toolbar, width=measure(_USUAL_CLOCK))
        self._clock.setObjectName("run.clock")
        self._clock.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._clock.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self._clock.setMinimumWidth(measure(_LEAST_CLOCK))
        self._clock.setProperty("role", "heading")
        toolbar.addWidget(self._clock)
        controller.reported.connect(self._show)
        controller.document.changed.connect(self._show_pace)
        controller.document.selection_changed.connect(self._show)
        self._change_pace()
        self._show()

    def _action(
        self, name: str, text: str, icon: str, keys: str, slot: Callable[[], None]
    ) -> QAction:
        action = make_action(f"run.{name}", text, keys, slot, self.menu)
        action.setIcon(theme.icon(icon))
        action.setToolTip(f"{action.iconText()} ({keys.split()[0]})")
        self.menu.addAction(action)
        return action

    def _make_actions(self) -> None:
        run, add = self._controller, self._action
        self._play = add("play", "&Run", "play", "F5 Ctrl+R", self._toggle)
        self._step = add(
            "step", "&Step", "step-forward", "F10", lambda: run.go_forward(Player.step)
        )
        add(
            "instant",
            "Step to the next &instant",
            "skip-next",
            "Ctrl+F10",
            lambda: run.go_forward(Player.step_instant),
        )
        add("goal", "Run &to…", "ray-end-arrow", "Ctrl+G", self._ask_for_goal)
        self.menu.addSeparator()
        self._back = add(
            "back", "Step &back", "step-backward", "F8", lambda: run.send(Player.step_back)
        )
        self._run_back = add(
            "run_back",
            "Run back to the previous breakpoint",
            "rewind",
            "Shift+F8",
            lambda: run.send(Player.run_back),
        )
        self._reset = add("reset", "R&eset", "restart", "Shift+F5 Ctrl+Shift+R", run.reset)
        self.menu.addSeparator()
        self.toggle_breakpoint = add(
            "breakpoint",
            "Toggle break&point",
            "record-circle-outline",
            "F9",
            lambda: run.toggle_breakpoints(run.document.graph_selection),
        )

    def _make_speed(self, toolbar: QToolBar) -> None:
        self._speed = QSlider(Qt.Orientation.Horizontal, toolbar)
        self._speed.setObjectName("run.speed")
        self._speed.setAccessibleName("Speed")
        self._speed.setRange(0, len(_EVENT_RATES) - 1)
        self._speed.setPageStep(2)
        self._speed.setValue(_FIRST_SPEED)
        self._speed.setMinimumWidth(60)
        self._speed.setMaximumWidth(120)
        self._unit = ElidingComboBox(toolbar)
        self._unit.setObjectName("run.pace")
        self._unit.setAccessibleName("Pace")
        self._unit.setToolTip("Pace the run by events, or by model time")
        self._unit.addItems(["", ""])
        self._unit.setSizeAdjustPolicy(
            self._unit.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._unit.setMinimumContentsLength(_PACE_LETTERS)
        self._unit.setMinimumWidth(self._unit.fontMetrics().horizontalAdvance("100 events/s") + 30)
        self._unit.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        for widget in (self._speed, self._unit):
            toolbar.addWidget(widget)
        self._speed.valueChanged.connect(self._change_pace)
        self._unit.currentIndexChanged.connect(self._change_pace)

    def _make_goal(self, toolbar: QToolBar) -> None:
        hint = "Run to time, or +N events"
        self._goal = LineField(
            toolbar, hint, width=toolbar.fontMetrics().horizontalAdvance(hint) + 20
        )
        self._goal.setObjectName("run.to")
        self._goal.setAccessibleName("Run to")
        self._goal.setToolTip("Type a time such as 120, or +50 for fifty events, and press Enter")
        self._goal.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self._goal.returnPressed.connect(self._run_to_goal)
        toolbar.addSeparator()
        toolbar.addWidget(self._goal)

    def _toggle(self) -> None:
        if self._controller.report.playing:
            self._controller.send(Player.pause)
        else:
            self._controller.go_forward(Player.play)

    def _ask_for_goal(self) -> None:
        self._goal.setFocus()
        self._goal.selectAll()

    def _run_to_goal(self) -> None:
        self._goal.selectAll()
        text = self._goal.text().strip()
        try:
            amount = int(text) if text.startswith("+") else float(text)
        except ValueError:
            amount = -1
        if not 0 <= amount < (2**60 if isinstance(amount, int) else math.inf):
            message = (
                f"'{text}' is neither a time, such as 120, nor a number of events, such as +50."
            )
            self._controller.document.message.emit(message)
        elif isinstance(amount, int):
            self._controller.go_forward(lambda player: player.step(amount))
        else:
            self._controller.go_forward(partial(_run_until, clock=amount))

    def _paces(self) -> list[Pace]:
        speed = self._speed.value()
        return [Pace("events", _EVENT_RATES[speed]), Pace("time", _TIME_RATES[speed])]

    def _change_pace(self) -> None:
        self._controller.set_pace(self._paces()[self._unit.currentIndex()])
        self._show_pace()

    def _show_pace(self) -> None:
        time_unit = self._controller.document.model.time_unit[:8] or "time"
        for index, pace in enumerate(self._paces()):
            unit = time_unit if pace.unit == "time" else "event" if pace.rate == 1 else "events"
            rate = f"{pace.rate:,.0f}" if pace.rate >= 1 else f"{pace.rate:g}"
            self._unit.setItemText(
                index, "Unlimited" if pace.rate == math.inf else f"{rate} {unit}/s"
            )

    def _show(self) -> None:
        report, snapshot = self._controller.report, self._controller.snapshot
        text = "&Pause" if report.playing else "&Run"
        if self._play.text() != text:
            self._play.setText(text)
            self._play.setIcon(theme.icon("pause" if report.playing else "play"))
            self._play.setToolTip(f"{self._play.iconText()} (F5)")
        events, clock = snapshot.moment if snapshot else (0, 0.0)
        self._back.setEnabled(events > 0)
        self._run_back.setEnabled(events > 0)
        self.toggle_breakpoint.setEnabled(bool(self._controller.document.graph_selection))
        unit = self._controller.document.model.time_unit[:20]
        time, count = f"{show_time(clock)} {unit}".rstrip(), f"event {events:,}"
        self._clock.setToolTip(theme.tooltip(f"Clock {show(clock, 17)} {unit}\n{count}"))
        self._clock.show_text(
            f"Clock {time}   ·   {count} ",
            f"{time} · {count}",
            f"{time}\n{count}",
            time,
            show_time(clock),
        )


def _run_until(player: Player, clock: float) -> None:
    """As with Run, a run that has ended starts again."""
    if player.history and player.history.run.stopped and clock >= player.history.run.clock:
        player.reset()
    player.run_until(clock)
