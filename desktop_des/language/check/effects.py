"""What a piece of checked text does, and so where it is allowed."""

from desktop_des.language import tree
from desktop_des.language.builtins import CONSUMING_METHODS

_CHANGING = (*CONSUMING_METHODS, "put", "clear", "record", "halt")


def effects_of(*roots: tree.Node) -> tree.Effects:
    draws = reads = halts = False
    changes = any(isinstance(tree.holder_of(t), tree.Item) for t in tree.stored_in(*roots))
    for node in tree.walk(*roots):
        if isinstance(node, tree.FunctionCall):
            inner = node.function.effects
            draws, reads, halts = draws or inner.draws, reads or inner.reads, halts or inner.halts
            changes = changes or inner.changes
        elif isinstance(node, tree.Method | tree.Call):
            changes = changes or node.name in _CHANGING
            reads, halts = reads or node.name == "has_next", halts or node.name == "halt"
        elif isinstance(node, tree.Item):
            reads = reads or node.symbol.kind == "variable"
        else:
            draws = draws or isinstance(node, tree.Draw)
            changes = changes or isinstance(node, tree.Newborn)
            reads = reads or isinstance(
                node, tree.Clock | tree.EventCount | tree.Remaining | tree.Period
            )
    return tree.Effects(reads, draws, changes, halts)
