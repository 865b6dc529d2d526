"""Turns the parsed JSON of each older format version into that of the next.

It has not been validated yet, so whatever is amiss in it is left for the reader to report.
"""

from collections.abc import Callable
from typing import Any

from pydantic import ValidationError

from desktop_des.model.records import Variable

Document = dict[str, Any]


def _from_version_1(document: Document) -> Document:
    """What is traced is now the first response, so a saved goal must name the one that it meant."""
    design, run, variables = (document.get(key) for key in ("experiment", "run", "variables"))
    if not (isinstance(design, dict) and isinstance(run, dict) and isinstance(variables, list)):
        return document
    has_goal = design.get("target") is not None or design.get("precision") is not None
    if not has_goal or not run.get("watch") or design.get("response") or document.get("outputs"):
        return document
    for entry in variables:
        try:
            variable = Variable.model_validate(entry)
        except ValidationError:
            break
        if variable.tracked or variable.type == "tally":
            index = f"[{','.join('0' for _ in variable.shape)}]" if variable.shape else ""
            return {
                **document,
                "experiment": {**design, "response": f"{variable.name}{index}.mean"},
            }
    return document


MIGRATIONS: dict[int, Callable[[Document], Document]] = {1: _from_version_1}
