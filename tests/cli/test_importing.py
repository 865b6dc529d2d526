import json
import subprocess
import sys
from pathlib import Path

import pytest

import desktop_des
from desktop_des.cli.app import main
from desktop_des.cli.commands import _with_default_command
from tests.sigma_shop import SHOP


@pytest.fixture
def call(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shop").write_text(SHOP)

    def call(line):
        with pytest.raises(SystemExit) as caught:
            main(line.split())
        return caught.value.code, *capsys.readouterr()

    return call


def test_a_sigma_model_runs_with_its_report_on_standard_error(call):
    status, out, err = call("run shop --json")
    assert (status, json.loads(out)["final"]["N"]) == (0, 12)
    assert "Line 8: The run ends" in err
    assert _with_default_command(["shop"]) == ["open", "shop"]


def test_importing_elsewhere_keeps_the_data_in_reach(call):
    Path("shop").write_text(SHOP.replace("N+STEP", "N+DISK{SALES.DAT;0}"))
    Path("SALES.DAT").write_text("1 2 3 4 5 6 7 8")
    Path("new").mkdir()
    assert call("import shop -o new/shop.json")[0] == 0
    assert json.loads(call("run new/shop.json --json")[1])["final"]["N"] == 21
    assert call("import shop -o SALES.DAT")[0] == 2


def test_a_partial_import_says_so_and_an_unnamed_one_replaces_nothing(call):
    Path("shop").write_text(SHOP.replace("N+STEP", "N+*"))
    status, _, err = call("import shop")
    assert (status, "only partly converted" in err, "Line 30" in err) == (0, True, True)
    assert desktop_des.load("shop.json").name == "Shop"
    assert call("import shop")[0] == 2


@pytest.mark.parametrize(
    "line",
    ["import m.json -o m.json", "run m.csv --trace m.csv", "experiment m.csv -o m.csv"],
)
def test_the_original_is_never_overwritten(call, line):
    original = Path(line.split()[1])
    original.write_text(SHOP)
    assert call(line)[0] == 2
    assert original.read_text() == SHOP


def test_describe_sends_no_escape_codes(call):
    Path("shop").write_text(SHOP.replace("Shop", "Sh\x1b[2Jop"))
    status, out, _ = call("describe shop")
    assert (status, "Sell" in out, "\x1b" in out) == (0, True, False)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("runs.exp", "a.out n 7 10 1 3 4\r\nb.out y 8 10 0 5 3\r\n\x1a"),
        ("runs", "a.out n 7 10 1 3 4\nb.out y 8 10 0 5 3\n"),
        ("runs.csv", "initial_STEP,initial_GAP\n3,4\n5,3\n"),
    ],
)
def test_scenarios_come_from_a_table_or_a_batch(call, name, text):
    Path(name).write_bytes(text.encode())
    status, out, err = call(f"experiment shop --table {name} --replications 2 --workers 1 --json")
    found = [scenario["parameters"] for scenario in json.loads(out)["scenarios"]]
    assert (status, [list(each.values()) for each in found]) == (0, [[3, 4], [5, 3]])
    assert ("Lines 1, 2: Differing seeds" in err) == (name != "runs.csv")
    assert call(f"experiment shop --table {name} --vary initial_GAP=1")[0] == 2


def test_importing_and_tables_need_no_qt():
    code = (
        "import sys, desktop_des.cli.importing, desktop_des.analysis.experiments.parsing;"
        "sys.exit('PySide6' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
