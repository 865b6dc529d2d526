"""Text made to fit its room. A number is rounded or left out whole: part of one is a wrong one."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from decimal import Decimal

Fits = Callable[[str], bool]

# Also the digits of a name, a date or a time of day, which mislead as much when cut.
_DIGITS = re.compile(r"[-−+]?\.?\d(?:[.,:/-]?\d|[eE][-+]?\d)*%?")
_NUMBER = re.compile(r"-?(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[-+]?\d{1,3})?")
_LONGEST_LINE = 1000
_LEAST_DIGITS = 2


def cut(text: str, length: int) -> str:
    """At most so many of its characters, and an ellipsis if there were more."""
    if len(text) <= length:
        return text
    for found in _DIGITS.finditer(text, 0, length + 3):
        if found.start() < length < found.end():
            length = found.start()
    kept = text[:length].rstrip()
    # An ellipsis that touched a number would suggest more digits.
    return f"{kept} …" if kept.rstrip(".,e")[-1:].isdigit() else f"{kept}…"


def elided(text: str, fits: Fits) -> str:
    """As much of its start as fits."""
    if len(text) <= _LONGEST_LINE and fits(text):
        return text
    lengths = range(min(len(text), _LONGEST_LINE))
    too_long = bisect_left(lengths, True, key=lambda length: not fits(cut(text, length)))
    return cut(text, too_long - 1) if too_long else ""


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def fitted(text: str, fits: Fits, mark: str = "") -> str:
    """Like `elided`; but a lone number first gives up digits, and then has `mark` before it."""
    if is_number(text) and not fits(text):
        shorter = (mark + rounded for rounded in _roundings(text))
        if found := next(filter(fits, shorter), ""):
            return found
    return elided(text, fits)


def _roundings(number: str) -> Iterator[str]:
    exact = Decimal(number.replace(",", ""))
    for digits in range(min(len(exact.as_tuple().digits), 17), 0, -1):
        if digits >= _LEAST_DIGITS or Decimal(f"{exact:.0e}") == exact:
            rounded = Decimal(f"{exact:.{digits - 1}e}").normalize()
            yield min(f"{rounded:f}", f"{rounded:e}".replace("+", ""), key=len)
