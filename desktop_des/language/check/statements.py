"""Checks an event's changes, inferring the types of its local names.

A local has one type, the widest of all that is stored in it, so `t = 0` followed by `t += 0.5`
makes a real.
"""

import ast
from dataclasses import replace

from desktop_des.language import tree
from desktop_des.language.builtins import ITEM_METHODS, VALUES
from desktop_des.language.check import foreign_syntax, hints
from desktop_des.language.check.conversions import common_type, fit
from desktop_des.language.check.effects import effects_of
from desktop_des.language.check.expressions import ExpressionChecker, arithmetic
from desktop_des.language.check.kinds import OWN_ATTRIBUTES
from desktop_des.language.check.loops import loop_over
from desktop_des.language.check.scope import AlreadyReportedError, Scope
from desktop_des.language.check.source import Source, excerpt
from desktop_des.language.constants import is_literal, value_of
from desktop_des.language.diagnostics import TextError
from desktop_des.language.types import NUMBERS, Type

Block = tuple[tree.Statement, ...]
_MOST_PASSES = 20  # each costs a whole check, so a long chain of locals must not set their number


def check_changes(scope: Scope, source: Source) -> Block:
    body = source.statements()
    diagnostics = scope.names.diagnostics
    earlier = len(diagnostics)
    for _ in range(_MOST_PASSES):
        checker = _StatementChecker(scope, source)
        block = checker.block(body)
        if not checker.widened:
            return block
        del diagnostics[earlier:]
        scope.assigned = set(scope.parameters)
        scope.invalid.clear()
    raise TextError(
        "The types of these local names are too tangled to work out. "
        "Start each one that holds a real from a real, such as 0.0.",
        source.field,
    )


