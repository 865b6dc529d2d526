"""Tables for the terminal."""

import shutil
import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from desktop_des.cli.common import printable

MOST_ROWS = 200


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Rich would exit with the status of a failed run."""
        raise BrokenPipeError


def print_table(
    heading: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1, *, gap: bool = True
) -> None:
    """Every cell is plain text, never markup. The first `left` columns are aligned left."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, title in enumerate(heading):
        justify = "left" if index < left else "right"
        table.add_column(Text(printable(title)), justify=justify, overflow="fold")  # type: ignore[arg-type]
    listed = list(rows)
    for row in listed[:MOST_ROWS]:
        table.add_row(*(Text(printable(cell)) for cell in row))
    if listed:
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 1000
        print(end="\n" * gap)
        _Console(width=width, highlight=False).print(table)
    if len(listed) > MOST_ROWS:
        print(f"… and {len(listed) - MOST_ROWS:,} more, which --json lists.")
