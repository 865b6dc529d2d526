import json
import os
import subprocess
import sys
from pathlib import Path


def test_mutated_files_are_refused_clearly_or_run_within_bounds():
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name("fuzz.py"), "0", "40"],
        env={**os.environ, "NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr[-3000:]
    found = json.loads(done.stdout)
    assert found["bounds_checked"]
    assert not found["faults"], "\n".join(found["faults"].values())
    for kind, stages in found["reached"].items():
        assert 0 < stages.get("ran", 0) < 40, kind
