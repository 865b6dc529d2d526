"""Workbooks and reports, asked for in the Experiment workspace."""

import openpyxl
import pytest

from tests.gui.experiments.test_workspace import enter, run


def export(user, path):
    runner = enter(user)
    user.fill("experiment.replications", "3")
    values = run(user).runs[0].values("utilisation")
    user.will_answer(path)
    user.click("experiment.export")
    user.wait_until(lambda: not runner.exporting)
    assert user.window.statusBar().currentMessage() == f"Exported {path.name}."
    return values


def test_the_workbook_holds_every_replication(user, window, tmp_path):
    values = export(user, tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    cells = [cell for sheet in book for row in sheet.values for cell in row]
    for value in values:
        assert pytest.approx(value, rel=1e-12) in cells


def test_the_report_holds_the_graph_and_the_responses(user, window, tmp_path):
    export(user, tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert "utilisation" in page
    assert "svg" in page
    assert user.model.name in page
