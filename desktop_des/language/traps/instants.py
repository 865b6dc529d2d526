"""What can happen at one instant, and in what order."""

import math
from itertools import combinations
from typing import NamedTuple

from desktop_des.language.constants import value_of
from desktop_des.language.traps.conditions import exclusive
from desktop_des.language.traps.delays import Spread, spread_of
from desktop_des.language.traps.resources import conditions_of
from desktop_des.language.traps.survey import Edge, Survey, form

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
    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._spreads: dict[Edge, Spread] = {}
        self._paths: dict[str, list[Path]] = {}
        self._landings: dict[Edge | None, dict[Edge | None, _Times]] = {}
        self._forks: dict[tuple[Edge, Edge], bool] = {}
        self._crowded: dict[str, bool] = {}
        self._order = {edge: index for index, edge in enumerate(survey.edges())}

    def spread(self, edge: Edge) -> Spread:
        if edge not in self._spreads:
            self._spreads[edge] = spread_of(self._survey, edge)
        return self._spreads[edge]

    def paths_to(self, name: str) -> list[Path]:
        if name not in self._paths:
            start = self._survey.checked.run.start
            found: list[Path] = []
            waiting: list[tuple[str, tuple[Edge, ...]]] = [(name, ())]
            for event, links in waiting:
                found += [Path(None, links)] if start and event == start.name else []
                for edge in self._survey.entering[event][:_MOST_PATHS]:
                    least, most, step = self.spread(edge)
                    if most > 0 or not edge.record.source:
                        found.append(Path(edge, links))
                    is_link = least == 0 and step is not None and edge.record.source
                    if is_link and len(links) < _LONGEST_PATH and len(waiting) < 2 * _MOST_PATHS:
                        waiting.append((edge.record.source, (edge, *links)))
            self._paths[name] = found[:_MOST_PATHS]
        return self._paths[name]

    def can_fork(self, first: Edge, second: Edge) -> bool:
        """Whether two edges of one event can both act."""
        if (first, second) not in self._forks:
            conditions = (conditions_of(self._survey, edge) for edge in (first, second))
            self._forks[first, second] = not exclusive(*conditions)
        return self._forks[first, second]

    def can_coincide(self, first: Edge | None, second: Edge | None) -> bool:
        """Whether the events of two roots, or two events of one, can be due at one time."""
        if first is not second:
            if first and second and self._are_alternatives(first, second):
                return False
            ours, theirs = self._landing(first), self._landing(second)
            return any(ours[origin].meet(theirs[origin]) for origin in ours.keys() & theirs.keys())
        if first is None or not first.record.source or self.spread(first).step is None:
            return False
        source = first.record.source
        if source == first.target.name:
            others = [edge for edge in self._survey.entering[source] if edge is not first]
            return any(self._start_together(first, *pair) for pair in combinations(others[:6], 2))
        if self._survey.checked.run.time_step:
            return True
        varies = self.spread(first).step != 0
        return (varies and self._can_overtake(first)) or self.is_crowded(source)

    def _are_alternatives(self, first: Edge, second: Edge) -> bool:
        """Whether one only starts what the other then repeats, or they are two ways of a branch."""
        for once, loop in ((first, second), (second, first)):
            entering = self._survey.entering[loop.target.name]
            if loop.record.source == loop.target.name and set(entering) == {once, loop}:
                source = self._survey.events.get(once.record.source)
                if source is None or self._survey.runs_only_first(source):
                    return True
        is_fixed = self.spread(first) == self.spread(second) and self.spread(first).step == 0
        same_source = first.record.source == second.record.source != ""
        return is_fixed and same_source and not self.can_fork(first, second)

    def _start_together(self, loop: Edge, first: Edge, second: Edge) -> bool:
        """Whether two edges start like series of events, which the loop may bring together."""
        if form(first.arguments) != form(second.arguments) and any(
            symbol.shape and symbol.kind == "variable" for symbol in self._survey.stores_to
        ):
            return False  # each may have a resource of its own
        least, _, step = self.spread(loop)
        period = math.gcd(least, step or 0)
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
            if path.root and self._landing(path.root).get(None, _Times(0, 0)).period:
                is_loop = path.root.record.source == path.root.target.name
                if not is_loop or self.spread(path.root).least <= spread.most - spread.least:
                    return True
        return False

    def is_crowded(self, name: str) -> bool:
        """Whether an event can run twice at one instant."""
        if name not in self._crowded:
            self._crowded[name] = any(
                self._are_together(*pair) for pair in combinations(self.paths_to(name), 2)
            )
        return self._crowded[name]

    def _are_together(self, first: Path, second: Path) -> bool:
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
        run = self._survey.checked.run
        origins: dict[Edge | None, _Times] = {}
        ahead: dict[str, _Times] = {}
        waiting = [(root, _Times(0, 0))]
        for steps, (edge, times) in enumerate(waiting):
            least, _, step = self.spread(edge)
            source = edge.record.source
            if steps > _MOST_STEPS_BACK:
                break
            if step is None:
                origins[edge] = _merged(origins.get(edge), times)
                continue
            times = _Times(times.first + least, math.gcd(times.period, step))
            if run.time_step and source:  # the delay counts from the end of any step
                return {None: _Times(0, 1)}
            if not source or (run.start and source == run.start.name):
                origins[None] = _merged(origins.get(None), times)
            if source and (times := _merged(ahead.get(source), times)) != ahead.get(source):
                ahead[source] = times
                waiting += (
                    (before, times) for before in self._survey.entering[source][:_MOST_PATHS]
                )
        return origins

    def overlaps(self, first: Path, second: Path, shared: int | None) -> bool:
        """Whether the second path's last edge acts after the first's, but before its target runs.

        The paths are one for their first `shared` links; with None their roots are two events.
        """
        ties = self._survey.checked.model.run.ties
        # Each is the priority, the microstep, the serial number, the path and the links passed.
        pending: list[tuple[float, int, int, int, int]] = []
        paths, serial, has_claimed = (first, second), 0, False

        def schedule(edge: Edge | None, microstep: int, path: int, passed: int) -> bool:
            nonlocal serial
            priority = -math.inf if edge is None else value_of(edge.priority)
            serial += -1 if ties == "lifo" else 1
            pending.append((priority or 0, microstep, serial, path, passed))
            return priority is not None

        if shared is None:
            starts = [
                (paths[path].root, path, 0) for path in ((1, 0) if ties == "lifo" else (0, 1))
            ]
        else:
            has_claimed = shared == len(first.links) - 1
            starts = [(paths[path].links[shared], path, shared + 1) for path in (0, 1)]
            starts.sort(key=lambda start: self._order[start[0]] if start[0] else 0)
            if shared == len(second.links) - 1:
                return has_claimed and starts[0][1] == 0
        if not all(schedule(edge, 0, path, passed) for edge, path, passed in starts):
            return False
        while True:
            due = min(pending, key=lambda p: (p[1] if ties == "microstep" else 0, p[0], p[2]))
            pending.remove(due)
            _, microstep, _, path, passed = due
            links = paths[path].links
            if passed == len(links):
                return False
            if passed == len(links) - 1:
                if path == 1:
                    return has_claimed
                has_claimed = True
            if not schedule(links[passed], microstep + 1, path, passed + 1):
                return False


def shared_links(first: Path, second: Path) -> int:
    pairs = zip(first.links, second.links, strict=False)
    shortest = min(len(first.links), len(second.links))
    return next((index for index, (a, b) in enumerate(pairs) if a is not b), shortest)


def _merged(known: _Times | None, new: _Times) -> _Times:
    if known is None:
        return new
    period = math.gcd(known.period, new.period, known.first - new.first)
    return _Times(min(known.first, new.first), period)
