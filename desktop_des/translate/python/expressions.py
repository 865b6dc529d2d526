"""Expressions as Python's own syntax tree, which then places the brackets."""

import ast
import math
from collections.abc import Mapping

from desktop_des.language import tree
from desktop_des.language.check.arguments import row_length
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
_CASTS = {"real": "float", "int": "int", "bool": "bool"}
_METHODS = {"next": "read_next", "remove": "discard"}


def literal(value: Value) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(literal, value))}]"
    names = {math.inf: "math.inf", -math.inf: "-math.inf", math.pi: "math.pi"}
    return names.get(value) or repr(value)


def cast_text(text: str, type: str) -> str:
    return f"{_CASTS[type]}({text})"


def _code(text: str) -> ast.expr:
    """Only for names and numbers of our own making."""
    return ast.parse(text, mode="eval").body


def _call(function: str | ast.expr, *arguments: ast.expr) -> ast.expr:
    return ast.Call(_code(function) if isinstance(function, str) else function, list(arguments), [])


def _later(body: ast.expr) -> ast.expr:
    return ast.Lambda(ast.arguments([], [], None, [], [], None, []), body)


class PythonExpressions:
    """The mappings give the attribute or local that stands for each thing."""

    def __init__(
        self,
        symbols: Mapping[tree.Symbol, str],
        events: Mapping[Id, str],
        draws: Mapping[tree.Draw, str],
    ) -> None:
        self._symbols, self.events, self._draws = symbols, events, draws
        self.locals: dict[str, str] = {}
        self.sorted_tables: dict[tree.Symbol, str] = {}

    def text(self, node: tree.Expr) -> str:
        return ast.unparse(self.exact(node))

    def loose_text(self, node: tree.Expr) -> str:
        return ast.unparse(self.loose(node))

    def test_text(self, node: tree.Expr) -> str:
        return ast.unparse(self._test(node))

    def loose(self, node: tree.Expr) -> ast.expr:
        """Where Python will make a real of a whole number anyway."""
        if isinstance(node, tree.Convert) and node.type != "bool":
            return self.exact(node.operand)
        if isinstance(node, tree.Const) and node.value % 1 == 0 and abs(node.value) < 1e15:
            return _code(str(int(node.value)))
        return self.exact(node)

    def _test(self, node: tree.Expr) -> ast.expr:
        """Where only its truth matters."""
        if isinstance(node, tree.Logic):
            operator = ast.And() if node.operator == "and" else ast.Or()
            return ast.BoolOp(operator, [self._test(operand) for operand in node.operands])
        return self.exact(node.operand if isinstance(node, tree.Convert) else node)

    def holder(self, item: tree.Item) -> ast.expr:
        """The object that the item is, or is kept in."""
        found = _code(f"self.{self._symbols[item.symbol]}")
        for index in item.indices:
            found = ast.Subscript(found, self.loose(index))
        return found

    def exact(self, node: tree.Expr) -> ast.expr:
        """With the very type that the node has."""
        match node:
            case tree.Const():
                return _code(literal(node.value))
            case tree.Clock():
                return _code("self.clock")
            case tree.Local():
                return ast.Name(self.locals[node.name])
            case tree.Item():
                is_level = node.symbol.tracked and node.type in tree.NUMBERS
                return ast.Attribute(self.holder(node), "value") if is_level else self.holder(node)
            case tree.Convert():
                return _call(_CASTS[node.type], self.exact(node.operand))
            case tree.Unary(operator="not"):
                return ast.UnaryOp(ast.Not(), self._test(node.operand))
            case tree.Unary():
                return ast.UnaryOp(ast.USub(), self.exact(node.operand))
            case tree.Binary():
                return self._binary(node)
            case tree.Compare():
                first, *others = map(self.loose, node.operands)
                return ast.Compare(first, [_COMPARISONS[sign] for sign in node.operators], others)
            case tree.Logic():
                operator = ast.And() if node.operator == "and" else ast.Or()
                return ast.BoolOp(operator, [self.exact(operand) for operand in node.operands])
            case tree.Choice():
                options = self.exact(node.then), self.exact(node.otherwise)
                return ast.IfExp(self._test(node.condition), *options)
            case tree.Call():
                return self._function(node)
            case tree.Method():
                return self._method(node)
            case tree.Census():
                return _call(f"self.{node.name}", _code(f"self.{self.events[node.event]}"))
        return self._random(node)

    def _binary(self, node: tree.Binary) -> ast.expr:
        left, right = self.loose(node.left), self.loose(node.right)
        if node.operator == "**" and node.type == "real":
            return _call("math.pow", left, right)
        if node.operator == "**" and not isinstance(node.right, tree.Const):
            return _call("whole_power", left, right)
        if node.type == "real" and node.operator != "/":
            # One side must still be a real.
            if isinstance(node.right, tree.Const):
                right = self.exact(node.right)
            elif isinstance(node.left, tree.Const) or isinstance(node.right, tree.Convert):
                left = self.exact(node.left)
        return ast.BinOp(left, _OPERATORS[node.operator], right)

    def _function(self, node: tree.Call) -> ast.expr:
        if node.name == "halt":
            return _call("self.halt")
        if node.name in ("abs", "min", "max", "int", "round"):
            return _call(node.name, *map(self.exact, node.arguments))
        return _call(f"math.{node.name}", *map(self.loose, node.arguments))

    def _method(self, node: tree.Method) -> ast.expr:
        holder = self.holder(node.receiver)
        if node.name == "len":
            return _call("len", holder)
        field = [_code(str(node.field))] if node.name == "remove" else []
        arguments = map(self.loose if node.name == "record" else self.exact, node.arguments)
        return _call(ast.Attribute(holder, _METHODS.get(node.name, node.name)), *field, *arguments)

    def _table(self, node: tree.Expr, count: ast.expr | None = None) -> ast.expr:
        if isinstance(node, tree.Row):
            return ast.List([self.loose(element) for element in node.elements])
        if isinstance(node, tree.Item) and node.type not in tree.NUMBERS:
            if not node.symbol.tracked:
                return self.holder(node)
            each = ast.comprehension(ast.Name("level"), self.holder(node), [], 0)
            return ast.ListComp(_code("level.value"), [each])
        assert count is not None
        return ast.BinOp(ast.List([self.loose(node)]), ast.Mult(), count)

    def _random(self, node: tree.Expr) -> ast.expr:
        if isinstance(node, tree.Select):
            options = ast.List([_later(self.exact(option)) for option in node.options])
            return _call(ast.Subscript(options, self.exact(node.index)))
        if isinstance(node, tree.Truncated):
            ends = self.loose(node.low), self.loose(node.high)
            return _call("truncate", *ends, _later(self.exact(node.value)))
        if isinstance(node, tree.Period):
            lengths = self._table(node.lengths, _code(str(node.count)))
            return _call("period_at", _code("self.clock"), lengths, self.exact(node.repeat))
        assert isinstance(node, tree.Draw)
        method = (
            f"self.{self._draws[node]}.{'random' if node.form == 'uniform_unit' else node.form}"
        )
        if node.form not in ("discrete", "empirical", "nhpp"):
            return _call(method, *map(self.loose, node.arguments))
        row = node.arguments[0]
        assert isinstance(row, tree.Row | tree.Item)
        if node.form == "nhpp":
            fixed = isinstance(row, tree.Row) or bool(row.indices)
            count = _code(str(row_length(row))) if fixed else _call("len", self._table(row))
            lengths, repeat = self._table(node.arguments[1], count), self.exact(node.arguments[2])
            return _call(method, _code("self.clock"), self._table(row), lengths, repeat)
        if node.form == "discrete":
            return _call(method, self._table(row))
        if isinstance(row, tree.Item):
            return _call(method, _code(f"self.{self.sorted_tables[row.symbol]}"))
        return _call(method, _call("sorted", self._table(row)))
