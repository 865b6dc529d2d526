"""A way to point at one thing in a model, shared by diagnostics and the selection."""

from typing import Literal, NamedTuple

from desktop_des.model.values import Id

Kind = Literal[
    "event",
    "edge",
    "note",
    "display",
    "kind",
    "attribute",
    "parameter",
    "input",
    "variable",
    "function",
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

# These share one set of names.
SYMBOLS: tuple[Kind, ...] = ("parameter", "input", "variable")
# All that a name in model text can stand for.
DECLARED: tuple[Kind, ...] = (*SYMBOLS, "function")
# The parts to go through, from the model inwards, to reach a graph: none for the model's own.
GraphPath = tuple[Id, ...]


class Ref(NamedTuple):
    """`key` is the id of anything drawn, and the list index of anything else."""

    kind: Kind
    key: Id = 0
    path: GraphPath = ()

    def sibling(self, kind: Kind, key: Id = 0) -> "Ref":
        """Something else in the same graph."""
        return Ref(kind, key, self.path)
