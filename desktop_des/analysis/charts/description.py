"""What a chart shows, for the window and a web page to draw alike. NaN is a gap in any mark."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from desktop_des.analysis.statistics.estimates import Reals

# A number is that of a series. Each renderer has its own colours.
Ink: TypeAlias = int | Literal["highlight", "target"]
Tick: TypeAlias = tuple[float, str]

FEW = 40  # categories or points, beyond which marks are drawn small
_MOST_OUTLIERS = 40  # of one box
_LARGEST = 1e300  # beyond it, a range overflows
_LABEL_GAP, _NUMBER_WIDTH = 8, 45  # pixels


class Words(NamedTuple):
    """A part of a caption. With an ink, it is the key to the marks in that ink."""

    text: str
    ink: Ink | None = None


class Scale(NamedTuple):
    """An axis of numbers. With no `ticks`, the renderer chooses round ones."""

    title: str = ""
    ticks: Sequence[Tick] = ()


class Categories(NamedTuple):
    """An axis of things, which stand at 1, 2, 3 and so on."""

    title: str
    labels: Sequence[str]
    noun: str  # the title when they are shown by number

    def fitted(self, width: float, width_of: Callable[[str], float]) -> Scale:
        """With the labels if there is room for them, and otherwise with numbers."""
        count = len(self.labels)
        room = width / count
        if count > FEW:
            return Scale(self.noun)
        if max(map(width_of, self.labels)) + _LABEL_GAP <= room:
            return Scale(self.title, list(enumerate(self.labels, start=1)))
        numbers = range(1, count + 1, math.ceil(_NUMBER_WIDTH / room))
        return Scale(self.noun, [(number, str(number)) for number in numbers])


@dataclass(frozen=True)
class Points:
    """Each with an interval from `low` to `high`. Highlighted ones are drawn as stars."""

    x: Reals
    y: Reals
    low: Reals
    high: Reals
    ink: Ink = 0


@dataclass(frozen=True)
class Line:
    x: Reals
    y: Reals
    ink: Ink = 0


@dataclass(frozen=True)
class Boxes:
    x: Reals
    levels: Reals  # a row for each: the lower whisker's end, the quartiles, the upper one's end
    outliers: Reals  # a row for each: x and y
    ink: Ink = 0


@dataclass(frozen=True)
class Rule:
    """A dashed line across the chart."""

    y: float
    ink: Ink = "target"


Mark: TypeAlias = Points | Line | Boxes | Rule


@dataclass(frozen=True)
class Chart:
    caption: Sequence[Words]  # the first part says what it is
    x: Scale | Categories
    marks: Sequence[Mark]
    y_title: str = ""

    @property
    def is_dense(self) -> bool:
        return sum(len(mark.x) for mark in self.marks if isinstance(mark, Points | Boxes)) > FEW


def boxes_of(places: Sequence[float], samples: Sequence[Reals], ink: Ink = 0) -> Boxes:
    """Tukey's: a whisker reaches the farthest value within 1.5 box lengths of the box."""
    levels, outliers = np.full((len(samples), 5), np.nan), []
    most = _MOST_OUTLIERS if len(samples) <= FEW else 2
    for row, (x, sample) in enumerate(zip(places, samples, strict=True)):
        if len(data := sample[np.abs(sample) < _LARGEST]):
            low, median, high = np.quantile(data, [0.25, 0.5, 0.75]).tolist()
            near = (data >= low - 1.5 * (high - low)) & (data <= high + 1.5 * (high - low))
            first, last = data[near].min(initial=low), data[near].max(initial=high)
            levels[row] = first, low, median, high, last
            if len(far := np.unique(data[~near])):
                kept = np.linspace(0, len(far) - 1, min(len(far), most)).astype(int)
                outliers += [(x, y) for y in far[kept].tolist()]
    return Boxes(np.array(places, float), levels, np.array(outliers, float).reshape(-1, 2), ink)
