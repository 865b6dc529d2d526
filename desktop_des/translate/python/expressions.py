"""Expressions as Python's own syntax tree, which then places the brackets."""

import ast
import math
from collections.abc import Iterable, Mapping
from typing import assert_never

from desktop_des.language import core
from desktop_des.language.symbols import Symbol
from desktop_des.language.types import Type
from desktop_des.model.values import Id, Value

_OPERATORS: dict[str, ast.operator] = {
    "+": ast.Add(),
    "-": ast.Sub(),
    "*": ast.Mult(),
    "/": ast.Div(),
    "//": ast.FloorDiv(),
    "%": ast.Mod(),
    "**": ast.Pow(),
}
_COMPARISONS: dict[str, ast.cmpop] = {
    "<": ast.Lt(),
    "<=": ast.LtE(),
    ">": ast.Gt(),
    ">=": ast.GtE(),
    "==": ast.Eq(),
    "!=": ast.NotEq(),
}
_CASTS = {Type.REAL: "float", Type.INT: "int", Type.BOOL: "bool"}


def literal(value: Value) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(literal, value))}]"
    names = {math.inf: "math.inf", -math.inf: "-math.inf", math.pi: "math.pi"}
    return names.get(value) or repr(value)


def cast_text(text: str, type: Type) -> str:
    return f"{_CASTS[type]}({text})"


def _code(text: str) -> ast.expr:
    """Only for names and numbers of our own making."""
    return ast.parse(text, mode="eval").body


def _call(function: str | ast.expr, *arguments: ast.expr) -> ast.expr:
    return ast.Call(_code(function) if isinstance(function, str) else function, list(arguments), [])


def _lambda(body: ast.expr) -> ast.expr:
    return ast.Lambda(ast.arguments([], [], None, [], [], None, []), body)


