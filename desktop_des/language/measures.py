"""The one table of measures: the statistics that can be read from a tally or a level.

The checker, the compiler, English, results and their tables all follow it. The arithmetic is in the
kernel's `statistics`, and again in the runtime of each exported language.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, eq=False)
class Measure:
    name: str
    summary: str
    # In English, of a tally, of a queue and of a variable.
    phrases: tuple[str, str, str]
    # Its key in a run's results and its column's title. With none, it is only for expressions.
    key: str = ""
    title: str = ""
    of_levels: bool = True
    fewest: int = 1  # observations, below which it has no data
    # Among the values measured, their spread, or their sum.
    lies: Literal["within", "spread", "sum"] = "within"


# Those with a key come first.
# fmt: off
MEASURES = {measure.name: measure for measure in (
    Measure("mean", "The mean of a tally, or over time of a level.",
            ("the mean of {}", "the time-average length of {}", "the time average of {}"),
            "mean", "Mean"),
    Measure("sd", "The standard deviation of a tally or a level.",
            ("the standard deviation of {}",
             "the time-weighted standard deviation of the length of {}",
             "the time-weighted standard deviation of {}"),
            "sd", "SD", fewest=2, lies="spread"),
    Measure("minimum", "The least value of a tally or a level.",
            ("the smallest observation in {}", "the least length of {}", "the lowest value of {}"),
            "min", "Min"),
    Measure("maximum", "The greatest value of a tally or a level.",
            ("the largest observation in {}", "the greatest length of {}",
             "the highest value of {}"),
            "max", "Max"),
    Measure("total", "The sum of a tally's observations.", ("the total of {}", "", ""),
            of_levels=False, fewest=0, lies="sum"),
)}
# fmt: on

REPORTED = tuple(measure for measure in MEASURES.values() if measure.key)
