"""How values that are not plain text are written in a text field, and read back."""

import ast
import math
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from desktop_des.data.choices import excerpt
from desktop_des.data.reading import typed_numbers
from desktop_des.language.diagnostics import Place
from desktop_des.model.records import Slot
from desktop_des.model.values import Scalar, Value, parameter_value
from desktop_des.support.errors import ModelError

Span = tuple[int, int]
# For lists where blank means the default, and so cannot also mean no items.
NO_ITEMS = "[]"
_MOST_NUMBERS_SHOWN = 5000
_WORDS = {"true": "True", "false": "False", "inf": "1e999"}
_PUNCTUATION = re.compile(r""""[^"\n]*"|'[^'\n]*'|#[^\n]*|[,()\[\]]""")


@dataclass(frozen=True)
class Notation:
    """`read` raises `ModelError`. `spans` says where in the text each item of a list stands."""

    write: Callable[[Any], str]
    read: Callable[[str], Any]
    spans: Callable[[str], list[Span]] = lambda text: []


def span_of(place: Place, text: str, notation: Notation) -> Span:
    """Where a place starts and ends in the text of its field."""
    start, end = 0, len(text)
    if place.item is not None and place.item < len(spans := notation.spans(text)):
        start, end = spans[place.item]
    if not place.line:
        return start, end
    lines = text[start:end].split("\n")

    def offset(line: int, column: int) -> int:
        above = sum(len(earlier) + 1 for earlier in lines[: line - 1])
        return min(end, start + above + max(column - 1, 0))

    # Something missing at the end is marked on the last character there is.
    first = min(offset(place.line, place.column), max(start, end - 1))
    return first, max(first + 1, offset(place.end_line or place.line, place.end_column))


def _comma_spans(text: str) -> list[Span]:
    """Commas inside brackets, quotes and comments do not part items."""
    commas, depth = [-1], 0
    for mark in _PUNCTUATION.finditer(text):
        depth += (mark[0] in "([") - (mark[0] in ")]")
        if mark[0] == "," and depth <= 0:
            commas.append(mark.start())
    spans = []
    for comma, end in zip(commas, [*commas[1:], len(text)], strict=True):
        start = end - len(text[comma + 1 : end].lstrip())
        spans.append((start, start + len(text[start:end].rstrip())))
    return spans[:-1] if spans[-1][0] == spans[-1][1] else spans


def _line_spans(text: str) -> list[Span]:
    return [line.span() for line in re.finditer(r"\S(?:.*\S)?", text)]


def _list(separator: str, spans: Callable[[str], list[Span]]) -> Notation:
    return Notation(separator.join, lambda text: tuple(text[a:b] for a, b in spans(text)), spans)


def _or_default(items: Notation) -> Notation:
    return Notation(
        lambda value: "" if value is None else items.write(value) or NO_ITEMS,
        lambda text: () if text.strip() == NO_ITEMS else items.read(text) or None,
        items.spans,
    )


def _write_value(value: Value | None) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_write_value, value))}]"
    return "" if value is None else value if isinstance(value, str) else str(value).lower()


def _read_value(text: str) -> Value:
    # The brackets keep Python from joining two words that have no comma between them.
    literal = re.sub(
        r"(?<![\w.'\"])[^\W\d]\w*", lambda w: _WORDS.get(w[0].lower(), f"({w[0]!r})"), text.strip()
    )
    try:
        with warnings.catch_warnings(action="ignore"):
            value = ast.literal_eval(literal)
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        wrong = f"{excerpt(text)} cannot be read. " if text.strip() else ""
        raise ModelError(f"{wrong}Type a number, true, false or a list such as [1, 2.5].") from None
    try:
        return parameter_value(value)
    except ValueError as error:
        raise ModelError(f"The value {error}.") from None


def read_number(text: str) -> Scalar:
    value = _read_value(text) if "[" not in text and "," not in text else ()
    if isinstance(value, tuple | str):
        raise ModelError(f"'{text[:30]}' is not one number. Type a number such as 2.5.")
    return value


