"""A summary as rows of text. Rows are made only when they come into sight."""

import math
from collections.abc import Sequence
from statistics import median

from desktop_des.analysis.experiments import comparisons
from desktop_des.analysis.experiments.scenarios import show_value
from desktop_des.analysis.reports.answers import planned_settings
from desktop_des.analysis.reports.phrases import rounded
from desktop_des.gui.experiments.summary import Summary
from desktop_des.gui.running.replay import Replay, replica_name
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.live_table import Column, LiveTable, Row
from desktop_des.support.numbers import show


def verdict(summary: Summary) -> str:
    found = summary.assessment
    if len(found.ranking.contenders) == 1 and found.can_rank and not summary.failed:
        side = "smaller" if summary.question.best == "largest" else "larger"
        return f"{summary.answer} Every other scenario is {side}."
    return summary.answer


def show_scenarios(table: LiveTable, summary: Summary) -> None:
    runs, name = summary.findings.runs, summary.question.response
    titles = ["#", *runs[0].scenario.parameters, "Runs", name]
    titles.append("95% jointly" if summary.assessment.is_joint else "95%")
    if len(runs) > 1:
        titles += ["Difference", "95% jointly"]
    stars, label = summary.assessment.stars
    means = rounded(summary.assessment.estimates)
    differences = rounded([gap.estimate for gap in summary.differences.values()])
    gaps = dict(zip(summary.differences, differences, strict=True))

    def make(index: int) -> Row:
        each, found = runs[index], summary.assessment.responses[index].estimate
        cells = [str(index + 1), *map(show_value, each.scenario.parameters.values())]
        cells += [f"{found.n:,}", *means[index]]
        if len(runs) > 1:
            cells += gaps.get(index, ("baseline", ""))
        if index in stars:
            return Row([*cells, label], index, tint=theme.colours().fired)
        return Row([*cells, _comment(summary, index)], index)

    table.show_rows([*(Column(title, True) for title in titles), Column("")], len(runs), make)


def _comment(summary: Summary, index: int) -> str:
    if failures := summary.findings.runs[index].failures:
        return f"{len(failures):,} failed: no verdict"
    if summary.assessment.standings:
        return summary.assessment.standings[index].verdict
    if index in summary.differences and summary.differences[index].verdict == comparisons.TIE:
        return "tie with the baseline"
    return (
        comparisons.NO_VARIATION if summary.assessment.estimates[index].shows_no_variation else ""
    )


def show_replications(table: LiveTable, summary: Summary) -> None:
    findings, name = summary.findings, summary.question.response

    def make(number: int) -> Row:
        index, row = summary.replications[number].tolist()
        runs = findings.runs[index]
        cells, cause = (
            [summary.labels[index], replica_name(runs.replica(row))],
            runs.failures.get(row),
        )
        outcome = _outcome(summary, index, row)
        tooltip = f"With {runs.scenario.label}, and seed {findings.model.run.seed}.\n{outcome}"
        if cause is None:
            return Row([*cells, _value(summary, index, row)], (index, row), tooltip)
        said = f"Seed {findings.model.run.seed}: {' '.join(cause.split())}"
        return Row([*cells, "failed", said], (index, row), tooltip, ink=theme.colours().error)

    columns = [Column("Scenario"), Column("Replication", True), Column(name, True)]
    if summary.failed:
        columns.append(Column("Cause"))
    table.show_rows(columns, summary.finished, make)


def _value(summary: Summary, index: int, row: int) -> str:
    value = float(summary.findings.runs[index].values(summary.question.response)[row])
    return show(None if math.isnan(value) else value)


def _outcome(summary: Summary, index: int, row: int) -> str:
    if cause := summary.findings.runs[index].failures.get(row):
        return f"It failed: {cause}"
    return f"It gave {summary.question.response} = {_value(summary, index, row)}."


def replay_of(summary: Summary, index: int, row: int) -> Replay:
    runs = summary.findings.runs[index]
    model = summary.findings.model_of(runs.scenario)
    return Replay(model, runs.replica(row), runs.scenario.label, _outcome(summary, index, row))


def _saving(share: float) -> str:
    return f"{'saved' if share >= 0 else 'added'} {abs(share):.1%}"


def _savings(title: str, shares: Sequence[float | None], things: str) -> list[Row]:
    known = sorted(share for share in shares if share is not None and math.isfinite(share))
    if not known:
        return []
    rows = [Row([title, f"{_saving(median(known))} of the variance"])]
    if len(known) > 1:
        spread = f"the median of {len(known):,} {things}, from {known[0]:.1%} to {known[-1]:.1%}"
        rows.append(Row(["", spread], ink=theme.colours().muted))
    return rows


def show_savings(table: LiveTable, summary: Summary) -> None:
    found, gaps = summary.assessment.responses, summary.differences.values()
    rows = [
        *_savings("Common random numbers", [gap.common_saved for gap in gaps], "differences"),
        *_savings("Antithetic pairs", [each.antithetic_saved for each in found], "means"),
        *_savings("Control variates", [each.controls_saved for each in found], "means"),
    ]
    table.show_list([Column("Technique"), Column("Effect")], rows)


def show_splits(table: LiveTable, summary: Summary) -> None:
    fixed = planned_settings(summary.findings, 0)

    def make(number: int) -> Row:
        split = summary.splits[number]
        share = split.parameter_share
        shares = ["", ""] if share is None else [f"{share:.1%}", f"{1 - share:.1%}"]
        settings = map(show_value, planned_settings(summary.findings, split.group).values())
        return Row([*settings, *rounded([split.overall])[0], *shares])

    titles = [*fixed, "Over all draws", "95%", "From parameters", "From chance"]
    table.show_rows([Column(title, True) for title in titles], len(summary.splits), make)
