"""Errors in data, and the keys of an input that settle what the data leave open."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from desktop_des.support.errors import ModelError

TABLE_KEYS = ("sheet", "encoding", "separator", "header")
COLUMN_KEYS = ("decimal", "dates", "times", "missing", "totals", "order")


class DataError(ModelError):
    """`key` names the key of an input whose value would settle it, if there is one."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key

    def without_keys(self, fix: str) -> "DataError":
        """For data that belong to no input, and so must be mended in another way."""
        message = re.split(r"\. (?:Set|Fill|Correct) ", str(self))[0]
        return DataError(f"{message}. {fix}") if self.key else self


def excerpt(text: str) -> str:
    """A cell's text for a message. It is kept short, since a stranger's model can name any file."""
    shown = "".join(c if c.isprintable() else " " for c in text.strip()[:26])
    return f"'{shown}…'" if len(text.strip()) > 26 else f"'{shown}'"


@dataclass
class Cells:
    """The text of one column, with the row that each cell came from."""

    source: str
    column: str
    texts: list[str]
    rows: Sequence[int]
    notes: list[str]
    warnings: list[str] = field(default_factory=list)

    def error(self, place: int, message: str, key: str = "") -> DataError:
        where = f"{self.source}, row {self.rows[place]}{self.column}"
        cell = excerpt(self.texts[place]) if self.texts[place].strip() else "the empty cell"
        return DataError(f"{where}: {cell} {message}", key)
