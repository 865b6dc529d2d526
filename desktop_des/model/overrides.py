"""A model with other parameter values, seed or stop time."""

import math
import numbers
import re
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
    known = {parameter.name: parameter for parameter in model.parameters}
    # Whole lists go first, so that an element of one can be set too.
    for setting in sorted(parameters, key=lambda setting: setting not in known):
        name, indices = _target(model, setting)
        known[name] = _with_value(model, known[name], setting, indices, parameters[setting])
    return model.replace(parameters=tuple(known[old.name] for old in model.parameters))


def present_value(model: Model, setting: str) -> Value | None:
    """Of a parameter or an element such as `staff[2]`; None for a formula. Raises `ModelError`."""
    name, indices = _target(model, setting)
    value: Value | None = model.named("parameter", name).value
    for index in indices:
        value = _row(model, value, index, setting)[_position(model, index)]
    return value


def _target(model: Model, setting: str) -> tuple[str, list[str]]:
    known = model.names("parameter")
    name, bracket, rest = setting.partition("[") if setting not in known else (setting, "", "")
    if name not in known or (bracket and not rest.endswith("]")):
        listed = f" It has {', '.join(known)}." if known else " It has none."
        raise ModelError(
            f"The model has no parameter '{setting}'.{did_you_mean(name, known) or listed}"
        )
    return name, [part.strip() for part in re.split(r"\]\[|,", rest[:-1])] if bracket else []


def _position(model: Model, index: str) -> int:
    """-1 unless it is a whole number, or a word that has one position in all kinds."""
    if re.fullmatch("[0-9]{1,9}", index):
        return int(index)
    places = {kind.values.index(index) for kind in model.kinds if index in kind.values}
    return places.pop() if len(places) == 1 else -1


def _row(model: Model, value: Value | None, index: str, setting: str) -> tuple[Value, ...]:
    if not isinstance(value, tuple):
        raise ModelError(f"{setting} has an index where there is no list. Leave it out.")
    if not 0 <= _position(model, index) < len(value):
        raise ModelError(
            f"In {setting}, the index must be from 0 to {len(value) - 1}, not {index}."
        )
    return value


def _with_value(
    model: Model, parameter: Parameter, setting: str, indices: list[str], given: Any
) -> Parameter:
    def placed(whole: Value | None, indices: list[str]) -> Any:
        if not indices:
            return given
        row, place = _row(model, whole, indices[0], setting), _position(model, indices[0])
        return (*row[:place], placed(row[place], indices[1:]), *row[place + 1 :])

    old = flatten(parameter.value)
    try:
        value = parameter_value(placed(parameter.value, indices))
        words = {word for word in flatten(value) if isinstance(word, str)}
        if words and not (parameter.formula or any(isinstance(each, str) for each in old)):
            raise ValueError(
                f"must be a number, true, false or a list such as [1, 2], not '{min(words)}'"
            )
    except ValueError as error:
        raise ModelError(f"The value of {setting} {error}.") from None
    is_real = any(isinstance(number, float) for number in old)
    # Its words keep their kind, even where another has the new ones too.
    own = [kind.name for kind in model.kinds if set(old) <= set(kind.values)]
    type = parameter.type or (own[0] if len(own) == 1 else "")
    return parameter.replace(value=_retyped(value, is_real), formula="", type=type)


def _retyped(value: Value, is_real: bool) -> Value:
    """A real parameter stays real when given 2, and a whole one stays whole when given 2.0."""
    if isinstance(value, tuple):
        return tuple(_retyped(row, is_real) for row in value)
    if is_real and not isinstance(value, str):
        return float(value)
    return (
        int(value) if isinstance(value, float) and value % 1 == 0 and abs(value) < 2**53 else value
    )
