"""Loading the samples, and comparing their random results with exact ones."""

import numpy as np
from scipy import stats

import desktop_des
from desktop_des.support.bundled import SAMPLES

REPLICATIONS = 16
# The chance that a right model fails one comparison, under a new seed.
FALSE_ALARM = 1e-4


def sample(name):
    return desktop_des.load(SAMPLES / f"{name}.json")


def steps(model, **options):
    """Each event of a run, with the simulation as it stands after it."""
    simulation = desktop_des.Simulation(model, **options)
    while event := simulation.step():
        yield event, simulation


def assert_mean(values, exact, precision, label=""):
    """`exact` is within the values' Student t interval, whose half-width is a small share of it."""
    half_width = stats.t.isf(FALSE_ALARM / 2, len(values) - 1) * stats.sem(values)
    assert half_width <= precision * exact, f"{label}: too noisy to tell, ±{half_width}"
    assert abs(np.mean(values) - exact) <= half_width, f"{label}: {np.mean(values)}, not {exact}"


def assert_long_run(model, exact, until, parameters=None, precision=0.04):
    """Independent replications agree with the `exact` value of each output named."""
    results = [
        desktop_des.run(model, until=until, parameters=parameters, replication=replication)
        for replication in range(REPLICATIONS)
    ]
    for name, value in exact.items():
        assert_mean([result.outputs[name] for result in results], value, precision, name)
