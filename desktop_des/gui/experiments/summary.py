"""Everything that the results show, worked out away from the GUI thread."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from desktop_des.analysis.charts.description import Chart
from desktop_des.analysis.experiments import comparisons
from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.experiments.responses import instrumented, response_names
from desktop_des.analysis.experiments.scenarios import Scenario, scenarios_of
from desktop_des.analysis.reports import answers, experiment_charts, warnings
from desktop_des.analysis.reports.assessment import Assessment, assess
from desktop_des.gui.tasks.kernel import prepare_kernel
from desktop_des.model.meaning import same_meaning
from desktop_des.model.records import Experiment, Model
from desktop_des.support.errors import ModelError


class Plan(NamedTuple):
    responses: list[str]
    scenarios: int = 0
    error: str = ""


def plan_of(model: Model, while_waiting: Callable[[], None]) -> Plan:
    responses = response_names(model)
    if not responses:
        return Plan([], 0, "The model has nothing to measure. Give it an output or a tally.")
    if any(factor.drawn for factor in model.experiment.factors):
        prepare_kernel(while_waiting)
    try:
        instrumented(model)
        return Plan(responses, len(scenarios_of(model)))
    except ModelError as error:
        return Plan(responses, 0, str(error))


def same_runs(one: Model, other: Model) -> bool:
    """Whether two models' experiments would make the same replications."""
    return same_meaning(one, other) and _what_runs(one.experiment) == _what_runs(other.experiment)


def _what_runs(design: Experiment) -> Experiment:
    return design.replace(
        best="smallest", target=None, response=design.response if design.precision else ""
    )


class Question(NamedTuple):
    response: str
    best: str
    baseline: int
    target: float | None = None


@dataclass(frozen=True)
class Summary:
    findings: Findings
    question: Question
    labels: list[str]  # by scenario, and short
    assessment: Assessment
    differences: dict[int, comparisons.Difference]
    splits: list[comparisons.VarianceSplit]
    boxes: Chart
    # A scenario and a row for each finished replication, with the failed ones first.
    replications: NDArray[np.int64]
    failed: int
    finished: int
    answer: str
    warnings: list[str]


def summarise(findings: Findings, asked: Question) -> Summary:
    runs = findings.runs
    name = asked.response if asked.response in findings.responses else findings.main_response
    baseline = asked.baseline if asked.baseline < len(runs) else 0
    failures = [(index, row) for index, each in enumerate(runs) for row in sorted(each.failures)]
    listed = [np.array(failures, np.int64).reshape(-1, 2)]
    for index, each in enumerate(runs):
        sound = each.done.copy()
        sound[list(each.failures)] = False
        rows = np.flatnonzero(sound)
        listed.append(np.column_stack([np.full(len(rows), index), rows]))
    replications = np.concatenate(listed)
    question = Question(name, asked.best, baseline, asked.target)
    found = assess(findings, name, asked.best, asked.target)
    splits = comparisons.variance_splits(findings, name)
    if found.target:
        answer = answers.about_target(findings, found.target, found.standings)
    elif answers.has_draws(findings):
        answer = answers.over_draws(findings, name, asked.best, splits)
    else:
        answer = answers.about_best(findings, name, asked.best, found.ranking)
    return Summary(
        findings,
        question,
        [_short_label(number, each.scenario) for number, each in enumerate(runs, start=1)],
        found,
        {gap.scenario: gap for gap in comparisons.differences(findings, name, baseline)},
        splits,
        experiment_charts.boxes(found),
        replications,
        len(failures),
        len(replications),
        answer,
        warnings.about_results(findings, name),
    )


def as_asked(findings: Findings, asked: Question) -> Findings:
    """So that an export answers the question on show, which may have changed since the run."""
    design = findings.model.experiment
    if design.precision and asked.response != findings.main_response:
        return findings
    design = design.replace(response=asked.response, best=asked.best, target=asked.target)
    return replace(findings, model=findings.model.replace(experiment=design))


def _short_label(number: int, scenario: Scenario) -> str:
    return scenario.label if len(scenario.parameters) == 1 else f"Scenario {number}"
