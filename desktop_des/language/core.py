"""The core: the few things that the compiler and the exporters must know how to do.

Lowering makes it from the checked tree. Each node keeps the place where the user wrote what it
stands for, so that a failure or a narration can quote their text.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from desktop_des.language import nodes
from desktop_des.language.diagnostics import Place
from desktop_des.language.measures import MEASURES, Measure
from desktop_des.language.symbols import Key, Symbol
from desktop_des.language.types import KindType, Type
from desktop_des.language.variates import Variate
from desktop_des.model.refs import Ref
from desktop_des.model.values import Id, Scalar

DEFAULT_PRIORITY = 5


@dataclass(eq=False, slots=True)
class _Value(nodes.BaseNode):
    type: Type
    place: Place
    # Its value, if that hangs on parameters alone. Exported programs can still change those.
    constant: Scalar | None = field(default=None, kw_only=True)


@dataclass(eq=False, slots=True)
class Const(_Value):
    value: Scalar

    def __post_init__(self) -> None:
        self.constant = self.value


@dataclass(eq=False, slots=True)
class Clock(_Value):
    pass


@dataclass(eq=False, slots=True)
class Local(_Value):
    name: str


@dataclass(eq=False, slots=True)
class Element(_Value):
    """One value of a parameter, input or variable."""

    symbol: Symbol
    indices: tuple[Expr, ...] = ()


@dataclass(eq=False, slots=True)
class Holder(_Value):
    """A queue, a tally, an input, or part of an array. It is no value, but what one comes from."""

    symbol: Symbol
    indices: tuple[Expr, ...] = ()


@dataclass(eq=False, slots=True)
class Attribute(_Value):
    of: Expr
    index: int  # among the entity's attributes


@dataclass(eq=False, slots=True)
class Newborn(_Value):
    """An entity with the next id and the present time, whose other attributes are 0."""


@dataclass(eq=False, slots=True)
class Current(_Value):
    """What the target of an `Update` holds, so that its indices are evaluated once."""


@dataclass(eq=False, slots=True)
class Convert(_Value):
    """To a wider type; to bool by comparing with zero; or to a kind, failing outside its range."""

    operand: Expr


@dataclass(eq=False, slots=True)
class Negate(_Value):
    operand: Expr


@dataclass(eq=False, slots=True)
class Not(_Value):
    operand: Expr


@dataclass(eq=False, slots=True)
class Arithmetic(_Value):
    """Both operands have the type of the result."""

    operator: str
    left: Expr
    right: Expr


@dataclass(eq=False, slots=True)
class Compare(_Value):
    """A chain. A pair is compared as reals if either of the two is one."""

    operators: tuple[str, ...]
    operands: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Logic(_Value):
    operator: Literal["and", "or"]
    operands: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Choice(_Value):
    condition: Expr
    then: Expr
    otherwise: Expr


@dataclass(eq=False, slots=True)
class Maths(_Value):
    name: str
    arguments: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Row(_Value):
    """A table that is written out."""

    elements: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Repeated(_Value):
    """A table of one value, `count` times. `like` gives that count, for parameters that are set."""

    value: Expr
    count: int
    like: Expr | None = None


@dataclass(eq=False, slots=True)
class Mapped(_Value):
    """A table of the reals that `value` has as `counter` goes from 0 up to `length`."""

    counter: Local
    length: Expr
    value: Expr
    count: int  # the length, with the parameters' present values
    constants: tuple[float, ...] | None  # the values, if they hang on parameters alone


@dataclass(eq=False, slots=True)
class Reduce(_Value):
    """Of `value` at each turn of the clauses: loops with no body, assignments and tests."""

    how: str
    clauses: tuple[For | ForItems | Assign | Expr, ...]
    value: Expr
    counter: Expr | None  # what `argmin` gives, if not the position in the first loop


@dataclass(eq=False, slots=True)
class Function(nodes.BaseNode):
    """One that draws is made anew for each call, so as to have streams of its own."""

    owner: Ref
    name: str
    arity: int
    locals: dict[str, Type]  # parameters first
    body: Block
    result: Type
    changes: bool  # the state


@dataclass(eq=False, slots=True)
class Call(_Value):
    function: Function
    arguments: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Draw(_Value):
    """Its tables come before its other arguments. A stream is a number, or a key of its own."""

    variate: Variate
    tables: tuple[Table, ...]
    arguments: tuple[Expr, ...]
    stream: int | str
    substream: Expr | None = None  # evaluated first


@dataclass(eq=False, slots=True)
class Select(_Value):
    """Evaluates only the option that `index` picks, which is one of them unless `checked`."""

    index: Expr
    options: tuple[Expr, ...]
    checked: bool = False


@dataclass(eq=False, slots=True)
class Period(_Value):
    """Which period the clock is in."""

    lengths: Table
    repeat: Expr


@dataclass(eq=False, slots=True)
class Truncated(_Value):
    """The bounds are reals, and are evaluated once; then `value` until it lies within them."""

    low: Expr
    high: Expr
    value: Expr


@dataclass(eq=False, slots=True)
class Picked(_Value):
    """Whether adding `chance` takes the total of the event's `Choose` past its draw."""

    chance: Expr


