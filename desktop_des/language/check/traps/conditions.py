"""Takes conditions apart, to tell whether two of them can hold together."""

import math
import operator
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from desktop_des.language import tree
from desktop_des.language.check.traps.budget import spend
from desktop_des.language.check.traps.facts import Guard, bare, form, parts
from desktop_des.language.constants import is_literal, value_of

NEGATED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: a / b if b else math.nan,
}
_MOST_CLAUSES = 12
_MOST_LOCALS_DEEP = 3


class Clause(NamedTuple):
    """`left operator right`, where no `right` stands for 0. `node` is the text it comes from."""

    left: tree.Expr
    operator: str
    right: tree.Expr | None
    node: tree.Expr


def clauses(
    guards: Iterable[Guard], meaning: Callable[[tree.Expr], tree.Expr] = bare
) -> list[Clause]:
    """Comparisons that all hold if the guards do. `meaning` may look into locals."""
    found: list[Clause] = []
    waiting = [(node, holds, 0) for node, holds in guards]
    for written, holds, depth in waiting:
        spend()
        if len(found) >= _MOST_CLAUSES or len(waiting) > 8 * _MOST_CLAUSES:
            break
        node = bare(written)
        if isinstance(node, tree.Unary) and node.operator == "not":
            waiting.append((node.operand, not holds, depth))
        elif isinstance(node, tree.Logic) and (node.operator == "and") == holds:
            # The whole is kept too, so that 'a and b' rules out 'not (a and b)'.
            found.append(Clause(node, "!=" if holds else "==", None, node))
            waiting += ((operand, holds, depth) for operand in node.operands)
        elif isinstance(node, tree.Compare) and (holds or len(node.operators) == 1):
            pairs = zip(node.operands, node.operators, node.operands[1:], strict=False)
            found += (
                Clause(bare(a), op if holds else NEGATED[op], bare(b), node) for a, op, b in pairs
            )
        elif not isinstance(node, tree.Const):
            found.append(Clause(node, "!=" if holds else "==", None, node))
            if depth < _MOST_LOCALS_DEEP and (meant := meaning(node)) is not node:
                waiting.append((meant, holds, depth + 1))
    return found[: 2 * _MOST_CLAUSES]


def exclusive(first: Iterable[Clause], second: Iterable[Clause]) -> bool:
    """Whether a clause of one plainly rules out a clause of the other."""
    limits: dict[object, list[tuple[str, float]]] = {}
    for clause in first:
        for subject, relation, bound in _limits(clause):
            limits.setdefault(subject, []).append((relation, bound))
    return any(
        _never_both(relation, bound, *other)
        for clause in second
        for subject, relation, bound in _limits(clause)
        for other in limits.get(subject, ())
    )


def _limits(clause: Clause) -> Iterator[tuple[object, str, float]]:
    left, relation, right, node = clause
    spend(len(parts(node)))
    if right is None:
        yield form(left), relation, 0
        # What is tested for truth alone is a flag or a count, so it is never negative.
        yield form(left), ">" if relation == "!=" else "<=", 0
    elif (bound := value_of(right)) is not None:
        yield form(left), relation, bound
    elif (bound := value_of(left)) is not None:
        yield form(right), MIRRORED[relation], bound
    else:
        yield (form(left), form(right)), relation, 0
        yield (form(right), form(left)), MIRRORED[relation], 0


def _never_both(first: str, a: float, second: str, b: float) -> bool:
    def holds(x: float, relation: str, bound: float) -> bool:
        return (
            relation
            in (("<", "<=", "!="), ("<=", "==", ">="), (">", ">=", "!="))[
                (x >= bound) + (x > bound)
            ]
        )

    trials = (a, b, (a + b) / 2, min(a, b) - 1, max(a, b) + 1)
    return not any(holds(x, first, a) and holds(x, second, b) for x in trials)


def stand_in(node: tree.Expr, known: Mapping[str, float] | None = None) -> float:
    """Its value if each name held some odd number of its own, or the number that is `known`.

    Two formulas that agree on these agree whatever the names hold, as p and 1 - (1 - p) do.
    """
    node = bare(node)
    spend(len(parts(node)))
    if isinstance(node, tree.Binary) and node.operator in _ARITHMETIC:
        return _ARITHMETIC[node.operator](stand_in(node.left, known), stand_in(node.right, known))
    if isinstance(node, tree.Local) and known and node.name in known:
        return known[node.name]
    if is_literal(node):
        return float(value_of(node) or 0)
    if isinstance(node, tree.Item):
        name = f"{node.symbol.name}{[stand_in(index, known) for index in node.indices]}"
    else:
        name = _spelling(form(node))
    return 0.05 + 0.1 * zlib.crc32(name.encode(errors="replace")) / 2**32


def _spelling(part: object) -> str:
    if isinstance(part, tuple):
        return f"({','.join(map(_spelling, part))})"
    return part.name if isinstance(part, tree.Symbol | tree.Function) else str(part)
