"""What a model's variables are made of."""

import bisect
import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from desktop_des.translate.python.runtime.scheduling import Scheduler


class NoDataError(ValueError):
    pass


class Statistic:
    """Sums of weighted values. Taking the first value off all of them keeps their precision."""

    kind = ""

    def forget(self) -> None:
        self.shift = self.weight = self.sum = self.squares = 0.0
        self.least, self.greatest = math.inf, -math.inf

    def weigh(self, value: float, weight: float) -> None:
        if self.least == math.inf and math.isfinite(value):
            self.shift = value
        self.least, self.greatest = min(self.least, value), max(self.greatest, value)
        self.sum += (value - self.shift) * weight
        self.squares += (value - self.shift) * (value - self.shift) * weight

    def so_far(self) -> "Statistic":
        return self

    def known(self, value: float) -> float:
        if not self.weight or math.isnan(value):
            raise NoDataError("there is no data for this statistic yet")
        return float(value)

    def mean(self) -> float:
        now = self.so_far()
        return now.known(now.shift + now.sum / (now.weight or 1))

    def sd(self) -> float:
        now = self.so_far()
        freedom = now.weight - (self.kind == "tally")
        variance = (
            (now.squares - now.sum * now.sum / now.weight) / freedom if freedom > 0 else math.nan
        )
        return math.sqrt(max(now.known(variance), 0))

    def minimum(self) -> float:
        return self.so_far().known(self.so_far().least)

    def maximum(self) -> float:
        return self.so_far().known(self.so_far().greatest)


class Tally(Statistic):
    """Observations, each counted once."""

    kind = "tally"

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        super().forget()
        self.plain_sum = 0.0

    def __len__(self) -> int:
        return int(self.weight)

    def record(self, value: float) -> None:
        self.weight += 1
        self.plain_sum += value
        self.weigh(value, 1)

    def mean(self) -> float:
        return self.known(self.plain_sum / (self.weight or 1))

    def total(self) -> float:
        return self.plain_sum


class Level(Statistic):
    """A `value` whose statistics are weighted by the time for which it is held."""

    kind = "time"

    def __init__(self, scheduler: Scheduler, value: Any) -> None:
        self.scheduler, self.held = scheduler, value
        self.forget()

    def forget(self) -> None:
        super().forget()
        self.began = self.since = self.scheduler.clock

    @property
    def value(self) -> Any:
        return self.held

    @value.setter
    def value(self, value: Any) -> None:
        if self.scheduler.clock > self.since:
            self.weigh(self.held, self.scheduler.clock - self.since)
        self.held, self.since = value, self.scheduler.clock

    def so_far(self) -> Statistic:
        now = Statistic()
        vars(now).update(vars(self), weight=self.scheduler.clock - self.began)
        if self.scheduler.clock > self.since:
            now.weigh(self.held, self.scheduler.clock - self.since)
        return now


Key = Callable[[tuple[Any, ...]], Any]


class Queue(Level):
    """First in, first out. An item of one field is that field; of several, a tuple."""

    def __init__(self, scheduler: Scheduler, tracked: bool = True) -> None:
        super().__init__(scheduler, 0)
        self.kind = "time" if tracked else ""
        self.items: deque[tuple[Any, ...]] = deque()

    def __len__(self) -> int:
        return len(self.items)

    def put(self, *fields: Any) -> None:
        self.items.insert(self.place_for(fields), fields)
        self.value += 1

    def place_for(self, fields: tuple[Any, ...]) -> int:
        return len(self.items)

    def peek(self, place: int = 0) -> Any:
        if not self.items:
            raise IndexError("the queue is empty")
        fields = self.items[place]
        return fields if len(fields) > 1 else fields[0]

    def take(self, place: int = 0) -> Any:
        item = self.peek(place)
        del self.items[place]
        self.value -= 1
        return item

    def take_last(self) -> Any:
        return self.take(-1)

    def item(self, place: int) -> Any:
        if not 0 <= place < len(self):
            raise IndexError(f"index {place} is outside the queue")
        return self.peek(place)

    def in_order(self) -> Iterator[Any]:
        """By position, so that the queue may change meanwhile."""
        place = 0
        while place < len(self):
            yield self.peek(place)
            place += 1

    def find(self, value: Any, key: Key) -> int | None:
        return next((n for n, item in enumerate(self.items) if key(item) == value), None)

    def take_match(self, value: Any, key: Key) -> Any:
        if (place := self.find(value, key)) is None:
            raise LookupError("no item of the queue matches")
        return self.take(place)

    def discard(self, value: Any, key: Key) -> bool:
        """Remove the first item whose key has this value, if there is one."""
        if (place := self.find(value, key)) is not None:
            self.take(place)
        return place is not None

    def clear(self) -> None:
        self.items.clear()
        self.value = 0


