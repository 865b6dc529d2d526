"""Runs a model on the engine and as exported programs, and compares what they give."""

import csv
import io
import json
import math
import shutil
import subprocess
import sys

import pytest

from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.run.failures import RunError
from desktop_des.engine.run.results import result_of
from desktop_des.engine.run.runner import Run
from desktop_des.engine.run.trace_file import run_traced
from desktop_des.language.lower.lowering import lowered
from desktop_des.translate.exports import program

needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
STRICT = ["-std=c99", "-Wall", "-Wextra", "-Werror"]
SANITIZED = ["-O0", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]


def as_python(model, folder):
    (folder / "model.py").write_text(program(".py", model).text, "utf-8")
    # -I and -S leave it nothing but the standard library.
    return [sys.executable, "-I", "-S", folder / "model.py"]


def as_c(model, folder, flags=("-O2",)):
    (folder / "model.c").write_text(program(".c", model).text, "utf-8")
    command = ["cc", *STRICT, *flags, folder / "model.c", "-lm", "-o", folder / "model"]
    built = subprocess.run(command, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr[:3000]
    return [folder / "model"]


def call(command, *options):
    return subprocess.run([*command, *options], capture_output=True, encoding="utf-8", timeout=60)


def by_engine(model):
    """The trace's rows, and the result or the failure."""
    run, text = (
        Run.start(compile_model(lowered(model), Probes(trace_rows=4096))),
        io.StringIO(),
    )
    try:
        run_traced(run, text, lambda: None)
        outcome = result_of(run).as_dict()
    except RunError as failure:
        outcome = failure
    return list(csv.reader(io.StringIO(text.getvalue()))), outcome


def assert_close(found, expected, where="result"):
    if isinstance(expected, dict):
        assert list(found) == list(expected), where
        for key in expected:
            assert_close(found[key], expected[key], f"{where}.{key}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), where
        for place, pair in enumerate(zip(found, expected, strict=True)):
            assert_close(*pair, f"{where}[{place}]")
    elif isinstance(expected, float):
        assert isinstance(found, float), (where, found, expected)
        assert math.isclose(found, expected, rel_tol=1e-9, abs_tol=1e-9), (where, found, expected)
    else:
        assert (type(found), found) == (type(expected), expected), where


def _numbers(rows):
    def number(word):
        if word[0] == "#" or (word.isidentifier() and word != "inf"):
            return word
        return int(word) if word.lstrip("-").isdigit() else float(word)

    return [
        rows[:1],
        *([r[2], *([number(w) for w in c.split()] for c in r[:2] + r[3:])] for r in rows[1:]),
    ]


def assert_same_run(command, model, folder, *options):
    """`model` is what `options` should make of the program's own."""
    rows, outcome = by_engine(model)
    trace = folder / "trace.csv"
    trace.unlink(missing_ok=True)
    done = call(command, "--json", "--trace", trace, *options)
    assert done.returncode == (1 if isinstance(outcome, RunError) else 0), (outcome, done.stderr)
    if isinstance(outcome, RunError):
        assert done.stderr.startswith("The run failed"), done.stderr
    else:
        assert done.stderr == ""
        assert_close(json.loads(done.stdout), outcome)
    if len(rows) > 1:
        with trace.open(encoding="utf-8", newline="") as file:
            found = list(csv.reader(file))
        if found != rows:
            assert_close(_numbers(found), _numbers(rows), "trace")
