"""The formats that a model can be exported in, for the File menu and the command line alike."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from desktop_des.model.records import Model
from desktop_des.support.disk import replacing
from desktop_des.support.errors import ModelError
from desktop_des.translate.sigma.originals import refuse_output

if TYPE_CHECKING:
    from desktop_des.translate.programs.listing import Code


# Makes a picture of a model, in the format that a suffix names.
Draw = Callable[[Model, str], bytes]

FORMATS = {
    ".py": "Python program",
    ".c": "C program",
    ".svg": "SVG drawing",
    ".png": "PNG picture",
    ".pdf": "PDF page",
}
_PROGRAMS = (".py", ".c")


def program(suffix: str, model: Model) -> "Code":
    """Raises `ModelError` for a model that cannot run."""
    from desktop_des.translate.c.program import c_program
    from desktop_des.translate.programs.preparation import lowered_for_export
    from desktop_des.translate.python.program import python_program

    return (c_program if suffix == ".c" else python_program)(lowered_for_export(model))


def export(model: Model, source: Path | None, out: Path, draw: Draw) -> None:
    """`source` is the model's own file. Raises `ModelError`, leaving `out` as it was."""
    suffix = out.suffix.lower()
    if suffix not in FORMATS:
        *others, last = FORMATS
        raise ModelError(
            f"Cannot tell the format of {out.name or out}. End it in {', '.join(others)} or {last}."
        )
    refuse_output(out, model, source)
    data = program(suffix, model).text.encode() if suffix in _PROGRAMS else draw(model, suffix)
    with replacing(out) as file:
        file.write(data)
