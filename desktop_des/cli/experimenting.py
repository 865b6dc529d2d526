"""`desktop-des experiment`."""

import shlex
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from desktop_des.analysis.experiments.experimenter import Experimenter
from desktop_des.analysis.experiments.findings import Findings, ScenarioRuns
from desktop_des.analysis.reports import answers, exports, json_data, sections, warnings
from desktop_des.analysis.reports.graph_picture import graph_svg
from desktop_des.cli.checking import say_diagnostics
from desktop_des.cli.common import (
    parse_value,
    printable,
    say,
    say_remarks,
    split_setting,
)
from desktop_des.cli.exits import INTERRUPTED
from desktop_des.cli.progress import Status, load_kernel, progress, time_left
from desktop_des.data.inputs import refuse_to_overwrite
from desktop_des.language.check.checker import require_valid
from desktop_des.model.records import Model
from desktop_des.support.errors import ModelError
from desktop_des.support.json_text import format_json
from desktop_des.translate.sigma.originals import refuse_output

_MOST_FAILURES = 10


class Origin(NamedTuple):
    """How the model was opened, which a command that repeats a replication must say again."""

    path: Path
    parameters: dict[str, Any]
    until: float | None


def parse_vary(options: list[str]) -> dict[str, list[Any]]:
    varied: dict[str, list[Any]] = {}
    for option in options:
        name, text = split_setting(option, "--vary")
        if name in varied:
            raise ModelError(f"--vary names {name} twice. List all its values once: {name}=1,2,3.")
        varied[name] = [parse_value(part, name) for part in _outside_brackets(text)]
    return varied


def _outside_brackets(text: str) -> Iterator[str]:
    """The parts between commas, where a list is one part."""
    depth = start = 0
    for place, character in enumerate(text):
        depth += (character == "[") - (character == "]")
        if character == "," and not depth:
            yield text[start:place]
            start = place + 1
    yield text[start:]


def parse_precision(text: str | None) -> dict[str, Any]:
    if text is None:
        return {}
    relative = text.strip().endswith("%")
    try:
        number = float(text.strip().removesuffix("%"))
    except ValueError:
        number = 0
    if not number > 0:
        raise ModelError(
            f"--precision needs a half-width above 0, such as 0.1 or 5%, not '{text}'."
        )
    return {"precision": number / 100 if relative else number, "relative": relative}


def with_scenarios(model: Model, table: Path, out: Path | None) -> Model:
    from desktop_des.analysis.experiments.parsing import with_table_file

    tabled, remarks = with_table_file(model, table)
    if out:
        refuse_to_overwrite(out, model, table)
    say_remarks(table, remarks)
    return tabled


def run_and_report(
    experimenter: Experimenter, origin: Origin, out: Path | None, as_json: bool
) -> int:
    """Gives the exit status. Whatever has finished is printed and written, however it ends."""
    model = experimenter.latest.model
    if out:
        exports.format_of(out)
        refuse_output(out, model, origin.path)
        if not out.parent.is_dir():
            raise ModelError(f"There is no folder {out.parent} to write {out.name} in.")
    say_diagnostics(require_valid(model).diagnostics, model)
    load_kernel()
    status = _run(experimenter)
    findings = experimenter.latest
    if not findings.finished:
        return status
    try:
        if as_json:
            print(format_json(json_data.as_dict(findings)))
        else:
            _print_tables(findings)
        sys.stdout.flush()
        for warning in warnings.about_results(findings):
            say(f"warning: {warning}")
        _list_failures(findings, origin)
    finally:  # a closed pipe must not cost the file
        if out:
            _write(findings, out)
    return status or int(bool(findings.failed))


def _run(experimenter: Experimenter) -> int:
    try:
        with (
            _cancelled_by_ctrl_c(experimenter),
            progress(lambda seconds: _how_far(experimenter.latest, seconds)) as update,
        ):
            findings = experimenter.run(lambda _: update())
    except ModelError as error:
        say(str(error))
        return 2
    if findings.complete:
        return 0
    say(f"Interrupted after {findings.finished:,} of {findings.planned:,} replications.")
    return INTERRUPTED


@contextmanager
def _cancelled_by_ctrl_c(experimenter: Experimenter) -> Iterator[None]:
    """An exception could land between two halves of a result. A second Ctrl-C raises one."""
    before = signal.getsignal(signal.SIGINT)

    def cancel(*_: object) -> None:
        experimenter.cancel()
        signal.signal(signal.SIGINT, before)

    signal.signal(signal.SIGINT, cancel)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _how_far(findings: Findings, seconds: float) -> Status:
    line = f"{findings.finished:,} of {findings.planned:,} replications"
    if not findings.finished:
        return Status(f"{line}. Ctrl-C stops the experiment.")
    share = findings.finished / findings.planned
    return Status(f"{line}: {time_left(share, seconds)}", share)


def _print_tables(findings: Findings) -> None:
    from desktop_des.cli.tables import print_table

    model = findings.model
    print(printable(f"{model.name or 'The model'}, seed {model.run.seed}"))
    print(printable(sections.extent(findings)))
    if answer := answers.answer(findings):
        print(printable(f"\n{answer}"))
    for section in sections.sections(findings):
        table = section.table
        print(printable(f"\n{section.title}"))
        rows = ([sections.shown(cell) for cell in row] for row in table.rows)
        print_table(table.heading, rows, table.labels, gap=False)
        if section.note:
            print(printable(section.note))


def _list_failures(findings: Findings, origin: Origin) -> None:
    if not findings.failed:
        return
    say(f"\n{findings.failed:,} of {findings.finished:,} replications failed. {warnings.BIAS}")
    failures = ((runs, row) for runs in findings.runs for row in sorted(runs.failures))
    for runs, row in islice(failures, _MOST_FAILURES):
        number, antithetic = runs.replica(row)
        which = f"{'Antithetic replication' if antithetic else 'Replication'} {number}"
        where = f", with {runs.scenario.label}" if runs.scenario.parameters else ""
        say(f"{which} of seed {findings.model.run.seed}{where}: {runs.failures[row]}")
        say(f"  Repeat it: {_command_to_repeat(findings, origin, runs, row)}")
    if findings.failed > _MOST_FAILURES:
        say(f"… and {findings.failed - _MOST_FAILURES:,} more, which --json and --out list.")


def _command_to_repeat(findings: Findings, origin: Origin, runs: ScenarioRuns, row: int) -> str:
    words = ["desktop-des", "run", str(origin.path)]
    for name, value in (origin.parameters | runs.scenario.parameters).items():
        words += ["--set", f"{name}={''.join(format_json(value).split())}"]
    if origin.until is not None:
        words += ["--until", repr(origin.until)]
    number, antithetic = runs.replica(row)
    words += ["--seed", str(findings.model.run.seed), "--replication", str(number)]
    if antithetic:
        words.append("--antithetic")
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def _write(findings: Findings, out: Path) -> None:
    picture = None
    if exports.format_of(out) == ".html":
        try:
            picture = graph_svg(findings.model)
        except ModelError as error:
            say(f"warning: the report has no picture of the graph. {error}")
    exports.export(findings, out, picture)
    say(f"Wrote {out}.")
