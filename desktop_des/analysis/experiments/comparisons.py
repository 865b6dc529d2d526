"""Compares the scenarios of an experiment. A scenario is named by its place in `Findings.runs`.

One with failed replications gets no verdict: its mean is only that of the runs that survived.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from desktop_des.analysis.experiments.findings import Findings, ScenarioRuns
from desktop_des.analysis.statistics.estimates import LEVEL, Estimate, Reals, variance
from desktop_des.analysis.statistics.samples import (
    Sample,
    difference,
    is_tie,
    sample_of,
    standard_error,
)
from desktop_des.language.proofs.ranges import Range

HIGHER, LOWER, TIE, CANNOT_TELL = "higher", "lower", "tie", "cannot tell"
FAILED, TOO_LITTLE, NO_VARIATION = "replications failed", "too little data", "no variation seen"
# Each scenario is tried against this many leaders. Fewer rivals can only keep more scenarios.
_MOST_RIVALS = 10


class Difference(NamedTuple):
    """A scenario less the baseline. `estimate.n` counts units: pairs, or the smaller sample."""

    scenario: int
    estimate: Estimate
    verdict: str
    paired: bool
    common_saved: float | None = None  # the share of variance removed; negative if it was added

    @property
    def significant(self) -> bool:
        return self.verdict in (HIGHER, LOWER)


class Ranking(NamedTuple):
    """The candidates that cannot be told from the best, with the best mean first."""

    contenders: list[int]
    ties: list[int]  # those that gave exactly what the first did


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


def why_no_interval(found: Estimate) -> str:
    return NO_VARIATION if found.shows_no_variation else TOO_LITTLE


def differences(findings: Findings, response: str, baseline: int = 0) -> list[Difference]:
    """One for every other scenario. The intervals hold together 95% of the time, by Bonferroni."""
    runs, found = findings.runs, []
    if len(runs) < 2:
        return []
    level, base = 1 - (1 - LEVEL) / (len(runs) - 1), runs[baseline]
    zero = base.sample(response)
    for index, other in enumerate(runs):
        if index != baseline:
            one, paired = other.sample(response), _share_numbers(other, base)
            gap = difference(one, zero, paired=paired, level=level)
            verdict = FAILED if other.failures or base.failures else _verdict(gap, one, zero)
            saved = _common_saved(one, zero) if paired else None
            found.append(Difference(index, gap, verdict, paired, saved))
    return found


def _verdict(gap: Estimate, one: Sample, other: Sample) -> str:
    if is_tie(one, other):
        return TIE
    if gap.interval is None:
        return why_no_interval(gap)
    low, high = gap.interval
    return HIGHER if low > 0 else LOWER if high < 0 else CANNOT_TELL


def ranking(findings: Findings, response: str, best: str | None = None) -> Ranking:
    """`best` is "smallest" or "largest", and by default what the experiment says."""
    runs = findings.runs
    return _rank(
        {index: each.sample(response) for index, each in enumerate(runs) if not each.failures},
        lambda one, other: _share_numbers(runs[one], runs[other]),
        best or findings.model.experiment.best,
    )


def ranking_of_groups(findings: Findings, response: str, best: str) -> Ranking:
    """By their means over the draws, which every group shares."""
    unfailed = {
        g: runs for g, runs in _groups(findings).items() if not any(r.failures for r in runs)
    }
    samples = {group: _over_draws(members, response) for group, members in unfailed.items()}
    return _rank(samples, lambda *_: True, best)


def _rank(samples: dict[int, Sample], paired: Callable[[int, int], bool], best: str) -> Ranking:
    """The truly best is kept at least 95% of the time.

    It is lost only by failing one of k − 1 one-sided tests, each at 5% / (k − 1). A candidate with
    too little data cannot be ruled out.
    """
    sign = -1 if best == "largest" else 1
    keys = {i: (1, 0.0) if math.isnan(s.mean) else (0, sign * s.mean) for i, s in samples.items()}
    order = sorted(samples, key=keys.__getitem__)
    level = 1 - 2 * (1 - LEVEL) / max(1, len(samples) - 1)

    def beaten(index: int, rival: int) -> bool:
        one, other = samples[index], samples[rival]
        gap = difference(one, other, paired=paired(index, rival), level=level)
        return _verdict(gap, one, other) == (HIGHER if sign > 0 else LOWER)

    kept = [
        index
        for place, index in enumerate(order)
        if not any(beaten(index, rival) for rival in order[: min(place, _MOST_RIVALS)])
    ]
    return Ranking(kept, [i for i in kept[1:] if is_tie(samples[i], samples[kept[0]])])


def variance_splits(findings: Findings, response: str) -> list[VarianceSplit]:
    """By one-way analysis of variance, for each group that has two draws and some repetition."""
    with np.errstate(all="ignore"):
        splits = [_split(group, members, response) for group, members in _groups(findings).items()]
    return [split for split in splits if split]


def _groups(findings: Findings) -> dict[int, list[ScenarioRuns]]:
    groups: dict[int, list[ScenarioRuns]] = {}
    for runs in findings.runs:
        groups.setdefault(runs.scenario.group, []).append(runs)
    return groups


def _over_draws(members: list[ScenarioRuns], response: str) -> Sample:
    means = np.array([runs.sample(response, controls=False).mean for runs in members])
    lows, highs = zip(*(runs.bounds(response) for runs in members), strict=True)
    return sample_of(means, bounds=Range(min(lows), max(highs)))


def _split(group: int, members: list[ScenarioRuns], response: str) -> VarianceSplit | None:
    if len(members) < 2:
        return None
    draws = _with_data([_whole_units(runs, response) for runs in members])
    sizes = np.array([len(draw) for draw in draws])
    if len(draws) < 2 or sizes.max() < 2:
        return None
    means = np.array([sample_of(draw).mean for draw in draws])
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
    overall = _over_draws(members, response).estimate()
    return VarianceSplit(group, overall.n, overall, parameters, within)


def _whole_units(runs: ScenarioRuns, response: str) -> Reals:
    """Half of a pair varies more than a pair does, so it is left out."""
    values = runs.values(response)
    return (values[0::2] + values[1::2]) / 2 if runs.antithetic else values


def _with_data(samples: list[Reals]) -> list[Reals]:
    return [kept for sample in samples if len(kept := sample[~np.isnan(sample)])]


def _pooled(samples: list[Reals]) -> float:
    squares = sum(variance(sample) * len(sample) for sample in samples)
    freedom = sum(len(sample) - 1 for sample in samples)
    return squares / freedom if freedom else math.nan


def _share_numbers(one: ScenarioRuns, other: ScenarioRuns) -> bool:
    return one.scenario.first_replication == other.scenario.first_replication


def _common_saved(one: Sample, other: Sample) -> float | None:
    """With separate random numbers, the variance of a difference would be the sum of the two."""
    with np.errstate(all="ignore"):
        common, separate = (standard_error(one, other, paired=p)[0] for p in (True, False))
    return 1 - (common / separate) ** 2 if math.isfinite(common) and separate > 0 else None
