"""Proves that a value depends on no draw, and so is the same in every replication.

It follows what can influence what: a draw, a variable, a local, the times at which an event runs,
and the end of the run. It may suspect an influence that is not there, but misses none.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator

from desktop_des.language import tree
from desktop_des.language.builtins import CONSUMING_METHODS
from desktop_des.language.check.scope import canonical
from desktop_des.language.constants import value_of
from desktop_des.model.values import Id

_DRAW, _EARLY_END, _FINAL_CLOCK, _ANY_EVENT = "draw", "early end", "final clock", "any event"
_CHANGING_METHODS = (*CONSUMING_METHODS, "put", "clear", "record")
_OVER_TIME = ("mean", "sd", "minimum", "maximum")


class Randomness:
    def __init__(self, checked: tree.CheckedModel) -> None:
        self._influenced: dict[Hashable, set[Hashable]] = defaultdict(set)
        for symbol in checked.symbols.values():
            if symbol.initial:
                self._flow(_reads([symbol.initial]), [symbol, *_writes([symbol.initial])])
        for event in checked.events:
            id = event.record.id
            self._block(event.changes, id, _times(id))
            for edge in event.edges:
                self._edge(edge, id)
        self._ending(checked)
        self._random: set[Hashable] = set()
        waiting: list[Hashable] = [_DRAW]
        while waiting:
            if (thing := waiting.pop()) not in self._random:
                self._random.add(thing)
                waiting.extend(self._influenced[thing])

    def is_certain(self, value: tree.Expr) -> bool:
        """Of an expression that is worked out when the run ends."""
        return self._random.isdisjoint(_reads([value], clock=_FINAL_CLOCK))

    def _flow(self, causes: Iterable[Hashable], effects: Iterable[Hashable]) -> None:
        junction = object()  # so that many causes of many effects make few links
        for cause in causes:
            self._influenced[cause].add(junction)
        self._influenced[junction].update(effects)

    def _block(self, statements: Iterable[tree.Statement], event: Id, reached: Hashable) -> None:
        """`reached` stands for whatever decides when these statements run."""
        for statement in statements:
            if isinstance(statement, tree.If):
                test, inside = [statement.condition], object()
                self._flow([reached, *_reads(test, event)], [inside, *_writes(test, event)])
                self._block((*statement.then, *statement.otherwise), event, inside)
            else:
                self._flow([reached, *_reads([statement], event)], _writes([statement], event))

    def _edge(self, edge: tree.CheckedEdge, source: Id) -> None:
        target, timing = edge.target.id, [edge.condition, edge.delay, edge.priority]
        parameters = [(target, canonical(slot.name)) for slot in edge.target.parameters]
        parts = [*timing, *edge.arguments]
        self._flow([_times(source), *_reads(parts, source)], _writes(parts, source))
        self._flow([_times(source), *_reads(timing, source)], [_times(target)])
        if edge.record.kind == "cancel" and edge.arguments:
            self._flow([*parameters, *_reads(edge.arguments, source)], [_times(target)])
        else:
            for parameter, argument in zip(parameters, edge.arguments, strict=False):
                self._flow([_times(target), *_reads([argument], source)], [parameter])

    def _ending(self, checked: tree.CheckedModel) -> None:
        run = checked.run
        edges = [*run.exogenous, *(edge for event in checked.events for edge in event.edges)]
        self._flow((_times(event.record.id) for event in checked.events), [_ANY_EVENT])
        if run.stop_when:
            self._flow(_reads([run.stop_when], clock=_ANY_EVENT), [_EARLY_END])
        self._flow([_EARLY_END], [_FINAL_CLOCK, *(_times(edge.target.id) for edge in edges)])
        if value_of(run.stop_time) in (None, float("inf")):
            self._flow([_ANY_EVENT], [_FINAL_CLOCK])


def _times(event: Id) -> Hashable:
    return (event,)


def _reads(
    roots: Iterable[tree.Expr | tree.Statement], event: Id | None = None, clock: Hashable = None
) -> Iterator[Hashable]:
    """Inside an event, the clock is that event's time, which the caller already allows for."""
    for node in tree.walk(*roots):
        if isinstance(node, tree.Draw):
            if not (node.form == "bernoulli" and value_of(node.arguments[0]) in (0, 1)):
                yield _DRAW
        elif isinstance(node, tree.Item):
            yield node.symbol
        elif isinstance(node, tree.Local):
            yield event, node.name
        elif isinstance(node, tree.Census):
            yield _times(node.event)
        elif isinstance(node, tree.Clock) or _is_time_weighted(node):
            yield clock


def _is_time_weighted(node: tree.Expr | tree.Statement) -> bool:
    return (
        isinstance(node, tree.Method) and node.name in _OVER_TIME and node.receiver.type != "tally"
    )


def _writes(
    roots: Iterable[tree.Expr | tree.Statement], event: Id | None = None
) -> Iterator[Hashable]:
    for target in tree.stored_in(*roots):
        yield target.symbol if isinstance(target, tree.Item) else (event, target.name)
    for node in tree.walk(*roots):
        if isinstance(node, tree.Method) and node.name in _CHANGING_METHODS:
            yield node.receiver.symbol
        elif isinstance(node, tree.Call) and node.name == "halt":
            yield _EARLY_END
