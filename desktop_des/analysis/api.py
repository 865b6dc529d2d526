"""Running an experiment from Python."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from desktop_des.analysis.experiments.definitions import redefined
from desktop_des.analysis.experiments.experimenter import Experimenter
from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.reports import answers, exports, json_data
from desktop_des.analysis.reports.graph_picture import graph_svg
from desktop_des.analysis.reports.warnings import warnings_of
from desktop_des.engine.run.results import Fields
from desktop_des.model.overrides import with_overrides
from desktop_des.model.records import Model
from desktop_des.support.errors import ModelError


class ExperimentResult:
    """What `desktop-des experiment --json` prints."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings

    @cached_property
    def scenarios(self) -> list[Fields]:
        """Each has `parameters` and `responses`; with a target, a `verdict`; and any `failures`."""
        return json_data.scenarios(self._findings)

    @property
    def answer(self) -> str:
        """The conclusion about the main response, in words."""
        return answers.answer(self._findings)

    @property
    def comparisons(self) -> list[Fields]:
        """How far the main response of each later scenario is from the first one's."""
        return json_data.differences(self._findings)

    @property
    def warnings(self) -> list[str]:
        """What to know before trusting the results."""
        return warnings_of(self._findings)

    def as_dict(self) -> dict[str, Any]:
        return json_data.as_dict(self._findings)

    def export(self, path: str | os.PathLike[str]) -> None:
        """Write a `.csv`, `.xlsx` or `.html` file. Without Qt, a report says it has no graph."""
        picture = None
        if exports.format_of(Path(path)) == ".html":
            with suppress(ModelError):
                picture = graph_svg(self._findings.model)
        exports.export(self._findings, Path(path), picture)

    def __repr__(self) -> str:
        found = self._findings
        return (
            f"<ExperimentResult: scenarios {len(found.runs)}, "
            f"replications {found.finished}, failed {found.failed}>"
        )


def experiment(
    model: Model,
    *,
    replications: int | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    seed: int | None = None,
    parameters: Mapping[str, Any] | None = None,
    until: float | None = None,
    response: str | None = None,
    best: str | None = None,
    target: float | None = None,
    precision: float | None = None,
    relative: bool | None = None,
    antithetic: bool | None = None,
    common_random_numbers: bool | None = None,
    workers: int | None = None,
    scheduler: str = "",
) -> ExperimentResult:
    """Run the model's saved experiment, with any keyword taking the place of what is saved.

    A replication that fails raises nothing: it is listed in its scenario's `failures`.
    """
    defined = redefined(
        with_overrides(model, seed=seed, parameters=parameters, until=until),
        vary,
        parameters or (),
        replications=replications,
        response=response,
        best=best,
        target=target,
        precision=precision,
        relative=relative,
        antithetic=antithetic,
        common_random_numbers=common_random_numbers,
    )
    return ExperimentResult(Experimenter(defined, workers, scheduler).run())
