"""Events as C functions."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import assert_never

from desktop_des.language import core
from desktop_des.language.diagnostics import Place
from desktop_des.language.lower.graph import Edge, Event, LoweredModel
from desktop_des.language.symbols import as_written, canonical
from desktop_des.language.types import Type
from desktop_des.translate.c.expressions import (
    CExpressions,
    c_type,
    key_text,
    member,
    string,
    zero,
)
from desktop_des.translate.programs.listing import Namer, comment_lines


class CStatements:
    def __init__(self, model: LoweredModel, code: CExpressions) -> None:
        self._model, self._code, self._out = model, code, code.out
        self._locating = True
        code.write_block = partial(self.block, locate=False)
        self.waits = {edge: n for n, edge in enumerate(edge for edge in model.edges if edge.when)}

    def comment(self, text: str) -> None:
        self._out.add(*(f"/* {line} */" for line in comment_lines(text)))

    def locate(self, place: Place) -> None:
        """So that a failure can say where it was."""
        where, text = self._model.describe(place.owner), self._model.text_at(place)[:60]
        self._out.add(f"failure.where = {string(f'{where}, `{text}`' if text else where)};")

    def event(self, event: Event, function: str) -> None:
        code, namer = self._code, Namer(lambda _: True, ascii_only=True)
        code.locals = {name: namer.give(f"my_{name}") for name in event.locals}
        code.begin_function()
        self.comment(event.description)
        with self._out.indented(f"static inline void {function}(void) {{", "}"):
            for number, (name, type) in enumerate(event.locals.items()):
                is_parameter = number < len(event.heading.parameters)
                first = (
                    f"sim.current.arguments[{number}].{member(type)}"
                    if is_parameter
                    else zero(type)
                )
                self._out.add(f"{c_type(type)} {code.locals[name]} = {first};")
            for name in sorted(code.locals.keys() - _locals_read(event.actions)):
                self._out.add(f"(void){code.locals[name]};")
            self.block(event.changes)
            for edge in event.edges:
                with self._out.about(edge.owner):
                    self.edge(edge)

    def function(self, function: core.Function) -> None:
        code, namer = self._code, Namer(lambda _: True, ascii_only=True)
        code.locals = {name: namer.give(f"my_{as_written(name)}") for name in function.locals}
        code.begin_function()
        declared = [f"{c_type(type)} {code.locals[name]}" for name, type in function.locals.items()]
        result = "void" if function.result == Type.NOTHING else c_type(function.result)
        heading = f"{code.functions[function]}({', '.join(declared[: function.arity]) or 'void'})"
        self.comment(self._model.description_of(function.owner))
        with self._out.indented(f"static {result} {heading} {{", "}"):
            for each, type in list(zip(declared, function.locals.values(), strict=True))[
                function.arity :
            ]:
                self._out.add(f"{each} = {zero(type)};")
            for name in sorted(function.locals.keys() - _locals_read(function.body)):
                self._out.add(f"(void){code.locals[name]};")
            self.block(function.body)
            if result != "void" and not isinstance(function.body[-1], core.Return):
                self._out.add(f"return ({result}){{0}}; /* never reached */")

    def edge(self, edge: Edge) -> None:
        code = self._code
        self.block(edge.before, locate=False)
        self.comment(edge.description)
        self.locate(Place(edge.delay.place.owner))
        with ExitStack() as inside:
            if edge.loop:
                code.begin(*core.operands(edge.loop))
                inside.enter_context(self._counting(edge.loop))
                self.block(edge.loop.body, locate=False)
            code.begin(*edge.each_time)
            if condition := edge.condition:
                inside.enter_context(self._out.indented(f"if ({code.test(condition)}) {{", "}"))
            self.block(edge.on_acting, locate=False)
            code.begin(*edge.each_time)
            self._fire(edge)

    def _fire(self, edge: Edge) -> None:
        code, target = self._code, self._code.events[edge.target.id]
        if edge.cancels:
            parts = [target, code.pattern(edge.arguments, edge.ignored), str(int(edge.cancels_all))]
        else:
            parts = [
                target,
                code.value(edge.delay),
                code.value(edge.priority),
                code.values(edge.arguments),
            ]
        opening = f"wait_until({self.waits[edge]}, " if edge.when else f"{edge.verb}("
        self._out.add(f"{opening}{', '.join(parts)});")

    def tests(self) -> None:
        """The one function that makes the test of every waiting edge."""
        code, out = self._code, self._out
        code.begin_function()
        with out.indented("static Int may_go(const Waiter *waiter) {", "}"):
            for edge, number in self.waits.items():
                assert edge.when
                code.locals = {
                    canonical(field.name): f"waiter->entry.arguments[{place}].{member(field.type)}"
                    for place, field in enumerate(edge.target.parameters)
                }
                with out.indented(f"if (waiter->test == {number}) {{", "}"):
                    self.locate(edge.when.test.place)
                    code.begin(edge.when.test)
                    out.add(f"return {code.test(edge.when.test)};")
            out.add("return 0;")

    def block(self, statements: Sequence[core.Statement], *, locate: bool = True) -> None:
        outer, self._locating = self._locating, self._locating and locate
        for statement in statements:
            self._code.begin(*core.operands(statement))
            if self._locating and not isinstance(statement, core.Leave | core.While):
                self.locate(statement.place)
            self._statement(statement)
        self._locating = outer

    def _statement(self, node: core.Statement) -> None:
        out, code = self._out, self._code
        match node:
            case core.Assign():
                self._assign(node)
            case core.Update():
                self._update(node)
            case core.Unpack():
                self._unpack(node)
            case core.Discard(value=core.Take(type=Type.FIELDS) as taken):
                out.add(f"{code.fields_of(taken)};")
            case core.Discard(value=core.Call() as call):
                out.add(f"{code.call(call)};")
            case core.Return():
                out.add(f"return {code.value(node.value)};" if node.value else "return;")
            case core.Fail():
                out.add(f'fail(FAILED, "%s", {string(node.message)});')
            case core.Discard():
                out.add(f"(void){code.value(node.value)};")
            case core.Put():
                self._put(node)
            case core.Clear():
                out.add(f"set_int(&{code.statistic_of(node.of)}, 0);")
            case core.Record():
                out.add(f"record(&{code.holder(node.of)}, {code.value(node.value)});")
            case core.Choose():
                out.add(f"Choice choice = {{{code.value(node.draw)}, 0}};")
            case core.Halt():
                out.add('sim.stopped = "halt";')
            case core.If():
                self._if(node)
            case core.While():
                self._while(node)
            case core.For() | core.ForItems():
                with self._counting(node):
                    self.block(node.body)
            case core.Leave():
                out.add(f"{node.keyword};")
            case _:
                assert_never(node)

    def store(self, target: core.Target, value: str, holder: str = "") -> None:
        whole = core.holder_of(target)
        if isinstance(whole, core.Element):
            holder = holder or self._code.holder(whole)
            if whole.symbol.tracked:
                self._out.add(
                    f"set_{'real' if target.type == Type.REAL else 'int'}(&{holder}, {value});"
                )
                return
        self._out.add(f"{self._cell(target, holder)} = {value};")

    def _cell(self, target: core.Target, holder: str) -> str:
        """Where its value is, given the `holder` of any variable that it is in."""
        code, whole = self._code, core.holder_of(target)
        cell = (
            code.value(whole)
            if isinstance(whole, core.Local)
            else code.number_in(holder, whole.symbol)
        )
        return (
            f"{cell}.{code.attributes[target.index]}"
            if isinstance(target, core.Attribute)
            else cell
        )

    def _assign(self, statement: core.Assign) -> None:
        evaluate = self._code.value if len(statement.targets) == 1 else self._code.repeatable
        values = [evaluate(value) for value in statement.values]
        for number, target in enumerate(statement.targets):
            self.store(target, values[number % len(values)])

    def _update(self, statement: core.Update) -> None:
        code, target = self._code, statement.target
        whole = core.holder_of(target)
        holder = code.holder(whole) if isinstance(whole, core.Element) else ""
        code.current = self._cell(target, holder)
        if code.changes_midway:
            code.current = code.temporary(c_type(target.type), code.current)
        self.store(target, code.value(statement.value), holder)

    def _unpack(self, statement: core.Unpack) -> None:
        fields = self._code.temporary("const Value *", self._code.fields_of(statement.source))
        self._store_fields(statement.targets, fields, statement.source.of)

    def _store_fields(self, targets: Sequence[core.Target], item: str, queue: core.Holder) -> None:
        for number, field in enumerate(queue.symbol.fields):
            self.store(targets[number], f"{item}[{number}].{member(field.type)}")

    def _put(self, node: core.Put) -> None:
        code, queue = self._code, node.of.symbol
        parts = f"&{code.holder(node.of)}, {len(queue.fields)}, {code.values(node.values)}"
        sign = 1 if queue.order == "ascending" else -1
        rank = f"(Key[]){{{', '.join(map(key_text, queue.by))}}}, {len(queue.by)}, {sign}"
        calls = {"fifo": f"put_last({parts});", "lifo": f"put_first({parts});"}
        self._out.add(calls.get(queue.order, f"put_ranked({parts}, {rank});"))

    def _if(self, statement: core.If) -> None:
        with self._out.indented(f"if ({self._code.test(statement.condition)}) {{"):
            self.block(statement.then)
        if statement.otherwise:
            with self._out.indented("} else {"):
                self.block(statement.otherwise)
        self._out.add("}")

    def _while(self, loop: core.While) -> None:
        with self._out.indented("for (;; count_turn()) {", "}"):
            self.locate(loop.place)
            self._out.add(f"if (!{self._code.value(loop.condition)}) break;")
            self.block(loop.body)

    @contextmanager
    def _counting(self, loop: core.For | core.ForItems) -> Iterator[None]:
        code, out, outer = self._code, self._out, dict(self._code.locals)
        code.introduce(*(t for t in core.inner_targets(loop) if t.name not in code.locals))
        if isinstance(loop, core.ForItems):
            queue = code.temporary("Queue *", f"&{code.holder(loop.of)}")
            place, fields = code.temporary("Int", "0"), loop.of.symbol.fields
            heading = f"for (; {place} < {queue}->length.value.i; {place}++, count_turn()) {{"
            with out.indented(heading, "}"):
                item = code.temporary("const Value *", f"item_of({queue}, {len(fields)}, {place})")
                self._store_fields(loop.targets, item, loop.of)
                yield
        else:
            bounds = ", ".join([code.value(bound) for bound in (loop.start, loop.stop, loop.step)])
            counter = code.temporary("Range", f"{{{bounds}, 0}}")
            with out.indented(f"for (; goes_on(&{counter}); count_turn()) {{", "}"):
                self.store(loop.target, f"{counter}.value")
                yield
        code.locals = outer


def _locals_read(roots: Sequence[core.Node]) -> set[str]:
    nodes, stored = core.walk(*roots), set(core.stored_in(*roots))
    return {node.name for node in nodes if isinstance(node, core.Local) and node not in stored}
