"""Public models written with kinds, entities and functions, against their sources' figures."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import desktop_des

FOLDER = Path(__file__).parent.parent / "cases" / "real_models"
# Means with their 95% half-widths: from runs of treat-sim (Monks and Harper) and of Ciw, and as
# printed in Rossetti's KSL book.
FIGURES = {
    "treatment_centre": {
        "stay_other": (228.5, 2.4),
        "stay_trauma": (288.8, 7.3),
        "triage_wait": (30.8, 1.8),
    },
    "preempt_and_shifts": {"stay_urgent": (4.165, 0.068)},
    "careers_fair": {"time_at_fair": (65.9, 1.5)},
}


@pytest.mark.parametrize("name", FIGURES)
def test_the_means_agree_with_the_source(name):
    model = desktop_des.load(FOLDER / f"{name}_version_2.json")
    outputs = [desktop_des.run(model, replication=n).outputs for n in range(150)]
    for output, (mean, half_width) in FIGURES[name].items():
        values = [each[output] for each in outputs]
        error = np.hypot(stats.sem(values), half_width / 1.96)
        assert error < 0.08 * mean
        assert abs(np.mean(values) - mean) < 3 * error, output
