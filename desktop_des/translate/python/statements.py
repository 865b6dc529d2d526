"""Events as Python methods."""

import ast
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import assert_never

from desktop_des.language import core
from desktop_des.language.lower.graph import Edge, Event
from desktop_des.language.symbols import as_written, canonical
from desktop_des.language.types import NUMBERS, Type
from desktop_des.translate.programs.listing import Listing, Namer, comment_lines
from desktop_des.translate.python import selection
from desktop_des.translate.python.expressions import PythonExpressions, cast_text, is_given


class PythonStatements:
    def __init__(self, out: Listing, code: PythonExpressions) -> None:
        self._out, self._code = out, code
        self._namer = Namer(selection.is_global_free)
        self.tests: dict[Edge, str] = {}  # the method of each waiting edge

    def _new_namer(self) -> Namer:
        return Namer(selection.is_global_free, taken=self._code.kinds.values())

    def docstring(self, text: str) -> bool:
        lines = comment_lines(text)
        if len(lines) == 1:
            self._out.add(f'"""{lines[0]}"""')
        elif lines:
            self._out.add(f'"""{lines[0]}', *lines[1:], '"""')
        return bool(lines)

    def comment(self, text: str) -> None:
        self._out.add(*(f"# {line}" for line in comment_lines(text)))

    def event(self, event: Event) -> None:
        out, self._namer = self._out, self._new_namer()
        self._code.locals = {name: self._namer.give(name) for name in event.locals}
        self._code.choice = self._code.locals["#choice"] = self._namer.give("choice")
        parameters = list(self._code.locals.values())[: len(event.heading.parameters)]
        with out.indented(
            f"def {self._code.events[event.heading.id]}({', '.join(['self', *parameters])}):"
        ):
            if self.docstring(event.description) or event.edges:
                self._statements(event.changes)
            else:
                self._block(event.changes)
            for edge in event.edges:
                with out.about(edge.owner):
                    self.edge(edge)

    def edge(self, edge: Edge) -> None:
        parts, code = [f"self.{self._code.events[edge.target.id]}"], self._code
        if edge.when:
            parts.append(f"until=self.{self.tests[edge]}")
        if is_given(edge.delay, 0):
            parts.append(f"delay={code.loose_text(edge.delay)}")
        if is_given(edge.priority, core.DEFAULT_PRIORITY):
            parts.append(f"priority={code.loose_text(edge.priority)}")
        if edge.arguments:
            parts.append(f"arguments={ast.unparse(code.pattern(edge.arguments, edge.ignored))}")
        if edge.cancels_all:
            parts.append("every=True")
        opening = f"self.{edge.verb}("
        self._statements(edge.before)
        self.comment(edge.description)
        with ExitStack() as inside:
            if edge.loop:
                inside.enter_context(self._counting(edge.loop))
                self._statements(edge.loop.body)
            if condition := edge.condition:
                inside.enter_context(self._out.indented(f"if {code.test_text(condition)}:"))
            self._statements(edge.on_acting)
            self._out.add_wrapped(opening, parts, ")")

    def function(self, function: core.Function, description: str) -> None:
        code, self._namer = self._code, self._new_namer()
        code.locals = {name: self._namer.give(as_written(name)) for name in function.locals}
        parameters = ", ".join(["self", *list(code.locals.values())[: function.arity]])
        with self._out.indented(f"def {code.functions[function]}({parameters}):"):
            self.docstring(description)
            self._block(function.body)

    def test_of(self, edge: Edge) -> None:
        assert edge.when
        namer, code = self._new_namer(), self._code
        code.locals = {canonical(f.name): namer.give(f.name) for f in edge.target.parameters}
        parameters = ", ".join(["self", *code.locals.values()])
        with self._out.indented(f"def {self.tests[edge]}({parameters}):"):
            self._out.add(f"return {code.test_text(edge.when.test)}")

    def _block(self, statements: Sequence[core.Statement]) -> None:
        if statements:
            self._statements(statements)
        else:
            self._out.add("pass")

    def _statements(self, statements: Sequence[core.Statement]) -> None:
        for statement in statements:
            self._statement(statement)

    def _statement(self, node: core.Statement) -> None:
        out, code = self._out, self._code
        match node:
            case core.Assign():
                targets, values = node.targets, node.values
                stored = (", " if len(values) > 1 else " = ").join(map(code.text, targets))
                out.add(f"{stored} = {', '.join(ast.unparse(code.own(x)) for x in values)}")
                self._copy(targets[1:] if len(values) == 1 else ())
                self._widen(targets, [values[i % len(values)].type for i in range(len(targets))])
            case core.Update():
                self._update(node)
            case core.Unpack():
                out.add(f"{', '.join(map(code.text, node.targets))} = {code.text(node.source)}")
                self._copy(() if core.shortens_a_queue(node.source) else node.targets)
                self._widen(node.targets, [field.type for field in node.source.of.symbol.fields])
            case core.Discard():
                out.add(code.text(node.value))
            case core.Put():
                out.add(ast.unparse(code.method(node.of, "put", *map(code.own, node.values))))
            case core.Clear():
                out.add(ast.unparse(code.method(node.of, "clear")))
            case core.Record():
                out.add(ast.unparse(code.method(node.of, "record", code.loose(node.value))))
            case core.Choose():
                out.add(f"{code.choice} = Choice({code.text(node.draw)})")
            case core.Halt():
                out.add("self.halt()")
            case core.If():
                self._if(node, "if")
            case core.While():
                with out.indented(f"while {code.test_text(node.condition)}:"):
                    self._block(node.body)
            case core.Return():
                out.add(f"return {self._returned(node.value)}" if node.value else "return")
            case core.Fail():
                out.add(f"raise ValueError({node.message!r})")
            case core.For() | core.ForItems():
                with self._counting(node):
                    self._block(node.body)
            case core.Leave():
                out.add(node.keyword)
            case _:
                assert_never(node)

    def _returned(self, value: core.Expr) -> str:
        return ast.unparse(
            (self._code.exact if isinstance(value, core.Local) else self._code.own)(value)
        )

    def _copy(self, targets: Sequence[core.Target]) -> None:
        """These have just been given entities that something else still holds."""
        for target in targets:
            if not target.type.is_number and _is_repeatable(target):
                self._out.add(f"{self._code.text(target)} = copied({self._code.text(target)})")

    def _widen(self, targets: Sequence[core.Target], given: Sequence[Type]) -> None:
        """Python keeps the type of what is stored, where the model has the target's."""
        for target, type in zip(targets, given, strict=True):
            if type != target.type and target.type in NUMBERS and _is_repeatable(target):
                self._out.add(
                    f"{self._code.text(target)} = {cast_text(self._code.text(target), target.type)}"
                )

    def _update(self, statement: core.Update) -> None:
        value, target = core.bare(statement.value), self._code.text(statement.target)
        assert isinstance(value, core.Arithmetic)
        if value.operator == "**":
            self._raise_to_power(statement.target, value)
        else:
            self._out.add(f"{target} {value.operator}= {self._code.loose_text(value.right)}")

    def _raise_to_power(self, target: core.Target, power: core.Arithmetic) -> None:
        """Python's `**=` would give a fraction or a complex number where the run must fail."""
        if isinstance(target, core.Element):
            target = replace(target, indices=tuple(map(self._repeatable, target.indices)))
        self._code.current = target
        self._out.add(f"{self._code.text(target)} = {self._code.text(power)}")

    def _repeatable(self, index: core.Expr) -> core.Expr:
        """The index in a form that is safe to repeat."""
        if _is_repeatable(index):
            return index
        name = self._namer.give("index")
        self._out.add(f"{name} = {self._code.text(index)}")
        key = f"our {name}"  # which no local of the model can be called
        self._code.locals[key] = name
        return core.Local(index.type, index.place, key)

    def _if(self, statement: core.If, word: str) -> None:
        with self._out.indented(f"{word} {self._code.test_text(statement.condition)}:"):
            self._block(statement.then)
        if len(statement.otherwise) == 1 and isinstance(statement.otherwise[0], core.If):
            self._if(statement.otherwise[0], "elif")
        elif statement.otherwise:
            with self._out.indented("else:"):
                self._statements(statement.otherwise)

    @contextmanager
    def _counting(self, loop: core.For | core.ForItems) -> Iterator[None]:
        code = self._code
        code.introduce(*(t for t in core.inner_targets(loop) if t.name not in code.locals))
        names, values = code.heading(loop)
        written = ", ".join(map(ast.unparse, getattr(names, "elts", [names])))
        with self._out.indented(f"for {written} in {ast.unparse(values)}:"):
            if isinstance(loop, core.For):
                self._widen([loop.target], [Type.INT])
            else:
                self._copy(loop.targets)
                self._widen(loop.targets, [field.type for field in loop.of.symbol.fields])
            yield


def _is_repeatable(node: core.Expr) -> bool:
    return not any(
        isinstance(part, core.Draw | core.Reading | core.Call) for part in core.walk(node)
    )
