"""How the scenarios stand on one response: their estimates, and which of them deserve a star."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from desktop_des.analysis.experiments import comparisons, targets
from desktop_des.analysis.experiments.findings import Findings, Response
from desktop_des.analysis.reports.answers import has_draws
from desktop_des.analysis.statistics.estimates import Estimate


class Stars(NamedTuple):
    """The scenarios that tables and charts pick out, and why."""

    scenarios: set[int]
    label: str


@dataclass(frozen=True)
class Assessment:
    findings: Findings
    response: str
    best: str
    target: targets.Target | None
    responses: list[Response]  # by scenario
    standings: list[targets.Standing]  # by scenario; none without a target
    ranking: comparisons.Ranking  # empty with a target, and among random draws

    @property
    def estimates(self) -> list[Estimate]:
        """By scenario, as shown: with a target, the joint intervals that its verdicts rest on."""
        return [each.estimate for each in self.standings or self.responses]

    @property
    def is_joint(self) -> bool:
        return len(self.standings) > 1

    @property
    def can_rank(self) -> bool:
        leaders = [self.responses[index].estimate for index in self.ranking.contenders[:1]]
        unfailed = sum(not runs.failures for runs in self.findings.runs)
        return unfailed > 1 and any(found.standard_error is not None for found in leaders)

    @cached_property
    def stars(self) -> Stars:
        if self.target:
            if cheapest := targets.cheapest(self.findings, self.target, self.standings):
                return Stars({cheapest.scenario}, f"★ the {cheapest.end} that meets the target")
            met = {n for n, each in enumerate(self.standings) if each.verdict == targets.MEETS}
            return Stars(met, "★ meets the target")
        contenders, ties = self.ranking
        ranked = contenders if self.can_rank else []
        known = {index for index in ranked if self.responses[index].estimate.mean is not None}
        if len(contenders) > len(ties) + 1:
            return Stars(known, f"★ may be the {self.best}")
        return Stars(known, f"★ tie for the {self.best}" if ties else f"★ {self.best}")


def assess(findings: Findings, response: str, best: str, target: float | None) -> Assessment:
    goal = None if target is None else targets.Target(response, best, target)
    standings = targets.standings(findings, goal) if goal else []
    ranking = comparisons.Ranking([], [])
    if not goal and not has_draws(findings):
        ranking = comparisons.ranking(findings, response, best)
    responses = [runs.response(response) for runs in findings.runs]
    return Assessment(findings, response, best, goal, responses, standings, ranking)
