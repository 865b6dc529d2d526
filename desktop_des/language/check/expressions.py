"""Checks an expression and gives its typed tree."""

import ast
import math
from dataclasses import replace

from desktop_des.language import arrays, tree
from desktop_des.language.builtins import FUNCTIONS, VALUES, forms_of
from desktop_des.language.check import calls, foreign_syntax, hints, lists
from desktop_des.language.check.conversions import common_type, convert, fit, may_be_fraction
from desktop_des.language.check.entities import attribute_of, id_of
from desktop_des.language.check.scope import AlreadyReportedError
from desktop_des.language.check.text import TextChecker
from desktop_des.language.constants import is_literal, value_of
from desktop_des.language.diagnostics import Place, TextError
from desktop_des.language.types import NUMBERS, EntityType, KindType, Type, widest
from desktop_des.model.values import INT_MAX, INT_MIN

_ARITHMETIC: dict[type, str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.FloorDiv: "//",
    ast.Mod: "%",
    ast.Pow: "**",
}
_BITWISE: dict[type, str] = {ast.BitAnd: "&", ast.BitOr: "|", ast.BitXor: "^"}
_COMPARISONS: dict[type, str] = {
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
}
_LOOSE_FOR = "A 'for' here belongs inside sum(), min(), max(), argmin(), argmax(), any() or all()."
_UNSUPPORTED: dict[type, str] = {
    ast.Tuple: "One value is needed here, not a list. A decimal point is written '.', not ','.",
    ast.GeneratorExp: _LOOSE_FOR,
    ast.ListComp: _LOOSE_FOR,
    ast.NamedExpr: "There is no ':='. Store with '=' in an event's changes.",
    ast.Slice: "There are no slices. Choose one element.",
    ast.Set: "Leave out the braces.",
}


