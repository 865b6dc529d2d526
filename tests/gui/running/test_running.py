import threading
import time

import pytest

import desktop_des
from desktop_des.engine.debugging.player import Pace, Player
from desktop_des.engine.native import loading
from desktop_des.language.check.checker import check
from desktop_des.model.refs import Ref
from tests.helpers import build, edge, server


@pytest.fixture
def open_model(user, tmp_path):
    def open_it(model):
        desktop_des.save(model, tmp_path / "model.json")
        window = user.start(tmp_path / "model.json")
        user.wait_for_run()
        return window

    return open_it


def run_flat_out(user):
    user.find("run.speed").setFocus()
    user.press("End", "F5")
    return user.wait_for_run()


def lit(window):
    items = window.canvas.graph.figure_items.items()
    return {ref: item.look.activity for ref, item in items if item.look.activity}


def test_the_first_start_is_ready_to_run_to_the_headless_result(user, window):
    snapshot, result = run_flat_out(user), desktop_des.run(user.model)
    assert (snapshot.stopped, *snapshot.moment) == ("time", result.events, 480)
    assert snapshot.outputs == result.outputs
    assert "stop time" in user.find("story").lines[0]


def test_a_step_lights_the_event_and_the_edges_it_fired(user, window):
    user.press("F10", "F10")
    user.wait_for_run()
    expected = (Ref("event", 2), Ref("edge", 2), Ref("edge", 3))
    assert lit(window) == dict.fromkeys(expected, "fired")
    user.press("Shift+F5")
    assert user.wait_for_run().moment == (0, 0)
    assert lit(window) == {}
    assert user.table("pending.table") == [("", "0", "Run", "5", "(start)")]


def test_run_reset_run_gives_the_same_trace(user, window):
    user.show_dock("Trace")
    run_flat_out(user)
    first = user.table("trace.table")
    user.press("Shift+F5")
    user.wait_for_run()
    assert user.table("trace.table") == []
    run_flat_out(user)
    assert user.table("trace.table") == first
    assert first[1] == ("2", "0.0000", "Enter", "Run", "1", "1")


def test_times_that_differ_are_shown_differently(user, open_model):
    delays = [edge("Run", "A", delay="0.1 + 0.2"), edge("Run", "A", delay=0.3)]
    open_model(build({"Run": "", "A": ""}, delays))
    user.press("F10")
    user.wait_for_run()
    assert [row[1] for row in user.table("pending.table")] == ["0.3", "0.30000000000000004"]


def test_a_failure_pauses_there_with_the_state_left_to_inspect(user, open_model):
    model = build(
        {"Run": "", "Tick": "n += 1\nx = 1 / (3 - n)"},
        [edge("Run", "Tick"), edge("Tick", "Tick", delay=2)],
        variables={"n": "int", "x": "real"},
    )
    window = open_model(model)
    assert run_flat_out(user).moment == (4, 4)
    said = user.find("run.banner").text
    assert "At time 4" in said
    assert "event Tick, changes, line 2, column 5" in said
    assert "division by zero" in said
    assert user.table("state.table")[0][:2] == ("n", "3")
    assert lit(window) == {Ref("event", 2): "error"}
    assert window.document.selection == (Ref("event", 2),)


def test_a_model_with_an_error_shows_it_instead_of_running(user, window):
    window.document.select([Ref("edge", 3)])
    user.fill("edge.condition", "s > 0")
    window.document.select([])
    user.press("F5")
    assert user.wait_for_run() is None
    assert window.document.selection == (Ref("edge", 3),)
    assert "Did you mean 'S'?" in window.statusBar().currentMessage()


def test_pause_answers_inside_an_endless_loop_and_names_it(user, open_model):
    slow_turn = "while True:\n    x = erlang(1000, 1)"
    window = open_model(build(slow_turn, variables={"x": "real"}))
    user.press("F5")
    user.wait_until(lambda: window.controller.snapshot.paused_at)
    user.press("F5")
    assert user.wait_for_run().failure is None
    assert "event Run, changes, line 1" in user.find("run.banner").text


def test_an_endless_zero_delay_cycle_is_named(user, open_model):
    open_model(build({"A": ""}, [edge("A", "A")]))
    run_flat_out(user)
    assert "A → A" in user.find("run.banner").text


def test_closing_during_a_run_stops_the_thread(user, open_model):
    window = open_model(server(stop_time=1e15))
    user.find("run.speed").setFocus()
    user.press("End", "F5")
    user.wait_until(lambda: window.controller.snapshot.moment.events > 1000)
    assert window.close()
    assert "simulation" not in [thread.name for thread in threading.enumerate()]


def test_editing_works_while_the_kernel_is_being_compiled(user, monkeypatch, tmp_path):
    monkeypatch.setenv("DESKTOP_DES_CACHE", str(tmp_path))
    monkeypatch.setattr(loading, "is_ready", lambda: False)
    window = user.start()
    user.wait_until(lambda: "Preparing the engine" in user.find("run.banner").text)
    window.document.select([Ref("event", 2)])
    user.fill("event.changes", "Q += 2")
    assert user.model.event(2).changes == "Q += 2"


@pytest.mark.parametrize(
    ("pace", "expected"),
    [
        (Pace("events", 1), (11, None)),
        (Pace("events", 50), (501, None)),
        (Pace("time", 3), (None, 30)),
    ],
)
def test_ten_seconds_at_a_pace(monkeypatch, pace, expected):
    now = [100.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    player = Player()
    player.set_model(check(server(stop_time=1e6)))
    player.set_pace(pace)
    player.play()
    for tick in range(161):
        now[0] = 100 + tick / 16
        player.tick()
    events, clock = player.history.moment
    assert expected in ((events, None), (None, clock))


def test_the_trace_widens_for_rows_that_scroll_into_sight(user, open_model):
    late = "An event with a long name"
    edges = [edge("A", "A", delay=1), edge("A", late, condition="clock == 40")]
    open_model(build({"A": "", late: ""}, edges, stop_time=40))
    user.show_dock("Trace")
    run_flat_out(user)
    table = user.find("trace.table")
    assert table.columnWidth(2) > table.fontMetrics().horizontalAdvance(late)


def test_why_explains_the_latest_event_unasked(user, window):
    user.show_dock("Why")
    for chain in (["Run"], ["Enter", "Run"], ["Start", "Enter", "Run"]):
        user.press("F10")
        user.wait_until(lambda c=chain: [row[2] for row in user.table("causes.table")] == c)


def test_a_run_that_was_edited_says_so_until_it_is_reset(user, window):
    user.press(*["F10"] * 4)
    window.document.select([Ref("edge", 4)])
    user.fill("edge.delay", "2")
    user.press("F10")
    user.wait_for_run()
    assert user.find("run.banner").text.startswith("Edited at time 4.40")
    user.click("run.banner.reset")
    assert (user.wait_for_run().moment, user.find("run.banner").text) == ((0, 0), "")
