"""The typed tree: a model with every name resolved and every conversion spelt out.

It keeps the shape of what the user wrote, for English and for the checker's own warnings. What
runs is its lowered form, in `core`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from desktop_des.language import nodes, symbols
from desktop_des.language.diagnostics import Diagnostic, Place
from desktop_des.language.types import Field, Type
from desktop_des.model.records import Edge, Event, Model
from desktop_des.model.refs import Ref
from desktop_des.model.values import Id, Scalar


@dataclass(eq=False, slots=True)
class Symbol(symbols.Symbol):
    """With the expressions of its declaration."""

    extents: tuple[Expr, ...] = ()  # what gave a variable its shape
    initial: Expr | None = None  # or a parameter's formula


@dataclass(eq=False, slots=True)
class _Expr(nodes.BaseNode):
    type: Type
    place: Place


@dataclass(eq=False, slots=True)
class Const(_Expr):
    value: Scalar


@dataclass(eq=False, slots=True)
class Clock(_Expr):
    pass


@dataclass(eq=False, slots=True)
class Local(_Expr):
    name: str


@dataclass(eq=False, slots=True)
class Item(_Expr):
    """A symbol or one of its elements. With too few indices, it is a part of the array."""

    symbol: Symbol
    indices: tuple[Expr, ...] = ()


@dataclass(eq=False, slots=True)
class Attribute(_Expr):
    of: Expr
    index: int  # among the entity's attributes


@dataclass(eq=False, slots=True)
class Newborn(_Expr):
    """An entity with the next id and the present time, whose other attributes are 0."""


@dataclass(eq=False, slots=True)
class Current(_Expr):
    """What the target of an `Update` holds, so that its indices are evaluated once."""


@dataclass(eq=False, slots=True)
class Convert(_Expr):
    """To a wider type; to bool by comparing with zero; or to a kind, failing outside its range."""

    operand: Expr


@dataclass(eq=False, slots=True)
class Unary(_Expr):
    operator: Literal["-", "not"]
    operand: Expr


@dataclass(eq=False, slots=True)
class Binary(_Expr):
    """Both operands have the type of the result."""

    operator: str
    left: Expr
    right: Expr


@dataclass(eq=False, slots=True)
class Compare(_Expr):
    """A chain. A pair is compared as reals if either of the two is one."""

    operators: tuple[str, ...]
    operands: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Logic(_Expr):
    operator: Literal["and", "or"]
    operands: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Choice(_Expr):
    condition: Expr
    then: Expr
    otherwise: Expr


@dataclass(eq=False, slots=True)
class Call(_Expr):
    """A mathematical function, or `halt`."""

    name: str
    arguments: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Row(_Expr):
    """A list written out. Its elements all have one type, or are all lists."""

    elements: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Pick(_Expr):
    """An element of a list. Only that one is evaluated."""

    index: Expr
    options: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Elementwise(_Expr):
    """Arithmetic on two arrays of one shape, or on an array and a number."""

    operator: str
    left: Expr
    right: Expr
    element_type: Type


@dataclass(eq=False, slots=True)
class Folding:
    """How hard to try for a constant value, and what came of it."""

    most_steps: int
    tried: bool = False
    value: Scalar | None = None


@dataclass(eq=False, slots=True)
class Reduce(_Expr):
    """`sum`, `min` and the like, of `value` at each turn of the loops that passes their tests."""

    name: str
    clauses: tuple[Clause, ...]
    value: Expr
    counter: Expr | None  # what `argmin` gives, if not the position
    whole: Expr | None  # the array or queue, if that was written rather than the clauses
    folding: Folding


class Effects(NamedTuple):
    reads: bool  # the state or the clock
    draws: bool
    changes: bool
    halts: bool

    @property
    def acts(self) -> bool:
        return self.draws or self.changes


@dataclass(eq=False)
class Function:
    owner: Ref
    name: str
    parameters: tuple[Field, ...]
    locals: dict[str, Type]  # parameters first
    body: tuple[Statement, ...]
    result: Type
    effects: Effects
    size: int  # in nodes, with its own calls written out
    depth: int


@dataclass(eq=False, slots=True)
class FunctionCall(_Expr):
    """The keys of the function's streams begin with `stream`."""

    function: Function
    arguments: tuple[Expr, ...]
    stream: str
    folding: Folding


