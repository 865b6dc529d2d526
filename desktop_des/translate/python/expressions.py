"""Expressions as Python's own syntax tree, which then places the brackets."""

import ast
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import assert_never

from desktop_des.language import core
from desktop_des.language.symbols import Key, Symbol, as_written
from desktop_des.language.types import EntityType, KindType, Type
from desktop_des.model.values import Id, Scalar
from desktop_des.translate.programs.listing import Namer
from desktop_des.translate.python.selection import is_global_free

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


def literal(value: Scalar) -> str:
    names = {math.inf: "math.inf", -math.inf: "-math.inf", math.pi: "math.pi"}
    return names.get(value) or repr(value)


def cast_text(text: str, type: Type) -> str:
    return f"{_CASTS[type]}({text})"


def is_given(node: core.Expr, default: float) -> bool:
    return not (isinstance(node, core.Const) and node.value == default)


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
        self.functions: dict[core.Function, str] = {}
        self.kinds: dict[Type, str] = {}
        self.attributes: list[str] = []
        self.choice = ""  # the local that holds the event's `Choice`
        self.sorted_tables: dict[Symbol, str] = {}

    def written(self, value: Scalar, type: Type) -> str:
        """A constant. The only entity that is one has every attribute 0."""
        if isinstance(type, KindType):
            word = type.words[int(value)]
            return self.kinds[type] + (f"({value})" if word.startswith("_") else f".{word}")
        return literal(type.cast(value)) if type.is_number else "Entity()"

    def key_text(self, keys: Sequence[Key], *, falling: bool = False) -> str:
        """A function from a queue's item to these keys."""
        names = ("" if k.attribute is None else f".{self.attributes[k.attribute]}" for k in keys)
        parts = [
            f"{'-' if falling else ''}item[{k.field}]{n}" for k, n in zip(keys, names, strict=True)
        ]
        return f"lambda item: {parts[0] if len(parts) == 1 else '(' + ', '.join(parts) + ')'}"

    def own(self, node: core.Expr) -> ast.expr:
        """A value that is to be stored or passed on. An entity that is held elsewhere is copied."""
        is_held = not (isinstance(node, core.Call | core.Newborn) or core.shortens_a_queue(node))
        value = self.exact(node)
        return _call("copied", value) if is_held and isinstance(node.type, EntityType) else value

    def text(self, node: core.Expr) -> str:
        return ast.unparse(self.exact(node))

    def loose_text(self, node: core.Expr) -> str:
        return ast.unparse(self.loose(node))

    def test_text(self, node: core.Expr) -> str:
        return ast.unparse(self._test(node))

    def loose(self, node: core.Expr) -> ast.expr:
        """Where Python will make a real of a whole number anyway."""
        if isinstance(node.type, KindType):
            return self.exact(node)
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
            [_call("Anything") if n in ignored else self.own(x) for n, x in enumerate(arguments)]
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
                return _code(self.written(node.value, node.type))
            case core.Attribute():
                return ast.Attribute(self.exact(node.of), self.attributes[node.index])
            case core.Newborn():
                return _code("self.born(Entity())")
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
                return _call((_CASTS | self.kinds)[node.type], self.exact(node.operand))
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
                given = [self.exact(node.given)] if node.given else []
                if node.key:
                    return self.method(
                        node.of, "take_match", *given, _code(self.key_text([node.key]))
                    )
                return self.method(node.of, node.how, *given)
            case core.Remove():
                key = _code(self.key_text([node.key]))
                return self.method(node.of, "discard", self.exact(node.wanted), key)
            case core.Call():
                arguments = map(self.own, node.arguments)
                return _call(f"self.{self.functions[node.function]}", *arguments)
            case core.Reduce():
                return self._reduce(node)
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
            case core.Select(checked=True):
                is_plain = all(option.constant is not None for option in node.options)
                values = [
                    self.exact(x) if is_plain else _lambda(self.exact(x)) for x in node.options
                ]
                chosen = ast.Subscript(_call("Array", ast.List(values)), self.loose(node.index))
                return chosen if is_plain else _call(chosen)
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

    def introduce(self, *locals: core.Local) -> None:
        """Name these inner locals, so that they hide nothing."""
        for local in locals:
            self.locals.pop(local.name, None)
            written, taken = as_written(local.name), {*self.locals.values(), *self.kinds.values()}
            namer = Namer(is_global_free, taken=taken)
            wish = "ijklmnop"[int(written)] if written.isdigit() else written
            self.locals[local.name] = namer.give(wish)

    def heading(self, loop: core.For | core.ForItems) -> tuple[ast.expr, ast.expr]:
        """What stands before and after `in`."""
        if isinstance(loop, core.ForItems):
            names = list(map(self.exact, loop.targets))
            return names[0] if len(names) == 1 else ast.Tuple(names), self.method(
                loop.of, "in_order"
            )
        if loop.target.type in self.kinds:
            return self.exact(loop.target), _code(self.kinds[loop.target.type])
        bounds = [loop.start, loop.stop, loop.step]
        if not is_given(loop.step, 1):
            bounds = bounds[:2] if is_given(loop.start, 0) else [loop.stop]
        return self.exact(loop.target), _call("range", *map(self.loose, bounds))

    def _reduce(self, node: core.Reduce) -> ast.expr:
        outer, loops = dict(self.locals), list[ast.comprehension]()
        for clause in node.clauses:
            if isinstance(clause, core.For | core.ForItems):
                self.introduce(*core.inner_targets(clause))
                loops.append(ast.comprehension(*self.heading(clause), [], 0))
            elif isinstance(clause, core.Assign):
                self.introduce(*core.inner_targets(clause))
                values = ast.List([self.exact(clause.values[0])])
                loops.append(ast.comprehension(self.exact(clause.targets[0]), values, [], 0))
            else:
                loops[-1].ifs.append(self._test(clause))
        value = self.exact(node.value)
        if node.counter:
            value = ast.Tuple([self.exact(node.counter), value])
        elif node.how.startswith("arg"):
            position = core.Local(Type.INT, node.place, "place#")
            self.introduce(position)
            loops[0].target = ast.Tuple([self.exact(position), loops[0].target])
            loops[0].iter = _call("enumerate", loops[0].iter)
            value = ast.Tuple([self.exact(position), value])
        self.locals = outer
        adds_reals = (node.how, node.type) == ("sum", Type.REAL)
        return _call("added_up" if adds_reals else node.how, ast.GeneratorExp(value, loops))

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
            case core.Mapped():
                self.introduce(node.counter)
                values = _call("range", self.exact(node.length))
                each = ast.comprehension(self.exact(node.counter), values, [], 0)
                return ast.ListComp(self.loose(node.value), [each])
            case core.Repeated():
                count = self.exact(node.like) if node.like else _code(str(node.count))
                return ast.BinOp(ast.List([self.loose(node.value)]), ast.Mult(), count)
            case _:
                assert_never(node)

    def _draw(self, node: core.Draw) -> ast.expr:
        form, tables = node.variate.form, [self._table(table) for table in node.tables]
        stream = _code(f"self.{self._draws[node]}")
        if node.substream:
            stream = _call(ast.Attribute(stream, "substream"), self.loose(node.substream))
        method = ast.Attribute(stream, "random" if form == "uniform_unit" else form)
        if form == "nhpp":
            return _call(method, _code("self.clock"), *tables, *map(self.exact, node.arguments))
        if form == "empirical":
            if isinstance(row := node.tables[0], core.Holder):
                return _call(method, _code(f"self.{self.sorted_tables[row.symbol]}"))
            return _call(method, _call("sorted", *tables))
        return _call(method, *tables, *map(self.loose, node.arguments))
