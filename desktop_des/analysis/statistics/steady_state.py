"""Long-run means: how long to warm up, and an interval from one long run.

A run is stopped at even times and its statistics are differenced, so memory does not grow with its
length. Every mean is a ratio of sums: area over time for a level, total over count for a tally.
An observation on a boundary belongs to the later slice; one at the very end, to the last.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from desktop_des.analysis.statistics.estimates import Estimate, Reals, with_interval
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.bytecode.program import Program
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.memory import state
from desktop_des.engine.run.elements import element_names
from desktop_des.engine.run.runner import ENDINGS, Run
from desktop_des.language import core, tree
from desktop_des.language.check.checker import require_valid
from desktop_des.language.constants import value_of
from desktop_des.language.lower.graph import LoweredModel
from desktop_des.language.lower.lowering import lowered
from desktop_des.language.proofs.randomness import Randomness
from desktop_des.language.symbols import Symbol, canonical
from desktop_des.language.types import Type
from desktop_des.model.overrides import with_overrides
from desktop_des.model.records import Model
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import show
from desktop_des.support.spelling import did_you_mean

# Is told the share done, every few hundredths of a second at least, and may raise to stop.
Progress = Callable[[float], None]

WELCH_SLICES = 500
FEWEST_BATCHES, MOST_BATCHES = 5, 200
_SLICES_A_BATCH = 20
_MSER_BATCH, _FEWEST_FOR_MSER = 5, 20
_FALSE_ALARMS = 0.01  # the chance that each warning is given without cause
_ROUNDING = 1e-10  # the most relative error that differencing adds to a constant output
_CLOCK_ROUNDING = 1e-10  # as a share of the clock; enough for a million delays of 0.1


class Slices(NamedTuple):
    """Slice `i` lasts from `times[i]` to `times[i + 1]`, and its mean is its sum by its weight."""

    times: Reals
    sums: Reals
    weights: Reals

    @property
    def middles(self) -> Reals:
        return (self.times[:-1] + self.times[1:]) / 2

    @property
    def means(self) -> Reals:
        return _ratios(self.sums, self.weights)

    def merged(self, size: int) -> "Slices":
        return Slices(self.times[::size], _totals(self.sums, size), _totals(self.weights, size))


class Transient(NamedTuple):
    """Replications from time 0, pooled. `warm_up` is None if they are too short to tell."""

    slices: Slices
    replications: int
    warm_up: float | None

    @property
    def advice(self) -> str:
        if not self.slices.weights.any():
            return "Nothing was recorded in these runs. Make them longer."
        if self.warm_up is None and _never_varies(self.slices):
            return (
                "The output never varied in these runs, so they cannot show when it settles. "
                "Make them longer."
            )
        if self.warm_up is None:
            return (
                "The runs are too short to tell when the output settles, or it never does. "
                "Make them longer."
            )
        if not self.warm_up:
            return "MSER-5 finds no need for a warm-up in runs of this length."
        return f"MSER-5 suggests a warm-up of {show(self.warm_up)}."


class LongRun(NamedTuple):
    batches: Slices
    batch_means: Estimate
    overlapping: Estimate
    warnings: list[str]

    @property
    def description(self) -> str:
        times = self.batches.times.tolist()
        return (
            f"One run to {show(times[-1])}, in {len(times) - 1} batches of "
            f"{show(times[1] - times[0])}, "
            + (f"after a warm-up of {show(times[0])}." if times[0] else "with no warm-up.")
        )

    @property
    def intervals(self) -> dict[str, str]:
        methods = {"Batch means": self.batch_means, "Overlapping batch means": self.overlapping}
        return {
            method: show(found.mean)
            + ("" if found.half_width is None else f" ± {show(found.half_width, 3)}")
            for method, found in methods.items()
        }


def measurable(checked: tree.CheckedModel) -> Iterator[str]:
    """The names of the tallies, and then of the queues and tracked variables."""
    symbols = [symbol for symbol in checked.symbols.values() if symbol.kind == "variable"]
    for symbol in sorted(
        symbols, key=lambda each: (each.type != Type.TALLY, each.type != Type.QUEUE)
    ):
        if symbol.measured:
            yield from element_names(symbol)


def transient(
    model: Model,
    name: str,
    length: float | None = None,
    replications: int = 10,
    on_progress: Progress = lambda _: None,
) -> Transient:
    """Ignores the model's warm-up. `length` is by default its stop time."""
    if replications < 1:
        raise ModelError(f"Welch's plot needs at least one replication, not {replications}.")
    program = prepared(model.replace(run=model.run.replace(warm_up="")), length)
    sums, weights = np.zeros((2, WELCH_SLICES))
    for done in range(replications):

        def report(share: float, done: int = done) -> None:
            on_progress((done + share) / replications)

        # Replication 0 is left for the long run, which must not choose its own warm-up.
        times, more_sums, more_weights = collect(program, name, WELCH_SLICES, done + 1, report)
        sums, weights = sums + more_sums, weights + more_weights
    pooled = Slices(times, sums, weights)
    if _never_varies(pooled) and not _is_certain(program.model, name):
        return Transient(pooled, replications, None)
    return Transient(pooled, replications, mser_warm_up(pooled))


