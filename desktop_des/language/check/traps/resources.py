"""Finds what an event takes, such as a free server, and the edges that test for it first."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from desktop_des.language import tree
from desktop_des.language.check.traps.budget import spend
from desktop_des.language.check.traps.conditions import MIRRORED, Clause, clauses
from desktop_des.language.check.traps.facts import Edge, ModelFacts, Store, bare, parts
from desktop_des.language.constants import value_of
from desktop_des.language.types import Type

_MOST_TERMS = 6


class Resource(NamedTuple):
    """`sign` is the way that taking moves it: -1 for `free`, and 1 for `busy`."""

    symbol: tree.Symbol
    element: tuple[object, ...] | None  # None where the run chooses it
    sign: int

    @property
    def reversed(self) -> "Resource":
        return self._replace(sign=-self.sign)


def _resource(facts: ModelFacts, item: tree.Item, sign: int) -> Resource:
    if not item.indices:
        return Resource(item.symbol, (), sign)
    spend(len(parts(item)))
    is_free = item.symbol in facts.indexed_freely
    return Resource(item.symbol, None if is_free else tuple(map(value_of, item.indices)), sign)


class Test(NamedTuple):
    """A clause that taking the resource tends to make false. `level` is its part that moves."""

    resource: Resource
    level: tree.Expr
    item: tree.Item
    clause: Clause
    capacity: float  # how many can take it from the start; infinite where that is unknown


def conditions_of(facts: ModelFacts, edge: Edge) -> list[Clause]:
    event = facts.events.get(edge.record.source)
    spend(len(parts(edge.condition)))
    return clauses([(edge.condition, True)], lambda node: facts.meaning(node, event))


def moves(facts: ModelFacts, store: Store) -> Resource | None:
    if not isinstance(store.target, tree.Item):
        return None
    value = store.constant
    sign = store.sign or (0 if value is None else 1 if value > 0 else -1)
    return _resource(facts, store.target, sign) if sign else None


def takings(facts: ModelFacts, event: tree.CheckedEvent) -> dict[Resource, tree.Item]:
    """What it moves without looking at the state first, and which element."""
    parameters = {slot.name for slot in event.record.parameters}
    found = {}
    for store in facts.stores_in(event):
        if (resource := moves(facts, store)) and isinstance(store.target, tree.Item):
            read = parts(*(condition for condition, _ in store.guards))
            if not any(_is_state(node, parameters) for node in read):
                found[resource] = store.target
    return {r: item for r, item in found.items() if r.reversed not in found}


def _is_state(node: tree.Expr, parameters: set[str]) -> bool:
    if isinstance(node, tree.Local):
        return node.name not in parameters
    return isinstance(node, tree.Item) and node.symbol.kind == "variable"


def tests_of(facts: ModelFacts, edge: Edge) -> list[Test] | None:
    """None if the edge already allows for the claims of others."""
    event = facts.events.get(edge.record.source)
    if event is None or isinstance(edge.condition, tree.Const):
        return []
    conditions = conditions_of(facts, edge)
    read = parts(edge.condition, *(c.node for c in conditions if c.node is not edge.condition))
    if any(isinstance(node, tree.EventCount) and node.name == "pending" for node in read):
        return None
    tests = [test for clause in conditions for test in tests_in(facts, clause)]
    for store in facts.stores_in(event):
        moved = moves(facts, store)
        spend(len(tests))
        for test in tests if moved else ():
            is_exact = test.clause.operator == "==" and test.clause.right is not None
            # The source counts its own claim, as with Q += 1 and then Q == 1, or Q <= free.
            if is_exact and moved in (test.resource, test.resource.reversed):
                return None
            if moved == test.resource and not _is_repeat(facts, edge, test):
                return None
    return tests


def _is_repeat(facts: ModelFacts, edge: Edge, test: Test) -> bool:
    """Whether the source has taken one for itself, and asks for another for its target."""
    source, target = (facts.events[name] for name in (edge.record.source, edge.target.name))
    return all(test.resource in takings(facts, event) for event in (source, target))


def tests_in(facts: ModelFacts, clause: Clause) -> Iterator[Test]:
    left, relation, right, _ = clause
    sides = [(left, relation, right), *([(right, MIRRORED[relation], left)] if right else [])]
    for side, relation, other in sides:
        bound = 0 if other is None else value_of(other)
        if relation in ("==", "!="):
            if bound is None:
                continue
            # Equal to 0 is 'low', and equal to any more is 'high'.
            is_high = (relation == "==") == bool(bound)
        else:
            is_high = relation in (">", ">=")
        for level, weight in islice(_terms(side), _MOST_TERMS):
            item = level.receiver if isinstance(level, tree.Method) else level
            assert isinstance(item, tree.Item)
            resource = _resource(facts, item, -weight if is_high else weight)
            capacity = _capacity(facts, item, relation, bound) if level is side else math.inf
            yield Test(resource, level, item, clause, capacity)


def _terms(node: tree.Expr, weight: int = 1) -> Iterator[tuple[tree.Expr, int]]:
    """The variables and lengths of queues that a value rises with (1) or falls with (-1)."""
    node = bare(node)
    match node:
        case tree.Item() if node.symbol.kind == "variable":
            yield node, weight
        case tree.Method(name="len") if node.receiver.type == Type.QUEUE:
            yield node, weight
        case tree.Binary(operator="+" | "-"):
            yield from _terms(node.left, weight)
            yield from _terms(node.right, weight if node.operator == "+" else -weight)
        case tree.Call(name="min" | "max"):
            for argument in node.arguments:
                yield from _terms(argument, weight)


def _capacity(facts: ModelFacts, item: tree.Item, relation: str, bound: float | None) -> float:
    if item.symbol.type == Type.BOOL or relation == "==":
        return 1
    stores = facts.later_stores(item.symbol)
    spend(len(stores))
    if any(store.amount and abs(value_of(store.amount) or 0) != 1 for store in stores):
        return math.inf
    start = facts.first_value(item)
    if bound is None or start is None:
        return math.inf
    room = bound - start if relation in ("<", "<=") else start - bound
    room += relation in ("<=", ">=")
    return room if room >= 1 else math.inf
