"""What an experiment has found so far. Nobody changes one, so any thread may read it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from desktop_des.analysis import estimates
from desktop_des.analysis.estimates import Estimate, Reals
from desktop_des.analysis.scenarios import Scenario
from desktop_des.engine.replications import Replica
from desktop_des.engine.results import Fields
from desktop_des.model.overrides import with_overrides
from desktop_des.model.records import Model

# The outputs that stand for controls start with a character that no typed name has.
CONTROL = "\0control "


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

    def replica(self, row: int) -> Replica:
        return replica_of(self.scenario, row, self.antithetic)

    def values(self, response: str) -> Reals:
        """One for each replication; all NaN if this scenario has no such response."""
        if response not in self._columns:
            return np.full(len(self.done), np.nan)
        return self.table[:, self._columns[response]]

    def independent(self, response: str) -> Reals:
        """One for each replication, or for each antithetic pair."""
        values = self.values(response)
        return estimates.pair_means(values) if self.antithetic else values

    def response(self, name: str, level: float = estimates.LEVEL) -> Response:
        plain, values = estimates.estimate(self.values(name), level), self.independent(name)
        paired = estimates.estimate(values, level) if self.antithetic else plain
        controls = [self.independent(column) for column in self._controls]
        final = (
            estimates.controlled(values, np.column_stack(controls), level) if controls else paired
        )
        return Response(
            final._replace(n=final.n * (2 if self.antithetic else 1)),
            estimates.variance_saved(plain, paired) if self.antithetic else None,
            estimates.variance_saved(paired, final) if controls else None,
        )

    @cached_property
    def _controls(self) -> list[str]:
        return [name for name in self.names if name.startswith(CONTROL)]

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {name: column for column, name in enumerate(self.names)}


@dataclass(frozen=True)
class Findings:
    model: Model  # as it was run, with the definition in its `experiment`
    runs: list[ScenarioRuns]
    seconds: float = 0.0
    complete: bool = False  # false while it runs, and if it was cancelled
    remark: str = ""  # such as that the precision was not reached

    @cached_property
    def responses(self) -> list[str]:
        every = dict.fromkeys(name for runs in self.runs for name in runs.names)
        return [name for name in every if not name.startswith(CONTROL)]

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

    @cached_property
    def scenarios(self) -> list[Fields]:
        """As `desktop-des experiment --json` prints them."""
        return [self._listed(runs) for runs in self.runs]

    def as_dict(self) -> dict[str, Any]:
        whole: dict[str, Any] = {"scenarios": self.scenarios}
        if not self.complete:
            whole["complete"] = False
        if self.remark:
            whole["remark"] = self.remark
        return whole

    def _listed(self, runs: ScenarioRuns) -> Fields:
        responses = Fields()
        for name in runs.names:
            if not name.startswith(CONTROL):
                found, *savings = runs.response(name)
                values = [None if math.isnan(x) else x for x in runs.values(name).tolist()]
                saved = zip(Response._fields[1:], savings, strict=True)
                responses[name] = Fields(
                    {"n": found.n, "mean": found.mean, "half_width": found.half_width},
                    values=values,
                    **{technique: share for technique, share in saved if share is not None},
                )
        failures = [
            Fields(row=row, seed=self.model.run.seed, **runs.replica(row)._asdict(), cause=cause)
            for row, cause in sorted(runs.failures.items())
        ]
        listed = Fields(parameters=runs.scenario.parameters, responses=responses)
        return Fields(listed, failures=failures) if failures else listed