@dataclass(eq=False, slots=True)
class Draw(_Expr):
    """`form` is a key of `variates.DRAWS`. A stream is a named number or a key of its own."""

    form: str
    arguments: tuple[Expr, ...]
    stream: int | str
    substream: Expr | None = None


@dataclass(eq=False, slots=True)
class Select(_Expr):
    """Evaluates only the option that `index` picks, which is always one of them."""

    index: Expr
    options: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Period(_Expr):
    """Which of `count` periods the clock is in. `lengths` is a table, or one real for all."""

    lengths: Expr
    count: int
    repeat: Expr


@dataclass(eq=False, slots=True)
class Truncated(_Expr):
    """The bounds are reals, and are evaluated once; then `value` until it lies within them."""

    low: Expr
    high: Expr
    value: Expr


@dataclass(eq=False, slots=True)
class Method(_Expr):
    """An operation on, or a statistic of, a queue, tally, input or tracked variable."""

    name: str
    receiver: Item
    arguments: tuple[Expr, ...] = ()
    key: symbols.Key | None = None  # what `remove` or `take` matches its argument with


@dataclass(eq=False, slots=True)
class EventCount(_Expr):
    name: Literal["count", "pending"]
    event: Id


@dataclass(eq=False, slots=True)
class Wildcard(_Expr):
    """An argument that matches any value."""


@dataclass(eq=False, slots=True)
class Remaining(_Expr):
    """There is an argument for each parameter of the event."""

    event: Id
    arguments: tuple[Expr, ...]


Expr: TypeAlias = (
    Const
    | Clock
    | Local
    | Item
    | Attribute
    | Newborn
    | Current
    | Convert
    | Unary
    | Binary
    | Compare
    | Logic
    | Choice
    | Call
    | Row
    | Pick
    | Elementwise
    | Reduce
    | FunctionCall
    | Draw
    | Select
    | Period
    | Truncated
    | Method
    | EventCount
    | Wildcard
    | Remaining
)
Target: TypeAlias = Local | Item | Attribute


@dataclass(eq=False, slots=True)
class _Statement(nodes.BaseNode):
    place: Place


@dataclass(eq=False, slots=True)
class Assign(_Statement):
    """Every value is evaluated before any is stored. A lone value goes to all targets."""

    targets: tuple[Target, ...]
    values: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Update(_Statement):
    target: Target
    value: Expr


@dataclass(eq=False, slots=True)
class Unpack(_Statement):
    targets: tuple[Target, ...]
    source: Method


@dataclass(eq=False, slots=True)
class Evaluate(_Statement):
    value: Expr


@dataclass(eq=False, slots=True)
class If(_Statement):
    condition: Expr
    then: tuple[Statement, ...]
    otherwise: tuple[Statement, ...]


@dataclass(eq=False, slots=True)
class While(_Statement):
    condition: Expr
    body: tuple[Statement, ...]


@dataclass(eq=False, slots=True)
class For(_Statement):
    target: Target
    start: Expr
    stop: Expr
    step: Expr
    body: tuple[Statement, ...]


@dataclass(eq=False, slots=True)
class ForEach(_Statement):
    """Over the items of a queue, or the elements of an array with one dimension."""

    targets: tuple[Target, ...]
    source: Expr
    body: tuple[Statement, ...]


@dataclass(eq=False, slots=True)
class Return(_Statement):
    value: Expr | None


@dataclass(eq=False, slots=True)
class Leave(_Statement):
    keyword: Literal["break", "continue"]


Statement: TypeAlias = (
    Assign | Update | Unpack | Evaluate | If | While | For | ForEach | Return | Leave
)
# Of a generator expression: a loop with no body, or a test.
Clause: TypeAlias = For | ForEach | Expr
Node: TypeAlias = Expr | Statement


