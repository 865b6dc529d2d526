"""Instructions that report what an event does, for the copy of its code that a step runs."""

from collections.abc import Sequence

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Op
from desktop_des.engine.bytecode.program import CONTINUED, NOTE_ROWS, Action, Cell, Note, Storage
from desktop_des.engine.compiler.assembler import Label
from desktop_des.engine.compiler.expressions import ExpressionCoder
from desktop_des.language import core
from desktop_des.language.diagnostics import Place
from desktop_des.language.lower.graph import Heading
from desktop_des.language.types import Type


class Narrator:
    """Emits nothing while it is off, so both copies of the code come from one description."""

    def __init__(self, coder: ExpressionCoder) -> None:
        self.on = False
        self._coder = coder
        self._continued = coder.layout.constant(CONTINUED)

    def note(
        self,
        action: Action,
        place: Place,
        cells: Sequence[Cell] = (),
        labels: tuple[str | Place, ...] = (),
        storage: Storage | None = None,
        target: Heading | None = None,
    ) -> None:
        if not self.on:
            return
        layout, program = self._coder.layout, self._coder.program
        program.notes_ring = program.notes_ring or layout.ring("notes", NOTE_ROWS, None, 2)
        addresses = [cell.address + word for cell in cells for word in range(cell.type.width)] or [
            at.ZERO
        ]
        sources = [word for address in addresses for word in (self._continued, address)]
        sources[0] = layout.constant(len(program.notes))
        types = tuple(cell.type for cell in cells)
        program.notes.append(Note(action, place, types, labels, storage, target))
        rows = layout.listing(*sources)
        self._coder.code.emit(Op.LOG, program.notes_ring, rows, 2, len(addresses))

    def test(self, condition: core.Expr, otherwise: Label) -> None:
        """Go to `otherwise` unless the condition holds."""
        coder = self._coder
        if not self.on:
            coder.branch(condition, otherwise, when=False)
            return
        coder.reads = []
        truth = coder.value(condition)
        reads = [read for read in coder.reads if read.cell.address != truth]
        cells = [Cell(truth, Type.BOOL), *(read.cell for read in reads)]
        self.note("test", condition.place, cells, tuple(read.place for read in reads))
        # A part that is skipped next time must not show this time's value.
        for read in reads:
            if not read.lasting:
                coder.layout.write(read.cell.address, at.MISSING)
                coder.code.emit(Op.MOVE, read.cell.address, coder.layout.constant(at.MISSING))
        coder.code.emit(Op.IF_EQUAL_INT, truth, at.ZERO, otherwise)
