"""Expressions as C.

C does not say in which order operands are evaluated. So whatever has an effect, and whatever that
effect could alter, is first put in a temporary, in the model's order.
"""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from desktop_des.language import tree
from desktop_des.language.builtins import CONSUMING_METHODS, ITEM_METHODS
from desktop_des.language.check.arguments import row_length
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


def c_type(type: str) -> str:
    return "double" if type == "real" else "Int"


def member(type: str) -> str:
    return "r" if type == "real" else "i"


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
        self, out: Listing, symbols: Mapping[tree.Symbol, str], events: Mapping[Id, str]
    ) -> None:
        self.out, self.symbols, self.events = out, symbols, events
        self.streams: dict[tree.Draw, str] = {}
        self.sorted_tables: dict[tree.Draw, str] = {}
        self.locals: dict[str, str] = {}
        self.current = ""
        self._alters = False
        self._numbers = itertools.count(1)

    def begin_function(self) -> None:
        self._numbers = itertools.count(1)

    def begin(self, *roots: tree.Expr) -> None:
        methods = (node for node in tree.walk(*roots) if isinstance(node, tree.Method))
        self._alters = any(method.name in CONSUMING_METHODS for method in methods)

    def temporary(self, type: str, value: str) -> str:
        name = f"t{next(self._numbers)}"
        self.out.add(f"{type}{'' if type[-1] == '*' else ' '}{name} = {value};")
        return name

    def held(self, node: tree.Expr) -> str:
        """The value, in a form that is cheap and safe to repeat."""
        text = self.value(node)
        is_temporary = text[0] == "t" and text[1:].isdigit()
        return (
            text
            if is_temporary or isinstance(node, tree.Const)
            else self.temporary(c_type(node.type), text)
        )

    def aside(self, write: Callable[[], str]) -> tuple[list[str], str]:
        """An expression, and the statements that it needs, which are not yet written."""
        lines, depth = self.out.lines, self.out.depth
        self.out.lines, self.out.depth = [], 0
        text = write()
        needed, self.out.lines, self.out.depth = self.out.lines, lines, depth
        return needed, text

    def values(self, nodes: Sequence[tree.Expr]) -> str:
        """An array of `Value`."""
        listed = [f"{{.{member(node.type)} = {self.value(node)}}}" for node in nodes]
        return f"(Value[]){{{', '.join(listed)}}}" if listed else "NULL"

    def holder(self, item: tree.Item) -> str:
        """The element, or with too few indices the first element of that part."""
        name, offset = self.symbols[item.symbol], ""
        for dimension in range(len(item.symbol.shape)):
            extent = f"{name}_shape[{dimension}]"
            offset = (
                f"({offset}) * {extent}" if "+" in offset else offset and f"{offset} * {extent}"
            )
            if dimension < len(item.indices):
                place = f"within({self.value(item.indices[dimension])}, {extent})"
                offset = f"{offset} + {place}" if offset else place
        return f"{name}[{offset or 0}]" if item.symbol.shape else name

    def number_in(self, holder: str, symbol: tree.Symbol) -> str:
        if symbol.kind != "variable":
            return f"{holder}.{member(symbol.type)}" if symbol.shape else holder
        return f"{holder}.value.{member(symbol.type)}" if symbol.tracked else holder

    def test(self, node: tree.Expr) -> str:
        """Without the outer brackets that a comparison has as a value."""
        text = self.value(node)
        bracketed = isinstance(node, tree.Compare | tree.Logic | tree.Convert) and text[0] == "("
        return text[1:-1] if bracketed else text

    def value(self, node: tree.Expr) -> str:
        match node:
            case tree.Const():
                return literal(node.value)
            case tree.Clock():
                return "sim.clock"
            case tree.Current():
                return self.current
            case tree.Local():
                return self.locals[node.name]
            case tree.Item():
                return self.number_in(self.holder(node), node.symbol)
            case tree.Convert(type="bool"):
                return f"({self._operand(node.operand)} != 0)"
            case tree.Convert():
                return f"{'(double)' if node.type == 'real' else ''}{self._operand(node.operand)}"
            case tree.Unary(operator="not"):
                return f"(!{self.value(node.operand)})"
            case tree.Unary():
                return f"multiply_{node.type}({self.value(node.operand)}, -1)"
            case tree.Binary():
                left, right = self.value(node.left), self.value(node.right)
                return f"{_OPERATORS[node.operator]}_{node.type}({left}, {right})"
            case tree.Compare():
                return self._chain(self.value(node.operands[0]), node, 0)
            case tree.Logic():
                return self._logic(node.operator, self.value(node.operands[0]), node.operands[1:])
            case tree.Choice():
                tests = [self.value(node.condition)]
                return self._choose(node.type, tests, [node.then, node.otherwise])
            case tree.Select():
                index = self.held(node.index)
                tests = [f"({index} == {number})" for number in range(len(node.options) - 1)]
                return self._choose(node.type, tests, node.options)
            case tree.Call():
                return self._function(node)
            case tree.Method():
                return self._method(node)
            case tree.Census():
                table = "counts" if node.name == "count" else "pending"
                return f"sim.{table}[{self.events[node.event]}]"
            case tree.Period():
                lengths = self.table(node.lengths, str(node.count))
                return f"period_now({lengths}, {self.value(node.repeat)})"
            case tree.Truncated():
                return self._truncated(node)
        assert isinstance(node, tree.Draw)
        return self.temporary(c_type(node.type), self._draw(node))

    def _operand(self, node: tree.Expr, text: str = "") -> str:
        text = text or self.value(node)
        return f"as_number({text})" if node.type == "bool" else text

    def _chain(self, left: str, node: tree.Compare, link: int) -> str:
        one, other = node.operands[link : link + 2]
        is_last = link == len(node.operators) - 1
        right = self.value(other) if is_last else self.held(other)
        sides = [self._operand(one, left), self._operand(other, right)]
        if "real" not in (one.type, other.type):
            sides[0] = (
                f"as_number({sides[0]})" if left == right or "INT64" in left + right else sides[0]
            )
        else:
            sides = [
                s if x.type == "real" else f"(double){s}"
                for s, x in zip(sides, (one, other), strict=True)
            ]
        text = f"({sides[0]} {node.operators[link]} {sides[1]})"
        return (
            text
            if is_last
            else self._joined("and", text, lambda: self._chain(right, node, link + 1))
        )

    def _logic(self, operator: str, first: str, others: Sequence[tree.Expr]) -> str:
        if not others:
            return first
        return self._joined(
            operator, first, lambda: self._logic(operator, self.value(others[0]), others[1:])
        )

    def _joined(self, operator: str, first: str, rest: Callable[[], str]) -> str:
        needed, second = self.aside(rest)
        if not needed:
            return f"({first} {'&&' if operator == 'and' else '||'} {second})"
        truth = self.temporary("Int", first)
        with self.out.indented(f"if ({'' if operator == 'and' else '!'}{truth}) {{", "}"):
            self.out.add(*needed, f"{truth} = {second};")
        return truth

    def _choose(self, type: str, tests: list[str], options: Sequence[tree.Expr]) -> str:
        branches = [self.aside(partial(self.value, option)) for option in options]
        if not any(needed for needed, _ in branches):
            arms = (f"{test} ? {text} : " for test, (_, text) in zip(tests, branches, strict=False))
            text = f"({''.join(arms)}{branches[-1][1]})"
            return text if type == "real" else f"as_number{text}"
        chosen = self.temporary(c_type(type), "0")
        for number, (needed, text) in enumerate(branches):
            heading = f"if ({tests[number]} != 0) " if number < len(tests) else ""
            with self.out.indented(f"{'} else ' if number else ''}{heading}{{"):
                self.out.add(*needed, f"{chosen} = {text};")
        self.out.add("}")
        return chosen

    def _function(self, node: tree.Call) -> str:
        first, *others = map(self.value, node.arguments)
        if node.name in _ROUNDINGS:
            return f"to_int({_ROUNDINGS[node.name]}({first}))"
        if node.name == "abs":
            return f"{'fabs' if node.type == 'real' else 'abs_int'}({first})"
        for other in others:
            first = f"{node.name}_{node.type}({first}, {other})"
        return first if others else f"apply({node.name}, {first})"

    def statistic_of(self, item: tree.Item) -> str:
        return self.holder(item) + (".length" if item.type == "queue" else "")

    def fields_of(self, node: tree.Method) -> str:
        return f"{node.name}(&{self.holder(node.receiver)}, {len(node.receiver.symbol.fields)})"

    def _method(self, node: tree.Method) -> str:
        receiver, symbol = node.receiver, node.receiver.symbol
        name = self.symbols[symbol]
        if node.name in ITEM_METHODS:
            text = f"{self.fields_of(node)}->{member(node.type)}"
        elif node.name == "next":
            if symbol.repeats and symbol.size:
                self.out.add(f"{name}_read %= {name}_shape[0];")
            text = f"{name}[read_next(&{name}_read, {name}_shape[0])].{member(node.type)}"
        elif node.name == "has_next":
            text = f"({name}_read < {name}_shape[0])"
        elif node.name == "remove":
            queue, wanted = self.holder(receiver), node.arguments[0]
            wrap = "of_real" if wanted.type == "real" else "of_int"
            match = f"{node.field}, '{wanted.type[0]}', {wrap}({self.value(wanted)})"
            text = f"remove_match(&{queue}, {len(symbol.fields)}, {match})"
        elif receiver.type in ("array", "input"):
            if receiver.indices:
                self.out.add(f"(void)&{self.holder(receiver)};")
            text = f"{name}_shape[{len(receiver.indices)}]"
        elif node.name in ("len", "total"):
            text = self.statistic_of(receiver) + (".value.i" if node.name == "len" else ".total")
        else:
            subject = self.statistic_of(receiver)
            text = f"statistic(&{subject}, '{symbol.type[0]}', {node.name.upper()})"
        return self.temporary(c_type(node.type), text) if self._alters else text

    def table(self, node: tree.Expr, count: str = "") -> str:
        """`count` is for one number that stands for a whole table."""
        if isinstance(node, tree.Item) and node.type not in tree.NUMBERS:
            name = self.symbols[node.symbol]
            count = f"{name}_shape[{len(node.indices)}]"
            return (
                f"(Table){{&{self.holder(node)}, {count}, sizeof *{name}, '{node.symbol.type[0]}'}}"
            )
        numbers = node.elements if isinstance(node, tree.Row) else (node,)
        shape = f"{len(numbers)}, sizeof(double)" if isinstance(node, tree.Row) else f"{count}, 0"
        return f"(Table){{(double[]){{{', '.join(map(self.value, numbers))}}}, {shape}, 'r'}}"

    def _draw(self, node: tree.Draw) -> str:
        row = node.arguments[0] if node.arguments else None
        if node.form == "empirical":
            arguments = [self.sorted_tables[node]]
        elif isinstance(row, tree.Row | tree.Item) and row.type not in tree.NUMBERS:
            arguments = [self.table(row)]
            if node.form == "nhpp":
                count = (
                    str(row_length(row))
                    if isinstance(row, tree.Row)
                    else f"{self.symbols[row.symbol]}_shape[{len(row.indices)}]"
                )
                arguments += [self.table(node.arguments[1], count), self.value(node.arguments[2])]
        else:
            arguments = [self.value(argument) for argument in node.arguments]
        return f"draw_{node.form}({', '.join([f'&{self.streams[node]}', *arguments])})"

    def _truncated(self, node: tree.Truncated) -> str:
        low, high = self.held(node.low), self.held(node.high)
        value, tries = self.temporary(c_type(node.type), "0"), self.temporary("int", "0")
        with self.out.indented(
            "do {", f"}} while (is_outside((double){value}, {low}, {high}, &{tries}));"
        ):
            self.out.add(f"{value} = {self.value(node.value)};")
        return value
