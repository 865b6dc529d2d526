"""A table of text, and its columns as numbers."""

import csv
import math
import re
import unicodedata
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

import numpy as np

from desktop_des.data import times as timing
from desktop_des.data.choices import Cells, DataError, excerpt
from desktop_des.data.layout import MISSING, SAMPLE, Row, find_layout, is_value, like_data
from desktop_des.data.numerals import Reals, is_number, number, numbers

_SUMMARIES = frozenset(
    spelling + end
    for word in ("total", "totals", "subtotal", "grand total", "sum", "summe", "mean", "average")
    for spelling in (word, word.upper(), word.title(), word.capitalize())
    for end in ("", ":")
)
_SERIAL_DATES = (32_874, 54_789)  # a spreadsheet's numbers for the years 1990 and 2050
_SKIP_TOTAL = 'Set totals to "skip" to leave it out, or "keep" if it is data.'


@dataclass(frozen=True, eq=False)
class Column:
    """Times are in the time unit. `stamps` count from the midnight before the first of them."""

    heading: str
    values: Reals
    kind: Literal["numbers", "durations", "gaps"] = "numbers"
    stamps: Reals | None = None
    notes: tuple[str, ...] = ()
    number: int = 0  # in its table, from 1; 0 for a list that runs across the columns
    warnings: tuple[
        str, ...
    ] = ()  # where a number may have been misread or dropped, and what to do


