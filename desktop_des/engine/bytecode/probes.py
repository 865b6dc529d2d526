"""What to record of a run, and where to pause it. Probes never change a run."""

from dataclasses import dataclass

from desktop_des.model.records import Model
from desktop_des.model.refs import Ref


@dataclass(frozen=True, slots=True)
class Breakpoint:
    """Pauses after `at` (an event or edge) runs with `condition` true.

    Without `at`, it pauses after any event that makes `condition` become true.
    """

    at: Ref | None = None
    condition: str = ""

    def describe(self, model: Model) -> str:
        if self.at is None:
            return f"{self.condition} became true"
        return model.describe(self.at) + (f", with {self.condition}" if self.condition else "")


@dataclass(frozen=True, slots=True)
class Probes:
    trace_rows: int = 0  # a power of two
    trace_everything: bool = False  # whatever the model's `trace_events` says
    series: frozenset[str] = frozenset()
    histograms: frozenset[str] = frozenset()  # those of `series` that need one
    readings: frozenset[str] = frozenset()  # expressions to evaluate on demand
    breakpoints: tuple[Breakpoint, ...] = ()
    narrate: bool = False