class Stack(Queue):
    """Last in, first out."""

    def place_for(self, fields: tuple[Any, ...]) -> int:
        return 0


class RankedQueue(Queue):
    """The item with the least `rank` is first. Equals leave first in, first out."""

    def __init__(self, scheduler: Scheduler, rank: Key, tracked: bool = True) -> None:
        super().__init__(scheduler, tracked)
        self.rank = rank

    def place_for(self, fields: tuple[Any, ...]) -> int:
        return bisect.bisect_right(self.items, self.rank(fields), key=self.rank)


class Array(list[Any]):
    """A list in which a negative index is an error, rather than counting from the end."""

    def __init__(self, elements: Iterable[Any]) -> None:
        super().__init__(Array(x) if type(x) is list else x for x in elements)

    def inside(self, index: Any) -> int:
        if not 0 <= index < len(self):
            raise IndexError(f"index {index} is outside 0 to {len(self) - 1}")
        return int(index)

    def __getitem__(self, index: Any) -> Any:
        return super().__getitem__(self.inside(index))

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(self.inside(index), value)


class Input(Array):
    """Data that can be read in turn."""

    position = 0

    def has_next(self) -> bool:
        return self.position < len(self)

    def read_next(self) -> Any:
        if self.position >= len(self):
            raise IndexError(f"all {len(self)} values of the input have been read")
        self.position += 1
        return self[self.position - 1]


class RepeatingInput(Input):
    """Goes back to its first value after the last."""

    def read_next(self) -> Any:
        self.position %= len(self)
        return super().read_next()


def whole_power(base: int, exponent: int) -> int:
    if exponent < 0 or (abs(base) > 1 and exponent > 64):
        raise ValueError(f"{base} ** {exponent} is not a whole number of 64 bits")
    return int(base**exponent)


def argmin(pairs: Iterable[tuple[Any, Any]]) -> Any:
    """The index that goes with the first smallest value."""
    return min(pairs, key=lambda pair: pair[1])[0]


def argmax(pairs: Iterable[tuple[Any, Any]]) -> Any:
    """The index that goes with the first largest value."""
    return max(pairs, key=lambda pair: pair[1])[0]


def holds(condition: Callable[[], Any]) -> bool:
    """A condition that has no data yet is false."""
    try:
        return bool(condition())
    except NoDataError:
        return False


def period_at(time: float, lengths: list[float], repeat: bool) -> int:
    """Without `repeat`, the last period goes on for ever."""
    if not all(0 < length < math.inf for length in lengths):
        raise ValueError(f"each period needs a length above 0, but they are {lengths}")
    time, end = time % added_up(lengths) if repeat else time, 0.0
    for period, length in enumerate(lengths):
        end += length
        if time < end:
            return period
    return len(lengths) - 1


def added_up(values: Iterable[float]) -> float:
    """From left to right. `sum` is more careful in newer Pythons, which changes the last digit."""
    total = 0.0
    for value in values:
        total += value
    return total
