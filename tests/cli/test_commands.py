import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import desktop_des
from desktop_des.cli import progress
from desktop_des.cli.app import main
from tests.helpers import build, edge, server, steps

ROOT = Path(__file__).parents[2]
ENDLESS = build("", [edge("Run", "Run", delay=1)], stop_time=1e15)
# Arrivals at 0.4, 1.6, 2.1 and 3.8 wait 0, 0.8, 1.0 and 0; the last leaves at 4.9.
BY_HAND = build(
    {
        "Run": "",
        "Enter": "line.put(clock)",
        "Start": "S -= 1\nwait.record(clock - line.take())",
        "Leave": "S += 1",
    },
    [
        edge("Run", "Enter", delay="gaps.next()"),
        edge("Enter", "Enter", condition="gaps.has_next()", delay="gaps.next()"),
        edge("Enter", "Start", condition="S > 0"),
        edge("Start", "Leave", delay="washes.next()"),
        edge("Leave", "Start", condition="len(line) > 0"),
    ],
    inputs={"gaps": [0.4, 1.2, 0.5, 1.7], "washes": [2.0, 0.7, 0.2, 1.1]},
    variables={"S": "int = 1", "line": "queue", "wait": "tally"},
    outputs={"utilisation": "1 - mean(S)"},
)


