"""Tables for the terminal."""

import shutil
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Literal

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from desktop_des.cli.common import printable

MOST_ROWS = 200
# A title and its cells.
Column = Sequence[str]
_GAP = 3
_LONGEST_WORD = 24


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Rich would exit with the status of a failed run."""
        raise BrokenPipeError


def print_table(
    heading: Sequence[str],
    rows: Iterable[Sequence[str]],
    left: int = 1,
    *,
    gap: bool = True,
    total: int | None = None,
) -> None:
    """Every cell is plain text, never markup. The first `left` columns are aligned left.

    With `total`, the rows have been chosen from so many, and all are printed. A table too wide for
    the terminal is printed in parts, since a number folded over two lines reads as two numbers.
    """
    listed = list(rows)
    if total is None:
        total, listed = len(listed), listed[:MOST_ROWS]
    if listed:
        lines = [[printable(cell) for cell in row] for row in (heading, *listed)]
        columns = list(zip_longest(*lines, fillvalue=""))
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 1000
        for number, widths in enumerate(_parts(columns, left, width)):
            if gap or number:
                print()
            _print_part(columns, widths, left)
    if total > len(listed):
        print(f"… and {total - len(listed):,} more, which --json lists.")


def _print_part(columns: Sequence[Column], widths: dict[int, int], left: int) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index in widths:
        justify: Literal["left", "right"] = "left" if index < left else "right"
        title = Text(columns[index][0])
        table.add_column(title, justify=justify, overflow="fold", max_width=widths[index])
    for row in zip(*(columns[index][1:] for index in widths), strict=True):
        table.add_row(*map(Text, row))
    _Console(width=_across(widths.values()) + _GAP, highlight=False).print(table)


def _across(widths: Collection[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)


def _least_width(column: Column, *, is_label: bool) -> int:
    """Text breaks between words. Only a long word with no digit in it may itself be broken."""
    words = [word for cell in column for word in cell.split()]
    whole = [cell_len(word) for word in words if any(map(str.isdigit, word))]
    others = [min(cell_len(word), _LONGEST_WORD) for word in words]
    intervals = [] if is_label else [cell_len(cell) for cell in column[1:] if "±" in cell]
    return max([1, *whole, *others, *intervals])


def _parts(columns: Sequence[Column], left: int, width: int) -> Iterator[dict[int, int]]:
    """The widths of each part's columns, by their places. Every part repeats the labels."""
    natural = [max(map(cell_len, column)) or 1 for column in columns]
    if _across(natural) <= width:
        yield dict(enumerate(natural))
        return
    least = [_least_width(column, is_label=n < left) for n, column in enumerate(columns)]
    labels = list(range(max(left, 1)))
    if _across([*least[: len(labels)], max(least)]) > width:
        labels = labels[:1]
    parts = [list(labels)]
    for index in range(len(labels), len(columns)):
        if parts[-1] != labels and _across([least[n] for n in (*parts[-1], index)]) > width:
            parts.append(list(labels))
        parts[-1].append(index)
    for part in parts:
        widths = {index: least[index] for index in part}
        for index in part:
            spare = max(0, width - _across(widths.values()))
            widths[index] = min(natural[index], widths[index] + spare)
        yield widths
