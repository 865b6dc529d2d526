"""The model's plots: those over time stacked on one axis, and the others beside them."""

from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtWidgets import (
    QGraphicsScene,
    QHBoxLayout,
    QMenu,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from desktop_des.engine.debugging import extremes
from desktop_des.engine.debugging.snapshot import Snapshot
from desktop_des.gui.files.save_dialogs import ask_where_to_export
from desktop_des.gui.panels.live_panel import LivePanel
from desktop_des.gui.panels.range_note import RangeNote
from desktop_des.gui.plots import export, menus
from desktop_des.gui.plots.axes import as_html
from desktop_des.gui.plots.charts import CHARTS, Chart, TimeChart
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.controls import tool_button
from desktop_des.model.plots import plots_of
from desktop_des.model.records import Plot
from desktop_des.support.errors import ModelError

_LEAST_HEIGHT = 54
_MOST_PLOTS = 24
_CLOSEST_ZOOM = 1e-11  # of the time in view; much closer, and reals run out of digits
_ZOOMING_MILLISECONDS = 150
_RANGE_RULE = "Min and Max leave out the warm-up, and values held for no time."
_EMPTY = "No plots yet. Press + to choose a variable."


class PlotsPanel(LivePanel):
    def __init__(self, controller: RunController, parent: QWidget) -> None:
        self.charts: list[Chart] = []
        self._plots: tuple[Plot, ...] | None = None
        super().__init__(controller, parent)
        self._document = controller.document
        self.view: Any = pg.GraphicsLayoutWidget(self)
        self.view.setObjectName("plots.view")
        self.view.setAccessibleName("Plots")
        # An index of items can crash Qt when their bounds change unannounced, as with a zoom.
        self.view.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._open_plot_menu)
        self.view.scene().sigMouseMoved.connect(self._point_at)
        self.view.scene().sigMouseClicked.connect(self._travel)
        self._zooming = QTimer(self, singleShot=True, interval=_ZOOMING_MILLISECONDS)
        self._zooming.timeout.connect(self._look_closer)
        self._buttons = QVBoxLayout()
        self._buttons.setContentsMargins(2, 2, 0, 2)
        self._add = self._button("add", "plus", "Add a plot", self._open_new_plot_menu)
        self._follow = self._button(
            "follow", "arrow-expand-horizontal", "Follow the run", self.refresh
        )
        self._follow.setCheckable(True)
        self._follow.setChecked(True)
        self._button("export", "export-variant", "Export as PNG, SVG or CSV", self._export)
        self._buttons.addStretch()
        scroller = QScrollArea(self, widgetResizable=True)
        scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        scroller.setWidget(self.view)
        row = QHBoxLayout()
        row.setSpacing(2)
        row.addLayout(self._buttons)
        row.addWidget(scroller, 1)
        self._range_note = RangeNote("plots", _RANGE_RULE, self)
        self.column.addLayout(row, 1)
        self.column.addWidget(self._range_note)
        self._document.changed.connect(self._follow_document)
        self._follow_document()

    def _button(self, name: str, icon: str, text: str, slot: Callable[[], None]) -> QToolButton:
        button = tool_button(f"plots.{name}", icon, text, self)
        button.clicked.connect(lambda: slot())
        self._buttons.addWidget(button)
        return button

    @property
    def _time_charts(self) -> list[TimeChart]:
        return [chart for chart in self.charts if isinstance(chart, TimeChart)]

    def _follow_document(self) -> None:
        if (plots := plots_of(self._document.model)) != self._plots:
            self._plots = plots
            self._rebuild()

    def _rebuild(self) -> None:
        self.view.clear()
        self.view.setBackground(theme.colours().canvas)
        self.view.ci.setContentsMargins(2, 0, 12, 2)
        self.charts, colour = [], 0
        for plot in (self._plots or ())[:_MOST_PLOTS]:
            self.charts.append(CHARTS[plot.kind](plot, colour))
            colour += len(plot.series)
        timed = self._time_charts
        others = [chart for chart in self.charts if chart not in timed]
        stacks = [stack for stack in (timed, others) if stack]
        for column, stack in enumerate(stacks):
            layout = self.view.addLayout(row=0, col=column)
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(0)
            self.view.ci.layout.setColumnStretchFactor(column, 4 if stack is timed else 3)
            for row, chart in enumerate(stack):
                layout.addItem(chart.item, row=row, col=0)
                chart.item.getAxis("left").peers = [each.item.getAxis("left") for each in stack]
        for each in self.charts:
            each.item.vb.sigResized.connect(self.refresh)
        for chart in timed:
            chart.item.vb.sigRangeChangedManually.connect(lambda _, c=chart: self._zoomed(c))
            if chart is not timed[-1]:
                chart.item.getAxis("bottom").setStyle(showValues=False)
                chart.item.getAxis("bottom").setTicks([[]])
        if not self.charts:
            self.view.addLabel(as_html([(_EMPTY, None)]))
        line = self.fontMetrics().height()
        least = max(_LEAST_HEIGHT, round(3.5 * line))
        self.view.setMinimumHeight(max(len(timed) * least, len(others) * (least + line)))
        self.show_snapshot(self.controller.snapshot)

    def show_snapshot(self, snapshot: Snapshot | None) -> None:
        if self._follow.isChecked():
            # To the furthest time reached, so that going back does not move the picture.
            end = (snapshot.frontier.clock if snapshot else 0) or 1.0
            for timed in self._time_charts:
                timed.view = (0.0, end * 1.005)
        for timed in self._time_charts:
            timed.close_up = self.controller.report.close_up
        for chart in self.charts:
            chart.show(snapshot)
        views = {text: chart.view for chart in self._time_charts for text in chart.plot.series}
        beyond = extremes.explanation(snapshot, views) if snapshot else ""
        self._range_note.show_text(beyond, playing=self.controller.report.playing)
        # Left to itself the scene asks for painting later, a frame behind the other panels.
        self.view.viewport().update()

    def _zoomed(self, moved: TimeChart) -> None:
        self._follow.setChecked(False)
        low, high = moved.item.vb.viewRange()[0]
        if (lacking := abs(high) * _CLOSEST_ZOOM - (high - low)) > 0:
            low, high = low - lacking / 2, high + lacking / 2
        for chart in self._time_charts:
            chart.view = (low, high)
        self._zooming.start()
        self.refresh()

    def _look_closer(self) -> None:
        snapshot = self.controller.snapshot
        if snapshot and any(s.written > len(s.recent) for s in snapshot.series.values()):
            for chart in self._time_charts[:1]:
                self.controller.look_closer(*chart.view)

    def _chart_at(self, point: QPointF) -> Chart | None:
        return next((c for c in self.charts if c.item.sceneBoundingRect().contains(point)), None)

    def _time_at(self, point: QPointF) -> float | None:
        for chart in self._time_charts:
            if chart.item.vb.sceneBoundingRect().contains(point):
                return float(chart.item.vb.mapSceneToView(point).x())
        return None

    def _point_at(self, point: QPointF) -> None:
        for chart in self._time_charts:
            chart.cursor = self._time_at(point)
        if not self.controller.report.playing:
            self.refresh()

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(QPointF(-1, -1))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._plots is not None:
            # Not at once: Qt is walking the widgets, some of which rebuilding destroys.
            QTimer.singleShot(0, self, self._follow_theme)

    def _follow_theme(self) -> None:
        if self.view.backgroundBrush().color() != theme.colours().canvas:
            self._rebuild()

    def _travel(self, click: Any) -> None:
        time = self._time_at(click.scenePos())
        chart = self._chart_at(click.scenePos())
        if time is None or click.button() != Qt.MouseButton.LeftButton:
            return
        height = chart.item.vb.mapSceneToView(click.scenePos()).y() if chart else 0
        if isinstance(chart, TimeChart) and (spike := chart.spike_at(time, height)):
            self.controller.send(lambda player: player.go_to_value(*spike), "travel")
        else:
            self.controller.go_to_time(max(time, 0))

    def _new_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return menu

    def _open_new_plot_menu(self) -> None:
        menu = self._new_menu()
        menus.fill_new_plot_menu(menu, self._document)
        menu.popup(self._add.mapToGlobal(self._add.rect().topRight()))

    def _open_plot_menu(self, point: QPoint) -> None:
        menu = self._new_menu()
        if chart := self._chart_at(self.view.mapToScene(point)):
            menus.fill_plot_menu(menu, self._document, self.charts.index(chart))
            menu.addSeparator()
        menus.fill_new_plot_menu(menu.addMenu("Add a plot"), self._document)
        menu.addAction("Export…", self._export)
        menu.popup(self.view.mapToGlobal(point))

    def _export(self) -> None:
        if path := ask_where_to_export(self, self._document, "Export plots", export.FILTERS):
            try:
                export.export_plots(self.view, self.charts, path)
                self._document.message.emit(f"Exported {path.name}.")
            except ModelError as error:
                self._document.message.emit(str(error))
