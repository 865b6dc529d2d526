"""The steady-state and validation pages, each as a window of its own."""

import threading

import pytest
from PySide6.QtWidgets import QVBoxLayout, QWidget
from scipy import stats

from desktop_des.analysis.experiments.experimenter import Experimenter
from desktop_des.gui.document.document import Document
from desktop_des.gui.experiments.steady_page import SteadyStatePage
from desktop_des.gui.experiments.validation_page import ValidationPage
from desktop_des.gui.settings import style, theme
from tests.helpers import build, edge, server


@pytest.fixture
def show(user, monkeypatch):
    host = QWidget()
    user.qtbot.addWidget(host)
    monkeypatch.setattr(type(user), "window", host)

    def show(kind, model):
        host.document = Document(model, None, host)
        page = kind(host.document, host)
        QVBoxLayout(host).addWidget(page)
        host.resize(1000, 600)
        host.show()
        user.settle()
        return page

    return show


def settling(changes="x = 9 if clock < 60 else 2", stop_time=500):
    edges = [edge("Run", "Run", delay=1)]
    return build(changes, edges, variables={"x": "real"}, stop_time=stop_time)


def analyse(user, page, button="steady.analyse"):
    user.click(button)
    user.wait_until(lambda: not page.busy)


def test_one_click_applies_the_warm_up_and_undo_takes_it_back(user, show):
    page = show(SteadyStatePage, settling())
    analyse(user, page)
    assert user.find("steady.advice").text() == "MSER-5 suggests a warm-up of 60."
    assert "Batch means: 2.084 ±" in user.find("steady.intervals").text()  # 2 + 7 × 60 / 5000
    analyse(user, page, "steady.apply")
    assert user.model.run.warm_up == "60"
    assert "Batch means: 2 ± 0" in user.find("steady.intervals").text()
    assert not user.find("steady.apply").isEnabled()
    user.window.document.undo_stack.undo()
    assert user.model == settling()
    assert "model has changed" in user.find("steady.error").text()
    assert user.find("steady.apply").isEnabled()
    user.window.document.edit("Change", settling("x = 1"))
    assert not user.find("steady.apply").isEnabled()


def test_the_window_smooths_the_plot_and_the_plot_follows_the_theme(user, show):
    analyse(user, show(SteadyStatePage, settling()))
    plot = user.find("steady.welch")
    user.find("steady.window").setFocus()
    user.press("Right", "Right")
    assert plot.axes.listDataItems()[1].yData[60] == pytest.approx((12 * 9 + 13 * 2) / 25)
    try:
        style.choose_theme("dark")
        user.settle()
        assert plot.backgroundBrush().color() == theme.colours_of(dark=True).canvas
        assert len(plot.axes.listDataItems()) == 2
    finally:
        style.choose_theme("system")


def test_a_growing_output_gets_warnings_and_no_suggestion(user, show):
    analyse(user, show(SteadyStatePage, settling("x += 1")))
    assert "too short" in user.find("steady.advice").text()
    assert not user.find("steady.apply").isVisible()
    assert "still rising" in user.find("steady.warnings").text()


def test_a_warm_up_past_the_stop_time_is_not_applied(user, show):
    page = show(SteadyStatePage, settling(stop_time=50))
    user.fill("steady.length", "500")
    analyse(user, page)
    analyse(user, page, "steady.apply")
    assert user.model.run.warm_up == ""
    assert "stops at 50" in user.find("steady.error").text()


def test_cancelling_keeps_welchs_plot_and_shutting_down_ends_the_thread(user, show):
    page = show(SteadyStatePage, settling())
    user.fill("steady.long_length", "1e13\n")
    user.wait_until(lambda: user.find("steady.progress").value() == 50)
    analyse(user, page)
    assert user.find("steady.error").text() == "Cancelled."
    assert user.find("steady.welch").isVisible()
    before = set(threading.enumerate())
    user.click("steady.analyse")
    (worker,) = set(threading.enumerate()) - before
    page.shut_down()
    assert not worker.is_alive()


@pytest.mark.parametrize(
    ("model", "length", "message"),
    [
        (settling(), "long", "Run length must be a number"),
        (settling(stop_time=""), "", "no stop time"),
        (settling("x = 1 / (5 - clock)"), "", "A run failed"),
        (settling("x = nonsense"), "", "nonsense"),
        (build(""), "", "nothing to measure"),
    ],
)
def test_errors_are_shown(user, show, model, length, message):
    page = show(SteadyStatePage, model)
    user.fill("steady.length", length)
    analyse(user, page)
    assert user.find("steady.error").isVisible()
    assert message in user.find("steady.error").text()


def test_typed_observations_are_compared_with_the_chosen_response(user, show):
    page = show(ValidationPage, server())
    assert "Run the experiment first" in user.find("validation.verdict").text()
    findings = Experimenter(server(), workers=1).run()
    page.show_findings(findings)
    user.choose("validation.response", "wait.mean")
    user.fill("validation.observed", "5 6\n8")
    test = stats.ttest_ind(findings.runs[0].values("wait.mean"), [5, 6, 8], equal_var=False)
    assert f"p = {test.pvalue:.2g}" in user.find("validation.figures").text()
    assert "below the real system's" in user.find("validation.verdict").text()
    user.choose("validation.test", "Paired t: same inputs, in order")
    assert "20 values, but there are 3" in user.find("validation.error").text()
    user.fill("validation.observed", "5\n6 <b>")
    assert "row 2, column 1: '6 <b>'" in user.find("validation.error").text()
    assert not user.find("validation.verdict").isVisible()
    page.show_findings(None)
    assert not user.find("validation.plot").isVisible()


def test_a_file_with_several_columns_asks_which(user, show, tmp_path):
    show(ValidationPage, server())
    (tmp_path / "days.csv").write_text("day,wait\n1,2.5\n2,4\n")
    user.will_answer(tmp_path / "days.csv")
    user.click("validation.data.file")
    user.wait_until(lambda: "Click a column" in user.find("validation.data.summary").text())
    user.settle()
    user.click_cell("validation.data.preview", 0, 1)
    user.wait_until(user.find("validation.observed").toPlainText)
    assert user.find("validation.observed").toPlainText() == "2.5\n4"
    assert not user.find("validation.error").isVisible()


def test_analysis_can_be_cancelled_while_the_kernel_compiles(user, show, monkeypatch):
    waiting = threading.Event()

    def never_ready(while_waiting):
        waiting.set()
        while not threading.Event().wait(0.005):
            while_waiting()

    monkeypatch.setattr("desktop_des.gui.experiments.steady_analysis.prepare_kernel", never_ready)
    page = show(SteadyStatePage, settling())
    user.click("steady.analyse")
    user.wait_until(waiting.is_set)
    analyse(user, page)
    assert user.find("steady.error").text() == "Cancelled."
