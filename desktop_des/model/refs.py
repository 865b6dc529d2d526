"""A way to point at one part of a model, shared by diagnostics and the selection."""

from typing import Literal, NamedTuple

from desktop_des.model.records import Model
from desktop_des.model.values import Id

Kind = Literal[
    "event", "edge", "parameter", "input", "variable", "output", "exogenous", "plot", "run", "model"
]


class Ref(NamedTuple):
    """`key` is the id of an event or edge, and the list index of anything else."""

    kind: Kind
    key: Id = 0


def describe(model: Model, ref: Ref) -> str:
    """The part as a message names it, such as `edge Enter → Start`."""
    if ref.kind == "event":
        return f"event {model.event(ref.key).name}"
    if ref.kind == "edge":
        edge = model.edge(ref.key)
        ends = (edge.source, edge.target)
        twins = [other.id for other in model.edges if (other.source, other.target) == ends]
        which = f" ({twins.index(edge.id) + 1} of {len(twins)})" if len(twins) > 1 else ""
        return f"edge {edge.source} → {edge.target}{which}"
    if ref.kind == "exogenous":
        return f"exogenous event {int(ref.key) + 1}"
    if ref.kind == "plot":
        return f"plot {int(ref.key) + 1}"
    if ref.kind == "run":
        return "run settings"
    if ref.kind == "model":
        return "model"
    return f"{ref.kind} {getattr(model, ref.kind + 's')[ref.key].name}"