class Table:
    """`headings` has one entry for each column, which is "" where the data give it no name.

    `preview` holds the first rows of data, and `numeric` the columns of numbers or times, from 1.
    """

    def __init__(
        self,
        source: str,
        rows: Callable[[], Iterator[Row]],
        *,
        header: str = "",
        separator: str = "",
        separator_error: str = "",
        notes: tuple[str, ...] = (),
        sheets: tuple[str, ...] = (),
        encoding_guessed: bool = False,
    ) -> None:
        self.source, self.sheets, self.separator = source, sheets, separator
        self._rows, self.separator_error, self._header = rows, separator_error, header
        self._encoding_guessed = encoding_guessed
        self._top = [[_trimmed(cell) for cell in row] for row in islice(self._read(), SAMPLE)]
        self._layout = layout = find_layout(self._top, header)
        self.preview = [row for row in self._top[layout.start :] if any(row)]
        named = [] if layout.header is None else self._top[layout.header]
        width = max(map(_width, [named, *self.preview]))
        self.headings = tuple([*named, *[""] * width][:width])
        self.numeric = tuple(column + 1 for column in layout.valued)
        above = self._top[: layout.start if layout.header is None else layout.header]
        self.notes = notes + tuple(
            f"Row {place}, {excerpt(' '.join(row))}, is skipped as a title."
            for place, row in enumerate(above, 1)
            if any(row)
        )
        # The only note on a workbook says which of its sheets was assumed.
        self._warnings = [f"{note} Set sheet to confirm it." for note in notes if sheets] + [
            f"Row {place} is skipped as a title, but holds a number. Delete the row or correct it."
            for place, row in enumerate(above, 1)
            if any(like_data(cell) for n, cell in enumerate(row) if n in layout.valued)
        ]

    @property
    def is_list(self) -> bool:
        """Numbers that only happen to be several to a line."""
        widths = {_width(row) for row in self.preview}
        if self.separator == "list":
            return True
        ragged = len(widths) > 1 and self.separator in ("space", ",")
        headed = any(self.headings[1:])
        return len(self.headings) > 1 and not headed and (len(self.preview) == 1 or ragged)

    def rows(self) -> Iterator[tuple[int, Row]]:
        """Each row of data that is not blank, as text, with its number in the file."""
        for place, row in islice(enumerate(self._read(), 1), self._layout.start, None):
            if any(cells := [_trimmed(cell) for cell in row]):
                yield place, cells[: _width(cells)]

    def texts(self, column: str | int) -> list[tuple[int, str]]:
        """A column's cells under its heading, with their rows; or all of them, by its number."""
        rows = ((n, [_trimmed(cell) for cell in row]) for n, row in enumerate(self._read(), 1))
        filled = (pair for pair in rows if any(pair[1]))
        index = column - 1 if isinstance(column, int) else 0
        if isinstance(column, str) and column:
            wanted = column.strip().casefold()
            tops = ([cell.casefold() for cell in row] for _, row in islice(filled, SAMPLE))
            if (top := next((row for row in tops if wanted in row), None)) is None:
                return []
            index = top.index(wanted)
        elif not column and max(map(_width, self._top), default=0) > 1:
            return []
        return [(place, "".join(row[index : index + 1])) for place, row in filled]

    def column(
        self,
        name_or_number: str | int = "",
        *,
        time_unit: str = "",
        decimal: str = "",
        dates: str = "",
        times: str = "",
        missing: str = "",
        totals: str = "",
        order: str = "",
    ) -> Column:
        """By heading, by number from 1, or "" for the only one. Raises `DataError`."""
        if not self.numeric and len(self.sheets) > 1:
            others = ", ".join(map(excerpt, self.sheets[:6]))
            message = f"this sheet holds no numbers or times. Set sheet to one of {others}."
            raise DataError(f"{self.source}: {message}", "sheet")
        if not self.numeric:
            raise DataError(f"{self.source} holds no numbers or times. Choose other data.")
        if self.separator_error and name_or_number in ("", 1, *self.headings[:1]):
            raise DataError(self.separator_error, "separator")
        if self.is_list and (not name_or_number or self.separator == "list"):
            index, start, cells = 0, 0, self._listed()
        else:
            index, start = self._find(name_or_number)
            cells = self._cells(index, start, totals)
        if len(self.headings) == 1 and "skip" not in (missing, totals):
            _warn_of_blank_rows(cells)
        _drop_missing(cells, missing)
        found = self._converted(cells, index, time_unit, decimal, dates, times, totals, order)
        warnings = (*self._warnings, *cells.warnings)
        return replace(found, number=index + 1 if cells.column else 0, warnings=warnings)

    def _converted(self, cells: Cells, index: int, time_unit: str, *answers: str) -> Column:
        decimal, dates, times, totals, order = answers
        heading = self.headings[index]
        if not cells.texts:
            raise DataError(f"{self.source}{cells.column} has no values. Choose other data.")
        first = cells.texts[0]
        if is_number(first) or not is_value(first):
            values = _without_sum(cells, numbers(cells, decimal, self._continental()), totals)
            _note_serial_dates(cells, values)
            return Column(heading, values, notes=tuple(cells.notes))
        if timing.CLOCK.fullmatch(first):
            seconds, of_day = timing.clock_seconds(cells, times)
            if not of_day:
                values = _without_sum(cells, seconds, totals) / timing.seconds_in(
                    time_unit, self.source
                )
                return Column(heading, values, "durations", notes=tuple(cells.notes))
            if self._add_dates(cells, index):
                seconds = timing.stamp_seconds(cells, dates)
        else:
            seconds = timing.stamp_seconds(cells, dates)
        return _gaps(heading, cells, seconds, timing.seconds_in(time_unit, self.source), order)

    def _read(self) -> Iterator[Row]:
        place = 0
        try:
            for row in self._rows():
                place += 1
                yield row
        except csv.Error:
            raise DataError(
                f"{self.source}, row {place + 1}: a quotation mark is out of place, "
                "or a cell is far too long. Correct it."
            ) from None

    def _continental(self) -> bool:
        cells = (cell for row in self.preview for cell in row if "," in cell)
        return self.separator == ";" or any(number(cell, ",") is not None for cell in cells)

    def _find(self, wanted: str | int) -> tuple[int, int]:
        """The place of a column, and of its first row of data."""
        start, source = self._layout.start, self.source
        if isinstance(wanted, str) and wanted:
            return self._find_heading(wanted)
        if self._layout.header is None and not self._header and _are_years(self.preview[0]):
            message = 'row 1 could be headings or data. Set header to "yes" or "no".'
            raise DataError(f"{source}: {message}", "header")
        if len(self.headings) == 1 and not self._header and _names_a_number(self.headings[0]):
            raise DataError(
                f"{source}, row {start}: {excerpt(self.headings[0])} could be a heading or a "
                "mistyped number. Correct it, or set column to this heading.",
                "column",
            )
        if isinstance(wanted, int):
            if 1 <= wanted <= len(self.headings):
                return wanted - 1, start
            raise DataError(f"{source} has no column {wanted}. {self._offer()}", "column")
        # A headed column that is empty may be the one that was meant.
        used = {n for row in self.preview for n, c in enumerate(row) if c.lower() not in MISSING}
        if len(self.numeric) == 1 and all(n in used for n, h in enumerate(self.headings) if h):
            return self.numeric[0] - 1, start
        listed = "" if any(self.headings) else ' If it is all one list, set separator to "list".'
        raise DataError(f"{source} has several columns. {self._offer()}{listed}", "column")

    def _find_heading(self, wanted: str) -> tuple[int, int]:
        # A heading that is asked for by name is better evidence than the look of the rows.
        for place in reversed(range(min(self._layout.start + 1, len(self._top)))):
            row = self._top[place]
            if place == self._layout.start and self._layout.header is not None:
                continue
            alike = [n for n, cell in enumerate(row) if folded(cell) == folded(wanted)]
            found = [n for n in alike if row[n] == wanted] or alike
            if len(found) > 1:
                message = f"has {len(found)} columns called {excerpt(wanted)}. Give its number."
                raise DataError(f"{self.source} {message}", "column")
            if found and found[0] < len(self.headings):
                return found[0], place + 1
        message = f"{self.source} has no column {excerpt(wanted)}. {self._offer()}"
        if self._encoding_guessed and not wanted.isascii():
            fix = 'If these look garbled, set encoding, such as "cp1250", or save it as UTF-8.'
            raise DataError(f"{message} {fix}", "encoding")
        raise DataError(message, "column")

    def _offer(self) -> str:
        names = [excerpt(h) if (h := self.headings[n - 1]) else str(n) for n in self.numeric[:6]]
        return f"Set column to one of {', '.join(names)}{', …' if len(self.numeric) > 6 else ''}."

    def _listed(self) -> Cells:
        found = [(place, cell) for place, row in self.rows() for cell in row]
        note = "All the numbers are read as one list, line by line."
        return Cells(self.source, "", [c for _, c in found], [p for p, _ in found], [note])

    def _cells(self, index: int, start: int, totals: str) -> Cells:
        heading = self.headings[index]
        texts: list[str] = []
        places = array("q")
        named = f", column {excerpt(heading) if heading else index + 1}"
        cells = Cells(self.source, named, texts, places, [])
        width, blank = self._expected_width(start), 0
        for place, row in islice(enumerate(self._read(), 1), start, None):
            text = row[index] if index < len(row) else ""
            if text[:1] <= " " or not "." <= text[-1] <= "9":
                text = _trimmed(text)
                if not text and not "".join(row).strip():
                    blank += 1
                    continue
            if totals != "keep" and not _SUMMARIES.isdisjoint(row):
                if totals == "skip":
                    cells.notes.append(f"Row {place} is left out as a total.")
                    continue
                message = f"{excerpt(text)} is in a row that looks like a total. {_SKIP_TOTAL}"
                raise DataError(f"{self.source}, row {place}{named}: {message}", "totals")
            if len(row) > width and "".join(row[width:]).strip():
                raise DataError(
                    f"{self.source}, row {place}, column {width + 1}: {excerpt(row[width])} is "
                    "beyond the last column. Put quotes round a cell that holds the separator, "
                    "or give the column a heading."
                )
            texts.append(text)
            places.append(place)
        if blank:
            cells.notes.append(f"Blank rows skipped: {blank:,}.")
        return cells

    def _expected_width(self, start: int) -> int:
        """A longer row has had a cell cut in two, which moves the cells after it."""
        if self.sheets or self.separator == "tab":
            return 1 << 20
        if self._layout.header is not None or start != self._layout.start:
            return len(self._top[start - 1])
        widths = [len(row) for row in self.preview]
        return max(set(widths), key=widths.count)

    def _add_dates(self, cells: Cells, index: int) -> bool:
        """Times of day belong to the dates in the nearest column of them."""
        dated = [n for n, cell in enumerate(self.preview[0]) if timing.DATE.fullmatch(cell)]
        if not dated:
            return False
        nearest = min(dated, key=lambda n: abs(n - index))
        days = {place: "".join(row[nearest : nearest + 1]) for place, row in self.rows()}
        pairs = zip(cells.rows, cells.texts, strict=True)
        cells.texts = [f"{days.get(place, '')} {text}" for place, text in pairs]
        cells.notes.append(f"The dates are taken from column {nearest + 1}.")
        return True


