"""Numbers with either decimal mark, and with their thousands grouped or not."""

import re

import numpy as np
from numpy.typing import NDArray

from desktop_des.data.choices import Cells

Reals = NDArray[np.float64]
UNCALCULATED = "=formula"

_SIGNS = str.maketrans("−–\xa0\u202f\u2009’０１２３４５６７８９．－", "--   '0123456789.-")
_FOREIGN_TO_PLAIN = re.compile(r"[^0-9.eE+\-]")
_DOTTED_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}")


class Stored(str):
    """A workbook's own number, which no choice of decimal mark can change."""

    __slots__ = ()


def _form(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{other} '])\d{{3}}(?:\1\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if other == "," else ""
    digits = rf"(?:\d+|{grouped}{lakhs})(?:[{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?\d+)?", re.ASCII)


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}


def number(text: str, mark: str) -> float | None:
    if isinstance(text, Stored):
        return float(text)
    if not text.isascii():
        text = text.translate(_SIGNS)
    found = _FORMS[mark].fullmatch(text)
    if not found:
        return None
    if found[1]:
        text = text.replace(found[1], "")
    return float(text.replace(",", "." if mark == "," else ""))


def is_number(text: str) -> bool:
    return number(text, ".") is not None or number(text, ",") is not None


def numbers(cells: Cells, decimal: str, continental: bool) -> Reals:
    """`continental` says that the rest of the table gives cause to expect decimal commas."""
    mark = decimal or _mark(cells, continental)
    values = _plain(cells.texts, mark)
    if values is None:
        read = [number(text, mark) for text in cells.texts]
        if None in read:
            place = read.index(None)
            raise cells.error(place, _why_no_number(cells.texts[place], mark))
        values = np.array(read, np.float64)
    if not (finite := np.isfinite(values)).all():
        raise cells.error(int(finite.argmin()), "is too large. Correct or remove it.")
    return values


def _plain(texts: list[str], mark: str) -> Reals | None:
    """The quick way, for a column with nothing but digits, signs and the decimal mark."""
    whole = "".join(texts)
    if mark == ",":
        if "." in whole:
            return None
        whole, texts = whole.replace(",", "."), [text.replace(",", ".") for text in texts]
    if _FOREIGN_TO_PLAIN.search(whole):
        return None
    try:
        return np.fromiter(map(float, texts), np.float64, len(texts))
    except ValueError:
        return None


def _mark(cells: Cells, continental: bool) -> str:
    """The decimal mark of the first cell that can be read in only one way."""
    ambiguous, bare = None, False
    for place, text in enumerate(cells.texts):
        if isinstance(text, Stored):
            continue
        if "." not in text and "," not in text:
            bare = True
            continue
        point, comma = number(text, "."), number(text, ",")
        if (point is None) != (comma is None):
            return "," if point is None else "."
        if point is None:
            continue
        if ambiguous is None or ("," in text and "," not in cells.texts[ambiguous]):
            ambiguous = place
    if ambiguous is None:
        return "."
    text = cells.texts[ambiguous]
    if _DOTTED_THOUSANDS.fullmatch(text) and not (continental or bare):
        cells.notes.append(
            note := f"The point in numbers such as {text} is taken as a decimal point."
        )
        cells.warnings.append(
            f'{note} Set decimal to "." to confirm it, or "," if it marks thousands.'
        )
        return "."
    readings = f"{number(text, '.'):g} or {number(text, ','):g}"
    message = f'could be {readings}. Set decimal to "." or ",", whichever marks the decimals.'
    raise cells.error(ambiguous, message, "decimal")


def _why_no_number(text: str, mark: str) -> str:
    if text == UNCALCULATED:
        return "has no stored value. Open the workbook in a spreadsheet program and save it."
    if is_number(text):
        return f"does not fit the column's decimal mark, '{mark}'. Write all its numbers alike."
    if re.search(r"\d", text) and re.search(r"[%$€£¥]|\d ?[a-z]+$", text):
        return "is not a number. Remove the unit or sign, and leave only the number."
    return "is not a number. Correct or remove it."
