"""Finds the queues that are still growing when their runs end.

A queue that has settled goes down as often as up, and one that has had a peak is coming down.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from desktop_des.analysis.statistics.estimates import Reals
from desktop_des.engine.run.queue_lengths import STEPS, QueueLengths

_FALSE_ALARMS = 0.005  # for all the queues of a scenario together
_HALF, _FIFTH = STEPS // 2, STEPS // 5
_LEAST_RISE, _LEAST_LATE_RISE = 3, 10  # items


class Growth(NamedTuple):
    """Mean lengths."""

    queue: str
    halfway: float
    end: float


def growing(queues: QueueLengths | None) -> list[Growth]:
    if queues is None:
        return []
    found = []
    for column, name in enumerate(queues.names):
        path, squares = queues.lengths[:, column] / queues.runs, queues.squares[:, column]
        end, chance = path[-1], _FALSE_ALARMS / len(queues.names)
        steady = end - path[-1 - _HALF] >= max(_LEAST_RISE, end / 10)
        late = end >= max(_LEAST_LATE_RISE, 3 * path[:-_FIFTH].max())
        if (steady and _rises(path, squares, _HALF, queues.runs, chance)) or (
            late and _rises(path, squares, _FIFTH, queues.runs, chance)
        ):
            found.append(Growth(name, float(path[_HALF]), float(end)))
    return found


def _rises(path: Reals, squares: Reals, steps: int, runs: int, chance: float) -> bool:
    """Over the last steps: by more than chance, all the way through, and to a new height."""
    changes, count = np.diff(path)[-steps:], steps * runs
    mean = float(changes.mean())
    sd = math.sqrt(max(float(squares[-steps:].sum()) - count * mean**2, 0) / (count - 1))
    noise = 2 * sd / math.sqrt(runs)  # of one step's mean change
    return bool(
        mean > stdtrit(count - 1, 1 - chance) * sd / math.sqrt(count)
        and min(changes[: steps // 2].mean(), changes[steps // 2 :].mean()) > mean / 4
        and changes[-2:].sum() > 0
        and changes[-1] > -noise / 2
        and path[-1] >= path.max() - noise
    )
