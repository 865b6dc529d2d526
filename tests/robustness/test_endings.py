import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import desktop_des
from desktop_des.cli import checking
from desktop_des.cli.app import main
from desktop_des.support import bug_log
from tests.helpers import server

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


@pytest.fixture
def model(tmp_path):
    desktop_des.save(server(), tmp_path / "model.json")
    return str(tmp_path / "model.json")


def child(*arguments, stdout=subprocess.DEVNULL, **variables):
    return subprocess.Popen(
        [sys.executable, "-m", "desktop_des", *arguments],
        stdout=stdout,
        stderr=subprocess.PIPE,
        text=True,
        cwd=Path(__file__).parents[2],
        env={**os.environ, "PYTHONUNBUFFERED": "", **variables},
    )


@posix_only
def test_a_closed_pipe_is_quiet_and_costs_no_file(model, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    with child("experiment", model, "-o", tmp_path / "out.csv", stdout=writing) as running:
        os.close(writing)
        assert "Error" not in running.stderr.read()
    assert running.returncode == 141
    assert "utilisation" in (tmp_path / "out.csv").read_text("utf-8")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_named(model):
    with open("/dev/full", "w") as full, child("check", model, stdout=full) as running:
        (said,) = running.stderr.read().splitlines()
    assert running.returncode == 2
    assert said.startswith("Cannot write the output")


@posix_only
def test_ctrl_c_during_the_first_compile(model, tmp_path):
    with child("run", model, DESKTOP_DES_CACHE=str(tmp_path)) as running:
        assert running.stderr.readline().startswith("Preparing")
        running.send_signal(signal.SIGINT)
        assert running.stderr.read() == "Interrupted.\n"
    assert running.returncode == 130


def test_a_fault_is_logged_not_printed(model, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("DESKTOP_DES_HOME", str(tmp_path))
    monkeypatch.setattr(checking, "check", lambda _: 1 / 0)
    with pytest.raises(SystemExit, match="70"):
        main(["check", model])
    (said,) = capsys.readouterr().err.splitlines()
    assert str(tmp_path / "faults.log") in said
    assert "in list_diagnostics" in (tmp_path / "faults.log").read_text("utf-8")


def test_the_log_is_bounded_and_may_be_unwritable(tmp_path, monkeypatch):
    monkeypatch.setenv("DESKTOP_DES_HOME", str(tmp_path))
    for _ in range(70):
        log = bug_log.log_bug(ValueError("x" * 100_000))
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) <= 2 * bug_log.MAX_LOG_BYTES
    monkeypatch.setenv("DESKTOP_DES_HOME", str(log))
    assert bug_log.log_bug(ValueError()) is None


def test_ctrl_c_while_the_libraries_load():
    program = """
import runpy, signal, sys
sys.addaudithook(
    lambda event, details: event == "import" and details[0] == "typer"
    and signal.raise_signal(signal.SIGINT)
)
runpy.run_module("desktop_des", run_name="__main__")
"""
    command = [sys.executable, "-c", program, "--version"]
    above = Path(desktop_des.__file__).parents[1]
    done = subprocess.run(command, cwd=above, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "Interrupted.\n")
