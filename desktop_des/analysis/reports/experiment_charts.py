"""The charts of one response, for the window and the report. `most` limits the scenarios shown."""

from collections.abc import Iterator

import numpy as np

from desktop_des.analysis.charts.description import (
    Categories,
    Chart,
    Ink,
    Line,
    Mark,
    Points,
    Rule,
    Scale,
    Words,
    boxes_of,
)
from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.experiments.scenarios import show_value
from desktop_des.analysis.reports.assessment import Assessment
from desktop_des.analysis.statistics.estimates import Estimate, Reals
from desktop_des.model.values import Value

_MOST_LINES = 7
_MOST_TICKS = 12


def intervals(found: Assessment, most: int | None = None) -> Chart:
    estimates = found.estimates
    marks: list[Mark] = [
        _points(np.array(chosen, float) + 1, [estimates[index] for index in chosen], ink)
        for chosen, ink in _by_ink(found, most)
    ]
    title = f"{found.response}, with {'joint ' if found.is_joint else ''}95% intervals"
    return _by_scenario(found, most, title, marks)


def boxes(found: Assessment, most: int | None = None) -> Chart:
    runs = found.findings.runs
    marks: list[Mark] = [
        boxes_of([n + 1 for n in chosen], [runs[n].values(found.response) for n in chosen], ink)
        for chosen, ink in _by_ink(found, most)
    ]
    return _by_scenario(found, most, f"{found.response}: quartiles and outliers", marks)


def numeric_parameters(findings: Findings) -> list[str]:
    settings = _settings(findings, None)
    return [
        n for n in settings[0] if not any(isinstance(each[n], tuple | str) for each in settings)
    ]


def against(found: Assessment, parameter: str, most: int | None = None) -> Chart:
    """Scenarios that differ only in this parameter are joined, if that makes few lines."""
    if parameter not in numeric_parameters(found.findings):
        return Chart([Words("Vary a parameter to see the response against it.")], Scale(), [])
    settings, estimates = _settings(found.findings, most), found.estimates
    x = np.array([each[parameter] for each in settings], float)
    others = [name for name in settings[0] if name != parameter]
    lines: dict[str, list[int]] = {}
    for index in np.argsort(x, kind="stable").tolist():
        rest = (show_value(settings[index][name]) for name in others)
        lines.setdefault(", ".join(rest), []).append(index)
    joined = len(lines) <= _MOST_LINES and len(lines) < len(x)
    series = lines if joined else {"": list(range(len(x)))}
    marks: list[Mark] = []
    for ink, members in enumerate(series.values()):
        points = _points(x[members], [estimates[index] for index in members], ink)
        marks += [Line(points.x, points.y, ink), points] if joined else [points]
    by = f", by {' and '.join(others)}:" if joined and others else ""
    key = [Words(f"● {label}", ink) for ink, label in enumerate(series) if label]
    caption = [Words(f"{found.response} against {parameter}{by}"), *key]
    return _chart(found, most, caption, _parameter_axis(parameter, x), marks)


def _settings(findings: Findings, most: int | None) -> list[dict[str, Value]]:
    return [runs.scenario.parameters for runs in findings.runs[:most]]


def _points(x: Reals, estimates: list[Estimate], ink: Ink) -> Points:
    rows = [(each.mean, *(each.interval or (None, None))) for each in estimates]
    means, lows, highs = np.array(rows, float).T
    return Points(x, means, lows, highs, ink)


def _by_ink(found: Assessment, most: int | None) -> Iterator[tuple[list[int], Ink]]:
    shown, stars = range(len(found.findings.runs))[:most], found.stars.scenarios
    if others := [index for index in shown if index not in stars]:
        yield others, 0
    if starred := [index for index in shown if index in stars]:
        yield starred, "highlight"


def _by_scenario(found: Assessment, most: int | None, title: str, marks: list[Mark]) -> Chart:
    settings = _settings(found.findings, most)
    labels = [", ".join(map(show_value, each.values())) for each in settings]
    axis = Categories(", ".join(settings[0]), labels, "Scenario")
    caption = [Words(title)]
    if any(mark.ink == "highlight" for mark in marks):
        caption.append(Words(found.stars.label, "highlight"))
    return _chart(found, most, caption, axis, marks)


def _parameter_axis(parameter: str, x: Reals) -> Scale:
    values = np.unique(x[np.isfinite(x)]).tolist()
    if len(values) <= _MOST_TICKS and all(value % 1 == 0 for value in values):
        return Scale(parameter, [(value, show_value(value)) for value in values])
    return Scale(parameter)


def _chart(
    found: Assessment,
    most: int | None,
    caption: list[Words],
    x: Scale | Categories,
    marks: list[Mark],
) -> Chart:
    """Adds what all have: the target, and a note of any scenarios left out."""
    if found.target:
        marks = [*marks, Rule(found.target.value)]
        caption = [*caption, Words(f"- - target {show_value(found.target.value)}", "target")]
    if most is not None and most < len(found.findings.runs):
        caption = [*caption, Words(f"(the first {most} scenarios)")]
    return Chart(caption, x, marks)
