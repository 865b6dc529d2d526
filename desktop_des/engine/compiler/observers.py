"""Code that looks at a run: the trace, plots, breakpoints, outputs and the stop condition."""

import math

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Op
from desktop_des.engine.bytecode.program import TRACE_HEADING, Cell, Recorder
from desktop_des.engine.compiler.assembler import Label
from desktop_des.engine.compiler.expressions import ExpressionCoder
from desktop_des.language import core
from desktop_des.language.diagnostics import TextError
from desktop_des.language.lower.watches import Watches
from desktop_des.language.types import Type, width_of
from desktop_des.model.refs import Ref


class Observers:
    def __init__(self, coder: ExpressionCoder) -> None:
        self._coder, self._code, self._layout = coder, coder.code, coder.layout
        self._program = program = coder.program
        self._watches = Watches(program.model)
        self._recoveries: list[tuple[Label, int, Label]] = []
        for text in sorted(program.probes.series):
            self._add_recorder(text)

    def _number(self, text: str) -> core.Expr | None:
        try:
            return self._watches.number(text)
        except TextError as error:
            self._program.probe_errors[text] = str(error)
            return None

    def _add_recorder(self, text: str) -> None:
        try:
            value = self._watches.number_or_tally(text)
        except TextError as error:
            self._program.probe_errors[text] = str(error)
            return
        tally = self._coder.fixed_address(value) if isinstance(value, core.Holder) else 0
        if tally is None:
            self._program.probe_errors[text] = "Choose one tally, with a fixed index in range."
            return
        layout, binned = self._layout, text in self._program.probes.histograms
        key = ("recorder", text, value.type, binned)
        address = layout.reserve(key, at.RECORDER_SIZE + (at.HISTOGRAM_SIZE if binned else 0))
        histogram = address + at.RECORDER_SIZE if binned else 0
        if layout.is_new(key):
            layout.write(address + at.RECORDER_VALUE, math.nan)
            layout.write(address + at.RECORDER_HISTOGRAM, histogram)
        self._program.recorders[text] = Recorder(address, histogram, tally, value)

    def _or_missing(self, node: core.Expr, *, from_anything: bool = True) -> Cell:
        """A value that is MISSING, rather than the end of the run, when it cannot be had."""
        failed, done, start = Label(), Label(), self._code.here
        self._coder.begin(node)
        with self._code.recovering(failed, from_anything=from_anything):
            address = self._coder.value(node)
        if self._code.here > start:
            self._code.mark(done)
            self._recoveries.append((failed, address, done))
        return Cell(address, node.type)

    def _unless(self, condition: core.Expr, skip: Label, *, from_anything: bool = True) -> None:
        self._coder.begin(condition)
        with self._code.recovering(skip, from_anything=from_anything):
            self._coder.branch(core.converted(condition, Type.BOOL), skip, when=False)

    def finish(self) -> None:
        """Emit the failure paths of `_or_missing` last, so that the usual path needs no jump."""
        for failed, address, done in self._recoveries:
            self._code.mark(failed)
            self._code.emit(Op.MOVE, address, self._layout.constant(at.MISSING))
            self._code.jump(done)

    def trace(self) -> None:
        program = self._program
        events, watches = program.model.events, program.model.watches
        program.trace_arity = max(width_of(event.heading.parameters) for event in events)
        row = (program.trace_arity, *((text, value.type) for text, value in watches.items()))
        width = program.trace_width
        program.trace = self._layout.ring("trace", program.probes.trace_rows, row, width)
        sources = self._layout.listing(
            *TRACE_HEADING,
            *range(at.ARGUMENTS, at.ARGUMENTS + program.trace_arity),
            *(self._or_missing(value).address for value in watches.values()),
        )
        self._code.emit(Op.LOG, program.trace, sources, width, 1)

    def samples(self) -> None:
        for recorder in self._program.recorders.values():
            if not isinstance(recorder.value, core.Holder):
                cell = self._or_missing(recorder.value)
                self._code.emit(Op.SAMPLE, recorder.address, cell.address, cell.type != Type.REAL)

    def breakpoints(self, owner: Ref | None, *, pause: bool = True) -> None:
        for number, point in enumerate(self._program.probes.breakpoints, start=1):
            if point.at != owner:
                continue
            condition = self._number(point.condition.strip() or "True")
            if condition is None:
                continue
            false, done = Label(), Label()
            self._unless(condition, false)
            held = self._layout.reserve(("held", point))
            if owner is None:
                self._code.emit(Op.IF_UNEQUAL_INT, held, at.ZERO, done)
                self._code.emit(Op.MOVE, held, self._layout.constant(1))
            if pause:
                self._code.emit(Op.IF_UNEQUAL_INT, at.BREAKPOINTS_MUTED, at.ZERO, done)
                self._code.emit(Op.PAUSE, at.BREAKPOINT, number)
            self._code.jump(done)
            self._code.mark(false)
            self._code.emit(Op.MOVE, held, at.ZERO)
            self._code.mark(done)

    def stop_condition(self) -> None:
        """An alternative that has no data yet is false, and the others are still tested."""
        done = Label()
        for condition in self._program.model.settings.stop_conditions:
            not_yet = Label()
            self._unless(condition, not_yet, from_anything=False)
            self._code.emit(Op.PAUSE, at.CONDITION_MET, 1)
            self._code.jump(done)
            self._code.mark(not_yet)
        self._code.mark(done)

    def outputs(self, *, from_anything: bool) -> None:
        """Both variants fill the same cells."""
        for name, value in self._program.model.outputs.items():
            if not from_anything:  # so that each output's failure can be found
                self._program.routines[f"outputs from {name}"] = self._code.here
            cell = Cell(self._layout.reserve(("output", name)), value.type)
            found = self._or_missing(value, from_anything=from_anything)
            self._code.emit(Op.MOVE, cell.address, found.address)
            self._program.outputs[name] = cell

    def readings(self) -> None:
        for text in sorted(self._program.probes.readings):
            if value := self._number(text):
                self._program.readings[text] = self._or_missing(value)
