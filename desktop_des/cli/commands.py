"""The commands. Each imports what it needs when it is called, so that all start quickly.

Exit status: 0 done, 1 the model failed while running, 2 a bad file or usage.
"""

import os
import signal
from pathlib import Path
from typing import Annotated, Literal

import typer

from desktop_des.cli.common import (
    JsonFlag,
    ModelPath,
    SeedOption,
    SetOption,
    UntilOption,
    reporting,
)
from desktop_des.support.bundled import VERSION
from desktop_des.support.errors import ModelError

app = typer.Typer(
    help="Draw, run and watch event graphs. With only a MODEL, or nothing, opens the window.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"Desktop DES {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


@app.command("open")
def open_window(model: Annotated[Path | None, typer.Argument(metavar="[MODEL]")] = None) -> None:
    """Open the window. The word "open" can be left out."""
    from desktop_des.gui.app import start

    # Until the window takes over Ctrl-C, there is no work to keep.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    raise typer.Exit(start(model))


@app.command()
def run(
    model: ModelPath,
    settings: SetOption = None,
    seed: SeedOption = None,
    until: UntilOption = None,
    replication: Annotated[
        int,
        typer.Option(metavar="N", min=0, max=2**62 - 1, help="Repeat an experiment's replication."),
    ] = 0,
    antithetic: Annotated[
        bool, typer.Option("--antithetic", help="Run the replication's antithetic partner.")
    ] = False,
    trace: Annotated[
        Path | None, typer.Option(metavar="OUT.csv", help="Write a row for each event.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Run a model once and print its statistics."""
    from desktop_des.cli.common import open_model
    from desktop_des.cli.running import run_once
    from desktop_des.engine.run.replications import Replica

    with reporting():
        replica = Replica(replication, antithetic)
        run_once(open_model(model, settings, seed, until), model, replica, trace, as_json)


@app.command()
def experiment(
    model: ModelPath,
    replications: Annotated[
        int | None, typer.Option(metavar="N", help="Replications of each scenario.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=1,2,3", help="Try these values. Repeat it for a grid."),
    ] = None,
    table: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Scenarios from a CSV, workbook or SIGMA .exp file."),
    ] = None,
    settings: SetOption = None,
    seed: SeedOption = None,
    until: UntilOption = None,
    response: Annotated[
        str | None, typer.Option(metavar="NAME", help="The response to compare and make precise.")
    ] = None,
    largest: Annotated[
        bool | None, typer.Option("--largest/--smallest", help="Which response is best.")
    ] = None,
    target: Annotated[
        float | None,
        typer.Option(metavar="X", help="The response must be at most X; at least, with --largest."),
    ] = None,
    precision: Annotated[
        str | None,
        typer.Option(metavar="H", help="Replicate until the half-width is H, such as 0.1 or 5%."),
    ] = None,
    most_replications: Annotated[
        int | None, typer.Option(metavar="N", help="Give up on the precision after this many.")
    ] = None,
    antithetic: Annotated[
        bool | None, typer.Option("--antithetic/--no-antithetic", help="Run antithetic pairs.")
    ] = None,
    independent: Annotated[
        bool | None,
        typer.Option("--independent/--common", help="Whether scenarios share random numbers."),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Use this many cores instead of all.")
    ] = None,
    scheduler: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = "",
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="FILE", help="Write a .csv, .xlsx or .html file."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Run replications of scenarios, and compare them.

    Runs the experiment saved in the model. Each option replaces that part of it.
    """
    from desktop_des.analysis.experiments.definitions import redefined
    from desktop_des.analysis.experiments.experimenter import Experimenter
    from desktop_des.cli import experimenting
    from desktop_des.cli.common import open_model, parse_settings
    from desktop_des.model.overrides import with_overrides

    with reporting():
        if table and vary:
            raise ModelError("--table and --vary both give the scenarios. Keep one.")
        opened = open_model(model, settings)
        tabled = experimenting.with_scenarios(opened, table, out) if table else opened
        defined = redefined(
            with_overrides(tabled, seed=seed, until=until),
            experimenting.parse_vary(vary) if vary else None,
            parse_settings(settings),
            replications=replications,
            response=response,
            best=None if largest is None else "largest" if largest else "smallest",
            target=target,
            most_replications=most_replications,
            antithetic=antithetic,
            common_random_numbers=None if independent is None else not independent,
            **experimenting.parse_precision(precision),
        )
        if until is None and tabled.run.stop_time != opened.run.stop_time:
            until = float(tabled.run.stop_time)  # a batch file's
        origin = experimenting.Origin(model, parse_settings(settings), until)
        status = experimenting.run_and_report(
            Experimenter(defined, workers, scheduler), origin, out, as_json
        )
    raise typer.Exit(status)


@app.command()
def check(model: ModelPath) -> None:
    """List a model's errors and warnings."""
    from desktop_des.cli.checking import list_diagnostics
    from desktop_des.cli.common import open_model

    with reporting():
        can_run = list_diagnostics(open_model(model))
    raise typer.Exit(0 if can_run else 2)


@app.command("import")
def import_model(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A SIGMA model.")],
    out: Annotated[
        Path | None,
        typer.Option("-o", "--out", metavar="OUT.json", help="By default, beside the original."),
    ] = None,
) -> None:
    """Convert a SIGMA model, and report what was assumed or left out."""
    from desktop_des.cli.importing import convert

    with reporting():
        convert(model, out)


@app.command()
def describe(model: ModelPath) -> None:
    """Print a model in English."""
    from desktop_des.cli.common import open_model, printable
    from desktop_des.translate import english

    with reporting():
        print(printable(english.describe(open_model(model))).rstrip("\n"))


@app.command()
def export(
    model: ModelPath,
    out: Annotated[
        Path,
        typer.Option("-o", "--out", metavar="OUT", help="Ends in .py, .c, .svg, .png or .pdf."),
    ],
) -> None:
    """Write a standalone program, or a picture of the graph."""
    from desktop_des.cli.common import draw, open_model
    from desktop_des.translate import exports

    with reporting():
        exports.export(open_model(model), model, out, draw)


@app.command()
def steady(
    model: ModelPath,
    measure: Annotated[
        str, typer.Option(metavar="NAME", help="A tally, queue or tracked variable.")
    ] = "",
    settings: SetOption = None,
    seed: SeedOption = None,
    until: UntilOption = None,
    replications: Annotated[int, typer.Option(metavar="N", help="For finding the warm-up.")] = 10,
    long_run: Annotated[
        float | None, typer.Option(metavar="T", help="By default, as long as all replications.")
    ] = None,
    batches: Annotated[int, typer.Option(metavar="N", help="Of the long run.")] = 20,
    as_json: JsonFlag = False,
) -> None:
    """Suggest a warm-up, and estimate a long-run mean by batch means."""
    from desktop_des.cli.common import open_model
    from desktop_des.cli.steady import print_steady_state

    with reporting():
        opened = open_model(model, settings, seed, until)
        print_steady_state(opened, measure, replications, long_run, batches, as_json)


@app.command()
def fit(
    data: Annotated[Path, typer.Argument(metavar="DATA", help="A text file or .xlsx workbook.")],
    column: Annotated[str, typer.Option(metavar="NAME", help="A heading, or a number.")] = "",
    discrete: Annotated[
        bool | None, typer.Option("--discrete/--continuous", help="Whether the values are counts.")
    ] = None,
    test: Annotated[bool, typer.Option(help="Whether to test goodness of fit.")] = True,
    period: Annotated[
        float | None, typer.Option(metavar="T", help="Estimate arrival rates in periods of T.")
    ] = None,
    cycle: Annotated[
        float | None, typer.Option(metavar="T", help="The rates repeat after T.")
    ] = None,
    time_unit: Annotated[
        Literal["ms", "s", "min", "h", "day", "week"], typer.Option(help="For dates and times.")
    ] = "min",
    sheet: Annotated[str, typer.Option(metavar="NAME", help="Of a workbook.")] = "",
    encoding: Annotated[str, typer.Option(metavar="NAME", help="Such as cp1250.")] = "",
    separator: Annotated[
        Literal[",", ";", "bar", "tab", "space", "none", "list"] | None,
        typer.Option(metavar="MARK", help="One of , ; | tab space none list."),
    ] = None,
    header: Annotated[Literal["yes", "no"] | None, typer.Option(help="Is there one?")] = None,
    decimal: Annotated[Literal[".", ","] | None, typer.Option(help="The decimal mark.")] = None,
    dates: Annotated[Literal["dmy", "mdy", "ymd"] | None, typer.Option(help="Their order.")] = None,
    times: Annotated[
        Literal["h:mm", "mm:ss", "clock"] | None, typer.Option(help="What 12:30 means.")
    ] = None,
    missing: Annotated[Literal["skip"] | None, typer.Option(help="Leave out empty cells.")] = None,
    totals: Annotated[
        Literal["skip", "keep"] | None, typer.Option(help="For a row that looks like a total.")
    ] = None,
    order: Annotated[Literal["sort"] | None, typer.Option(help="Sort time stamps.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Fit distributions to a column of data, or rates to times of arrival."""
    from desktop_des.cli.fitting import print_fits, print_rates, read_column

    table = {"sheet": sheet, "encoding": encoding, "separator": separator, "header": header}
    cells = {"decimal": decimal, "dates": dates, "times": times}
    rows = {"missing": missing, "totals": totals, "order": order}
    with reporting():
        if cycle is not None and period is None:
            raise ModelError("--cycle needs --period, such as --period 60 --cycle 1440.")
        read = read_column(data, column, time_unit, **table, **cells, **rows)
        if period is None:
            print_fits(read, discrete, time_unit, test, as_json)
        else:
            print_rates(read, period, cycle, time_unit, as_json)


def _with_default_command(arguments: list[str]) -> list[str]:
    """A first word that is neither a command nor a file is left to be reported as a command."""
    if not arguments:
        return ["open"]
    first = arguments[0]
    commands = typer.main.get_group(app).commands
    is_file = "." in first or os.path.exists(first)
    return (
        ["open", *arguments]
        if first not in commands and first[:1] != "-" and is_file
        else arguments
    )


def dispatch(arguments: list[str]) -> None:
    app(_with_default_command(arguments), prog_name="desktop-des")
