"""What an experiment has found so far. Nobody changes one, so any thread may read it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from desktop_des.analysis.experiments.responses import CONTROL, ResponseFacts
from desktop_des.analysis.experiments.scenarios import Scenario
from desktop_des.analysis.statistics.estimates import LEVEL, Estimate, Reals, variance_saved
from desktop_des.analysis.statistics.samples import Sample, sample_of
from desktop_des.engine.run.queue_lengths import QueueLengths
from desktop_des.engine.run.replications import Gap, Replica
from desktop_des.language.proofs.ranges import Range
from desktop_des.model.overrides import with_overrides
from desktop_des.model.records import Model


class Response(NamedTuple):
    """`estimate` uses every reduction of variance that is on; each says the share that it saved."""

    estimate: Estimate
    antithetic_saved: float | None = None
    controls_saved: float | None = None


def replica_of(scenario: Scenario, row: int, antithetic: bool) -> Replica:
    number, partner = divmod(row, 2) if antithetic else (row, 0)
    return Replica(scenario.first_replication + number, bool(partner))


@dataclass(frozen=True)
class ScenarioRuns:
    """Row `r` of `table` is replication `r`. It is NaN until `done`, and if it failed."""

    scenario: Scenario
    antithetic: bool
    names: list[str]  # of the columns: responses, and the controls' deviations
    table: Reals
    done: NDArray[np.bool_]
    failures: dict[int, str]
    facts: dict[str, ResponseFacts] = field(default_factory=dict)  # in the order to show
    gaps: dict[str, Gap] = field(default_factory=dict)
    queues: QueueLengths | None = None
    sequential: bool = False  # whether the values decided how many there would be

    @property
    def responses(self) -> list[str]:
        return list(self.facts or self.names)

    def replica(self, row: int) -> Replica:
        return replica_of(self.scenario, row, self.antithetic)

    def values(self, response: str) -> Reals:
        """One for each replication; all NaN if this scenario has no such response."""
        if response not in self._columns:
            return np.full(len(self.done), np.nan)
        return self.table[:, self._columns[response]]

    def sample(self, name: str, *, pairs: bool = True, controls: bool = True) -> Sample:
        """With each reduction of variance that is on, unless it is turned off here."""
        values = self.values(name)
        return sample_of(
            values,
            antithetic=self.antithetic and pairs,
            controls=self.table[:, self._controls] if controls and self._controls else None,
            certain=self.facts.get(name, ResponseFacts()).certain,
            bounds=self.bounds(name),
            selected=self.sequential or name in self.gaps,
        )

    def bounds(self, name: str) -> Range:
        return self.facts.get(name, ResponseFacts()).bounds(self.values(name), self.queues)

    def response(self, name: str, level: float = LEVEL) -> Response:
        final = self.sample(name).estimate(level)
        paired = self.sample(name, controls=False).estimate() if self._controls else final
        plain = (
            self.sample(name, pairs=False, controls=False).estimate() if self.antithetic else paired
        )
        return Response(
            final,
            variance_saved(plain, paired) if self.antithetic else None,
            variance_saved(paired, final) if self._controls else None,
        )

    @cached_property
    def _controls(self) -> list[int]:
        return [column for column, name in enumerate(self.names) if name.startswith(CONTROL)]

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {name: column for column, name in enumerate(self.names)}


@dataclass(frozen=True)
class Findings:
    model: Model  # as it was run, with the definition in its `experiment`
    runs: list[ScenarioRuns]
    seconds: float = 0.0
    complete: bool = False  # false while it runs, and if it was cancelled
    warning: str = ""  # such as that the precision was not reached

    @cached_property
    def responses(self) -> list[str]:
        return list(dict.fromkeys(name for runs in self.runs for name in runs.responses))

    @property
    def main_response(self) -> str:
        chosen = self.model.experiment.response
        return chosen if chosen in self.responses else next(iter(self.responses), "")

    @property
    def finished(self) -> int:
        return sum(int(runs.done.sum()) for runs in self.runs)

    @property
    def failed(self) -> int:
        return sum(len(runs.failures) for runs in self.runs)

    @property
    def planned(self) -> int:
        return sum(len(runs.done) for runs in self.runs)

    @property
    def seconds_left(self) -> float | None:
        finished = self.finished
        return self.seconds * (self.planned - finished) / finished if finished else None

    def model_of(self, scenario: Scenario) -> Model:
        """With a `Replica`, this repeats one replication exactly."""
        return with_overrides(self.model, parameters=scenario.parameters)
