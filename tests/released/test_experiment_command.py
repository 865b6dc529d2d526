import json
import re
import threading
from pathlib import Path

import openpyxl
import pytest

import desktop_des
from tests.released.calling import as_json, command, printed
from tests.released.promises import of_experiment, rows_of

SHORT = "experiment orders.json --replications 6"
SIZES = "--vary size=577,311,733"
OPTIONS = {
    "settings": "--set gap=3 --set extras=[1,7] --seed 5 --until 90 --workers 1",
    "grid": "--vary size=1,2 --vary extras=[1,2],[3,4]",
    "independent": "--vary rush=false,true --independent",
    "antithetic": "--antithetic",
    "text_table": "--table table.csv",
    "workbook_table": "--table table.xlsx",
}
FACTORS = [{"name": "size", "values": [5, 9]}, {"name": "gap", "values": [1.5, 3.0]}]
SAVED = {
    "grid": {"factors": FACTORS, "response": "margin", "best": "largest", "target": 1990},
    "table": {"factors": FACTORS, "design": "table", "common_random_numbers": False},
    "hypercube": {
        "design": "hypercube",
        "points": 3,
        "factors": [{"name": "size", "low": 1, "high": 90}, {"name": "gap", "low": 1, "high": 3}],
    },
    "drawn": {"draws": 3, "factors": [{"name": "gap", "distribution": "uniform(1, 3)"}]},
    "controls": {"controls": [{"value": "mean(noise)", "expected": 0.5}]},
    "antithetic": {"antithetic": True},
}


def save_experiment(**definition):
    model = json.loads(Path("orders.json").read_text("utf-8"))
    model["experiment"] = {"replications": 6, **definition}
    Path("saved.json").write_text(json.dumps(model), "utf-8")


def cost(result):
    return result["scenarios"][0]["responses"]["cost"]


def test_experiment_by_default(pinned):
    result = as_json("experiment orders.json")
    assert result.get("complete", True)
    pinned(result, of_experiment)


@pytest.mark.parametrize("name", OPTIONS)
def test_experiment_options(name, pinned):
    Path("table.csv").write_text("size,gap\n5,1.5\n9,3\n")
    book = openpyxl.Workbook()
    for row in (["size", "gap"], [6, 2.5], [8, 4]):
        book.active.append(row)
    book.save("table.xlsx")
    pinned(as_json(f"{SHORT} {OPTIONS[name]}"), of_experiment)


@pytest.mark.parametrize("name", SAVED)
def test_saved_experiment(name, pinned):
    save_experiment(**SAVED[name])
    desktop_des.save(desktop_des.load("saved.json"), "again.json")
    for path in ("saved.json", "again.json"):
        pinned(as_json(f"experiment {path}"), of_experiment)


def test_flags_undo_what_is_saved():
    save_experiment(antithetic=True, common_random_numbers=False, precision=0.01)
    undone = as_json(f"experiment saved.json {SIZES} --no-antithetic --common --replications 6")
    assert undone["scenarios"] == as_json(f"{SHORT} {SIZES}")["scenarios"]


def test_a_model_with_no_draws_has_exact_results():
    responses = as_json("experiment hand_queue.json")["scenarios"][0]["responses"]
    for name, value in as_json("run hand_queue.json")["outputs"].items():
        assert (responses[name]["mean"], responses[name]["half_width"]) == (value, 0)


def test_a_sigma_batch_gives_the_scenarios(pinned):
    scenarios = as_json("experiment shop.mod --table shop.exp")["scenarios"]
    pinned([[each["parameters"], each["responses"]["N.mean"]["values"][0]] for each in scenarios])


@pytest.mark.parametrize(
    ("saved", "options", "answer"),
    [
        ({}, "", "311"),
        ({}, "--largest", "733"),
        ({"best": "largest"}, "", "733"),
        ({"best": "largest"}, "--smallest", "311"),
        ({}, "--response margin", "733"),
        ({"response": "margin"}, "", "733"),
        ({}, "--largest --target 400", "577"),
        ({"best": "largest", "target": 400}, "", "577"),
    ],
)
def test_the_answer_is_the_first_scenario_named(saved, options, answer):
    save_experiment(**saved)
    text = printed(f"experiment saved.json {SIZES} {options}")
    assert re.search(r"(?<![\d.])(577|311|733)(?![\d]|\.\d)", text)[0] == answer


@pytest.mark.parametrize(
    ("saved", "options", "wanted"),
    [
        ({}, "--precision 0.1", 0.1),
        ({}, "--precision 0.02%", 0.1165),
        ({"precision": 0.1}, "", 0.1),
        ({"precision": 0.0002, "relative": True}, "", 0.1165),
    ],
)
def test_a_precision_is_reached_by_adding_replications(saved, options, wanted):
    save_experiment(**saved)
    found = cost(as_json(f"experiment saved.json {options}"))
    assert wanted / 5 < found["half_width"] <= wanted
    assert found["values"][:6] == cost(as_json(SHORT))["values"]


@pytest.mark.parametrize(
    ("saved", "options"), [({}, "--most-replications 80"), ({"most_replications": 80}, "")]
)
def test_a_precision_is_given_up(saved, options):
    save_experiment(**saved)
    result = as_json(f"experiment saved.json --precision 0.0001 {options}")
    assert cost(result)["n"] <= 80
    assert result["remark"].strip()


def test_failed_replications(pinned):
    result = as_json("experiment fragile.json --replications 12 --out out.xlsx", status=1)
    assert all(failure["cause"].strip() for failure in result["scenarios"][0]["failures"])
    assert "Failures" in openpyxl.load_workbook("out.xlsx").sheetnames
    pinned(result, of_experiment)


def test_ctrl_c_keeps_what_has_finished(ctrl_c):
    printed(SHORT)  # so that nothing is left to load
    for seconds in (0.5, 2, 8, 32):  # until the machine is quick enough to finish one
        timer = threading.Timer(seconds, ctrl_c)
        timer.start()
        try:
            ending = command("experiment carwash.json --replications 20000 --until 1e6 --json")
        finally:
            timer.cancel()
        assert ending.status == 130
        if ending.out:
            break
    result = json.loads(ending.out)
    values = result["scenarios"][0]["responses"]["utilisation"]["values"]
    assert result["complete"] is False
    assert {type(value) for value in values} == {float, type(None)}


def test_csv_file(pinned):
    printed(f"{SHORT} --vary size=5,9 --antithetic --out out.csv")
    heading, *rows = rows_of("out.csv")
    listed = {" ".join(row[:6]): [row[6] and float(row[6]), row[7]] for row in rows}
    pinned({"heading": heading[:8], "rows": listed})


def test_workbook(pinned):
    save_experiment(factors=[FACTORS[0], *SAVED["drawn"]["factors"]], draws=2)
    printed("experiment saved.json -o drawn.xlsx")
    printed(f"{SHORT} {SIZES} -o ranked.xlsx")
    printed(f"{SHORT} {SIZES} --target 400 -o target.xlsx")
    books = {name: openpyxl.load_workbook(f"{name}.xlsx") for name in ("drawn", "ranked", "target")}
    heading, *rows = books["ranked"]["Replications"].values
    pinned(
        {
            "sheets": {name: dict.fromkeys(book.sheetnames, True) for name, book in books.items()},
            "replications": [dict(zip(heading, row, strict=False)) for row in rows],
        }
    )


def test_a_report_is_one_page_without_scripts():
    printed(f"{SHORT} {SIZES} --out out.html")
    page = Path("out.html").read_text("utf-8")
    assert all(part in page for part in ("<html", "svg", "Orders", "cost", "311"))
    assert "<script" not in page
