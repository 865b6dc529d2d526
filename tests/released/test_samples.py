"""The samples as they were released, whatever has become of `sample_models/`."""

from pathlib import Path

import pytest

import desktop_des
from tests.released.calling import as_json, printed
from tests.released.promises import of_experiment, of_trace

SAMPLES = [
    "call_centre",
    "carwash",
    "hand_queue",
    "inventory",
    "job_shop",
    "law_mm1",
    "machine_centre",
    "machine_repair",
    "mmk",
    "reneging",
    "shortest_paths",
    "sir_epidemic",
    "ssq2",
    "tandem_line",
    "tram_line",
    "triage_clinic",
]
TRACED_UNTIL = {"job_shop": 200, "mmk": 400}  # their whole traces are slow to read


@pytest.mark.parametrize("name", [*SAMPLES, "oddities"])
def test_run(name, pinned):
    pinned(as_json(f"run {name}.json"))


@pytest.mark.parametrize("name", [*SAMPLES, "oddities"])
def test_trace(name, pinned):
    until = f"--until {TRACED_UNTIL[name]}" if name in TRACED_UNTIL else ""
    printed(f"run {name}.json --trace trace.csv {until}")
    pinned(of_trace("trace.csv"))


@pytest.mark.parametrize("name", SAMPLES)
def test_replications(name, pinned):
    pinned(as_json(f"experiment {name}.json --replications 5"), of_experiment)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_saved_copy_gives_the_same_run(name):
    desktop_des.save(desktop_des.load(f"{name}.json"), Path("copy.json"))
    assert as_json("run copy.json") == as_json(f"run {name}.json")


@pytest.mark.parametrize("name", SAMPLES)
def test_each_is_sound_and_can_be_described(name):
    printed(f"check {name}.json")
    assert printed(f"describe {name}.json").strip()
