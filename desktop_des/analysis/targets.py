"""Which scenarios meet a target: at most it if the smallest is best, and otherwise at least it."""

from typing import NamedTuple

from desktop_des.analysis.estimates import LEVEL, Estimate
from desktop_des.analysis.findings import Findings
from desktop_des.model.numbers import show

MEETS, MISSES, CLOSE, UNKNOWN = "meets", "misses", "too close to tell", "too little data"
_MOST_NAMED = 6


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

    def verdict(self, found: Estimate) -> str:
        if found.mean is None or found.half_width is None:
            return UNKNOWN
        excess = (found.mean - self.value) * (-1 if self.best == "largest" else 1)
        if excess <= -found.half_width:
            return MEETS
        return MISSES if excess > found.half_width else CLOSE


def target_of(findings: Findings) -> Target | None:
    design = findings.model.experiment
    if design.target is None or not findings.runs:
        return None
    return Target(findings.main_response, design.best, design.target)


def standings(findings: Findings, target: Target) -> list[Standing]:
    """By scenario. The intervals hold together 95% of the time, by Bonferroni."""
    level = 1 - (1 - LEVEL) / len(findings.runs)
    found = [runs.response(target.response, level).estimate for runs in findings.runs]
    return [Standing(each, target.verdict(each)) for each in found]


def cheapest(findings: Findings, verdicts: list[str]) -> Cheapest | None:
    """The scenario that only just meets the target, if one number was varied."""
    values = _only_parameter(findings)
    met = [index for index, verdict in enumerate(verdicts) if verdict == MEETS]
    if not (values and met):
        return None
    # Where only the low values pass, as with a load, the question is how high it can go.
    passing = [values[index] for index in met]
    if min(passing) == min(values) and max(passing) < max(values):
        return Cheapest(max(met, key=values.__getitem__), "largest")
    return Cheapest(min(met, key=values.__getitem__), "smallest")


def answer(findings: Findings, target: Target) -> str:
    verdicts = [each.verdict for each in standings(findings, target)]
    met = [index for index, verdict in enumerate(verdicts) if verdict == MEETS]
    unsure = [index for index, verdict in enumerate(verdicts) if verdict in (CLOSE, UNKNOWN)]
    goal = f"the target ({target.words})"
    if set(verdicts) == {UNKNOWN}:
        return f"There is too little data to judge {goal}."
    if len(verdicts) == 1:
        if unsure:
            return f"The model is too close to {goal} to tell; more replications may settle it."
        return f"The model {verdicts[0]} {goal}."
    if not met:
        lead = f"No scenario {'is shown to meet' if unsure else 'meets'} {goal}."
    elif edge := cheapest(findings, verdicts):
        label = findings.runs[edge.scenario].scenario.label
        lead = f"{label} is the {edge.end} value tried that meets {goal}."
    else:
        lead = f"Meeting {goal}: {_named(findings, met)}."
    if unsure:
        lead += f" Too close to tell without more replications: {_named(findings, unsure)}."
    return lead


def _only_parameter(findings: Findings) -> list[float]:
    """Its value in each scenario, if just one number was varied, and not by random draws."""
    factors = findings.model.experiment.factors
    if len(factors) != 1 or factors[0].drawn:
        return []
    values = [runs.scenario.parameters[factors[0].name] for runs in findings.runs]
    numbers = [value for value in values if not isinstance(value, tuple | bool)]
    return numbers if len(numbers) == len(values) else []


def _named(findings: Findings, indices: list[int]) -> str:
    if len(indices) > _MOST_NAMED:
        return f"{len(indices):,} of the {len(findings.runs):,} scenarios"
    if _only_parameter(findings):
        return ", ".join(findings.runs[index].scenario.label for index in indices)
    return f"scenario{'s' * (len(indices) > 1)} {', '.join(str(index + 1) for index in indices)}"
