"""Opens a model of any kind that we can read, known by its content whatever its name."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from desktop_des.model.records import Model
from desktop_des.model.storage import files
from desktop_des.support.disk import read_bytes

if TYPE_CHECKING:
    from desktop_des.translate.sigma.report import Remark


class Opened(NamedTuple):
    """An imported model has `remarks`, perhaps none, and must never be saved over its source."""

    model: Model
    remarks: "tuple[Remark, ...] | None" = None


def open_model(path: Path) -> Opened:
    data = read_bytes(path, files.MAX_FILE_BYTES)
    # Dropping the zeros lets the title be seen in UTF-16 too.
    if b"MODEL DEFAULTS" in data[:65536].replace(b"\0", b""):
        from desktop_des.translate.sigma.importer import convert

        if converted := convert(data, path):
            return Opened(*converted)
    return Opened(files.load(path))


def load(path: str | os.PathLike[str]) -> Model:
    """Read a model file, ours or SIGMA's. Raises `ModelError` if it is neither.

    A model with errors in its text still loads.
    """
    return open_model(Path(path)).model
