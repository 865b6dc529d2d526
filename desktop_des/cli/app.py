"""The commands. Each imports what it needs when it is called, so that all start quickly.

Exit status: 0 done, 1 the model failed while running, 2 a bad file or usage.
"""

import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from desktop_des.cli.common import (
    JsonFlag,
    ModelPath,
    SeedOption,
    SetOption,
    UntilOption,
    reporting,
)

app = typer.Typer(
    help="Draw, run and watch event graphs. With only a MODEL, or nothing, opens the window.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


@app.command("open")
def open_window(model: Annotated[Path | None, typer.Argument(metavar="[MODEL]")] = None) -> None:
    """Open the window. The word "open" can be left out."""
    from desktop_des.gui.app import start

    raise typer.Exit(start(model))


@app.command()
def run(
    model: ModelPath,
    settings: SetOption = None,
    seed: SeedOption = None,
    until: UntilOption = None,
    trace: Annotated[
        Path | None, typer.Option(metavar="OUT.csv", help="Write a row for each event.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Run a model once and print its statistics."""
    from desktop_des.cli.common import open_model
    from desktop_des.cli.running import run_once

    with reporting():
        run_once(open_model(model, settings, seed, until), model, trace, as_json)


@app.command()
def check(model: ModelPath) -> None:
    """List a model's errors and warnings."""
    from desktop_des.cli.checking import list_problems
    from desktop_des.cli.common import open_model

    with reporting():
        sound = list_problems(open_model(model))
    raise typer.Exit(0 if sound else 2)


@app.command()
def export(
    model: ModelPath,
    out: Annotated[
        Path, typer.Option("-o", "--out", metavar="OUT", help="Ends in .svg, .png or .pdf.")
    ],
) -> None:
    """Write a picture of the graph."""
    from desktop_des.cli.common import open_model
    from desktop_des.gui import exports

    with reporting():
        exports.export(open_model(model), model, out)


def _with_default_command(arguments: list[str]) -> list[str]:
    """A first word that is neither a command nor a file is left to be reported as a command."""
    if not arguments:
        return ["open"]
    first = arguments[0]
    commands = typer.main.get_group(app).commands
    is_file = "." in first or Path(first).exists()
    return (
        ["open", *arguments]
        if first not in commands and first[:1] != "-" and is_file
        else arguments
    )


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A redirected stream on Windows would otherwise choke on an arrow.
            stream.reconfigure(encoding="utf-8", errors="replace")
    given = sys.argv[1:] if arguments is None else arguments
    app(_with_default_command(given), prog_name="desktop-des")
