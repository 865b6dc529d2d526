"""Loading a large data file, and editing a model that reads it."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.report import judge, spread
from desktop_des.data.inputs import values_of
from desktop_des.language.check.checker import check
from desktop_des.model.records import Event, Input, Model

ROWS = 1_000_000


def _write(path: Path) -> np.ndarray:
    random = np.random.default_rng(1)
    minutes = random.exponential(4, ROWS).round(4)
    stamps = np.datetime64("2024-01-01T00:00:00") + random.integers(1, 60, ROWS).cumsum()
    rows = enumerate(zip(stamps.astype(str).tolist(), minutes.tolist(), strict=True))
    lines = (f"{n},{stamp},desk {n % 7},{value}\n" for n, (stamp, value) in rows)
    path.write_text("id,arrived,desk,minutes\n" + "".join(lines))
    return minutes


def measure() -> Iterator[bool]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        minutes = _write(folder / "log.csv")
        for column, count in (("arrived", ROWS - 1), ("minutes", ROWS)):
            source, ours, ratios = Input(name="x", file="log.csv", column=column), [], []
            for _ in range(3):
                (folder / "log.csv").touch()  # so that nothing is remembered
                start = time.perf_counter()
                values = values_of(source, Model(events=(), folder=folder, time_unit="min")).values
                middle = time.perf_counter()
                np.loadtxt(folder / "log.csv", delimiter=",", skiprows=1, usecols=3)
                ours.append(middle - start)
                ratios.append(ours[-1] / (time.perf_counter() - middle))
            assert len(values) == count
            yield judge(f"a million rows of four columns, '{column}', s", ours, under=3)
            print(f"    as a multiple of numpy.loadtxt on 'minutes': {spread(ratios)}")
        assert np.array_equal(values, minutes)
        for title, read in (("in a file", source), ("embedded", Input(name="x", values=values))):
            model = Model(events=(Event(name="Run"),), inputs=(read,), folder=folder)
            checked, edits = check(model), []
            for n in range(5):
                start = time.perf_counter()
                checked = check(model.replace(inputs=(read.replace(name=f"x{n}"),)), checked)
                edits.append(1000 * (time.perf_counter() - start))
            yield judge(f"checking an edit, a million values {title}, ms", edits, under=16)
