"""Finds a waiting edge that does not wait as its author expects."""

from collections.abc import Iterator

from desktop_des.language import tree
from desktop_des.language.check.traps.conditions import clauses
from desktop_des.language.check.traps.facts import ModelFacts, Trap, parts
from desktop_des.language.check.traps.resources import takings, tests_in
from desktop_des.language.constants import value_of


def find(facts: ModelFacts) -> Iterator[Trap]:
    for edge in facts.edges():
        if edge.when is None:
            continue
        read, target = parts(edge.when), edge.target.name
        if clock := next((node for node in read if isinstance(node, tree.Clock)), None):
            yield Trap(
                "A wait is tested only after an event, so it may end later than the clock would "
                "have it. To wait for a time, use a delay.",
                clock.place,
            )
        if value_of(edge.delay) == 0 or any(isinstance(node, tree.EventCount) for node in read):
            continue
        taken = takings(facts, facts.events[target])
        tests = (
            test for clause in clauses([(edge.when, True)]) for test in tests_in(facts, clause)
        )
        if test := next((test for test in tests if test.resource in taken), None):
            yield Trap(
                f"'{facts.text(test.clause.node)}' still holds during this delay, as {target} has "
                f"not yet changed {test.resource.symbol.name}, so all that wait go ahead together. "
                f"Clear the delay here, and put it on an edge from {target}.",
                edge.delay.place,
            )
