"""A lowered model: a flat graph whose text is all in the core. Nothing here is a file's record."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from desktop_des.language import core, tree
from desktop_des.language.check.source import text_at
from desktop_des.language.diagnostics import Place
from desktop_des.language.symbols import Symbol
from desktop_des.language.types import EntityType, Field, KindType, Type
from desktop_des.model.records import EventList, Generator, Ties
from desktop_des.model.refs import Ref
from desktop_des.model.values import Id


@dataclass(frozen=True)
class Heading:
    """An event as others know it."""

    id: Id
    name: str
    parameters: tuple[Field, ...]


@dataclass(frozen=True, eq=False)
class Wait:
    test: core.Expr  # its locals are the target's parameters
    text: str  # on one line


@dataclass(frozen=True, eq=False)
class Edge:
    """An exogenous event is one too, from time 0 and with no `source`.

    `before` runs first. Then, once or at each turn of the `loop`, the `conditions` are tested in
    order; if all hold, `on_acting` runs and the edge schedules or cancels.
    """

    owner: Ref
    description: str
    source: Heading | None
    target: Heading
    cancels: bool
    cancels_all: bool
    loop: core.For | core.ForItems | None  # whose body, if any, begins each turn
    conditions: tuple[core.Expr, ...]
    delay: core.Expr
    priority: core.Expr
    arguments: tuple[core.Expr, ...]
    ignored: frozenset[int]  # the arguments that match anything, in cancelling
    when: Wait | None
    before: core.Block = ()
    on_acting: core.Block = ()

    @property
    def verb(self) -> str:
        return "cancel" if self.cancels else "wait" if self.when else "schedule"

    @property
    def condition(self) -> core.Expr | None:
        """All the conditions as one; None if there is nothing to test."""
        tested = tuple(c for c in self.conditions if not (isinstance(c, core.Const) and c.value))
        if len(tested) > 1:
            return core.Logic(Type.BOOL, tested[0].place, "and", tested)
        return tested[0] if tested else None

    @property
    def each_time(self) -> tuple[core.Expr, ...]:
        return *self.conditions, self.delay, self.priority, *self.arguments

    @property
    def parts(self) -> tuple[core.Node, ...]:
        """All that its source evaluates."""
        return *self.before, *([self.loop] if self.loop else []), *self.each_time, *self.on_acting


@dataclass(frozen=True, eq=False)
class Event:
    owner: Ref
    description: str
    heading: Heading
    locals: dict[str, Type]  # parameters first
    changes: core.Block
    edges: tuple[Edge, ...]
    traced: bool

    @property
    def actions(self) -> tuple[core.Node, ...]:
        return *self.changes, *(part for edge in self.edges for part in edge.parts)


@dataclass(frozen=True, eq=False)
class Declaration:
    symbol: Symbol
    description: str
    extents: tuple[core.Expr, ...]  # what gives a variable its shape
    # A loop over its elements, so that a random initial value is drawn for each, and its counters.
    filling: core.Statement | None
    counters: tuple[str, ...]
    initial: core.Expr | None  # of the element that the counters pick


@dataclass(frozen=True, eq=False)
class Settings:
    seed: int
    generator: Generator
    ties: Ties
    event_list: EventList
    forgives_negative_delays: bool
    start: Heading
    exogenous: tuple[Edge, ...]
    stop_time: core.Expr | None
    warm_up: core.Expr | None
    resolution: core.Expr | None
    time_step: core.Expr | None
    # The run stops when any holds. Each is judged alone, since one may have no data yet.
    stop_conditions: tuple[core.Expr, ...]

    @property
    def end_time(self) -> float:
        """The stop time's value; infinite if there is none."""
        given = self.stop_time.constant if self.stop_time else None
        return math.inf if given is None else given

    @property
    def warm_up_time(self) -> float:
        return (self.warm_up.constant if self.warm_up else None) or 0.0

    @property
    def times(self) -> dict[str, core.Expr]:
        """Those of the settings that are lengths of time, and are given."""
        names = ("stop_time", "warm_up", "resolution", "time_step")
        return {name: value for name in names if (value := getattr(self, name))}


@dataclass(frozen=True, eq=False)
class LoweredModel:
    name: str
    description: str
    time_unit: str
    types: dict[str, Type]  # its kinds, and its entity
    declarations: dict[str, Declaration]  # by canonical name
    events: tuple[Event, ...]
    outputs: dict[str, core.Expr]
    watches: dict[str, core.Expr]
    settings: Settings
    # What the places refer to. It is for speaking to the user, never for deciding what runs.
    checked: tree.CheckedModel

    @property
    def edges(self) -> Iterator[Edge]:
        yield from (edge for event in self.events for edge in event.edges)
        yield from self.settings.exogenous

    @property
    def may_end_early(self) -> bool:
        nodes = core.walk(*(action for event in self.events for action in event.actions))
        return bool(self.settings.stop_conditions) or any(isinstance(n, core.Halt) for n in nodes)

    def nodes(self) -> Iterator[core.Node]:
        settings = self.settings
        for each in self.declarations.values():
            yield from core.walk(*each.extents, *filter(None, [each.initial]))
        for event in self.events:
            yield from core.walk(*event.actions)
            yield from core.walk(*(edge.when.test for edge in event.edges if edge.when))
        yield from core.walk(*(part for edge in settings.exogenous for part in edge.parts))
        yield from core.walk(*settings.times.values(), *settings.stop_conditions)
        yield from core.walk(*self.watches.values(), *self.outputs.values())

    @property
    def kinds(self) -> list[KindType]:
        return [type for type in self.types.values() if isinstance(type, KindType)]

    def used_entity(self) -> EntityType | None:
        """Its entity type, if anything is of it."""
        entity, symbols = self.types["entity"], [each.symbol for each in self.declarations.values()]
        assert isinstance(entity, EntityType)
        types = [type for event in self.events for type in event.locals.values()]
        types += (t for symbol in symbols for t in (symbol.type, *(f.type for f in symbol.fields)))
        is_made = any(isinstance(node, core.Newborn) for node in self.nodes())
        return entity if is_made or entity in types else None

    def functions(self) -> list[core.Function]:
        """Those that are called, each after the ones that it calls."""
        found = (
            [node for node in self.nodes() if isinstance(node, core.Function)]
            if self.checked.functions
            else []
        )
        return list(dict.fromkeys(reversed(found)))

    def text_at(self, place: Place) -> str:
        return text_at(self.checked.model, place)

    def description_of(self, owner: Ref) -> str:
        return "" if owner.kind == "model" else str(self.checked.model.at(owner).description)

    def describe(self, owner: Ref) -> str:
        return self.checked.model.describe(owner)