def _trimmed(cell: str) -> str:
    bare = cell.strip().strip("\ufeff\u200b\x1a")
    return cell if len(bare) == len(cell) else bare


def _width(row: Row) -> int:
    return max((place for place, cell in enumerate(row, 1) if cell), default=0)


def folded(heading: str) -> str:
    """The same for every spelling of a heading that differs only in case and spacing."""
    return re.sub(r"[\s_#-]+", "", unicodedata.normalize("NFKC", heading).casefold())


def _names_a_number(heading: str) -> bool:
    words = heading.split()
    return len(words) < 4 and any(is_number(w) and not re.fullmatch(r"20\d\d", w) for w in words)


def _are_years(row: Row) -> bool:
    years = [int(cell) for cell in row if re.fullmatch(r"(19|20)[0-9]{2}", cell)]
    return len(years) > 1 and years == list(range(years[0], years[0] + len(years)))


def _warn_of_blank_rows(cells: Cells) -> None:
    """In a lone column, a blank row among the values looks just like a missing value."""
    steps = np.diff(cells.rows)
    if len(steps) and steps.min() < steps.max():  # even spacing is only a layout
        row = cells.rows[int((steps > steps.min()).argmax())] + 1
        fix = 'Fill it in, or set missing to "skip" to confirm it.'
        cells.warnings.append(f"Row {row} has no value, and is skipped. {fix}")


