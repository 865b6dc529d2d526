"""The plots in the window, by mouse and keyboard."""

import csv

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QPainter, QWheelEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import desktop_des
from desktop_des.model.records import Plot
from tests.gui.running.test_debugging import begin, counter, enter, flat_out, press
from tests.helpers import build, edge, server
from tests.samples.support import sample

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
LEFT = Qt.MouseButton.LeftButton


def point_in(plots, x, y, chart=0):
    return plots.view.mapFromScene(plots.charts[chart].item.vb.mapViewToScene(QPointF(x, y)))


def zoom_in(plots, point, notches):
    sheet = plots.view.viewport()
    keys, buttons = Qt.KeyboardModifier.NoModifier, Qt.MouseButton.NoButton
    where = (QPointF(point), QPointF(sheet.mapToGlobal(point)), QPoint(), QPoint(0, 120))
    for _ in range(notches):
        event = QWheelEvent(*where, buttons, keys, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(sheet, event)


def export(user, path):
    user.will_answer(path)
    user.click("plots.export")
    user.settle()
    return path


def test_a_model_without_a_choice_plots_its_first_variables(user, tmp_path):
    window = begin(user, tmp_path, server())
    assert [chart.plot.series for chart in window.docks.plots.charts] == [
        ("S",),
        ("lost",),
        ("line",),
    ]
    for chart in (2, 1, 0):
        point = point_in(window.docks.plots, 0.2 + chart / 4, 0.5, chart)
        user.right_click(window.docks.plots.view.viewport(), point)
        user.choose_from_menu("Remove this plot")
    user.press("Ctrl+S")
    assert desktop_des.load(tmp_path / "model.json").plots == ()
    assert window.docks.plots.charts == []


def test_overlay_mean_and_cursor(user, tmp_path):
    plots = begin(user, tmp_path, sample("hand_queue")).docks.plots
    flat_out(user)
    for path in (["Running mean"], ["Overlay", "W"]):
        user.right_click(plots.view.viewport(), point_in(plots, 1, 1))
        user.choose_from_menu(*path)
        user.wait_for_run()
    assert user.model.plots[0] == Plot(series=("N", "W"), mean=True)
    QTest.mouseMove(plots.view.viewport(), point_in(plots, 2.25, 1))
    user.wait_until(lambda: plots.charts[0].cursor)
    said = plots.charts[0].item.caption.toHtml()
    assert all(part in said for part in ("N = 3", "W = 2.2", f"mean {5.8 / 4.9:.4g}"))


def test_exports_hold_the_values_to_one_scale(user, tmp_path):
    model = sample("hand_queue").replace(
        plots=[Plot(series=["N"], kind=k) for k in ("time", "histogram")]
    )
    plots = begin(user, tmp_path, model).docks.plots
    flat_out(user)
    with export(user, tmp_path / "plots.csv").open() as file:
        rows = [(r["kind"], float(r["x"]), float(r["y"])) for r in csv.DictReader(file)]
    steps = [(0, 0), (0.4, 1), (1.6, 2), (2.1, 3), (2.4, 2), (3.1, 1), (3.3, 0), (3.8, 1), (4.9, 0)]
    shares = [(n, time / 4.9) for n, time in enumerate((0.9, 2.5, 1.2, 0.3))]
    np.testing.assert_allclose([row[1:] for row in rows], steps + shares)
    drawing = QImage(plots.view.viewport().size(), QImage.Format.Format_RGB32)
    with QPainter(drawing) as painter:
        QSvgRenderer(str(export(user, tmp_path / "plots.svg"))).render(painter)
    for picture, scale in ((drawing, 1), (QImage(str(export(user, tmp_path / "plots.png"))), 2)):
        for level, is_drawn in ((2, True), (2.5, False)):
            at = point_in(plots, 2.75, level) * scale
            colours = [picture.pixelColor(at + QPoint(0, dy)) for dy in range(-2, 3)]
            assert any(colour.saturation() > 60 for colour in colours) == is_drawn


def spiky():
    """`x` counts 0, 1, 2 over and over, but for one event."""
    changes = "n += 1\nx = 50 if n == 400001 else n % 3"
    edges = [edge("Tick", "Tick", delay="0 if n == 400001 else 1")]
    model = build({"Tick": changes}, edges, variables={"x": "int", "n": "int"}, stop_time=1e15)
    return model.replace(plots=[Plot(series=["x"])])


def test_a_spike_in_a_million_points_survives_zooming_and_panning_while_running(user, tmp_path):
    window = begin(user, tmp_path, spiky())
    plots, chart = window.docks.plots, window.docks.plots.charts[0]
    enter(user, "run.to", "1e6")
    user.press("F5")
    user.wait_until(lambda: window.controller.snapshot.moment.clock > 1e6)
    times, values = chart.curves[0].getData()
    assert (values.max(), times[-1]) == (50, window.controller.snapshot.moment.clock)
    start = point_in(plots, 400000, 20)
    zoom_in(plots, start, 5)
    low, sheet = chart.view[0], plots.view.viewport()
    QTest.mousePress(sheet, LEFT, pos=start)
    for step in (20, 40, 60):
        QTest.qSleep(15)  # pyqtgraph ignores moves that come faster
        QTest.mouseMove(sheet, start - QPoint(step, 0))
    QTest.mouseRelease(sheet, LEFT, pos=start - QPoint(60, 0))
    assert chart.view[0] > low > 0
    assert window.controller.report.playing
    assert chart.curves[0].getData()[1].max() == 50
    user.click("plots.follow")
    assert chart.view[0] == 0


def test_a_click_lands_on_a_spike_and_zooming_replays_the_detail(user, tmp_path):
    window = begin(user, tmp_path, spiky())
    plots, chart = window.docks.plots, window.docks.plots.charts[0]
    enter(user, "run.to", "1e6")
    QTest.mouseClick(plots.view.viewport(), LEFT, pos=point_in(plots, 400000, 30) + QPoint(2, 0))
    snapshot = user.wait_for_run()
    assert (*snapshot.moment, snapshot.variables[0].values) == (400001, 400000, [50])
    QTest.mouseClick(plots.view.viewport(), LEFT, pos=point_in(plots, 800000, 30))
    paused = user.wait_for_run().moment
    assert paused.clock == pytest.approx(800000, rel=0.005)
    zoom_in(plots, point_in(plots, 200000, 30), 34)
    user.wait_until(lambda: (close := chart.close_up) and close[:2] == chart.view)
    times, values = chart.curves[0].getData()
    assert len(times) > 20
    np.testing.assert_array_equal(values[:-2:2], (np.floor(times[:-2:2]) + 1) % 3)
    assert window.controller.snapshot.moment == paused


@pytest.mark.parametrize("value", ["1e308 * (-1) ** n", "1e-320 * n", "1e140", "5", "inf"])
def test_extreme_values_are_drawn_without_a_warning(user, tmp_path, value):
    model = counter(variables={"n": "int", "x": "real", "a": {"type": "real", "shape": [2]}})
    tick = model.event(2).replace(changes=f"n += 1\nx = {value}\na[0] = x")
    kinds = [
        Plot(series=["x"], kind=k, mean=True) for k in ("time", "histogram", "autocorrelation")
    ]
    kinds += [Plot(series=["x", "x"], kind="versus"), Plot(series=["a"], kind="bars")]
    window = begin(user, tmp_path, model.replace(events=[model.event(1), tick], plots=kinds))
    press(user, "F10", "F10")
    window.docks.plots.view.grab()
    assert flat_out(user).stopped == "time"
    window.docks.plots.view.grab()
