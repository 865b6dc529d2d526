import re
import subprocess
import sys
from pathlib import Path

from benchmarks.soak import memory_is_steady


def test_a_few_seconds_of_random_use_meet_no_fault(styled_app):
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
