"""Finds fixed delays that `resolution` or `time_step` changes by enough to matter."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from desktop_des.language import tree
from desktop_des.language.check.traps.cycles import loops
from desktop_des.language.check.traps.delays import fixed_values
from desktop_des.language.check.traps.facts import Edge, ModelFacts, Trap
from desktop_des.language.constants import value_of

_DUST = 1e-12  # relative: the error of arithmetic in reals
_DRIFT = 1e-6  # relative: matters where it adds up, round a cycle of fixed delays
_BIAS = 0.01  # relative: matters wherever it is repeated
_MOST_DIVISIONS = 10_000


class _Grid(NamedTuple):
    name: str
    setting: tree.Expr
    spacing: float

    def rounded(self, delay: float) -> float:
        multiple = delay / self.spacing
        if abs(multiple - round(multiple)) <= _DUST * multiple:
            return delay
        return self.spacing * (round if self.name == "resolution" else math.ceil)(multiple)


def find(facts: ModelFacts) -> Iterator[Trap]:
    run = facts.checked.run
    settings = {"resolution": run.resolution, "time step": run.time_step}
    grids = [_Grid(name, node, value_of(node) or 1) for name, node in settings.items() if node]
    if not grids:
        return
    delays = {edge: values for edge in facts.edges() if (values := fixed_values(facts, edge))}
    repeated = _repeated(facts)
    fixed_loops = loops(delays)
    cycles = {edge: loop for loop in fixed_loops for edge in loop}
    reported: set[Edge] = set()
    for grid in grids:
        balanced = {e for loop in fixed_loops if _errors_cancel(loop, delays, grid) for e in loop}
        found = []
        for edge, values in delays.items():
            adds_up = edge in cycles and edge not in balanced
            recurs = edge.record.source in repeated and edge not in balanced
            for delay, node in values:
                if edge not in reported and _matters(facts, grid, delay, adds_up, recurs):
                    reported.add(edge)
                    found.append((edge, delay, node))
        finer = _finer(facts, grid, [d for edge, _, _ in found for d, _ in delays[edge]])
        for edge, delay, node in found:
            alone = cycles.get(edge) == [edge] and len(delays[edge]) == 1
            yield Trap(_message(facts, grid, delay, finer, edge in cycles, alone), node.place)


def _repeated(facts: ModelFacts) -> set[str]:
    """The events on a cycle, or after one."""
    waiting = [edge.target.name for loop in loops(facts.edges()) for edge in loop]
    reached: set[str] = set()
    while waiting:
        if (name := waiting.pop()) not in reached:
            reached.add(name)
            waiting += (edge.target.name for edge in facts.leaving[name])
    return reached


def _errors_cancel(
    loop: list[Edge], delays: dict[Edge, list[tuple[float, tree.Expr]]], grid: _Grid
) -> bool:
    """Whether one turn of a plain ring takes as long as it should, as with 1/3 and 2/3."""
    values = [delay for edge in loop for delay, _ in delays[edge]]
    is_ring = len(values) == len({edge.target.name for edge in loop})
    return is_ring and math.isclose(sum(map(grid.rounded, values)), sum(values), rel_tol=_DUST)


def _matters(facts: ModelFacts, grid: _Grid, delay: float, adds_up: bool, recurs: bool) -> bool:
    rounded = grid.rounded(delay)
    if rounded == delay:
        return False
    error = abs(rounded - delay) / delay
    if adds_up:
        return error > _DRIFT or _turns(facts, rounded) != _turns(facts, delay)
    # To be late by part of a step is what a time step is for.
    return grid.name == "resolution" and (rounded == 0 or (recurs and error > _BIAS))


def _turns(facts: ModelFacts, delay: float) -> int | None:
    turns = (facts.stop_time or math.inf) / delay if delay else math.inf
    return math.floor(turns * (1 + _DUST)) if turns < 1e12 else None


def _finer(facts: ModelFacts, grid: _Grid, delays: list[float]) -> str:
    """A setting of which all these delays are multiples, if there is a simple one."""
    divisions = 1
    for delay in delays:
        multiple = delay / grid.spacing
        fraction = Fraction(multiple).limit_denominator(_MOST_DIVISIONS)
        divisions = math.lcm(divisions, fraction.denominator)
        if abs(fraction - multiple) > 1e-14 * multiple or divisions > _MOST_DIVISIONS:
            return ""
    if not delays or grid.spacing / divisions < 1e-12:
        return ""
    stop = facts.stop_time if facts.stop_time and facts.stop_time < 1e15 else 0
    for parts in range(divisions, 20 * divisions, divisions):
        spacing = grid.spacing / parts
        if math.isclose(short := float(f"{spacing:.6g}"), spacing, rel_tol=1e-14):
            return f"{short:g}"
        # A multiple that should be the stop time must not come out a hair beyond it.
        if not stop < round(stop / spacing) * spacing < stop * (1 + _DUST):
            return f"{facts.operand(grid.setting)} / {parts}"
    return ""


def _message(
    facts: ModelFacts, grid: _Grid, delay: float, finer: str, on_cycle: bool, alone: bool
) -> str:
    rounded = grid.rounded(delay)
    meant, got = _turns(facts, delay), _turns(facts, rounded)
    if rounded == 0:
        harm = ": no time passes"
    elif alone and meant and got and meant != got:
        harm = f" every time: the run has room for {got:,} of them, not {meant:,}"
    else:
        harm = " every time, and the error adds up" if on_cycle else " every time"
    remedy = f"Set the {grid.name} to '{finer}'" if finer else f"Clear the {grid.name}"
    return (
        f"The delay {delay:.12g} is no multiple of the {grid.name}, {grid.spacing:.12g}, so it "
        f"becomes {rounded:.12g}{harm}. "
        f"{remedy}, or make the delay '{rounded:.12g}' if that will do."
    )
