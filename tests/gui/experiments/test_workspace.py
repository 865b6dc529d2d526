"""The Experiment workspace, worked as a user would."""

import csv
import json
import threading

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDockWidget
from scipy import stats

import desktop_des
from desktop_des.engine.debugging.player import Pace
from desktop_des.gui.experiments import runner as running
from desktop_des.gui.experiments.summary import as_asked
from desktop_des.gui.settings import style
from desktop_des.model.records import Factor, Output
from desktop_des.model.storage import files
from desktop_des.support.bundled import SAMPLES
from desktop_des.support.numbers import show
from tests.gui.clipping import clipped_numbers


def runner_of(window):
    return window.workspaces.current.runner


def rest(user):
    runner = runner_of(user.window)
    user.wait_until(lambda: runner.settled)
    return runner


def enter(user):
    user.click("workspace.experiment")
    return rest(user)


def run(user):
    user.press("F5")
    return rest(user).findings


def tick(user, name):
    box = user.find(f"experiment.{name}")
    QTest.mouseClick(box, Qt.MouseButton.LeftButton, pos=QPoint(8, box.height() // 2))
    rest(user)


def double_click_run(user, row):
    table = user.find("experiment.runs")
    table.scrollTo(table.model().index(row, 0))
    user.click_cell("experiment.runs", row)
    centre = table.visualRect(table.model().index(row, 0)).center()
    QTest.mouseDClick(table.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    return user.settle()


def run_to_the_end(user):
    user.window.controller.set_pace(Pace())
    user.wait_for_run()
    user.press("F5")
    return user.wait_for_run()


def docks(window):
    return {
        d.objectName(): d.isVisible() and d.geometry() for d in window.findChildren(QDockWidget)
    }


@pytest.fixture
def dice(user, tmp_path):
    """One draw in each run. It fails if the draw is below `bad`."""
    model = {
        "parameters": [{"name": "bad", "value": 0.0}, {"name": "scale", "value": 1}],
        "variables": [{"name": "u", "type": "real"}, {"name": "x", "type": "real"}],
        "events": [{"name": "Run", "changes": "u = uniform(0, 1)\nx = scale * sqrt(u - bad)"}],
        "outputs": [{"name": "result", "value": "x"}],
    }
    path = tmp_path / "dice.json"
    path.write_text(json.dumps({"format": "desktop-des", "version": 1, **model}))
    user.start(path)
    enter(user)
    return path


def test_docks_come_back_as_they_were_and_are_remembered_so(user, window):
    window.docks["inspector"].close()
    user.show_dock("Trace")
    before, size = docks(window), window.size()
    enter(user)
    assert not any(docks(window).values())
    assert window.size() == size
    user.press("F10")
    assert user.wait_for_run().moment.events == 0
    user.press("Ctrl+1")
    assert docks(window) == before
    user.press("F10")
    assert user.wait_for_run().moment.events == 1
    user.press("Ctrl+2")
    window.close()
    shown = {name for name, place in docks(user.start()).items() if place}
    assert shown == {name for name, place in before.items() if place}


def test_a_newcomer_finds_how_many_bays_are_needed(user, window):
    enter(user)
    tick(user, "vary.bays")
    user.choose("experiment.response", "Q.mean")
    rest(user)
    assert user.find("experiment.count").text() == "4 scenarios × 20 = 80 runs"
    user.click("experiment.run")
    values = rest(user).findings.runs[0].values("Q.mean")
    first, _, third, fourth = user.table("experiment.scenarios")
    half = stats.t.ppf(0.975, 19) * stats.sem(values)
    places = len(first[3].partition(".")[2])
    mean, half = f"{values.mean():.{places}f}", f"± {half:.{places}f}"
    assert first == ("1", "1", "20", mean, half, "baseline", "", "")
    # Cars come at least 3 minutes apart and wash in at most 7, so with 3 bays none ever waits.
    assert (third[3], third[-1], fourth[-1]) == (f"{0:.{places}f}", *["★ may be the smallest"] * 2)
    assert "a tie between bays = 3 and bays = 4" in user.find("experiment.verdict").text()
    assert "0 in every replication with bays = 3, bays = 4" in user.find("experiment.warnings").text
    user.choose("experiment.baseline", "bays = 2")
    user.choose("experiment.best", "Largest")
    rest(user)
    first, second, *_ = user.table("experiment.scenarios")
    assert (first[-1], second[-3]) == ("★ largest", "baseline")
    user.choose("experiment.best", "Smallest")
    field = user.find("experiment.target")
    QTest.keyClicks(getattr(field, "box", field), "0.1\r")
    exported = as_asked(rest(user).findings, rest(user).summary.question)
    assert exported.model.experiment.target == 0.1
    first, *_ = rows = user.table("experiment.scenarios")
    comments = ["misses", "★ the smallest that meets the target", *["no variation seen"] * 2]
    assert [row[-1] for row in rows] == comments
    places = len(first[3].partition(".")[2])
    # The interval on show is the one that the verdict rests on.
    assert first[4] == f"± {stats.t.ppf(1 - 0.025 / 4, 19) * stats.sem(values):.{places}f}"
    assert user.find("experiment.verdict").text().startswith("bays = 2 is the smallest value")
    assert not user.find("experiment.stale").isVisible()


def test_a_target_may_be_a_percentage_and_stays_with_its_response(user, window):
    enter(user)
    user.fill("experiment.target", "7%")
    assert user.model.experiment.target == 0.07
    user.choose("experiment.response", "Q.mean")
    assert user.find("experiment.target").toPlainText() == ""
    user.choose("experiment.response", "utilisation")
    assert user.find("experiment.target").toPlainText() == "0.07"


def test_the_definition_is_undone_and_saved_but_the_scheduler_is_not(user, dice):
    tick(user, "vary.scale")
    user.fill("experiment.values.scale", "2 to 8 by 3")
    assert user.model.experiment.factors[0].values == (2, 5, 8)
    user.press("Ctrl+Z")
    assert user.find("experiment.values.scale").toPlainText() == "1, 2, 3, 4"
    user.press("Ctrl+Y")
    user.fill("experiment.scheduler", "never-contacted")
    user.press("Ctrl+S")
    assert files.load(dice).experiment.factors[0].values == (2, 5, 8)
    assert "never-contacted" not in dice.read_text()


def test_errors_are_shown_in_place_and_stop_the_run(user, dice):
    user.fill("experiment.replications", "many")
    assert "whole number" in user.note("experiment.replications")
    assert run(user) is None
    user.press("Esc")
    assert user.find("experiment.replications").toPlainText() == "20"
    user.fill("experiment.replications", "5")
    user.fill("experiment.controls", "v = 0.5")
    rest(user)
    assert "Control variate 1" in user.note("experiment.plan")
    assert run(user) is None
    assert "Control variate 1" in user.find("experiment.news").text
    user.fill("experiment.controls", "u = 0.5")
    assert run(user).finished == 5
    assert user.table("experiment.savings")[0][0] == "Control variates"


def test_a_pasted_table_gives_its_scenarios_and_an_edit_dates_them(user, dice):
    user.choose("experiment.design", "A table")
    QApplication.clipboard().setText("scale\tbad\r\n2\t0\r\n7\t-0.5\r\n")
    user.click("experiment.table")
    user.press("Ctrl+V")
    run(user)
    assert [row[1:3] for row in user.table("experiment.scenarios")] == [("2", "0"), ("7", "-0.5")]
    tick(user, "antithetic")
    assert "out of date" in user.find("experiment.stale").text
    user.press("Ctrl+Z")
    assert not user.find("experiment.stale").isVisible()


@pytest.mark.parametrize("row", [6, 27])
def test_a_replication_opens_as_exactly_that_run(user, dice, row):
    tick(user, "vary.scale")
    tick(user, "antithetic")
    tick(user, "common_random_numbers")
    findings = run(user)
    scenario, name, listed = user.table("experiment.runs")[row]
    exact = findings.runs[row // 20].values("result")[row % 20]
    double_click_run(user, row)
    assert len(user.windows.open) == 2
    assert f"Replication {name} of seed 1, with {scenario}." in user.find("replay").text
    assert user.window.windowTitle().startswith(f"dice.json (scale = {row // 20 + 1})")
    assert run_to_the_end(user).outputs["result"] == exact
    user.press("F8")
    assert run_to_the_end(user).outputs["result"] == exact
    assert listed == show(float(exact))
    user.click("replay.use")
    plain = desktop_des.run(user.model).outputs["result"]
    assert plain != exact
    assert run_to_the_end(user).outputs["result"] == plain


def test_failed_replications_are_listed_first_and_fail_again(user, dice):
    tick(user, "vary.bad")
    user.fill("experiment.values.bad", "0.4")
    failures = run(user).runs[0].failures
    rows = user.table("experiment.runs")
    assert len(rows) == 20
    assert 0 < len(failures) < 20
    assert [row[1:3] for row in rows[: len(failures)]] == [
        (str(n), "failed") for n in sorted(failures)
    ]
    assert rows[0][3].startswith("Seed 1: ")
    assert f"{len(failures)} replications failed" in user.find("experiment.failures").text
    double_click_run(user, 1)
    assert str(run_to_the_end(user).failure) == failures[sorted(failures)[1]]


def test_drawn_parameters_split_the_variance_and_every_chart_draws(user, dice, recwarn):
    tick(user, "vary.scale")
    user.click("experiment.draw.scale")
    assert user.model.experiment.factors[0].distribution == "randint(1, 4)"
    assert len(run(user).runs) == 10
    assert user.find("experiment.verdict").text().startswith("Over 10 draws, result is ")
    assert {row[-1] for row in user.table("experiment.scenarios")} == {""}
    (split,) = user.table("experiment.splits")
    assert sum(float(share.rstrip("%")) for share in split[-2:]) == pytest.approx(100, abs=0.11)
    try:
        for choice, title, name in (
            ("light", "Against a parameter", "against"),
            ("dark", "Box plots", "boxes"),
        ):
            user.show_dock(title)
            style.choose_theme(choice)
            chart = user.find(f"experiment.{name}")
            chart.grab()
            assert chart.axes.items
    finally:
        style.choose_theme("system")
    assert not [warning for warning in recwarn if warning.category is RuntimeWarning]


def test_a_hypercube_reaches_a_precision(user, dice):
    tick(user, "vary.scale")
    user.choose("experiment.design", "Latin hypercube")
    user.fill("experiment.points", "4")
    user.choose("experiment.ending", "Until precise enough")
    user.fill("experiment.precision", "4%")
    findings = run(user)
    assert sorted(runs.scenario.parameters["scale"] for runs in findings.runs) == [1, 2, 3, 4]
    values = findings.runs[0].values("result")
    assert stats.t.ppf(0.975, len(values) - 1) * stats.sem(values) <= 0.04 * values.mean()


def start_a_long_one(user):
    runner = enter(user)
    user.fill("experiment.replications", "2000000")
    user.press("F5")
    user.wait_until(lambda: runner.summary)
    assert runner.running
    return runner


def test_cancel_keeps_what_has_finished_and_it_can_be_exported(user, window, tmp_path):
    runner = start_a_long_one(user)
    assert "left" in user.find("experiment.status").text()
    user.click("experiment.cancel")
    findings = rest(user).findings
    assert 0 < findings.finished == user.find("experiment.runs").row_count < 2_000_000
    assert "Stopped after" in user.find("experiment.status").text()
    user.fill("experiment.replications", "3")
    values = run(user).runs[0].values("utilisation")
    user.will_answer(tmp_path / "out.csv")
    user.click("experiment.export")
    user.wait_until(lambda: not runner.exporting)
    cells = {
        cell for row in csv.reader((tmp_path / "out.csv").read_text().splitlines()) for cell in row
    }
    assert {repr(value) for value in values.tolist()} <= cells


def test_closing_during_an_experiment_leaves_no_thread(user, window):
    start_a_long_one(user)
    user.will_answer("Discard")
    assert window.close()
    assert not [
        t for t in threading.enumerate() if t.name.startswith(("experiment", "replication"))
    ]


def test_the_window_answers_while_the_kernel_compiles(user, window, monkeypatch):
    def never_ready(while_waiting):
        while not threading.Event().wait(0.005):
            while_waiting()

    monkeypatch.setattr(running, "prepare_kernel", never_ready)
    runner = enter(user)
    user.press("F5")
    user.fill("experiment.replications", "7")
    assert (runner.running, user.model.experiment.replications) == (True, 7)
    user.press("Shift+F5")
    assert rest(user).findings is None


def test_values_can_be_typed_as_soon_as_a_parameter_is_ticked(user, window):
    enter(user)
    tick(user, "vary.bays")
    user.type("2, 3, 4, 5")
    assert [factor.values for factor in user.model.experiment.factors] == [(2, 3, 4, 5)]


def test_warnings_are_in_sight_and_all_can_be_listed(user, window, tmp_path):
    model = desktop_des.load(SAMPLES / "mmk.json")
    empty = [Output(name=f"ratio {n}", value=f"{n} / (k - k)") for n in range(3)]
    design = model.experiment.replace(factors=[Factor(name="k", values=(4, 5))], replications=5)
    run_for = model.run.replace(stop_time=1000, warm_up="")
    model = model.replace(outputs=(*model.outputs, *empty), experiment=design, run=run_for)
    window.document.edit("Replace", model)
    enter(user)
    run(user)
    wanted = desktop_des.experiment(model)
    assert user.find("experiment.verdict").text().startswith(wanted.answer)
    assert "still growing" in user.find("experiment.warnings").text
    assert clipped_numbers(window) == []
    user.click("experiment.warnings.all")
    box = user.find("experiment.warnings.list")
    assert box.text().split("\n\n") == wanted.warnings
    QTest.keyClick(box, Qt.Key.Key_Escape)
