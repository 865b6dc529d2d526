"""A way to point at one part of a model, shared by diagnostics and the selection."""

from typing import Literal, NamedTuple

from desktop_des.model.records import Model, Record
from desktop_des.model.values import Id

Kind = Literal[
    "event", "edge", "parameter", "input", "variable", "output", "exogenous", "plot", "run", "model"
]


class Ref(NamedTuple):
    """`key` is the id of an event or edge, and the list index of anything else."""

    kind: Kind
    key: Id = 0


def record_at(model: Model, ref: Ref) -> Record:
    if ref.kind in ("event", "edge"):
        return model.event(ref.key) if ref.kind == "event" else model.edge(ref.key)
    if ref.kind in ("run", "model"):
        return model.run if ref.kind == "run" else model
    records = model.run.exogenous if ref.kind == "exogenous" else getattr(model, f"{ref.kind}s")
    record: Record = records[int(ref.key)]
    return record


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
