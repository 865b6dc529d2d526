"""From a file, or pasted text, to a table."""

import io
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from desktop_des.data.choices import DataError, excerpt
from desktop_des.data.layout import SAMPLE, Row, find_separator, split
from desktop_des.data.numerals import Reals
from desktop_des.data.table import Table
from desktop_des.data.workbook import read_sheet
from desktop_des.support.disk import decode, read_bytes
from desktop_des.support.errors import ModelError

MAX_DATA_BYTES = 256 << 20
MAX_ROWS = 10_000_000
MAX_ROW_LENGTH = 10_000_000
_UNICODE_STARTS = (b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf")
_DECLARED = re.compile(r'"?sep=([,;|\t])"?[,;]*\n', re.I)


def read_table(
    path: Path, *, sheet: str = "", encoding: str = "", separator: str = "", header: str = ""
) -> Table:
    """Its content, not its name, tells a workbook from text. Raises `ModelError`."""
    data = read_bytes(path, MAX_DATA_BYTES)
    if data.startswith(b"PK\x03\x04"):
        rows, sheets, notes = read_sheet(data, path.name, sheet)
        return Table(path.name, lambda: iter(rows), header=header, notes=notes, sheets=sheets)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise DataError(f"{path.name} is an old or locked workbook. Save it as .xlsx or CSV.")
    text, guessed = _decoded(data, path.name, encoding)
    return _text_table(text, path.name, separator, header, guessed)


def table_of(text: str, *, separator: str = "", header: str = "", source: str = "Text") -> Table:
    """Of text that was typed or pasted. `source` is what messages call it."""
    return _text_table(text, source, separator, header, False)


def typed_numbers(text: str) -> Reals:
    """The numbers typed in a text box, which has no keys for settling an ambiguity."""
    if not text.strip():
        return np.zeros(0)
    try:
        table = table_of(text)
        spread = table.separator in ("tab", ";") and all(len(row) > 1 for row in table.preview)
        if len(table.headings) > 1 and not (
            table.separator_error or spread or any(table.headings[1:])
        ):
            table = table_of(text, separator="list")
        return table.column().values
    except DataError as error:
        raise error.without_keys("Correct it, or use the Paste button, which asks.") from None


def _decoded(data: bytes, name: str, encoding: str) -> tuple[str, bool]:
    if encoding:
        try:
            return data.decode(encoding), False
        except (LookupError, ValueError):
            message = f"is not text in {excerpt(encoding)}. Set another encoding, such as cp1252."
            raise DataError(f"{name} {message}", "encoding") from None
    try:
        return decode(data, name), False
    except ModelError:
        if data.startswith(_UNICODE_STARTS):
            raise
    # Digits are the same in every code page, so a wrong guess can spoil only words.
    return data.decode("cp1252", "replace"), True


def _blocks(text: str) -> Iterator[io.StringIO]:
    """Whole lines, a few at a time, as a `StringIO` takes four bytes for each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + (1 << 16)) + 1 or len(text)
        yield io.StringIO(text[start:end])
        start = end


def _refuse_oversize(text: str, source: str) -> None:
    if text.count("\n") > MAX_ROWS + SAMPLE:  # with room for titles and headings
        raise DataError(f"{source} has more than the limit of {MAX_ROWS:,} rows. Use fewer.")
    start = 0
    while start < len(text):
        start = text.rfind("\n", start, start + MAX_ROW_LENGTH + 1) + 1
        if not start:
            limit = f"the limit of {MAX_ROW_LENGTH:,} characters"
            raise DataError(f"{source} has a row longer than {limit}. Put each value on a line.")


def _text_table(text: str, source: str, separator: str, header: str, guessed: bool) -> Table:
    if "\0" in text:
        raise DataError(f"{source} is not text or an .xlsx workbook. Save it as CSV.")
    text = text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\u2028", "\n").rstrip("\n\x1a") + "\n"
    if text.startswith("```"):  # a block of Markdown
        text = re.sub(r"(?m)^```\w*$", "", text)
    if text.isspace():
        raise DataError(f"{source} is empty.")
    _refuse_oversize(text, source)
    if declared := _DECLARED.match(text):
        separator = separator or declared[1].replace("\t", "tab").replace("|", "bar")
        text = text[declared.end() - 1 :]
    parting, separator_error = separator, ""
    if separator in ("", "list"):
        top = [line[:10_000] for line in text[:1_000_000].split("\n", SAMPLE)[:SAMPLE]]
        parting, line = find_separator(top)
        if line and separator:
            parting = "," if "," in line else "space"
        elif line:
            row = next(n for n, other in enumerate(top, 1) if other.strip() == line.strip())
            separator_error = (
                f"{source}, row {row}: {excerpt(line)} could be one number or several. Set "
                f'separator to "none" for one, or "{"," if "," in line else "space"}" for several.'
            )
    if parting == "none" and '""' in text:  # how a lone empty cell differs from a blank row
        text = re.sub(r'(?m)^""$(?!\n"?[^\W\d])', "NA", text)  # but not above the heading

    def rows() -> Iterator[Row]:
        return split(chain.from_iterable(_blocks(text)), parting)

    guess = "The file is not Unicode, so its words are read as Western European."
    notes = (guess,) if guessed else ()
    return Table(
        source,
        rows,
        header=header,
        separator=separator or parting,
        separator_error=separator_error,
        notes=notes,
        encoding_guessed=guessed,
    )
