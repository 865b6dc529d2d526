"""The scheduler, and the options that change its rules."""

import heapq
import math
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

Event = Callable[..., None]


class Pending(NamedTuple):
    """Events run in the order of these fields."""

    time: float
    microstep: int
    priority: float
    serial: int
    event: Event
    arguments: tuple[Any, ...]


class Scheduler:
    """Keeps the clock and the future event list. Events are methods of a subclass."""

    def __init__(self) -> None:
        self.clock = 0.0
        self.stop_time = math.inf
        self.stopped = ""
        self.future: list[Pending] = []
        self.current: Pending | None = None
        self.counts: Counter[str] = Counter()
        self.serial = self.entities = 0
        self.negative_delays = 0

    def schedule(
        self, event: Event, delay: float = 0, priority: float = 5, arguments: tuple[Any, ...] = ()
    ) -> None:
        if (delay := self.valid_delay(event, delay)) < math.inf:
            self.serial += 1
            self.add(Pending(self.clock + delay, 0, priority, self.serial, event, arguments))

    def valid_delay(self, event: Event, delay: float) -> float:
        if not delay >= 0:
            raise ValueError(f"the delay of {event.__name__} is {delay}, and cannot be negative")
        return delay

    def add(self, entry: Pending) -> None:
        heapq.heappush(self.future, entry)

    def start_with(self, event: Event, arguments: tuple[Any, ...] = ()) -> None:
        """This runs first, whatever else is due at time 0."""
        heapq.heappush(self.future, Pending(0.0, -1, 5, 0, event, arguments))

    def cancel(
        self, event: Event, arguments: tuple[Any, ...] | None = None, every: bool = False
    ) -> None:
        """Remove the earliest match, or every one."""
        matches = [p for p in self.future if p.event == event and arguments in (None, p.arguments)]
        for entry in sorted(matches)[: None if every else 1]:
            self.future.remove(entry)
        heapq.heapify(self.future)

    def born(self, entity: Any) -> Any:
        self.entities += 1
        entity.id, entity.born = self.entities, float(self.clock)
        return entity

    def halt(self) -> None:
        """End the run after this event and its edges."""
        self.stopped = "halt"

    def count(self, event: Event) -> int:
        return self.counts[event.__name__]

    def pending(self, event: Event) -> int:
        return sum(entry.event == event for entry in self.future)

    def remaining(self, event: Event, arguments: tuple[Any, ...] | None = None) -> float:
        matches = [p for p in self.future if p.event == event and arguments in (None, p.arguments)]
        return max(min(matches).time - self.clock, 0.0) if matches else math.inf

    def run(self, after_event: Callable[[Pending], None] = lambda _: None) -> None:
        while self.future and self.due(self.future[0]) <= self.stop_time:
            self.current = heapq.heappop(self.future)
            self.move_clock(self.due(self.current))
            self.counts[self.current.event.__name__] += 1
            self.current.event(*self.current.arguments)
            after_event(self.current)
            self.settle()
            if self.should_stop() and not self.stopped:
                self.stopped = "condition"
            if self.stopped:
                return
        if self.stop_time < math.inf:
            self.move_clock(self.stop_time)
        self.stopped = "time" if self.stop_time < math.inf else "empty"

    def due(self, entry: Pending) -> float:
        return entry.time

    def move_clock(self, time: float) -> None:
        self.clock = time

    def settle(self) -> None:
        """Called after each event."""

    def should_stop(self) -> bool:
        return False


class Anything:
    """An argument that matches any value."""

    def __eq__(self, other: object) -> bool:
        return True


class Waiter(NamedTuple):
    since: float
    test: Callable[..., bool]
    event: Event
    delay: float
    priority: float
    arguments: tuple[Any, ...]


