"""The numbers of an input, whether they are in the model or in a file."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from desktop_des.data import Column, DataError, Table, read_table, words
from desktop_des.data.choices import COLUMN_KEYS, TABLE_KEYS
from desktop_des.data.times import seconds_in
from desktop_des.model.records import Input, Model, NamedKind
from desktop_des.support.errors import ModelError
from desktop_des.support.network_paths import is_remote

_Version = tuple[int, ...]
_MOST_REMEMBERED = 32


class InputValues(NamedTuple):
    values: Sequence[float]
    whole: bool  # all are whole numbers, so the model may treat them as ints
    kind: str = ""  # if they are the positions of its words
    width: int = 0  # of each row, if they are a table


# By identity, since even hashing a million values at each keystroke would be felt.
_embedded: dict[int, InputValues] = {}
_tables: dict[tuple[int, ...], tuple[InputValues, object]] = {}


def values_of(source: Input, model: Model) -> InputValues:
    """Gives the very same `values` for as long as the input and its file stay as they are."""
    if bool(source.file) == (source.values is not None):
        raise ModelError("Give an input either values or a file.")
    if source.values is None:
        return _table_of(source, model) if source.columns else _one_column(source, model)
    if source.type or source.columns:
        return _declared(source.values, source.type, source.columns, model.kinds)
    found = _embedded.get(id(source.values))
    if found is None:
        if len(_embedded) >= _MOST_REMEMBERED:
            _embedded.clear()
        found = _embedded[id(source.values)] = InputValues(source.values, _whole(source.values))
    return found


def embedded(source: Input, model: Model) -> Input:
    """The input with the data of its file inside it."""
    found = values_of(source, model)
    return Input(
        name=source.name,
        description=source.description,
        values=tuple(found.values),
        repeat=source.repeat,
        type=found.kind,
        columns=tuple(range(1, found.width + 1)),
    )


def _one_column(source: Input, model: Model) -> InputValues:
    kinds = tuple((k.name, k.values) for k in model.kinds if source.type in ("", k.name))
    try:
        if not source.type:
            return _listed(column_of(source, model.folder, model.time_unit))
        error = ModelError(f"This column does not begin with a {source.type}. Clear the type.")
    except DataError as unread:
        error = unread
    path = _path(source, model.folder)
    plain = source.replace(name="", description="", file=path.name)
    found = (_words(path, _version(path), plain, kinds) if kinds else None) or error
    if isinstance(found, ModelError):
        raise _unraised(found)
    return found


def _each_column(source: Input, folder: Path | None) -> list[Input]:
    if not source.columns:
        return [source]
    if source.column:
        raise ModelError("Give an input either a column or columns.")
    wanted = table_for(source, folder).numeric if source.columns == "all" else source.columns
    return [source.replace(column=column, columns=()) for column in wanted or [""]]


def _table_of(source: Input, model: Model) -> InputValues:
    columns = tuple(_one_column(each, model) for each in _each_column(source, model.folder))
    if len({len(column.values) for column in columns}) > 1:
        lengths = ", ".join(str(len(column.values)) for column in columns[:12])
        raise ModelError(
            f"A table's columns need one length, but these have {lengths}. Fill them in."
        )
    if source.missing == "skip":
        raise ModelError("Skipping a cell would put a table's rows out of step. Clear missing.")
    if len({column.kind for column in columns}) > 1:
        raise ModelError("A table holds one type. Make the column of words an input of its own.")
    key = tuple(id(column.values) for column in columns)
    if key not in _tables:
        if len(_tables) >= _MOST_REMEMBERED:
            _tables.clear()
        rows = zip(*(column.values for column in columns), strict=True)
        whole = all(column.whole for column in columns)
        table = InputValues(tuple(chain.from_iterable(rows)), whole, columns[0].kind, len(columns))
        _tables[key] = (
            table,
            columns,
        )  # keeping the columns keeps their identities from being reused
    return _tables[key][0]


def _declared(
    values: Sequence[float], kind: str, columns: Sequence[object], kinds: Sequence[NamedKind]
) -> InputValues:
    """Values in the model that are a table, row by row, or the positions of a kind's words."""
    if columns == "all" or len(values) % (len(columns) or 1):
        raise ModelError("List the columns, and give a value for each in every row.")
    count = next((len(each.values) for each in kinds if each.name == kind), 0)
    if kind and not set(values) <= set(range(count)):
        raise ModelError(f"The values of a {kind} are its positions, from 0 to {count - 1}.")
    return InputValues(values, _whole(values), kind, len(columns))


def warnings_about(source: Input, model: Model) -> tuple[str, ...]:
    """Where a number of the input's file may have been misread or dropped."""
    try:
        columns = _each_column(source, model.folder) if source.file else ()
        found = (column_of(each, model.folder, model.time_unit).warnings for each in columns)
        return tuple(dict.fromkeys(chain.from_iterable(found)))
    except ModelError:
        return ()


