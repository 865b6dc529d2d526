"""Lines of English, and small helpers for grammar."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from desktop_des.model.refs import Ref
from desktop_des.model.values import Scalar

_UNITS = {
    "millisecond": ("ms",),
    "second": ("s", "sec", "secs"),
    "minute": ("min", "mins"),
    "hour": ("h", "hr", "hrs"),
    "day": ("d",),
    "week": ("wk",),
    "month": (),
    "year": ("y", "yr"),
    "time unit": ("",),
}


class Line(NamedTuple):
    """A heading or a sentence of plain text, and the part of the model that it is about."""

    text: str
    owner: Ref | None = None
    depth: int = 0
    heading: bool = False


class Unit(NamedTuple):
    one: str
    many: str

    def after(self, amount: str) -> str:
        return f"{amount} {self.one if amount == '1' else self.many}"


def unit_of(written: str) -> Unit:
    written = one_line(written)
    for word, short in _UNITS.items():
        if written.lower() in (word, f"{word}s", *short):
            return Unit(word, f"{word}s")
    return Unit(written, written)


def as_text(lines: Iterable[Line]) -> str:
    rows: list[str] = []
    for line in lines:
        if line.heading:
            if rows:
                rows.append("")
            rows += [line.text, "-" * len(line.text)]
        else:
            rows.append("  " * line.depth + line.text)
    return "\n".join(rows)


def one_line(text: str) -> str:
    """On one line, and without characters that would command a terminal."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def quoted(text: str) -> str:
    return f"“{one_line(' ⏎ '.join(text.strip().splitlines()))}”"


def capitalised(text: str) -> str:
    """Only for text that starts with a word of ours: a name keeps its case."""
    return text[:1].upper() + text[1:]


def with_full_stop(text: str) -> str:
    text = one_line(text)
    return text if text.endswith((".", "!", "?", ":")) else f"{text}."


def in_brackets(description: str) -> str:
    text = one_line(description).removesuffix(".")
    # Only these words lose their capital: any other may be a name, as A is in "A is".
    if re.match(r"(An?|The|One|Each|Every) (?!is )[a-z]", text):
        text = text[0].lower() + text[1:]
    return f" ({text})" if text else ""


def event_name(name: str) -> str:
    """A name that is a number must not be heard as a count."""
    name = one_line(name) or "(no name)"
    return f"“{name}”" if name[0].isdigit() else name


def listed(items: Iterable[str], word: str = "and") -> str:
    *others, last = list(items) or [""]
    return f"{', '.join(others)} {word} {last}" if others else last


def number(value: Scalar) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if math.isinf(value):
        return "infinity" if value > 0 else "minus infinity"
    return "pi" if value == math.pi else repr(value).removesuffix(".0")
