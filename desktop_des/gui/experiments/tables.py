"""A summary as rows of text. Rows are made only when they come into sight."""

import math
from collections.abc import Sequence
from statistics import median

from desktop_des.analysis import targets
from desktop_des.analysis.estimates import Estimate
from desktop_des.analysis.scenarios import Scenario, show_value
from desktop_des.analysis.summaries import rounded
from desktop_des.gui import theme
from desktop_des.gui.experiments.summary import Summary
from desktop_des.gui.panels.live_table import Column, LiveTable, Row
from desktop_des.gui.running.replay import Replay, replica_name
from desktop_des.model.numbers import counted, show
from desktop_des.model.values import Value

_MOST_NAMED = 3


def _intervals(found: Sequence[Estimate]) -> list[list[str]]:
    return [[mean, half and f"± {half}"] for mean, half in rounded(found)]


def _interval(found: Estimate) -> list[str]:
    return _intervals([found])[0]


def _in_words(found: Estimate) -> str:
    return " ".join(_interval(found)).strip()


def _can_rank(summary: Summary) -> bool:
    leaders = [summary.responses[index].estimate for index in summary.contenders[:1]]
    return len(summary.responses) > 1 and any(found.half_width is not None for found in leaders)


def starred(summary: Summary) -> set[int]:
    """The scenarios that the table and the charts pick out."""
    if verdicts := [each.verdict for each in summary.standings]:
        if cheapest := targets.cheapest(summary.findings, verdicts):
            return {cheapest.scenario}
        return {index for index, verdict in enumerate(verdicts) if verdict == targets.MEETS}
    ranked = summary.contenders if _can_rank(summary) else []
    return {index for index in ranked if summary.responses[index].estimate.mean is not None}


def joint(summary: Summary) -> bool:
    return len(summary.standings) > 1


def star_label(summary: Summary) -> str:
    if verdicts := [each.verdict for each in summary.standings]:
        cheapest = targets.cheapest(summary.findings, verdicts)
        return f"★ the {cheapest.end} that meets the target" if cheapest else "★ meets the target"
    return f"★ {'may be the ' * (len(starred(summary)) > 1)}{summary.question.best}"


def _chosen_settings(summary: Summary, group: int) -> dict[str, Value]:
    """The parameters of a group of scenarios that are not drawn."""
    findings = summary.findings
    scenario = next(runs.scenario for runs in findings.runs if runs.scenario.group == group)
    factors = findings.model.experiment.factors
    return {f.name: scenario.parameters[f.name] for f in factors if not f.drawn}


def _verdict_over_draws(summary: Summary) -> str:
    name, best, *_ = summary.question
    if not summary.splits:
        return f"There is too little data on {name} to split its variance."
    split = (min if best == "smallest" else max)(summary.splits, key=lambda s: s.overall.mean or 0)
    settings, share = _chosen_settings(summary, split.group), split.parameter_share
    where = f"{best} with {Scenario(settings).label}: " if settings else ""
    cause = "" if share is None else f" The draws make {share:.0%} of its variance."
    return f"Over {split.draws:,} draws, {name} is {where}{_in_words(split.overall)}.{cause}"


def verdict(summary: Summary) -> str:
    if summary.answer:
        return summary.answer
    if not summary.contenders:
        return _verdict_over_draws(summary)
    name, best, *_ = summary.question
    runs, (leader, *others) = summary.findings.runs, summary.contenders
    found = summary.responses[leader].estimate
    if len(runs) == 1 and found.mean is not None:
        return f"{name} is {_in_words(found)}, from {counted(found.n, 'replication')}."
    if not _can_rank(summary):
        return f"There is too little data on {name} to compare."
    lead = f"{name} is {best} with {runs[leader].scenario.label}: {_in_words(found)}."
    if not others:
        return f"{lead} Every other scenario is {'smaller' if best == 'largest' else 'larger'}."
    if len(others) > _MOST_NAMED or len(runs[0].scenario.parameters) > 1:
        return f"{lead} {counted(len(others), 'other')} cannot be told from it."
    return f"{lead} It cannot be told from {' or '.join(runs[i].scenario.label for i in others)}."


def show_scenarios(table: LiveTable, summary: Summary) -> None:
    runs, name = summary.findings.runs, summary.question.response
    titles = ["#", *runs[0].scenario.parameters, "Runs", name, f"95%{' jointly' * joint(summary)}"]
    titles += ["Difference", "95% jointly"] * (len(runs) > 1)
    stars, label = starred(summary), star_label(summary)
    means = _intervals(summary.estimates)
    differences = _intervals([gap.estimate for gap in summary.differences.values()])
    gaps = dict(zip(summary.differences, differences, strict=True))

    def make(index: int) -> Row:
        each, found = runs[index], summary.responses[index].estimate
        cells = [str(index + 1), *map(show_value, each.scenario.parameters.values())]
        cells += [f"{found.n:,}", *means[index]]
        if len(runs) > 1:
            cells += gaps.get(index, ["baseline", ""])
        remarks = [f"{len(each.failures):,} failed"] if each.failures else []
        close = index in stars
        if close:
            remarks.append(label)
        elif summary.standings:
            remarks.append(summary.standings[index].verdict)
        return Row(
            [*cells, ", ".join(remarks)], index, tint=theme.colours().fired if close else None
        )

    table.show_rows([*(Column(title, True) for title in titles), Column("")], len(runs), make)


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
    table.show_rows(columns + [Column("Cause")] * bool(summary.failed), summary.finished, make)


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
    found, gaps = summary.responses, summary.differences.values()
    rows = [
        *_savings("Common random numbers", [gap.common_saved for gap in gaps], "differences"),
        *_savings("Antithetic pairs", [each.antithetic_saved for each in found], "means"),
        *_savings("Control variates", [each.controls_saved for each in found], "means"),
    ]
    table.show_list([Column("Technique"), Column("Effect")], rows)


def show_splits(table: LiveTable, summary: Summary) -> None:
    fixed = _chosen_settings(summary, 0)

    def make(number: int) -> Row:
        split = summary.splits[number]
        share = split.parameter_share
        shares = ["", ""] if share is None else [f"{share:.1%}", f"{1 - share:.1%}"]
        settings = map(show_value, _chosen_settings(summary, split.group).values())
        return Row([*settings, *_interval(split.overall), *shares])

    titles = [*fixed, "Over all draws", "95%", "From parameters", "From chance"]
    table.show_rows([Column(title, True) for title in titles], len(summary.splits), make)
