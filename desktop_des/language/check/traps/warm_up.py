"""Finds results that mix what the warm-up resets with what it does not.

Tallies start again when the warm-up ends. Counts of events, variables and the clock go on.
"""

import heapq
import math
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple

from desktop_des.language import tree
from desktop_des.language.check.traps.budget import spend
from desktop_des.language.check.traps.conditions import MIRRORED, Clause, clauses
from desktop_des.language.check.traps.delays import spread_of, ticks
from desktop_des.language.check.traps.facts import (
    ModelFacts,
    Store,
    Trap,
    bare,
    listed,
    parts,
    statements,
)
from desktop_des.language.constants import value_of
from desktop_des.language.measures import MEASURES
from desktop_des.language.types import Type

_MOST_NAMED = 3


class _Span(NamedTuple):
    """How a value grows with the run: as these powers of the whole run and of its measured part.

    `counts` and `times` are its terms that cover the whole run.
    """

    whole: int = 0
    measured: int = 0
    counts: tuple[tree.Expr, ...] = ()
    times: tuple[tree.Expr, ...] = ()

    @property
    def is_mixed(self) -> bool:
        return self.whole * self.measured < 0

    @property
    def is_wrong(self) -> bool:
        return self.is_mixed or bool(self.whole and self.counts)

    def joined(self, other: "_Span", power: int) -> "_Span":
        return _Span(
            self.whole + power * other.whole,
            self.measured + power * other.measured,
            self.counts + other.counts,
            self.times + other.times,
        )


_MEASURED = _Span(measured=1)


def find(facts: ModelFacts) -> Iterator[Trap]:
    setting = facts.checked.run.warm_up
    if setting is None or not value_of(setting):
        return
    spans = _Spans(facts, setting)
    for output in facts.checked.outputs.values():
        if (span := spans.of(output)) and span.is_wrong:
            yield Trap(spans.message(span), output.place)
    # Changes may count what they like, but a rate worked out there can be mixed too.
    for event in facts.checked.events:
        for store in facts.stores_in(event):
            value = store.value
            if isinstance(value, tree.Binary) and (span := spans.of(value)) and span.is_mixed:
                yield Trap(spans.message(span), value.place)


