"""What the search for any trap needs to know about a model that has no errors."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple, TypeGuard, assert_never

from desktop_des.language import tree
from desktop_des.language.check.source import text_at
from desktop_des.language.check.traps.budget import spend
from desktop_des.language.constants import value_of
from desktop_des.language.diagnostics import Place
from desktop_des.language.nodes import BaseNode, field_names
from desktop_des.language.types import Type
from desktop_des.model.edits import unused_name

Edge = tree.CheckedEdge
# An enclosing condition, and whether it holds.
Guard = tuple[tree.Expr, bool]


class Trap(NamedTuple):
    message: str
    place: Place


class Store(NamedTuple):
    """A change to a variable, queue or local.

    `sign` is 1 where it goes up, -1 where it goes down, and 0 where that cannot be told.
    `amount` is what is added or subtracted; `value` is what is stored by any other assignment.
    """

    event: tree.CheckedEvent
    statement: tree.Statement
    guards: tuple[Guard, ...]
    target: tree.Target  # never an attribute
    sign: int = 0
    amount: tree.Expr | None = None
    value: tree.Expr | None = None
    constant: float | None = None  # the value, if it is one


_LEAVES = (tree.Const, tree.Local, tree.Current, tree.Clock)
_QUEUE_SIGNS = {"put": 1, "take": -1, "take_last": -1, "remove": -1, "clear": 0}


class ModelFacts:
    def __init__(self, checked: tree.CheckedModel) -> None:
        self.checked = checked
        self.events = {event.record.name: event for event in checked.events}
        run = checked.run
        self.stop_time = value_of(run.stop_time)
        # The edges that can schedule something.
        self.leaving = {
            name: [edge for edge in event.edges if _schedules(edge)]
            for name, event in self.events.items()
        }
        self.entering: dict[str, list[Edge]] = defaultdict(list)
        for edge in (*self.edges(), *run.exogenous):
            self.entering[edge.target.name].append(edge)
        self._stores: dict[tree.CheckedEvent, list[Store]] = {}
        self._settings: dict[tree.Symbol, dict[object, Store]] = {}
        self._later: dict[tree.Symbol, list[Store]] = {}
        self._definitions: dict[tree.CheckedEvent, dict[str, tree.Expr]] = {}

    def edges(self) -> Iterator[Edge]:
        return (edge for edges in self.leaving.values() for edge in edges)

    def runs_only_first(self, event: tree.CheckedEvent) -> bool:
        return event.record is self.checked.run.start and not self.entering[event.record.name]

    def acts_once(self, edge: Edge) -> bool:
        source = self.events.get(edge.record.source)
        return source is None or (self.runs_only_first(source) and not edge.loop)

    def stores_in(self, event: tree.CheckedEvent) -> list[Store]:
        if event not in self._stores:
            self._stores[event] = [
                store
                for statement, guards in statements(event.changes)
                for store in _stores(event, statement, guards)
            ]
        spend(len(self._stores[event]))
        return self._stores[event]

    @cached_property
    def stores_to(self) -> dict[tree.Symbol, list[Store]]:
        found = defaultdict(list)
        for event in self.checked.events:
            for store in self.stores_in(event):
                if isinstance(store.target, tree.Item):
                    found[store.target.symbol].append(store)
        return found

    @cached_property
    def indexed_freely(self) -> set[tree.Symbol]:
        """The arrays in which the run chooses which element to change."""
        return {
            symbol
            for symbol, stores in self.stores_to.items()
            for store in stores
            if isinstance(store.target, tree.Item) and None in map(value_of, store.target.indices)
        }

    def first_value(self, item: tree.Item) -> float | None:
        """What a variable holds once the run has started, if that can be told."""
        symbol = item.symbol
        spend(len(parts(symbol.initial or item)))
        if symbol not in self._settings:
            stores = self.stores_to.get(symbol, [])
            self._settings[symbol] = {
                form(store.target): store for store in stores if self.runs_only_first(store.event)
            }
        if settings := self._settings[symbol]:
            setting = settings.get(form(item))
            return setting.constant if setting else None
        if isinstance(symbol.initial, tree.Item) and symbol.initial.type == Type.ARRAY:
            table = tree.Item(symbol.type, item.place, symbol.initial.symbol, item.indices)
            return value_of(table)
        return value_of(symbol.initial) if symbol.initial else 0

    def later_stores(self, symbol: tree.Symbol) -> list[Store]:
        """All but those of a start event that only sets the run up."""
        if symbol not in self._later:
            stores = self.stores_to.get(symbol, [])
            self._later[symbol] = [s for s in stores if not self.runs_only_first(s.event)]
        return self._later[symbol]

    def meaning(self, node: tree.Expr, event: tree.CheckedEvent | None) -> tree.Expr:
        """What a local stands for, if it is assigned only once; otherwise the node itself."""
        node = bare(node)
        if event is None or not isinstance(node, tree.Local):
            return node
        if event not in self._definitions:
            own = [(s.target.name, s) for s in self.stores_in(event) if _is_local(s.target)]
            times = Counter(name for name, _ in own)
            self._definitions[event] = {
                name: store.value
                for name, store in own
                if times[name] == 1 and store.value and not store.guards
            }
        meant = bare(self._definitions[event].get(node.name, node))
        spend(len(parts(meant)))  # the caller will go through it
        return meant

    def text(self, node: tree.Node) -> str:
        return text_at(self.checked.model, node.place)

    def operand(self, node: tree.Expr) -> str:
        """Its text, in brackets unless it can stand beside any operator."""
        simple = isinstance(bare(node), tree.Const | tree.Item | tree.Local)
        return self.text(node) if simple else f"({self.text(node)})"

    def text_with(self, whole: tree.Expr, part: tree.Expr, new: str) -> str:
        return self.text(whole).replace(self.text(part), new, 1)

    def new_name(self, wish: str, taken: Iterable[str] = ()) -> str:
        local_names = (name for event in self.checked.events for name in event.locals)
        return unused_name(wish, {*self.checked.symbols, *local_names, *taken})


def _is_local(target: tree.Target) -> TypeGuard[tree.Local]:
    return isinstance(target, tree.Local)


def _schedules(edge: Edge) -> bool:
    return edge.record.kind == "schedule" and value_of(edge.condition) is not False


def bare(node: tree.Expr) -> tree.Expr:
    while isinstance(node, tree.Convert):
        node = node.operand
    return node


def form(node: object) -> object:
    """Equal for expressions that are written alike, whatever their places and streams."""
    spend()
    match node:
        case tuple():
            return tuple(map(form, node))
        case tree.Convert():
            return form(node.operand)
        case BaseNode():
            fields = (
                f for f in field_names(node) if f not in ("type", "place", "stream", "folding")
            )
            return type(node), *(form(getattr(node, field)) for field in fields)
    return node


def statements(
    block: Iterable[tree.Statement], guards: tuple[Guard, ...] = ()
) -> Iterator[tuple[tree.Statement, tuple[Guard, ...]]]:
    for statement in block:
        spend(1 + len(guards))
        yield statement, guards
        match statement:
            case tree.If():
                yield from statements(statement.then, (*guards, (statement.condition, True)))
                yield from statements(statement.otherwise, (*guards, (statement.condition, False)))
            case tree.While():
                yield from statements(statement.body, (*guards, (statement.condition, True)))
            case tree.For():
                yield from statements(statement.body, (*guards, (statement.stop, True)))
            case tree.ForEach():
                yield from statements(statement.body, (*guards, (statement.source, True)))
            case tree.Assign() | tree.Update() | tree.Unpack() | tree.Evaluate():
                pass
            case tree.Leave() | tree.Return():
                pass
            case _:
                assert_never(statement)


def _stores(
    event: tree.CheckedEvent, statement: tree.Statement, guards: tuple[Guard, ...]
) -> Iterator[Store]:
    evaluated: tuple[tree.Expr, ...] = ()
    pairs: Iterable[tuple[tree.Target, tree.Expr | None]] = ()
    match statement:
        case tree.Assign():
            evaluated = statement.values
            values = evaluated if len(evaluated) > 1 else evaluated * len(statement.targets)
            pairs = zip(statement.targets, values, strict=True)
        case tree.Update():
            evaluated, pairs = (statement.value,), [(statement.target, statement.value)]
        case tree.Unpack():
            evaluated, pairs = (statement.source,), [(t, None) for t in statement.targets]
        case tree.For():
            pairs = [(statement.target, None)]
        case tree.Evaluate():
            evaluated = (statement.value,)
        case tree.ForEach():
            pairs = [(target, None) for target in statement.targets]
        case tree.Return():
            evaluated = (statement.value,) if statement.value else ()
        case tree.If() | tree.While() | tree.Leave():
            pass
        case _:
            assert_never(statement)
    nodes = parts(*evaluated)
    for target, value in (pair for pair in pairs if not isinstance(pair[0], tree.Attribute)):
        spend(len(nodes))
        if value and (step := _step(target, bare(value))):
            yield Store(event, statement, guards, target, *step)
        else:
            yield Store(event, statement, guards, target, value=value, constant=value_of(value))
    for node in nodes:
        if isinstance(node, tree.Method) and node.name in _QUEUE_SIGNS:
            yield Store(event, statement, guards, node.receiver, _QUEUE_SIGNS[node.name])
        elif isinstance(node, tree.FunctionCall) and node.function.effects.changes:
            for inner, tests in statements(node.function.body, guards):
                yield from (s for s in _stores(event, inner, tests) if not _is_local(s.target))


def _step(target: tree.Target, value: tree.Expr) -> tuple[int, tree.Expr] | None:
    """The sign and amount, if storing this adds to the target or subtracts from it."""

    def is_target(node: tree.Expr) -> bool:
        node = bare(node)
        return isinstance(node, tree.Current) or (
            type(node) is type(target) and form(node) == form(target)
        )

    if not isinstance(value, tree.Binary) or value.operator not in ("+", "-"):
        return None
    sign = 1 if value.operator == "+" else -1
    if is_target(value.left):
        return -sign if (value_of(value.right) or 0) < 0 else sign, value.right
    if sign > 0 and is_target(value.right):
        return 1, value.left
    inner = _step(target, bare(value.left))
    return inner if inner and inner[0] == sign else None


def parts(*roots: tree.Expr) -> list[tree.Expr]:
    """Every node of these expressions. It runs at each keystroke, so it spares `tree.walk`."""
    found = list(roots)
    for node in found:
        if isinstance(node, _LEAVES):
            continue
        if isinstance(node, tree.Item):
            found += node.indices
        elif isinstance(node, tree.Binary):
            found += node.left, node.right
        elif isinstance(node, tree.Convert):
            found.append(node.operand)
        elif isinstance(node, tree.Method):
            found += node.receiver, *node.arguments
        elif isinstance(node, tree.Compare):
            found += node.operands
        elif isinstance(node, tree.Draw):
            found += (*node.arguments, node.substream) if node.substream else node.arguments
        else:
            found += (part for part in tree.children(node) if isinstance(part, tree.Expr))
    spend(len(found))
    return found


def is_random(node: tree.Expr) -> bool:
    return any(
        isinstance(part, tree.Draw)
        or (isinstance(part, tree.FunctionCall) and part.function.effects.draws)
        for part in parts(node)
    )


def arrow(edge: Edge) -> str:
    return f"{edge.record.source} → {edge.target.name}"


def listed(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last
