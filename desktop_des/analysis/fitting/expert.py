"""Distributions for when there are no data."""

import math

from desktop_des.analysis.fitting.families import TRIANGULAR, UNIFORM
from desktop_des.analysis.fitting.results import Suggestion
from desktop_des.support.errors import ModelError


def from_expert(low: float, likely: float | None, high: float) -> list[Suggestion]:
    """A triangular, if there is a likely value, and a uniform."""
    if not (math.isfinite(high - low) and low < high):
        raise ModelError("The lowest value must be less than the highest, and both finite.")
    if likely is not None and not low <= likely <= high:
        raise ModelError("The most likely value must lie between the lowest and the highest.")
    offered = [] if likely is None else [(TRIANGULAR, (low, likely, high))]
    return [
        Suggestion(
            family.name,
            family.expression(arguments),
            dict(zip(family.parameters, arguments, strict=True)),
            family.distribution(arguments),
        )
        for family, arguments in (*offered, (UNIFORM, (low, high)))
    ]
