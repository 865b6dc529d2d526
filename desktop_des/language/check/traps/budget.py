"""Bounds the work of a search, which runs at each keystroke and on anybody's file.

The bound is a count of steps and not a time, so a model always gets the same warnings.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

MOST_STEPS = 150_000
_left: ContextVar[list[int]] = ContextVar("steps left")


class _ExhaustedError(Exception):
    pass


@contextmanager
def limited() -> Iterator[None]:
    """Leaves the block, without an error, once it has spent too many steps."""
    token = _left.set([MOST_STEPS])
    try:
        yield
    except _ExhaustedError:
        pass
    finally:
        _left.reset(token)


def spend(steps: int = 1) -> None:
    left = _left.get()
    left[0] -= steps
    if left[0] < 0:
        raise _ExhaustedError
