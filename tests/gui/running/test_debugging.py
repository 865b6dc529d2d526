"""Inspecting a run and travelling in it, by mouse and keyboard."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

import desktop_des
from desktop_des.model.refs import Ref
from desktop_des.support import bundled
from tests.helpers import build, edge, server
from tests.samples.support import sample


def begin(user, folder, model):
    desktop_des.save(model, folder / "model.json")
    window = user.start(folder / "model.json")
    user.wait_for_run()
    return window


def press(user, *keys):
    for key in keys:
        user.press(key)
        snapshot = user.wait_for_run()
    return snapshot


def enter(user, field, text):
    user.fill(field, f"{text}\n")
    return user.wait_for_run()


def flat_out(user):
    user.find("run.speed").setFocus()
    return press(user, "End", "F5")


def row_of(user, name):
    return [row[0].strip("▸▾ ") for row in user.table("state.table")].index(name)


def shown(user, name):
    return user.table("state.table")[row_of(user, name)][1]


def counter(stop_time=10, **keys):
    """`n` is the number of whole times passed."""
    edges = [edge("Run", "Tick", delay=1), edge("Tick", "Tick", delay="gap")]
    keys = {"variables": {"n": "int"}, "parameters": {"gap": 1}, **keys}
    return build({"Run": "", "Tick": "n += 1"}, edges, stop_time=stop_time, **keys)


def test_the_machine_centre_shows_the_books_lists(user, tmp_path):
    window = begin(user, tmp_path, sample("machine_centre"))

    def listed():
        return [" ".join(filter(None, row[:4])) for row in user.table("pending.table")]

    press(user, "F10", "F10")
    model = user.find("pending.table").model()
    titles = [column.title for column in model.columns]
    assert titles == ["", "Time", "Event", "Arguments", "Priority", "Scheduled by"]
    at_three = listed()
    assert at_three == [
        "3.2 FINISH 0, 1",
        "3.35 BREAKDOWN 1",
        "+ 3.37 ARRIVAL",
        "3.4 FINISH 1, 0",
        "3.43 REPAIRED 2",
        "9.01 BREAKDOWN 0",
    ]
    press(user, "F10")
    assert listed()[0] == "+ 3.2 START 0, 1"
    press(user, "F10", "F10")
    assert listed() == [
        "3.37 ARRIVAL",
        "× 3.4 FINISH 1, 0",
        "3.43 REPAIRED 2",
        "4.4 FINISH 0, 1",
        "+ 8.35 REPAIRED 1",
        "9.01 BREAKDOWN 0",
    ]
    assert "FINISH(1, 0), due at 3.4, is cancelled" in user.find("story").lines[1]
    user.click_cell("pending.table", 4, 2)
    chosen = user.model.edge(window.document.selection[0].key)
    assert (chosen.source, chosen.target) == ("BREAKDOWN", "REPAIRED")
    press(user, "F8", "F8", "F8")
    assert listed() == at_three


def test_ties_say_what_decided_them_and_the_list_filters(user, tmp_path):
    edges = [edge("Run", n, delay=1, priority=p) for n, p in (("A", 5), ("B", 5), ("C", 1))]
    begin(user, tmp_path, build(dict.fromkeys(("Run", "A", "B", "C"), ""), edges))
    assert "no variables" in user.find("state.table").empty_text
    press(user, "F10")
    rows = user.table("pending.table")
    assert [(row[2], row[-1]) for row in rows] == [("C", ""), ("A", "priority"), ("B", "fifo")]
    box = user.find("pending.filter")
    box.setFocus()
    QTest.keyClicks(box, "B")
    user.wait_for_run()
    assert [row[2] for row in user.table("pending.table")] == ["B"]


def test_a_long_list_scrolls_to_the_right_rows(user, tmp_path):
    edges = [
        edge("Run", "Fill", arguments=["0"]),
        edge("Fill", "Fill", arguments=["n + 1"], condition="n < 4999"),
        edge("Fill", "Due", delay="1 + n * 7 % 5000"),
    ]
    begin(user, tmp_path, build({"Run": "", "Fill(n: int)": "", "Due": ""}, edges))
    enter(user, "run.to", "0.5")
    table = user.find("pending.table")
    table.setFocus()
    for keys in (["PgDown"] * 20, ["Ctrl+End"]):
        press(user, *keys)
        rows = table.rows_in_sight()
        assert rows.start > 120
        assert [table.row(n).cells[1] for n in rows] == [str(n + 1) for n in rows]


def test_state_marks_changes_opens_contents_and_watches(user, tmp_path):
    begin(user, tmp_path, server())
    press(user, "F10", "F10")
    table = user.find("state.table")
    assert [n for n in ("S", "line") if table.row(row_of(user, n)).tint] == ["line"]
    for name in ("line", "seen"):
        user.click_cell("state.table", row_of(user, name))
        user.wait_for_run()
    assert user.table("state.table")[row_of(user, "line") + 1][0].strip() == "1.  id 1, arrived 0"
    assert shown(user, "seen[1]") == "0"
    enter(user, "state.watch", "S + 10 * len(line)")
    assert shown(user, "S + 10 * len(line)") == "11"
    enter(user, "state.watch", "nobody")
    assert "nobody" in shown(user, "nobody")


def test_displays_get_what_they_ask_for(user, tmp_path):
    lines = {"type": "queue", "shape": [3], "fields": [{"name": "x"}]}
    window = begin(user, tmp_path, build("line[2].put(7)", variables={"line": lines}))
    texts = ("len(line[2]) + 1", "len(line[2])", "line[2]")
    window.controller.set_display_probes(*(frozenset([text]) for text in texts))
    snapshot = press(user, "F10")
    assert snapshot.readings[texts[0]] == 2
    assert snapshot.series[texts[1]].points()[1][-1] == 1
    assert snapshot.variables[0].items == {2: [(7.0,)]}


def test_why_gives_the_chain_and_a_trace_row_goes_back(user, tmp_path):
    begin(user, tmp_path, counter())
    enter(user, "run.to", "+3")
    user.right_click_cell("pending.table", 0)
    user.choose_from_menu("Why is this pending?")
    user.wait_for_run()
    chain = [("pending", "3", "Tick"), ("3", "2", "Tick"), ("2", "1", "Tick"), ("1", "0", "Run")]
    assert [row[:3] for row in user.table("causes.table")] == chain
    user.show_dock("Trace")
    user.right_click_cell("trace.table", 1)
    user.choose_from_menu("Why did this happen?")
    user.wait_for_run()
    assert [row[:3] for row in user.table("causes.table")] == chain[2:]
    user.show_dock("Trace")
    user.click_cell("trace.table", 1, 2)
    assert user.wait_for_run().moment == (2, 1)
    assert shown(user, "n") == "1"


def test_breakpoints_of_every_kind_stop_it_both_ways(user, tmp_path):
    window = begin(user, tmp_path, counter(1e6))
    user.show_dock("Breakpoints")
    enter(user, "breakpoints.add", "n >= 50000")
    enter(user, "breakpoints.add", "70000.5")
    assert flat_out(user).moment.clock == 50000
    assert "n >= 50000" in user.find("run.banner").text
    assert press(user, "F5").moment.clock == 70000.5
    assert press(user, "Shift+F8").moment.clock == 50000
    window.document.select([Ref("event", 2)])
    assert press(user, "F9", "F5").moment.clock == 50001
    user.press("F9")
    window.document.select([Ref("edge", 1)])
    assert press(user, "F9", "Shift+F8", "Shift+F8").moment == (1, 0)


def test_interventions_are_marked_replayed_and_discard_the_future(user, tmp_path):
    begin(user, tmp_path, counter())
    enter(user, "run.to", "2.5")
    user.click_cell("state.table", 0, 1)
    user.press("F2")
    user.type("100\n")
    user.wait_for_run()
    user.click("pending.inject")
    user.choose("inject.event", "Tick")
    enter(user, "inject.delay", "0.25")
    assert [row[1] for row in user.table("pending.table")] == ["2.75", "3"]
    user.right_click_cell("pending.table", 1)
    user.choose_from_menu("Cancel this event")
    flat_out(user)
    assert shown(user, "n") == "108"  # at 2.75, 3.75 … 9.75
    timeline = user.find("timeline")
    assert "Set n to 100" in timeline.tooltip_at(timeline.x_of(2.5))

    def drag(*clocks):
        points = [QPoint(round(timeline.x_of(clock)), 12) for clock in clocks]
        QTest.mousePress(timeline, Qt.MouseButton.LeftButton, pos=points[0])
        QTest.mouseMove(timeline, points[1])
        QTest.mouseRelease(timeline, Qt.MouseButton.LeftButton, pos=points[1])
        user.wait_for_run()
        return shown(user, "n")

    assert [drag(9, 1.5), drag(1.5, 5), drag(5, 1.5)] == ["1", "103", "1"]
    user.right_click_cell("pending.table", 0)
    user.choose_from_menu("Cancel this event")
    snapshot = user.wait_for_run()
    assert (len(snapshot.log), snapshot.frontier, snapshot.pending) == (1, snapshot.moment, [])


def test_edits_carry_on_or_offer_a_reset(user, tmp_path):
    window = begin(user, tmp_path, counter())
    enter(user, "run.to", "2.5")
    window.document.select([Ref("event", 2)])
    user.fill("event.changes", "n += 10")
    window.document.select([Ref("edge", 2)])
    user.fill("edge.delay", "2")
    enter(user, "run.to", "6")
    assert shown(user, "n") == "22"
    (n,) = user.model.variables
    for change, said, value in (
        ({"initial": "7"}, "only on a reset", "7"),
        ({"type": "real"}, "cannot take up", "0"),
    ):
        press(user, "F10", "F10")
        window.document.edit("Change n", user.model.replace(variables=[n.replace(**change)]))
        user.wait_for_run()
        assert said in user.find("run.banner").text
        user.click("run.banner.reset")
        assert user.wait_for_run().moment == (0, 0)
        assert shown(user, "n") == value


def test_a_run_with_no_end_says_so_and_leads_to_the_stop_time(user, tmp_path):
    begin(user, tmp_path, counter(""))
    press(user, "F10")
    assert "no way to end" in user.find("run.banner").text
    user.click("run.banner.set")
    user.type("5")
    assert flat_out(user).moment.clock == 5
    assert user.find("run.banner").text == ""


@pytest.mark.parametrize("warm_up", ["", 1000])
def test_pausing_viewing_and_exporting_three_times_changes_nothing(user, tmp_path, warm_up):
    window = begin(user, tmp_path, server(stop_time=1e12, warm_up=warm_up))
    user.find("run.speed").setFocus()
    user.press("End")
    for name in ("a.csv", "b.png", "c.svg"):
        before = window.controller.snapshot.moment
        user.press("F5")
        user.wait_until(lambda before=before: window.controller.snapshot.moment > before)
        assert press(user, "F5").story
        user.click_cell("state.table", row_of(user, "line"))
        user.will_answer(tmp_path / name)
        user.click("plots.export")
        user.settle()
        assert (tmp_path / name).stat().st_size
    end = int(window.controller.snapshot.moment.clock) + 2000
    snapshot = enter(user, "run.to", end)
    unbroken = desktop_des.run(server(stop_time=end, warm_up=warm_up))
    assert (snapshot.moment.events, snapshot.outputs) == (unbroken.events, unbroken.outputs)
    for variable in snapshot.variables:
        for summary in variable.summaries:
            expected = unbroken.statistics[variable.symbol.name]
            assert (summary["mean"], summary["max"]) == (expected.mean, expected.max)


def test_a_new_goal_replaces_the_last(user, tmp_path):
    begin(user, tmp_path, counter())
    for clock in (7, 2):
        user.press("Ctrl+G")
        user.type(f"{clock}\n")
        assert user.wait_for_run().moment.clock == clock


def test_results_from_before_an_edit_say_so_and_running_again_renews_them(user, tmp_path):
    window = begin(user, tmp_path, counter(outputs={"ticks": "n"}))
    enter(user, "run.to", "10")
    user.click_cell("parameter.table", 0, 1)
    user.type("3\n")
    user.wait_for_run()
    assert "before the edit" in user.find("run.banner").text
    assert shown(user, "Outputs, from before the edit") == "Value"
    enter(user, "run.to", "10")
    assert shown(user, "ticks") == "4"  # at 1, 4, 7 and 10
    assert not window.findChild(QWidget, "run.banner").isVisible()


@pytest.mark.parametrize("text", ["n == 3", "3"])
def test_a_breakpoint_that_is_turned_off_stays_listed_but_is_passed(user, tmp_path, text):
    begin(user, tmp_path, counter())
    user.show_dock("Breakpoints")
    enter(user, "breakpoints.add", text)
    for switch, mark, clock in (("Turn off", True, 10), ("Turn on", False, 3)):
        user.right_click_cell("breakpoints.table", 0)
        menu = QApplication.activePopupWidget()
        QTest.keyClick(menu, Qt.Key.Key_Down)
        assert menu.activeAction().text() == switch
        QTest.keyClick(menu, Qt.Key.Key_Return)
        user.settle()
        assert ("off" in user.table("breakpoints.table")[0]) == mark
        assert enter(user, "run.to", "10").moment.clock == clock


def test_the_times_of_a_trace_line_up(user, tmp_path):
    begin(user, tmp_path, counter(parameters={"gap": 0.25}))
    user.show_dock("Trace")
    enter(user, "run.to", "+4")
    assert [row[1] for row in user.table("trace.table")] == ["0.00", "1.00", "1.25", "1.50"]


def test_a_variable_leads_back_to_its_last_change(user, tmp_path):
    begin(user, tmp_path, sample("hand_queue"))
    steps = desktop_des.Simulation(user.model)
    lengths = [0, *(steps.step() and steps.state["line"] for _ in range(12))]
    changes = [n for n in range(1, 12) if lengths[n] != lengths[n - 1]]
    enter(user, "run.to", "+12")
    user.right_click_cell("state.table", row_of(user, "line"))
    user.choose_from_menu("Go back to its last change")
    assert user.wait_for_run().moment.events == changes[-1]


@pytest.mark.parametrize("name", ["carwash", "call_centre"])
def test_saving_in_another_folder_is_no_edit_of_the_run(user, tmp_path, name):
    user.start().file_menu.open(bundled.SAMPLES / f"{name}.json", as_copy=True)
    user.settle()
    enter(user, "run.to", "1e9")
    user.will_answer(tmp_path / "mine.json")
    snapshot = press(user, "Ctrl+S")
    assert (snapshot.stopped is not None, list(snapshot.log)) == (True, [])


def test_a_chosen_pending_row_is_let_go_when_the_run_moves(user, tmp_path):
    begin(user, tmp_path, counter())
    user.click_cell("pending.table", 0, 1)
    assert user.find("pending.table").selectedIndexes()
    press(user, "F10")
    assert not user.find("pending.table").selectedIndexes()
