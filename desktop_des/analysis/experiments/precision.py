"""When a run to a wanted precision may stop.

Stopping as soon as an interval is narrow favours samples that happen to vary little, and their
intervals miss too often. So it needs a fair number of values, and each round aims past the goal.
"""

import math

from desktop_des.analysis.experiments.findings import Findings, ScenarioRuns
from desktop_des.model.records import Experiment

FIRST_ROUND = 10
FEWEST_VALUES = 50
_OVERSHOOT = 1.15
_MOST_GROWTH = 4


def next_round(findings: Findings, rows: int, most: int) -> tuple[int, str]:
    """How many replications to have after another round; or 0, with any warning."""
    design, name = findings.model.experiment, findings.main_response
    growth, shortfall = 1.0, ""
    for runs in findings.runs:
        more, lack = _wanted(runs, name, design)
        growth, shortfall = max(growth, more), shortfall or lack
    if growth > 1 and rows < most:
        return min(2 * math.ceil(rows * min(max(growth, 1.1), _MOST_GROWTH) / 2), most), ""
    if not shortfall:
        return 0, ""
    allowed = f" in the {rows:,} replications allowed" if growth > 1 else ""
    return 0, f"The precision was not reached{allowed}{shortfall}"


def _wanted(runs: ScenarioRuns, name: str, design: Experiment) -> tuple[float, str]:
    """The factor by which its replications must grow, and the end of a sentence if they cannot."""
    assert design.precision
    sample = runs.sample(name)
    found, where = (
        sample.estimate(),
        f", with {runs.scenario.label}" if runs.scenario.parameters else "",
    )
    if found.shows_no_variation:
        return math.inf, f": {name} showed no variation{where}, so a rare event may be unseen."
    if found.half_width is None:
        hopeless = sample.certain or sample.freedom >= 1 or len(runs.failures) == len(runs.done)
        return 1 if hopeless else math.inf, f": {name} has too little data{where}."
    if sample.certain:
        return 1, ""
    wanted = design.precision * (abs(sample.mean) if design.relative else 1)
    enough = FEWEST_VALUES / len(sample.data)
    if found.half_width > wanted:
        ratio = min(found.half_width / wanted, _MOST_GROWTH) if wanted else _MOST_GROWTH
        return max(_OVERSHOOT * ratio**2, enough), "."
    return enough, ""
