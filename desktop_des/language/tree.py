"""The typed tree: a model with every name resolved and every conversion spelt out.

The engine and the translators all take a model's meaning from this, never from its text.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import Literal

from desktop_des.language.diagnostics import Diagnostic, Place
from desktop_des.model.records import Edge, Event, Model, QueueOrder, Slot
from desktop_des.model.refs import Ref
from desktop_des.model.values import Id, Scalar

NUMBERS = ("bool", "int", "real")  # each fits in the next


@dataclass(eq=False, slots=True)
class Symbol:
    """A parameter, input or variable. `type` is that of one element."""

    owner: Ref
    name: str
    type: str
    shape: tuple[int, ...] = ()
    extents: tuple[Expr, ...] = ()  # the expressions that gave a variable its shape
    values: Sequence[Scalar] = ()  # of a parameter or input, flattened
    initial: Expr | None = None
    tracked: bool = False
    repeats: bool = False  # an input that is read round and round
    fields: tuple[Slot, ...] = ()
    order: QueueOrder = "fifo"
    by: int = 0

    @property
    def kind(self) -> str:
        return self.owner.kind

    @property
    def measured(self) -> bool:
        """Whether a run's results hold its statistics. A tally is measured even if untracked."""
        return self.tracked or self.type == "tally"

    @property
    def size(self) -> int:
        return prod(self.shape)


@dataclass(eq=False, slots=True)
class Expr:
    """`type` is one of NUMBERS, or else queue, tally, input, array, fields or nothing."""

    type: str
    place: Place


@dataclass(eq=False, slots=True)
class Const(Expr):
    value: Scalar


@dataclass(eq=False, slots=True)
class Clock(Expr):
    pass


@dataclass(eq=False, slots=True)
class Local(Expr):
    name: str


@dataclass(eq=False, slots=True)
class Item(Expr):
    """A symbol or one of its elements. With too few indices, it is a part of the array."""

    symbol: Symbol
    indices: tuple[Expr, ...] = ()


@dataclass(eq=False, slots=True)
class Current(Expr):
    """What the target of an `Update` holds, so that its indices are evaluated once."""


@dataclass(eq=False, slots=True)
class Convert(Expr):
    """To a wider type, or to bool by comparing with zero."""

    operand: Expr


@dataclass(eq=False, slots=True)
class Unary(Expr):
    operator: Literal["-", "not"]
    operand: Expr


@dataclass(eq=False, slots=True)
class Binary(Expr):
    """Both operands have the type of the result."""

    operator: str
    left: Expr
    right: Expr


