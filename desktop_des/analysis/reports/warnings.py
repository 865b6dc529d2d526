"""What a reader must know before trusting an experiment's results."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.reports.phrases import scenarios_named, some_of
from desktop_des.analysis.statistics.growth import growing
from desktop_des.engine.run.responses import ENDED_IN_WARM_UP
from desktop_des.support.numbers import counted, show

BIAS = "The results leave them out, and so may be biased."
UNFINISHED = "The experiment did not finish. Short runs end first, so the results may be biased."
_MOST_OF_A_KIND = 5


def warnings_of(findings: Findings, response: str = "") -> list[str]:
    """`response` is the one being judged: by default, the main one."""
    unfinished = [] if findings.complete else [UNFINISHED]
    return [*unfinished, *about_failures(findings), *about_results(findings, response)]


def about_failures(findings: Findings) -> list[str]:
    failed = [index for index, runs in enumerate(findings.runs) if runs.failures]
    if not failed:
        return []
    share = f"{findings.failed:,} of {counted(findings.finished, 'replication')}"
    where = _where(findings, failed, always=True)
    return [f"{share} failed{where}. {BIAS} A scenario with a failure gets no verdict."]


def about_results(findings: Findings, response: str = "") -> list[str]:
    response = response or findings.main_response
    kinds = (_growth(findings), _sameness(findings, response), _missing(findings, response))
    found = [findings.warning] if findings.warning else []
    for warnings in map(list, kinds):
        found += warnings[:_MOST_OF_A_KIND]
        if len(warnings) > _MOST_OF_A_KIND:
            found[-1] += f" There are {len(warnings) - _MOST_OF_A_KIND:,} more such warnings."
    return found


def _where(findings: Findings, indices: list[int], *, always: bool = False) -> str:
    if not findings.runs[0].scenario.parameters or (
        len(indices) == len(findings.runs) and not always
    ):
        return ""
    return f" with {scenarios_named(findings, indices)}"


def _growth(findings: Findings) -> Iterator[str]:
    found = {
        index: grown for index, runs in enumerate(findings.runs) if (grown := growing(runs.queues))
    }
    by_queues: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, grown in found.items():
        by_queues[tuple(each.queue for each in grown)].append(index)
    for queues, indices in by_queues.items():
        worst = max((each for index in indices for each in found[index]), key=lambda g: g.end)
        most = " in the worst case" if len(queues) + len(indices) > 2 else ""
        yield (
            f"The {'queues' if len(queues) > 1 else 'queue'} {some_of(queues)} "
            f"{'are' if len(queues) > 1 else 'is'} still growing at the end of the runs"
            f"{_where(findings, indices, always=True)}: from about {worst.halfway:,.0f} halfway to "
            f"{worst.end:,.0f}{most}. The system is overloaded or has not settled, so the results "
            "depend on how long it runs."
        )


def _missing(findings: Findings, response: str) -> Iterator[str]:
    """A tally that records in only some runs is ordinary, unless it is the one being judged."""
    lacking: dict[str, dict[int, int]] = defaultdict(dict)
    for index, runs in enumerate(findings.runs):
        sound = int(runs.done.sum()) - len(runs.failures)
        for name, gap in runs.gaps.items():
            if name in runs.facts:
                count = sound - int(np.count_nonzero(~np.isnan(runs.values(name))))
                matters = name == response or runs.facts[name].is_output or count == sound
                if matters or gap.cause == ENDED_IN_WARM_UP:
                    lacking[name][index] = count
    alike: dict[tuple[str, tuple[tuple[int, int], ...]], list[str]] = defaultdict(list)
    for name in sorted(filter(lacking.__contains__, findings.responses), key=response.__ne__):
        counts = lacking[name]
        alike[findings.runs[next(iter(counts))].gaps[name].cause, (*counts.items(),)].append(name)
    for (cause, listed), names in alike.items():
        yield _without_data(findings, names, dict(listed), cause)


def _without_data(findings: Findings, names: list[str], counts: dict[int, int], cause: str) -> str:
    members = [findings.runs[index] for index in counts]
    sound = sum(int(runs.done.sum()) - len(runs.failures) for runs in members)
    lead = f"{some_of(names)} {'have' if len(names) > 1 else 'has'} no data"
    where, missing = _where(findings, list(counts)), sum(counts.values())
    if missing == sound:
        return f"{lead}{where}: {cause}"
    first = members[0].replica(members[0].gaps[names[0]].row)
    example = f"{'antithetic ' if first.antithetic else ''}replication {first.replication}"
    if len(members) > 1:
        example += f" with {members[0].scenario.label}"
    return (
        f"{lead} in {missing:,} of {counted(sound, 'replication')}{where}, so the mean is of the "
        f"others. In {example}, {cause}"
    )


def _sameness(findings: Findings, response: str) -> Iterator[str]:
    samples = [runs.sample(response) for runs in findings.runs]
    same = [index for index, sample in enumerate(samples) if sample.estimate().shows_no_variation]
    if same:
        values = {show(samples[index].mean) for index in same}
        yield (
            f"{response} was {values.pop() if len(values) == 1 else 'the same'} in every "
            f"replication{_where(findings, same)}. Chance can affect it, so a rare event may not "
            "have happened yet, and there is no interval. More replications may show one."
        )
