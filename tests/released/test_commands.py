"""The entry point, its exit statuses, and every command but `experiment` and `fit`."""

import io
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.released.calling import SCRIPT, as_json, command, printed, python
from tests.released.promises import differences, of_trace

COMMANDS = ["open", "run", "experiment", "steady", "fit", "check", "export", "describe", "import"]
SETTINGS = "--set bays=2 --seed 7 --until 100"
RUNS = {
    "settings": f"carwash.json {SETTINGS}",
    "replication": "carwash.json --replication 3",
    "antithetic": "carwash.json --replication 3 --antithetic",
    "values": "orders.json --set size=2.0 --set gap=3 --set extras=[3,9] --set rush=true",
    "sigma": "shop.mod",
}
STEADY = {
    "defaults": "mmk.json --until 400",
    "queue": "mmk.json --measure line --set k=6 --seed 4 --until 300 --replications 3",
    "level": "carwash.json --measure Q --long-run 20000 --batches 10",
}
# Prints the titles of the windows, and closes the program as soon as it is ready for the user.
WINDOW_SCRIPT = f"""
import os
from PySide6.QtWidgets import QApplication
def report(*_):
    QApplication.processEvents()
    shown = [each.windowTitle() for each in QApplication.topLevelWidgets() if each.isVisible()]
    print(*shown, flush=True)
    os._exit(0)
QApplication.exec = report
{SCRIPT}
"""


@pytest.mark.parametrize("start", [("-c", SCRIPT), ("-m", "desktop_des")])
def test_the_script_and_the_module_start_the_command(start):
    ending = python(*start, "--version")
    assert ending.status == 0
    assert re.search(r"\d+\.\d+", ending.out)


@pytest.mark.parametrize("flag", ["--help", "-h"])
def test_help(flag):
    for name in COMMANDS:
        assert name in printed(flag)
        assert name in printed(f"{name} {flag}")


@pytest.mark.parametrize(
    ("words", "title"), [("", ""), ("orders.json", "orders"), ("open fragile.json", "fragile")]
)
def test_the_window_opens(words, title):
    ending = python("-c", WINDOW_SCRIPT, *words.split())
    assert ending.status == 0, ending.err
    assert ending.out.strip()
    assert title in ending.out.lower()


@pytest.mark.parametrize("name", RUNS)
def test_run_options(name, pinned):
    pinned(as_json(f"run {RUNS[name]}"))


def test_run_prints_tables():
    assert all(name in printed("run carwash.json") for name in ("Carwash", "utilisation"))


@pytest.mark.parametrize("name", STEADY)
def test_steady(name, pinned):
    result = as_json(f"steady {STEADY[name]}")
    assert all(isinstance(warning, str) for warning in result.pop("warnings"))
    assert result["name"] in printed(f"steady {STEADY[name]}")
    pinned(result)


@pytest.mark.parametrize(
    ("options", "written"), [("", "shop.json"), ("-o a.json", "a.json"), ("--out b.json", "b.json")]
)
def test_import(options, written):
    original = Path("shop.mod").read_bytes()
    printed(f"import shop.mod {options}")
    assert json.loads(Path(written).read_text("utf-8"))["format"] == "desktop-des"
    assert as_json(f"run {written}") == as_json("run shop.mod")
    assert Path("shop.mod").read_bytes() == original


def test_describe_names_every_event():
    assert all(name in printed("describe carwash.json") for name in ("Enter", "Start", "Leave"))


def test_pictures():
    """In a process of its own, as drawing starts Qt."""
    script = """
import sys
from desktop_des.cli.app import main
for name in ("out.svg", "out.png", "out.pdf"):
    sys.argv[1:] = ["export", "carwash.json", "--out", name]
    try:
        main()
    except SystemExit as ending:
        assert not ending.code
"""
    ending = python("-c", script)
    assert ending.status == 0, ending.err
    assert re.search(r"<svg.*Leave", Path("out.svg").read_text("utf-8"), re.DOTALL)
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    assert Path("out.pdf").read_bytes().startswith(b"%PDF")


def assert_same_run(out):
    expected = as_json(f"run carwash.json {SETTINGS} --trace ours.csv")
    keys = ("clock", "events", "stopped", "counts", "final", "statistics", "outputs", "pending")
    assert not list(differences({key: expected[key] for key in keys}, json.loads(out)))
    assert not list(differences(of_trace("ours.csv"), of_trace("theirs.csv")))


def test_an_exported_python_program():
    printed("export carwash.json -o out.py")
    assert_same_run(
        python("-I", "out.py", *SETTINGS.split(), "--trace", "theirs.csv", "--json").out
    )


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_an_exported_c_program():
    printed("export carwash.json -o out.c")
    subprocess.run(["cc", "out.c", "-lm", "-o", "out"], check=True)
    words = [Path("out").absolute(), *SETTINGS.split(), "--trace", "theirs.csv", "--json"]
    assert_same_run(subprocess.check_output(words))


def test_a_failed_run_gives_1_and_keeps_its_trace():
    failures = as_json("experiment fragile.json", status=1)["scenarios"][0]["failures"]
    ending = command(f"run fragile.json --replication {failures[0]['replication']} --trace t.csv")
    assert ending.status == 1
    assert ending.err
    assert of_trace("t.csv")["rows"] == 1


def test_check_gives_2_and_names_the_mistake():
    ending = command("check mistaken.json")
    assert ending.status == 2
    assert "nowhere" in ending.out + ending.err


@pytest.mark.parametrize(
    "line",
    [
        "nonsense",
        "run",
        "run absent.json",
        "run mistaken.json",
        "run carwash.json --nonsense",
        "run carwash.json --set bay=2",
        "run carwash.json --trace carwash.json",
        "experiment carwash.json --workers 0",
        "experiment carwash.json --out out.nonsense",
        "steady carwash.json --measure nonsense",
        "fit absent.csv",
        "describe absent.json",
        "export carwash.json -o out.nonsense",
        "import shop.mod -o shop.mod",
    ],
)
def test_a_mistake_gives_2(line):
    ending = command(line)
    assert (ending.status, ending.out) == (2, "")
    assert ending.err


def output_that_calls(function):
    class Output(io.StringIO):
        def write(self, text):
            function()

    return Output()


def test_a_fault_gives_70():
    assert command("check carwash.json", output_that_calls(lambda: 1 / 0)).status == 70


def test_ctrl_c_gives_130(ctrl_c):
    assert command("check carwash.json", output_that_calls(ctrl_c)).status == 130


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_a_closed_pipe_gives_141():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        assert python("-c", SCRIPT, "check", "carwash.json", stdout=pipe).status == 141
