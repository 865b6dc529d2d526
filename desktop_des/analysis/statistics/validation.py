"""Compares a model's response with observations of the real system."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from desktop_des.analysis.statistics.estimates import Estimate, Reals, with_interval
from desktop_des.analysis.statistics.samples import difference, sample_of, standard_error
from desktop_des.language.proofs.ranges import ANY, Range
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import show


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
        return self.difference.interval is not None and not self.difference.holds(0)

    @property
    def is_t_test(self) -> bool:
        """False if the values are too alike for one, when `t` and `p` mean nothing."""
        gap = self.difference
        by_t = with_interval(gap.n, 0, gap.standard_error or 0, self.freedom).half_width
        return bool(by_t) and by_t == gap.half_width

    @property
    def verdict(self) -> str:
        if self.difference.interval is None:
            return (
                "Neither the model's values nor the observations vary, so they cannot show how far "
                "apart the means may be. A rare event may be unseen: gather more of both."
            )
        low, high = self.difference.interval
        if self.differs:
            least, most = (show(end, 3) for end in sorted((abs(low), abs(high))))
            return (
                f"The model's mean is {'above' if low > 0 else 'below'} the real system's, by "
                f"{least} to {most} (95% confidence). That is more than chance explains. "
                "Whether it matters depends on what the model is for."
            )
        return (
            "These data show no clear difference. That does not prove the model right: its mean "
            f"could be from {show(-low, 3)} below the real system's to "
            f"{show(high, 3)} above (95% confidence). "
            "If such an error would matter, gather more data."
        )


def validate(
    simulated: Reals, observed: Reals, *, paired: bool = False, bounds: Range = ANY
) -> Validation:
    """By Welch's t test, or by the paired t test on values in the same places. NaN is no data.

    `bounds` are those of the model's response.
    """
    if paired:
        if len(simulated) != len(observed):
            raise ModelError(
                f"Pairing needs one observation for each of the model's {len(simulated):,} "
                f"values, but there are {len(observed):,}. Use Welch's test, or match the counts."
            )
        missing = np.isnan(simulated) | np.isnan(observed)
        simulated, observed = simulated[~missing], observed[~missing]
    fits = not ((observed < bounds.low) | (observed > bounds.high)).any()
    model, real = (
        sample_of(simulated, bounds=bounds),
        sample_of(observed, bounds=bounds if fits else ANY),
    )
    if model.n < 2:
        raise ModelError("The test needs at least two replications that have this response.")
    if real.n < 2:
        raise ModelError("The test needs at least two observations.")
    gap = difference(model, real, paired=paired)
    if gap.mean is None or gap.standard_error is None:
        raise ModelError("Some of the values are infinite, or too large to compare.")
    _, freedom = standard_error(model, real, paired=paired)
    if gap.standard_error:
        t = gap.mean / gap.standard_error
    else:
        t = math.copysign(math.inf, gap.mean) if gap.mean else 0.0
    p = float(2 * stdtr(freedom, -abs(t)))
    return Validation(model.estimate(), real.estimate(), gap, t, freedom, p)
