"""Every label of an axis is distinct, and says where its tick is."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from desktop_des.gui.plots.static_plot import StaticPlot
from tests.gui.clipping import clipped_numbers
from tests.gui.panels.test_plots import export, point_in, zoom_in
from tests.gui.running.test_debugging import begin, flat_out
from tests.helpers import build, edge


def assert_right(axes):
    for side in ("left", "bottom"):
        axis = axes.getAxis(side)
        values = [float(text) for _, text in axis.drawn]
        assert len(set(values)) == len(values) >= 2, (side, axis.range)
        for (area, _), value in zip(axis.drawn, values, strict=True):
            point = axes.vb.mapSceneToView(axis.mapToScene(area.center()))
            low, high = axis.range
            assert abs((point.y() if side == "left" else point.x()) - value) < (high - low) / 50


def test_any_range_has_true_labels(styled_app, qtbot):
    sketch, random = StaticPlot("sketch", None), np.random.default_rng(15)
    qtbot.addWidget(sketch)
    sketch.resize(640, 260)
    sketch.show()
    for _ in range(60):
        low = random.uniform(-1, 1) * 10.0 ** random.integers(-5, 12)
        span = (low, low + abs(low) * 10 ** random.uniform(-4, 1))
        sketch.axes.setRange(xRange=span, yRange=span, padding=0)
        assert clipped_numbers(sketch) == []
        assert_right(sketch.axes)


@pytest.mark.parametrize("notches", [45, 120])
def test_zoomed_far_in_late_in_a_run(user, tmp_path, notches):
    model = build(
        "x += 0.001",
        [edge("Run", "Run", delay=1000)],
        variables={"x": "real = 1e9"},
        stop_time=3e6,
    )
    plots = begin(user, tmp_path, model).docks.plots
    flat_out(user)
    chart = plots.charts[0]
    where = point_in(plots, 2265800, np.mean(chart.item.vb.viewRange()[1]))
    zoom_in(plots, where, notches)
    user.wait_for_run()
    assert clipped_numbers(user.window) == []
    low, high = chart.item.vb.viewRange()[0]
    assert 2e6 < low < high < low + 100
    assert_right(chart.item)
    labels = [text for _, text in chart.item.getAxis("bottom").drawn]

    for point in (where + QPoint(9, 0), where):
        QTest.mouseMove(plots.view.viewport(), point)
    user.wait_until(lambda: chart.cursor)
    said = float(re.search(r"at (\S+)", chart.item.caption.toPlainText())[1])
    assert abs(said - chart.cursor) < (high - low) / 300

    drawing = ElementTree.parse(export(user, tmp_path / "plot.svg"))
    assert set(labels) <= {text.strip() for text in drawing.getroot().itertext()}
