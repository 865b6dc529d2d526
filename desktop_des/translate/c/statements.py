"""Events as C functions."""

from collections.abc import Sequence

from desktop_des.language import tree
from desktop_des.language.check.source import text_at
from desktop_des.language.diagnostics import Place
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref, describe
from desktop_des.translate.c.expressions import CExpressions, c_type, member, string
from desktop_des.translate.programs.listing import Namer, prose
from desktop_des.translate.programs.preparation import edge_parts


class CStatements:
    def __init__(self, model: Model, code: CExpressions) -> None:
        self._model, self._code, self._out = model, code, code.out

    def comment(self, text: str) -> None:
        self._out.add(*(f"/* {line} */" for line in prose(text)))

    def locate(self, place: Place) -> None:
        """So that a failure can say where it was."""
        where, text = describe(self._model, place.owner), text_at(self._model, place)[:60]
        self._out.add(f"failure.where = {string(f'{where}, `{text}`' if text else where)};")

    def event(self, event: tree.CheckedEvent, function: str) -> None:
        code, namer = self._code, Namer(lambda _: True, ascii_only=True)
        code.locals = {name: namer.give(f"my_{name}") for name in event.locals}
        code.begin_function()
        self.comment(event.record.description)
        with self._out.indented(f"static inline void {function}(void) {{", "}"):
            for number, (name, type) in enumerate(event.locals.items()):
                is_parameter = number < len(event.record.parameters)
                first = f"sim.current.arguments[{number}].{member(type)}" if is_parameter else "0"
                self._out.add(f"{c_type(type)} {code.locals[name]} = {first};")
            roots: list[tree.Expr | tree.Statement] = [*event.changes]
            roots += (part for edge in event.edges for part in edge_parts(edge))
            for name in sorted(code.locals.keys() - _locals_read(roots)):
                self._out.add(f"(void){code.locals[name]};")
            self.block(event.changes)
            for edge in event.edges:
                with self._out.about(Ref("edge", edge.record.id)):
                    self.edge(edge)

    def edge(self, edge: tree.CheckedEdge) -> None:
        self.comment(edge.record.description)
        self.locate(Place(edge.delay.place.owner))
        self._code.begin(*edge_parts(edge))
        if isinstance(edge.condition, tree.Const) and edge.condition.value:
            self._fire(edge)
        else:
            with self._out.indented(f"if ({self._code.test(edge.condition)}) {{", "}"):
                self._fire(edge)

    def _fire(self, edge: tree.CheckedEdge) -> None:
        code, target = self._code, self._code.events[edge.target.id]
        if edge.record.kind == "cancel":
            parts = [target, code.values(edge.arguments), str(int(edge.record.all))]
        else:
            parts = [
                target,
                code.value(edge.delay),
                code.value(edge.priority),
                code.values(edge.arguments),
            ]
        self._out.add(f"{edge.record.kind}({', '.join(parts)});")

    def block(self, statements: Sequence[tree.Statement]) -> None:
        for statement in statements:
            self._code.begin(*(x for x in tree.children(statement) if isinstance(x, tree.Expr)))
            if not isinstance(statement, tree.Leave | tree.While):
                self.locate(statement.place)
            match statement:
                case tree.Assign():
                    self._assign(statement)
                case tree.Update():
                    self._update(statement)
                case tree.Unpack():
                    self._unpack(statement)
                case tree.Evaluate():
                    self._evaluate(statement.value)
                case tree.If():
                    self._if(statement)
                case tree.While() | tree.For():
                    self._loop(statement)
                case tree.Leave():
                    self._out.add(f"{statement.keyword};")

    def store(self, target: tree.Target, value: str, holder: str = "") -> None:
        if isinstance(target, tree.Local):
            self._out.add(f"{self._code.locals[target.name]} = {value};")
            return
        holder = holder or self._code.holder(target)
        setter = "set_real" if target.type == "real" else "set_int"
        self._out.add(
            f"{setter}(&{holder}, {value});" if target.symbol.tracked else f"{holder} = {value};"
        )

    def _assign(self, statement: tree.Assign) -> None:
        evaluate = self._code.value if len(statement.targets) == 1 else self._code.held
        values = [evaluate(value) for value in statement.values]
        for number, target in enumerate(statement.targets):
            self.store(target, values[number % len(values)])

    def _update(self, statement: tree.Update) -> None:
        code, target, holder = self._code, statement.target, ""
        if isinstance(target, tree.Item):
            holder = code.holder(target)
            code.current = code.number_in(holder, target.symbol)
        else:
            code.current = code.value(target)
        self.store(target, code.value(statement.value), holder)

    def _unpack(self, statement: tree.Unpack) -> None:
        fields = self._code.temporary("const Value *", self._code.fields_of(statement.source))
        for number, field in enumerate(statement.source.receiver.symbol.fields):
            self.store(statement.targets[number], f"{fields}[{number}].{member(field.type)}")

    def _evaluate(self, node: tree.Expr) -> None:
        code = self._code
        if isinstance(node, tree.Call) and node.name == "halt":
            self._out.add('sim.stopped = "halt";')
        elif not isinstance(node, tree.Method) or node.type in tree.NUMBERS:
            self._out.add(f"(void){code.value(node)};")
        elif node.type == "fields":
            self._out.add(f"{code.fields_of(node)};")
        elif node.name == "clear":
            self._out.add(f"set_int(&{code.statistic_of(node.receiver)}, 0);")
        elif node.name == "record":
            tally = code.holder(node.receiver)
            self._out.add(f"record(&{tally}, {code.value(node.arguments[0])});")
        else:
            queue = node.receiver.symbol
            parts = (
                f"&{code.holder(node.receiver)}, {len(queue.fields)}, {code.values(node.arguments)}"
            )
            sign = 1 if queue.order == "ascending" else -1
            rank = f"{queue.by}, '{queue.fields[queue.by].type[0]}', {sign}"
            calls = {"fifo": f"put_last({parts});", "lifo": f"put_first({parts});"}
            self._out.add(calls.get(queue.order, f"put_ranked({parts}, {rank});"))

    def _if(self, statement: tree.If) -> None:
        with self._out.indented(f"if ({self._code.test(statement.condition)}) {{"):
            self.block(statement.then)
        if statement.otherwise:
            with self._out.indented("} else {"):
                self.block(statement.otherwise)
        self._out.add("}")

    def _loop(self, loop: tree.While | tree.For) -> None:
        code, out = self._code, self._out
        if isinstance(loop, tree.While):
            with out.indented("for (;; count_turn()) {", "}"):
                self.locate(loop.place)
                out.add(f"if (!{code.value(loop.condition)}) break;")
                self.block(loop.body)
            return
        bounds = ", ".join([code.value(bound) for bound in (loop.start, loop.stop, loop.step)])
        counter = code.temporary("Range", f"{{{bounds}, 0}}")
        with out.indented(f"for (; goes_on(&{counter}); count_turn()) {{", "}"):
            self.store(loop.target, f"{counter}.value")
            self.block(loop.body)


def _locals_read(roots: Sequence[tree.Expr | tree.Statement]) -> set[str]:
    nodes, stored = tree.walk(*roots), set(tree.stored_in(*roots))
    return {node.name for node in nodes if isinstance(node, tree.Local) and node not in stored}