def long_run(
    model: Model,
    name: str,
    length: float | None = None,
    batches: int = 20,
    on_progress: Progress = lambda _: None,
) -> LongRun:
    """Batches what follows the model's warm-up. `length` is by default its stop time."""
    if not FEWEST_BATCHES <= batches <= MOST_BATCHES:
        raise ModelError(f"Use {FEWEST_BATCHES} to {MOST_BATCHES} batches, not {batches}.")
    program = prepared(model, length)
    slices = collect(program, name, batches * _SLICES_A_BATCH, 0, on_progress)
    return batched(slices, _SLICES_A_BATCH, certain=_is_certain(program.model, name))


def stop_time_of(checked: tree.CheckedModel) -> float | None:
    stop_time = value_of(checked.run.stop_time)
    return None if stop_time is None or stop_time == math.inf else float(stop_time)


def prepared(model: Model, length: float | None = None) -> Program:
    """The model, made to run for `length` whatever its stop condition says."""
    if length is None and (length := stop_time_of(require_valid(model))) is None:
        raise ModelError("The model has no stop time. Give a run length.")
    if not 0 < length < math.inf:
        raise ModelError(f"A run length must be a number above 0, not {show(length)}.")
    model = with_overrides(model.replace(run=model.run.replace(stop_when="")), until=length)
    return compile_model(lowered(model), Probes())


def collect(
    program: Program,
    name: str,
    count: int,
    replication: int = 0,
    on_progress: Progress = lambda _: None,
) -> Slices:
    """One run, in `count` even slices from its warm-up to its stop time."""
    variable, element = _find(program, name)
    run = Run.start(program, replication)
    start, end = run.warm_up, run.stop_time
    if start >= end:
        raise ModelError(f"The run length ({show(end)}) must exceed the warm-up ({show(start)}).")
    times = np.linspace(start, end, count + 1)
    sums, weights = np.zeros((2, count + 1))
    is_tally, machine = variable.type == Type.TALLY, run.machine

    def report() -> None:
        on_progress(run.clock / end)

    for index, time in enumerate(times[1:].tolist(), start=1):
        # A level's area is the same whichever side of a boundary an event falls.
        early = min(_CLOCK_ROUNDING * time, (end - start) / count / 1000)
        until = time - early if is_tally and index < count else time
        run.run_to(until=until, between_batches=report)
        if run.stopped and run.clock < end:
            raise ModelError(
                f"A run ended at {show(run.clock)} because {ENDINGS[run.stopped]}. "
                "A steady state needs a model that keeps going; try a shorter run length."
            )
        report()
        weight = state.value(machine, variable, element) if is_tally else time - start
        mean = state.summary(machine, variable, element)["mean"]
        sums[index], weights[index] = (mean or 0) * weight, weight
    if not np.isfinite(sums).all():
        raise ModelError(f"{name} becomes infinite, so it has no long-run mean.")
    return Slices(times, np.diff(sums), np.diff(weights))


def moving_average(slices: Slices, window: int) -> tuple[Reals, Reals]:
    """Welch's: over `window` slices on each side, or as many as there are to the left."""
    places = np.arange(max(0, len(slices.sums) - window))
    reach = np.minimum(places, window)
    sums, weights = (np.append(0, np.cumsum(part)) for part in (slices.sums, slices.weights))
    low, high = places - reach, places + reach + 1
    return slices.middles[places], _ratios(sums[high] - sums[low], weights[high] - weights[low])


