"""SIGMA's layout, at a scale that leaves room for our labels."""

import re

import numpy as np

from desktop_des.model.values import Point
from desktop_des.translate.sigma.declarations import number_in

_USUAL_GAP, _LEAST_GAP, _REACH = 260, 130, 200_000
_GRID = 10
_MOST_MEASURED = 2000


def positions(locations: list[str]) -> list[Point | None]:
    """None for a vertex that has no place of its own, which is then laid out."""
    points: dict[tuple[float, float], int] = {}
    for index, text in enumerate(locations):
        found = re.match(r"X:\s*([^;\s]+)\s*;\s*Y:\s*([^;\s]+)", text, re.I)
        x, y = (number_in(found[1]), number_in(found[2])) if found else (None, None)
        if x is not None and y is not None and max(abs(x), abs(y)) < 1e6:
            points.setdefault((x, -y), index)
    placed: list[Point | None] = [None] * len(locations)
    if len(points) < 2:
        return placed
    spots = np.array([complex(*point) for point in points])
    some = spots[:_MOST_MEASURED]
    gaps = np.sort(np.abs(some[:, None] - some), axis=1)[:, 1].clip(min=1e-6)
    scale = np.clip(_LEAST_GAP / gaps.min(), usual := _USUAL_GAP / np.median(gaps), 2 * usual)
    spots = (spots - spots[0]) * min(scale, _REACH / max(np.abs(spots - spots[0]).max(), 1e-6))
    for spot, index in zip(spots.tolist(), points.values(), strict=True):
        placed[index] = (round(spot.real / _GRID) * _GRID, round(spot.imag / _GRID) * _GRID)
    return placed
