import gc
import json
import os
import random
import weakref
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest

from desktop_des import ModelError
from desktop_des.data import DataError, read_table, table_of, workbook
from desktop_des.data.inputs import column_in, table_for, values_of
from desktop_des.data.reading import typed_numbers
from desktop_des.language.check.checker import check
from desktop_des.model.meaning import same_meaning
from desktop_des.model.records import Event, Input, Model
from desktop_des.model.storage import files


def read(text, **keys):
    source = Input(name="x", **keys)
    table = table_of(text, separator=source.separator, header=source.header)
    return column_in(table, source, "min").values.tolist()


@pytest.mark.parametrize("seed", range(60))
def test_a_file_saved_in_any_way_gives_its_numbers(tmp_path, seed):
    pick = random.Random(seed)
    values = [round(pick.uniform(-2000, 90_000), 2) for _ in range(pick.randint(2, 300))]
    separator, mark = pick.choice([",.", ";,", ";.", "\t.", "\t,", "|.", ",,"])
    group = pick.choice(["", "\xa0", "'", "." if mark == "," else ","])
    cells = [f"{v:_.2f}".replace(".", mark).replace("_", group) for v in values]
    cells = [f'"{cell}"' if separator in cell else cell for cell in cells]
    lines = [separator.join((str(n), "Zoë", cell)) for n, cell in enumerate(cells)]
    lines.insert(1, pick.choice(["", separator * 2]))
    top = [*pick.choice([[], ["Survey, May 2024", ""]]), separator.join(("n", "who", " DURÉE "))]
    text = pick.choice(["\n", "\r\n", "\r"]).join([*top, *lines])
    encoding = pick.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    assert read_table(tmp_path / "a.csv").column("durée").values.tolist() == values


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2 3.5\n4 5", [1, 2, 3.5, 4, 5]),
        ("1,2,3.5", [1, 2, 3.5]),
        ("wait,remark\n1,late\n2,", [1, 2]),
        ('Survey\n""\nwait\n1', [1]),
        ("1,5 2,5", [1.5, 2.5]),
        ("wait\n1,234\n2,5", [1.234, 2.5]),
        ("wait\n1,234\n2.5", [1234, 2.5]),
        ("wait\n1 234\n2 500", [1234, 2500]),
        ("wait\n１．５\n−2", [1.5, -2]),
        ("```csv\nwait\n1\n```", [1]),
        ("wait\n1:30:00\n0:00:30\n26:00:00", [90, 0.5, 1560]),
        ("wait\n1:30.6\n0:30", [1.51, 0.5]),
        ("at\n11:50 AM\n12:10 PM", [20]),
        ("at\n12/02/2024 23:00\n13/02/2024 01:00", [120]),
        ("at\n28 Feb 2024 00:00\n1 March 2024", [2880]),
        ("at\n2024-03-31T01:30+01:00\n2024-03-31T03:30+02:00", [60]),
    ],
)
def test_what_the_column_settles(text, expected):
    assert read(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "column", "row", "key", "answer", "expected"),
    [
        ("w\n7\n1,234", "", 3, "decimal", ".", [7, 1234]),
        ("n;w\n1;1.234", "w", 2, "decimal", ",", [1234]),
        ("w\n987\n1.234", "", 3, "decimal", ".", [987, 1.234]),
        ("1,5\n2,5", 1, 1, "separator", "none", [1.5, 2.5]),
        ("1 234\n2 345", "", 1, "separator", "list", [1, 234, 2, 345]),
        ("at\n01/02/2024\n02/02/2024", "", 2, "dates", "mdy", [31 * 1440]),
        ("w\n5:30\n1:15", "", 2, "times", "mm:ss", [5.5, 1.25]),
        ("w\n8:00:00\n8:01:00\n8:05:00", "", 2, "times", "clock", [1, 4]),
        ("d,t\n2024-01-01,23:50\n2024-01-02,00:10", "t", 2, "times", "clock", [20]),
        ("n,w\n1,\n2,3\n3,NA", "w", 2, "missing", "skip", [3]),
        ('w\n1\n""\n2', "", 3, "missing", "skip", [1, 2]),
        ("n,w\na,1\nb,5\nTotal,6", "w", 4, "totals", "skip", [1, 5]),
        ("w\n1.5\n2\n4\n7.5", "", 5, "totals", "keep", [1.5, 2, 4, 7.5]),
        ("at\n2024-01-01 09:00\n2024-01-01 08:00", "", 3, "order", "sort", [60]),
        ("2023,2024,2025\n1,2,3\n4,5,6", 2, 1, "header", "yes", [2, 5]),
    ],
)
def test_a_doubt_is_put_to_the_user(text, column, row, key, answer, expected):
    with pytest.raises(DataError, match=rf"row {row}\b.*{key}") as caught:
        read(text, column=column)
    assert caught.value.key == key
    assert read(text, column=column, **{key: answer}) == expected


@pytest.mark.parametrize(
    ("text", "column", "row"),
    [
        ("w\noops\n1\n2", "w", 2),
        ("w\nabout 1.5\n1\n2", "", 2),
        ("1.5x\n1\n2", "", 1),
        ("1\noops\n2\n3", "", 2),
        ("w\n1\n1_0", "", 3),
        ("w\n1\n1e999", "", 3),
        ("w\n1.5\n2,5", "", 3),
        ("n,w\n1,5\n2,1,234", "w", 3),
        ('w,n\n1,"a\n2,b', "w", 2),
        ("n,w\nx,1\n2,2\n3,3", "n", 2),
    ],
)
def test_a_bad_cell_is_never_skipped(text, column, row):
    with pytest.raises(DataError, match=rf"row {row}\b"):
        read(text, column=column)