class ExpressionChecker(TextChecker):
    def _meant_as_number(self, node: ast.expr) -> tree.Expr:
        if isinstance(node, ast.Subscript):
            return self.element(node, as_number=True)
        return self.value(node)

    def number(self, node: ast.expr) -> tree.Expr:
        value = self._meant_as_number(node)
        if not value.type.is_number:
            raise self.error(hints.not_a_number(self, value, self.source.text(node)), node)
        return value

    def _operand(self, node: ast.expr) -> tree.Expr:
        """A number, or an array of numbers."""
        value = self._meant_as_number(node)
        if not (arrays.element_type(value) if arrays.is_array(value) else value.type).is_number:
            raise self.error(hints.not_a_number(self, value, self.source.text(node)), node)
        return value

    def stored(self, node: ast.expr) -> tree.Expr:
        value = self._meant_as_number(node)
        if not value.type.is_value:
            raise self.error(hints.not_a_number(self, value, self.source.text(node)), node)
        return value

    def whole(self, node: ast.expr, role: str) -> tree.Expr:
        value = self.number(node)
        text = self.source.text(node) if value.type == Type.REAL else ""
        return fit(value, Type.INT, role, text)

    def value(self, node: ast.expr) -> tree.Expr:
        place = self.source.place(node)
        match node:
            case ast.Constant():
                return _literal(node.value, place)
            case ast.Name():
                return self._name(node.id, place)
            case ast.Subscript():
                return self.element(node)
            case ast.UnaryOp():
                return self._unary(node, place)
            case ast.BinOp():
                operator = self.operator(node)
                left, right = self._operand(node.left), self._operand(node.right)
                if arrays.is_array(left) or arrays.is_array(right):
                    return lists.elementwise(self, node, operator, left, right)
                return arithmetic(operator, left, right, place)
            case ast.List():
                return lists.check_list(self, node)
            case ast.Compare():
                return self._comparison(node, place)
            case ast.BoolOp():
                operands = tuple(map(self.condition, node.values))
                is_and = isinstance(node.op, ast.And)
                return tree.Logic(Type.BOOL, place, "and" if is_and else "or", operands)
            case ast.IfExp():
                then, condition = self.stored(node.body), self.condition(node.test)
                otherwise = self.stored(node.orelse)
                type = common_type(then.type, otherwise.type)
                otherwise = fit(otherwise, type, "The other branch")
                return tree.Choice(type, place, condition, convert(then, type), otherwise)
            case ast.Call():
                return calls.check_call(self, node)
            case ast.Attribute():
                return self._attribute(node, place)
        fallback = "This part of Python is not in the model language."
        raise TextError(_UNSUPPORTED.get(node.__class__, fallback), place)

    def _attribute(self, node: ast.Attribute, place: Place) -> tree.Expr:
        names = self.scope.names
        if kind := names.kind(getattr(node.value, "id", "")):
            if node.attr not in kind.words:
                advice = (
                    names.did_you_mean(node.attr, kind.words)
                    or f" It has {', '.join(kind.words[:12])}."
                )
                raise TextError(f"{kind.name} has no value '{node.attr}'.{advice}", place)
            return tree.Const(kind, place, kind.words.index(node.attr))
        if hints.is_module(self, text := self.source.text(node.value)):
            raise TextError(hints.without_module(text, node.attr), place)
        owner = self.value(node.value)
        if isinstance(owner.type, EntityType):
            return attribute_of(self, owner, node)
        raise TextError(hints.attribute(self, node, owner), place)

    def operator(self, node: ast.BinOp | ast.AugAssign) -> str:
        if symbol := _BITWISE.get(type(node.op)):
            raise self.error(
                foreign_syntax.for_operator(symbol, self.source.lines[node.lineno - 1]), node
            )
        if type(node.op) not in _ARITHMETIC:
            raise self.error("The arithmetic operators are + - * / // % and **.", node)
        return _ARITHMETIC[type(node.op)]

    def element(self, node: ast.Subscript, *, as_number: bool = False) -> tree.Expr:
        inner, parts = node.value, _indices(node)
        while isinstance(inner, ast.Subscript):
            parts, inner = _indices(inner) + parts, inner.value
        if isinstance(inner, ast.List):
            return lists.pick(self, node, lists.check_list(self, inner), parts)
        whole, parts = self.value(node.value), _indices(node)
        if isinstance(whole, tree.Item) and whole.type == Type.QUEUE and len(parts) == 1:
            return calls.item_at(self, node, whole)
        if not isinstance(whole, tree.Item) or whole.type not in (Type.ARRAY, Type.INPUT):
            raise self.error(hints.not_an_array(self, whole, node, as_number=as_number), node)
        symbol = whole.symbol
        indices = (*whole.indices, *(self.whole(part, "An index") for part in parts))
        if len(indices) > len(symbol.shape) or not parts:
            raise self.error(
                f"{symbol.name} takes {len(symbol.shape)} "
                f"{'index' if len(symbol.shape) == 1 else 'indices'}, not {len(indices)}.",
                node,
            )
        for dimension, index in enumerate(indices):
            _check_literal_index(symbol, dimension, index)
            axis, given = symbol.axis(dimension), getattr(index, "operand", index).type
            if axis and isinstance(given, KindType) and given != axis:
                message = f"This index of {symbol.name} is {axis.noun}, but this is {given.noun}."
                raise TextError(message, index.place)
        type = symbol.type if len(indices) == len(symbol.shape) else Type.ARRAY
        return tree.Item(type, self.source.place(node), symbol, indices)

    def _name(self, name: str, place: Place) -> tree.Expr:
        scope, names = self.scope, self.scope.names
        if name in scope.inner:
            return replace(scope.inner[name], place=place)
        if name in scope.invalid or name in names.invalid:
            scope.read.add(name)
            raise AlreadyReportedError
        if name in scope.types:
            scope.read.add(name)
            if name not in scope.assigned:
                raise TextError(
                    f"'{name}' may have no value here. Give it one on every path, such as before "
                    "the 'if' or loop, or declare it as a variable.",
                    place,
                    undeclared=name,
                )
            return tree.Local(scope.types[name], place, name)
        if name in ("inf", "pi"):
            return tree.Const(Type.REAL, place, getattr(math, name))
        symbol = names.symbols.get(name)
        changing = name in names.undefined_yet or (symbol and symbol.kind == "variable")
        if scope.mode == "constant" and (name == "clock" or changing):
            raise TextError(
                f"This is fixed before the run, so it can use parameters but not '{name}'.", place
            )
        if name == "clock":
            return tree.Clock(Type.REAL, place)
        if symbol is None and name not in names.undefined_yet and name in names.words:
            return _word(name, names.words[name], place)
        if symbol is None:
            raise self._unknown(name, place)
        names.used.add(name)
        type = Type.INPUT if symbol.kind == "input" else Type.ARRAY if symbol.shape else symbol.type
        return tree.Item(type, place, symbol)

    def _unknown(self, name: str, place: Place) -> TextError:
        names = self.scope.names
        if name in names.undefined_yet:
            message = f"'{name}' has no value yet. An initial value can use the variables above it."
            return TextError(message, place)
        if name in names.undefined_formulas:
            return TextError(f"'{name}' has no value yet. A formula can use those above it.", place)
        if kind := names.kind(name):
            ways = f"a value such as {kind.words[0]}, {name}(i), len({name}) or 'for x in {name}'"
            return TextError(f"{name} is a kind. Write {ways}.", place)
        if name in foreign_syntax.NAMES:
            advice = f" Write {foreign_syntax.NAMES[name]}."
        elif guess := names.did_you_mean(
            name, VALUES, self.scope.types, names.symbols, names.words
        ):
            advice = guess
        elif name in names.events and self.scope.mode != "constant":
            advice = f' It is an event: count("{name}") is how often it has run.'
        elif names.has_function(name):
            advice = f" It is a function, so it needs its brackets: {name}()."
        elif name in FUNCTIONS:
            advice = f" Declare it, or call the function {forms_of(name)[-1].signature}."
        else:
            advice = " Declare it as a variable or a parameter."
        return TextError(f"Unknown name '{name}'.{advice}", place, undeclared=name)

    def _unary(self, node: ast.UnaryOp, place: Place) -> tree.Expr:
        if isinstance(node.op, ast.Not):
            return tree.Unary(Type.BOOL, place, "not", self.condition(node.operand))
        if isinstance(node.op, ast.Invert):
            raise TextError("Write 'not' instead of '~'.", place)
        negative = isinstance(node.op, ast.USub)
        if negative and isinstance(node.operand, ast.Constant):
            literal = node.operand.value
            if isinstance(literal, int | float):
                return _literal(-literal, place)
        operand = self._operand(node.operand)
        if arrays.is_array(operand):
            sign = tree.Const(Type.INT, place, -1 if negative else 1)
            return lists.elementwise(self, node, "*", sign, operand)
        operand = convert(operand, widest(operand.type, Type.INT))
        return tree.Unary(operand.type, place, "-", operand) if negative else operand

    def _comparison(self, node: ast.Compare, place: Place) -> tree.Expr:
        if any(type(operator) not in _COMPARISONS for operator in node.ops):
            raise TextError("Compare with == != < <= > or >=; 'is' and 'in' are not here.", place)
        operands = [self.stored(operand) for operand in (node.left, *node.comparators)]
        own = list(dict.fromkeys(x.type for x in operands if x.type not in NUMBERS))
        if entities := [x for x in operands if not x.type.is_number]:
            is_equality = all(isinstance(sign, ast.Eq | ast.NotEq) for sign in node.ops)
            if len(entities) < len(operands) or not is_equality:
                message = "An entity can only be equal to another, or not. Compare an attribute."
                raise TextError(message, place)
            operands = [id_of(entity) for entity in entities]
        elif len(own) > 1:
            raise TextError(f"This compares {own[0].noun} with {own[1].noun}.", place)
        return tree.Compare(
            Type.BOOL,
            place,
            tuple(_COMPARISONS[type(operator)] for operator in node.ops),
            tuple(convert(x, Type.REAL) if may_be_fraction(x) else x for x in operands),
        )


