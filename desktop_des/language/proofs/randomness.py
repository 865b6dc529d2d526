"""Proves that a value depends on no draw, and so is the same in every replication.

It follows what can influence what: a draw, a variable, a local, the times at which an event runs,
and the end of the run. It may suspect an influence that is not there, but misses none.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator

from desktop_des.language import core
from desktop_des.language.lower.graph import Edge, LoweredModel
from desktop_des.language.symbols import canonical
from desktop_des.language.types import Type
from desktop_des.model.values import Id

_DRAW, _EARLY_END, _FINAL_CLOCK, _ANY_EVENT = "draw", "early end", "final clock", "any event"
_ANY_ARGUMENT, _ANY_ID = "any argument", "any id"
_LOOKING = ("peek", "item")
_Changing = core.Take | core.Remove | core.Next | core.Put | core.Clear | core.Record


class Randomness:
    def __init__(self, model: LoweredModel) -> None:
        self._influenced: dict[Hashable, set[Hashable]] = defaultdict(set)
        for each in model.declarations.values():
            if each.initial:
                self._flow(_reads([each.initial]), [each.symbol, *_writes([each.initial])])
        for event in model.events:
            id = event.heading.id
            self._block(event.changes, id, _times(id))
            for edge in event.edges:
                self._edge(edge, id)
        self._ending(model)
        self._random: set[Hashable] = set()
        waiting: list[Hashable] = [_DRAW]
        while waiting:
            if (thing := waiting.pop()) not in self._random:
                self._random.add(thing)
                waiting.extend(self._influenced[thing])

    def is_certain(self, value: core.Expr) -> bool:
        """Of an expression that is worked out when the run ends."""
        return self._random.isdisjoint(_reads([value], clock=_FINAL_CLOCK))

    def _flow(self, causes: Iterable[Hashable], effects: Iterable[Hashable]) -> None:
        junction = object()  # so that many causes of many effects make few links
        for cause in causes:
            self._influenced[cause].add(junction)
        self._influenced[junction].update(effects)

    def _block(self, statements: Iterable[core.Statement], event: Id, reached: Hashable) -> None:
        """`reached` stands for whatever decides when these statements run."""
        for statement in statements:
            if isinstance(statement, core.If):
                test, inside = [statement.condition], object()
                self._flow([reached, *_reads(test, event)], [inside, *_writes(test, event)])
                self._block((*statement.then, *statement.otherwise), event, inside)
            else:
                self._flow([reached, *_reads([statement], event)], _writes([statement], event))

    def _edge(self, edge: Edge, source: Id) -> None:
        target = edge.target.id
        timing: list[core.Node] = [*edge.conditions, edge.delay, edge.priority]
        timing += [edge.loop] if edge.loop else []
        parameters = [(target, canonical(slot.name)) for slot in edge.target.parameters]
        parts = edge.parts
        self._flow([_times(source), *_reads(parts, source)], _writes(parts, source))
        self._flow([_times(source), *_reads(timing, source)], [_times(target)])
        self._flow(parameters, [_ANY_ARGUMENT])
        if edge.when:  # Any event may end the wait, or let another waiter go first.
            self._flow([_ANY_EVENT, *_reads([edge.when.test], target)], [_times(target)])
        if edge.cancels and edge.arguments:
            self._flow([*parameters, *_reads(edge.arguments, source)], [_times(target)])
        else:
            for parameter, argument in zip(parameters, edge.arguments, strict=False):
                self._flow([_times(target), *_reads([argument], source)], [parameter])

    def _ending(self, model: LoweredModel) -> None:
        self._flow((_times(event.heading.id) for event in model.events), [_ANY_EVENT])
        self._flow(_reads(model.settings.stop_conditions, clock=_ANY_EVENT), [_EARLY_END])
        self._flow([_EARLY_END], [_FINAL_CLOCK, *(_times(edge.target.id) for edge in model.edges)])
        if model.settings.end_time == math.inf:
            self._flow([_ANY_EVENT], [_FINAL_CLOCK])


def _times(event: Id) -> Hashable:
    return (event,)


def _reads(
    roots: Iterable[core.Node], event: Id | None = None, clock: Hashable = None
) -> Iterator[Hashable]:
    """Inside an event, the clock is that event's time, which the caller already allows for."""
    for node in core.walk(*roots):
        if isinstance(node, core.Draw):
            if not (node.variate.form == "bernoulli" and node.arguments[0].constant in (0, 1)):
                yield _DRAW
        elif isinstance(node, core.Newborn):
            yield from (_ANY_EVENT, _ANY_ID)
        elif isinstance(node, core.Picked):
            yield _DRAW
        elif isinstance(node, core.Element | core.Holder):
            yield node.symbol
        elif isinstance(node, core.Local):
            yield event, node.name
        elif isinstance(node, core.EventCount):
            yield _times(node.event)
        elif isinstance(node, core.Remaining):
            yield from (_times(node.event), _ANY_ARGUMENT, clock)
        elif isinstance(node, core.Clock) or _is_time_weighted(node):
            yield clock


def _is_time_weighted(node: core.Node) -> bool:
    return isinstance(node, core.Statistic) and node.of.type != Type.TALLY


def _writes(roots: Iterable[core.Node], event: Id | None = None) -> Iterator[Hashable]:
    for target in core.stored_in(*roots):
        yield target.symbol if isinstance(target, core.Element) else (event, target.name)
    for node in core.walk(*roots):
        if isinstance(node, _Changing) and not (
            isinstance(node, core.Take) and node.how in _LOOKING
        ):
            yield node.of.symbol
        elif isinstance(node, core.Newborn):
            yield _ANY_ID
        elif isinstance(node, core.Halt):
            yield _EARLY_END
