"""Source text being written, which remembers the lines of each event and edge."""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from desktop_des.language.symbols import canonical
from desktop_des.model.refs import Ref

WIDTH = 100


class Code(NamedTuple):
    """Lines are counted from 0."""

    text: str
    lines: dict[Ref, range]


class Listing:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.depth = 0
        self._spans: dict[Ref, range] = {}

    def add(self, *lines: str) -> None:
        self.lines += ["    " * self.depth + line if line else "" for line in lines]

    def add_wrapped(self, opening: str, items: Iterable[str], closing: str) -> None:
        """On one line if it fits. Items are never broken."""
        listed = list(items)
        if 4 * self.depth + len(line := opening + ", ".join(listed) + closing) <= WIDTH:
            self.add(line)
            return
        rows, room = [""], WIDTH - 4 * self.depth - 6
        for item in listed:
            if rows[-1] and len(rows[-1]) + len(item) > room:
                rows.append("")
            rows[-1] += f"{item}, "
        self.add(opening, *(f"    {row.rstrip()}" for row in rows), closing)

    @contextmanager
    def indented(self, opening: str, closing: str = "") -> Iterator[None]:
        self.add(opening)
        self.depth += 1
        yield
        self.depth -= 1
        if closing:
            self.add(closing)

    @contextmanager
    def about(self, ref: Ref) -> Iterator[None]:
        first = len(self.lines)
        yield
        self._spans[ref] = range(first, len(self.lines))

    def after(self, opening: str) -> Code:
        """The finished program: `opening`, and then these lines."""
        shift = opening.count("\n")
        spans = {ref: range(r.start + shift, r.stop + shift) for ref, r in self._spans.items()}
        return Code(opening + "\n".join(self.lines) + "\n", spans)


def comment_lines(text: str, width: int = 80) -> list[str]:
    """Wrapped text that cannot end a comment or docstring, and has no invisible characters."""
    shown = "".join(character if character.isprintable() else " " for character in text)
    shown = shown.replace("\\", "/").replace('"', "'")
    return textwrap.wrap(re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", shown), width)


class Namer:
    """Gives out identifiers that are close to the user's names, and all different."""

    def __init__(
        self, is_free: Callable[[str], bool], *, ascii_only: bool = False, taken: Iterable[str] = ()
    ) -> None:
        self._is_free, self._ascii_only = is_free, ascii_only
        self._taken = set(taken)

    def give(self, wanted_name: str) -> str:
        def allowed(character: str) -> bool:
            return f"a{character}".isidentifier() and (character.isascii() or not self._ascii_only)

        name = "".join(c if allowed(c) else "_" for c in canonical(wanted_name)[:60])
        name = re.sub("^_+", "_", canonical(name)) or "unnamed"
        name = name if name.isidentifier() else f"_{name}"
        chosen, number = name, 1
        while chosen in self._taken or not self._is_free(chosen):
            chosen, number = f"{name.rstrip('_')}_{number if number > 1 else ''}", number + 1
        self._taken.add(chosen)
        return chosen
