"""An experiment's findings as `desktop-des experiment --json` prints them."""

import math
from typing import Any

from desktop_des.analysis.experiments import comparisons, targets
from desktop_des.analysis.experiments.findings import Findings, Response, ScenarioRuns
from desktop_des.analysis.reports.answers import answer
from desktop_des.analysis.reports.warnings import warnings_of
from desktop_des.analysis.statistics.estimates import Estimate
from desktop_des.engine.run.results import Fields

_DECIDED = (targets.MEETS, targets.MISSES, comparisons.HIGHER, comparisons.LOWER, comparisons.TIE)


def as_dict(findings: Findings) -> dict[str, Any]:
    whole: dict[str, Any] = {
        "scenarios": scenarios(findings),
        "answer": answer(findings),
        "warnings": warnings_of(findings),
        "comparisons": differences(findings),
    }
    if not findings.complete:
        whole["complete"] = False
    if findings.warning:
        whole["remark"] = findings.warning
    return whole


def scenarios(findings: Findings) -> list[Fields]:
    listed = [_scenario(findings, runs) for runs in findings.runs]
    if target := targets.target_of(findings):
        for scenario, standing in zip(listed, targets.standings(findings, target), strict=True):
            scenario |= _verdict(standing.verdict)
    return listed


def differences(findings: Findings) -> list[Fields]:
    name = findings.main_response
    return [
        Fields(
            scenario=each.scenario + 1,
            response=name,
            difference=each.estimate.mean,
            **_interval(each.estimate),
            **_verdict(each.verdict),
        )
        for each in comparisons.differences(findings, name)
    ]


def _verdict(words: str) -> dict[str, str]:
    return {"verdict": words} if words in _DECIDED else {"verdict": "unknown", "reason": words}


def _interval(found: Estimate) -> dict[str, float | None]:
    ends = dict(zip(("low", "high"), found.ends or (), strict=False))
    return {"half_width": found.half_width, **ends}


def _scenario(findings: Findings, runs: ScenarioRuns) -> Fields:
    responses = Fields()
    for name in runs.responses:
        found, *savings = runs.response(name)
        saved = zip(Response._fields[1:], savings, strict=True)
        responses[name] = Fields(
            {"n": found.n, "mean": found.mean, **_interval(found)},
            values=[None if math.isnan(x) else x for x in runs.values(name).tolist()],
            **{technique: share for technique, share in saved if share is not None},
        )
    failures = [
        Fields(row=row, seed=findings.model.run.seed, **runs.replica(row)._asdict(), cause=cause)
        for row, cause in sorted(runs.failures.items())
    ]
    listed = Fields(parameters=runs.scenario.parameters, responses=responses)
    return Fields(listed, failures=failures) if failures else listed
