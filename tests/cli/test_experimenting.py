import base64
import json
import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import desktop_des
from desktop_des.cli.app import main
from desktop_des.model.records import Experiment
from tests.helpers import build, server

ROOT = Path(__file__).parents[2]
COMMAND = ["-m", "desktop_des", "experiment"]
SUM = build(
    "x = a + w[0] + w[1] + normal(0, 1)",
    parameters={"a": 0.0, "w": [0, 0]},
    variables={"x": "real"},
    outputs={"y": "x"},
)


@pytest.fixture
def call(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*words):
        with pytest.raises(SystemExit) as caught:
            main(list(words))
        return caught.value.code, *capsys.readouterr()

    return call


@pytest.fixture
def experiment(call):
    def experiment(model, options=""):
        desktop_des.save(model, "model.json")
        return call("experiment", "model.json", *options.split())

    return experiment


def test_json_is_what_python_gives(experiment):
    options = "--vary a=1,-2.5 --vary w=[1,2],[3,4] --replications 4 --seed 5 --workers 2 --json"
    status, out, err = experiment(SUM, options)
    no_data = "x.mean has no data: no time passed, so there is nothing to average over."
    assert (status, err) == (0, f"warning: {no_data}\n")
    assert json.loads(out)["warnings"] == [no_data]
    vary = {"a": [1, -2.5], "w": [[1, 2], [3, 4]]}
    wanted = desktop_des.experiment(SUM, vary=vary, replications=4, seed=5).as_dict()
    assert json.loads(out) == json.loads(json.dumps(wanted))
    assert list(json.loads(out)) == ["scenarios", "answer", "warnings", "comparisons"]
    scenarios = json.loads(out)["scenarios"]
    assert scenarios[3]["parameters"] == {"a": -2.5, "w": [3, 4]}
    assert list(scenarios[3]) == ["parameters", "responses"]
    assert list(scenarios[3]["responses"]["y"]) == ["n", "mean", "half_width", "values"]


def test_flags_replace_only_their_part_of_the_saved_definition(experiment):
    saved = Experiment(factors=[{"name": "a", "values": [5, 5]}], replications=6, antithetic=True)

    def responses(options):
        out = experiment(SUM.replace(experiment=saved), f"{options} --json")[1]
        return [scenario["responses"]["y"] for scenario in json.loads(out)["scenarios"]]

    one, other = responses("")
    assert one == other
    assert (one["n"], one["mean"]) == (6, pytest.approx(5))  # partners cancel
    one, other = responses("--independent --no-antithetic --precision 5%")
    assert one["values"] != other["values"]
    assert all(0 < y["half_width"] <= 0.05 * y["mean"] for y in (one, other))


def test_tables_compare_and_pick_the_best(experiment):
    status, out, _ = experiment(SUM, "--vary a=0,3,3,-1 --largest")
    differences, best = out.split("Difference in y from scenario 1")[1].split("The largest y")
    assert status == 0
    assert re.search(r"\n2 +3 +3\.0000 .* higher", differences)
    assert re.search(r"\n4 +-1 +-1\.0000 .* lower", differences)
    assert re.findall(r"\n(\d) ", best) == ["2", "3"]


def test_a_target_leads_the_output(experiment):
    out = experiment(SUM, "--vary a=0,10,20 --largest --target 5")[1]
    assert (
        "a = 10 is the smallest value tried that meets the target (y at least 5)."
        in out.split("Results")[0]
    )
    assert experiment(SUM, "--target nan")[0] == 2


def test_a_failure_can_be_repeated_with_the_command_shown(experiment, call):
    model = build(
        "u = uniform() * a * w[0]\nx = sqrt(u - 0.3)",
        parameters={"a": 1.0, "w": [9.0]},
        variables={"u": "real", "x": "real"},
        outputs={"y": "x"},
    ).replace(
        experiment=Experiment(factors=[{"name": "a", "distribution": "uniform(1, 2)"}], draws=2)
    )
    status, out, err = experiment(model, "--set w=[1.1] --antithetic --seed 3 --until 9 -o r.csv")
    assert status == 1
    assert "Results" in out
    assert Path("r.csv").exists()
    listed = re.findall(r"of seed 3.*?: (At time .*)\n  Repeat it: desktop-des (.*)", err)
    assert {"--antithetic" in command for _, command in listed} == {True, False}
    for cause, command in listed:
        status, _, err = call(*shlex.split(command))
        assert status == 1
        assert cause in err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--vary a", "NAME=VALUE"),
        ("--vary a=1,,2", "must be a number"),
        ("--vary a=nan", "value of a"),
        ("--vary w=[1,2", "must be a number"),
        ("--vary w=1", "In the scenario with w = 1"),
        ("--vary aa=1", "no parameter 'aa'"),
        ("--vary a=1 --vary a=2", "twice"),
        ("--vary a=1 --set a=2", "both set and varied"),
        ("--replications 0", "replications must be"),
        ("--workers 0", "workers must be"),
        ("--precision -1", "above 0"),
        ("--precision x%", "above 0"),
        ("--response z", "no response 'z'"),
        ("--out r.txt", "End it in"),
        ("--out nowhere/r.csv", "no folder"),
    ],
)
def test_bad_usage(experiment, options, message):
    status, out, err = experiment(SUM, options)
    assert (status, out) == (2, "")
    assert message in err


def test_a_report_has_the_graph_though_the_command_loads_no_qt(tmp_path):
    desktop_des.save(server(), path := tmp_path / "model.json")
    command = [sys.executable, "-X", "importtime", *COMMAND, path, "--out", tmp_path / "r.html"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=ROOT, check=True)
    assert "desktop_des.language.check.checker" in done.stderr
    assert "PySide6" not in done.stderr
    (data,) = re.findall('base64,(.*?)"', (tmp_path / "r.html").read_text("utf-8"))
    assert b"Renege" in base64.b64decode(data)


@pytest.mark.parametrize("fault", ["raise ImportError('libEGL')", "import os; os._exit(134)"])
def test_without_usable_qt_the_report_is_still_written(experiment, tmp_path, monkeypatch, fault):
    (tmp_path / "PySide6.py").write_text(fault)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    status, _, err = experiment(SUM, "--out r.html")
    assert status == 0
    assert "no picture" in err
    assert "no picture" in Path("r.html").read_text("utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT for one child")
def test_ctrl_c_prints_and_writes_what_has_finished(tmp_path):
    desktop_des.save(server(stop_time=20_000), path := tmp_path / "model.json")
    out = tmp_path / "r.csv"
    with subprocess.Popen(
        [sys.executable, *COMMAND, path, "--replications", "100000", "--out", out],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        cwd=ROOT,
    ) as child:
        try:
            assert any(line.endswith("s left\n") for line in child.stderr)
            child.send_signal(signal.SIGINT)
            printed, said = child.communicate(timeout=60)
        finally:
            child.kill()
    assert child.returncode == 130
    count = re.search(r"Interrupted after ([\d,]+) of 100,000", said)[1]
    assert f"Stopped early: {count} of" in printed
    assert out.read_text().count(",utilisation,") == int(count.replace(",", "")) > 0
