"""The numbers of an input, whether they are in the model or in a file."""

import csv
import math
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from desktop_des.model.disk import decode, read_bytes
from desktop_des.model.errors import ModelError
from desktop_des.model.records import Input, Model
from desktop_des.model.spelling import did_you_mean

MAX_DATA_BYTES = 256 << 20


class InputValues(NamedTuple):
    values: Sequence[float]
    whole: bool  # all are whole numbers, so the model may treat them as ints


def values_of(source: Input, folder: Path | None) -> InputValues:
    if bool(source.file) == (source.values is not None):
        raise ModelError("Give an input either values or a file.")
    if source.values is not None:
        return _described(source.values)
    path = (folder or Path()) / source.file
    stamp = path.stat().st_mtime_ns if path.is_file() else 0
    return _read(path, source.column, stamp)


def refuse_to_overwrite(target: Path, model: Model, model_path: Path | None) -> None:
    """Results must not land on the model, or on the data that it reads."""
    data = [(model.folder or Path()) / source.file for source in model.inputs if source.file]
    if target.exists() and any(
        own and own.exists() and target.samefile(own) for own in (model_path, *data)
    ):
        raise ModelError(f"{target} is the model or its data. Choose another name for the output.")


def _described(values: Sequence[float]) -> InputValues:
    return InputValues(values, bool(values) and all(abs(x) < 2**53 and x % 1 == 0 for x in values))


@lru_cache(maxsize=16)
def _read(path: Path, column: str | int, _stamp: int) -> InputValues:
    text = decode(read_bytes(path, MAX_DATA_BYTES), str(path))
    rows = [(line, row) for line, row in enumerate(csv.reader(text.split("\n")), 1) if any(row)]
    if not rows:
        raise ModelError(f"{path} is empty.")
    header = rows.pop(0)[1] if any(_number(cell) is None for cell in rows[0][1]) else []
    if isinstance(column, str) and column and column not in header:
        raise ModelError(f"{path} has no column '{column}'.{did_you_mean(column, header)}")
    if not column and any(len(row) > 1 for _, row in rows):
        raise ModelError(f"{path} has several columns. Say which one to read.")
    index = column - 1 if isinstance(column, int) else header.index(column) if column else 0
    values = []
    for line, row in rows:
        value = _number(row[index]) if index < len(row) else None
        if value is None:
            raise ModelError(f"{path}, row {line}, column {index + 1}: this is not a number.")
        values.append(value)
    return _described(values)


def _number(cell: str) -> float | None:
    try:
        value = float(cell)
    except ValueError:
        return None
    return value if math.isfinite(value) else None
