"""Every finished replication of an experiment, as rows for a file."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.experiments.scenarios import Scenario

Cell = str | int | float | None


class Table(NamedTuple):
    """None and NaN are no data. The first `labels` columns say what a row is about."""

    heading: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    labels: int = 1


def varied(findings: Findings) -> list[str]:
    return [factor.name for factor in findings.model.experiment.factors]


def settings(scenario: Scenario) -> list[Cell]:
    values = scenario.parameters.values()
    return [json.dumps(value) if isinstance(value, tuple) else value for value in values]


def keyed_heading(findings: Findings, rest: Sequence[str]) -> list[str]:
    """A parameter keeps its name unless another column has it."""
    taken = {"scenario", *rest}
    names = [f"parameter {name}" if name in taken else name for name in varied(findings)]
    return ["scenario", *names, *rest]


def tidy_table(findings: Findings) -> Table:
    """A row for each response of each replication."""
    own = ("seed", "replication", "antithetic", "response", "value", "failure")
    rows = (
        [*key, name, value, failure]
        for key, values, failure in _replications(findings)
        for name, value in values.items()
    )
    return Table(keyed_heading(findings, own), rows)


def wide_table(findings: Findings) -> Table:
    """A row for each replication, and a column for each response."""
    own = ("seed", "replication", "antithetic", *findings.responses, "failure")
    rows = (
        [*key, *map(values.get, findings.responses), failure]
        for key, values, failure in _replications(findings)
    )
    return Table(keyed_heading(findings, own), rows)


def _replications(findings: Findings) -> Iterator[tuple[list[Cell], dict[str, float], str | None]]:
    responses = set(findings.responses)
    for number, runs in enumerate(findings.runs, start=1):
        key = [number, *settings(runs.scenario), findings.model.run.seed]
        for row in np.flatnonzero(runs.done).tolist():
            named = zip(runs.names, runs.table[row].tolist(), strict=True)
            values = {name: value for name, value in named if name in responses}
            yield [*key, *runs.replica(row)], values, runs.failures.get(row)
