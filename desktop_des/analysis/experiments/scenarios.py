"""The scenarios of an experiment: a grid, a table or a Latin hypercube, times any random draws."""

import itertools
import math
import re
from typing import NamedTuple

from desktop_des.engine.run.replications import Replica, Replicator
from desktop_des.language import tree
from desktop_des.language.check.checker import check
from desktop_des.language.lower.lowering import lower
from desktop_des.language.symbols import canonical
from desktop_des.model.overrides import present_value
from desktop_des.model.records import (
    Event,
    Experiment,
    Factor,
    Model,
    Output,
    RunSettings,
    Variable,
)
from desktop_des.model.values import Value
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import show

MAX_SCENARIOS = 10_000
# Scenarios that must not share random numbers take replications this far apart.
_APART = 2**32


class Scenario(NamedTuple):
    """Those of one `group` differ only in their random draw of the uncertain parameters."""

    parameters: dict[str, Value]
    group: int = 0
    first_replication: int = 0

    @property
    def label(self) -> str:
        settings = (f"{name} = {show_value(value)}" for name, value in self.parameters.items())
        return ", ".join(settings) or "the model as it is"


def show_value(value: Value) -> str:
    return f"[{', '.join(map(show_value, value))}]" if isinstance(value, tuple) else show(value)


def scenarios_of(model: Model) -> list[Scenario]:
    design = model.experiment
    names = [factor.name for factor in design.factors]
    if len(set(names)) < len(names):
        raise ModelError(f"The experiment varies {max(names, key=names.count)} twice. Keep one.")
    for name in names:
        present_value(model, name)  # refuses unknown names
    drawn = [factor for factor in design.factors if factor.drawn]
    planned = [factor for factor in design.factors if not factor.drawn]
    settings = {"grid": _grid, "table": _table, "hypercube": _hypercube}[design.design]
    bases = settings(model, planned) if planned else [{}]
    _check_count(len(bases) * (design.draws if drawn else 1))
    draws = _draws(model, drawn) if drawn else [{}]
    return [
        Scenario(
            {name: (base | draw)[name] for name in names},
            group,
            _APART * (place if design.common_random_numbers else group * len(draws) + place),
        )
        for group, base in enumerate(bases)
        for place, draw in enumerate(draws)
    ]


def replications_of(design: Experiment, scenarios: int) -> list[int]:
    """How many each scenario gets at first. Antithetic pairs round an odd count up."""
    counts = [design.replications] * scenarios
    if rows := design.counts_in_force:
        counts = [count for count in rows for _ in range(scenarios // len(rows))]
    return [count + count % 2 if design.antithetic else count for count in counts]


def _check_count(count: int) -> None:
    if count > MAX_SCENARIOS:
        raise ModelError(
            f"The experiment has {count:,} scenarios; the limit is {MAX_SCENARIOS:,}. "
            "Vary fewer values, or sample them with a Latin hypercube."
        )


def _columns(factors: list[Factor]) -> list[tuple[Value, ...]]:
    for factor in factors:
        if not factor.values:
            raise ModelError(f"Give {factor.name} some values to take, such as 1, 2, 3.")
    return [factor.values for factor in factors]


def _named(factors: list[Factor], row: tuple[Value, ...]) -> dict[str, Value]:
    return {factor.name: value for factor, value in zip(factors, row, strict=True)}


def _grid(_model: Model, factors: list[Factor]) -> list[dict[str, Value]]:
    columns = _columns(factors)
    _check_count(math.prod(map(len, columns)))
    return [_named(factors, row) for row in itertools.product(*columns)]


def _table(_model: Model, factors: list[Factor]) -> list[dict[str, Value]]:
    columns = _columns(factors)
    if len(set(map(len, columns))) > 1:
        counts = ", ".join(f"{factor.name} has {len(factor.values)}" for factor in factors)
        raise ModelError(f"A scenario table needs a value in every cell, but {counts}.")
    return [_named(factors, row) for row in zip(*columns, strict=True)]


def _hypercube(model: Model, factors: list[Factor]) -> list[dict[str, Value]]:
    from scipy.stats import qmc

    _check_count(model.experiment.points)
    shares = qmc.LatinHypercube(len(factors), rng=model.run.seed).random(model.experiment.points)
    columns: list[list[Value]] = []
    for factor, column in zip(factors, shares.T.tolist(), strict=True):
        low, high = factor.low, factor.high
        if low is None or high is None or not low < high:
            raise ModelError(f"In a Latin hypercube, {factor.name} needs a low below its high.")
        if isinstance(present_value(model, factor.name), int) and low % 1 == high % 1 == 0:
            columns.append([math.floor(low + share * (high - low + 1)) for share in column])
        else:
            columns.append([low + share * (high - low) for share in column])
    return [_named(factors, row) for row in zip(*columns, strict=True)]


def _draws(model: Model, factors: list[Factor]) -> list[dict[str, Value]]:
    """Drawn by the engine, as the initial values of a model that does nothing else."""
    names = [re.sub(r"\W", "_", f"{factor.name}__drawn") for factor in factors]
    pairs = zip(names, factors, strict=True)
    known = check(model).functions.values()
    drawing = model.replace(
        functions=[
            model.at(f.owner) for f in known if f and not (f.effects.reads or f.effects.changes)
        ],
        variables=[Variable(name=n, type="real", initial=f.distribution) for n, f in pairs],
        attributes=(),
        events=[Event(name="Draw")],
        edges=(),
        outputs=[Output(name=name, value=name) for name in names],
        run=RunSettings(seed=model.run.seed),
    )
    checked = check(drawing)
    for error in checked.errors:
        owner = error.place.owner
        if owner.kind != "variable":
            raise ModelError(error.describe(drawing))
        raise ModelError(f"The distribution of {factors[int(owner.key)].name}: {error.message}")
    replicas = [Replica(number) for number in range(model.experiment.draws)]
    values, failures, *_ = Replicator(lower(checked)).run(replicas)
    for failure in failures.values():
        raise ModelError(f"A parameter cannot be drawn. {failure}".replace("__drawn", ""))
    # A count had to be converted to be stored in a real.
    whole = [isinstance(checked.symbols[canonical(name)].initial, tree.Convert) for name in names]
    return [
        _named(factors, tuple(int(x) if w else x for x, w in zip(row, whole, strict=False)))
        for row in values.tolist()
    ]