class Waiting(Scheduler):
    """An event can wait until a test holds. Waiters are tested whenever an instant is quiet."""

    def __init__(self) -> None:
        super().__init__()
        self.waiters: list[Waiter] = []

    def wait(
        self,
        event: Event,
        until: Callable[..., bool],
        delay: float = 0,
        priority: float = 5,
        arguments: tuple[Any, ...] = (),
    ) -> None:
        if (delay := self.valid_delay(event, delay)) < math.inf:
            self.waiters.append(Waiter(self.clock, until, event, delay, priority, arguments))

    def settle(self) -> None:
        while not self.future or self.due(self.future[0]) > self.clock:
            ready = (n for n, waiter in enumerate(self.waiters) if waiter.test(*waiter.arguments))
            if (place := next(ready, None)) is None:
                return
            waiter = self.waiters.pop(place)
            self.schedule(waiter.event, waiter.delay, waiter.priority, waiter.arguments)

    def cancel(
        self, event: Event, arguments: tuple[Any, ...] | None = None, every: bool = False
    ) -> None:
        """A waiter is the last to be chosen."""
        scheduled = len(self.future)
        super().cancel(event, arguments, every)
        for waiter in list(self.waiters) if every or len(self.future) == scheduled else ():
            if waiter.event == event and arguments in (None, waiter.arguments):
                self.waiters.remove(waiter)
                if not every:
                    return

    def pending(self, event: Event) -> int:
        return super().pending(event) + sum(waiter.event == event for waiter in self.waiters)


class WarmingUp(Scheduler):
    """Discards the statistics of the time before `warm_up`."""

    warm_up = 0.0
    warming_up = False

    def run(self, after_event: Callable[[Pending], None] = lambda _: None) -> None:
        if self.warm_up and self.warm_up >= self.stop_time:
            raise SystemExit("The warm-up must end before the stop time.")
        self.warming_up = self.warm_up > 0
        super().run(after_event)
        if self.warming_up:
            self.restart(list(vars(self).values()))

    def move_clock(self, time: float) -> None:
        if self.warming_up and time >= self.warm_up:
            self.clock, self.warming_up = self.warm_up, False
            self.restart(list(vars(self).values()))
        self.clock = time

    def restart(self, variable: Any) -> None:
        if isinstance(variable, list) and variable is not self.future:
            for element in variable:
                self.restart(element)
        elif hasattr(variable, "forget"):
            variable.forget()


class ForgivingNegativeDelays(Scheduler):
    """A negative delay is taken as 0, and counted."""

    def valid_delay(self, event: Event, delay: float) -> float:
        self.negative_delays += delay < 0
        return super().valid_delay(event, max(delay, 0))


def multiple_of(spacing: float, time: float, rounding: Callable[[float], int]) -> float:
    """Worked with the spacing as a fraction, so that three tenths is exactly 0.3."""
    above, below = Fraction(repr(spacing)).as_integer_ratio()
    top, bottom = (above, below) if max(above, below) <= 10**15 else (spacing, 1)
    steps = time * bottom / top
    return time if steps >= 2**52 else float(rounding(steps)) * top / bottom


class RoundingTimes(Scheduler):
    """Every scheduled time is rounded to a multiple of `resolution`."""

    resolution = 1.0

    def add(self, entry: Pending) -> None:
        time = max(multiple_of(self.resolution, entry.time, round), self.clock)
        super().add(entry._replace(time=time))


class CountingMicrosteps(Scheduler):
    """An event with no delay runs one microstep after its cause."""

    def add(self, entry: Pending) -> None:
        if entry.time == self.clock and self.current:
            entry = entry._replace(microstep=max(self.current.microstep, 0) + 1)
        super().add(entry)


class LastInFirstOut(Scheduler):
    """Of events with one time and priority, the one scheduled last runs first."""

    def add(self, entry: Pending) -> None:
        super().add(entry._replace(serial=-entry.serial))


class FixedSteps(Scheduler):
    """The clock moves in multiples of `time_step`. Events within a step keep their order."""

    time_step = 1.0

    def add(self, entry: Pending) -> None:
        if entry.time == self.clock and self.current:
            entry = entry._replace(time=min(self.current.time, self.clock))
        super().add(entry)

    def due(self, entry: Pending) -> float:
        end = multiple_of(self.time_step, entry.time, lambda x: math.ceil(x - min(x * 1e-14, 0.25)))
        return max(end, self.clock)
