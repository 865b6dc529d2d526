"""Events as Python methods."""

import ast
from collections.abc import Sequence
from dataclasses import replace

from desktop_des.language import tree
from desktop_des.language.check.checker import DEFAULT_PRIORITY
from desktop_des.language.check.conversions import convert
from desktop_des.model.refs import Ref
from desktop_des.translate.programs.listing import Listing, Namer, prose
from desktop_des.translate.python import selection
from desktop_des.translate.python.expressions import PythonExpressions, cast_text


class PythonStatements:
    def __init__(self, out: Listing, code: PythonExpressions) -> None:
        self._out, self._code = out, code
        self._namer = Namer(selection.is_global_free)

    def docstring(self, text: str) -> bool:
        lines = prose(text)
        if len(lines) == 1:
            self._out.add(f'"""{lines[0]}"""')
        elif lines:
            self._out.add(f'"""{lines[0]}', *lines[1:], '"""')
        return bool(lines)

    def comment(self, text: str) -> None:
        self._out.add(*(f"# {line}" for line in prose(text)))

    def event(self, event: tree.CheckedEvent) -> None:
        out, self._namer = self._out, Namer(selection.is_global_free)
        self._code.locals = {name: self._namer.give(name) for name in event.locals}
        parameters = list(self._code.locals.values())[: len(event.record.parameters)]
        with out.indented(
            f"def {self._code.events[event.record.id]}({', '.join(['self', *parameters])}):"
        ):
            if self.docstring(event.record.description) or event.edges:
                self._statements(event.changes)
            else:
                self._block(event.changes)
            for edge in event.edges:
                with out.about(Ref("edge", edge.record.id)):
                    self.edge(edge)

    def edge(self, edge: tree.CheckedEdge) -> None:
        parts, code = [f"self.{self._code.events[edge.target.id]}"], self._code
        if _is_given(edge.delay, 0):
            parts.append(f"delay={code.loose_text(edge.delay)}")
        if _is_given(edge.priority, DEFAULT_PRIORITY):
            parts.append(f"priority={code.loose_text(edge.priority)}")
        if edge.arguments:
            parts.append(
                f"arguments={ast.unparse(ast.Tuple(list(map(code.exact, edge.arguments))))}"
            )
        if edge.record.kind == "cancel" and edge.record.all:
            parts.append("every=True")
        self.comment(edge.record.description)
        if _is_given(edge.condition, True):
            with self._out.indented(f"if {code.test_text(edge.condition)}:"):
                self._out.add_wrapped(f"self.{edge.record.kind}(", parts, ")")
        else:
            self._out.add_wrapped(f"self.{edge.record.kind}(", parts, ")")

    def _block(self, statements: Sequence[tree.Statement]) -> None:
        if statements:
            self._statements(statements)
        else:
            self._out.add("pass")

    def _statements(self, statements: Sequence[tree.Statement]) -> None:
        out, code = self._out, self._code
        for statement in statements:
            match statement:
                case tree.Assign():
                    targets, values = statement.targets, statement.values
                    separator = ", " if len(values) > 1 else " = "
                    stored = separator.join(map(code.text, targets))
                    out.add(f"{stored} = {', '.join(map(code.text, values))}")
                    self._widen(
                        targets, [values[i % len(values)].type for i in range(len(targets))]
                    )
                case tree.Update():
                    self._update(statement)
                case tree.Unpack():
                    stored = ", ".join(map(code.text, statement.targets))
                    out.add(f"{stored} = {code.text(statement.source)}")
                    self._widen(
                        statement.targets, [f.type for f in statement.source.receiver.symbol.fields]
                    )
                case tree.Evaluate():
                    out.add(code.text(statement.value))
                case tree.If():
                    self._if(statement, "if")
                case tree.While():
                    with out.indented(f"while {code.test_text(statement.condition)}:"):
                        self._block(statement.body)
                case tree.For():
                    self._for(statement)
                case tree.Leave():
                    out.add(statement.keyword)

    def _widen(self, targets: Sequence[tree.Target], given: Sequence[str]) -> None:
        """Python keeps the type of what is stored, where the model has the target's."""
        for target, type in zip(targets, given, strict=True):
            if type != target.type and _is_repeatable(target):
                self._out.add(
                    f"{self._code.text(target)} = {cast_text(self._code.text(target), target.type)}"
                )

    def _update(self, statement: tree.Update) -> None:
        value, target = statement.value, self._code.text(statement.target)
        while isinstance(value, tree.Convert):
            value = value.operand
        assert isinstance(value, tree.Binary)
        if value.operator == "**":
            self._raise_to_power(statement.target, value)
        else:
            self._out.add(f"{target} {value.operator}= {self._code.loose_text(value.right)}")

    def _raise_to_power(self, target: tree.Target, power: tree.Binary) -> None:
        """Python's `**=` would give a fraction or a complex number where the run must fail."""
        if isinstance(target, tree.Item):
            target = replace(target, indices=tuple(map(self._once, target.indices)))
        value = replace(power, left=convert(target, power.type))
        self._out.add(f"{self._code.text(target)} = {self._code.text(value)}")

    def _once(self, index: tree.Expr) -> tree.Expr:
        """The index in a form that is safe to repeat."""
        if _is_repeatable(index):
            return index
        name = self._namer.give("index")
        self._out.add(f"{name} = {self._code.text(index)}")
        key = f"our {name}"  # which no local of the model can be called
        self._code.locals[key] = name
        return tree.Local(index.type, index.place, key)

    def _if(self, statement: tree.If, word: str) -> None:
        with self._out.indented(f"{word} {self._code.test_text(statement.condition)}:"):
            self._block(statement.then)
        if len(statement.otherwise) == 1 and isinstance(statement.otherwise[0], tree.If):
            self._if(statement.otherwise[0], "elif")
        elif statement.otherwise:
            with self._out.indented("else:"):
                self._statements(statement.otherwise)

    def _for(self, loop: tree.For) -> None:
        bounds = [loop.start, loop.stop, loop.step]
        if not _is_given(loop.step, 1):
            bounds = bounds[:2] if _is_given(loop.start, 0) else [loop.stop]
        listed = ", ".join(map(self._code.loose_text, bounds))
        with self._out.indented(f"for {self._code.text(loop.target)} in range({listed}):"):
            self._widen([loop.target], ["int"])
            self._block(loop.body)


def _is_repeatable(node: tree.Expr) -> bool:
    return not any(isinstance(part, tree.Draw | tree.Method) for part in tree.walk(node))


def _is_given(node: tree.Expr, default: float) -> bool:
    return not (isinstance(node, tree.Const) and node.value == default)
