"""SIGMA's layout, at a scale that leaves room for our labels."""

import re

import numpy as np
from numpy.typing import NDArray

from desktop_des.model.values import Point
from desktop_des.translate.sigma.declarations import number_in

_USUAL_GAP, _LEAST_GAP, _REACH = 260, 130, 200_000
_WIDEST_BAND, _TALLEST_BAND = 210, 220
_BEST_ASPECT, _MOST_STRETCH = 2.5, 2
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
    spots = _spaced(np.array([complex(*point) for point in points]))
    for spot, index in zip(spots.tolist(), points.values(), strict=True):
        placed[index] = (round(spot.real / _GRID) * _GRID, round(spot.imag / _GRID) * _GRID)
    return placed


def _spaced(spots: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """What is left of, above or level with a vertex stays so. Compact, so that names show."""
    some = spots[:_MOST_MEASURED]
    gaps = np.sort(np.abs(some[:, None] - some), axis=1)[:, 1].clip(min=1e-6)
    scale = np.clip(_LEAST_GAP / gaps.min(), usual := _USUAL_GAP / np.median(gaps), 2 * usual)
    across = _without_wide_bands(spots.real * scale, _WIDEST_BAND)
    # A flat graph has height to spare, and changes are written under their events.
    aspect = np.ptp(across) / max(np.ptp(spots.imag) * scale, 1)
    stretch = np.clip(aspect / _BEST_ASPECT, 1, _MOST_STRETCH)
    spots = across + 1j * _without_wide_bands(spots.imag * scale * stretch, _TALLEST_BAND)
    spots -= spots[0]
    return spots * min(1.0, _REACH / max(float(np.abs(spots).max()), 1))


def _without_wide_bands(places: NDArray[np.float64], widest: float) -> NDArray[np.float64]:
    """Narrows each band that holds no vertex."""
    distinct, ranks = np.unique(places, return_inverse=True)
    narrowed: NDArray[np.float64] = np.append(0, np.diff(distinct).clip(max=widest).cumsum())[ranks]
    return narrowed
