"""An experiment's findings as titled tables, which the terminal, workbook and report all show."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from desktop_des.analysis.experiments import comparisons, targets
from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.experiments.scenarios import replications_of, show_value
from desktop_des.analysis.reports.answers import answer
from desktop_des.analysis.reports.replication_tables import Cell, Table, settings, varied
from desktop_des.analysis.reports.warnings import BIAS, warnings_of
from desktop_des.analysis.statistics.estimates import Estimate
from desktop_des.model.records import Experiment, Factor
from desktop_des.support.numbers import counted, show

NEVER_VARIED = "A random response that never varied has no interval: a rare event may be unseen."
_INTERVAL = ("± 95%", "From", "To")
_COMMON = (
    " Common numbers saved is the share of a difference's variance that was removed by giving both"
    " scenarios the same random numbers."
)
_DESIGNS = {"grid": "every combination", "table": "a table", "hypercube": "a Latin hypercube"}


class Section(NamedTuple):
    name: str  # short enough for a worksheet's tab
    title: str
    table: Table
    note: str = ""


class Share(float):
    """A number that is shown as a percentage."""


class Lopsided(float):
    """The longer side of an interval that is read by its ends."""


class Fixed(float):
    """A number that keeps every digit, but is shown to so many decimals."""

    decimals: int

    @classmethod
    def of(cls, value: float, decimals: int | None) -> float:
        if decimals is None or not math.isfinite(value) or 0 < abs(value) < 10**-decimals:
            return value
        fixed = cls(value + 0.0)
        fixed.decimals = decimals
        return fixed


def shown(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return "no data"
    if isinstance(cell, Lopsided):
        return "lopsided"
    if isinstance(cell, Fixed):
        return f"{cell:.{cell.decimals}f}"
    return f"{cell:.1%}" if isinstance(cell, Share) else show(cell)


def extent(findings: Findings) -> str:
    count, sizes = len(findings.runs), {len(runs.done) for runs in findings.runs} or {0}
    fewest = f"{min(sizes):,} to " if len(sizes) > 1 else ""
    planned = f"{counted(count, 'scenario')}, {fewest}{counted(max(sizes), 'replication')}"
    stopped = f" Stopped early: {findings.finished:,} of {findings.planned:,}."
    failed = f" In all, {findings.failed:,} failed." if findings.failed else ""
    each = "" if count == 1 else " each"
    return f"{planned}{each}.{'' if findings.complete else stopped}{failed}"


def main_first(findings: Findings) -> list[str]:
    return sorted(findings.responses, key=lambda name: name != findings.main_response)


def sections(findings: Findings) -> Iterator[Section]:
    yield results(findings, main_first(findings))
    yield from conclusions(findings)


def conclusions(findings: Findings) -> Iterator[Section]:
    """About the main response."""
    name = findings.main_response
    if target := targets.target_of(findings):
        yield _standings(findings, target)
    if len({runs.scenario.group for runs in findings.runs}) > 1:
        yield _differences(findings, name)
        if not target:
            yield _contenders(findings, name, comparisons.ranking(findings, name))
    if splits := comparisons.variance_splits(findings, name):
        yield _splits(findings, name, splits)


def _key_heading(findings: Findings) -> list[str]:
    return ["Scenario", *varied(findings)] if varied(findings) else []


def _key(findings: Findings, index: int) -> list[Cell]:
    scenario = findings.runs[index].scenario
    return [index + 1, *settings(scenario)] if scenario.parameters else []


def _exact_key(findings: Findings, index: int) -> list[Cell]:
    """With every digit, as repeating a replication needs."""
    return [cell if isinstance(cell, str) else show(cell, 17) for cell in _key(findings, index)]


def _intervals(found: Sequence[Estimate]) -> list[list[Cell]]:
    """With the same decimals in every row, so that they can be compared by eye."""
    sizes = [abs(each.mean or 0) + (each.half_width or 0) for each in found]
    largest = max(filter(math.isfinite, sizes), default=0)
    decimals, noise = None, largest * 1e-13  # from rounding, as when common numbers cancel
    if 1e-4 <= largest < 1e15:
        halves = (each.half_width or 0 for each in found)
        narrowest = min((half for half in halves if half > noise), default=largest)
        first, last = (math.floor(math.log10(x)) for x in (largest, narrowest))
        decimals = max(0, 4 - first, min(1 - last, 6 - first))

    def cells(each: Estimate) -> list[Cell]:
        mean, half = each.mean, each.half_width
        if mean is None or half is None:
            return [mean, "", "", ""]
        half = half if half > noise else 0.0
        ends = each.ends or (mean - half, mean + half)
        width = Lopsided(half) if each.ends else Fixed.of(half, decimals)
        return [Fixed.of(mean, decimals), width, *(Fixed.of(end, decimals) for end in ends)]

    return list(map(cells, found))


def _share(value: float | None) -> Cell:
    return "" if value is None else Share(value)


def results(findings: Findings, names: Sequence[str]) -> Section:
    design, key = findings.model.experiment, _key_heading(findings)
    used = (design.antithetic, bool(design.controls))
    titles = [t for t, on in zip(("Pairs saved", "Controls saved"), used, strict=True) if on]
    rows: list[list[Cell]] = []
    every: list[Estimate] = []
    for name in names:
        responses = [runs.response(name) for runs in findings.runs]
        every += [response.estimate for response in responses]
        intervals = _intervals([response.estimate for response in responses])
        for index, (found, *shares) in enumerate(responses):
            saved = [_share(share) for share, on in zip(shares, used, strict=True) if on]
            rows.append([name, *_key(findings, index), found.n, *intervals[index], *saved])
    heading = ["Response", *key, "n", "Mean", *_INTERVAL, *titles]
    notes = ["Saved is the share of variance removed; below zero, it was added."] if titles else []
    if any(each.ends for each in every):
        notes.append("An interval is lopsided where the values are rare or near a limit.")
    if any(each.shows_no_variation for each in every):
        notes.append(NEVER_VARIED)
    return Section("Results", "Results", Table(heading, rows, 1 + len(key)), " ".join(notes))


def headline(findings: Findings) -> Section:
    rows = [["Answer", answer(findings)], *(["Warning", each] for each in warnings_of(findings))]
    return Section("Answer", "Answer", Table(["Kind", "Text"], rows, 2))


def _standings(findings: Findings, target: targets.Target) -> Section:
    found, key = targets.standings(findings, target), _key_heading(findings)
    intervals = _intervals([each.estimate for each in found])
    rows = [[*_key(findings, i), *intervals[i], each.verdict] for i, each in enumerate(found)]
    return Section(
        "Target",
        f"Target: {target.words}",
        Table([*key, "Mean", "± 95% jointly", *_INTERVAL[1:], "Verdict"], rows, len(key)),
        "So that all the verdicts hold together with 95% confidence, these intervals are wider "
        "than each scenario's own.",
    )


def _differences(findings: Findings, name: str) -> Section:
    found, key = comparisons.differences(findings, name), _key_heading(findings)
    paired = any(each.paired for each in found)
    rows = [
        [*_key(findings, each.scenario), *interval, each.verdict]
        + ([_share(each.common_saved)] if paired else [])
        for each, interval in zip(found, _intervals([each.estimate for each in found]), strict=True)
    ]
    heading = [*key, "Difference", *_INTERVAL, "Verdict"] + (
        ["Common numbers saved"] if paired else []
    )
    return Section(
        "Comparisons",
        f"Difference in {name} from scenario 1 ({findings.runs[0].scenario.label})",
        Table(heading, rows, len(key)),
        "These intervals hold together with 95% confidence." + (_COMMON if paired else ""),
    )


def _contenders(findings: Findings, name: str, ranking: comparisons.Ranking) -> Section:
    key, best, kept = _key_heading(findings), findings.model.experiment.best, ranking.contenders
    intervals = _intervals([findings.runs[index].response(name).estimate for index in kept])
    rows = [[*_key(findings, index), *cells] for index, cells in zip(kept, intervals, strict=True)]
    failed = sum(bool(runs.failures) for runs in findings.runs)
    note = f"Any of these may be the {best}" if len(kept) > 1 else f"This is the {best}"
    if len(kept) > 1 and len(ranking.ties) == len(kept) - 1:
        note = f"These tie for the {best}"
    note += " of the scenarios with no failure." if failed else "."
    if others := len(findings.runs) - failed - len(kept):
        side = "smaller" if best == "largest" else "larger"
        note += f" {others:,} other{' is' if others == 1 else 's are'} {side}, with 95% confidence."
    if not kept:
        note = "No scenario is ranked, as all had failed replications."
    elif all(runs.response(name).estimate.mean is None for runs in findings.runs):
        note = "There is no data to rank them by."
    table = Table([*key, "Mean", *_INTERVAL], rows, len(key))
    return Section("Best", f"The {best} {name}", table, note)


def _splits(findings: Findings, name: str, splits: list[comparisons.VarianceSplit]) -> Section:
    planned = [f.name for f in findings.model.experiment.factors if not f.drawn]
    members = {runs.scenario.group: runs.scenario for runs in findings.runs}
    rows: list[list[Cell]] = []
    for split, interval in zip(splits, _intervals([s.overall for s in splits]), strict=True):
        values = dict(zip(varied(findings), settings(members[split.group]), strict=True))
        variances = split.parameters, split.randomness, _share(split.parameter_share)
        rows.append([*map(values.get, planned), split.draws, *interval, *variances])
    parts = ("From parameters", "From randomness", "Parameters' share")
    return Section(
        "Variance",
        f"Where the variance of {name} comes from",
        Table([*planned, "Draws", "Mean", *_INTERVAL, *parts], rows, len(planned)),
        "The mean is over the draws, and its interval allows for both kinds of uncertainty.",
    )


def failures(findings: Findings) -> Section:
    key, seed = _key_heading(findings), str(findings.model.run.seed)
    rows = [
        [*_exact_key(findings, index), seed, _replica_name(*runs.replica(row)), cause]
        for index, runs in enumerate(findings.runs)
        for row, cause in sorted(runs.failures.items())
    ]
    heading = [*key, "Seed", "Replication", "Cause"]
    return Section("Failures", "Failed replications", Table(heading, rows, len(heading)), BIAS)


def _replica_name(number: int, antithetic: bool) -> str:
    return f"{number}, antithetic" if antithetic else str(number)


def seeds(findings: Findings) -> Section:
    key, seed = _key_heading(findings), str(findings.model.run.seed)
    rows: list[list[Cell]] = []
    for index, runs in enumerate(findings.runs):
        first, last = (runs.replica(max(0, row)).replication for row in (0, len(runs.done) - 1))
        numbers = f"{first} to {last}" + (
            ", and their antithetic partners" if runs.antithetic else ""
        )
        rows.append(
            [*_exact_key(findings, index), seed, numbers, int(runs.done.sum()), len(runs.failures)]
        )
    return Section(
        "Seeds",
        "Seeds",
        Table([*key, "Seed", "Replications", "Finished", "Failed"], rows, len(key) + 2),
        "To repeat one, give its parameters, seed and number to desktop-des run, "
        "with --set, --seed and --replication.",
    )


def parameters(findings: Findings) -> Section:
    varying = ranges(findings.model.experiment)
    rows = [
        [
            each.name,
            varying.get(each.name) or each.formula or show_value(each.value),
            each.description,
        ]
        for each in findings.model.parameters
    ]
    width = 3 if any(row[2].strip() for row in rows) else 2
    table = Table(["Name", "Value", "Meaning"][:width], [row[:width] for row in rows], width)
    return Section("Parameters", "Parameters", table)


def ranges(design: Experiment) -> dict[str, str]:
    """How each parameter is varied, in words."""
    return {factor.name: _range(factor, design) for factor in design.factors}


def _range(factor: Factor, design: Experiment) -> str:
    if factor.drawn:
        return f"drawn {design.draws:,} times from {factor.distribution}"
    if design.design == "hypercube":
        return f"varied from {show(factor.low)} to {show(factor.high)}"
    return f"varied over {', '.join(map(show_value, factor.values))}"


def definition(findings: Findings) -> Section:
    model = findings.model
    design, run = model.experiment, model.run
    several = len(findings.runs) > 1
    planned = any(not factor.drawn for factor in design.factors)
    sharing = "common to the scenarios" if design.common_random_numbers else "independent"
    controls = (f"{each.value}, expected to be {each.expected}" for each in design.controls)
    facts = {
        "Model": model.name,
        "Extent": f"{extent(findings)} {findings.warning}".strip(),
        "Scenarios": _DESIGNS[design.design] if planned else "",
        "Replications": _replications(findings),
        "Random numbers": f"{run.generator}, seed {run.seed}" + (f"; {sharing}" if several else ""),
        "Antithetic pairs": "yes" if design.antithetic else "",
        "Control variates": "; ".join(controls),
        "Stop time": run.stop_time and f"{run.stop_time} {model.time_unit}".strip(),
        "Stop when": run.stop_when,
        "Warm-up": run.warm_up and f"{run.warm_up} {model.time_unit}".strip(),
        "Intervals": "95%; Student t, or exact binomial for rare events",
    }
    rows = [[name, fact] for name, fact in facts.items() if fact]
    return Section("Definition", "Definition", Table(["Setting", "Value"], rows, 2))


def _replications(findings: Findings) -> str:
    design = findings.model.experiment
    if not design.precision:
        counts = replications_of(design, len(findings.runs) or 1)
        fewest = f"{min(counts):,} to " if min(counts) < max(counts) else ""
        return f"{fewest}{max(counts):,} a scenario"
    wanted = (
        f"{show(design.precision * 100)}% of its mean"
        if design.relative
        else show(design.precision)
    )
    return (
        f"until the half-width of {findings.main_response} is {wanted}, "
        f"up to {design.most_replications:,} a scenario"
    )
