"""What a replication gives: its outputs and its means. And why one of them has no data."""

from typing import NamedTuple

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.program import Program
from desktop_des.engine.run import inspection
from desktop_des.engine.run.failures import RunError
from desktop_des.engine.run.runner import Run
from desktop_des.language import tree
from desktop_des.language.check.source import text_at
from desktop_des.language.constants import value_of
from desktop_des.language.diagnostics import Place

ENDED_IN_WARM_UP = "the run ended during its warm-up, so there are no statistics."


class Source(NamedTuple):
    """Where a response is found, and what it means."""

    address: int
    sort: int
    value: tree.Expr  # the elements of an array share one

    @property
    def is_output(self) -> bool:
        return self.sort in (at.INT_CELL, at.REAL_CELL)


def sources_of(program: Program) -> dict[str, Source]:
    sources = {
        name: Source(
            cell.address,
            at.REAL_CELL if cell.type == "real" else at.INT_CELL,
            program.checked.outputs[name],
        )
        for name, cell in program.outputs.items()
    }
    for storage in inspection.variables(program):
        symbol = storage.symbol
        if symbol.measured:
            place = Place(symbol.owner)
            mean = tree.Method("real", place, "mean", tree.Item(symbol.type, place, symbol))
            for element, name in enumerate(inspection.element_names(storage)):
                address = storage.address + element * storage.stride
                sources.setdefault(f"{name}.mean", Source(address, storage.sort, mean))
    return sources


def why_no_mean(name: str, checked: tree.CheckedModel, source: Source, *, in_warm_up: bool) -> str:
    tallies = [name.removesuffix(".mean")] if source.sort == at.TALLY else []
    return ENDED_IN_WARM_UP if in_warm_up else _nothing_measured(checked, tallies)


def why_no_output(name: str, run: Run, *, in_warm_up: bool) -> str:
    """`run` has ended, and holds only the statistics that count."""
    checked = run.program.checked
    if in_warm_up:
        return ENDED_IN_WARM_UP
    try:
        run.call(f"outputs from {name}")
    except RunError as failure:
        if failure.place.owner == checked.outputs[name].place.owner:
            return f"it could not be worked out. {failure.cause}"
    measures = [
        node
        for node in tree.walk(checked.outputs[name])
        if isinstance(node, tree.Method)
        and node.receiver.type == "tally"
        and node.name not in ("len", "total")
    ]
    tallies = [text_at(checked.model, measure.receiver.place) for measure in measures]
    return _nothing_measured(checked, tallies, spread=any(m.name == "sd" for m in measures))


def _nothing_measured(checked: tree.CheckedModel, tallies: list[str], spread: bool = False) -> str:
    since = " after the warm-up" if value_of(checked.run.warm_up) else ""
    if not tallies:
        return f"no time passed{since}, so there is nothing to average over."
    lack = "fewer than two values were" if spread else "nothing was"
    return f"{lack} recorded in {' or '.join(dict.fromkeys(tallies))}{since}."
