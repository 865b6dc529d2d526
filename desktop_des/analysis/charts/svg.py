"""Draws a chart as a figure for a web page, which must include `STYLE`."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple, assert_never

import numpy as np

from desktop_des.analysis.charts.description import (
    Boxes,
    Categories,
    Chart,
    Ink,
    Line,
    Mark,
    Points,
    Rule,
    Tick,
)
from desktop_des.support.numbers import show_apart
from desktop_des.support.plain_text import plain
from desktop_des.support.shortening import cut

_WIDTH, _HEIGHT = 440, 270
_TOP, _AXIS, _EDGE = 24, 46, 24
_LETTER = 6.6  # a generous mean width at the charts' font size
_LARGEST = 1e300  # beyond it, a range overflows
_SERIES = ("#2563c9", "#a8560a", "#7c3aed", "#be185d", "#0e7490", "#5f6f0f", "#475569")
_INKS = dict(enumerate(_SERIES)) | {"highlight": "#007a5e", "target": "#c2410c"}
STYLE = """\
figcaption span { margin-right: 10px; display: inline-block; }
.chart { max-width: 100%; height: auto; }
.chart text { fill: #3c4452; font-size: 12px; }
.grid { stroke: #e9ecf0; }
.axis { stroke: #7b8594; }
.mark, .whisker, .join, .box, .outlier, .target { stroke: currentColor; fill: none; }
.mark { stroke-width: 2; }
.dense .mark, .dense .whisker { stroke-width: 1; opacity: 0.5; }
.target { stroke-width: 1.5; stroke-dasharray: 5 4; }
.mean, .star, .box { fill: currentColor; }
.box { fill-opacity: 0.16; }
""" + "".join(f".ink-{ink} {{ color: {colour}; }}\n" for ink, colour in _INKS.items())


class _Ruler(NamedTuple):
    """Turns values from `low` to `high` into pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    @classmethod
    def over(cls, values: Sequence[float], start: float, end: float) -> "_Ruler":
        low, high = min(values), max(values)
        flat = high - low <= max(1e-12 * abs(low), 1 / _LARGEST)
        margin = max(abs(low) / 10, 0.5) if flat else (high - low) / 16
        return cls(low - margin, high + margin, start, end)

    def at(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)

    def round_ticks(self) -> list[Tick]:
        """As many as their labels have room for."""
        power = 10.0 ** math.floor(math.log10((self.high - self.low) / 10))
        for multiple in (1, 2, 5, 10, 20, 50):
            step = power * multiple
            counts = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
            values = [count * step for count in counts]
            labels = show_apart(values)
            widest = max(map(_width_of, labels), default=0) if self.end > self.start else 0
            if abs(self.at(self.low + step) - self.start) >= max(widest + 16, 32):
                break
        return list(zip(values, labels, strict=True))


def figure_of(chart: Chart) -> str:
    """Empty if there is nothing to draw."""
    if not (drawing := svg_of(chart)):
        return ""
    parts = (
        f"<span{'' if ink is None else _ink_class(ink)}>{escape(plain(text))}</span>"
        for text, ink in chart.caption
    )
    return f"<figure><figcaption>{' '.join(parts)}</figcaption>{drawing}</figure>"


def svg_of(chart: Chart) -> str:
    """Without the caption. Empty if there is nothing to draw."""
    places = [place for mark in chart.marks for place in _places(mark) if _drawable(*place)]
    if not places:
        return ""
    rules = [mark.y for mark in chart.marks if isinstance(mark, Rule) and _drawable(mark.y)]
    up = _Ruler.over([*(y for _, y in places), *rules], _HEIGHT - _AXIS, _TOP)
    left = round(max((_width_of(label) for _, label in up.round_ticks()), default=0)) + 12
    if isinstance(chart.x, Categories):
        across = _Ruler(0.5, len(chart.x.labels) + 0.5, left, _WIDTH - _EDGE)
        title, ticks = chart.x.fitted(across.end - left, _width_of)
    else:
        across = _Ruler.over([x for x, _ in places], left, _WIDTH - _EDGE)
        title, ticks = chart.x
    parts = [_text(chart.y_title, 0, 12, "start")] if chart.y_title else []
    parts += _frame(across, up, title, ticks or across.round_ticks())
    for mark in chart.marks:
        shapes = _shapes(mark, across, up, dense=chart.is_dense)
        parts.append(f"<g{_ink_class(mark.ink)}>{''.join(shapes)}</g>")
    return (
        f'<svg class="{"chart dense" if chart.is_dense else "chart"}" role="img" '
        f'aria-label="{escape(plain(chart.caption[0].text))}" width="{_WIDTH}" '
        f'height="{_HEIGHT}" viewBox="0 0 {_WIDTH} {_HEIGHT}">{"".join(parts)}</svg>'
    )


def _places(mark: Mark) -> list[list[float]]:
    """Each x and y that must be in the frame."""
    match mark:
        case Points():
            columns = [mark.y, mark.low, mark.high]
        case Line():
            columns = [mark.y]
        case Boxes():
            columns = list(mark.levels.T)
        case Rule():
            return []
        case _:
            assert_never(mark)
    pairs = [np.column_stack([mark.x, y]) for y in columns]
    places: list[list[float]] = np.vstack(
        [*pairs, mark.outliers] if isinstance(mark, Boxes) else pairs
    ).tolist()
    return places


def _frame(across: _Ruler, up: _Ruler, title: str, ticks: Sequence[Tick]) -> Iterator[str]:
    for value, label in up.round_ticks():
        y = up.at(value)
        yield _line("grid", across.start, y, across.end, y)
        yield _text(label, across.start - 8, y + 4, "end")
    free_from = -math.inf
    for value, label in ticks:
        if not across.low <= value <= across.high:
            continue
        x, half = across.at(value), _width_of(label) / 2
        yield _line("axis", x, up.start, x, up.start + 4)
        if x - half >= free_from:
            yield _text(label, x, up.start + 17)
            free_from = x + half + 4
    yield _line("axis", across.start, up.start, across.end, up.start)
    yield _text(title, (across.start + across.end) / 2, up.start + 36)


def _shapes(mark: Mark, across: _Ruler, up: _Ruler, *, dense: bool) -> Iterator[str]:
    match mark:
        case Points():
            yield from _points(mark, across, up, radius=1.8 if dense else 4)
        case Line():
            steps, pen = [], "M"
            for x, y in zip(mark.x.tolist(), mark.y.tolist(), strict=True):
                if _drawable(x, y):
                    steps.append(f"{pen}{across.at(x)} {up.at(y)}")
                pen = "L" if _drawable(x, y) else "M"
            yield f'<path class="join" d="{"".join(steps)}"/>'
        case Boxes():
            yield from _boxes(mark, across, up, radius=1 if dense else 2.2)
        case Rule():
            if _drawable(mark.y):
                yield _line("target", across.start, up.at(mark.y), across.end, up.at(mark.y))
        case _:
            assert_never(mark)


def _points(mark: Points, across: _Ruler, up: _Ruler, radius: float) -> Iterator[str]:
    for place, value, low, high in np.column_stack([mark.x, mark.y, mark.low, mark.high]).tolist():
        if _drawable(place, value):
            x, y = across.at(place), up.at(value)
            if _drawable(low, high):
                yield _line("mark", x, up.at(low), x, up.at(high))
            yield _star(x, y, 2 * radius) if mark.ink == "highlight" else _dot("mean", x, y, radius)


def _boxes(mark: Boxes, across: _Ruler, up: _Ruler, radius: float) -> Iterator[str]:
    half = round(min(0.2 * (across.end - across.start) / (across.high - across.low), 24), 1)
    for place, levels in zip(mark.x.tolist(), mark.levels.tolist(), strict=True):
        if _drawable(place, *levels):
            x, (first, low, median, high, last) = across.at(place), map(up.at, levels)
            left, right = round(x - half, 1), round(x + half, 1)
            yield _line("whisker", x, first, x, low) + _line("whisker", x, high, x, last)
            size = f'width="{2 * half}" height="{low - high:.1f}"'
            yield f'<rect class="box" x="{left}" y="{high}" {size}/>'
            yield _line("mark", left, median, right, median)
    for x, y in mark.outliers.tolist():
        if _drawable(x, y):
            yield _dot("outlier", across.at(x), up.at(y), radius)


def _drawable(*values: float) -> bool:
    return all(abs(value) < _LARGEST for value in values)


def _width_of(label: str) -> float:
    return _LETTER * len(label)


def _ink_class(ink: Ink) -> str:
    return f' class="ink-{ink % len(_SERIES) if isinstance(ink, int) else ink}"'


def _line(kind: str, x1: float, y1: float, x2: float, y2: float) -> str:
    return f'<line class="{kind}" x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>'


def _dot(kind: str, x: float, y: float, radius: float) -> str:
    return f'<circle class="{kind}" cx="{x}" cy="{y}" r="{radius}"/>'


def _star(x: float, y: float, radius: float) -> str:
    corners = (
        f"{x + reach * math.sin(n * math.pi / 5):.1f},{y - reach * math.cos(n * math.pi / 5):.1f}"
        for n, reach in enumerate((radius, 0.42 * radius) * 5)
    )
    return f'<polygon class="star" points="{" ".join(corners)}"/>'


def _text(text: str, x: float, y: float, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(plain(cut(text, 54)))}</text>'
