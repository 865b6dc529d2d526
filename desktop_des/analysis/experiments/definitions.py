"""A model's saved experiment, with what a command or a call says instead."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import ValidationError

from desktop_des.analysis.experiments.responses import response_names
from desktop_des.model.records import Factor, Model
from desktop_des.model.storage.messages import explain
from desktop_des.model.values import parameter_value
from desktop_des.support.errors import ModelError
from desktop_des.support.spelling import did_you_mean


def redefined(
    model: Model, vary: Mapping[str, Any] | None, fixed: Iterable[str], **given: Any
) -> Model:
    """`given` has keys of `Experiment`, where None keeps what is saved.

    `vary` replaces the saved scenarios with a grid, and a `fixed` parameter is no longer varied.
    """
    design, fixed = model.experiment, set(fixed)
    changes = {key: value for key, value in given.items() if value is not None}
    if "replications" in changes:
        changes.setdefault("precision", None)
    if changes.get("precision") is not None:
        changes.setdefault("relative", False)
    if vary is None:
        changes["factors"] = [factor for factor in design.factors if factor.name not in fixed]
    else:
        for name in fixed & set(vary):
            raise ModelError(f"{name} is both set and varied. Keep one.")
        changes |= {"design": "grid", "factors": [_factor(*item) for item in vary.items()]}
    try:
        model = model.replace(experiment=design.replace(**changes))
    except ValidationError as error:
        raise ModelError(explain(error, "The experiment", changes)) from None
    if chosen := changes.get("response"):
        known = response_names(model)
        if chosen not in known:
            advice = did_you_mean(chosen, known) or f" There are: {', '.join(known[:20])}."
            raise ModelError(f"There is no response '{chosen}'.{advice}")
        if chosen != (design.response or known[0]) and "target" not in changes:
            # The saved target is in the units of another response.
            model = model.replace(experiment=model.experiment.replace(target=None))
    return model


def _factor(name: str, values: Any) -> Factor:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ModelError(f"Give {name} a list of values to take, such as [1, 2, 3].")
    try:
        return Factor(name=str(name), values=tuple(map(parameter_value, values)))
    except ValueError as error:
        raise ModelError(f"A value of {name} {error}.") from None
