"""Estimates and scenarios as they are written in a sentence."""

import math
from collections.abc import Sequence

from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.statistics.estimates import Estimate
from desktop_des.support.numbers import show
from desktop_des.translate.english.prose import listed

_MOST_NAMED = 6


def rounded(found: Sequence[Estimate]) -> list[tuple[str, str]]:
    """Means and intervals with the same decimals: two digits of the narrowest half-width.

    An interval is `± 0.25`, or `(0 to 0.17)` if it is lopsided, or empty if there is none.
    """
    largest = max((abs(e.mean) for e in found if e.mean and math.isfinite(e.mean)), default=0)
    halves = [e.half_width for e in found if e.half_width and e.half_width > largest * 1e-13]
    decimals = None
    if halves and min(halves) >= 1e-7 and max(largest, *halves) < 1e15:
        decimals = max(0, 1 - math.floor(math.log10(min(halves))))

    def text(value: float | None, digits: int) -> str:
        if value is None or decimals is None or not math.isfinite(value):
            return show(value, digits)
        return f"{value:z.{decimals}f}"

    def pair(each: Estimate) -> tuple[str, str]:
        if each.ends:
            # The long side sets the decimals, and may hide the mean.
            mean = text(each.mean, 5)
            mean = show(each.mean, 2) if each.mean and not float(mean) else mean
            return mean, f"({text(each.ends[0], 5)} to {text(each.ends[1], 5)})"
        return text(
            each.mean, 5
        ), "" if each.half_width is None else f"± {text(each.half_width, 2)}"

    return list(map(pair, found))


def in_words(found: Estimate) -> str:
    if found.shows_no_variation:
        return f"{show(found.mean)} in every replication"
    return " ".join(rounded([found])[0]).strip()


def some_of(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMED:
        return f"{', '.join(names[:3])} and {len(names) - 3:,} more"
    return listed(list(names))


def scenarios_named(findings: Findings, indices: list[int]) -> str:
    runs = findings.runs
    if len(indices) > _MOST_NAMED:
        return f"{len(indices):,} of the {len(runs):,} scenarios"
    factors = findings.model.experiment.factors
    if len(factors) == 1 and not factors[0].drawn:
        return ", ".join(runs[index].scenario.label for index in indices)
    numbers = ", ".join(str(index + 1) for index in indices)
    return f"{'scenarios' if len(indices) > 1 else 'scenario'} {numbers}"
