"""The cells of an .xlsx sheet, as text that can be read in only one way."""

import io
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

from desktop_des.data.choices import DataError, excerpt
from desktop_des.data.numerals import UNCALCULATED, Stored

MAX_UNPACKED_BYTES = 128 << 20
MAX_CELLS = 5_000_000


def read_sheet(
    data: bytes, source: str, sheet: str
) -> tuple[list[list[str]], tuple[str, ...], tuple[str, ...]]:
    """Its rows, the names of all the sheets, and notes."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            return _read(data, source, sheet)
    except DataError:
        raise
    except Exception:  # a damaged archive can fail anywhere in the zip and XML libraries
        raise DataError(f"{source} is not a sound .xlsx workbook. Save it again.") from None


def _read(
    data: bytes, source: str, sheet: str
) -> tuple[list[list[str]], tuple[str, ...], tuple[str, ...]]:
    from openpyxl import load_workbook

    cells_in = _count_cells(data, source)
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    names = tuple(page.title for page in book.worksheets)
    if sheet:
        wanted = [name for name in names if name.strip().casefold() == sheet.strip().casefold()]
    else:
        wanted = [page.title for page in book.worksheets if page.sheet_state == "visible"]
    if not wanted:
        known = ", ".join(map(excerpt, names[:6]))
        raise DataError(f"{source} has no sheet {excerpt(sheet)}. It has {known}.", "sheet")
    # Parsing that many cells, only to refuse them, would take most of a minute.
    _refuse_too_many(cells_in.get(getattr(book[wanted[0]], "_worksheet_path", ""), 0), source)
    cells = list(_rows(book[wanted[0]], source))
    rows = [[_text(cell.value) for cell in row] for row in cells]
    if not all(map(all, rows)):
        formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
        for row, stored, written in zip(
            rows, cells, _rows(formulas[wanted[0]], source), strict=True
        ):
            for place, cell in enumerate(written):
                # A formula whose result is empty text has that type stored.
                if cell.data_type == "f" and not row[place] and stored[place].data_type == "n":
                    row[place] = UNCALCULATED
    note = f"The first sheet, {excerpt(wanted[0])}, is read."
    return rows, names, (note,) if len(names) > 1 and not sheet else ()


def _count_cells(data: bytes, source: str) -> Counter[str]:
    """Refuses an archive that would blow up, and gives the fewest cells that each member holds.

    `zipfile` unpacks no more than a member declares, so the declared sizes are a bound.
    """
    cells_in = Counter[str]()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES >> 20
            raise DataError(f"{source} unpacks to over {limit} MB. Save the sheet as CSV.")
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("not the compression of a workbook")
            with archive.open(member) as part:
                while chunk := part.read(1 << 20):
                    if b"<!ENTITY" in chunk.replace(b"\0", b""):
                        raise ValueError("XML entities can expand without end")
                    cells_in[member.filename] += chunk.count(b"<c ") + chunk.count(b"<c>")
    return cells_in


def _refuse_too_many(cells: int, source: str) -> None:
    if cells > MAX_CELLS:
        raise DataError(f"{source} has over {MAX_CELLS:,} cells. Save the sheet as CSV.")


def _rows(page: Any, source: str) -> Iterator[tuple[Any, ...]]:
    page.reset_dimensions()  # the size that a sheet declares may leave rows out
    count = 0
    for row in page.iter_rows():
        count += len(row) or 1
        _refuse_too_many(count, source)
        yield row


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(value)
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, time):
        return value.isoformat()
    if isinstance(value, timedelta) and value >= timedelta():
        minutes, seconds = divmod(value.days * 86_400 + value.seconds, 60)
        fraction = f".{value.microseconds:06}" if value.microseconds else ""
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}{fraction}"
    return "" if value is None else str(value)
