"""Finds, from the top of a table, what parts its cells and where its data begin."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from desktop_des.data.numerals import UNCALCULATED, is_number
from desktop_des.data.times import CLOCK, STAMP

Row = Sequence[str]
SAMPLE = 200
MISSING = frozenset(("", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "-", "–", "?", "."))
_MARKS = {"tab": "\t", ";": ";", "bar": "|", ",": ","}
_SPACE = re.compile(r"[,;]?[ \t]+")
# A mistyped number is data, and must not be taken for a heading.
_NEARLY_A_NUMBER = re.compile(r"[-+<>~$€£(]? ?[.,]?\d\S*( \S{1,3})?|#[A-Z/0]+[!?]|-?inf(inity)?")


def is_value(cell: str) -> bool:
    return is_number(cell) or bool(CLOCK.fullmatch(cell) or STAMP.fullmatch(cell))


def split(lines: Iterable[str], separator: str) -> Iterator[Row]:
    """A line that ends inside quotes needs its line end."""
    if separator == "space":
        return (_SPACE.split(line.strip().rstrip(",;")) for line in lines)
    mark = _MARKS.get(separator, "\0")
    return csv.reader(lines, delimiter=mark, skipinitialspace=True, strict=separator in _MARKS)


def find_separator(lines: Sequence[str]) -> tuple[str, str]:
    """The separator, and a line that might just as well be a single number, if there is one."""
    lines = [text for line in lines if (text := line.strip(" \n")) and text[0] != "#"]
    widths = {name: _usual_width(lines, name) for name in _MARKS}
    data = [line for line in lines if is_value(line) or _all_numbers(line)]
    above = lines[: lines.index(data[0])] if data else []
    for name in ("tab", ";", "bar"):
        width, share = widths[name]
        if width > 1 and not (widths[","][1] > share and _has_headings(lines, ",", widths[","][0])):
            return name, ""
    if above and "\t" in above[-1].strip():
        return "tab", ""
    listed = 2 * len(data) >= len(lines) - len(above) > 0
    if listed and all(map(is_value, data)):
        for name, mark in ((",", ","), ("space", " ")):
            if parted := [line for line in data if mark in line and is_number(line)]:
                headings = _cells(above[-1], name) if above else []
                if len(headings) == 1 or (name == "space" and len(parted) < len(data)):
                    return "none", "" if headings else parted[0]
                sure = name == "," and len(headings) > 1 and ", " not in above[-1]
                return name, "" if sure else parted[0]
        return ("," if above and widths[","][0] > 1 and data[0].count(",") else "none"), ""
    if listed and not _has_headings(lines, ",", widths[","][0]):
        tokens = [_cells(line, "space") for line in data]
        if any(len(row) > 1 for row in tokens) and all(all(map(is_number, r)) for r in tokens):
            return "space", ""
    if widths[","][0] > 1 or (listed and any("," in line for line in data)):
        return ",", ""
    return "none", ""


def _cells(line: str, separator: str) -> Row:
    try:
        return next(split([line], separator), [])
    except csv.Error:
        return [line]


def _all_numbers(line: str) -> bool:
    return all(map(is_number, re.split(r"[,\s]+", line.strip(",")))) or all(
        map(is_number, _cells(line, "space"))
    )


def _usual_width(lines: Sequence[str], separator: str) -> tuple[int, int]:
    """The commonest number of cells in a line with digits, and how many lines have it."""
    widths = [len(_cells(line, separator)) for line in lines]
    counts = Counter(n for n, line in zip(widths, lines, strict=True) if re.search(r"\d", line))
    width = max(counts or widths, key=lambda n: (counts[n], n), default=1)
    return width, widths.count(width)


def _has_headings(lines: Sequence[str], separator: str, width: int) -> bool:
    rows = (_cells(line, separator) for line in lines)
    first = next((row for row in rows if len(row) == width), [])
    return width > 1 and not any(is_value(cell.strip()) for cell in first)


class Layout(NamedTuple):
    """Places count the rows of the file from 0."""

    header: int | None
    start: int
    valued: tuple[int, ...]  # the columns that hold numbers or times


def find_layout(rows: Sequence[Row], header: str) -> Layout:
    filled = [(place, row) for place, row in enumerate(rows) if any(row)]
    valued = _valued_columns([row for _, row in filled])
    if not filled:
        return Layout(None, 0, ())
    if header == "no":
        return Layout(None, 0, valued)
    if header == "yes" or not valued:
        return Layout(filled[0][0], filled[0][0] + 1, valued)
    usual = Counter(_count(row) for _, row in filled[len(filled) // 2 :]).most_common(1)[0][0]
    above: list[tuple[int, Row]] = []
    for place, row in filled:
        # "Exported, 5 May 2024" above a wider table is not its first row.
        is_label = 0 in valued and not like_data(row[0]) and row[0] != ""
        if _holds_data(row, valued) and not (is_label or 2 * _count(row) <= usual):
            break
        above.append((place, row))
    worded = [(place, row) for place, row in above if not _holds_data(row, valued)]
    if not worded:
        return Layout(None, 0, valued)
    place, row = max(worded, key=lambda item: (min(_count(item[1]), usual), item[0]))
    if any(_holds_data(r, valued[:1]) and valued[0] == 0 for p, r in above if p < place):
        return Layout(None, 0, valued)
    is_title = _count(row) == 1 and len(valued) > 1 and bool(row[0])
    return Layout(None if is_title else place, place + 1, valued)


def _count(row: Row) -> int:
    return sum(map(bool, row))


def like_data(cell: str) -> bool:
    return is_value(cell) or cell == UNCALCULATED or bool(_NEARLY_A_NUMBER.fullmatch(cell))


def _holds_data(row: Row, valued: Sequence[int]) -> bool:
    cells = [row[column] for column in valued if column < len(row) and row[column]]
    if any(map(is_value, cells)):
        return True
    return bool(cells) and all(like_data(cell) or cell.lower() in MISSING for cell in cells)


def _valued_columns(rows: Sequence[Row]) -> tuple[int, ...]:
    balance: Counter[int] = Counter()
    for row in rows[len(rows) // 2 :]:
        for column, cell in enumerate(row[:SAMPLE]):
            if cell.lower() not in MISSING:
                balance[column] += 3 if like_data(cell) else -1
    # A column that is shorter than the others has nothing in the lower half.
    for row in rows[: len(rows) // 2]:
        for column, cell in enumerate(row[:SAMPLE]):
            if column not in balance and is_value(cell):
                balance[column] = 1
    return tuple(sorted(column for column, votes in balance.items() if votes > 0))
