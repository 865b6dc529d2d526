"""Options and behaviour that the commands share."""

import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from desktop_des.cli.exits import INTERRUPTED, PIPE_CLOSED
from desktop_des.support.errors import ModelError

if TYPE_CHECKING:
    from desktop_des.model.records import Model
    from desktop_des.translate.opening import Opened
    from desktop_des.translate.sigma.report import Remark

ModelPath = Annotated[Path, typer.Argument(metavar="MODEL", help="A model file, ours or SIGMA's.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Give a parameter a value. Repeatable."),
]
SeedOption = Annotated[int | None, typer.Option(metavar="N", help="Use this seed.")]
UntilOption = Annotated[float | None, typer.Option(metavar="T", help="Use this stop time.")]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON instead of tables.")]

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """A stranger's model must not be able to send escape codes to the terminal."""
    return _CONTROLS.sub("�", text)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


@contextmanager
def reporting() -> Iterator[None]:
    """Turns errors and failed runs into a message and an exit status."""
    try:
        yield
    except ModelError as error:
        say(str(error))
        raise typer.Exit(2) from None
    except KeyboardInterrupt:
        say("Interrupted.")
        raise typer.Exit(INTERRUPTED) from None
    except BrokenPipeError:  # which Typer would give the status of a failed run
        raise typer.Exit(PIPE_CLOSED) from None
    except RuntimeError as error:
        from desktop_des.engine.run.failures import RunError

        if not isinstance(error, RunError):
            raise
        say(f"The run failed. {error}")
        raise typer.Exit(1) from None


def split_setting(setting: str, option: str) -> tuple[str, str]:
    name, equals, text = setting.partition("=")
    if not equals:
        raise ModelError(f"{option} needs NAME=VALUE, such as {option} bays=2, not '{setting}'.")
    return name.strip(), text


def parse_value(text: str, name: str) -> Any:
    try:
        return float(text) if not re.fullmatch(r"\s*[-+]?\d+\s*", text) else int(text)
    except ValueError:
        pass
    try:
        return json.loads(text.lower())
    except (ValueError, RecursionError):
        from desktop_des.language.editing.notations import VALUE

        with suppress(ModelError):
            return VALUE.read(text)  # which may hold the words of a kind
        raise ModelError(
            f"The value of {name} must be a number, true, false or a list such as [1, 2], "
            f"not '{text}'."
        ) from None


def parse_settings(settings: list[str] | None) -> dict[str, Any]:
    pairs = (split_setting(setting, "--set") for setting in settings or ())
    return {name: parse_value(text, name) for name, text in pairs}


def say_remarks(path: Path, remarks: "tuple[Remark, ...] | None") -> None:
    if remarks:
        from desktop_des.translate.sigma.report import as_text

        say(f"Import report for {path}\n{as_text(remarks)}\n")


def open_reporting(path: Path) -> "Opened":
    from desktop_des.translate import opening

    opened = opening.open_model(path)
    say_remarks(path, opened.remarks)
    return opened


def open_model(
    path: Path,
    settings: list[str] | None = None,
    seed: int | None = None,
    until: float | None = None,
) -> "Model":
    from desktop_des.model.overrides import with_overrides

    parameters = parse_settings(settings)
    return with_overrides(open_reporting(path).model, seed=seed, parameters=parameters, until=until)


def draw(model: "Model", suffix: str) -> bytes:
    """A picture of the graph. Only this needs Qt, so only this loads it."""
    try:
        from desktop_des.gui.canvas.export import picture_of
    except ImportError as error:
        raise ModelError(
            f"Cannot draw: Qt, or a system library that it needs, is missing ({error})."
        ) from None
    return picture_of(model, suffix)
