"""Plane shapes. A point is a complex number, with y (the imaginary part) growing downwards."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]

UP, DOWN = -1j, 1j
# Multiplying a heading by this turns it to the traveller's left.
LEFT = -1j


def unit(vector: complex) -> complex:
    return vector / abs(vector) if abs(vector) > 1e-9 else 1


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def around(centre: complex, size: complex) -> "Box":
        low, high = centre - size / 2, centre + size / 2
        return Box(low.real, low.imag, high.real, high.imag)

    @staticmethod
    def holding(*points: complex) -> "Box":
        xs, ys = [point.real for point in points], [point.imag for point in points]
        return Box(min(xs), min(ys), max(xs), max(ys))

    @staticmethod
    def union(*boxes: "Box") -> "Box":
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return Box(min(lefts), min(tops), max(rights), max(bottoms))

    @property
    def centre(self) -> complex:
        return complex(self.left + self.right, self.top + self.bottom) / 2

    @property
    def size(self) -> complex:
        return complex(self.right - self.left, self.bottom - self.top)

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)

    def nearest(self, point: complex) -> complex:
        x, y = (
            max(self.left, min(self.right, point.real)),
            max(self.top, min(self.bottom, point.imag)),
        )
        return complex(x, y)

    def holds(self, point: complex) -> bool:
        return self.left <= point.real <= self.right and self.top <= point.imag <= self.bottom


class Circle(NamedTuple):
    centre: complex
    radius: float

    @property
    def box(self) -> Box:
        return Box.around(self.centre, 2 * self.radius * (1 + 1j))

    def rim(self, direction: complex) -> complex:
        return self.centre + self.radius * direction

    def distance(self, point: complex) -> float:
        """From the rim; negative inside."""
        return abs(point - self.centre) - self.radius


@dataclass(frozen=True)
class Curve:
    """A cubic Bézier curve, from t = 0 at the tail to t = 1 at the head."""

    tail: complex
    after_tail: complex
    before_head: complex
    head: complex

    def at(self, t: float) -> complex:
        s = 1 - t
        inner = 3 * s * t * (s * self.after_tail + t * self.before_head)
        return s**3 * self.tail + inner + t**3 * self.head

    def heading(self, t: float) -> complex:
        s, first, last = 1 - t, self.after_tail - self.tail, self.head - self.before_head
        return unit(s * s * first + 2 * s * t * (self.before_head - self.after_tail) + t * t * last)

    def points(self, count: int) -> Points:
        t = np.arange(count) / (count - 1)
        return self.at(t)  # type: ignore[arg-type, return-value]  # The formula suits arrays too.

    @cached_property
    def _outline(self) -> Points:
        return self.points(33)

    @cached_property
    def length(self) -> float:
        return max(1.0, float(np.abs(self._outline[1:] - self._outline[:-1]).sum()))

    @cached_property
    def box(self) -> Box:
        xs, ys = self._outline.real.tolist(), self._outline.imag.tolist()
        return Box(min(xs), min(ys), max(xs), max(ys))

    def distance(self, point: complex) -> float:
        starts, steps = self._outline[:-1], np.diff(self._outline)
        along = ((point - starts) * steps.conj()).real / (np.abs(steps) ** 2 + 1e-12)
        return float(np.abs(starts + np.clip(along, 0, 1) * steps - point).min())
