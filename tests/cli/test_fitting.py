import json
import subprocess
import sys
from typing import get_args

import numpy as np
import pytest
from openpyxl import Workbook
from typer.testing import CliRunner

from desktop_des.cli.commands import app
from desktop_des.data.choices import COLUMN_KEYS, TABLE_KEYS
from desktop_des.model.records import Input
from tests.samples import call_log


@pytest.fixture
def fit(tmp_path):
    def invoke(data, *options):
        if isinstance(data, str):
            (tmp_path / "data.csv").write_text(data, "utf-8")
            data = tmp_path / "data.csv"
        return CliRunner().invoke(app, ["fit", str(data), *options])

    return invoke


def test_json_has_the_summary_and_the_best_fit_first(fit):
    talk = np.loadtxt(call_log.PATH, delimiter=",", skiprows=2, usecols=1)
    printed = json.loads(fit(call_log.PATH, "--column", "talk", "--json").stdout)
    assert [printed[key] for key in ("n", "mean", "sd")] == pytest.approx(
        [len(talk), talk.mean(), talk.std(ddof=1)]
    )
    best, worst = printed["fits"][0], printed["fits"][-1]
    assert best["parameters"] == pytest.approx({"mu": 1.6, "sigma": 0.6}, abs=0.05)
    assert best["aic"] < worst["aic"]
    assert best["p_value"] > 0.05 > worst["p_value"]


def test_rates_recover_those_that_made_the_log(fit):
    options = ["--column", "1", "--time-unit", "h", "--period", "1", "--cycle", "24"]
    rates = np.array(json.loads(fit(call_log.PATH, *options, "--json").stdout)["rates"])
    expected = np.array([0] * 8 + call_log.CALLS_AN_HOUR + [0] * 6)
    assert (np.abs(rates - expected) <= 3.5 * np.sqrt(expected / call_log.DAYS)).all()
    assert "0, 0], 1, repeat=True)" in fit(call_log.PATH, *options).stdout


def test_whole_numbers_are_counts_unless_said_or_timed(fit):
    assert "poisson(3)" in fit("1\n2\n6\n3\n", "--no-test").stdout
    assert "exponential(3)" in fit("1\n2\n6\n3\n", "--continuous").stdout
    timed = fit("0:01:00\n0:04:00\n0:02:00\n", "--time-unit", "s")
    assert "3 durations (s), mean 140" in timed.stdout
    assert "exponential(140)" in timed.stdout
    assert "warning: Only 3 values" in timed.stderr


@pytest.mark.parametrize(
    ("text", "option", "answer", "mean"),
    [
        ("a,b\n1.5,4\n2.5,7\n", "--column", "b", 5.5),
        ('x\n"1,250"\n"2,750"\n', "--decimal", ",", 2),
        ("t\n01/02/2024 08:00\n01/02/2024 09:00\n02/02/2024 08:00\n", "--dates", "dmy", 720),
        ("t\n1:30\n0:30\n2:30\n", "--times", "mm:ss", 1.5),
        ("x\n1\nNA\n4\n", "--missing", "skip", 2.5),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(fit, text, option, answer, mean):
    refused = fit(text)
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert option in refused.stderr
    assert json.loads(fit(text, option, answer, "--json").stdout)["mean"] == pytest.approx(mean)


def test_every_answer_that_an_input_takes_is_an_option(fit, tmp_path):
    for key in (*TABLE_KEYS, *COLUMN_KEYS):
        answers = [a for a in get_args(Input.model_fields[key].annotation) if isinstance(a, str)]
        for answer in filter(None, answers or ["any"]):
            assert "absent.csv" in fit(tmp_path / "absent.csv", f"--{key}", answer).stderr


def test_a_sheet_of_a_workbook(fit, tmp_path):
    book = Workbook()
    book.active.append([100])
    sheet = book.create_sheet("Times")
    for value in ("minutes", 1.5, 4.5):
        sheet.append([value])
    book.save(tmp_path / "book.xlsx")
    assert "2 values, mean 3," in fit(tmp_path / "book.xlsx", "--sheet", "Times").stdout


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("x\n1\noops\n3\n", (), "row 3"),
        ("4\n4\n4\n", (), "Use the number 4"),
        ("", (), "empty"),
        ("1\n2\n", ("--cycle", "5"), "--period"),
        ("1\n2\n", ("--period", "nan"), "above 0"),
    ],
)
def test_bad_data_and_options_are_explained(fit, text, options, message):
    result = fit(text, *options)
    assert result.exit_code == 2
    assert message in result.stderr


def test_neither_qt_nor_the_compiler_is_loaded():
    words = ["fit", str(call_log.PATH), "--column", "talk", "--no-test"]
    command = [sys.executable, "-X", "importtime", "-m", "desktop_des", *words]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "scipy" in imports
    assert "PySide6" not in imports
    assert "numba" not in imports
