"""The scripts, run as a user runs them, on a small project with a pip that installs nothing."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import environment
import launch
import pytest
import python_version

ECHO = """
import json, os, sys
print(json.dumps({"arguments": sys.argv[1:], "folder": os.getcwd()}))
sys.exit(7)
"""
# Stands in for the venv module: a real environment, but with the modules below in place of pip's.
VENV = """
import pathlib, shutil, sys
stubs = pathlib.Path(sys.path.pop(1))
import venv
folder = pathlib.Path(sys.argv[-1])
venv.create(folder, clear="--clear" in sys.argv, symlinks=sys.platform != "win32")
shutil.copytree(stubs / "installed", next(folder.rglob("site-packages")), dirs_exist_ok=True)
"""
PIP = """
import os, sys
if __name__ == "__main__" and "install" in sys.argv:
    print("chatter")
    with open("installs.txt", "a") as log:
        print(*sys.argv[-4:], file=log)
    sys.exit(os.path.exists("offline"))
"""


class Clone:
    def __init__(self, folder):
        self.folder = folder
        self.root = folder / "my clone"
        shutil.copytree(environment.ROOT / "scripts", self.root / "scripts")
        for name, text in {
            "my clone/pyproject.toml": "",
            "my clone/constraints.txt": "",
            "my clone/scripts/system.py": "def provide(**needs): pass",
            "stubs/venv.py": VENV,
            "stubs/installed/pip.py": PIP,
            "stubs/installed/desktop_des.py": ECHO,
            "stubs/installed/pytest.py": ECHO,
        }.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text)

    def run(self, script, *arguments):
        return subprocess.run(
            [sys.executable, self.root / "scripts" / script, *arguments],
            cwd=self.folder,
            env={**os.environ, "PYTHONPATH": str(self.folder / "stubs"), "PYTHONSAFEPATH": ""},
            capture_output=True,
            text=True,
        )

    @property
    def installs(self):
        return (self.root / "installs.txt").read_text().splitlines()


@pytest.fixture
def clone(tmp_path):
    return Clone(tmp_path.resolve())


def test_start_passes_on_arguments_folder_and_status_and_keeps_stdout_clean(clone):
    (clone.folder / "desktop_des.py").write_text("raise SystemExit('a stray file was imported')")
    done = clone.run("start.py", "run", "my model.json")
    assert done.returncode == 7, done.stderr
    assert json.loads(done.stdout) == {
        "arguments": ["run", "my model.json"],
        "folder": str(clone.folder),
    }
    assert "chatter" in done.stderr
    assert clone.installs == ["-c constraints.txt -e ."]


def test_tests_run_from_the_root_and_add_their_tools_once(clone):
    (clone.root / "test_a.py").touch()
    clone.run("start.py")
    seen = json.loads(clone.run("test.py", "-k", "stubs", "my clone/test_a.py::test_b").stdout)
    assert Path(seen["folder"]) == clone.root
    assert seen["arguments"][0] == "-n"
    assert seen["arguments"][2:] == ["-k", "stubs", f"{clone.root / 'test_a.py'}::test_b"]
    assert clone.run("start.py").stderr == clone.run("test.py").stderr == ""
    assert [line.split()[-1] for line in clone.installs] == [".", ".[dev]"]


@pytest.mark.parametrize("name", ["pyproject.toml", "constraints.txt"])
def test_a_changed_file_updates_the_environment_in_place(clone, name):
    clone.run("start.py")
    (clone.root / ".venv" / "kept").touch()
    (clone.root / name).write_text("# changed")
    assert clone.run("start.py").returncode == 7
    assert len(clone.installs) == 2
    assert (clone.root / ".venv" / "kept").exists()


def test_a_failed_set_up_is_explained_and_then_done_afresh(clone):
    (clone.root / "offline").touch()
    failed = clone.run("start.py")
    assert (failed.returncode, failed.stdout) == (2, "")
    assert "run this script again" in failed.stderr
    assert "Traceback" not in failed.stderr
    (clone.root / "offline").unlink()
    (clone.root / ".venv" / "half-written").touch()
    assert clone.run("start.py").returncode == 7
    assert not (clone.root / ".venv" / "half-written").exists()


def test_a_moved_clone_or_a_lost_python_is_set_up_again(clone):
    clone.run("start.py")
    clone.root = clone.root.rename(clone.folder / "moved")
    assert clone.run("start.py").returncode == 7
    environment.Environment(clone.root).python.unlink()
    assert clone.run("start.py").returncode == 7
    assert len(clone.installs) == 3


def test_an_old_python_is_told_which_one_is_needed(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 10, 4, "final", 0))
    with pytest.raises(SystemExit, match=r"3\.11 or later, but this is Python 3\.10\.4"):
        python_version.require()


@pytest.mark.parametrize("line", ["", "model.json", "export m.json -o m.PNG"])
def test_the_window_and_pictures_need_qt(line):
    assert launch.needs_qt(line.split())


@pytest.mark.parametrize("line", ["run m.json", "check m.json", "--help", "export m.json -o m.c"])
def test_nothing_else_needs_qt(line):
    assert not launch.needs_qt(line.split())


@pytest.mark.parametrize(("cores", "workers"), [(1, 0), (2, 2), (4, 4), (64, 4)])
def test_workers_follow_the_cores_up_to_four(monkeypatch, cores, workers):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(cores), raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: cores)
    assert launch.worker_count() == workers
