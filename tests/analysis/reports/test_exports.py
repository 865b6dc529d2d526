import csv
import re
from html.parser import HTMLParser

import openpyxl
import pytest

import desktop_des
from desktop_des import ModelError
from desktop_des.analysis.experiments.experimenter import Experimenter
from desktop_des.analysis.reports import workbook
from desktop_des.analysis.reports.exports import export
from desktop_des.analysis.reports.json_data import scenarios
from desktop_des.model.records import Experiment, Input
from tests.helpers import build

NAMES = ["=1+1", "<b>", "#N/A", '"><script>x</script>', "bell\x07\r\x1b\ufffe"]
SHOWN = [*NAMES[:-1], "bell����"]
MODEL = build(
    "u = uniform()\nx = 1 // int(u > 0.2)",
    parameters={"value": 1, "sizes": [1, 2]},
    variables={"u": "real", "x": "int", "never": "tally"},
    outputs={**dict.fromkeys(NAMES, "-u * value"), "huge": "inf"},
).replace(
    name="=HYPERLINK(1)</title><b>\x01",
    description="<img src=x>",
    experiment=Experiment(
        factors=[{"name": "value", "values": [1, 2]}, {"name": "sizes", "values": [[3, 4]]}],
        controls=[{"value": "u", "expected": "0.6"}],
    ),
)


@pytest.fixture(scope="module")
def findings():
    found = Experimenter(MODEL).run()
    assert 0 < found.failed < 40
    return found


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)


def test_csv_is_tidy_and_exact(findings, tmp_path):
    export(findings, path := tmp_path / "out.CSV", None)
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 2 * 20 * 9
    assert [row["response"] for row in rows[:5]] == ["'=1+1", *SHOWN[1:]]
    assert {row["sizes"] for row in rows} == {"[3, 4]"}
    mine = [row for row in rows if row["response"] == "<b>"]
    assert sum(bool(row["failure"]) for row in mine) == findings.failed
    for row in mine:
        keys = {"parameters": {"value": int(row["parameter value"])}, "seed": int(row["seed"])}
        if row["failure"]:
            assert row["value"] == ""
        else:
            run = desktop_des.run(MODEL, replication=int(row["replication"]), **keys)
            assert float(row["value"]) == run.outputs["<b>"]


def test_a_workbook_has_numbers_and_text_but_no_formula(findings, tmp_path):
    export(findings, path := tmp_path / "out.xlsx", None)
    book = openpyxl.load_workbook(path)
    assert {"Results", "Comparisons", "Best", "Failures", "Definition"} < set(book.sheetnames)
    kinds = {cell.data_type for sheet in book for row in sheet for cell in row}
    assert kinds <= {"s", "n", "b"}
    heading, *rows = book["Replications"].values
    assert list(heading[6:11]) == SHOWN
    assert len(rows) == 40
    values = scenarios(findings)[0].responses["=1+1"]["values"]
    assert [row[6] for row in rows[:20]] == [x and float(f"{x:.16g}") for x in values]
    heading, first, *_ = book["Results"].values
    assert first[heading.index("Mean")] == pytest.approx(-0.6)  # the control explains everything
    assert book["Failures"].max_row == 4 + findings.failed


def test_the_report_is_inert_and_whole(findings, tmp_path):
    export(findings, path := tmp_path / "out.html", b"<svg><script>x</script></svg>")
    page = Page(path)
    tags = [tag for tag, _ in page.tags]
    assert not {"script", "b", "link", "a", "iframe"} & set(tags)
    sources = [keys[key] for _, keys in page.tags for key in ("src", "href") if key in keys]
    assert [source[:19] for source in sources] == ["data:image/svg+xml;"]
    assert {*SHOWN, "<img src=x>", "Seeds", "Definition", "Parameters"} <= set(page.texts)
    assert tags.count("svg") == 3  # for the main response alone
    assert sum(text.startswith("At time") for text in page.texts) == findings.failed
    assert not re.search("[\x00-\x08\x0b-\x1f]", path.read_bytes().decode())


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".html"])
def test_drawn_and_unfinished_experiments_export(tmp_path, suffix):
    factors = [{"name": "value", "distribution": "uniform(1, 9)"}]
    model = MODEL.replace(experiment=Experiment(factors=factors, draws=3, antithetic=True))
    (cancelled := Experimenter(model)).cancel()
    for found, words in (
        (Experimenter(model).run(), "Where the variance"),
        (cancelled.run(), "did not finish"),
    ):
        export(found, path := tmp_path / f"out{suffix}", None)
        assert path.stat().st_size
        if suffix == ".html":
            assert words in path.read_text("utf-8")
            assert "no picture" in path.read_text("utf-8")
            assert {repr(each.scenario.parameters["value"]) for each in found.runs} < {
                *Page(path).texts
            }


def test_a_refused_export_leaves_the_file(findings, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_ROWS", 39)
    reading = MODEL.replace(inputs=[Input(name="data", file="old.csv")], folder=tmp_path)
    for name, found, message in (
        ("old.xlsx", findings, "more than a worksheet"),
        ("old.txt", findings, "End it in"),
        ("old.csv", Experimenter(reading).latest, "the model or its data"),
    ):
        (tmp_path / name).write_text("kept")
        with pytest.raises(ModelError, match=message):
            export(found, tmp_path / name, None)
        assert (tmp_path / name).read_text() == "kept"
    assert len(list(tmp_path.iterdir())) == 3
