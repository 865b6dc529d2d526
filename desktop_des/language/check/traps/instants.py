"""What can happen at one instant, and in what order."""

import math
from heapq import heappop, heappush
from itertools import combinations, count
from typing import NamedTuple

from desktop_des.language.check.traps.budget import spend
from desktop_des.language.check.traps.conditions import exclusive
from desktop_des.language.check.traps.delays import Spread, spread_of, ticks
from desktop_des.language.check.traps.facts import Edge, ModelFacts, form
from desktop_des.language.check.traps.resources import conditions_of
from desktop_des.language.constants import value_of

# The search is cut short, so that it takes a bounded time for each event. That may miss a trap.
_LONGEST_PATH = 4
_MOST_PATHS = 10
_MOST_STEPS_BACK = 60


class Path(NamedTuple):
    """Events of one instant. `root` brings the first, and each of `links` the next at no delay.

    No root stands for the start of the run.
    """

    root: Edge | None
    links: tuple[Edge, ...] = ()


# An edge that schedules an event, which of two paths it is on, and how many links are then passed.
_Step = tuple[Edge | None, int, int]


class _Times(NamedTuple):
    """`first`, and then every `period` if that is not 0."""

    first: int
    period: int

    def meet(self, other: "_Times") -> bool:
        early, late = sorted((self, other))
        if early.period == 0:
            return early.first == late.first
        return (late.first - early.first) % math.gcd(early.period, late.period) == 0


