"""Where tokens are and how hot edges are. Nothing here needs Qt."""

from collections.abc import Mapping

from desktop_des.engine.memory.pending import Tokens
from desktop_des.model.values import Id

# Seconds over which traffic is averaged.
_MEMORY = 0.6


def token_places(
    tokens: Tokens, clock: float, instant: float, gap: float
) -> list[tuple[float, int]]:
    """The share of the edge travelled and the count, for each group, the foremost first.

    Tokens nearer than `gap` form a group. One without delay has travelled `instant`.
    """
    shares = [
        min(1.0, max(0.0, (clock - born) / (due - born))) if due > born else instant
        for born, due in tokens.first
    ]
    if tokens.total > len(shares):
        return [(shares[0], tokens.total)]
    groups: list[tuple[float, int]] = []
    for share in sorted(shares, reverse=True):
        if groups and groups[-1][0] - share < gap:
            groups[-1] = (groups[-1][0], groups[-1][1] + 1)
        else:
            groups.append((share, 1))
    return groups


class Traffic:
    """Recent firings a second of real time, smoothed so that the picture stays calm."""

    def __init__(self) -> None:
        self.events_a_second = 0.0
        self._rates: dict[Id, float] = {}
        self._last: tuple[float, int, Mapping[Id, int]] | None = None

    def observe(self, now: float, events: int, totals: Mapping[Id, int]) -> None:
        last, self._last = self._last, (now, events, totals)
        if last is None or events < last[1]:
            self.events_a_second, self._rates = 0.0, {}
            return
        elapsed = max(0.0, now - last[0])

        def smoothed(rate: float, more: int) -> float:
            return (rate * _MEMORY + max(0, more)) / (_MEMORY + elapsed)

        self.events_a_second = smoothed(self.events_a_second, events - last[1])
        self._rates = {
            edge: smoothed(self._rates.get(edge, 0), total - last[2].get(edge, total))
            for edge, total in totals.items()
        }

    def shares(self) -> dict[Id, float]:
        """Of the busiest edge's traffic. Idle edges are left out."""
        most = max(self._rates.values(), default=0)
        return {edge: rate / most for edge, rate in self._rates.items() if rate > most / 1000}


def compact(count: int) -> str:
    """Short enough for a badge; rounded down, so it never claims too much."""
    for unit, size in (("G", 10**9), ("M", 10**6)):
        if count >= size:
            return f"{count * 10 // size / 10:.1f}{unit}"
    return f"{count // 1000}k" if count >= 10_000 else str(count)
