"""Expressions as C.

C does not say in which order operands are evaluated. So whatever has an effect, and whatever that
effect could alter, is first put in a temporary, in the model's order.
"""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import assert_never

from desktop_des.language import core
from desktop_des.language.reducing import spelt_out
from desktop_des.language.symbols import Key, Symbol
from desktop_des.language.types import EntityType, KindType, Type
from desktop_des.model.values import INT_MIN, Id, Scalar
from desktop_des.translate.programs.listing import Listing

_OPERATORS = {
    "+": "add",
    "-": "subtract",
    "*": "multiply",
    "/": "divide",
    "//": "floor_divide",
    "%": "modulo",
    "**": "power",
}
_ROUNDINGS = {"int": "trunc", "round": "rint", "floor": "floor", "ceil": "ceil"}
_LONGEST_ON_STACK = 10_000


def c_type(type: Type) -> str:
    return "double" if type == Type.REAL else "Entity" if isinstance(type, EntityType) else "Int"


def zero(type: Type) -> str:
    return "{0}" if isinstance(type, EntityType) else "0"


def member(type: Type) -> str:
    return "r" if type == Type.REAL else "e" if isinstance(type, EntityType) else "i"


def letter(type: Type) -> str:
    """How the runtime is told a type, where a kind is only an int."""
    return "i" if isinstance(type, KindType) else type.name[0]


def key_text(key: Key) -> str:
    return f"{{{key.field}, '{letter(key.type)}', {key.attribute or 0}}}"


def literal(value: Scalar) -> str:
    if isinstance(value, float):
        return {math.inf: "INFINITY", -math.inf: "-INFINITY"}.get(value) or repr(value)
    return "INT64_MIN" if value == INT_MIN else str(int(value))


def string(text: str) -> str:
    """Every byte that could end the string, start a trigraph or hide something is in octal."""
    safe = (32 <= byte < 127 and chr(byte) not in '"\\?' for byte in text.encode())
    pairs = zip(text.replace("\0", " ").encode(), safe, strict=True)
    return '"' + "".join(chr(byte) if ok else f"\\{byte:03o}" for byte, ok in pairs) + '"'


