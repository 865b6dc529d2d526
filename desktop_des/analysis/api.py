"""Running an experiment from Python."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from desktop_des.analysis import exports, summaries
from desktop_des.analysis.definitions import redefined
from desktop_des.analysis.experiments import Experimenter
from desktop_des.analysis.findings import Findings
from desktop_des.analysis.graph_picture import graph_svg
from desktop_des.engine.results import Fields
from desktop_des.model.errors import ModelError
from desktop_des.model.overrides import with_overrides
from desktop_des.model.records import Model


class ExperimentResult:
    """What `desktop-des experiment --json` prints."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings

    @property
    def scenarios(self) -> list[Fields]:
        """Each has `parameters` and `responses`, and `failures` if any replication failed."""
        return self._findings.scenarios

    @property
    def answer(self) -> str:
        """The conclusion about the main response, in words."""
        return summaries.answer(self._findings)

    def as_dict(self) -> dict[str, Any]:
        return self._findings.as_dict()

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
