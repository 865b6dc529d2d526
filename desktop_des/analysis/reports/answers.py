"""An experiment's conclusion in words, for the window, the command, Python and the report."""

from desktop_des.analysis.experiments import comparisons, targets
from desktop_des.analysis.experiments.comparisons import FAILED, NO_VARIATION, TOO_LITTLE, Ranking
from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.experiments.scenarios import Scenario
from desktop_des.analysis.experiments.targets import CLOSE, MEETS, MISSES, Target
from desktop_des.analysis.reports.phrases import in_words, scenarios_named, some_of
from desktop_des.analysis.statistics.estimates import Estimate
from desktop_des.model.values import Value
from desktop_des.support.numbers import counted

_NO_ANSWER = "There is no answer, as replications failed. Mend the cause, and run it again."


def answer(findings: Findings) -> str:
    """About the main response."""
    if not findings.runs:
        return ""
    name, best = findings.main_response, findings.model.experiment.best
    if target := targets.target_of(findings):
        return about_target(findings, target, targets.standings(findings, target))
    if has_draws(findings):
        return over_draws(findings, name, best, comparisons.variance_splits(findings, name))
    return about_best(findings, name, best, comparisons.ranking(findings, name))


def has_draws(findings: Findings) -> bool:
    return any(factor.drawn for factor in findings.model.experiment.factors)


def about_best(findings: Findings, name: str, best: str, ranking: Ranking) -> str:
    runs = findings.runs
    if not ranking.contenders:
        return _NO_ANSWER
    leader = runs[ranking.contenders[0]]
    found = leader.response(name).estimate
    if found.mean is None:
        return f"There is no data on {name}."
    if len(runs) == 1:
        if found.half_width is None and not found.shows_no_variation:
            return f"{name} is {in_words(found)}, from too little data to give an interval."
        return f"{name} is {in_words(found)}."
    failed = sum(bool(each.failures) for each in runs)
    if found.half_width is None and not found.shows_no_variation:
        return f"There is too little data on {name} to compare.{_left_out(failed)}"
    if failed == len(runs) - 1:
        return f"{name} is {in_words(found)} with {leader.scenario.label}.{_left_out(failed)}"
    labels = {index: runs[index].scenario.label for index in ranking.contenders}
    return _the_best(name, best, found, ranking, labels) + _left_out(failed)


def _the_best(
    name: str, best: str, found: Estimate, ranking: Ranking, labels: dict[int, str]
) -> str:
    leader, *others = ranking.contenders
    if ranking.ties:
        tied = [labels[index] for index in sorted([leader, *ranking.ties])]
        named = some_of([f"({label})" if ", " in label else label for label in tied])
        lead = f"the {best} {name} is a tie between {named}: {in_words(found)}."
        lead = lead[0].upper() + lead[1:]
    else:
        lead = f"{name} is {best} with {labels[leader]}: {in_words(found)}."
    if close := len(others) - len(ranking.ties):
        lead += (
            f" {counted(close, 'other')} cannot be told from {'them' if ranking.ties else 'it'}."
        )
    return lead


def _left_out(failed: int) -> str:
    if not failed:
        return ""
    verb = "gets" if failed == 1 else "get"
    return f" {counted(failed, 'scenario')} {verb} no verdict, as replications failed."


def planned_settings(findings: Findings, group: int) -> dict[str, Value]:
    """The parameters of a group of scenarios that are not drawn."""
    scenario = next(runs.scenario for runs in findings.runs if runs.scenario.group == group)
    factors = findings.model.experiment.factors
    return {f.name: scenario.parameters[f.name] for f in factors if not f.drawn}


def over_draws(
    findings: Findings, name: str, best: str, splits: list[comparisons.VarianceSplit]
) -> str:
    ranking = comparisons.ranking_of_groups(findings, name, best)
    if not ranking.contenders:
        return _NO_ANSWER
    split = next((each for each in splits if each.group == ranking.contenders[0]), None)
    if split is None:
        return f"There is too little data on {name} to split its variance."
    groups = {runs.scenario.group for runs in findings.runs}
    labels = {g: Scenario(planned_settings(findings, g)).label for g in ranking.contenders}
    if len(groups) > 1:
        lead = _the_best(name, best, split.overall, ranking, labels)
        lead = lead[0].lower() + lead[1:] if ranking.ties else lead
    else:
        lead = f"{name} is {in_words(split.overall)}."
    if (share := split.parameter_share) is not None:
        lead += f" The draws make {share:.0%} of its variance."
    failed = len({runs.scenario.group for runs in findings.runs if runs.failures})
    return f"Over {split.draws:,} draws, {lead}{_left_out(failed)}"


def about_target(findings: Findings, target: Target, standings: list[targets.Standing]) -> str:
    verdicts = [each.verdict for each in standings]
    given = {
        verdict: [index for index, each in enumerate(verdicts) if each == verdict]
        for verdict in (MEETS, MISSES, CLOSE, TOO_LITTLE, NO_VARIATION, FAILED)
    }
    goal, met = f"the target ({target.words})", given[MEETS]
    if lone := _same_for_all(verdicts, goal, target):
        return lone
    if not met:
        lead = f"No scenario {'meets' if set(verdicts) == {MISSES} else 'is shown to meet'} {goal}."
    elif edge := targets.cheapest(findings, target, standings):
        label = findings.runs[edge.scenario].scenario.label
        lead = f"{label} is the {edge.end} value tried that meets {goal}."
    else:
        lead = f"Meeting {goal}: {scenarios_named(findings, met)}."
    for verdict, words in (
        (CLOSE, "Too close to tell without more replications"),
        (TOO_LITTLE, "Too little data to judge"),
        (NO_VARIATION, "Not judged, as no variation was seen"),
    ):
        if given[verdict]:
            lead += f" {words}: {scenarios_named(findings, given[verdict])}."
    return lead + _left_out(len(given[FAILED]))


def _same_for_all(verdicts: list[str], goal: str, target: Target) -> str:
    """The answer, if it needs to name no scenario."""
    if len(set(verdicts)) > 1:
        return ""
    unjudged = {
        TOO_LITTLE: f"There is too little data to judge {goal}.",
        FAILED: f"There is no verdict on {goal}, as replications failed.",
        NO_VARIATION: f"There is no verdict on {goal}: {target.response} never varied, "
        "so a rare event may be unseen.",
    }
    if verdicts[0] in unjudged:
        return unjudged[verdicts[0]]
    if len(verdicts) > 1:
        return ""
    if verdicts[0] == CLOSE:
        return f"The model is too close to {goal} to tell; more replications may settle it."
    return f"The model {verdicts[0]} {goal}."