class CExpressions:
    """Each method may write statements to `out` before giving the text of an expression."""

    def __init__(
        self, out: Listing, symbols: Mapping[Symbol, str], events: Mapping[Id, str]
    ) -> None:
        self.out, self.symbols, self.events = out, symbols, events
        self.streams: dict[core.Draw, str] = {}
        self.sorted_tables: dict[core.Draw, str] = {}
        self.locals: dict[str, str] = {}
        self.current = ""
        self.words: dict[Type, list[str]] = {}  # the constants of each kind
        self.attributes: list[str] = []
        self.functions: dict[core.Function, str] = {}
        self.write_block: Callable[[core.Block], None] = lambda _: None
        self._alters = self.changes_midway = False
        self._numbers = itertools.count(1)

    def shown(self, type: Type | None) -> str:
        """How the runtime is told the type of what it prints or reads."""
        if type in self.words:
            return chr(ord("A") + list(self.words).index(type))
        return letter(type or Type.INT)

    def begin_function(self) -> None:
        self._numbers = itertools.count(1)

    def begin(self, *roots: core.Node) -> None:
        nodes = core.walk(*roots)
        self._alters = any(core.shortens_a_queue(n) or isinstance(n, core.Next) for n in nodes)
        self.changes_midway = core.changes_midway(*roots)
        self._alters |= self.changes_midway

    def introduce(self, *locals: core.Local) -> None:
        for local in locals:
            self.locals[local.name] = self.temporary(c_type(local.type), zero(local.type))
            self.out.add(f"(void){self.locals[local.name]};")

    def temporary(self, type: str, value: str) -> str:
        name = f"t{next(self._numbers)}"
        self.out.add(f"{type}{'' if type[-1] == '*' else ' '}{name} = {value};")
        return name

    def repeatable(self, node: core.Expr) -> str:
        """The value, in a form that is cheap and safe to repeat."""
        text = self.value(node)
        is_temporary = text[0] == "t" and text[1:].isdigit()
        return (
            text
            if is_temporary or isinstance(node, core.Const)
            else self.temporary(c_type(node.type), text)
        )

    def deferred(self, write: Callable[[], str]) -> tuple[list[str], str]:
        """An expression, and the statements that it needs, which are not yet written."""
        lines, depth = self.out.lines, self.out.depth
        self.out.lines, self.out.depth = [], 0
        text = write()
        needed, self.out.lines, self.out.depth = self.out.lines, lines, depth
        return needed, text

    def values(self, nodes: Sequence[core.Expr]) -> str:
        """An array of `Value`."""
        listed = [f"{{.{member(node.type)} = {self.value(node)}}}" for node in nodes]
        return f"(Value[]){{{', '.join(listed)}}}" if listed else "NULL"

    def pattern(self, arguments: Sequence[core.Expr], ignored: frozenset[int]) -> str:
        """The arguments to match, and a bit for each that matches anything."""
        bits = sum(1 << place for place in ignored)
        return f"{self.values(arguments)}, {f'{bits:#x}u' if bits else 0}"

    def holder(self, item: core.Item) -> str:
        """The element, or with too few indices the first element of that part."""
        name, offset = self.symbols[item.symbol], ""
        if item.symbol.row_lengths and len(item.indices) == 2:
            row = self.temporary("Int", f"within({self.value(item.indices[0])}, {name}_shape[0])")
            column = f"within({self.value(item.indices[1])}, {name}_lengths[{row}])"
            return f"{name}[{row} * {name}_shape[1] + {column}]"
        for dimension in range(len(item.symbol.shape)):
            extent = f"{name}_shape[{dimension}]"
            offset = (
                f"({offset}) * {extent}" if "+" in offset else offset and f"{offset} * {extent}"
            )
            if dimension < len(item.indices):
                place = f"within({self.value(item.indices[dimension])}, {extent})"
                offset = f"{offset} + {place}" if offset else place
        return f"{name}[{offset or 0}]" if item.symbol.shape else name

    def number_in(self, holder: str, symbol: Symbol) -> str:
        if symbol.kind != "variable":
            return f"{holder}.{member(symbol.type)}" if symbol.shape else holder
        return f"{holder}.value.{member(symbol.type)}" if symbol.tracked else holder

    def test(self, node: core.Expr) -> str:
        """Without the outer brackets that a comparison has as a value."""
        text = self.value(node)
        bracketed = isinstance(node, core.Compare | core.Logic | core.Convert) and text[0] == "("
        return text[1:-1] if bracketed else text

    def value(self, node: core.Expr) -> str:
        match node:
            case core.Const() if node.type in self.words:
                return self.words[node.type][int(node.value)]
            case core.Const():
                return literal(node.value) if node.type.is_number else "(Entity){0}"
            case core.Attribute():
                return f"{self.value(node.of)}.{self.attributes[node.index]}"
            case core.Newborn():
                return self.temporary("Entity", "{.id = ++sim.entities, .born = sim.clock}")
            case core.Convert(type=KindType(words=words)):
                return f"within({self.value(node.operand)}, {len(words)})"
            case core.Clock():
                return "sim.clock"
            case core.Current():
                return self.current
            case core.Local():
                return self.locals[node.name]
            case core.Element():
                text = self.number_in(self.holder(node), node.symbol)
                return self.temporary(c_type(node.type), text) if self.changes_midway else text
            case core.Call():
                return self.temporary(c_type(node.type), self.call(node))
            case core.Reduce():
                return self._reduce(node)
            case core.Convert(type=Type.BOOL):
                return f"({self._operand(node.operand)} != 0)"
            case core.Convert():
                return (
                    f"{'(double)' if node.type == Type.REAL else ''}{self._operand(node.operand)}"
                )
            case core.Not():
                return f"(!{self.value(node.operand)})"
            case core.Negate():
                return f"multiply_{node.type.name}({self.value(node.operand)}, -1)"
            case core.Arithmetic():
                left, right = self.value(node.left), self.value(node.right)
                return f"{_OPERATORS[node.operator]}_{node.type.name}({left}, {right})"
            case core.Compare():
                return self._chain(self.value(node.operands[0]), node, 0)
            case core.Logic():
                return self._logic(node.operator, self.value(node.operands[0]), node.operands[1:])
            case core.Choice():
                tests = [self.value(node.condition)]
                return self._choose(node.type, tests, [node.then, node.otherwise])
            case core.Select(checked=True) if all(isinstance(x, core.Const) for x in node.options):
                listed, count = ", ".join(map(self.value, node.options)), len(node.options)
                index = f"within({self.value(node.index)}, {count})"
                return f"({c_type(node.type)}[]){{{listed}}}[{index}]"
            case core.Select():
                index = self.repeatable(node.index)
                if node.checked:
                    self.out.add(f"within({index}, {len(node.options)});")
                tests = [f"({index} == {number})" for number in range(len(node.options) - 1)]
                return self._choose(node.type, tests, node.options)
            case core.Maths():
                return self._function(node)
            case (
                core.Length()
                | core.Extent()
                | core.Statistic()
                | core.Take()
                | core.Remove()
                | core.Next()
                | core.HasNext()
            ):
                text = self._reading(node)
                return self.temporary(c_type(node.type), text) if self._alters else text
            case core.EventCount():
                table = "counts" if node.which == "count" else "pending"
                return f"sim.{table}[{self.events[node.event]}]"
            case core.Period():
                return f"period_now({self.table(node.lengths)}, {self.value(node.repeat)})"
            case core.Remaining():
                pattern = self.pattern(node.arguments, node.ignored)
                return f"remaining({self.events[node.event]}, {pattern})"
            case core.Picked():
                return f"picks(&choice, {self.value(node.chance)})"
            case core.Truncated():
                return self._truncated(node)
            case core.Draw():
                return self.temporary(c_type(node.type), self._draw(node))
            case _:
                assert_never(node)

    def call(self, node: core.Call) -> str:
        return f"{self.functions[node.function]}({', '.join(map(self.value, node.arguments))})"

    def _reduce(self, node: core.Reduce) -> str:
        steps, result = spelt_out(node)
        outer = dict(self.locals), self.current, self._alters, self.changes_midway
        self.introduce(*core.inner_targets(*steps))
        self.write_block(steps)
        name = self.locals[result.name]
        self.locals, self.current, self._alters, self.changes_midway = outer
        return name

    def _operand(self, node: core.Expr, text: str = "") -> str:
        text = text or self.value(node)
        return f"as_number({text})" if node.type == Type.BOOL else text

    def _chain(self, left: str, node: core.Compare, link: int) -> str:
        one, other = node.operands[link : link + 2]
        is_last = link == len(node.operators) - 1
        right = self.value(other) if is_last else self.repeatable(other)
        sides = [self._operand(one, left), self._operand(other, right)]
        if Type.REAL not in (one.type, other.type):
            sides[0] = (
                f"as_number({sides[0]})" if left == right or "INT64" in left + right else sides[0]
            )
        else:
            sides = [
                s if x.type == Type.REAL else f"(double){s}"
                for s, x in zip(sides, (one, other), strict=True)
            ]
        text = f"({sides[0]} {node.operators[link]} {sides[1]})"
        return (
            text
            if is_last
            else self._joined("and", text, lambda: self._chain(right, node, link + 1))
        )

    def _logic(self, operator: str, first: str, others: Sequence[core.Expr]) -> str:
        if not others:
            return first
        return self._joined(
            operator, first, lambda: self._logic(operator, self.value(others[0]), others[1:])
        )

    def _joined(self, operator: str, first: str, rest: Callable[[], str]) -> str:
        needed, second = self.deferred(rest)
        if not needed:
            return f"({first} {'&&' if operator == 'and' else '||'} {second})"
        truth = self.temporary("Int", first)
        with self.out.indented(f"if ({'' if operator == 'and' else '!'}{truth}) {{", "}"):
            self.out.add(*needed, f"{truth} = {second};")
        return truth

    def _choose(self, type: Type, tests: list[str], options: Sequence[core.Expr]) -> str:
        branches = [self.deferred(partial(self.value, option)) for option in options]
        if not any(needed for needed, _ in branches):
            arms = (f"{test} ? {text} : " for test, (_, text) in zip(tests, branches, strict=False))
            text = f"({''.join(arms)}{branches[-1][1]})"
            return f"as_number{text}" if c_type(type) == "Int" else text
        chosen = self.temporary(c_type(type), zero(type))
        for number, (needed, text) in enumerate(branches):
            heading = f"if ({tests[number]} != 0) " if number < len(tests) else ""
            with self.out.indented(f"{'} else ' if number else ''}{heading}{{"):
                self.out.add(*needed, f"{chosen} = {text};")
        self.out.add("}")
        return chosen

    def _function(self, node: core.Maths) -> str:
        first, *others = map(self.value, node.arguments)
        if node.name in _ROUNDINGS:
            return f"to_int({_ROUNDINGS[node.name]}({first}))"
        if node.name == "abs":
            return f"{'fabs' if node.type == Type.REAL else 'abs_int'}({first})"
        for other in others:
            first = f"{node.name}_{node.type.name}({first}, {other})"
        return first if others else f"apply({node.name}, {first})"

    def statistic_of(self, item: core.Item) -> str:
        return self.holder(item) + (".length" if item.type == Type.QUEUE else "")

    def fields_of(self, node: core.Take) -> str:
        queue = f"&{self.holder(node.of)}, {len(node.of.symbol.fields)}"
        if node.given is None:
            return f"{node.how}({queue})"
        if node.key is None:
            return f"item_at({queue}, {self.value(node.given)})"
        return f"take_match({queue}, {self._sought(node.key, node.given)})"

    def _sought(self, key: Key, wanted: core.Expr) -> str:
        wrap = "of_real" if wanted.type == Type.REAL else "of_int"
        return f"(Key){key_text(key)}, {wrap}({self.value(wanted)})"

    def _reading(self, node: core.Reading) -> str:
        of, symbol = node.of, node.of.symbol
        name = self.symbols[symbol]
        match node:
            case core.Take():
                return f"{self.fields_of(node)}->{member(node.type)}"
            case core.Next():
                if symbol.repeats and symbol.size:
                    self.out.add(f"{name}_read %= {name}_shape[0];")
                return f"{name}[read_next(&{name}_read, {name}_shape[0])].{member(node.type)}"
            case core.HasNext():
                return f"({name}_read < {name}_shape[0])"
            case core.Remove():
                queue, sought = self.holder(of), self._sought(node.key, node.wanted)
                return f"(remove_match(&{queue}, {len(symbol.fields)}, {sought}) != NULL)"
            case core.Extent() if symbol.row_lengths and of.indices:
                return f"{name}_lengths[within({self.value(of.indices[0])}, {name}_shape[0])]"
            case core.Extent():
                if of.indices:
                    self.out.add(f"(void)&{self.holder(of)};")
                return f"{name}_shape[{len(of.indices)}]"
            case core.Length():
                return f"{self.statistic_of(of)}.value.i"
            case core.Statistic():
                subject, which = self.statistic_of(of), node.measure.name
                if which == "total":
                    return f"{subject}.total"
                return f"statistic(&{subject}, '{letter(symbol.type)}', {which.upper()})"
            case _:
                assert_never(node)

    def table(self, node: core.Table) -> str:
        match node:
            case core.Holder() if node.symbol.row_lengths:
                name, type = self.symbols[node.symbol], letter(node.symbol.type)
                row = self.temporary(
                    "Int", f"within({self.value(node.indices[0])}, {name}_shape[0])"
                )
                first = f"&{name}[{row} * {name}_shape[1]]"
                return f"(Table){{{first}, {name}_lengths[{row}], sizeof *{name}, '{type}'}}"
            case core.Holder():
                name = self.symbols[node.symbol]
                shape = f"{name}_shape[{len(node.indices)}], sizeof *{name}"
                return f"(Table){{&{self.holder(node)}, {shape}, '{letter(node.symbol.type)}'}}"
            case core.Row():
                numbers, shape = node.elements, f"{len(node.elements)}, sizeof(double)"
            case core.Mapped():
                return self._mapped(node)
            case core.Repeated():
                count = self.value(node.like) if node.like else node.count
                numbers, shape = (node.value,), f"{count}, 0"
            case _:
                assert_never(node)
        return f"(Table){{(double[]){{{', '.join(map(self.value, numbers))}}}, {shape}, 'r'}}"

    def _mapped(self, node: core.Mapped) -> str:
        length, values = self.repeatable(node.length), f"t{next(self._numbers)}"
        self.introduce(node.counter)
        counter = self.locals[node.counter.name]
        self.out.add(f"double {values}[within({length} - 1, {_LONGEST_ON_STACK}) + 1];")
        with self.out.indented(f"for (; {counter} < {length}; {counter}++) {{", "}"):
            self.out.add(f"{values}[{counter}] = {self.value(node.value)};")
        return f"(Table){{{values}, {length}, sizeof(double), 'r'}}"

    def _draw(self, node: core.Draw) -> str:
        stream = f"&{self.streams[node]}"
        if node.substream:
            number = self.repeatable(node.substream)
            stream = f"substream({stream}, {stream}_all, {number})"
        if node in self.sorted_tables:
            arguments = [self.sorted_tables[node]]
        else:
            arguments = [*map(self.table, node.tables), *map(self.value, node.arguments)]
        return f"draw_{node.variate.form}({', '.join([stream, *arguments])})"

    def _truncated(self, node: core.Truncated) -> str:
        low, high = self.repeatable(node.low), self.repeatable(node.high)
        value, tries = self.temporary(c_type(node.type), "0"), self.temporary("int", "0")
        with self.out.indented(
            "do {", f"}} while (is_outside((double){value}, {low}, {high}, &{tries}));"
        ):
            self.out.add(f"{value} = {self.value(node.value)};")
        return value
