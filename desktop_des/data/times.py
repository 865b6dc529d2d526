"""Durations, times of day and dates, as seconds."""

import re
from datetime import date
from functools import lru_cache

import numpy as np

from desktop_des.data.choices import Cells, DataError
from desktop_des.data.numerals import Reals

DAY = 86_400
_UNITS = {
    name: seconds
    for names, seconds in (
        ("ms msec millisecond", 0.001),
        ("s sec second", 1),
        ("min minute", 60),
        ("h hr hour", 3600),
        ("d day", DAY),
        ("wk week", 7 * DAY),
    )
    for name in names.split()
}
_MONTHS = "january february march april may june july august september october november december"
_CLOCK = r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?([.,]\d{1,9})?(?:\s?([ap])\.?m\.?)?"
_DATE = (
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}"
    r"|\d{1,2}\.?[- ][a-z]{3,9}\.?[- ]\d{2,4}|[a-z]{3,9}\.? \d{1,2},? \d{4}"
)
CLOCK = re.compile(_CLOCK, re.I)
DATE = re.compile(_DATE, re.I)
STAMP = re.compile(
    rf"({_DATE})(?:(?:T|,?\s+){_CLOCK}\s?(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?)?", re.IGNORECASE
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?", re.ASCII)


def seconds_in(time_unit: str, source: str) -> float:
    unit = time_unit.strip().lower().rstrip(".")
    if seconds := _UNITS.get(unit) or _UNITS.get(unit.removesuffix("s")):
        return seconds
    fix = "Set the model's time unit to ms, s, min, h, day or week to convert them."
    raise DataError(f"{source}: this column holds times. {fix}", "time_unit")


def clock_seconds(cells: Cells, times: str) -> tuple[Reals, bool]:
    """The seconds in a column such as 1:30:00, and whether they are times of day or durations."""
    found = [CLOCK.fullmatch(text) for text in cells.texts[:1000]]
    of_day = times == "clock" or any(match and match[5] for match in found)
    short = "h:mm" if of_day else times or ("mm:ss" if any(map(_has_split_seconds, found)) else "")
    seconds = np.empty(len(cells.texts))
    for place, text in enumerate(cells.texts):
        match = CLOCK.fullmatch(text)
        value = _since_midnight(*match.groups()) if match else None
        if not match or value is None or (value > DAY if of_day else match[5]):
            raise cells.error(place, "is not a time like those above it. Correct or remove it.")
        if match[3] is None and not short:
            message = (
                "could be hours and minutes, minutes and seconds, or a time of day. "
                'Set times to "h:mm", "mm:ss" or "clock".'
            )
            raise cells.error(place, message, "times")
        if match[3] is None and short == "mm:ss":
            value = int(match[1]) * 60 + int(match[2]) + _fraction(match[4])
        elif _has_split_seconds(match):
            raise cells.error(place, 'is not hours and minutes. Set times to "mm:ss".', "times")
        seconds[place] = value
    if not (times or of_day) and _like_a_clock(seconds):
        message = (
            "could be a duration or a time of day, as the column runs in order. "
            'Set times to "h:mm" for durations, or "clock" for the gaps between times of day.'
        )
        raise cells.error(0, message, "times")
    return seconds, of_day


def stamp_seconds(cells: Cells, dates: str) -> Reals:
    """The seconds of each stamp, counted from the midnight before the earliest."""
    if all(map(_ISO.fullmatch, cells.texts)):
        try:
            moments = np.array(cells.texts, "datetime64[us]")
        except ValueError:
            pass  # the slow way names the cell
        else:
            since = moments - moments.min().astype("datetime64[D]")
            return np.asarray(since.astype(np.float64) / 1e6, np.float64)
    days, clock, offsets = [], [], []
    for place, text in enumerate(cells.texts):
        match = STAMP.fullmatch(text)
        seconds = _since_midnight(*match.groups()[1:6]) if match and match[2] else 0.0
        if not match or seconds is None or seconds > DAY:
            raise cells.error(place, "is not a date and time. Correct or remove it.")
        if not place:
            zoned = bool(match[7])
        if bool(match[7]) != zoned:
            raise cells.error(place, "differs from the first. Give all a time zone, or none.")
        days.append(match[1])
        clock.append(seconds)
        offsets.append(_offset(match[7]))
    numbered = _day_numbers(cells, days, dates)
    local = (numbered - numbered.min()) * DAY + np.array(clock)
    # All are moved to the zone of the earliest, so a change of the clocks leaves gaps right.
    universal = local - np.array(offsets)
    moved: Reals = universal + offsets[int(universal.argmin())]
    return moved - float(moved.min()) // DAY * DAY


def _day_numbers(cells: Cells, days: list[str], dates: str) -> Reals:
    orders = [dates] if dates else ["dmy", "mdy", "ymd"]
    distinct = list(dict.fromkeys(days))
    for day in distinct:
        orders = [order for order in orders if _ordinal(day, order)]
        if not orders:
            message = "is not a date in the order of the others. Correct it, or check dates."
            raise cells.error(days.index(day), message, "dates")
    for day in distinct:
        if len({_ordinal(day, order) for order in orders}) > 1:
            answers = " or ".join(f'"{order}"' for order in orders)
            message = f"could be more than one date. Set dates to {answers} (day, month, year)."
            raise cells.error(days.index(day), message, "dates")
    known = {day: _ordinal(day, orders[0]) for day in distinct}
    return np.array([known[day] for day in days], np.float64)


@lru_cache(maxsize=4096)
def _ordinal(text: str, order: str) -> int:
    """0 if there is no such date. A named month, or a long year in front, sets its own order."""
    parts = re.findall(r"\d+|[a-z]+", text.lower())
    for place, part in enumerate(parts):
        if part.isalpha():
            named = [n for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(part)]
            parts[place], order = str(named[0] if named else 0), "dmy" if place else "mdy"
    order = "ymd" if len(parts[0]) == 4 else order
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    century = {4: 0, 2: 1900 if int(year) > 68 else 2000}
    try:
        return date(century[len(year)] + int(year), int(month), int(day)).toordinal()
    except (KeyError, ValueError):
        return 0


def _since_midnight(*parts: str | None) -> float | None:
    hours, minutes, seconds = (int(part or 0) for part in parts[:3])
    if half := parts[4]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if half in "pP" else 0)
    return hours * 3600 + minutes * 60 + seconds + _fraction(parts[3])


def _fraction(text: str | None) -> float:
    return float(f".{text[1:]}") if text else 0.0


def _has_split_seconds(match: re.Match[str] | None) -> bool:
    return bool(match and match[4] and match[3] is None)


def _offset(zone: str | None) -> int:
    if not zone or zone[0] not in "+-":
        return 0
    digits = zone[1:].replace(":", "").ljust(4, "0")
    return (int(digits[:2]) * 3600 + int(digits[2:]) * 60) * (-1 if zone[0] == "-" else 1)


def _like_a_clock(seconds: Reals) -> bool:
    steps = np.diff(seconds)
    rising, falling = int((steps > 0).sum()), int((steps < 0).sum())
    return bool(seconds.max() < DAY and max(rising, falling) > max(1, 3 * min(rising, falling)))