@dataclass(eq=False, slots=True)
class Compare(Expr):
    """A chain. A pair is compared as reals if either of the two is one."""

    operators: tuple[str, ...]
    operands: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Logic(Expr):
    operator: Literal["and", "or"]
    operands: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Choice(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr


@dataclass(eq=False, slots=True)
class Call(Expr):
    """A mathematical function, or `halt`."""

    name: str
    arguments: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Row(Expr):
    """A list written out, as the weights of `discrete` may be."""

    elements: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Draw(Expr):
    """`form` is a key of `builtins.FORMS`. A stream is a named number or a key of its own."""

    form: str
    arguments: tuple[Expr, ...]
    stream: int | str


@dataclass(eq=False, slots=True)
class Select(Expr):
    """Evaluates only the option that `index` picks, which is always one of them."""

    index: Expr
    options: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Period(Expr):
    """Which of `count` periods the clock is in. `lengths` is a table, or one real for all."""

    lengths: Expr
    count: int
    repeat: Expr


@dataclass(eq=False, slots=True)
class Truncated(Expr):
    """The bounds are reals, and are evaluated once; then `value` until it lies within them."""

    low: Expr
    high: Expr
    value: Expr


@dataclass(eq=False, slots=True)
class Method(Expr):
    """An operation on, or a statistic of, a queue, tally, input or tracked variable."""

    name: str
    receiver: Item
    arguments: tuple[Expr, ...] = ()
    field: int = 0  # the one that `remove` matches


@dataclass(eq=False, slots=True)
class Census(Expr):
    name: Literal["count", "pending"]
    event: Id


Target = Local | Item


@dataclass(eq=False, slots=True)
class Statement:
    place: Place


@dataclass(eq=False, slots=True)
class Assign(Statement):
    """Every value is evaluated before any is stored. A lone value goes to all targets."""

    targets: tuple[Target, ...]
    values: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Update(Statement):
    target: Target
    value: Expr


@dataclass(eq=False, slots=True)
class Unpack(Statement):
    targets: tuple[Target, ...]
    source: Method


@dataclass(eq=False, slots=True)
class Evaluate(Statement):
    value: Expr


@dataclass(eq=False, slots=True)
class If(Statement):
    condition: Expr
    then: tuple[Statement, ...]
    otherwise: tuple[Statement, ...]


@dataclass(eq=False, slots=True)
class While(Statement):
    condition: Expr
    body: tuple[Statement, ...]


@dataclass(eq=False, slots=True)
class For(Statement):
    target: Target
    start: Expr
    stop: Expr
    step: Expr
    body: tuple[Statement, ...]


@dataclass(eq=False, slots=True)
class Leave(Statement):
    keyword: Literal["break", "continue"]


@dataclass(eq=False, slots=True)
class CheckedEdge:
    record: Edge
    target: Event
    condition: Expr
    delay: Expr
    priority: Expr
    arguments: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class CheckedEvent:
    record: Event
    locals: dict[str, str]  # name to type, parameters first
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
    symbols: dict[str, Symbol]
    events: tuple[CheckedEvent, ...]
    outputs: dict[str, Expr]
    run: CheckedRun
    diagnostics: tuple[Diagnostic, ...]

    @property
    def errors(self) -> list[Diagnostic]:
        return [found for found in self.diagnostics if found.severity == "error"]

    def actions(self) -> Iterator[Expr | Statement]:
        """All that runs in an event: its changes, and the parts of its edges."""
        for event in self.events:
            yield from event.changes
            for edge in event.edges:
                yield from (edge.condition, edge.delay, edge.priority, *edge.arguments)

    @property
    def may_halt(self) -> bool:
        nodes = walk(*(change for event in self.events for change in event.changes))
        return any(isinstance(node, Call) and node.name == "halt" for node in nodes)


def children(node: Expr | Statement) -> Iterator[Expr | Statement]:
    for name in node.__dataclass_fields__:
        value = getattr(node, name)
        for part in value if isinstance(value, tuple) else (value,):
            if isinstance(part, Expr | Statement):
                yield part


def walk(*roots: Expr | Statement) -> Iterator[Expr | Statement]:
    """Every node, each before its children."""
    waiting = list(reversed(roots))
    while waiting:
        node = waiting.pop()
        yield node
        waiting.extend(reversed(list(children(node))))


def stored_in(*roots: Expr | Statement) -> Iterator[Target]:
    """The target of every assignment, update and loop."""
    return (target for node in walk(*roots) for target, _ in stores(node))


def stores(node: Expr | Statement) -> Iterator[tuple[Target, Expr | None]]:
    """What this node itself stores in, each with its value if that is an expression."""
    if isinstance(node, Assign):
        for place, target in enumerate(node.targets):
            yield target, node.values[place % len(node.values)]
    elif isinstance(node, Update):
        yield node.target, node.value
    elif isinstance(node, Unpack):
        yield from ((target, None) for target in node.targets)
    elif isinstance(node, For):
        yield node.target, None


def alternatives(condition: Expr) -> list[Expr]:
    if isinstance(condition, Logic) and condition.operator == "or":
        return [part for operand in condition.operands for part in alternatives(operand)]
    return [condition]


def filling(symbol: Symbol) -> tuple[list[str], Statement]:
    """Giving a variable its initial value, and the locals that takes.

    It is a loop over every element, so that a random initial value is drawn for each.
    """
    value = symbol.initial
    assert value is not None
    place, zero, one = value.place, Const("int", value.place, 0), Const("int", value.place, 1)
    counters = tuple(Local("int", place, str(dimension)) for dimension in range(len(symbol.shape)))
    if isinstance(value, Item) and value.type not in NUMBERS:
        value = Item(value.symbol.type, place, value.symbol, counters)
        value = value if value.type == symbol.type else Convert(symbol.type, place, value)
    statement: Statement = Assign(place, (Item(symbol.type, place, symbol, counters),), (value,))
    for counter, extent in reversed(list(zip(counters, symbol.extents, strict=True))):
        statement = For(place, counter, zero, extent, one, (statement,))
    return [counter.name for counter in counters], statement