def table_for(source: Input, folder: Path | None) -> Table:
    path = _path(source, folder)
    found = _table(path, _version(path), *(getattr(source, key) for key in TABLE_KEYS))
    if isinstance(found, ModelError):
        raise _unraised(found)
    return found


def column_of(source: Input, folder: Path | None, time_unit: str) -> Column:
    """The column that an input reads from its file. Errors are cached too: finding one is slow."""
    path = _path(source, folder)
    key = (path, _version(path), source.replace(name="", description="", file=path.name))
    # Times are kept in seconds, so that typing a unit does not read the file again.
    found = _column(*key)
    if isinstance(found, ModelError):
        raise _unraised(found)
    return found if found.kind == "numbers" else _in_unit(found, seconds_in(time_unit, path.name))


def column_in(table: Table, source: Input, time_unit: str) -> Column:
    answers = {key: getattr(source, key) for key in COLUMN_KEYS}
    return table.column(source.column, time_unit=time_unit, **answers)


def is_missing(source: Input, folder: Path | None) -> bool:
    try:
        return bool(source.file) and not _version(_path(source, folder))
    except ModelError:
        return True


def without_private_text(error: ModelError, source: Input, folder: Path | None) -> str:
    """The message, with its quotations removed if the file lies outside the model's folder."""
    if not isinstance(error, DataError) or folder is None:
        return str(error)
    if Path(os.path.realpath(_path(source, folder))).is_relative_to(os.path.realpath(folder)):
        return str(error)
    message, quoted = re.subn("'.*'", "'…'", str(error))
    note = " The file is outside the model's folder, so it is not quoted."
    return message + note if quoted else message


def refuse_to_overwrite(target: Path, model: Model, *others: Path | None) -> None:
    """Results must not land on the model's data or pictures, or on `others`, such as its file."""
    names = [source.file for source in model.inputs]
    names += (name for e in model.events for name in (e.idle_picture, e.active_picture))
    local = (name.replace("\\", "/") for name in names if name and not is_remote(name))
    data = [(model.folder or Path()) / name for name in local]
    if os.path.exists(target) and any(
        own and os.path.exists(own) and target.samefile(own) for own in (*others, *data)
    ):
        raise ModelError(f"{target} is the model or its data. Choose another name for the output.")


def _path(source: Input, folder: Path | None) -> Path:
    if is_remote(source.file):
        raise ModelError("A data file cannot be a network path. Copy it to the model's folder.")
    if "\0" in source.file:
        raise ModelError("The file's name holds a broken character. Choose the file again.")
    return (folder or Path()) / source.file.replace("\\", "/")


def _version(path: Path) -> _Version:
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def _unraised(error: ModelError) -> ModelError:
    """A copy without the traceback, which would keep every caller, and so whole windows, alive."""
    # Not `copy.copy`, which keeps the traceback once Dask is imported.
    fresh = type(error)(*error.args)
    vars(fresh).update(vars(error))
    return fresh


@lru_cache(maxsize=2)
def _table(path: Path, _version: _Version, *answers: str) -> Table | ModelError:
    try:
        return read_table(path, **dict(zip(TABLE_KEYS, answers, strict=True)))
    except ModelError as error:
        return _unraised(error)


@lru_cache(maxsize=2 * _MOST_REMEMBERED)
def _column(path: Path, _version: _Version, source: Input) -> Column | ModelError:
    try:
        return column_in(table_for(source, path.parent), source, "s")
    except ModelError as error:
        return _unraised(error)


@lru_cache(maxsize=_MOST_REMEMBERED)
def _words(
    path: Path, _version: _Version, source: Input, kinds: tuple[tuple[str, tuple[str, ...]], ...]
) -> InputValues | ModelError | None:
    try:
        found = words.positions(table_for(source, path.parent), source.column, dict(kinds))
    except ModelError as error:
        return _unraised(error)
    return InputValues(found[1], True, found[0]) if found else None


@lru_cache(maxsize=_MOST_REMEMBERED)
def _in_unit(column: Column, seconds: float) -> Column:
    stamps = None if column.stamps is None else column.stamps / seconds
    return replace(column, values=column.values / seconds, stamps=stamps)


@lru_cache(maxsize=_MOST_REMEMBERED)
def _listed(column: Column) -> InputValues:
    values = tuple(column.values.tolist())
    return InputValues(values, _whole(values))


def _whole(values: Sequence[float]) -> bool:
    array = np.asarray(values, np.float64)
    return bool(len(array) and ((np.abs(array) < 2**53) & (array == np.floor(array))).all())
