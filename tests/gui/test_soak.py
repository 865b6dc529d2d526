import re
import subprocess
import sys
from pathlib import Path

from benchmarks.soak import memory_is_steady


def test_a_few_seconds_of_random_use_meet_no_bug(styled_app):
    done = subprocess.run(
        [sys.executable, "-m", "benchmarks.soak", "0.08", "1"],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        timeout=180,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"^[1-9]\d* actions with seed 1, 0 faults", done.stdout, re.MULTILINE)


def test_memory_is_judged_by_its_trend_after_warming_up():
    minutes = range(20)
    assert memory_is_steady([(t, 300 + 20 * min(t, 5) + 40 * (t == 19)) for t in minutes])
    assert not memory_is_steady([(t, 300 + 3 * t) for t in minutes])


def test_the_soak_cannot_write_outside_its_folder(tmp_path):
    (tmp_path / "own").mkdir()
    (tmp_path / "theirs.json").write_text("whole")
    program = """
import sys
from pathlib import Path
from types import SimpleNamespace
from benchmarks.soak import confine_writing
confine_writing(sys.argv[1] + "/own", SimpleNamespace(add=print))
own, theirs = Path(sys.argv[1], "own", "draft"), Path(sys.argv[1], "theirs.json")
own.write_text("allowed")
for attempt in (lambda: theirs.write_text("x"), lambda: own.replace(theirs), theirs.unlink):
    try:
        attempt()
    except PermissionError:
        pass
"""
    command = [sys.executable, "-c", program, str(tmp_path)]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.stdout.count("writing outside") == 3, done.stderr
    assert (tmp_path / "theirs.json").read_text() == "whole"