@dataclass(eq=False, slots=True)
class Length(_Value):
    """Of a queue; or the number of a tally's observations."""

    of: Holder


@dataclass(eq=False, slots=True)
class Extent(_Value):
    """The length of an input, or of an array's next dimension."""

    of: Holder


@dataclass(eq=False, slots=True)
class Statistic(_Value):
    measure: Measure
    of: Element | Holder


@dataclass(eq=False, slots=True)
class Take(_Value):
    """An item of a queue. With several fields it can only be unpacked or dropped."""

    how: Literal["take", "take_last", "peek", "item"]
    of: Holder
    given: Expr | None = None  # the place of an `item`, or the value that `key` must have
    key: Key | None = None


@dataclass(eq=False, slots=True)
class Remove(_Value):
    """Whether a queue had an item whose field equals `wanted`. The first such is removed."""

    of: Holder
    key: Key
    wanted: Expr


@dataclass(eq=False, slots=True)
class Next(_Value):
    of: Holder


@dataclass(eq=False, slots=True)
class HasNext(_Value):
    of: Holder


@dataclass(eq=False, slots=True)
class EventCount(_Value):
    which: Literal["count", "pending"]
    event: Id


@dataclass(eq=False, slots=True)
class Remaining(_Value):
    """The time until the earliest match is due. The `ignored` arguments match anything."""

    event: Id
    arguments: tuple[Expr, ...]
    ignored: frozenset[int]


# fmt: off
Expr: TypeAlias = (
    Const | Clock | Local | Element | Current | Convert | Negate | Not | Arithmetic | Compare
    | Logic | Choice | Maths | Draw | Select | Period | Truncated | Length | Extent | Statistic
    | Take | Remove | Next | HasNext | EventCount | Picked | Remaining | Reduce | Call
    | Attribute | Newborn
)
# fmt: on
# Those that read a queue, a tally, an input or an array as a whole.
Reading: TypeAlias = Length | Extent | Statistic | Take | Remove | Next | HasNext
Table: TypeAlias = Row | Holder | Repeated | Mapped
Item: TypeAlias = Element | Holder
Target: TypeAlias = Local | Element | Attribute


@dataclass(eq=False, slots=True)
class _Action(nodes.BaseNode):
    place: Place


@dataclass(eq=False, slots=True)
class Assign(_Action):
    """Every value is evaluated before any is stored. A lone value goes to all targets."""

    targets: tuple[Target, ...]
    values: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Update(_Action):
    target: Target
    value: Expr


@dataclass(eq=False, slots=True)
class Unpack(_Action):
    targets: tuple[Target, ...]
    source: Take


@dataclass(eq=False, slots=True)
class Discard(_Action):
    """Evaluates something for its effect."""

    value: Expr


@dataclass(eq=False, slots=True)
class Put(_Action):
    of: Holder
    values: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Clear(_Action):
    of: Holder


@dataclass(eq=False, slots=True)
class Record(_Action):
    of: Holder
    value: Expr


@dataclass(eq=False, slots=True)
class Choose(_Action):
    """Begins an event's one choice, with a draw from 0 to 1 and a total of chances of 0."""

    draw: Draw


@dataclass(eq=False, slots=True)
class Halt(_Action):
    pass


@dataclass(eq=False, slots=True)
class If(_Action):
    condition: Expr
    then: Block
    otherwise: Block


