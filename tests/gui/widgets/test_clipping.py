"""No number is cut short, whatever its size, the font's or the window's."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QLabel, QLineEdit, QListWidget, QWidget

import desktop_des
from desktop_des.gui.widgets.eliding import LineField
from desktop_des.model.records import Display, Plot
from desktop_des.model.refs import Ref
from desktop_des.support import bundled
from tests.gui.clipping import clipped_numbers, texts_of
from tests.gui.fitting.test_workspace import go_to, paste, ranking, rest
from tests.helpers import build, edge


@pytest.fixture(params=[1, 1.5], ids=["usual font", "large font"])
def font(request, styled_app):
    usual = styled_app.font()
    large = QFont(usual)
    large.setPointSizeF(usual.pointSizeF() * request.param)
    styled_app.setFont(large)
    yield
    styled_app.setFont(usual)


def extreme_model():
    model = build(
        {
            "Run": "",
            "Tick(size: real)": "huge = huge * 1.37 + 123456789.123\n"
            "tiny = -1.234567e-200 * clock\nwhole += 1234567890123\nt.record(huge)",
        },
        [
            edge("Run", "Tick", delay="2265800.123", arguments=["1234567.891"]),
            edge(
                "Tick",
                "Tick",
                delay=f"uniform(0.1, 0.2) + {'0.000012345678 + ' * 6}0",
                arguments=["size"],
            ),
        ],
        variables={
            "huge": "real = 123456789012.345678",
            "tiny": "real",
            "whole": "int",
            "t": {"type": "tally"},
        },
        parameters={"rate": 0.000123456789012345, "rates": [123456.789, 234567.891, 345678.912]},
        outputs={"an_output_with_a_long_name_12345": "whole * 1000"},
        stop_time=2265812.25,
    )
    kinds = ("value", "gauge", "queue", "sparkline")
    displays = [
        Display(
            id=n + 1,
            kind=kind,
            value="whole",
            label="A long title 12345678",
            position=(220 * n, 200),
        )
        for n, kind in enumerate(kinds)
    ]
    plots = [Plot(series=("huge", "whole", "t"), mean=True), Plot(series=("tiny",))]
    plots.append(Plot(kind="histogram", series=("t",)))
    return model.replace(displays=tuple(displays), plots=tuple(plots), time_unit="minutes")


def run_to(user, goal):
    user.press("Ctrl+G")
    user.type(f"{goal}\n")
    return user.wait_for_run()


def test_the_search_finds_each_way_in_which_qt_cuts_a_number(styled_app, qtbot):
    parent = QWidget()
    qtbot.addWidget(parent)
    label = QLabel("Clock 301.387", parent, alignment=Qt.AlignmentFlag.AlignRight)
    label.setGeometry(0, 0, label.fontMetrics().horizontalAdvance("01.387"), 20)
    QLineEdit("123456789012", parent).setGeometry(0, 30, 50, 24)
    listed = QListWidget(parent, horizontalScrollBarPolicy=Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    listed.addItem("987654321098")
    listed.setGeometry(0, 60, 60, 60)
    QLabel("Whole 42", parent).move(0, 130)
    parent.show()
    found = clipped_numbers(parent)
    assert [bug.split(":")[0].split("/")[1] for bug in found] == [
        "QLabel",
        "QLineEdit",
        "QListWidget",
    ]


@pytest.mark.parametrize("width", [1280, 1024])
def test_the_clock_is_whole_on_a_small_or_scaled_screen(user, window, width):
    window.resize(width, 690)
    run_to(user, 301.387)
    assert clipped_numbers(window) == []
    assert user.find("run.clock").isVisible()
    assert "301.387 min" in " ".join(texts_of(user.find("run.clock")))


def test_huge_and_tiny_numbers_are_whole_in_every_panel(font, user, tmp_path):
    desktop_des.save(extreme_model(), tmp_path / "extreme.json")
    window = user.start(tmp_path / "extreme.json")
    window.resize(1280, 690)
    assert run_to(user, 2265810.5).moment.clock == 2265810.5
    user.press("F10")
    user.wait_for_run()
    window.document.select([Ref("edge", 2)])
    window.document.message.emit("Numbers " + "123456789012345678 " * 30)
    for title in ("Trace", "Why", "Plots"):
        user.show_dock(title)
        user.wait_for_run()
        window.canvas.fit()
        assert clipped_numbers(window) == []
    for width in (150, 230, 310):
        window.resizeDocks([window.docks["state"]], [width], Qt.Orientation.Horizontal)
        user.settle()
        window.canvas.fit()
        assert clipped_numbers(window) == []
        for name in ("state.table", "pending.table"):
            user.find(name).horizontalScrollBar().setValue(width // 2)
        assert clipped_numbers(window) == []


def test_a_cell_opens_wide_enough_for_its_number(user, tmp_path):
    desktop_des.save(extreme_model(), tmp_path / "extreme.json")
    window = user.start(tmp_path / "extreme.json")
    user.click_cell("parameter.table", 0, 1)
    user.press("F2")
    assert user.find("cell").isVisible()
    assert clipped_numbers(window) == []
    user.press("Escape")


@pytest.mark.parametrize("sample", ["job_shop", "inventory"])
def test_a_sample_is_whole_at_its_end(user, sample):
    window = user.start(bundled.SAMPLES / f"{sample}.json")
    window.resize(1280, 690)
    assert run_to(user, 1e6).stopped
    window.canvas.fit()
    assert clipped_numbers(window) == []


@pytest.mark.parametrize("scale", [1e-9, 1e13])
def test_the_fit_workspace_is_whole(font, user, window, scale):
    user.click("workspace.fit")
    paste(user, (1000 + np.random.default_rng(4).exponential(5, 60)) * scale)
    ranking(user)
    rest(user)
    for width in (1280, 900):
        window.resize(width, 690)
        assert clipped_numbers(window) == []
    for tab in (1, 2):
        go_to(user, tab)
        for field in window.workspaces.current.findChildren(LineField):
            if field.isVisible() and not field.isReadOnly():
                user.fill(field.objectName(), "1234567.891234")
        rest(user)
        assert clipped_numbers(window) == []
