"""Which scenarios meet a target: at most it if the smallest is best, and otherwise at least it."""

import math
from typing import NamedTuple

from desktop_des.analysis.experiments.comparisons import FAILED, why_no_interval
from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.statistics.estimates import LEVEL, ROUNDING, Estimate
from desktop_des.support.numbers import show

MEETS, MISSES, CLOSE = "meets", "misses", "too close to tell"


class Standing(NamedTuple):
    estimate: Estimate
    verdict: str


class Cheapest(NamedTuple):
    scenario: int
    end: str  # whether its value is the "smallest" or the "largest" of those that pass


class Target(NamedTuple):
    response: str
    best: str
    value: float

    @property
    def words(self) -> str:
        side = "least" if self.best == "largest" else "most"
        return f"{self.response} at {side} {show(self.value, 12)}"

    def excess(self, value: float) -> float:
        """How far the value is on the wrong side."""
        if math.isclose(value, self.value, rel_tol=ROUNDING):
            return 0
        return self.value - value if self.best == "largest" else value - self.value

    def verdict(self, found: Estimate) -> str:
        if found.interval is None:
            return why_no_interval(found)
        least, most = sorted(map(self.excess, found.interval))
        return MEETS if most <= 0 else MISSES if least > 0 else CLOSE


def target_of(findings: Findings) -> Target | None:
    design = findings.model.experiment
    if design.target is None or not findings.runs:
        return None
    return Target(findings.main_response, design.best, design.target)


def standings(findings: Findings, target: Target) -> list[Standing]:
    """By scenario. The intervals hold together 95% of the time, by Bonferroni."""
    level = 1 - (1 - LEVEL) / len(findings.runs)
    found = [runs.sample(target.response).estimate(level) for runs in findings.runs]
    return [
        Standing(each, FAILED if runs.failures else target.verdict(each))
        for each, runs in zip(found, findings.runs, strict=True)
    ]


def cheapest(findings: Findings, target: Target, standings: list[Standing]) -> Cheapest | None:
    """The scenario that only just meets the target, if one number was varied."""
    values = _only_parameter(findings)
    met = [index for index, each in enumerate(standings) if each.verdict == MEETS]
    if not (values and met):
        return None
    lowest, highest = min(met, key=values.__getitem__), max(met, key=values.__getitem__)
    best = min(target.excess(standings[index].estimate.mean or 0) for index in met)
    worse = [
        value
        for value, (found, verdict) in zip(values, standings, strict=True)
        if verdict == FAILED
        or (verdict != MEETS and found.mean is not None and target.excess(found.mean) > best)
    ]
    # Where it is the high values that do worse, as with a load, the question is how high it can go.
    if worse and min(worse) > values[lowest] and max(worse) > values[highest]:
        return Cheapest(highest, "largest")
    return Cheapest(lowest, "smallest")


def _only_parameter(findings: Findings) -> list[float]:
    """Its value in each scenario, if just one number was varied, and not by random draws."""
    factors = findings.model.experiment.factors
    if len(factors) != 1 or factors[0].drawn:
        return []
    values = [runs.scenario.parameters[factors[0].name] for runs in findings.runs]
    numbers = [value for value in values if not isinstance(value, tuple | str | bool)]
    return numbers if len(numbers) == len(values) else []
