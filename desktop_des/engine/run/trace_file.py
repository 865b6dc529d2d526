"""Runs a model to its end, writing every traced event as a row of CSV."""

import csv
from collections.abc import Callable, Iterable
from typing import TextIO

from desktop_des.engine.bytecode.program import Program
from desktop_des.engine.memory.logs import Trace, TraceRow
from desktop_des.engine.run.runner import Run
from desktop_des.language.values import Entity, Reading, Word
from desktop_des.support.spreadsheet import as_text

TRACE_ROWS = 4096


def heading(program: Program) -> list[str]:
    return ["n", "time", "event", "arguments", *map(as_text, program.model.watches)]


def cells(rows: Iterable[TraceRow]) -> Iterable[list[object]]:
    for row in rows:
        name = as_text(row.event.name) if row.event else ""
        arguments = " ".join(map(_exact, row.arguments))
        yield [row.number, row.time, name, arguments, *map(_exact, row.watches)]


def _exact(value: Reading) -> str:
    if isinstance(value, Entity | Word):
        return f"#{value.id}" if isinstance(value, Entity) else value.word
    return "" if value is None else repr(value if isinstance(value, float) else int(value))


def run_traced(run: Run, file: TextIO, between_batches: Callable[[], None]) -> None:
    """The program must have a trace probe. Rows up to a failure are written too."""
    program, writer = run.program, csv.writer(file, lineterminator="\n")
    writer.writerow(heading(program))
    done = 0
    while not run.stopped:
        try:
            run.advance(run.events + program.probes.trace_rows - 1)
        finally:
            trace = Trace(run.machine, since=done)
            writer.writerows(cells(trace))
            done = trace.written
        between_batches()
