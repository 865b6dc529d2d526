"""The values to be fitted, and what their rounding hides."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from desktop_des.support.errors import ModelError

Reals = NDArray[np.float64]

_LARGEST = 1e100  # fourth powers of the data stay finite
_STEPS = (1.0, 0.1, 0.01, 0.001, 0.0001)


def checked(values: ArrayLike) -> Reals:
    numbers = np.array(values, dtype=float).ravel()
    if (wrong := np.flatnonzero(~(np.abs(numbers) < _LARGEST))).size:
        raise ModelError(
            f"Value {wrong[0] + 1:,} is {numbers[wrong[0]]:g}, which cannot be fitted. "
            "Correct or remove it."
        )
    return numbers


def rounding_step(ordered: Reals) -> float:
    """The grid that the values lie on, such as 0.1, or a sixtieth; 0 if there is none."""
    distinct = np.unique(ordered)
    gaps = np.diff(distinct)
    gaps = gaps[gaps > 1e-9 * (distinct[-1] - distinct[0])]
    # Without many ties, the least gap is no evidence of a grid.
    tied = [float(gaps.min())] if gaps.size > 1 and distinct.size < 0.9 * ordered.size else []
    for step in (*tied, *_STEPS):
        units = distinct / step
        if gaps.min() > 0.99 * step and np.abs(units - units.round()).max() < 1e-4:
            return step
    return 0.0


class Observed(NamedTuple):
    """Sorted values, and the range that they stand for: ties at an end were rounded to it."""

    values: Reals
    low: float
    high: float


def observed(ordered: Reals, step: float) -> Observed:
    """`step` is 0 for values that are exact, as counts are."""
    low, high = float(ordered[0]), float(ordered[-1])
    if ordered[1] == low:
        low = low - step / 2 if low < 0 else max(0.0, low - step / 2)
    if ordered[-2] == high:
        high += step / 2
    if zeros_are_rounded(ordered, step):
        # The middle of what rounds to 0. At 0 itself, many densities are 0 or infinite.
        ordered = np.where(ordered == 0, step / 4, ordered)
    return Observed(ordered, low, high)


def zeros_are_rounded(ordered: Reals, step: float) -> bool:
    """Whether there are zeros, and no more than the values just above them would explain."""
    if not step or ordered[0] != 0:
        return False
    zeros, near = np.searchsorted(ordered, [step / 2, 2.5 * step])
    return bool(zeros <= 3 + 3 * (near - zeros))