def mser_warm_up(slices: Slices) -> float | None:
    """The time that leaves the smallest standard error; None if it is in the second half."""
    fives = slices.merged(_MSER_BATCH)
    starts, means = fives.times[:-1][fives.weights > 0], fives.means[fives.weights > 0]
    if (count := len(means)) < _FEWEST_FOR_MSER:
        return None
    means = means / (np.abs(means).max() or 1)
    # The last few can agree by chance, which would look like a settled output.
    cuts = range(count - max(5, count // 10) + 1)
    errors = [max(means[cut:].var(), _ROUNDING**2) / (count - cut) for cut in cuts]
    best = int(np.argmin(errors))
    if best > count / 2:
        return None
    return float(f"{starts[best]:.12g}") if best else 0.0


def batched(slices: Slices, size: int, *, certain: bool = False) -> LongRun:
    """With batches of `size` slices, which must divide their number.

    Batches that agree may only have missed something rare, unless the output is `certain`.
    """
    batches, weight = slices.merged(size), float(slices.weights.sum())
    n, count = len(slices.sums), len(batches.sums)
    if not weight:
        return LongRun(batches, Estimate(0), Estimate(0), ["Nothing was recorded in the batches."])
    mean = float(slices.sums.sum()) / weight
    # The error of a ratio is, to first order, the mean of these.
    residuals = (slices.sums - mean * slices.weights) / (weight / n)
    if np.abs(residuals).max() <= _ROUNDING * abs(mean):
        residuals = np.zeros(n)
    apart = _totals(residuals, size) / size
    sliding = np.convolve(residuals, np.ones(size) / size, "valid")
    error = math.hypot(*apart) / math.sqrt(count * (count - 1))
    sliding_error = math.hypot(*sliding) * math.sqrt(size / len(sliding) / (n - size))
    warnings = _warnings(residuals / np.abs(residuals).max(), size) if residuals.any() else []
    if empty := np.count_nonzero(batches.weights == 0):
        warnings.append(f"Nothing was recorded in {empty} of the {count} batches.")
    filled, (equal, common) = count - empty, _commonest(batches)
    if filled < 2:
        error = sliding_error = math.nan
    elif not certain and equal >= max(2, filled / 2):
        error = sliding_error = math.nan
        which = f"All {filled}" if equal == filled else f"{equal} of the {filled}"
        warnings.append(
            f"{which} batch means are {show(common)}, so this run cannot support an interval: "
            "it may have missed something rare. Run for longer, or use fewer batches."
        )
    return LongRun(
        batches,
        with_interval(count, mean, error, count - 1),
        with_interval(len(sliding), mean, sliding_error, 1.5 * (count - 1)),
        warnings,
    )


def describe(name: str, start: Transient, run: LongRun) -> str:
    """Both analyses as plain text."""
    length = show(float(start.slices.times[-1]))
    lines = [
        f"Steady state of {name}",
        f"From {start.replications:,} replications of length {length}: {start.advice}",
        run.description,
        *(f"  {method}, 95%: {interval}" for method, interval in run.intervals.items()),
        *(f"warning: {warning}" for warning in run.warnings),
    ]
    return "\n".join(lines)


def _is_certain(model: LoweredModel, name: str) -> bool:
    symbol = model.declarations[canonical(name.partition("[")[0].strip())].symbol
    return Randomness(model).is_certain(core.mean_of(symbol))


def _commonest(slices: Slices) -> tuple[int, float]:
    """How many of the slices have the commonest mean, to within rounding, and that mean."""
    means = np.sort(slices.means[slices.weights > 0])
    rounding = _ROUNDING * np.abs(means).max()
    counts = np.searchsorted(means, means + rounding, "right") - np.arange(len(means))
    common = float(means[counts.argmax()])
    return int(counts.max()), common if abs(common) > rounding else 0.0


def _never_varies(slices: Slices) -> bool:
    filled = int(np.count_nonzero(slices.weights))
    return filled > 1 and _commonest(slices)[0] == filled


def _warnings(residuals: Reals, size: int) -> list[str]:
    warnings = []
    apart = _totals(residuals, size)
    places, freedom = np.arange(len(apart)) - (len(apart) - 1) / 2, len(apart) - 2
    slope = places @ apart / (places @ places)
    error = (apart - slope * places).std(ddof=2) / math.sqrt(places @ places)
    if abs(slope) > max(stdtrit(freedom, 1 - _FALSE_ALARMS / 2) * error, _ROUNDING):
        warnings.append(
            f"The output is still {'rising' if slope > 0 else 'falling'}, so do not trust the "
            "intervals. Warm up for longer, and check that the system can keep up with its load."
        )
    # Von Neumann's test. Whole batches are too few for it to notice much, so it takes quarters.
    parts = _totals(residuals, size // math.gcd(size, 4))
    n, squares = len(parts), parts @ parts
    correlation = 1 - (np.diff(parts) ** 2).sum() / (2 * squares) if squares > _ROUNDING else 0
    if correlation > ndtri(1 - _FALSE_ALARMS) * math.sqrt((n - 2) / (n**2 - 1)):
        warnings.append(
            f"The batches are still correlated ({correlation:.2f} between their quarters), so "
            "the intervals may be too narrow. Run for longer, or use fewer batches."
        )
    return warnings


def _find(program: Program, name: str) -> tuple[Symbol, int]:
    """The measured variable, and the element of it, that has this name."""
    for variable in program.variables:
        if variable.measured:
            for element, known in enumerate(element_names(variable)):
                if known == name:
                    return variable, element
    names = list(itertools.islice(measurable(program.checked), 1000))
    hint = did_you_mean(name, names) or f" It has {', '.join(names[:10]) or 'none'}."
    raise ModelError(f"The model has no tally, queue or tracked variable '{name}'.{hint}")


def _totals(values: Reals, size: int) -> Reals:
    totals: Reals = values.reshape(-1, size).sum(axis=1)
    return totals


def _ratios(sums: Reals, weights: Reals) -> Reals:
    ratios: Reals = np.divide(sums, weights, out=np.full(len(sums), np.nan), where=weights > 0)
    return ratios
