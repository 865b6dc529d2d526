"""M/M/1 as an exported C program, beside the hand-written one."""

import json
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks.report import judge
from benchmarks.workloads import built, in_c, model
from desktop_des.translate import exports

ROUNDS, LENGTH = 7, 5e6


def speed(program, seed):
    started = time.perf_counter()
    printed = subprocess.check_output([program, "--json", f"--until={LENGTH}", f"--seed={seed}"])
    return json.loads(printed)["statistics"]["wait"]["n"] / (time.perf_counter() - started)


def measure():
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "exported.c"
        source.write_text(exports.program(".c", model("mm1")).text, "utf-8")
        program = built(source)
    if program is None:
        print("  there is no C compiler, so nothing is measured")
        return
    ratios = [speed(program, s) / in_c("mm1", LENGTH, s).speed for s in range(1, ROUNDS + 1)]
    yield judge("exported C over hand-written C, on M/M/1", ratios, at_least=0.7)
