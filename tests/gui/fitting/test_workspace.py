"""The Fit workspace, worked as a user would."""

import subprocess
import sys
import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktop_des.data.inputs import values_of
from desktop_des.gui.fitting import calculations
from desktop_des.gui.fitting.proposal import DelayProposal
from desktop_des.gui.settings import style
from desktop_des.language.check.checker import check
from desktop_des.model.records import Input
from desktop_des.model.refs import Ref
from desktop_des.model.storage import files
from tests.helpers import build, edge

TIMES = np.random.default_rng(4).exponential(5, 200).round(5)


def small_model():
    edges = [edge("Run", "Run", delay=1), edge("Run", "Run", delay=2)]
    return build("", edges, stop_time=5).replace(time_unit="min")


@pytest.fixture
def page(user, tmp_path):
    """With the second edge selected."""
    model = small_model().replace(inputs=[Input(name="kept", values=(1.5, 2.5, 4.25, 9))])
    files.save(model, tmp_path / "model.json")
    user.start(tmp_path / "model.json").document.select([Ref("edge", 2)])
    user.click("workspace.fit")
    return user.window.workspaces.current


def rest(user):
    user.wait_until(lambda: not user.window.workspaces.current.busy)


def paste(user, values):
    QApplication.clipboard().setText("\n".join(map(str, values)))
    user.click("fit.data.paste")


def ranking(user):
    user.wait_until(user.find("fit.ranking").isVisible)
    return user.table("fit.ranking")


def choose_fit(user, name):
    row = [cells[0] for cells in ranking(user)].index(name)
    table = user.find("fit.ranking")
    table.scrollTo(table.model().index(row, 0))
    user.click_cell("fit.ranking", row)


def go_to(user, tab):
    bar = user.find("fit.tabs").tabBar()
    QTest.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(tab).center())
    rest(user)


def open_file(user, path, text):
    path.write_text(text)
    user.will_answer(path)
    user.click("fit.data.file")
    user.settle()


def test_one_click_puts_a_fit_on_the_selected_edge_and_undo_takes_it_back(user, page):
    before = user.model
    paste(user, TIMES)
    rest(user)
    rows = {cells[0]: cells for cells in ranking(user)}
    gaps = [float(cells[1].replace(",", "")) for cells in rows.values() if cells[1]]
    assert gaps == sorted(gaps)
    assert (rows["exponential"][5], rows["uniform"][5]) == ("not rejected", "rejected")
    choose_fit(user, "exponential")
    expected = f"exponential({TIMES.mean():.5g})"
    user.click("fit.copy")
    assert QApplication.clipboard().text() == expected
    user.click("fit.apply")
    assert [each.delay for each in user.model.edges] == ["1", expected]
    assert user.find("fit.outcome").text().startswith("Run → Run (2 of 2) now has the delay")
    assert user.window.minimumSizeHint().width() <= 1366
    assert user.window.minimumSizeHint().height() <= 700
    user.press("Ctrl+Z")
    assert user.model == before
    assert user.find("fit.outcome").text() == "At present its delay is 2."


def test_drawing_from_a_file_adds_its_input_once_even_after_save_as(user, page, tmp_path):
    open_file(user, tmp_path / "talk.csv", "Talk time\n" + "\n".join(map(str, TIMES)))
    ranking(user)
    (tmp_path / "other").mkdir()
    user.window.document.save(tmp_path / "other" / "model.json")
    choose_fit(user, "resampling")
    user.click("fit.apply")
    assert user.window.document.undo_stack.count() == 1
    user.choose("fit.edge", "Run → Run (1 of 2)")
    choose_fit(user, "empirical")
    user.click("fit.apply")
    model = user.model
    assert [each.delay for each in model.edges] == ["empirical(talk_time)", "talk_time.sample()"]
    assert [source.file for source in model.inputs] == ["", "../talk.csv"]
    assert list(values_of(model.inputs[1], model).values) == TIMES.tolist()
    assert not [found for found in check(model).diagnostics if found.severity == "error"]


def test_an_input_of_the_model_is_fitted_with_a_warning_and_reused(user, page):
    user.choose("fit.input", "Input kept")
    choose_fit(user, "resampling")
    assert "Only 4 values" in user.find("fit.warnings").text()
    assert user.find("fit.warnings").isVisible()
    user.click("fit.apply")
    assert (user.model.edge(2).delay, len(user.model.inputs)) == ("kept.sample()", 1)


def test_counts_are_discrete_unless_the_user_says_otherwise(user, page):
    counts = np.random.default_rng(2).poisson(6, 300)
    paste(user, counts)
    assert f"poisson({counts.mean():.5g})" in [cells[-1] for cells in ranking(user)]
    user.choose("fit.kind", "Continuous")
    names = [cells[0] for cells in ranking(user)]
    assert "normal" in names
    assert "poisson" not in names


def test_data_that_cannot_be_fitted_withdraw_the_last_offer(user, page):
    paste(user, TIMES)
    ranking(user)
    paste(user, [3, 3, 3])
    rest(user)
    assert "no spread" in user.find("fit.status").text()
    assert not user.find("fit.apply").isEnabled()
    assert not user.find("fit.expression").text()