@dataclass(eq=False, slots=True)
class CheckedEdge:
    record: Edge
    target: Event
    loop: For | ForEach | None  # with no body
    chance: Expr | None
    condition: Expr  # true for an `else`
    when: Expr | None  # its locals are the target's parameters
    delay: Expr
    priority: Expr
    arguments: tuple[Expr, ...]

    @property
    def parts(self) -> tuple[Node, ...]:
        """All that its source evaluates."""
        given: tuple[Node | None, ...] = (self.loop, self.chance, self.condition, self.delay)
        return *(part for part in given if part), self.priority, *self.arguments

    @property
    def is_else(self) -> bool:
        return symbols.is_else(self.record.condition)

    @property
    def is_way(self) -> bool:
        """Whether its acting keeps a later `else` from acting."""
        has_condition = bool(self.record.condition.strip()) and not self.is_else
        return has_condition or self.chance is not None

    @property
    def is_plain(self) -> bool:
        """Whether it acts just once, and at once, whenever its `condition` holds."""
        return not (self.loop or self.chance or self.is_else or self.when)


@dataclass(eq=False, slots=True)
class CheckedEvent:
    record: Event
    locals: dict[str, Type]  # name to type, parameters first
    changes: tuple[Statement, ...]
    edges: tuple[CheckedEdge, ...]
    # What checking it found, kept so that an unchanged event need not be checked again.
    diagnostics: tuple[Diagnostic, ...] = ()
    used: frozenset[str] = frozenset()


@dataclass(eq=False, slots=True)
class CheckedRun:
    """The run settings that are expressions. All but `stop_when` and `watch` are constant."""

    start: Event | None = None
    stop_time: Expr | None = None
    warm_up: Expr | None = None
    resolution: Expr | None = None
    time_step: Expr | None = None
    stop_when: Expr | None = None
    watch: dict[str, Expr] = field(default_factory=dict)
    # Each is scheduled from time 0, like an edge; its record is made up for the purpose.
    exogenous: tuple[CheckedEdge, ...] = ()


@dataclass(eq=False, slots=True)
class CheckedModel:
    """Complete only if there are no `errors`."""

    model: Model
    types: dict[str, Type]  # its kinds, and its entity
    symbols: dict[str, Symbol]
    functions: dict[str, Function | None]  # none for one with an error
    events: tuple[CheckedEvent, ...]
    outputs: dict[str, Expr]
    run: CheckedRun
    diagnostics: tuple[Diagnostic, ...]

    @property
    def errors(self) -> list[Diagnostic]:
        return [found for found in self.diagnostics if found.severity == "error"]

    @property
    def may_halt(self) -> bool:
        found = walk(*(change for event in self.events for change in event.changes))
        return any(isinstance(node, Call) and node.name == "halt" for node in found) or any(
            function.effects.halts for function in self.functions.values() if function
        )

    def roots(self) -> Iterator[Node]:
        """All the text that a run can evaluate, but for the bodies of functions."""
        run = self.run
        for event in self.events:
            yield from event.changes
        for edge in (*(edge for event in self.events for edge in event.edges), *run.exogenous):
            yield from (*edge.parts, edge.when) if edge.when else edge.parts
        for symbol in self.symbols.values():
            yield from filter(None, (*symbol.extents, symbol.initial))
        times = run.stop_time, run.warm_up, run.resolution, run.time_step
        yield from filter(None, (*times, run.stop_when))
        yield from (*self.outputs.values(), *run.watch.values())


children: Callable[[Node], Iterator[Node]] = nodes.children
walk: Callable[..., Iterator[Node]] = nodes.walk


def inner_name(name: str, place: Place) -> str:
    """For a local of one loop or generator expression, which no other text can name."""
    return f"{name}#{place.line}.{place.column}.{place.end_column}"


def holder_of(target: Target) -> Expr:
    """The local or variable that a store changes."""
    return target.of if isinstance(target, Attribute) else target


def stored_in(*roots: Node) -> Iterator[Target]:
    """The target of every assignment, update and loop."""
    for node in walk(*roots):
        if isinstance(node, Assign | Unpack | ForEach):
            yield from node.targets
        elif isinstance(node, Update | For):
            yield node.target
