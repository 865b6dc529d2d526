"""`desktop-des run`."""

import math
from collections.abc import Callable
from pathlib import Path

from desktop_des.cli.checking import say_problems
from desktop_des.cli.common import printable, say
from desktop_des.cli.progress import load_kernel, progress, time_left
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.probes import Probes
from desktop_des.engine.replications import Replica
from desktop_des.engine.results import Result, result_of
from desktop_des.engine.runner import ENDINGS, Run
from desktop_des.engine.trace_file import TRACE_ROWS, run_traced
from desktop_des.language.checker import require_sound
from desktop_des.model.errors import ModelError
from desktop_des.model.json_text import format_json
from desktop_des.model.numbers import counted, show
from desktop_des.model.records import Model
from desktop_des.translate.originals import refuse_output


def run_once(model: Model, path: Path, replica: Replica, trace: Path | None, as_json: bool) -> None:
    checked = require_sound(model)
    say_problems(checked.diagnostics, model)
    if trace:
        refuse_output(trace, model, path)
    load_kernel()
    program = compile_model(checked, Probes(trace_rows=TRACE_ROWS if trace else 0))
    run = Run.start(program, *replica)
    with progress(lambda seconds: _how_far(run, seconds)) as update:
        if trace:
            _write_trace(run, trace, update)
        else:
            run.run_to(between_batches=update)
    result = result_of(run, with_pending=as_json)
    for part, count in result.unlisted.items():
        if as_json or part == "final":
            say(f"warning: '{part}' is too long to list in full, and leaves out {count:,} entries.")
    if result.negative_delays:
        say(f"warning: {result.negative_delays:,} negative delays were taken as 0.")
    if run.warming_up:
        say("warning: the run ended during its warm-up, so there are no statistics.")
    if as_json:
        print(format_json(result.as_dict()))
    else:
        _print_tables(model, replica, result)


def _write_trace(run: Run, path: Path, update: Callable[[], None]) -> None:
    try:
        with path.open("w", encoding="utf-8", newline="") as file:
            run_traced(run, file, update)
    except OSError as error:
        raise ModelError(f"Cannot write {path}: {error.strerror}. Choose another place.") from None


def _how_far(run: Run, seconds: float) -> str:
    line = f"Time {show(run.clock)}, {counted(run.events, 'event')}"
    if 0 < run.stop_time < math.inf:
        return f"{line}: {time_left(run.clock / run.stop_time, seconds)}"
    return f"{line}. Ctrl-C stops the run."


def _print_tables(model: Model, replica: Replica, result: Result) -> None:
    from desktop_des.cli.tables import print_table

    assert result.stopped
    clock = f"{show(result.clock, 9)} {model.time_unit}".strip()
    which = f", replication {replica.replication}" if any(replica) else ""
    which += ", antithetic" if replica.antithetic else ""
    print(printable(f"{model.name or 'The model'}, seed {model.run.seed}{which}"))
    print(printable(f"Ended at {clock} after {result.events:,} events: {ENDINGS[result.stopped]}."))
    print_table(("Output", "Value"), ((name, show(x, 7)) for name, x in result.outputs.items()))
    measures = ("mean", "sd", "min", "max")
    spread = {name: [show(row[m]) for m in measures] for name, row in result.statistics.items()}
    print_table(
        ("Variable", "Final", "Time mean", "SD", "Min", "Max"),
        ((name, show(x), *spread.get(name, [""] * 4)) for name, x in result.final.items()),
    )
    tallies = {name: row for name, row in result.statistics.items() if row.kind == "tally"}
    print_table(
        ("Tally", "Count", "Mean", "SD", "Min", "Max"),
        ((name, f"{row.n:,}", *spread[name]) for name, row in tallies.items()),
    )
    print_table(("Event", "Times run"), ((name, f"{n:,}") for name, n in result.counts.items()))
