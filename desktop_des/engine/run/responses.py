"""What a replication gives: its outputs and its means. And why one of them has no data."""

from typing import NamedTuple

from desktop_des.engine.bytecode.program import Program
from desktop_des.engine.memory.batch import Column
from desktop_des.engine.run.elements import element_names
from desktop_des.engine.run.failures import RunError
from desktop_des.engine.run.runner import Run
from desktop_des.language import core
from desktop_des.language.lower.graph import LoweredModel
from desktop_des.language.types import KindType, Type

ENDED_IN_WARM_UP = "the run ended during its warm-up, so there are no statistics."


class Source(NamedTuple):
    """Where a response is found, and what it means."""

    column: Column
    value: core.Expr  # the elements of an array share one

    @property
    def is_output(self) -> bool:
        return isinstance(self.column, str)

    @property
    def is_tally(self) -> bool:
        return not isinstance(self.column, str) and self.column[0].type == Type.TALLY


def sources_of(program: Program) -> dict[str, Source]:
    """A kind's words have no mean, so they are not responses."""
    outputs = program.model.outputs.items()
    sources = {name: Source(name, x) for name, x in outputs if not isinstance(x.type, KindType)}
    for variable in program.variables:
        if variable.measured and not isinstance(variable.type, KindType):
            mean = core.mean_of(variable)
            for element, name in enumerate(element_names(variable)):
                sources.setdefault(f"{name}.mean", Source((variable, element), mean))
    return sources


def why_no_mean(name: str, model: LoweredModel, source: Source, *, in_warm_up: bool) -> str:
    tallies = [name.removesuffix(".mean")] if source.is_tally else []
    return ENDED_IN_WARM_UP if in_warm_up else _nothing_measured(model, tallies)


def why_no_output(name: str, run: Run, *, in_warm_up: bool) -> str:
    """`run` has ended, and holds only the statistics that count."""
    model = run.program.model
    if in_warm_up:
        return ENDED_IN_WARM_UP
    try:
        run.call(f"outputs from {name}")
    except RunError as failure:
        if failure.place.owner == model.outputs[name].place.owner:
            return f"it could not be worked out. {failure.cause}"
    statistics = [
        node
        for node in core.walk(model.outputs[name])
        if isinstance(node, core.Statistic) and node.of.type == Type.TALLY and node.measure.fewest
    ]
    tallies = [model.text_at(each.of.place) for each in statistics]
    return _nothing_measured(model, tallies, any(each.measure.fewest > 1 for each in statistics))


def _nothing_measured(model: LoweredModel, tallies: list[str], spread: bool = False) -> str:
    since = " after the warm-up" if model.settings.warm_up_time else ""
    if not tallies:
        return f"no time passed{since}, so there is nothing to average over."
    lack = "fewer than two values were" if spread else "nothing was"
    return f"{lack} recorded in {' or '.join(dict.fromkeys(tallies))}{since}."