class PythonExpressions:
    """The mappings give the attribute or local that stands for each thing."""

    def __init__(
        self,
        symbols: Mapping[Symbol, str],
        events: Mapping[Id, str],
        draws: Mapping[core.Draw, str],
    ) -> None:
        self._symbols, self.events, self._draws = symbols, events, draws
        self.locals: dict[str, str] = {}
        self.current: core.Expr | None = None  # what `core.Current` stands for
        self.choice = ""  # the local that holds the event's `Choice`
        self.sorted_tables: dict[Symbol, str] = {}

    def text(self, node: core.Expr) -> str:
        return ast.unparse(self.exact(node))

    def loose_text(self, node: core.Expr) -> str:
        return ast.unparse(self.loose(node))

    def test_text(self, node: core.Expr) -> str:
        return ast.unparse(self._test(node))

    def loose(self, node: core.Expr) -> ast.expr:
        """Where Python will make a real of a whole number anyway."""
        if isinstance(node, core.Convert) and node.type != Type.BOOL:
            return self.exact(node.operand)
        if isinstance(node, core.Const) and node.value % 1 == 0 and abs(node.value) < 1e15:
            return _code(str(int(node.value)))
        return self.exact(node)

    def _test(self, node: core.Expr) -> ast.expr:
        """Where only its truth matters."""
        if isinstance(node, core.Logic):
            operator = ast.And() if node.operator == "and" else ast.Or()
            return ast.BoolOp(operator, [self._test(operand) for operand in node.operands])
        return self.exact(node.operand if isinstance(node, core.Convert) else node)

    def pattern(self, arguments: Iterable[core.Expr], ignored: frozenset[int]) -> ast.expr:
        return ast.Tuple(
            [_call("Anything") if n in ignored else self.exact(x) for n, x in enumerate(arguments)]
        )

    def holder(self, item: core.Item) -> ast.expr:
        """The object that the item is, or is kept in."""
        found = _code(f"self.{self._symbols[item.symbol]}")
        for index in item.indices:
            found = ast.Subscript(found, self.loose(index))
        return found

    def exact(self, node: core.Expr) -> ast.expr:
        """With the very type that the node has."""
        match node:
            case core.Const():
                return _code(literal(node.value))
            case core.Clock():
                return _code("self.clock")
            case core.Local():
                return ast.Name(self.locals[node.name])
            case core.Element():
                holder = self.holder(node)
                return ast.Attribute(holder, "value") if node.symbol.tracked else holder
            case core.Current():
                assert self.current
                return self.exact(self.current)
            case core.Convert():
                return _call(_CASTS[node.type], self.exact(node.operand))
            case core.Picked():
                return _call(f"{self.choice}.picks", self.loose(node.chance))
            case core.Not():
                return ast.UnaryOp(ast.Not(), self._test(node.operand))
            case core.Negate():
                return ast.UnaryOp(ast.USub(), self.exact(node.operand))
            case core.Arithmetic():
                return self._binary(node)
            case core.Compare():
                first, *others = map(self.loose, node.operands)
                return ast.Compare(first, [_COMPARISONS[sign] for sign in node.operators], others)
            case core.Logic():
                operator = ast.And() if node.operator == "and" else ast.Or()
                return ast.BoolOp(operator, [self.exact(operand) for operand in node.operands])
            case core.Choice():
                options = self.exact(node.then), self.exact(node.otherwise)
                return ast.IfExp(self._test(node.condition), *options)
            case core.Maths():
                return self._function(node)
            case core.Length() | core.Extent():
                return _call("len", self.holder(node.of))
            case core.Statistic():
                return self.method(node.of, node.measure.name)
            case core.Take():
                return self.method(node.of, node.how)
            case core.Remove():
                field = _code(str(node.field))
                return self.method(node.of, "discard", field, self.exact(node.wanted))
            case core.Next():
                return self.method(node.of, "read_next")
            case core.HasNext():
                return self.method(node.of, "has_next")
            case core.EventCount():
                return _call(f"self.{node.which}", _code(f"self.{self.events[node.event]}"))
            case core.Remaining():
                pattern = [self.pattern(node.arguments, node.ignored)] if node.arguments else []
                return _call("self.remaining", _code(f"self.{self.events[node.event]}"), *pattern)
            case core.Draw():
                return self._draw(node)
            case core.Select():
                choices = ast.List([_lambda(self.exact(option)) for option in node.options])
                return _call(ast.Subscript(choices, self.exact(node.index)))
            case core.Truncated():
                ends = self.loose(node.low), self.loose(node.high)
                return _call("truncate", *ends, _lambda(self.exact(node.value)))
            case core.Period():
                lengths = self._table(node.lengths)
                return _call("period_at", _code("self.clock"), lengths, self.exact(node.repeat))
            case _:
                assert_never(node)

    def _binary(self, node: core.Arithmetic) -> ast.expr:
        left, right = self.loose(node.left), self.loose(node.right)
        if node.operator == "**" and node.type == Type.REAL:
            return _call("math.pow", left, right)
        if node.operator == "**" and not isinstance(node.right, core.Const):
            return _call("whole_power", left, right)
        if node.type == Type.REAL and node.operator != "/":
            # One side must still be a real.
            if isinstance(node.right, core.Const):
                right = self.exact(node.right)
            elif isinstance(node.left, core.Const) or isinstance(node.right, core.Convert):
                left = self.exact(node.left)
        return ast.BinOp(left, _OPERATORS[node.operator], right)

    def _function(self, node: core.Maths) -> ast.expr:
        if node.name in ("abs", "min", "max", "int", "round"):
            return _call(node.name, *map(self.exact, node.arguments))
        return _call(f"math.{node.name}", *map(self.loose, node.arguments))

    def method(self, of: core.Item, name: str, *arguments: ast.expr) -> ast.expr:
        return _call(ast.Attribute(self.holder(of), name), *arguments)

    def _table(self, node: core.Table) -> ast.expr:
        match node:
            case core.Row():
                return ast.List([self.loose(element) for element in node.elements])
            case core.Holder():
                if not node.symbol.tracked:
                    return self.holder(node)
                each = ast.comprehension(ast.Name("level"), self.holder(node), [], 0)
                return ast.ListComp(_code("level.value"), [each])
            case core.Repeated():
                count = _code(str(node.count))
                if node.like and not node.like[1]:  # An option may change its length.
                    count = _call(
                        "len", self._table(core.Holder(node.type, node.place, node.like[0]))
                    )
                return ast.BinOp(ast.List([self.loose(node.value)]), ast.Mult(), count)
            case _:
                assert_never(node)

    def _draw(self, node: core.Draw) -> ast.expr:
        form, tables = node.variate.form, [self._table(table) for table in node.tables]
        method = f"self.{self._draws[node]}.{'random' if form == 'uniform_unit' else form}"
        if form == "nhpp":
            return _call(method, _code("self.clock"), *tables, *map(self.exact, node.arguments))
        if form == "empirical":
            if isinstance(row := node.tables[0], core.Holder):
                return _call(method, _code(f"self.{self.sorted_tables[row.symbol]}"))
            return _call(method, _call("sorted", *tables))
        return _call(method, *tables, *map(self.loose, node.arguments))
