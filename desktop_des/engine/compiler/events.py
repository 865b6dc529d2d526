"""Code for one event: its changes, then its edges in list order."""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Op
from desktop_des.engine.bytecode.program import Cell, cells_at
from desktop_des.engine.compiler.assembler import Label
from desktop_des.engine.compiler.lookups import ignored_bits, indexing, matchable
from desktop_des.engine.compiler.observers import Observers
from desktop_des.engine.compiler.statements import StatementCoder
from desktop_des.language import core
from desktop_des.language.diagnostics import Place
from desktop_des.language.lower.graph import Edge, Event
from desktop_des.language.types import Field, Type, width_of


class EventCoder:
    def __init__(self, coder: StatementCoder, observers: Observers) -> None:
        self._coder, self._code, self._layout = coder, coder.code, coder.layout
        self._observers = observers
        self.indexing = indexing(coder.program)

    def event(self, event: Event) -> None:
        self._place_locals(event)
        self._coder.block(event.changes)
        for edge in event.edges:
            self.edge(edge)
        self._observers.breakpoints(event.owner)

    def _place_locals(self, event: Event) -> None:
        """Parameters are read where they arrive, unless the event changes them."""
        fields = [Field(name, type) for name, type in event.locals.items()]
        own = cells_at(self._layout.scratch(width_of(fields)), fields)
        self._coder.locals = {f.name: cell.address for f, cell in zip(fields, own, strict=True)}
        if not event.heading.parameters:
            return
        changed = {t.name for t in core.stored_in(*event.changes) if isinstance(t, core.Local)}
        for field, given in zip(
            fields, cells_at(at.ARGUMENTS, event.heading.parameters), strict=False
        ):
            if field.name in changed:
                self._coder.move(self._coder.locals[field.name], given)
            else:
                self._coder.locals[field.name] = given.address

    def edge(self, edge: Edge) -> None:
        coder = self._coder
        coder.block(edge.before)
        if edge.loop is None:
            self._act(edge)
            return
        coder.narrator.note("repeat", Place(edge.owner))
        coder.begin(*core.operands(edge.loop), *edge.each_time)
        with coder.looping(edge.loop):
            coder.block(edge.loop.body)
            self._act(edge)

    def _act(self, edge: Edge) -> None:
        coder, skip = self._coder, Label()
        address = self._layout.edge(edge.owner, edge.target)
        coder.begin(*edge.each_time)
        for condition in edge.conditions:
            coder.narrator.test(condition, skip)
        if edge.on_acting:
            coder.block(edge.on_acting)
            coder.begin(*edge.each_time)
        if edge.cancels:
            self._cancel(edge, address)
        else:
            self._schedule(edge, address)
        self._observers.breakpoints(edge.owner)
        self._code.mark(skip)

    def _arguments(self, edge: Edge) -> int:
        arguments = edge.arguments
        if self.indexing[edge.target.id].indexes & at.BY_ARGUMENTS:
            arguments = matchable(arguments)
        return self._coder.values(arguments)

    def _schedule(self, edge: Edge, address: int) -> None:
        coder = self._coder
        coder.reads = []
        delay = coder.value(edge.delay)
        reads = list(coder.reads)
        priority, arguments = coder.value(edge.priority), self._arguments(edge)
        coder.reads = reads
        coder.emit(
            Op.WAIT if edge.when else Op.SCHEDULE, edge.delay, address, delay, priority, arguments
        )
        timing = [Cell(delay, Type.REAL), Cell(address + at.EDGE_DUE, Type.REAL)]
        cells = cells_at(arguments, edge.arguments)
        coder.narrator.note(
            "wait" if edge.when else "schedule", Place(edge.owner), [*timing, *cells]
        )

    def _cancel(self, edge: Edge, address: int) -> None:
        ignored = ignored_bits(edge.arguments, edge.ignored)
        # Copied, as one may be the count of pending events that cancelling changes.
        arguments = self._arguments(edge)
        if len(edge.arguments) == 1 and edge.cancels_all and edge.arguments[0].type.is_number:
            original, arguments = arguments, self._layout.scratch()
            self._code.emit(Op.MOVE, arguments, original)
        record, again, done = self._layout.scratch(), Label(), Label()
        self._coder.narrator.note("search", Place(edge.owner))
        self._code.mark(again)
        self._code.emit(Op.CANCEL, address, ignored, record, arguments)
        if edge.cancels_all or self._coder.narrator.on:
            self._code.emit(Op.IF_EQUAL_INT, record, at.ZERO, done)
            self._note_cancelled(edge, record)
        if edge.cancels_all:
            self._code.jump(again)
        self._code.mark(done)

    def _note_cancelled(self, edge: Edge, record: int) -> None:
        if not self._coder.narrator.on:
            return
        parts: list[tuple[int, Type]] = [
            (at.TIME, Type.REAL),
            (at.PRIORITY, Type.REAL),
            (at.SOURCE, Type.INT),
            (at.CAUSE, Type.INT),
        ]
        parts += cells_at(at.PENDING_ARGUMENTS, edge.target.parameters)
        cells = [Cell(self._layout.scratch(type.width), type) for _, type in parts]
        for cell, (offset, type) in zip(cells, parts, strict=True):
            self._code.emit(Op.LOAD_WORDS, cell.address, record, type.width, offset)
        self._coder.narrator.note("cancel", Place(edge.owner), cells, target=edge.target)
