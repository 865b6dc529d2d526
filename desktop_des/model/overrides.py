"""A model with other parameter values, seed or stop time."""

import math
import numbers
from collections.abc import Mapping
from typing import Any

from desktop_des.model.records import Model, Parameter
from desktop_des.model.values import Value, flatten, parameter_value
from desktop_des.support.errors import ModelError
from desktop_des.support.spelling import did_you_mean


def with_overrides(
    model: Model,
    *,
    seed: int | None = None,
    parameters: Mapping[str, Any] | None = None,
    until: float | None = None,
) -> Model:
    if not isinstance(model, Model):
        raise TypeError(f"Expected a model from desktop_des.load(), not {type(model).__name__}.")
    if seed is not None:
        if not isinstance(seed, numbers.Integral) or seed < 0:
            raise ModelError(f"The seed must be a whole number from 0, not {seed!r}.")
        model = model.replace(run=model.run.replace(seed=int(seed)))
    if until is not None:
        if math.isnan(until) or until < 0:
            raise ModelError(f"The stop time must be 0 or later, not {until}.")
        model = model.replace(run=model.run.replace(stop_time=float(until)))
    if not parameters:
        return model
    known = [parameter.name for parameter in model.parameters]
    for name in parameters:
        if name not in known:
            listed = f" It has {', '.join(known)}." if known else " It has none."
            raise ModelError(
                f"The model has no parameter '{name}'.{did_you_mean(name, known) or listed}"
            )
    return model.replace(
        parameters=tuple(
            _with_value(old, parameters[old.name]) if old.name in parameters else old
            for old in model.parameters
        )
    )


def _with_value(parameter: Parameter, given: Any) -> Parameter:
    try:
        value = parameter_value(given)
    except ValueError as error:
        raise ModelError(f"The value of {parameter.name} {error}.") from None
    is_real = any(isinstance(number, float) for number in flatten(parameter.value))
    return parameter.replace(value=_retyped(value, is_real))


def _retyped(value: Value, is_real: bool) -> Value:
    """A real parameter stays real when given 2, and a whole one stays whole when given 2.0."""
    if isinstance(value, tuple):
        return tuple(_retyped(row, is_real) for row in value)
    if is_real:
        return float(value)
    return (
        int(value) if isinstance(value, float) and value % 1 == 0 and abs(value) < 2**53 else value
    )