@pytest.mark.parametrize(
    "text",
    [
        "1.5 -2 30",
        "1.5,-2,30\n",
        "1.5, −2, 3e1",
        "\ufeffWait (min)\r\n1.5\r\n\r\n-2\t30",
        "1.5;-2;30",
        "1,5;-2;30",
    ],
)
def test_numbers_can_be_typed_in_the_usual_ways(text):
    assert typed_numbers(text).tolist() == [1.5, -2, 30]


@pytest.mark.parametrize(
    "text", ["1\n2,5", "1,234.5", "1\nnan", "1\n3 min", "x", "d\tw\n1\t2.5\n2\t4", "1;2.5\n2;4"]
)
def test_doubtful_typing_is_refused(text):
    with pytest.raises(DataError):
        typed_numbers(text)


def test_a_workbook(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("May")
    sheet.append(["Survey"])
    sheet.append(["n", "at", "took", "sum"])
    sheet.append([1.234, datetime(2024, 5, 1, 23, 30), timedelta(hours=25), "=1+1"])
    sheet.append(["2,5", datetime(2024, 5, 2), time(0, 1, 30), 3])
    book.save(path := tmp_path / "a.xlsx")
    table = read_table(path, sheet="may")
    assert table.column("n").values.tolist() == [1.234, 2.5]
    assert table.column("at", time_unit="h").stamps.tolist() == [23.5, 24]
    assert table.column("took", time_unit="minutes").values.tolist() == [1500, 1.5]
    with pytest.raises(DataError, match=r"row 3.*no stored value"):
        table.column("sum")
    with pytest.raises(DataError, match="'May'"):
        read_table(path).column()
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 1 << 20)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2 << 20))
    with pytest.raises(DataError, match="unpacks"):
        read_table(path)


def test_a_long_file_loses_no_row():
    text = "note,w\n" + "".join(f'"two\nlines",{n}\n' for n in range(20_000))
    assert read(text, column="w") == list(range(20_000))


def test_many_embedded_values_are_saved_exactly():
    values = [n / 7 for n in range(2000)]
    model = Model(events=[Event(name="Run")], inputs=[Input(name="x", values=values)])
    assert json.loads(files.dumps(model))["inputs"][0]["values"] == values


def test_a_code_page_that_matters_is_asked_for(tmp_path):
    (path := tmp_path / "a.csv").write_bytes("n;время\n1;2,5".encode("cp1251"))
    with pytest.raises(DataError, match="encoding"):
        read_table(path).column("время")
    assert read_table(path, encoding="cp1251").column("время").values.tolist() == [2.5]


def test_other_files_are_not_quoted_or_waited_for(tmp_path):
    (tmp_path / "notes").write_text("private words\nmore private words\n")
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")
    for name in ("notes", "pipe", ".", "a\0"):
        with pytest.raises(ModelError) as caught:
            values_of(Input(name="x", file=name, column="w"), Model(events=(), folder=tmp_path))
        assert "private words" not in str(caught.value)


def test_a_network_path_is_refused_unread(tmp_path):
    (tmp_path / "a.csv").write_text("1")
    with pytest.raises(ModelError, match="network"):
        values_of(
            Input(name="x", file=(tmp_path / "a.csv").as_uri()), Model(events=(), folder=tmp_path)
        )


def test_the_time_unit_changes_a_model_that_reads_times(tmp_path):
    (tmp_path / "a.csv").write_text("1:30:00")
    source = Input(name="x", file="a.csv")
    minutes = Model(events=[Event(name="Run")], inputs=[source], folder=tmp_path, time_unit="min")
    hours = minutes.replace(time_unit="h")
    assert not same_meaning(minutes, hours)
    assert check(hours, check(minutes)).symbols["x"].values == (1.5,)
    assert "time unit" in check(hours.replace(time_unit="km")).errors[0].message


def test_dates_saved_as_serial_numbers_are_remarked_on():
    column = table_of("at\n45303.25\n45303.5\n45304.125\n").column()
    assert column.values.tolist() == [45303.25, 45303.5, 45304.125]
    assert "serial numbers" in column.notes[0]
    assert not table_of("pay\n45303.25\n41000.5\n45304.125\n").column().notes


def test_a_sheet_with_too_many_cells_is_refused_before_it_is_parsed(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active.append([2.5])
    book.create_sheet("large").append(range(11))
    book.save(path := tmp_path / "two.xlsx")
    monkeypatch.setattr(workbook, "MAX_CELLS", 10)
    assert read_table(path).column().values.tolist() == [2.5]
    monkeypatch.delattr(workbook, "_rows")
    with pytest.raises(DataError, match="over 10 cells"):
        read_table(path, sheet="large")


@pytest.mark.parametrize("reader", [values_of, table_for])
@pytest.mark.parametrize("name", ["missing.csv", "broken.xlsx"])
def test_a_remembered_mistake_does_not_keep_its_caller_alive(tmp_path, reader, name):
    import distributed  # noqa: F401 (it makes a copy of an exception keep its traceback)

    (tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 and no more")
    where = tmp_path if reader is table_for else Model(events=(), folder=tmp_path)

    class Caller:
        def ask(self):
            try:
                reader(Input(name="x", file=name), where)
            except ModelError as error:
                return str(error)

    callers = weakref.WeakSet(held := [Caller(), Caller()])
    first, again = (caller.ask() for caller in held)
    held.clear()
    gc.collect()
    assert name in first
    assert again == first
    assert not callers
