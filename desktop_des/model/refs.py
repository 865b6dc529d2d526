"""A way to point at one part of a model, shared by diagnostics and the selection."""

from typing import Literal, NamedTuple

from desktop_des.model.records import Drawn, Model, Record
from desktop_des.model.values import Id

Kind = Literal[
    "event",
    "edge",
    "note",
    "display",
    "parameter",
    "input",
    "variable",
    "output",
    "exogenous",
    "plot",
    "run",
    "model",
]
# Items that stand on the canvas by themselves. Each has an `id`, a `position` and a `colour`.
FREE_STANDING: tuple[Kind, ...] = ("note", "display")
# All that is on the canvas. The model keeps each kind in a list named by its plural.
DRAWN: tuple[Kind, ...] = ("event", "edge", *FREE_STANDING)


class Ref(NamedTuple):
    """`key` is the id of anything drawn, and the list index of anything else."""

    kind: Kind
    key: Id = 0


def drawn(model: Model, kinds: tuple[Kind, ...] = DRAWN) -> dict[Ref, Drawn]:
    return {Ref(kind, item.id): item for kind in kinds for item in getattr(model, f"{kind}s")}


def record_at(model: Model, ref: Ref) -> Record:
    record: Record
    if ref.kind in DRAWN:
        record = next(item for item in getattr(model, f"{ref.kind}s") if item.id == ref.key)
        return record
    if ref.kind in ("run", "model"):
        return model.run if ref.kind == "run" else model
    records = model.run.exogenous if ref.kind == "exogenous" else getattr(model, f"{ref.kind}s")
    record = records[int(ref.key)]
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
    if ref.kind in ("model", *FREE_STANDING):
        return ref.kind
    return f"{ref.kind} {getattr(model, ref.kind + 's')[ref.key].name}"
