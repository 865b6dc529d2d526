"""Small charts of one response, as SVG elements for a web page that styles them by class."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from desktop_des.analysis.reports.replication_tables import plain
from desktop_des.analysis.statistics.estimates import Estimate, Reals
from desktop_des.support.numbers import show_apart
from desktop_des.support.shortening import cut

_WIDTH, _HEIGHT = 440, 290
_ROW, _AXIS, _EDGE = 28, 46, 24
_LETTER = 6.6  # a generous mean width at the charts' font size
LONGEST_LABEL = 26
_MOST_OUTLIERS = 40
_LARGEST = 1e300  # beyond it, a range overflows


class _Scale(NamedTuple):
    low: float
    high: float
    start: float
    end: float

    @classmethod
    def over(cls, values: Sequence[float], start: float, end: float) -> "_Scale":
        low, high = min(values), max(values)
        flat = high - low <= max(1e-12 * abs(low), 1 / _LARGEST)
        margin = max(abs(low) / 10, 0.5) if flat else (high - low) / 16
        return cls(low - margin, high + margin, start, end)

    def at(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self, whole: bool = False) -> list[tuple[float, str]]:
        """Round values, as many as their labels have room for."""
        power = 10.0 ** math.floor(math.log10((self.high - self.low) / 10))
        for multiple in (1, 2, 5, 10, 20, 50):
            step = max(power * multiple, 1.0 if whole else 0.0)
            counts = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
            values = [count * step for count in counts]
            labels = show_apart(values)
            widest = _LETTER * max(map(len, labels), default=0) if self.end > self.start else 0
            if abs(self.at(self.low + step) - self.start) >= max(widest + 16, 32):
                break
        return list(zip(map(self.at, values), labels, strict=True))


def _drawable(value: float | None) -> bool:
    return value is not None and abs(value) < _LARGEST


def _marks(target: float | None) -> list[float]:
    return [target] if target is not None and _drawable(target) else []


def _ends(found: Estimate) -> tuple[float, float]:
    assert found.mean is not None
    return found.interval if found.interval and _drawable(found.half_width) else (found.mean,) * 2


def _line(kind: str, x1: float, y1: float, x2: float, y2: float) -> str:
    return f'<line class="{kind}" x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>'


def _dot(kind: str, x: float, y: float, radius: float) -> str:
    return f'<circle class="{kind}" cx="{x}" cy="{y}" r="{radius}"/>'


def _text(text: str, x: float, y: float, anchor: str = "middle", most: int = 56) -> str:
    short = text if len(text) <= most else cut(text, most - 2)
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(plain(short))}</text>'


def _chart(title: str, height: float, parts: Sequence[str]) -> str:
    return (
        f'<svg class="chart" role="img" aria-label="{escape(plain(title))}" width="{_WIDTH}" '
        f'height="{height}" viewBox="0 0 {_WIDTH} {height}">{"".join(parts)}</svg>'
    )


def _bottom_axis(scale: _Scale, title: str, top: float, y: float, whole: bool) -> Iterator[str]:
    for x, label in scale.ticks(whole):
        yield _line("grid", x, top, x, y) + _text(label, x, y + 16)
    yield _line("axis", scale.start, y, scale.end, y)
    yield _text(title, (scale.start + scale.end) / 2, y + 36, most=36)


def _rows(
    name: str, labels: Sequence[str], values: Sequence[float]
) -> tuple[_Scale, list[float], list[str]]:
    """A scale, the height of each labelled row, and the frame around them."""
    left = round(_LETTER * min(LONGEST_LABEL, max(map(len, labels)))) + 12
    scale = _Scale.over(values, left, _WIDTH - _EDGE)
    ys = [_ROW * (row + 0.5) for row in range(len(labels))]
    parts = list(_bottom_axis(scale, name, 0, _ROW * len(labels), False))
    for label, y in zip(labels, ys, strict=True):
        parts.append(_text(label, left - 8, y + 4, "end", LONGEST_LABEL))
    return scale, ys, parts


def _target_line(scale: _Scale, target: float, height: float) -> str:
    return _line("target", scale.at(target), 0, scale.at(target), height)


def intervals(
    name: str, labels: Sequence[str], found: Sequence[Estimate], target: float | None = None
) -> str:
    """Empty if there is nothing to draw, as for each chart here."""
    ends = [end for each in found if _drawable(each.mean) for end in _ends(each)]
    if not ends:
        return ""
    scale, ys, parts = _rows(name, labels, ends + _marks(target))
    parts += [_target_line(scale, mark, _ROW * len(labels)) for mark in _marks(target)]
    for each, y in zip(found, ys, strict=True):
        if _drawable(each.mean):
            low, high = map(scale.at, _ends(each))
            parts += [_line("mark", low, y, high, y), _dot("mean", scale.at(each.mean or 0), y, 4)]
    return _chart(f"Intervals of {name}", _ROW * len(labels) + _AXIS, parts)


def boxes(
    name: str, labels: Sequence[str], samples: Sequence[Reals], target: float | None = None
) -> str:
    """Whiskers reach the farthest value within 1.5 boxes of the box."""
    samples = [values[np.abs(values) < _LARGEST] for values in samples]
    ends = [float(end) for data in samples if len(data) for end in (data.min(), data.max())]
    if not ends:
        return ""
    scale, ys, parts = _rows(name, labels, ends + _marks(target))
    parts += [_target_line(scale, mark, _ROW * len(labels)) for mark in _marks(target)]
    for data, y in zip(samples, ys, strict=True):
        if not len(data):
            continue
        low, median, high = np.percentile(data, [25, 50, 75]).tolist()
        near = (data >= low - 1.5 * (high - low)) & (data <= high + 1.5 * (high - low))
        reach = float(data[near].min(initial=low)), float(data[near].max(initial=high))
        left, middle, right, first, last = map(scale.at, (low, median, high, *reach))
        parts += [
            _line("whisker", first, y, last, y),
            f'<rect class="box" x="{left}" y="{y - 8}" width="{right - left:.1f}" height="16"/>',
            _line("mark", middle, y - 8, middle, y + 8),
        ]
        far = np.unique(data[~near])
        places = np.linspace(0, len(far) - 1, min(len(far), _MOST_OUTLIERS)).astype(int)
        parts += [_dot("outlier", scale.at(x), y, 2.2) for x in far[places].tolist()]
    return _chart(f"Box plots of {name}", _ROW * len(labels) + _AXIS, parts)


def against(
    name: str,
    parameter: str,
    xs: Sequence[float],
    found: Sequence[Estimate],
    target: float | None = None,
) -> str:
    points = [
        (x, each)
        for x, each in zip(xs, found, strict=True)
        if _drawable(x) and _drawable(each.mean)
    ]
    if not points:
        return ""
    top, bottom = 24, _HEIGHT - _AXIS
    up = _Scale.over(
        [end for _, each in points for end in _ends(each)] + _marks(target), bottom, top
    )
    ticks = up.ticks()
    left = round(_LETTER * max((len(label) for _, label in ticks), default=0)) + 12
    across = _Scale.over([x for x, _ in points], left, _WIDTH - _EDGE)
    whole = all(x % 1 == 0 for x, _ in points)
    parts = [_text(name, 0, 12, "start"), *_bottom_axis(across, parameter, top, bottom, whole)]
    for y, label in ticks:
        parts += [_line("grid", left, y, across.end, y), _text(label, left - 8, y + 4, "end")]
    parts += [_line("target", left, y, across.end, y) for y in map(up.at, _marks(target))]
    for value, each in points:
        x, (low, high) = across.at(value), map(up.at, _ends(each))
        parts += [_line("mark", x, low, x, high), _dot("mean", x, up.at(each.mean or 0), 3.5)]
    return _chart(f"{name} against {parameter}", _HEIGHT, parts)
