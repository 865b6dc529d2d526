"""Numbers as people read them."""

from collections.abc import Sequence

from desktop_des.model.values import Scalar


def show(value: Scalar | None, digits: int = 6) -> str:
    if value is None:
        return "no data"
    if not isinstance(value, float):
        return str(value)
    if digits >= 17:
        return repr(value).removesuffix(".0")
    if 10**digits <= abs(value) < 1e15:
        return f"{value:.0f}"
    return f"{value + 0.0:.{digits}g}"


def show_apart(values: Sequence[float], digits: int = 6) -> list[str]:
    """Sorted values, each with enough digits to tell it from its neighbours if they differ."""
    needed = dict.fromkeys(values, digits)
    for one, other in zip(needed, list(needed)[1:], strict=False):
        enough = next((n for n in range(digits, 17) if show(one, n) != show(other, n)), 17)
        needed[one], needed[other] = max(needed[one], enough), enough
    return [show(value, needed[value]) for value in values]


def show_call(name: str, arguments: Sequence[Scalar | None]) -> str:
    return f"{name}({', '.join(map(show, arguments))})" if arguments else name


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