class _Spans:
    def __init__(self, facts: ModelFacts, setting: tree.Expr) -> None:
        self._facts = facts
        self._setting = setting
        self._warm_up = float(value_of(setting) or 0)
        self._events = {event.record.id: event for event in facts.checked.events}
        self._kinds: dict[tree.Symbol, Literal["whole", "measured", "other"]] = {}
        self._flags: dict[tree.Symbol, bool] = {}

    def of(self, node: tree.Expr, divides: bool = False) -> _Span | None:
        """None where it cannot be told."""
        node = bare(node)
        spend()
        if (value := value_of(node)) is not None:
            return self._constant(node, value) if divides else _Span()
        match node:
            case tree.Clock():
                return _Span(whole=1, times=(node,))
            case tree.EventCount(name="count") if self._spans_warm_up(self._events[node.event]):
                return _Span(whole=1, counts=(node,))
            case tree.Method(name="len" | "total") if node.receiver.type == Type.TALLY:
                return _MEASURED
            case tree.Method() if node.name in MEASURES:
                return _Span()
            case tree.Item() if node.symbol.kind == "variable":
                kinds = {"whole": _Span(whole=1, counts=(node,)), "measured": _MEASURED}
                return kinds.get(self._kind(node.symbol))
            case tree.Binary(operator="*" | "/" | "//"):
                is_ratio = node.operator != "*"
                left, right = self.of(node.left, divides), self.of(node.right, divides != is_ratio)
                return left.joined(right, -1 if is_ratio else 1) if left and right else None
            case tree.Binary(operator="+" | "-"):
                return self._sum(node, divides)
            case tree.Unary(operator="-"):
                return self.of(node.operand, divides)
            case tree.Call(name="abs" | "min" | "max" | "int" | "round" | "floor" | "ceil"):
                return self._either(node.arguments, divides)
            case tree.Choice():
                return self._either((node.then, node.otherwise), divides)
        return None

    def _constant(self, node: tree.Expr, value: float) -> _Span:
        """A divisor may be a length of time, or hold one as a factor."""
        stop_time = self._facts.stop_time or math.nan
        if math.isclose(value, stop_time):
            return _Span(whole=1, times=(node,))
        if math.isclose(value, stop_time - self._warm_up):
            return _MEASURED
        if isinstance(node, tree.Binary) and node.operator in ("*", "/"):
            factors = (node.left, node.right) if node.operator == "*" else (node.left,)
            spans = (self._constant(bare(factor), value_of(factor) or 0) for factor in factors)
            return next((span for span in spans if span != _Span()), _Span())
        return _Span()

    def _sum(self, node: tree.Binary, divides: bool) -> _Span | None:
        if node.operator == "+":
            return self._either((node.left, node.right), divides)
        if isinstance(bare(node.left), tree.Clock):
            return _MEASURED if value_of(node.right) == self._warm_up else None
        left, right = self.of(node.left), self.of(node.right)
        if not (left and right):
            return None
        if left.whole > 0 and value_of(node.right) is not None:
            return None  # what the warm-up added may be known
        are_counts = left.whole == right.whole == 1 and node.type == Type.INT
        if are_counts and not any(map(_is_product, parts(node))):
            return None  # arrivals less departures is a level
        return _worst([left, right])

    def _either(self, nodes: tuple[tree.Expr, ...], divides: bool) -> _Span | None:
        spans = [self.of(node, divides) for node in nodes if value_of(node) is None]
        known = [span for span in spans if span]
        return _worst(known) if known and len(known) == len(spans) else None

    def _spans_warm_up(self, event: tree.CheckedEvent) -> bool:
        return event.record.name in self._early and not self._facts.runs_only_first(event)

    @cached_property
    def _early(self) -> set[str]:
        """The events that may run before the warm-up ends."""
        facts, run = self._facts, self._facts.checked.run
        waiting = [(spread_of(facts, edge).least, edge.target.name) for edge in run.exogenous]
        waiting += [(0, run.start.name)] if run.start else []
        heapq.heapify(waiting)
        early: set[str] = set()
        while waiting and waiting[0][0] < ticks(self._warm_up):
            time, name = heapq.heappop(waiting)
            if name not in early:
                early.add(name)
                for edge in facts.leaving[name]:
                    tests = self._clauses([(edge.condition, True)], facts.events[name])
                    if not any(map(self._waits, tests)):
                        due = time + spread_of(facts, edge).least
                        heapq.heappush(waiting, (due, edge.target.name))
        return early

    def _clauses(
        self, guards: list[tuple[tree.Expr, bool]], event: tree.CheckedEvent
    ) -> list[Clause]:
        return clauses(guards, lambda node: self._facts.meaning(node, event))

    def _waits(self, clause: Clause) -> bool:
        """Whether it reads as `clock >= warm_up` does, or as a time noted earlier would."""
        left, relation, right, _ = clause
        if right is not None and value_of(left) is not None:
            left, relation, right = right, MIRRORED[relation], left
        is_time = isinstance(left, tree.Clock | tree.Local | tree.Item) and left.type == Type.REAL
        return is_time and relation in (">", ">=") and value_of(right) == self._warm_up

    def _kind(self, symbol: tree.Symbol) -> Literal["whole", "measured", "other"]:
        """What a variable covers, if it is a counter: one that is only ever added to."""
        if symbol not in self._kinds:
            stores = self._facts.later_stores(symbol)
            kinds = {self._kind_of_store(store) for store in stores}
            self._kinds[symbol] = "other"
            if "other" not in kinds and any(self._spans_warm_up(store.event) for store in stores):
                self._kinds[symbol] = "whole" if "whole" in kinds else "measured"
        return self._kinds[symbol]

    def _kind_of_store(self, store: Store) -> str:
        if store.sign <= 0 or store.amount is None or _may_be_negative(bare(store.amount)):
            return "other"
        if not self._spans_warm_up(store.event):
            return "measured"
        if any(map(self._waits, self._clauses(list(store.guards), store.event))):
            return "measured"
        read = parts(store.amount, *(condition for condition, _ in store.guards))
        read += parts(*{self._facts.meaning(node, store.event) for node in read} - set(read))
        return "other" if any(map(self._tells_time, read)) else "whole"

    def _tells_time(self, node: tree.Expr) -> bool:
        """Whether it may be how the model keeps the warm-up out for itself."""
        if isinstance(node, tree.Compare | tree.Call):
            operands = node.operands if isinstance(node, tree.Compare) else node.arguments
            values = [value_of(operand) for operand in operands]
            has_clock = any(isinstance(bare(operand), tree.Clock) for operand in operands)
            return self._warm_up in values or (has_clock and any(values))
        if not isinstance(node, tree.Item) or node.symbol.kind != "variable":
            return False
        if node.symbol not in self._flags:
            stores = self._facts.later_stores(node.symbol)
            self._flags[node.symbol] = bool(stores) and all(map(self._sets_flag, stores))
        return self._flags[node.symbol]

    def _sets_flag(self, store: Store) -> bool:
        guards = [*store.guards, *([(store.value, True)] if store.value else [])]
        tests = self._clauses(guards, store.event)
        return not self._spans_warm_up(store.event) or any(map(self._waits, tests))

    def message(self, span: _Span) -> str:
        facts, warm_up = self._facts, self._facts.operand(self._setting)
        counts = {facts.text(node): node for node in span.counts[:_MOST_NAMED]}
        times = list(dict.fromkeys(facts.text(node) for node in span.times[:_MOST_NAMED]))
        remedies = [self._recount(node, warm_up) for node in counts.values()]
        remedies += (f"Write '({time} - {warm_up})' instead of '{time}'." for time in times)
        subjects = [*counts, *times]
        covers = "cover" if len(subjects) > 1 else "covers"
        others = "the rest of this formula leaves" if span.is_mixed else "the statistics leave"
        return (
            f"{listed(subjects)} {covers} the whole run, but {others} out the warm-up, "
            f"which ends at {self._warm_up:g}. {' '.join(remedies)}"
        )

    def _recount(self, node: tree.Expr, warm_up: str) -> str:
        facts, text = self._facts, self._facts.text(node)
        if isinstance(node, tree.EventCount):
            event = self._events[node.event].record.name
            tally = facts.new_name(f"{event.lower()}_runs" if event.isidentifier() else "runs")
            return (
                f"Declare a tally '{tally}', add '{tally}.record(1)' to the changes of {event}, "
                f"and write 'len({tally})' instead of '{text}'."
            )
        assert isinstance(node, tree.Item)
        stores, name = self._facts.later_stores(node.symbol), node.symbol.name
        old, event = facts.text(stores[0].statement), stores[0].event.record.name
        likewise = ", and likewise wherever else it grows" if len(stores) > 1 else ""
        if node.symbol not in self._steering:
            return f"In {event}, write 'if clock >= {warm_up}: {old}' instead of '{old}'{likewise}."
        copy = facts.new_name(f"measured_{name}")
        new = re.sub(rf"\b{re.escape(name)}\b", copy, old)
        return (
            f"Declare '{copy}' like {name}. In {event}, add 'if clock >= {warm_up}: {new}' after "
            f"'{old}'{likewise}. Here, write '{copy}' instead of '{name}'."
        )

    @cached_property
    def _steering(self) -> set[tree.Symbol]:
        """The variables that the run itself reads, which must go on counting from the start."""
        checked = self._facts.checked
        roots: list[tree.Node] = [checked.run.stop_when] if checked.run.stop_when else []
        for event in checked.events:
            stores = self._facts.stores_in(event)
            additions = {store.statement: store.amount for store in stores if store.amount}
            for statement, guards in statements(event.changes):
                if not isinstance(statement, tree.If | tree.While | tree.For | tree.ForEach):
                    roots += additions.get(statement, statement), *(g for g, _ in guards[-1:])
            for edge in event.edges:
                roots += edge.condition, edge.delay, edge.priority, *edge.arguments
                roots += filter(None, (edge.loop, edge.chance, edge.when))
        return {node.symbol for node in tree.walk(*set(roots)) if isinstance(node, tree.Item)}


def _worst(spans: list[_Span]) -> _Span:
    """For terms that are added, or are alternatives."""
    worst = max(spans, key=lambda span: (span.is_wrong, abs(span.whole) + abs(span.measured)))
    alike = [span for span in spans if span[:2] == worst[:2]]
    counts = tuple(node for span in alike for node in span.counts)
    return worst._replace(counts=counts, times=tuple(n for span in alike for n in span.times))


def _is_product(node: tree.Expr) -> bool:
    return isinstance(node, tree.Binary) and node.operator == "*"


def _may_be_negative(amount: tree.Expr) -> bool:
    """Whether it looks like a step of a random walk, whose sum is a position and no count."""
    return any(
        (isinstance(part, tree.Const) and part.value < 0)
        or (isinstance(part, tree.Unary) and part.operator == "-")
        or (
            isinstance(part, tree.Draw)
            and part.form == "normal"
            and not value_of(part.arguments[0])
        )
        for part in parts(amount)
    )
