from pathlib import Path

import openpyxl
import pytest

from tests.released.calling import as_json, command, printed
from tests.released.promises import of_fit

CALLS = "fit call_centre_synthetic.csv"
SEARCH_TOLERANCE = 1e-4  # some estimates come from a numerical search
COUNTS = "3 1 4 1 5 9 2 6 5 3 5 8 9 7 9 3 2 3 8 4 6 2 6 4 3 3 8 3 2 7".replace(" ", "\n")
STAMPS = "t\n2024-01-01 08:00\n2024-01-01 09:00\n2024-01-01 12:00\n"
DATES = "t\n01/02/2024 08:00\n01/02/2024 09:00\n02/02/2024 08:00\n"
TOTALLED = "what,x\na,1.5\nb,2.5\nc,5\nTotal,9\n"
FITS = {
    "talk": f"{CALLS} --column talk --no-test",
    "gaps": f"{CALLS} --column 1 --time-unit s --no-test",
    "counts": "fit counts.txt",
    "discrete": "fit counts.txt --discrete --test",
    "continuous": "fit counts.txt --continuous --no-test",
}


@pytest.mark.parametrize("name", FITS)
def test_fit(name, pinned):
    line = FITS[name]
    Path("counts.txt").write_text(COUNTS)
    result = as_json(line)
    aics = [fit["aic"] for fit in result["fits"]]
    assert aics == sorted(aics)
    assert all(isinstance(warning, str) for warning in result["warnings"])
    assert all(("p_value" in fit) != ("--no-test" in line) for fit in result["fits"])
    assert all(0 <= (fit.get("p_value") or 0) <= 1 for fit in result["fits"])
    pinned(of_fit(result), tolerance=SEARCH_TOLERANCE)


def test_the_table_gives_an_expression_to_paste():
    assert "lognormal(mu=1.6433, sigma=0.614)" in printed(f"{CALLS} --column talk --no-test")


@pytest.mark.parametrize("options", ["--period 6", "--period 1 --cycle 24"])
def test_rates(options, pinned):
    line = f"{CALLS} --column arrived --time-unit h {options}"
    result = as_json(line)
    assert isinstance(result.pop("warnings"), list)
    assert result["expression"] in printed(line)
    pinned(result)


@pytest.mark.parametrize(
    ("text", "options", "mean"),
    [
        ("a,b\n1.5,4\n2.5,7\n", "--column b", 5.5),
        ("a,b\n1.5,4\n2.5,7\n", "--column 1", 2),
        ('x\n"1,250"\n"2,750"\n', "--decimal ,", 2),
        ('x\n"1,250"\n"2,750"\n', "--decimal .", 2000),
        ("1,5\n2,5\n", "--separator none", 2),
        ("1,5\n2,7\n", "--separator , --column 2", 6),
        ("1,5\n3,7\n", "--separator list", 4),
        ("1;5\n2;7\n", "--separator ; --column 2", 6),
        ("1|5\n2|7\n", "--separator bar --column 2", 6),
        ("1\t5\n2\t7\n", "--separator tab --column 2", 6),
        ("1 5\n2 7\n", "--separator space --column 2", 6),
        ("2020\n1\n3\n", "--header yes", 2),
        ("2020\n1\n4\n", "--header no", 675),
        (DATES, "--dates dmy", 720),
        (DATES, "--dates mdy", 31 * 720),
        ("t\n24/02/01 08:00\n24/02/01 09:00\n24/02/02 08:00\n", "--dates ymd", 720),
        ("t\n1:30\n0:30\n2:30\n", "--times mm:ss", 1.5),
        ("t\n1:30\n0:30\n2:30\n", "--times h:mm", 90),
        ("t\n1:30\n2:00\n3:30\n", "--times clock", 60),
        ("x\n1\nNA\n4\n", "--missing skip", 2.5),
        (TOTALLED, "--column x --totals skip", 3),
        (TOTALLED, "--column x --totals keep", 4.5),
        ("t\n2024-01-01 09:00\n2024-01-01 08:00\n2024-01-01 12:00\n", "--order sort", 120),
        ("a,č\n1.5,4\n2.5,7\n", "--encoding cp1250 --column č", 5.5),
        (STAMPS, "--time-unit ms", 7_200_000),
        (STAMPS, "--time-unit s", 7200),
        (STAMPS, "--time-unit min", 120),
        (STAMPS, "--time-unit h", 2),
        (STAMPS, "--time-unit day", 1 / 12),
        (STAMPS, "--time-unit week", 1 / 84),
    ],
)
def test_options_that_say_how_to_read_a_file(text, options, mean):
    Path("data.csv").write_text(text, "cp1250")
    assert as_json(f"fit data.csv --no-test {options}")["mean"] == pytest.approx(mean)


def test_a_sheet_of_a_workbook():
    book = openpyxl.Workbook()
    book.active.append([100])
    sheet = book.create_sheet("Times")
    for value in ("minutes", 1.5, 4.5):
        sheet.append([value])
    book.save("book.xlsx")
    assert as_json("fit book.xlsx --sheet Times --no-test")["mean"] == 3


def test_a_doubt_names_the_option_that_settles_it():
    Path("data.csv").write_text(DATES)
    ending = command("fit data.csv")
    assert (ending.status, ending.out) == (2, "")
    assert "--dates" in ending.err