class _StatementChecker(ExpressionChecker):
    def __init__(self, scope: Scope, source: Source) -> None:
        super().__init__(scope, source)
        self.widened = False
        # For each open loop, the names certainly assigned at each of its breaks.
        self._breaks: list[list[set[str]]] = []

    def block(self, body: list[ast.stmt]) -> Block:
        checked: list[tree.Statement] = []
        for node in body:
            with self.scope.names.reporting():
                try:
                    if not isinstance(node, ast.Pass):
                        checked.append(self._statement(node))
                except (TextError, AlreadyReportedError):
                    self.scope.is_partial = True
                    self._excuse_targets(node)
                    raise
        return tuple(checked)

    def _excuse_targets(self, node: ast.stmt) -> None:
        for part in ast.walk(node):
            match part:
                case ast.Name(id=name, ctx=ast.Store()) if name not in self.scope.names.symbols:
                    self.scope.invalid.add(name)

    def _statement(self, node: ast.stmt) -> tree.Statement:
        place = self.source.place(node)
        match node:
            case ast.Assign():
                return self._assignment(node)
            case ast.AugAssign():
                return self._update(node)
            case ast.Expr():
                return tree.Evaluate(place, self._effect(node.value))
            case ast.If():
                return self._branch(node)
            case ast.While() | ast.For():
                return self._loop(node)
            case ast.Break() | ast.Continue():
                return self._leave(node)
            case ast.Return():
                return self._return(node)
            case ast.FunctionDef():
                raise TextError("There is no 'def'. Declare it under Functions instead.", place)
        raise TextError(
            "This is not in the model language. Changes are assignments, calls, if, for and while.",
            place,
        )

    def _effect(self, node: ast.expr) -> tree.Expr:
        text = self.source.text(node)
        if text[:2] in ("++", "--"):
            raise self.error(f"There is no '{text[:2]}'. Write {text[2:]} {text[0]}= 1.", node)
        if isinstance(node, ast.Compare) and isinstance(node.ops[0], ast.Eq):
            raise self.error("'==' compares. To store a value, write '='.", node)
        value = self.value(node)
        if not (value.type.is_value or value.type in (Type.NOTHING, Type.FIELDS)):
            raise self.error(f"This changes nothing. {_how_to_change(value, text)}", node)
        if not effects_of(value).acts and value.type != Type.NOTHING:
            giving = f"To give it as the result, write 'return {text}'."
            advice = giving if self.scope.returns else f"Store it, as in x = {text}."
            raise self.error(f"This changes nothing. {advice}", node)
        return value

    def _assignment(self, node: ast.Assign) -> tree.Statement:
        place, first = self.source.place(node), node.targets[0]
        if not any(isinstance(target, ast.Tuple | ast.List) for target in node.targets):
            value = self.stored(node.value)
            targets = tuple(self._target(target, value.type) for target in node.targets)
            values = [self._fit(value, target) for target in targets]
            # With several targets the value stays as narrow as the narrowest of them.
            return tree.Assign(place, targets, (min(values, key=_rank),))
        if len(node.targets) > 1 or not isinstance(first, ast.Tuple | ast.List):
            raise TextError(foreign_syntax.ONE_CHANGE_A_LINE, place)
        if not isinstance(node.value, ast.Tuple | ast.List):
            return self._unpacking(node, first.elts)
        values = [self.stored(value) for value in node.value.elts]
        self._check_counts(node, len(first.elts), len(values), "")
        targets = tuple(self._target(t, v.type) for t, v in zip(first.elts, values, strict=True))
        return tree.Assign(place, targets, tuple(map(self._fit, values, targets)))

    def _unpacking(self, node: ast.Assign, names: list[ast.expr]) -> tree.Statement:
        source = self.value(node.value)
        if not (isinstance(source, tree.Method) and source.name in ITEM_METHODS):
            raise self.error("This is one value, so it goes to one name.", node.value)
        fields = source.receiver.symbol.fields
        listed = f" ({', '.join(field.name for field in fields)})"
        self._check_counts(node, len(names), len(fields), listed)
        targets = tuple(self._target(n, f.type) for n, f in zip(names, fields, strict=True))
        for target, field in zip(targets, fields, strict=True):
            self._fit(tree.Current(field.type, target.place), target)
        return tree.Unpack(self.source.place(node), targets, source)

    def _check_counts(self, node: ast.stmt, names: int, values: int, which: str) -> None:
        if names != values or not names:
            message = f"Give one name for each value: here are {names} for {values}{which}."
            raise self.error(message, node)

    def _update(self, node: ast.AugAssign) -> tree.Statement:
        operator, place = self.operator(node), self.source.place(node)
        held = self.number(node.target)
        current = tree.Current(held.type, held.place)
        value = arithmetic(operator, current, self.number(node.value), place)
        target = (
            self._target(node.target, value.type) if isinstance(node.target, ast.Name) else held
        )
        return tree.Update(place, self._storable(target, node.target), self._fit(value, target))

    def _target(self, node: ast.expr, type: Type) -> tree.Target:
        """Where a value of this type is to be stored."""
        scope = self.scope
        if not isinstance(node, ast.Name) or node.id in (*scope.names.symbols, *VALUES):
            return self._storable(self.value(node), node)
        name, place = node.id, self.source.place(node)
        if name in scope.names.invalid:
            raise AlreadyReportedError
        if name not in scope.types and (scope.names.kind(name) or name in scope.names.words):
            what = (
                "a kind" if scope.names.kind(name) else f"a value of {scope.names.words[name][0]}"
            )
            raise self.error(f"'{name}' is {what}. Store in another name.", node)
        if name not in scope.parameters:
            before = scope.types.get(name, type)
            scope.types[name] = common_type(before, type)
            self.widened |= scope.types[name] != before
            scope.first_assigned.setdefault(name, place)
        scope.assigned.add(name)
        return tree.Local(scope.types[name], place, name)

    def _storable(self, target: tree.Expr, node: ast.expr) -> tree.Target:
        text = self.source.text(node)
        if isinstance(target, tree.Local):
            return target
        if isinstance(target, tree.Attribute):
            if target.index < len(OWN_ATTRIBUTES):
                raise self.error(f"{text} is fixed when the entity is made.", node)
            if not isinstance(target.of, tree.Local | tree.Item):
                message = (
                    "This would change only a copy. Take the entity, change it and put it back."
                )
                raise self.error(message, node)
            return target
        if not isinstance(target, tree.Item):
            raise self.error(f"{text} cannot be changed. Store in a variable instead.", node)
        if target.symbol.kind != "variable":
            what = "an input" if target.symbol.kind == "input" else "a parameter"
            raise self.error(
                f"{target.symbol.name} is {what}, which a run cannot change. "
                "Make a variable that starts from it.",
                node,
            )
        if not target.type.is_value:
            raise self.error(f"{text} is {target.type.noun}. {_how_to_change(target, text)}", node)
        return target

    def _fit(self, value: tree.Expr, target: tree.Expr) -> tree.Expr:
        if isinstance(target, tree.Item):
            name = target.symbol.name
        else:
            name = getattr(target, "name", "") or excerpt(self.source.lines, target.place)
        is_refused = (value.type, target.type) == (Type.REAL, Type.INT)
        text = excerpt(self.source.lines, value.place) if is_refused else ""
        return fit(value, target.type, name, text)

    def _branch(self, node: ast.If) -> tree.Statement:
        scope = self.scope
        condition = self.condition(node.test)
        before = set(scope.assigned)
        then = self.block(node.body)
        after_then, scope.assigned = scope.assigned, before
        otherwise = self.block(node.orelse)
        if always_leaves(otherwise):
            scope.assigned = after_then
        elif not always_leaves(then):
            scope.assigned &= after_then
        return tree.If(self.source.place(node), condition, then, otherwise)

    def _loop(self, node: ast.While | ast.For) -> tree.Statement:
        if node.orelse:
            raise self.error("A loop cannot have an 'else'. Check its indent.", node.orelse[0])
        scope = self.scope
        heading = len(self.source.lines[node.lineno - 1]) + 1
        place = replace(self.source.place(node), end_line=node.lineno, end_column=heading)
        after = set(scope.assigned)
        loop: tree.While | tree.For | tree.ForEach
        if isinstance(node, ast.While):
            loop = tree.While(place, self.condition(node.test), ())
        else:
            loop = loop_over(self, node.target, node.iter, place, self._counter)
        self._breaks.append([])
        loop.body = self.block(node.body)
        breaks = self._breaks.pop()
        test = loop.condition if isinstance(loop, tree.While) else None
        if breaks and test and is_literal(test) and value_of(test):
            after = set.intersection(*breaks)
        scope.assigned = after
        return loop

    def _counter(self, node: ast.expr, type: Type) -> tree.Target:
        target = self._target(node, type)
        self._fit(tree.Current(type, target.place), target)
        if isinstance(target, tree.Local):  # it need not be read
            self.scope.first_assigned.pop(target.name, None)
        return target

    def _return(self, node: ast.Return) -> tree.Statement:
        scope, place = self.scope, self.source.place(node)
        if not scope.returns:
            raise TextError("'return' belongs in a function. Here, skip the rest with 'if'.", place)
        value = self.stored(node.value) if node.value else None
        type = value.type if value else Type.NOTHING
        before = scope.result or type
        if (before == Type.NOTHING) != (value is None):
            raise TextError("Either every 'return' gives a value, or none does.", place)
        scope.result = common_type(before, type) if value else type
        self.widened |= scope.result != before
        return tree.Return(place, value and fit(value, scope.result, "An earlier result"))

    def _leave(self, node: ast.Break | ast.Continue) -> tree.Statement:
        if not self._breaks:
            raise self.error("'break' and 'continue' belong inside a loop.", node)
        if isinstance(node, ast.Continue):
            return tree.Leave(self.source.place(node), "continue")
        self._breaks[-1].append(set(self.scope.assigned))
        return tree.Leave(self.source.place(node), "break")


