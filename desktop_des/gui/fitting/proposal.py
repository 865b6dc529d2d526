"""What the workspace can put on an edge, and the model that results."""

import re
from typing import NamedTuple

from desktop_des.language.builtins import FUNCTIONS
from desktop_des.language.check.scope import name_error
from desktop_des.language.editing.tokens import name_uses
from desktop_des.language.symbols import canonical
from desktop_des.model.edits import change_edge, unused_name
from desktop_des.model.records import Input, Model, Parameter
from desktop_des.model.refs import SYMBOLS
from desktop_des.model.texts import texts_of
from desktop_des.model.values import Id

_LONGEST_NAME = 30
_FITTED = re.compile(r"\n?^.+ was fitted to [\d,]+ values from .+ and SD \S+$", re.MULTILINE)


class DelayProposal(NamedTuple):
    """In `template`, `{}` stands for the name of the `declaration`, which the model must have."""

    template: str
    declaration: Input | Parameter | None = None
    # For the clipboard, if it can be written without a declaration.
    standalone: str = ""
    # The data that it was fitted to, for the edge's description and so for a report.
    provenance: str = ""

    def resolved(self, model: Model) -> tuple[str, Input | Parameter | None]:
        """The expression for this model, and any declaration that the model lacks."""
        if self.declaration is None:
            return self.template, None
        for known in model.inputs:
            if _unnamed(known) == _unnamed(self.declaration):
                return self.template.format(known.name), None
        for parameter in model.parameters:
            # One that was put there by this same proposal.
            if _unnamed(parameter) == _unnamed(self.declaration) and (
                parameter.description == self.declaration.description
            ):
                return self.template.format(parameter.name), None
        name = _free_name(self.declaration.name, model)
        return self.template.format(name), self.declaration.model_copy(update={"name": name})

    def applied_to(self, model: Model, edge: Id) -> Model:
        expression, missing = self.resolved(model)
        if isinstance(missing, Input):
            model = model.with_added("input", missing)
        elif missing:
            model = model.with_added("parameter", missing)
        own = _FITTED.sub("", model.edge(edge).description)
        fitted = self.provenance and f"{expression} was fitted to {self.provenance}"
        description = "\n".join(filter(None, (own, fitted)))
        return change_edge(model, edge, delay=expression, description=description)


def _unnamed(record: Input | Parameter) -> Input | Parameter:
    return record.model_copy(update={"name": "", "description": ""})


def _free_name(title: str, model: Model) -> str:
    """Not declared, nor used as a local or an event's parameter, which it would capture."""
    stem = re.sub(r"\W+", "_", canonical(title).lower())[:_LONGEST_NAME].strip("_")
    taken = set(model.names(*SYMBOLS))
    taken |= {slot.name for event in model.events for slot in event.parameters}
    taken |= {use[0] for text in texts_of(model) for use in name_uses(text)}
    stem = "observed" if name_error(stem) else stem
    return unused_name(stem, {*map(canonical, taken), *FUNCTIONS})