def read_number_or_word(text: str) -> Scalar | str:
    word = text.strip()
    return word if word.isidentifier() and word.lower() not in _WORDS else read_number(text)


def _read_columns(text: str) -> str | tuple[str | int, ...]:
    return "all" if text.strip() == "all" else tuple(map(_read_column, EXPRESSIONS.read(text)))


def _write_numbers(values: tuple[float, ...] | None) -> str:
    if values is None:
        return ""
    if len(values) > _MOST_NUMBERS_SHOWN:
        return f"{len(values):,} values"
    return ", ".join(str(value).removesuffix(".0") for value in values) or NO_ITEMS


def _read_numbers(text: str) -> tuple[float, ...] | None:
    # Where a comma may be part of a number, or there may be columns, splitting would misread.
    if re.search(r"\d,\d|[\t;\n]", text.strip()) and "[" not in text:
        return tuple(typed_numbers(text).tolist())
    numbers = []
    for word in re.findall(r"[^\s,;\[\]]+", text):
        try:
            number = float(word)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise ModelError(f"'{word[:30]}' is not a number. Type numbers such as 0.4, 1.2.")
        numbers.append(number)
    return tuple(numbers) if text.strip() else None


def _read_seed(text: str) -> int:
    if not re.fullmatch(r"\s*[0-9]{0,100}\s*", text):
        raise ModelError("The seed must be a whole number, 0 or more.")
    return int(text.strip() or 1)


def _read_column(text: str) -> str | int:
    text = text.strip()
    if re.fullmatch(r"[1-9][0-9]{0,8}", text):
        return int(text)
    return text[1:-1] if re.fullmatch(r'"[0-9]+"', text) else text


def _write_column(column: str | int) -> str:
    """Quotes tell a heading such as 2024 from a column's number."""
    return f'"{column}"' if isinstance(column, str) and column.isdecimal() else str(column)


def _write_slots(slots: tuple[Slot, ...]) -> str:
    def written(slot: Slot) -> str:
        note = "  # " + " ".join(slot.description.splitlines()) if slot.description else ""
        return f"{slot.name}: {slot.type}{note}"

    return ("\n" if any(slot.description for slot in slots) else ", ").join(map(written, slots))


def _slot_matches(text: str) -> list[re.Match[str]]:
    pattern = r"(?P<slot>[^\s,#][^,#\n]*),?[ \t]*(?:#(?P<note>.*))?|#.*"
    return [match for match in re.finditer(pattern, text) if match["slot"]]


def _read_slots(text: str) -> tuple[Slot, ...]:
    slots = []
    for match in _slot_matches(text):
        name, _, type = (part.strip() for part in match["slot"].partition(":"))
        if type and not type.isidentifier():
            raise ModelError(f"After '{name[:30]}:' write int, real, bool, entity or a kind.")
        note = (match["note"] or "").strip()
        slots.append(Slot(name=name, description=note).replace(type=type or "real"))
    return tuple(slots)


TEXT = Notation(str, str)
NAME = Notation(str, str.strip)
EXPRESSIONS = _list(", ", _comma_spans)
NAMES = Notation(
    lambda names: names if isinstance(names, str) else ", ".join(names),
    lambda text: names if len(names := EXPRESSIONS.read(text)) > 1 else text.strip(),
    _comma_spans,
)
EXPRESSIONS_OR_DEFAULT = _or_default(EXPRESSIONS)
LINES_OR_DEFAULT = _or_default(_list("\n", _line_spans))
VALUE = Notation(_write_value, _read_value)
NUMBERS = Notation(_write_numbers, _read_numbers)
SEED = Notation(str, _read_seed)
COLUMN = Notation(_write_column, _read_column)
COLUMNS = Notation(
    lambda columns: columns if columns == "all" else ", ".join(map(_write_column, columns)),
    _read_columns,
)
# For the values of a kind, which are not model language.
WORDS = _list(", ", _comma_spans)
SLOTS = Notation(
    _write_slots, _read_slots, lambda text: [match.span("slot") for match in _slot_matches(text)]
)