@pytest.fixture
def cli(tmp_path, capsys, monkeypatch):
    """Runs a command on a model, in an empty folder, giving its status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def call(command, model, *options):
        if model is not None:
            desktop_des.save(model, "model.json")
        with pytest.raises(SystemExit) as caught:
            main([command, "model.json", *options])
        return caught.value.code, *capsys.readouterr()

    return call


def trace():
    with open("trace.csv", encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def test_json_is_the_contracts_example(cli):
    status, out, _ = cli("run", BY_HAND, "--json")
    found = json.loads(out, parse_float=lambda text: round(float(text), 2))
    del found["statistics"]["S"]
    assert status == 0
    assert found == {
        "clock": 4.9,
        "events": 13,
        "stopped": "empty",
        "counts": {"Run": 1, "Enter": 4, "Start": 4, "Leave": 4},
        "final": {"S": 1, "line": 0},
        "statistics": {
            "line": {"kind": "time", "mean": 0.37, "sd": 0.6, "min": 0, "max": 2},
            "wait": {"kind": "tally", "n": 4, "mean": 0.45, "sd": 0.53, "min": 0, "max": 1.0},
        },
        "outputs": {"utilisation": 0.82},
        "pending": [],
    }


def test_tables(cli):
    status, out, _ = cli("run", BY_HAND)
    rows = [line.split() for line in out.splitlines()]
    assert status == 0
    assert "Ended at 4.9 after 13 events: no events were left." in out
    assert ["utilisation", f"{4 / 4.9:.7g}"] in rows
    assert ["wait", "4", "0.45", "0.525991", "0", "1"] in rows
    assert "no data" in cli("run", BY_HAND, "--until", "0.1")[1]


def test_a_strangers_names_stay_text(cli):
    _, out, err = cli("run", build({"=[red]\x1b[2J": "", "\x1b[1m": ""}), "--trace", "trace.csv")
    assert "[red]" in out
    assert "\x1b" not in out + err
    assert not trace()[1][2].startswith("=")


def test_set_seed_and_until(cli):
    _, out, _ = cli("run", server(), "--set", "servers=2", "--seed", "7", "--until", "9", "--json")
    assert json.loads(out) == desktop_des.run(server(2, seed=7, stop_time=9)).as_dict()
    assert json.loads(out)["pending"][0].keys() == {"time", "event", "priority", "arguments"}


def test_set_takes_lists_and_truth_values(cli):
    model = build("", parameters={"w": [1], "on": False}, outputs={"y": "w[1] * on", "z": "inf"})
    _, out, _ = cli("run", model, "--set", "w=[1, 2.5]", "--set", "on=True", "--json")
    assert json.loads(out)["outputs"] == {"y": 2.5, "z": float("inf")}


def test_a_trace_has_every_event_in_full_precision(cli):
    model = server(stop_time=3000)
    assert cli("run", model, "--trace", "trace.csv", "--json") == cli("run", model, "--json")
    heading, *rows = trace()
    assert heading == ["n", "time", "event", "arguments", "S", "lost", "line"]
    assert [int(row[0]) for row in rows] == list(range(1, len(rows) + 1))
    assert [(float(r[1]), r[2], *map(int, r[3].split())) for r in rows] == steps(model)
    assert len(rows) > 8192


def test_a_trace_follows_watch_and_trace_events(cli):
    run = BY_HAND.run.replace(watch=("len(line) + 1 - S", "1 / S"), trace_events=("Enter",))
    assert cli("run", BY_HAND.replace(run=run), "--trace", "trace.csv")[0] == 0
    assert [[row[0], *row[4:]] for row in trace()] == [
        ["n", "len(line) + 1 - S", "1 / S"],
        ["2", "1", "1.0"],
        ["4", "2", ""],
        ["5", "3", ""],
        ["11", "1", "1.0"],
    ]


def test_a_failure_exits_with_1_and_keeps_the_trace(cli):
    model = build("", [edge("Run", "Run", delay="2 - clock * 2")])
    status, out, err = cli("run", model, "--json", "--trace", "trace.csv")
    assert (status, out) == (1, "")
    assert "At time 2 (event number 2), edge Run → Run" in err
    assert len(trace()) == 2


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--set", "servers"], "NAME=VALUE"),
        (["--set", "server=2"], "Did you mean 'servers'"),
        (["--set", "servers=two"], "must be a number"),
        (["--set", "servers=nan"], "servers"),
        (["--set", "servers=null"], "servers"),
        (["--set", "servers=[]"], "servers"),
        (["--set", "servers=" + "9" * 30], "servers"),
        (["--seed", "-1"], "seed"),
        (["--until", "-1"], "stop time"),
        (["--until", "soon"], "--until"),
        (["--trace", "model.json"], "is the model"),
        (["--trace", "no/such/folder.csv"], "Cannot write"),
        (["--fast"], "--fast"),
    ],
)
def test_bad_usage_exits_with_2(cli, options, words):
    status, out, err = cli("run", server(), *options)
    assert (status, out) == (2, "")
    assert words in err
    assert desktop_des.load("model.json").events == server().events


@pytest.mark.parametrize("command", ["run", "check"])
def test_a_bad_file_exits_with_2(cli, command):
    assert cli(command, None)[0] == 2
    Path("model.json").write_text('{"format": "desktop-des",\n "events": [')
    status, _, err = cli(command, None)
    assert status == 2
    assert "line 2" in err
    status, _, err = cli(command, build("Q++"))
    assert status == 2
    assert "event Run, changes, line 1, column 1: There is no '++'" in err


def test_check(cli):
    assert cli("check", BY_HAND) == (0, "No problems found.\n", "")
    assert cli("check", build("x = 1"))[:2] == (0, "0 errors, 1 warning.\n")
    _, out, err = cli("check", build("é = 1\né += oops", variables={"é": "int"}))
    assert out == "1 error, 0 warnings.\n"
    assert err.splitlines()[1:] == ["    é += oops", "         ^^^^"]


def test_warnings_and_progress_stay_out_of_the_output(cli, monkeypatch):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    edges = [edge("Run", "Run", delay='-1 if count("Run") < 4 else 1')]
    status, out, err = cli("run", build("", edges, stop_time=5000, negative_delay="zero"), "--json")
    assert (status, json.loads(out)["negative_delays"]) == (0, 3)
    assert "3 negative delays" in err
    assert "s left" in err


def test_commands_need_no_qt_and_no_hash_seed(tmp_path):
    desktop_des.save(server(), path := tmp_path / "model.json")
    for command in (["check"], ["run", "--json"]):
        done = subprocess.run(
            [sys.executable, "-X", "importtime", "-m", "desktop_des", *command, path],
            capture_output=True,
            encoding="utf-8",
            cwd=ROOT,
            env={**os.environ, "PYTHONHASHSEED": "4242"},
            check=True,
        )
        assert "desktop_des.language.check.checker" in done.stderr
        assert "PySide6" not in done.stderr
        assert "pyqtgraph" not in done.stderr
    assert json.loads(done.stdout) == desktop_des.run(server()).as_dict()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT for one child")
def test_ctrl_c(tmp_path):
    desktop_des.save(ENDLESS, path := tmp_path / "model.json")
    with subprocess.Popen(
        [sys.executable, "-m", "desktop_des", "run", path],
        stderr=subprocess.PIPE,
        encoding="utf-8",
        cwd=ROOT,
    ) as child:
        try:
            assert any(line.startswith("Time ") for line in child.stderr)
            child.send_signal(signal.SIGINT)
            assert child.wait(timeout=30) == 130
            assert child.stderr.read() == "Interrupted.\n"
        finally:
            child.kill()
