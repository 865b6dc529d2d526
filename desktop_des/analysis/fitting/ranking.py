"""Fits every family that suits the data, and ranks them by AIC."""

import math

import numpy as np
from numpy.typing import ArrayLike

from desktop_des.analysis.fitting import fit_warnings
from desktop_des.analysis.fitting.families import CONTINUOUS, DISCRETE, Family, estimate, rounded
from desktop_des.analysis.fitting.observations import (
    Observed,
    Reals,
    checked,
    observed,
    rounding_step,
)
from desktop_des.analysis.fitting.results import Fit, Fitting, Kind
from desktop_des.language.limits import MAX_COUNT
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import show

_FEWEST_FOR_THREE_PARAMETERS = 10
_GAIN_FOR_A_SHIFT = 3.0  # in log likelihood; a shift that gains less is not plainly needed
_WIDEST_COUNTS = 20  # standard deviation
_DIGITS = 5


def fit(values: ArrayLike, kind: Kind = "auto") -> Fitting:
    """`values` are in the order observed. Raises `ModelError` if there is nothing to fit."""
    series = checked(values)
    ordered = np.sort(series)
    _require_spread(ordered)
    discrete = _is_discrete(series, kind)
    step = 0.0 if discrete else rounding_step(ordered)
    data = observed(ordered, step)
    families = DISCRETE if discrete else CONTINUOUS
    fits = sorted((f for family in families for f in _fits(family, data)), key=lambda f: f.aic)
    if not fits:
        raise ModelError(f"No distribution can be fitted to these values. {fit_warnings.EMPIRICAL}")
    warnings = [
        *fit_warnings.about_order(series),
        *fit_warnings.about_values(ordered, step, discrete, kind),
        *fit_warnings.about_best(ordered, fits[0]),
    ]
    mean, sd = float(series.mean()), float(series.std(ddof=1))
    return Fitting(len(series), mean, sd, discrete, fits, warnings, ordered, step)


def _require_spread(ordered: Reals) -> None:
    if len(ordered) < 2:
        raise ModelError(
            f"There {'is only one value' if len(ordered) else 'are no values'} to fit. Collect "
            "more, or use triangular(low, likely, high) with an expert's estimates."
        )
    if np.ptp(ordered) <= 1e-13 * np.abs(ordered).max():
        value = show(float(ordered[0]), 12)
        raise ModelError(
            f"All {len(ordered):,} values are {value}, so there is no spread to fit. "
            f"Use the number {value} in the model."
        )
    if np.ptp(ordered) < 1e-100:
        raise ModelError("The values are too small to fit. Measure them in a smaller unit.")


def _is_discrete(series: Reals, kind: Kind) -> bool:
    broken = np.flatnonzero((series % 1 != 0) | (np.abs(series) >= MAX_COUNT / 2))
    if kind == "discrete" and broken.size:
        raise ModelError(
            f"Value {broken[0] + 1:,} is {show(float(series[broken[0]]), 17)}, which is not a "
            "count. Fit the values as continuous."
        )
    if kind != "auto":
        return kind == "discrete"
    return not broken.size and bool(series.var() <= max(_WIDEST_COUNTS**2, 2 * series.mean()))


def _fits(family: Family, data: Observed) -> list[Fit]:
    few = len(data.values) < _FEWEST_FOR_THREE_PARAMETERS
    if few and len(family.parameters) > 2:
        return []
    plain = _fit(family, data, shifted=False)
    fits = [plain] if plain else []
    if family.log_density and data.low > 0 and not few:
        moved = _fit(family, data, shifted=True)
        needed = plain.log_likelihood + _GAIN_FOR_A_SHIFT if plain else -math.inf
        if moved and moved.shifted and moved.log_likelihood > needed:
            fits.append(moved)
    return fits


def _fit(family: Family, data: Observed, shifted: bool) -> Fit | None:
    found = estimate(family, data, shifted)
    if found is None or (family.form == "erlang" and found.arguments[0] == 1):
        return None
    density = found.distribution.logpmf if family.discrete else found.distribution.logpdf
    with np.errstate(all="ignore"):
        likelihood = float(density(data.values).sum())
    if not math.isfinite(likelihood):
        return None
    # Values that are far from 0 for their spread need more digits.
    distance = abs(data.values.mean()) / data.values.std()
    digits = min(17, _DIGITS + math.floor(math.log10(max(1, 3 * distance))))
    arguments = tuple(rounded(number, digits) for number in found.arguments)
    shift = rounded(found.shift, digits)
    parameters = dict(zip(family.parameters, arguments, strict=True))
    if shift:
        parameters["shift"] = shift
    return Fit(
        name=f"shifted {family.name}" if shift else family.name,
        expression=family.expression(arguments, shift),
        parameters=parameters,
        distribution=family.distribution(arguments, shift),
        aic=2 * len(parameters) - 2 * likelihood,
        log_likelihood=likelihood,
        family=family,
    )
