"""The timeline, the clock and the panels tell one story."""

import re

import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication

from tests.gui.clipping import texts_of
from tests.gui.running.test_debugging import begin, flat_out
from tests.gui.widgets.test_clipping import run_to
from tests.helpers import build, edge


def ticking(changes="n += 1", variables=None, **run):
    """Event k runs at time k - 1."""
    return build(changes, [edge("Run", "Run", delay=1)], variables=variables or {"n": "int"}, **run)


def fullness(user):
    timeline, clock = user.find("timeline"), user.window.controller.snapshot.moment.clock
    start = timeline.x_of(0)
    return (timeline.x_of(clock) - start) / (timeline.x_of(1e300) - start)


def test_the_timeline_runs_to_the_stop_time(user, window):
    user.press(*["F10"] * 5)
    assert 0 < user.wait_for_run().moment.clock < 8
    assert 0 < fullness(user) < 8 / 480
    assert texts_of(user.find("timeline")) == ["480"]


@pytest.mark.parametrize("stop_time", [None, 1e6])
def test_the_timeline_is_full_only_once_the_run_has_ended(user, tmp_path, stop_time):
    begin(user, tmp_path, ticking(stop_when="n > 60", stop_time=stop_time))
    for goal in (1, 10, 39, 50):
        run_to(user, goal)
        assert fullness(user) <= 0.8
        assert ("no stop time" in user.find("timeline").label) == (stop_time is None)
    flat_out(user)
    assert (fullness(user), user.find("timeline").label) == (1, "60")
    run_to(user, 15)
    assert fullness(user) == pytest.approx(0.25)
    user.press("Shift+F5")
    run_to(user, 15)
    assert user.find("timeline").label != "60"


class Paints(QObject):
    """Notes the moment that was current when each widget was last painted."""

    def __init__(self, controller, widgets):
        super().__init__(controller)
        self.moments = {}
        for widget in widgets:
            widget.installEventFilter(self)

    def eventFilter(self, widget, event):
        if event.type() == QEvent.Type.Paint:
            self.moments[widget] = self.parent().snapshot.moment
        return False


@pytest.mark.parametrize("tab", ["Plots", "Trace"])
def test_at_unlimited_speed_all_panels_show_one_moment(user, tmp_path, tab):
    window = begin(user, tmp_path, ticking(stop_time=1e12))
    user.show_dock(tab)
    lower = window.docks.plots.view if tab == "Plots" else user.find("trace.table")
    views = (window.canvas, lower, user.find("pending.table"), user.find("state.table"))
    paints = Paints(window.controller, [*(v.viewport() for v in views), user.find("timeline")])
    user.find("run.speed").setFocus()
    user.press("End", "F5")
    seen = {0}
    while len(seen) < 10:
        user.wait_until(lambda: window.controller.snapshot.moment.events not in seen)
        QApplication.processEvents()
        events = window.controller.snapshot.moment.events
        seen.add(events)
        assert float(re.search(r"\d+", user.find("run.clock").text())[0]) == events - 1
        assert float(user.table("pending.table")[0][1]) == events
        assert int(user.table("state.table")[0][1]) == events
        if tab == "Trace":
            assert user.table("trace.table")[-1][0] == f"{events:,}"
        else:
            assert window.docks.plots.charts[0].item.caption.toPlainText() == f"n = {events}"
        assert len(set(paints.moments.values())) == 1
    user.press("F5")


@pytest.mark.parametrize(("change", "end"), [("n += 1", "Max"), ("n -= 1", "Min")])
def test_now_beyond_its_range_is_explained_until_time_passes(user, tmp_path, change, end):
    begin(user, tmp_path, ticking(change, stop_time=10))
    run_to(user, 2)
    assert f"3 for no time yet, so {end} leaves it out" in user.note("state.range")
    run_to(user, 2.5)
    assert user.note("state.range") == ""


def test_rounding_never_puts_now_or_the_mean_above_max(user, tmp_path):
    begin(user, tmp_path, ticking("", {"x": "real = 12.3449", "y": "real = 12.3456"}, stop_time=2))
    flat_out(user)
    for _, now, mean, _, least, most in user.table("state.table"):
        assert now == mean == least == most


@pytest.mark.parametrize(
    ("changes", "warm_up", "reason"),
    [("n = 9 if clock == 1 else 1", 3, "the warm-up"), ("n = 9", None, "values held for no time")],
)
def test_a_plot_that_peaks_above_max_says_why(user, tmp_path, changes, warm_up, reason):
    edges = [edge("Run", "Run", delay=1), edge("Run", "Drop", delay=0.5 if warm_up else 0)]
    events = {"Run": changes, "Drop": "n = 1"}
    begin(
        user,
        tmp_path,
        build(events, edges, variables={"n": "int = 1"}, stop_time=6, warm_up=warm_up),
    )
    flat_out(user)
    assert user.table("state.table")[0][-1] == "1"
    assert user.note("plots.range") == f"n goes above Max, which leaves out {reason}."


def test_what_is_traced_comes_first_in_the_state_panel(user, tmp_path):
    variables = {"a": "int", "A": {"type": "int", "shape": [30, 30], "track": True}, "z": "real"}
    model = ticking(
        "A[25, 3] += 2\nz = 42.5", variables, watch=["z", "A[25, 3]", "z + 1"], stop_time=1.5
    )
    begin(user, tmp_path, model)
    flat_out(user)
    rows = user.table("state.table")
    assert [row[0] for row in rows] == ["z", "A[25,3]", "z + 1", "a", "▸ A"]
    assert [row[1] for row in rows[:3]] == ["42.5", "4", "43.5"]
    assert (rows[1][2], *rows[1][4:]) == ("2.667", "2", "4")
