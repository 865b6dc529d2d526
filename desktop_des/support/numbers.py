"""Numbers as people read them."""

import math
from collections.abc import Sequence


def show(value: object, digits: int = 6) -> str:
    if value is None:
        return "no data"
    if not isinstance(value, float):
        return str(value)
    if digits >= 17:
        return repr(value).removesuffix(".0")
    if 10**digits <= abs(value) < 1e15:
        return f"{value:.0f}"
    return f"{value + 0.0:.{digits}g}"


def time_digits(time: float) -> int:
    """Six, or enough to keep two decimals late in a long run."""
    return 6 if not 1e4 <= abs(time) < 1e15 else min(15, len(f"{abs(time):.0f}") + 2)


def show_time(time: float | None) -> str:
    return show(time, time_digits(time or 0))


def show_to(value: float, step: float, digits: int = 6) -> str:
    """With more digits, if it takes more to tell values that are `step` apart."""
    if 0 < step < abs(value) < math.inf:
        needed = math.floor(math.log10(abs(value))) - math.floor(math.log10(step)) + 1
        digits = max(digits, min(needed, 17))
    return show(value, digits)


def show_within(value: float, low: float, high: float, digits: int) -> str:
    """Never rounded to outside the range, as `show` gives its ends."""
    least, most = float(show(low)), float(show(high))
    rounded = show(value, digits)
    return rounded if least <= float(rounded) <= most else show(value)


def show_apart(values: Sequence[float], digits: int = 6) -> list[str]:
    """Sorted values, each with enough digits to tell it from its neighbours if they differ."""
    needed = dict.fromkeys(values, digits)
    for one, other in zip(needed, list(needed)[1:], strict=False):
        enough = next((n for n in range(digits, 17) if show(one, n) != show(other, n)), 17)
        needed[one], needed[other] = max(needed[one], enough), enough
    return [show(value, needed[value]) for value in values]


def common_decimals(values: Sequence[float], digits: int = 7) -> int | None:
    """The fewest that show all to so many digits of the largest; None if they need exponents."""
    largest = max(map(abs, values), default=0)
    if not 1e-3 <= largest < 1e15:
        return None
    most = max(0, digits - 1 - math.floor(math.log10(largest)))
    exact = (n for n in range(most) if all(round(x, n) == round(x, most) for x in values))
    return next(exact, most)


def show_call(name: str, arguments: Sequence[object]) -> str:
    return f"{name}({', '.join(map(show, arguments))})" if arguments else name


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
