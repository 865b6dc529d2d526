"""The workloads, on our engine and in C."""

import shutil
import subprocess
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

import desktop_des
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.run.results import statistics_of
from desktop_des.engine.run.runner import Run
from desktop_des.language.lower.lowering import lowered
from desktop_des.model.overrides import with_overrides

HERE = Path(__file__).parent
_BUILD = tempfile.TemporaryDirectory()


class Outcome(NamedTuple):
    work: float
    mean: float
    seconds: float

    @property
    def speed(self):
        return self.work / self.seconds


def model(name, **run):
    loaded = desktop_des.load(HERE / "models" / f"{name}.json")
    return loaded.replace(run=loaded.run.replace(**run))


def ours(name, length, seed, size=0, event_list="heap"):
    """Timed from the model, so checking and compiling it count."""
    chosen = model(name, event_list=event_list)
    started = time.perf_counter()
    chosen = with_overrides(chosen, seed=seed, parameters={"size": size} if size else {})
    run = Run.start(compile_model(lowered(chosen), Probes()))
    run.run_to(until=length)
    seconds = time.perf_counter() - started
    # A whole result would list the pending events too, and so add to the memory measured.
    tallies = [row for row in statistics_of(run).values() if row.kind == "tally"]
    work = sum(row.n for row in tallies)
    return Outcome(work, sum(row.n * row.mean for row in tallies if row.n) / max(work, 1), seconds)


@cache
def built(source):
    """The program made from a C file with `cc -O2`, or None without a compiler."""
    if compiler := shutil.which("cc"):
        program = Path(_BUILD.name) / source.stem
        subprocess.run([compiler, "-O2", source, "-lm", "-o", program], check=True)
        return program
    return None


def in_c(name, length, seed, size=0):
    command = [built(HERE / "peers" / "workloads.c"), name, str(length), str(seed), str(size)]
    return Outcome(*map(float, subprocess.check_output(command).split()))
