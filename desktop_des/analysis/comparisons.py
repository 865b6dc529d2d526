"""Compares the scenarios of an experiment. A scenario is named by its place in `Findings.runs`.

The unit is a replication, or an antithetic pair. Scenarios that share random numbers are compared
on the units where both have data, and others by Welch's method. Control variates are not applied.
"""

import math
from typing import NamedTuple

import numpy as np

from desktop_des.analysis.estimates import LEVEL, Estimate, Reals, estimate, variance, with_interval
from desktop_des.analysis.findings import Findings, ScenarioRuns

# Each scenario is tried against this many leaders. Fewer rivals can only keep more scenarios.
_MOST_RIVALS = 10


class Difference(NamedTuple):
    """A scenario less the baseline. `estimate.n` counts units: pairs, or the smaller sample."""

    scenario: int
    estimate: Estimate
    paired: bool
    common_saved: float | None = None  # the share of variance removed; negative if it was added

    @property
    def significant(self) -> bool:
        return self.estimate.half_width is not None and not self.estimate.holds(0)


class VarianceSplit(NamedTuple):
    """The variance of one replication's response, in a group of scenarios that differ by draw."""

    group: int
    draws: int  # that have data
    overall: Estimate  # the mean over the draws, with both kinds of uncertainty in its interval
    parameters: float
    randomness: float

    @property
    def parameter_share(self) -> float | None:
        total = self.parameters + self.randomness
        return self.parameters / total if total else None


def paired_difference(one: Reals, other: Reals, level: float = LEVEL) -> Estimate:
    """The mean of `one` less that of `other`, from the places where both have data."""
    with np.errstate(all="ignore"):
        return estimate(one - other, level)


def welch_parts(one: Estimate, other: Estimate) -> tuple[float, float]:
    """The standard error of the difference of two independent means, and its degrees of freedom."""
    if one.standard_error is None or other.standard_error is None:
        return math.nan, 0
    error = math.hypot(one.standard_error, other.standard_error)
    if not error:
        return 0, one.n + other.n - 2
    share = (one.standard_error / error) ** 2
    return error, max(1, 1 / (share**2 / (one.n - 1) + (1 - share) ** 2 / (other.n - 1)))


def welch_difference(one: Reals, other: Reals, level: float = LEVEL) -> Estimate:
    """The same for independent samples, which may differ in size and variance."""
    first, second = estimate(one), estimate(other)
    if first.mean is None or second.mean is None:
        return Estimate(0)
    error, freedom = welch_parts(first, second)
    return with_interval(min(first.n, second.n), first.mean - second.mean, error, freedom, level)


def differences(findings: Findings, response: str, baseline: int = 0) -> list[Difference]:
    """One for every other scenario. The intervals hold together 95% of the time, by Bonferroni."""
    runs, found = findings.runs, []
    for index, other in enumerate(runs):
        if index != baseline:
            level, base = 1 - (1 - LEVEL) / (len(runs) - 1), runs[baseline]
            one, zero = other.independent(response), base.independent(response)
            if _share_numbers(other, base):
                gap = paired_difference(one, zero, level)
                found.append(Difference(index, gap, True, _common_saved(one, zero)))
            else:
                found.append(Difference(index, welch_difference(one, zero, level), False))
    return found


def contenders(findings: Findings, response: str, best: str | None = None) -> list[int]:
    """The scenarios that cannot be told from the best, with the best mean first.

    The truly best is among them at least 95% of the time: it is lost only by failing one of k − 1
    one-sided tests, each at 5% / (k − 1). A scenario with too little data cannot be ruled out.
    `best` is "smallest" or "largest", and by default what the experiment says.
    """
    runs = findings.runs
    sign = -1 if (best or findings.model.experiment.best) == "largest" else 1
    values = [sign * each.independent(response) for each in runs]
    means = [estimate(each).mean for each in values]
    order = sorted(range(len(runs)), key=lambda i: (means[i] is None, means[i] or 0))
    level = 1 - 2 * (1 - LEVEL) / max(1, len(runs) - 1)

    def beaten(index: int, rival: int) -> bool:
        paired = _share_numbers(runs[index], runs[rival])
        method = paired_difference if paired else welch_difference
        gap = method(values[index], values[rival], level)
        return gap.mean is not None and gap.half_width is not None and gap.mean > gap.half_width

    return [
        index
        for place, index in enumerate(order)
        if not any(beaten(index, rival) for rival in order[: min(place, _MOST_RIVALS)])
    ]


def variance_splits(findings: Findings, response: str) -> list[VarianceSplit]:
    """By one-way analysis of variance, for each group that has two draws and some repetition."""
    groups: dict[int, list[ScenarioRuns]] = {}
    for runs in findings.runs:
        groups.setdefault(runs.scenario.group, []).append(runs)
    with np.errstate(all="ignore"):
        splits = [_split(group, members, response) for group, members in groups.items()]
    return [split for split in splits if split]


def _split(group: int, members: list[ScenarioRuns], response: str) -> VarianceSplit | None:
    draws = _with_data([runs.independent(response) for runs in members])
    sizes = np.array([len(draw) for draw in draws])
    if len(draws) < 2 or sizes.max() < 2:
        return None
    means = np.array([estimate(draw).mean for draw in draws], np.float64)
    total, within, apart = sizes.sum(), _pooled(draws), means - means[0]
    between = sizes @ (apart - sizes @ apart / total) ** 2 / (len(draws) - 1)
    typical_size = (total - sizes @ sizes / total) / (len(draws) - 1)
    parameters = float(max(between - within, 0) / typical_size)
    if members[0].antithetic:
        # A pair's mean varies less than one replication does.
        sides = [runs.values(response)[side::2] for runs in members for side in (0, 1)]
        within = _pooled(_with_data(sides))
    if not math.isfinite(parameters + within):
        return None
    return VarianceSplit(group, len(draws), estimate(means), parameters, within)


def _with_data(samples: list[Reals]) -> list[Reals]:
    return [kept for sample in samples if len(kept := sample[~np.isnan(sample)])]


def _pooled(samples: list[Reals]) -> float:
    squares = sum(variance(sample) * len(sample) for sample in samples)
    return squares / sum(len(sample) - 1 for sample in samples)


def _share_numbers(one: ScenarioRuns, other: ScenarioRuns) -> bool:
    return one.scenario.first_replication == other.scenario.first_replication


def _common_saved(one: Reals, other: Reals) -> float | None:
    """With separate random numbers, the variance of a difference would be the sum of the two."""
    both = np.isfinite(one) & np.isfinite(other)
    if both.sum() < 2:
        return None
    with np.errstate(all="ignore"):
        separate = variance(one[both]) + variance(other[both])
        share = 1 - variance(one[both] - other[both]) / separate if separate else math.nan
    return float(share) if np.isfinite(share) else None
