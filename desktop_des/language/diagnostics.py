"""What the checker has to say about a model, and where."""

import re
from dataclasses import dataclass
from typing import Literal

from desktop_des.model.records import Model
from desktop_des.model.refs import Ref


@dataclass(frozen=True, slots=True)
class Place:
    """A stretch of one field's text. `item` is the index in a field that is a list.

    Lines and columns count characters from 1 and `end_column` is just past the end. Line 0 means
    the field as a whole.
    """

    owner: Ref
    field: str = ""
    item: int | None = None
    line: int = 0
    column: int = 0
    end_line: int = 0
    end_column: int = 0

    def describe(self, model: Model) -> str:
        """Such as `event Start, changes, line 2, column 5`."""
        parts = [model.describe(self.owner)]
        if self.field:
            nth = self.item is not None
            field = "for" if self.field == "each" else self.field  # as a file spells it
            parts.append(f"{field.removesuffix('s')} {(self.item or 0) + 1}" if nth else field)
        if self.line:
            parts.append(f"line {self.line}, column {self.column}")
        return ", ".join(parts)


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """An error keeps the model from running; a warning does not."""

    severity: Literal["error", "warning"]
    message: str
    place: Place
    # Set when declaring a variable of this name would be a remedy.
    undeclared: str = ""

    def describe(self, model: Model) -> str:
        return f"{self.place.describe(model)}: {self.message}"


class TextError(Exception):
    """Abandons the checking of one statement or expression."""

    def __init__(self, message: str, place: Place, undeclared: str = "") -> None:
        message = re.sub(r"(\w{80})\w+", r"\1…", message)  # a name can be of any length
        super().__init__(message)
        self.diagnostic = Diagnostic("error", message, place, undeclared)