def _drop_missing(cells: Cells, missing: str) -> None:
    if MISSING.isdisjoint(map(str.lower, cells.texts)):
        return
    absent = [text.lower() in MISSING for text in cells.texts]
    if missing != "skip":
        message = 'is a missing value. Fill it in, or set missing to "skip" to leave such rows out.'
        raise cells.error(absent.index(True), message, "missing")
    cells.notes.append(f"Missing values left out: {sum(absent):,}.")
    cells.texts = [text for text, gone in zip(cells.texts, absent, strict=True) if not gone]
    cells.rows = [row for row, gone in zip(cells.rows, absent, strict=True) if not gone]


def _without_sum(cells: Cells, values: Reals, totals: str) -> Reals:
    """A total with no label gives itself away by being the sum of what is above it."""
    rest, last = values[:-1], float(values[-1])
    if totals == "keep" or np.count_nonzero(rest) < 3 or np.abs(rest).max() > 1e290:
        return values
    if last <= rest.max() or not math.isclose(float(rest.sum()), last, rel_tol=1e-9):
        return values
    if totals != "skip":
        raise cells.error(-1, f"is the sum of the values above it. {_SKIP_TOTAL}", "totals")
    cells.notes.append(f"Row {cells.rows[-1]} is left out as a total.")
    return rest


def _note_serial_dates(cells: Cells, values: Reals) -> None:
    first, last = _SERIAL_DATES
    if (
        len(values) > 2
        and first <= values[0] < values[-1] < last
        and (values[:-1] <= values[1:]).all()
    ):
        cells.notes.append(
            "These look like dates saved as serial numbers, but are read as plain numbers. "
            "For the gaps between them, format the cells as dates and save again."
        )


def _gaps(heading: str, cells: Cells, seconds: Reals, unit: float, order: str) -> Column:
    if len(seconds) < 2:
        raise cells.error(0, "is the only time stamp. A gap needs two.")
    if (backwards := np.diff(seconds) < 0).any():
        if order != "sort":
            message = 'is earlier than the time above it. Correct it, or set order to "sort".'
            raise cells.error(int(backwards.argmax()) + 1, message, "order")
        seconds = np.sort(seconds)
        cells.notes.append("The time stamps are sorted.")
    gaps = np.diff(seconds).round(6) / unit
    return Column(heading, gaps, "gaps", seconds / unit, tuple(cells.notes))
