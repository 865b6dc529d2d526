"""Code for one event: its changes, then its edges in list order."""

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Op
from desktop_des.engine.bytecode.program import Cell
from desktop_des.engine.compiler.assembler import Label
from desktop_des.engine.compiler.lookups import ignored_bits, indexing, matchable
from desktop_des.engine.compiler.observers import Observers
from desktop_des.engine.compiler.statements import StatementCoder
from desktop_des.language import core
from desktop_des.language.diagnostics import Place
from desktop_des.language.lower.graph import Edge, Event
from desktop_des.language.types import Type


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
        first = self._layout.scratch(len(event.locals))
        self._coder.locals = {name: first + i for i, name in enumerate(event.locals)}
        if not event.heading.parameters:
            return
        changed = {t.name for t in core.stored_in(*event.changes) if isinstance(t, core.Local)}
        for index, name in enumerate(list(event.locals)[: len(event.heading.parameters)]):
            if name in changed:
                self._code.emit(Op.MOVE, first + index, at.ARGUMENTS + index)
            else:
                self._coder.locals[name] = at.ARGUMENTS + index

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
        cells = [Cell(arguments + i, value.type) for i, value in enumerate(edge.arguments)]
        coder.narrator.note(
            "wait" if edge.when else "schedule", Place(edge.owner), [*timing, *cells]
        )

    def _cancel(self, edge: Edge, address: int) -> None:
        ignored = ignored_bits(edge.arguments, edge.ignored)
        # Copied, as one may be the count of pending events that cancelling changes.
        arguments = self._arguments(edge)
        if len(edge.arguments) == 1 and edge.cancels_all:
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
        for offset, slot in enumerate(edge.target.parameters, at.PENDING_ARGUMENTS):
            parts.append((offset, slot.type))
        cells = [Cell(self._layout.scratch(), type) for _, type in parts]
        for cell, (offset, _) in zip(cells, parts, strict=True):
            place = self._layout.constant(offset)
            self._code.emit(Op.ELEMENT, cell.address, record, place, offset + 1, 1)
        self._coder.narrator.note("cancel", Place(edge.owner), cells, target=edge.target)