class Instants:
    def __init__(self, facts: ModelFacts) -> None:
        self._facts = facts
        self._spreads: dict[Edge, Spread] = {}
        self._priorities: dict[Edge, float | None] = {}
        self._paths: dict[str, list[Path]] = {}
        self._landings: dict[Edge | None, dict[Edge | None, _Times]] = {}
        self._forks: dict[tuple[Edge, Edge], bool] = {}
        self._crowded: dict[str, bool] = {}
        self._order = {edge: index for index, edge in enumerate(facts.edges())}

    def spread(self, edge: Edge) -> Spread:
        if edge not in self._spreads:
            self._spreads[edge] = spread_of(self._facts, edge)
        return self._spreads[edge]

    def priority(self, edge: Edge) -> float | None:
        if edge not in self._priorities:
            self._priorities[edge] = value_of(edge.priority)
        return self._priorities[edge]

    def paths_to(self, name: str) -> list[Path]:
        if name not in self._paths:
            start = self._facts.checked.run.start
            found: list[Path] = []
            waiting: list[tuple[str, tuple[Edge, ...]]] = [(name, ())]
            for event, links in waiting:
                found += [Path(None, links)] if start and event == start.name else []
                for edge in self._facts.entering[event][:_MOST_PATHS]:
                    least, most, step = self.spread(edge)
                    if most > 0 or not edge.record.source:
                        found.append(Path(edge, links))
                    is_link = least == 0 and step is not None and edge.record.source
                    if is_link and len(links) < _LONGEST_PATH and len(waiting) < 2 * _MOST_PATHS:
                        waiting.append((edge.record.source, (edge, *links)))
            spend(len(found) + len(waiting))
            self._paths[name] = found[:_MOST_PATHS]
        return self._paths[name]

    def can_fork(self, first: Edge, second: Edge) -> bool:
        """Whether two edges of one event can both act."""
        if (first, second) not in self._forks:
            conditions = (conditions_of(self._facts, edge) for edge in (first, second))
            earlier, later = sorted((first, second), key=lambda edge: self._order.get(edge, 0))
            are_ways = bool(first.chance and second.chance) or (earlier.is_way and later.is_else)
            self._forks[first, second] = not (are_ways or exclusive(*conditions))
        return self._forks[first, second]

    def can_coincide(self, first: Edge | None, second: Edge | None) -> bool:
        """Whether the events of two roots, or two events of one, can be due at one time."""
        spend()
        if first is not second:
            if first and second and self._are_alternatives(first, second):
                return False
            for loop, entry in ((first, second), (second, first)):
                if loop and entry and _is_loop(loop) and entry.target is loop.target:
                    others = [other for other in self._entries(loop) if other is not entry]
                    if (
                        self._facts.acts_once(entry)
                        and loop.target is not self._facts.checked.run.start
                    ):
                        return any(self._start_together(loop, entry, other) for other in others)
            ours, theirs = self._landing(first), self._landing(second)
            return any(ours[origin].meet(theirs[origin]) for origin in ours.keys() & theirs.keys())
        if first is None or not first.record.source or self.spread(first).step is None:
            return False
        source = first.record.source
        if _is_loop(first):
            pairs = combinations(self._entries(first), 2)
            return any(self._start_together(first, *pair) for pair in pairs)
        if self._facts.checked.run.time_step:
            return True
        varies = self.spread(first).step != 0
        return (varies and self._can_overtake(first)) or self.is_crowded(source)

    def _entries(self, loop: Edge) -> list[Edge]:
        """The other edges to its event, each of which starts a series for the loop."""
        entering = self._facts.entering[loop.target.name][:_MOST_PATHS]
        return [edge for edge in entering if edge is not loop]

    def _are_alternatives(self, first: Edge, second: Edge) -> bool:
        """Whether they are two ways of a branch."""
        is_fixed = self.spread(first) == self.spread(second) and self.spread(first).step == 0
        same_source = first.record.source == second.record.source != ""
        return is_fixed and same_source and not self.can_fork(first, second)

    def _start_together(self, loop: Edge, first: Edge, second: Edge) -> bool:
        """Whether two edges start like series of events, which the loop may bring together."""
        if self._facts.indexed_freely and form(first.arguments) != form(second.arguments):
            return False  # each may have a resource of its own
        least, _, step = self.spread(loop)
        period = 0 if step is None else math.gcd(least, step)
        ours, theirs = self._landing(first), self._landing(second)
        return any(
            _Times(ours[origin].first, math.gcd(ours[origin].period, period)).meet(
                _Times(theirs[origin].first, math.gcd(theirs[origin].period, period))
            )
            for origin in ours.keys() & theirs.keys()
        )

    def _can_overtake(self, edge: Edge) -> bool:
        """Whether its source runs at whole times, often enough for a later event to catch up."""
        spread = self.spread(edge)
        for path in self.paths_to(edge.record.source):
            root = path.root
            if root and root is not edge and self._landing(root).get(None, _Times(0, 0)).period:
                gap = self.spread(root).least if _is_loop(root) else 0
                if gap <= spread.most - spread.least:
                    return True
        return False

    def is_crowded(self, name: str) -> bool:
        """Whether an event can run twice at one instant."""
        if name not in self._crowded:
            self._crowded[name] = any(
                self.are_together(*pair) for pair in combinations(self.paths_to(name), 2)
            )
        return self._crowded[name]

    def are_together(self, first: Path, second: Path) -> bool:
        """Whether two paths can both be taken at one instant."""
        if first.root is not second.root:
            return self.can_coincide(first.root, second.root)
        shared = shared_links(first, second)
        rests = first.links[shared:], second.links[shared:]
        return not all(rests) or self.can_fork(rests[0][0], rests[1][0])

    def _landing(self, root: Edge | None) -> dict[Edge | None, _Times]:
        """When its event can be due, counted from time 0 (None) or from an edge's random delay."""
        if root not in self._landings:
            self._landings[root] = self._trace_back(root) if root else {None: _Times(0, 0)}
        return self._landings[root]

    def _trace_back(self, root: Edge) -> dict[Edge | None, _Times]:
        run = self._facts.checked.run
        origins: dict[Edge | None, _Times] = {}
        ahead: dict[str, _Times] = {}
        waiting = [(root, _Times(0, 0))]
        for steps, (edge, times) in enumerate(waiting):
            spend()
            least, _, step = self.spread(edge)
            source = edge.record.source
            if steps > _MOST_STEPS_BACK:
                # After so many exact delays, it is taken to meet whatever else has them.
                return origins or {None: _Times(0, 1)}
            if step is None:
                origins[edge] = _merged(origins.get(edge), times)
                continue
            times = _Times(times.first + least, math.gcd(times.period, step))
            if run.time_step and source and least + step:  # it counts from the end of any step
                period = math.gcd(times.period, ticks(value_of(run.time_step) or 0))
                origins[None] = _merged(origins.get(None), _Times(times.first, period))
                continue
            if not source or (run.start and source == run.start.name):
                origins[None] = _merged(origins.get(None), times)
            if source and (times := _merged(ahead.get(source), times)) != ahead.get(source):
                ahead[source] = times
                waiting += (
                    (before, times) for before in self._facts.entering[source][:_MOST_PATHS]
                )
        return origins

    def overlaps(self, first: Path, second: Path, shared: int | None) -> bool:
        """Whether the second path's last edge acts after the first's, but before its target runs.

        The paths are one for their first `shared` links; with None their roots are two events.
        """
        spend(len(first.links) + len(second.links))
        paths = (first, second)
        if shared is None:
            return any(
                self._plays_out(paths, [(paths[path].root, path, 0) for path in order], False)
                for order in ((0, 1), (1, 0))
                if self._may_be_older(*(paths[path].root for path in order))
            )
        order = sorted((0, 1), key=lambda path: self._order[paths[path].links[shared]])
        has_claimed = shared == len(first.links) - 1
        if shared == len(second.links) - 1:
            return has_claimed and order[0] == 0
        starts: list[_Step] = [(paths[path].links[shared], path, shared + 1) for path in order]
        return self._plays_out(paths, starts, has_claimed)

    def _may_be_older(self, first: Edge | None, second: Edge | None) -> bool:
        """Of two events that are due together, the one with the longer delay is the older."""
        if not (first and second and first.record.source and second.record.source):
            return True
        return self.spread(first).most >= self.spread(second).least

    def _plays_out(self, paths: tuple[Path, Path], starts: list[_Step], has_claimed: bool) -> bool:
        """Runs the two paths by the rules for ties, from steps that are scheduled in this order."""
        ties = self._facts.checked.model.run.ties
        serials = count(0, -1 if ties == "lifo" else 1)
        pending: list[tuple[int, float, int, int, int]] = []
        scheduled, microstep = starts, 0
        while True:
            for edge, path, passed in scheduled:
                if (priority := self.priority(edge) if edge else -math.inf) is None:
                    return False
                heappush(pending, (microstep, priority, next(serials), path, passed))
            microstep, _, _, path, passed = heappop(pending)
            microstep += ties == "microstep"
            links = paths[path].links
            if passed == len(links):
                return False
            if passed == len(links) - 1:
                if path == 1:
                    return has_claimed
                has_claimed = True
            scheduled = [(links[passed], path, passed + 1)]


def _is_loop(edge: Edge) -> bool:
    return edge.record.source == edge.target.name


def shared_links(first: Path, second: Path) -> int:
    pairs = zip(first.links, second.links, strict=False)
    shortest = min(len(first.links), len(second.links))
    return next((index for index, (a, b) in enumerate(pairs) if a is not b), shortest)


def _merged(known: _Times | None, new: _Times) -> _Times:
    if known is None:
        return new
    period = math.gcd(known.period, new.period, known.first - new.first)
    return _Times(min(known.first, new.first), period)
