"""Compares a model's response with observations of the real system."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from desktop_des.analysis.comparisons import paired_difference, welch_difference, welch_parts
from desktop_des.analysis.estimates import Estimate, Reals, estimate
from desktop_des.model.errors import ModelError
from desktop_des.model.numbers import show


class Validation(NamedTuple):
    """`difference` is the model less the real system, and `p` is two-sided."""

    model: Estimate
    observed: Estimate
    difference: Estimate
    t: float
    freedom: float
    p: float

    @property
    def differs(self) -> bool:
        return not self.difference.holds(0)

    @property
    def verdict(self) -> str:
        gap, margin = self.difference.mean or 0.0, self.difference.half_width or 0.0
        if self.differs:
            low, high = show(abs(gap) - margin, 3), show(abs(gap) + margin, 3)
            return (
                f"The model's mean is {'above' if gap > 0 else 'below'} the real system's, by "
                f"{low} to {high} (95% confidence). That is more than chance explains. "
                "Whether it matters depends on what the model is for."
            )
        if not margin:
            return "The means are equal and nothing varies. This does not prove the model right."
        return (
            "These data show no clear difference. That does not prove the model right: its mean "
            f"could be from {show(margin - gap, 3)} below the real system's to "
            f"{show(margin + gap, 3)} above (95% confidence). "
            "If such an error would matter, gather more data."
        )


def validate(simulated: Reals, observed: Reals, *, paired: bool = False) -> Validation:
    """By Welch's t test, or by the paired t test on values in the same places. NaN is no data."""
    if paired:
        if len(simulated) != len(observed):
            raise ModelError(
                f"Pairing needs one observation for each of the model's {len(simulated):,} "
                f"values, but there are {len(observed):,}. Use Welch's test, or match the counts."
            )
        missing = np.isnan(simulated) | np.isnan(observed)
        simulated, observed = simulated[~missing], observed[~missing]
    model, real = estimate(simulated), estimate(observed)
    if model.n < 2:
        raise ModelError("The test needs at least two replications that have this response.")
    if real.n < 2:
        raise ModelError("The test needs at least two observations.")
    gap = (paired_difference if paired else welch_difference)(simulated, observed)
    if gap.mean is None or gap.standard_error is None:
        raise ModelError("Some of the values are infinite, or too large to compare.")
    freedom = gap.n - 1 if paired else welch_parts(model, real)[1]
    if gap.standard_error:
        t = gap.mean / gap.standard_error
    else:
        t = math.copysign(math.inf, gap.mean) if gap.mean else 0.0
    return Validation(model, real, gap, t, freedom, float(2 * stdtr(freedom, -abs(t))))