def test_an_expert_gives_a_triangular_or_a_uniform(user, page):
    go_to(user, 2)
    for name, text in (("low", "2"), ("high", "10"), ("likely", "30")):
        user.fill(f"expert.{name}", text)
    rest(user)
    assert "must lie between" in user.find("expert.status").text()
    user.press("Backspace")
    rest(user)
    assert [cells[:2] for cells in user.table("expert.choices")] == [
        ("triangular", "5"),
        ("uniform", "6"),
    ]
    user.click("fit.apply")
    assert user.model.edge(2).delay == "triangular(2, 3, 10)"
    user.fill("expert.low", "soon")
    assert "Lowest must be a number" in user.find("expert.status").text()


def test_time_stamps_give_rates_that_go_on_an_edge_as_a_parameter(user, page, tmp_path):
    # For two days: one each ten minutes before noon, and one each five after it.
    minutes = [*range(0, 720, 10), *range(720, 1440, 5)]
    stamps = [f"2024-03-0{day} {m // 60:02}:{m % 60:02}" for day in (4, 5) for m in minutes]
    open_file(user, tmp_path / "calls.csv", "\n".join(["arrived", *stamps]))
    ranking(user)
    go_to(user, 1)
    assert [user.find(f"rates.{name}").text() for name in ("period", "cycle")] == ["60", "1440"]
    user.fill("rates.period", "700")
    rest(user)
    assert "whole number of periods" in user.find("rates.status").text()
    user.fill("rates.period", "720")
    rest(user)
    user.click("fit.apply")
    assert user.model.edge(2).delay == "nhpp(arrival_rates, 720, repeat=True)"
    assert [each.value for each in user.model.parameters] == [(0.1, 0.2)]
    assert not user.find("fit.apply").isEnabled()
    assert not [found for found in check(user.model).diagnostics if found.severity == "error"]
    user.click("fit.copy")
    assert QApplication.clipboard().text() == "nhpp([0.1, 0.2], 720, repeat=True)"
    user.fill("rates.cycle", "")
    rest(user)
    assert user.find("fit.expression").text() == "nhpp(arrival_rates2, 720)"


def test_the_plots_follow_the_theme(user, page):
    paste(user, TIMES)
    ranking(user)
    try:
        style.choose_theme("dark")
        sketch = user.find("fit.qq")
        user.wait_until(lambda: sketch.grab().toImage().pixelColor(2, 2).lightness() < 60)
        assert len(sketch.axes.items) == 2
    finally:
        style.choose_theme("system")


def test_closing_in_the_middle_of_a_fit_leaves_no_thread(user, page, monkeypatch):
    begun = threading.Event()

    def endless(_values, _kind, checkpoint):
        begun.set()
        while not threading.Event().wait(0.005):
            checkpoint()

    monkeypatch.setattr(calculations, "fit_distributions", endless)
    paste(user, TIMES)
    user.wait_until(begun.is_set)
    assert user.window.close()
    assert not [thread for thread in threading.enumerate() if thread.name == "fit"]


def test_the_workspace_opens_without_scipy():
    code = "import sys, desktop_des.gui.fitting.workspace; sys.exit('scipy.stats' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("heading", ["2024", "if", "clock", "x", "min", "{a}", "<b>", "", "²"])
def test_any_heading_gives_a_name_that_works_and_captures_nothing(heading):
    model = build("x = 1", [edge("Run", "Run", delay=1)], stop_time=5)
    placed = DelayProposal("{}.sample()", Input(name=heading, values=(1, 2))).applied_to(model, 1)
    assert placed.inputs[0].name != "x"
    assert not [found for found in check(placed).diagnostics if found.severity == "error"]


def test_a_far_tail_is_counted_but_does_not_squeeze_the_histogram():
    found = calculations.fit_distributions(np.r_[TIMES, 900, 950], "auto", lambda: None)
    edges, heights = found.histogram
    assert (found.beyond, found.fitting.n) == (2, 202)
    assert edges[-1] == pytest.approx(TIMES.max(), abs=1)
    assert heights @ np.diff(edges) == pytest.approx(200 / 202)


def test_a_blank_cell_is_asked_about_and_the_edge_says_where_its_fit_came_from(
    user, page, tmp_path
):
    rows = [f"{n},{'' if n == 7 else time}" for n, time in enumerate(TIMES)]
    open_file(user, tmp_path / "talk.csv", "\n".join(["call,talk", *rows]))
    rest(user)
    user.choose("fit.data.column", "talk")
    rest(user)
    assert user.find("fit.data.error").text().endswith("choose “leave out” beside Missing.")
    assert "question about the data" in user.find("fit.status").text()
    user.choose("fit.data.missing", "leave out")
    kept = np.delete(TIMES, 7)
    for name in ("gamma", "exponential"):
        choose_fit(user, name)
        user.click("fit.apply")
    assert user.model.edge(2).description == (
        f"exponential({kept.mean():.5g}) was fitted to 199 values from talk.csv, "
        f"with mean {kept.mean():.4g} and SD {kept.std(ddof=1):.4g}"
    )
