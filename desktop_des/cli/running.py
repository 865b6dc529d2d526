"""`desktop-des run`."""

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import groupby
from pathlib import Path

from desktop_des.cli.checking import say_diagnostics
from desktop_des.cli.common import printable, say
from desktop_des.cli.progress import Status, load_kernel, progress, time_left
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.run.replications import Replica
from desktop_des.engine.run.results import Result, readings_of, result_of
from desktop_des.engine.run.runner import ENDINGS, Run
from desktop_des.engine.run.trace_file import TRACE_ROWS, run_traced
from desktop_des.engine.run.waits import waits_in_words
from desktop_des.language.check.checker import require_valid
from desktop_des.language.lower.lowering import lower
from desktop_des.language.measures import REPORTED
from desktop_des.language.tracing import traced
from desktop_des.model.records import Model
from desktop_des.model.values import Scalar
from desktop_des.support.errors import ModelError
from desktop_des.support.json_text import format_json
from desktop_des.support.numbers import counted, show, show_time
from desktop_des.translate.sigma.originals import refuse_output

_MOST_NAMED = 3


def run_once(model: Model, path: Path, replica: Replica, trace: Path | None, as_json: bool) -> None:
    checked = require_valid(model)
    say_diagnostics(checked.diagnostics, model)
    if trace:
        refuse_output(trace, model, path)
    load_kernel()
    probes = Probes(trace_rows=TRACE_ROWS if trace else 0, readings=frozenset(traced(checked)))
    program = compile_model(lower(checked), probes)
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
        _print_tables(model, replica, result, _traced_values(run), waits_in_words(run.machine))


def _write_trace(run: Run, path: Path, update: Callable[[], None]) -> None:
    try:
        with path.open("w", encoding="utf-8", newline="") as file:
            run_traced(run, file, update)
    except OSError as error:
        raise ModelError(f"Cannot write {path}: {error.strerror}. Choose another place.") from None


def _how_far(run: Run, seconds: float) -> Status:
    line = f"Time {show_time(run.clock)}, {counted(run.events, 'event')}"
    if 0 < run.stop_time < math.inf:
        share = run.clock / run.stop_time
        return Status(f"{line}: {time_left(share, seconds)}", share)
    return Status(f"{line}. Ctrl-C stops the run.")


def _traced_values(run: Run) -> dict[str, Scalar | None]:
    """A variable or an element goes by the name that results give it."""
    readings = readings_of(run)
    values = {}
    for text, element in traced(run.program.checked).items():
        value = readings[text]
        values[element.name if element else text] = int(value) if isinstance(value, bool) else value
    return values


def _print_tables(
    model: Model,
    replica: Replica,
    result: Result,
    first: dict[str, Scalar | None],
    waits: list[str],
) -> None:
    from desktop_des.cli.tables import print_table

    assert result.stopped
    clock = f"{show(result.clock, 9)} {model.time_unit}".strip()
    which = f", replication {replica.replication}" if any(replica) else ""
    which += ", antithetic" if replica.antithetic else ""
    print(printable(f"{model.name or 'The model'}, seed {model.run.seed}{which}"))
    print(printable(f"Ended at {clock} after {result.events:,} events: {ENDINGS[result.stopped]}."))
    for line in waits:
        print(printable(line))
    _print_levels("Traced", first, result, cut=False)
    print_table(("Output", "Value"), ((name, show(x, 7)) for name, x in result.outputs.items()))
    others = {name: value for name, value in result.final.items() if name not in first}
    _print_levels("Variable", others, result, cut=True)
    tallies = [name for name, row in result.statistics.items() if row.kind == "tally"]
    listed = _with_arrays_cut(tallies)
    rows = [(name, f"{result.statistics[name].n:,}", *_spread(name, result)) for name in listed]
    print_table(("Tally", "Count", *(m.title for m in REPORTED)), rows, total=len(tallies))
    print_table(("Event", "Times run"), ((name, f"{n:,}") for name, n in result.counts.items()))


def _print_levels(
    title: str, finals: Mapping[str, Scalar | str | None], result: Result, *, cut: bool
) -> None:
    from desktop_des.cli.tables import print_table

    listed = _with_arrays_cut(finals) if cut else list(finals)
    rows = [(name, show(finals[name]), *_spread(name, result)) for name in listed]
    titles = ("Time mean" if m.name == "mean" else m.title for m in REPORTED)
    print_table((title, "Final", *titles), rows, total=len(finals))
    if beyond := [name for name in listed if _is_beyond_its_range(name, result)]:
        names = ", ".join(beyond[:_MOST_NAMED]) + (" and others" if beyond[_MOST_NAMED:] else "")
        print(
            printable(f"Min and Max leave out values held for no time, such as the final {names}.")
        )


def _spread(name: str, result: Result) -> list[str]:
    row = result.statistics.get(name)
    return [show(row[measure.key]) if row else "" for measure in REPORTED]


def _is_beyond_its_range(name: str, result: Result) -> bool:
    row, final = result.statistics.get(name), result.final.get(name)
    if row is None or final is None or isinstance(final, str) or row.min is None or row.max is None:
        return False
    return bool(final < row.min or final > row.max)


def _with_arrays_cut(names: Iterable[str]) -> list[str]:
    """Every scalar, and the start of each array: the arrays share what rows are left."""
    from desktop_des.cli.tables import MOST_ROWS

    variables = [list(run) for _, run in groupby(names, lambda name: name.partition("[")[0])]
    room, share = MOST_ROWS, MOST_ROWS
    for done, size in enumerate(sorted(map(len, variables))):
        share = max(1, room // (len(variables) - done))
        if size > share:
            break
        room -= size
    return [name for elements in variables for name in elements[:share]]
