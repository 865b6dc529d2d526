"""Finding room for labels, on a raster of the places that are already inked."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, product, repeat
from typing import NamedTuple

import numpy as np

from desktop_des.gui.canvas.geometry import DOWN, LEFT, UP, Box, Circle, Curve

_CELL = 5
_ROW = 1 << 24
_MOST_SAMPLES = 300
# Covering a cell of an event or label is this many times worse than a cell of a line.
_SOLID = 3
# In a hurry, a label accepts crossing a line after trying this many spots.
_HURRIED_TRIES = 4


class Spot(NamedTuple):
    """A place for a label. For an edge's label, `t` is the point of the curve it belongs to."""

    box: Box
    t: float = 0.0


def box_cells(box: Box) -> list[int]:
    left, right = int(box.left // _CELL), int(box.right // _CELL) + 1
    rows = range(int(box.top // _CELL) * _ROW, int(box.bottom // _CELL) * _ROW + 1, _ROW)
    return list(chain.from_iterable([range(row + left, row + right) for row in rows]))


def circle_cells(circle: Circle) -> list[int]:
    (centre, radius), cells = circle, list[int]()
    for row in range(int(circle.box.top // _CELL), int(circle.box.bottom // _CELL) + 1):
        rise = max(0, abs((row + 0.5) * _CELL - centre.imag) - _CELL / 2)
        half = max(0, radius**2 - rise**2) ** 0.5
        left, right = int((centre.real - half) // _CELL), int((centre.real + half) // _CELL)
        cells += range(row * _ROW + left, row * _ROW + right + 1)
    return cells


def curve_cells(curve: Curve) -> list[int]:
    points = curve.points(min(_MOST_SAMPLES, int(curve.length / 3) + 2)) / _CELL
    return list(set((np.floor(points.imag) * _ROW + np.floor(points.real)).astype(int).tolist()))


class Layer:
    """How many things cover each cell, and whose they are."""

    def __init__(self) -> None:
        self._counts: Counter[int] = Counter()
        self._owned: dict[Hashable, list[int]] = {}

    def add(self, owner: Hashable, cells: list[int]) -> None:
        self._owned.setdefault(owner, []).extend(cells)
        self._counts.update(cells)

    def remove(self, owner: Hashable) -> None:
        counts = self._counts
        for cell in self._owned.pop(owner, ()):
            if (count := counts.pop(cell)) > 1:
                counts[cell] = count - 1

    def cover(self, cells: list[int], ignoring: Hashable = None) -> int:
        total = sum(map(self._counts.get, cells, repeat(0))) if self._counts else 0
        if total and ignoring is not None:
            total -= len(set(cells).intersection(self._owned.get(ignoring, ())))
        return total

    def touches(self, owner: Hashable, cells: set[int]) -> bool:
        return not cells.isdisjoint(self._owned.get(owner, ()))


class Occupancy:
    def __init__(self, *, tangled: bool = False, hurried: bool = False) -> None:
        """In a `tangled` picture no place is free of lines, so they are not kept track of."""
        self.tangled = tangled
        self._hurried = hurried
        self.lines = Layer()
        self.solids = Layer()

    def best(self, spots: Iterable[Spot], on_line_of: Hashable = None) -> Spot:
        """The first spot that is free, or else the one that covers least."""
        tried: list[tuple[int, int, Spot]] = []
        clear_of_solids = False
        for spot in spots:
            cells = box_cells(spot.box)
            solid = self.solids.cover(cells)
            cost = _SOLID * solid + self.lines.cover(cells, on_line_of)
            if not cost:
                return spot
            tried.append((cost, len(tried), spot))
            clear_of_solids |= not solid
            if self._hurried and clear_of_solids and len(tried) >= _HURRIED_TRIES:
                break
        return min(tried)[2]


def _reach(size: complex, direction: complex) -> float:
    """How far a box extends from its centre, measured along `direction`."""
    return (abs(direction.real) * size.real + abs(direction.imag) * size.imag) / 2


def spots_round(circle: Circle, size: complex) -> Iterator[Spot]:
    """First beneath the circle, then above and beside it."""
    gap = circle.radius + 8
    for side in (DOWN, UP):
        for further in (0, 12):
            yield Spot(Box.around(circle.centre + side * (gap + further + size.imag / 2), size))
        for shift in (size.real / 2 - 10, size.real / 2 + 14, size.real / 2 + gap * 0.8):
            for sign in (1, -1):
                centre = circle.centre + sign * shift + side * (gap + size.imag / 2)
                yield Spot(Box.around(centre, size))
    for sign in (-1, 1):
        yield Spot(Box.around(circle.centre + sign * (gap + size.real / 2), size))
    for shift, further in product((0, size.real / 2 - 10, 10 - size.real / 2), (26, 44)):
        centre = circle.centre + shift + DOWN * (gap + further + size.imag / 2)
        yield Spot(Box.around(centre, size))


def from_end(curve: Curve, size: complex, end: int, gap: float) -> list[float]:
    """Values of t that start with the box just clear of an end (0 or 1) and move inwards."""
    first = min(0.5, (_reach(size, curve.heading(end)) + gap) / curve.length)
    step = min(0.09, 24 / curve.length)
    return [abs(end - min(0.85, first + step * n)) for n in range(6)]


def spots_on(curve: Curve, size: complex, ts: Sequence[float]) -> Iterator[Spot]:
    return (Spot(Box.around(curve.at(t), size), t) for t in ts)


def spots_beside(curve: Curve, size: complex, ts: Sequence[float], gap: float) -> Iterator[Spot]:
    """First on the outside of a bend or above a straight line, then on the other side."""
    bulge = curve.at(0.5) - (curve.tail + curve.head) / 2
    favoured = bulge if abs(bulge) > 2 else UP + 0.1
    turn = LEFT if (favoured / (curve.heading(0.5) * LEFT)).real > 0 else -LEFT
    half = len(ts) // 2
    for further, stretch in ((0, ts[:half]), (0, ts[half:]), (14, ts[:half])):
        for side in (turn, -turn):
            for t in stretch:
                normal = curve.heading(t) * side
                centre = curve.at(t) + normal * (gap + further + _reach(size, normal))
                yield Spot(Box.around(centre, size), t)