@dataclass(eq=False, slots=True)
class While(_Action):
    condition: Expr
    body: Block


@dataclass(eq=False, slots=True)
class For(_Action):
    target: Target
    start: Expr
    stop: Expr
    step: Expr
    body: Block


@dataclass(eq=False, slots=True)
class ForItems(_Action):
    """Over a queue by position, so a body that takes from it makes the loop skip an item."""

    targets: tuple[Target, ...]
    of: Holder
    body: Block


@dataclass(eq=False, slots=True)
class Return(_Action):
    value: Expr | None


@dataclass(eq=False, slots=True)
class Fail(_Action):
    message: str


@dataclass(eq=False, slots=True)
class Leave(_Action):
    keyword: Literal["break", "continue"]


# fmt: off
Statement: TypeAlias = (
    Assign | Update | Unpack | Discard | Put | Clear | Record | Choose | Halt | If | While | For
    | ForItems | Return | Fail | Leave
)
# fmt: on
Block: TypeAlias = tuple[Statement, ...]
Node: TypeAlias = Expr | Table | Statement | Function

children: Callable[[Node], Iterator[Node]] = nodes.children
walk: Callable[..., Iterator[Node]] = nodes.walk


def operands(statement: Statement) -> Iterator[Node]:
    """What a statement itself evaluates, without the statements inside it."""
    return (part for part in children(statement) if isinstance(part, _Value))


def stores(node: Node) -> Iterator[tuple[Target, Expr | None]]:
    """What this node itself stores in, each with its value if that is an expression."""
    if isinstance(node, Assign):
        for place, target in enumerate(node.targets):
            yield target, node.values[place % len(node.values)]
    elif isinstance(node, Update):
        yield node.target, node.value
    elif isinstance(node, Call):
        for name, value in zip(node.function.locals, node.arguments, strict=False):
            yield Local(value.type, value.place, name), value
    elif isinstance(node, Mapped):
        yield node.counter, None
    elif isinstance(node, Unpack | ForItems):
        yield from ((target, None) for target in node.targets)
    elif isinstance(node, For):
        yield node.target, None


def holder_of(target: Target) -> Local | Element:
    """The local or variable that a store changes."""
    holder = target.of if isinstance(target, Attribute) else target
    assert isinstance(holder, Local | Element)
    return holder


def stored_in(*roots: Node) -> Iterator[Local | Element]:
    return (holder_of(target) for node in walk(*roots) for target, _ in stores(node))


def shortens_a_queue(node: Node) -> bool:
    return isinstance(node, Remove) or (isinstance(node, Take) and node.how.startswith("take"))


def changes_midway(*roots: Node) -> bool:
    """Whether a call in these can change a variable that another part of them has read."""
    return any(isinstance(node, Call) and node.function.changes for node in walk(*roots))


def inner_targets(*statements: Statement) -> Iterator[Local]:
    """The locals that lowering made for these statements, which no event or function lists."""
    found: dict[str, Local] = {}
    waiting = list(statements)
    for statement in waiting:
        waiting += (part for part in children(statement) if isinstance(part, Statement))
        for target, _ in stores(statement):
            if isinstance(target, Local) and "#" in target.name:
                found.setdefault(target.name, target)
    return iter(found.values())


def converted(value: Expr, type: Type) -> Expr:
    if value.type == type:
        return value
    known = None if value.constant is None else type.cast(value.constant)
    if isinstance(value, Const) and not isinstance(value.type, KindType):
        return Const(type, value.place, type.cast(value.value))
    return Convert(type, value.place, value, constant=known)


def bare(value: Expr) -> Expr:
    widens = isinstance(value, Convert) and not isinstance(value.type, KindType)
    return bare(value.operand) if widens and isinstance(value, Convert) else value


def length_of(table: Table) -> int:
    if isinstance(table, Row):
        return len(table.elements)
    if isinstance(table, Mapped):
        return table.count
    return table.count if isinstance(table, Repeated) else table.symbol.shape[-1]


def mean_of(symbol: Symbol) -> Statistic:
    """Of a measured variable; for an array, of any one element."""
    place, item = Place(symbol.owner), Element if symbol.type.is_number else Holder
    return Statistic(Type.REAL, place, MEASURES["mean"], item(symbol.type, place, symbol))
