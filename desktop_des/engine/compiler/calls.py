"""Code for expressions that hold statements: calls of the model's functions, and reductions."""

from collections.abc import Iterator
from contextlib import contextmanager

from desktop_des.engine.bytecode.program import Cell
from desktop_des.engine.compiler.assembler import Label
from desktop_des.engine.compiler.statements import StatementCoder
from desktop_des.language import core
from desktop_des.language.reducing import spelt_out


class CallCoder(StatementCoder):
    def compound(self, node: core.Call | core.Reduce, result: int) -> None:
        if isinstance(node, core.Call):
            self._call(node, result)
            return
        steps, found = spelt_out(node)
        # Only a function that changes the state has anything to tell.
        with self._inside(dict(self.locals), narrated=False):
            self.introduce(*core.inner_targets(*steps))
            self.block(steps)
            self.move(result, Cell(self.locals[found.name], found.type))

    def _call(self, node: core.Call, result: int) -> None:
        """Each call has a copy of the function's code, so nothing need be kept on a stack."""
        function, done = node.function, Label()
        locals = {name: self.layout.scratch(type.width) for name, type in function.locals.items()}
        for argument, address in zip(node.arguments, locals.values(), strict=False):
            self.value(argument, address)
        self.returns.append((result, done))
        # Making an entity is told as one step, by whatever stores it.
        with self._inside(locals, narrated=function.changes and function.owner.kind != "model"):
            self.block(function.body)
        self.returns.pop()
        self.code.mark(done)

    @contextmanager
    def _inside(self, locals: dict[str, int], *, narrated: bool) -> Iterator[None]:
        outer = self.locals, self.current, self.reads, self.roots, self.narrator.on
        self.locals, self.narrator.on = locals, self.narrator.on and narrated
        yield
        self.locals, self.current, reads, roots, self.narrator.on = outer
        self.begin(*roots)
        self.reads = reads