def _how_to_change(value: tree.Expr, text: str) -> str:
    if not isinstance(value, tree.Item):
        return "An array is changed one element at a time."
    if value.symbol.kind != "variable":
        return f"Store a value of it, as in x = {hints.first_element(value, text)}."
    element = hints.first_element(value, text) if value.type == Type.ARRAY else text
    fields = ", ".join(field.name for field in value.symbol.fields)
    ways = {Type.QUEUE: f"{element}.put({fields})", Type.TALLY: f"{element}.record(x)"}
    return f"Change it with {ways.get(value.symbol.type, f'{element} = x')}."


def _rank(value: tree.Expr) -> int:
    """A kind is narrower than an int."""
    return 2 * NUMBERS.index(value.type) if value.type in NUMBERS else 1


def always_leaves(block: Block) -> bool:
    return any(
        isinstance(statement, tree.Leave | tree.Return)
        or (isinstance(statement, tree.While) and _is_endless(statement))
        or (
            isinstance(statement, tree.If)
            and always_leaves(statement.then)
            and always_leaves(statement.otherwise)
        )
        for statement in block
    )


def _is_endless(loop: tree.While) -> bool:
    """Whether only a `return` can end it."""
    waiting = list(loop.body)
    for statement in waiting:
        if isinstance(statement, tree.Leave) and statement.keyword == "break":
            return False
        if isinstance(statement, tree.If):
            waiting += (*statement.then, *statement.otherwise)
    return is_literal(loop.condition) and bool(value_of(loop.condition))
