import heapq

import numpy as np
import pytest
from scipy import stats

import desktop_des
from desktop_des.model.storage.relocation import relocated
from tests.samples import call_log
from tests.samples.support import FALSE_ALARM, assert_mean, sample

DAYS = 300
TALK = np.sort([float(row.split(",")[1]) for row in call_log.text().splitlines()[2:]])


def waits_by_recursion(random, agents):
    """One day with no event list: each caller takes the agent who is free first."""
    hours = np.repeat(range(10), random.poisson(call_log.CALLS_AN_HOUR))
    arrivals = np.sort(60 * (hours + random.random(len(hours))))
    lengths = np.quantile(TALK, random.random(len(hours)))
    free, waits = [0.0] * agents, []
    for arrival, length in zip(arrivals, lengths, strict=True):
        waits.append(max(0, free[0] - arrival))
        heapq.heapreplace(free, arrival + waits[-1] + length)
    return np.array(waits)


@pytest.fixture(scope="module")
def days():
    model = sample("call_centre")
    return [desktop_des.run(model, replication=day).outputs for day in range(DAYS)]


def test_the_log_is_what_its_generator_makes_and_says_so():
    assert call_log.PATH.read_text("utf-8") == call_log.text()
    assert call_log.text().startswith("Synthetic")


def test_calls_and_work_match_the_integral_of_the_rate(days):
    calls = sum(call_log.CALLS_AN_HOUR)
    assert_mean([day["calls"] for day in days], calls, 0.02)
    work = calls * np.mean((TALK[1:] + TALK[:-1]) / 2)
    assert_mean([day["utilisation"] for day in days], work / (5 * 630), 0.02)


def test_waits_match_an_independent_recursion(days):
    random = np.random.default_rng(1)
    waits = [waits_by_recursion(random, 5) for _ in range(3 * DAYS)]
    expected = {
        "mean_wait": [day.mean() for day in waits],
        "service_level": [(day <= 0.5).mean() for day in waits],
    }
    for name, values in expected.items():
        ours = [day[name] for day in days]
        assert stats.ks_2samp(ours, values).pvalue > FALSE_ALARM, name


def test_a_copy_saved_elsewhere_still_finds_the_log(days, tmp_path):
    desktop_des.save(relocated(sample("call_centre"), tmp_path), tmp_path / "copy.json")
    assert desktop_des.run(desktop_des.load(tmp_path / "copy.json")).outputs == days[0]