def _word(word: str, kinds: list[KindType], place: Place) -> tree.Const:
    if len(kinds) > 1:
        ways = " or ".join(f"{kind.name}.{word}" for kind in kinds[:4])
        raise TextError(f"'{word}' is a value of several kinds. Write {ways}.", place)
    return tree.Const(kinds[0], place, kinds[0].words.index(word))


def _indices(node: ast.Subscript) -> list[ast.expr]:
    return list(node.slice.elts) if isinstance(node.slice, ast.Tuple) else [node.slice]


def arithmetic(operator: str, left: tree.Expr, right: tree.Expr, place: Place) -> tree.Expr:
    type = widest(left.type, right.type, Type.INT)
    if operator == "/" or (operator == "**" and (value_of(right) or 0) < 0):
        type = Type.REAL
    return tree.Binary(type, place, operator, convert(left, type), convert(right, type))


def _literal(value: object, place: Place) -> tree.Const:
    if isinstance(value, bool):
        return tree.Const(Type.BOOL, place, value)
    if isinstance(value, float):
        return tree.Const(Type.REAL, place, value)
    if not isinstance(value, int):
        raise TextError(
            "There are no strings. For a word, declare a kind and leave out the quotes.",
            place,
        )
    if not INT_MIN <= value <= INT_MAX:
        raise TextError("This is too large for an int. Write it as a real, such as 1e20.", place)
    return tree.Const(Type.INT, place, value)


def _check_literal_index(symbol: tree.Symbol, dimension: int, index: tree.Expr) -> None:
    if not is_literal(index):
        return
    value, extent = value_of(index) or 0, symbol.shape[dimension]
    # A size that hangs on a parameter may be guarded by a condition, which the run will tell.
    fixed = bool(symbol.extents) and is_literal(symbol.extents[dimension])
    if value < 0 or (fixed and value >= extent):
        raise TextError(
            f"Index {value} is outside {symbol.name}, whose indices run from 0 to {extent - 1}.",
            index.place,
        )
