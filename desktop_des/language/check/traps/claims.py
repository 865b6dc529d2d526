"""Finds a resource that two events can both be promised.

An edge tests that a server is free, but only its target takes it. If another event runs between
the two and makes the same test, both go ahead.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from desktop_des.language import tree
from desktop_des.language.check.traps.budget import spend
from desktop_des.language.check.traps.conditions import stand_in
from desktop_des.language.check.traps.facts import (
    Edge,
    ModelFacts,
    Trap,
    arrow,
    form,
    is_random,
    listed,
    parts,
)
from desktop_des.language.check.traps.instants import Instants, Path, shared_links
from desktop_des.language.check.traps.resources import Resource, Test, moves, takings, tests_of
from desktop_des.language.constants import value_of
from desktop_des.language.diagnostics import Place
from desktop_des.model.refs import Ref

_MOST_EDGES = 8  # that lead to the taking of one resource


class _Race(NamedTuple):
    """The last edge of `second` makes the test while that of `first` is still to be honoured."""

    first: Path
    second: Path
    test: Test
    is_one_event: bool


def find(facts: ModelFacts) -> Iterator[Trap]:
    search = _Search(facts)
    reported: set[str] = set()
    for resource, edges in search.claims.items():
        if not reported & {edge.target.name for edge in edges} and (race := search.race(resource)):
            reported |= {edge.target.name for edge in edges}
            edge = race.second.links[-1]
            field = "condition" if race.is_one_event else "priority"
            yield Trap(search.message(race), Place(Ref("edge", edge.record.id), field))


class _Search:
    def __init__(self, facts: ModelFacts) -> None:
        self._facts = facts
        self._instants = Instants(facts)
        self._takings: dict[str, dict[Resource, tree.Item]] = {}
        self._tests: dict[Edge, dict[Resource, Test]] = {}
        prompt = [edge for edge in facts.edges() if value_of(edge.delay) == 0 and not edge.when]
        self._prompt = set(prompt)
        tested: dict[Resource, float] = {}
        for edge in prompt:
            if not isinstance(edge.condition, tree.Const) and (taken := self._claimed(edge)):
                tests = tests_of(facts, edge) or []
                self._tests[edge] = {t.resource: t for t in tests if t.resource in taken}
                tested |= {r: test.capacity for r, test in self._tests[edge].items()}
        self._capacities = tested
        # For each resource that is tested, the edges with no delay to an event that takes it.
        self.claims: dict[Resource, list[Edge]] = defaultdict(list)
        for edge in prompt if tested else ():
            for resource in self._claimed(edge):
                if resource in tested and len(self.claims[resource]) < _MOST_EDGES:
                    self.claims[resource].append(edge)

    def _taken(self, name: str) -> dict[Resource, tree.Item]:
        if name not in self._takings:
            self._takings[name] = takings(self._facts, self._facts.events[name])
        spend(len(self._takings[name]))
        return self._takings[name]

    def _claimed(self, edge: Edge) -> dict[Resource, tree.Item]:
        """What its target takes, or leaves to an event that always follows at once."""
        following = self._facts.leaving[edge.target.name][:_MOST_EDGES]
        plain = (e for e in following if e.is_plain and isinstance(e.condition, tree.Const))
        sure = (e for e in plain if e in self._prompt)
        later = {r: item for e in sure for r, item in self._taken(e.target.name).items()}
        own = self._taken(edge.target.name)
        return own | {r: later[r] for r in later if r.element is not None and r.reversed not in own}

    def _paths(self, resource: Resource) -> list[Path]:
        spend(10 * len(self.claims[resource]))
        return [
            Path(path.root, (*path.links, edge))
            for edge in self.claims[resource]
            for path in self._instants.paths_to(edge.record.source)
        ]

    def race(self, resource: Resource) -> _Race | None:
        for edge in self.claims[resource]:
            if self._claims_at_each_turn(edge, resource):
                path = Path(None, (edge,))
                return _Race(path, path, self._tests[edge][resource], True)
        if self._go_first(resource):
            return None
        instants, paths = self._instants, self._paths(resource)
        testing = [path for path in paths if self._relies_on(path.links[-1], resource)]
        for first, second in product(paths, testing):
            test = self._tests[second.links[-1]][resource]
            shared = shared_links(first, second)
            if (
                first.root is second.root
                and shared < min(len(first.links), len(second.links))
                and instants.overlaps(first, second, shared)
                and instants.can_fork(first.links[shared], second.links[shared])
                and self._is_possible(first, second, test, shared)
            ):
                return _Race(first, second, test, shared == len(second.links) - 1)
            if (
                instants.overlaps(first, second, None)
                and instants.can_coincide(first.root, second.root)
                and self._is_possible(first, second, test, None)
            ):
                return _Race(first, second, test, False)
        return None

    def _claims_at_each_turn(self, edge: Edge, resource: Resource) -> bool:
        """Whether a `for` edge makes the very same test each time, however many turns it has."""
        if not isinstance(edge.loop, tree.For) or edge.chance:
            return False
        if resource not in self._tests.get(edge, {}):
            return False
        test, counter = self._tests[edge][resource], form(edge.loop.target)
        start, stop = value_of(edge.loop.start), value_of(edge.loop.stop)
        # A range such as range(min(Q, S)) already allows for what there is.
        repeats = start is not None and stop is not None and abs(stop - start) > 1
        return repeats and counter not in map(form, parts(edge.condition, test.item))

    def _go_first(self, resource: Resource) -> bool:
        """A short cut for the usual model, in which each claim outranks whatever could test."""
        edges, facts = self.claims[resource], self._facts
        sources = {edge.record.source for edge in edges}
        if facts.checked.model.run.ties == "microstep" or len(sources) < len(edges):
            return False
        last = max(self._priority(edge, math.inf) for edge in edges)
        rivals = (edge for name in sources for edge in facts.entering[name][: 4 * _MOST_EDGES])
        return all(last < self._priority(edge, -math.inf) for edge in rivals)

    def _relies_on(self, edge: Edge, resource: Resource) -> bool:
        """Whether it tests for the resource, and its source has not just given one back."""
        if resource not in self._tests.get(edge, {}):
            return False
        stores = self._facts.stores_in(self._facts.events[edge.record.source])
        given = (moves(self._facts, store) for store in stores if not store.guards)
        return resource.reversed not in given

    def _held(self, root: Edge | None) -> list[Resource]:
        """The resources that are held for the length of its delay."""
        source = root.record.source if root else ""
        taken = self._taken(source) if source else {}
        if not (root and taken):
            return []
        returned = self._taken(root.target.name)
        return [r for r in taken if r in self._capacities and r.reversed in returned]

    def _is_possible(self, first: Path, second: Path, test: Test, shared: int | None) -> bool:
        resource = test.resource
        if resource.element is None and not self._is_one_element(first, second, test, shared):
            return False
        if shared is None:
            for held in self._held(second.root):
                # While the only server is busy, nobody else is served, or finds it free.
                is_needed = held in self._held(first.root) or held in self._tests.get(
                    first.links[-1], {}
                )
                if is_needed and self._capacities[held] == 1 and held.element is not None:
                    return False
        if self._gap_without_waiting(resource) is not None:
            return False
        if shared is None:
            for held in (*self._held(first.root), *self._held(second.root)):
                if (gap := self._gap_without_waiting(held)) is not None:
                    if self._held(first.root) or second.root is None:
                        return False
                    hold = self._instants.spread(second.root)
                    return hold.step != 0 or gap == 0 or hold.least % gap == 0
        return True

    def _gap_without_waiting(self, resource: Resource) -> int | None:
        """If there are always servers to spare, the fixed time between arrivals, or else 0."""
        facts, instants = self._facts, self._instants
        takers = {edge.target.name for edge in self.claims[resource]}
        spend(sum(len(facts.leaving[name]) for name in takers))
        holds = [e for name in takers for e in facts.leaving[name] if resource in self._held(e)]
        arrivals = [
            path
            for path in self._paths(resource)
            if path.root not in holds and resource in self._taken(path.links[-1].target.name)
        ]
        loops = {p.root for p in arrivals if p.root and not facts.acts_once(p.root)}
        if len(loops) > 1 or any(len(set(p.links)) < len(p.links) for p in arrivals):
            return None
        capacity = self._capacities[resource]
        if not loops:
            return 0 if len(arrivals) <= capacity < math.inf else None
        (root,) = loops
        one_at_a_time = any(self._capacities[held] == 1 for held in self._held(root))
        is_loop = root.record.source == root.target.name
        starts = len(facts.entering[root.target.name]) - 1
        starts += root.target is facts.checked.run.start
        gap = instants.spread(root)
        if not (holds and gap.least and (one_at_a_time or (is_loop and starts == 1))):
            return None
        # Whatever else arrives must be the first of the same series.
        for path in arrivals:
            passed = [edge.target for edge in (path.root, *path.links) if edge]
            if not any(event is root.target for event in passed) and (
                path.root or root.target is not facts.checked.run.start
            ):
                return None
        longest = max(instants.spread(edge).most for edge in holds)
        together: list[Path] = []
        for path in arrivals:
            if path.root is root and all(instants.are_together(path, p) for p in together):
                together.append(path)
        batch = len(together)
        # An arrival on the very moment of a departure may still find its server busy.
        turns = longest / gap.least
        if math.isinf(turns) or capacity == math.inf:
            return None
        at_once = math.ceil(turns) if batch == 1 else math.floor(turns) + 1
        return (gap.least if gap.step == 0 else 0) if batch * at_once <= capacity else None

    def _is_one_element(self, first: Path, second: Path, test: Test, shared: int | None) -> bool:
        """Whether the element of an array that one takes may be the one that the other tests."""
        edge = first.links[-1]
        taken = self._indices(first, self._taken(edge.target.name)[test.resource])
        tested = self._indices(Path(second.root, second.links[:-1]), test.item)
        for a, b in zip(taken, tested, strict=True):
            is_known = shared is not None or (a.is_integer() and b.is_integer())
            if is_known and abs(a - b) > 1e-9:
                return False
        return True

    def _indices(self, path: Path, item: tree.Item) -> list[float]:
        """Stand-ins for the indices at the end of a path; NaN for those that are random."""
        facts = self._facts
        known: dict[str, float] = {}
        event = None

        def number(node: tree.Expr) -> float:
            node = facts.meaning(node, event)
            if (value := value_of(node)) is not None:
                return float(value)
            return math.nan if is_random(node) else stand_in(node, known)

        for edge in (path.root, *path.links):
            if edge:
                event = facts.events.get(edge.record.source)
                pairs = zip(edge.target.parameters, edge.arguments, strict=True)
                known = {slot.name: number(argument) for slot, argument in pairs}
                event = facts.events[edge.target.name]
        return [number(index) for index in item.indices]

    def message(self, race: _Race) -> str:
        facts, (first, second) = self._facts, (race.first.links[-1], race.second.links[-1])
        test, taker = facts.text(race.test.clause.node), first.target.name
        name, rival = race.test.resource.symbol.name, second.record.source
        if race.is_one_event:
            return (
                f"{rival} tests '{test}' here after it has scheduled {taker}, but before {taker} "
                f"has changed {name}, so both can claim the last one. "
                f"Add 'and {self._allowing_for(race.test, taker)}' to this condition."
            )
        source = first.record.source
        another = "another " if rival == source else ""
        return (
            f"At one instant, {another}{rival} can run between {source} and the {taker} "
            f"that it schedules. It tests '{test}' before {name} has changed, so both can "
            f"claim the last one. {self._reordering(race)}"
        )

    def _allowing_for(self, test: Test, taker: str) -> str:
        pending = f"pending({json.dumps(taker, ensure_ascii=False)})"
        if test.clause.right is None or test.clause.operator in ("==", "!="):
            if test.resource.sign < 0:
                return f"{self._facts.text(test.level)} > {pending}"
            return f"{pending} == 0"
        level = f"{self._facts.text(test.level)} {'-' if test.resource.sign < 0 else '+'} {pending}"
        return self._facts.text_with(test.clause.node, test.level, f"({level})")

    def _reordering(self, race: _Race) -> str:
        edges = self.claims[race.test.resource]
        paths = self._paths(race.test.resource)
        others = {edge for path in paths for edge in (path.root, *path.links) if edge} - set(edges)
        lowest = min((self._priority(edge, math.inf) for edge in others), default=math.inf)
        priority = 1 if lowest > 1 else lowest - 1
        late = [edge for edge in edges if self._priority(edge, math.inf) >= lowest]
        is_microstep = self._facts.checked.model.run.ties == "microstep"
        if not late and is_microstep:
            return "Set ties to 'fifo': under microstep, no priority can prevent this."
        if not late:
            taker = race.first.links[-1].target.name
            allowance = self._allowing_for(race.test, taker)
            return f"Add 'and {allowance}' to the condition of {arrow(race.second.links[-1])}."
        remedy = f"Give {listed(dict.fromkeys(map(arrow, late)))} the priority '{priority:g}'."
        return f"Set ties to 'fifo'. {remedy}" if is_microstep else remedy

    def _priority(self, edge: Edge, unknown: float) -> float:
        priority = self._instants.priority(edge)
        return unknown if priority is None else priority
