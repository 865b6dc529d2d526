"""The formats that a model can be exported in, for the File menu and the command line alike."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from desktop_des.model.disk import replacing
from desktop_des.model.errors import ModelError
from desktop_des.model.records import Model

if TYPE_CHECKING:
    from desktop_des.translate.programs.listing import Code


class Format(NamedTuple):
    title: str
    make: Callable[[Model], bytes]


def _picture(suffix: str, model: Model) -> bytes:
    try:
        from desktop_des.gui.canvas.pictures import picture_of
    except ImportError as error:
        raise ModelError(
            f"Cannot draw: Qt, or a system library that it needs, is missing ({error})."
        ) from None
    return picture_of(model, suffix)


def program(suffix: str, model: Model) -> "Code":
    from desktop_des.translate.programs.c_program import c_code
    from desktop_des.translate.programs.python_program import python_code

    return c_code(model) if suffix == ".c" else python_code(model)


FORMATS = {
    ".py": Format("Python program", lambda model: program(".py", model).text.encode()),
    ".c": Format("C program", lambda model: program(".c", model).text.encode()),
    ".svg": Format("SVG drawing", partial(_picture, ".svg")),
    ".png": Format("PNG picture", partial(_picture, ".png")),
    ".pdf": Format("PDF page", partial(_picture, ".pdf")),
}


def export(model: Model, source: Path | None, out: Path) -> None:
    """`source` is the model's own file. Raises `ModelError`, leaving `out` as it was."""
    chosen = FORMATS.get(out.suffix.lower())
    if chosen is None:
        *others, last = FORMATS
        raise ModelError(
            f"Cannot tell the format of {out.name or out}. End it in {', '.join(others)} or {last}."
        )
    if source and _same_file(source, out):
        raise ModelError(f"{out} is the model itself. Choose another name.")
    data = chosen.make(model)
    with replacing(out) as file:
        file.write(data)


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False
