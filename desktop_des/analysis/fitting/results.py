"""What fitting gives."""

from dataclasses import dataclass, field
from typing import Any, Literal

from desktop_des.analysis.fitting.families import Family
from desktop_des.analysis.fitting.observations import Reals

Kind = Literal["auto", "continuous", "discrete"]


@dataclass(frozen=True, eq=False)
class Suggestion:
    """`distribution` is SciPy's, frozen at exactly the numbers in `expression`."""

    name: str
    expression: str
    parameters: dict[str, float]
    distribution: Any = field(repr=False)


@dataclass(frozen=True, eq=False)
class Fit(Suggestion):
    aic: float
    log_likelihood: float
    family: Family = field(repr=False)

    @property
    def shifted(self) -> bool:
        return "shift" in self.parameters


@dataclass(frozen=True, eq=False)
class Fitting:
    """`fits` is never empty, and has the best first. `values` are sorted."""

    n: int
    mean: float
    sd: float
    discrete: bool
    fits: list[Fit]
    warnings: list[str]
    values: Reals = field(repr=False)
    step: float  # to which continuous values were rounded, or 0
