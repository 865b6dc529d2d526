"""What `run` lists, in what order, and how a narrow terminal shows it."""

import re
import sys
from pathlib import Path

import pytest

import desktop_des
from desktop_des.cli.app import main
from desktop_des.cli.tables import print_table
from tests.helpers import build, edge

CASES = Path(__file__).parents[1] / "cases" / "answers"


@pytest.fixture
def rows(tmp_path, capsys):
    def run(model):
        path = model if isinstance(model, Path) else tmp_path / "model.json"
        if path is not model:
            desktop_des.save(model, path)
        with pytest.raises(SystemExit, match="0"):
            main(["run", str(path)])
        lines = capsys.readouterr().out.splitlines()[2:]
        return [line.split() for line in lines if line.strip("─ ")]

    return run


def array(size, **keys):
    return {"type": "int", "shape": [size], **keys}


def test_a_traced_variable_is_not_hidden_behind_an_array(rows):
    assert rows(CASES / "traced_hidden.mod")[1][:2] == ["PROFIT", "42.5"]


def test_traced_elements_and_expressions_come_first_and_once(rows):
    model = build(
        "A[700] = 7\nx = 2",
        variables={"A": array(1000), "x": "int"},
        outputs={"out": "x"},
        watch=["A[ 699 + 1 ]", "x * 3", "x"],
        stop_time=1,
    )
    shown = rows(model)
    assert [row[0] for row in shown[:5]] == ["Traced", "A[700]", "x", "x", "Output"]
    assert (shown[1][1], shown[2], shown[3]) == ("7", ["x", "*", "3", "6"], list("x22022"))
    assert "x" not in [row[0] for row in shown[5:]]


def test_big_arrays_push_out_neither_scalars_nor_each_other(rows):
    variables = {"A": array(1000), "B": array(500), "C": array(3), "x": "int"}
    variables |= {"T": array(300, type="tally"), "t": "tally"}
    shown = rows(build("", variables=variables, stop_time=1))
    names = [row[0] for row in shown]
    assert {"A[97]", "B[97]", "C[2]", "x", "T[198]", "t"} <= set(names)
    assert [row[2] for row in shown if row[0] == "…"] == ["1,304", "101"]


@pytest.mark.parametrize(("stop_time", "explained"), [(2, True), (2.5, False)])
def test_a_final_value_above_max_is_explained(rows, stop_time, explained):
    model = build(
        "n += 1", [edge("Run", "Run", delay=1)], variables={"n": "int"}, stop_time=stop_time
    )
    lines = [" ".join(row) for row in rows(model)]
    assert lines[1].startswith("n 3 ")
    assert lines[1].endswith(" 2" if explained else " 3")
    assert any("held for no time" in line for line in lines) == explained


@pytest.mark.parametrize("width", range(36, 110, 7))
def test_a_narrow_terminal_folds_no_number(width, monkeypatch, capsys):
    numbers = ["-1.23457e-200", "123456789012345", "0.000123457", "12.5 ± 0.25", "1,234,567"]
    monkeypatch.setenv("COLUMNS", str(width))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    heading = ("Expression", "Final", "Time mean", "SD", "Min", "Max")
    print_table(heading, [("gamma(1.234567, 7.654321) + shift", *numbers)])
    text = re.sub(r"\x1b\[\d+m", "", capsys.readouterr().out)
    assert max(map(len, text.splitlines())) <= width
    assert all(number in text for number in (*numbers, "1.234567", "7.654321"))
