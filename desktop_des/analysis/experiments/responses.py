"""Which responses an experiment has, and what the model's text says about each before any run."""

import re
from functools import partial
from typing import NamedTuple

import numpy as np

from desktop_des.analysis.statistics.estimates import ROUNDING, Reals
from desktop_des.engine.run.queue_lengths import QueueLengths
from desktop_des.engine.run.replications import Replicator
from desktop_des.language import core, tree
from desktop_des.language.check.checker import observer_scope, require_valid
from desktop_des.language.check.fields import check_text
from desktop_des.language.diagnostics import Place, TextError
from desktop_des.language.lower.graph import LoweredModel
from desktop_des.language.lower.lowering import lowered
from desktop_des.language.proofs.randomness import Randomness
from desktop_des.language.proofs.ranges import ANY, SHARE, Range, Ranges
from desktop_des.language.proofs.steps import Steps, steps_of
from desktop_des.language.tracing import (
    Element,
    set_at_end,
    traced,
    variable_in,
    with_traced_tracked,
)
from desktop_des.language.types import Type
from desktop_des.model.records import Model, Output
from desktop_des.model.refs import Ref
from desktop_des.support.errors import ModelError

# The outputs that stand for controls start with a character that no typed name has.
CONTROL = "\0control "


class ResponseFacts(NamedTuple):
    """What is known before any run. Guessed bounds are dropped if a value falls outside them."""

    certain: bool = False  # it depends on no draw
    proved: Range = ANY
    counted: Range = ANY  # guessing that one count over another is from 0 to 1
    usual: Range = ANY  # guessing the same of other ratios that look like shares
    levels: tuple[str, ...] = ()  # the levels whose means `usual` takes to be from 0 to 1
    is_output: bool = False

    def bounds(self, values: Reals, queues: QueueLengths | None) -> Range:
        data = values[~np.isnan(values)]
        if self.usual == self.proved or not len(data):
            return self.proved
        low, high = float(data.min()), float(data.max())
        guesses = [self.counted]
        if low < high and all(_never_above_one(name, queues) for name in self.levels):
            guesses.insert(0, self.usual)
        fitting = (g for g in guesses if g.low - ROUNDING <= low and high <= g.high + ROUNDING)
        return next(fitting, self.proved)


def _never_above_one(name: str, queues: QueueLengths | None) -> bool:
    if queues is None:
        return False
    mine = [re.sub(r"\[.*", "", each) == name for each in queues.names]
    return any(mine) and bool((queues.longest[mine] <= 1).all())


class Responses(NamedTuple):
    columns: list[str]  # of a replication's values: responses, and the controls' deviations
    facts: dict[str, ResponseFacts]  # of the responses, in the order to show them


def instrumented(model: Model) -> Model:
    """The model that is run: it also measures what is traced, and each control variate."""
    checked = require_valid(model)
    outputs = {output.name: output for output in model.outputs}
    for text, element in traced(checked).items():
        name, value = _final(text, element), checked.run.watch[text]
        is_bare_queue = isinstance(value, tree.Method) and value.place == value.receiver.place
        outputs.setdefault(
            name, Output(name=name, value=f"len({text}\n)" if is_bare_queue else text)
        )
    for number, control in enumerate(model.experiment.controls, start=1):
        scope = observer_scope(checked)
        try:
            check_text(scope, control.value, Place(Ref("model")))
            scope.mode = "constant"
            check_text(scope, control.expected, Place(Ref("model")))
        except TextError as error:
            raise ModelError(f"Control variate {number}: {error}") from None
        name, deviation = f"{CONTROL}{number}", f"({control.value}\n) - ({control.expected}\n)"
        outputs[name] = Output(name=name, value=deviation)
    return with_traced_tracked(checked).replace(outputs=tuple(outputs.values()))


def _final(text: str, element: Element | None) -> str:
    return f"{element.name if element else ' '.join(text.split())}.final"


def response_names(model: Model) -> list[str]:
    plain = model.replace(experiment=model.experiment.replace(controls=()))
    return list(responses_of(lowered(instrumented(plain)), model).facts)


def responses_of(model: LoweredModel, original: Model) -> Responses:
    """`model` is a scenario of the instrumented model."""
    sources = Replicator(model).sources
    randomness, ranges, steps = Randomness(model), Ranges(model), steps_of(model)
    known: dict[core.Expr, ResponseFacts] = {}
    facts = {}
    for name in _in_order(list(sources), model, original):
        value = sources[name].value
        if value not in known:
            levels: list[str] = []
            known[value] = ResponseFacts(
                randomness.is_certain(value),
                ranges.of(value),
                ranges.of(value, partial(_count_of_count, steps)),
                ranges.of(value, partial(_like_a_share, steps, levels)),
                tuple(levels),
                sources[name].is_output,
            )
        facts[name] = known[value]
    return Responses(list(sources), facts)


def _in_order(columns: list[str], model: LoweredModel, original: Model) -> list[str]:
    """Outputs, then what is traced, then the other means."""
    names = [output.name for output in original.outputs]
    at_end, arrays = set_at_end(model.checked), []
    for text, element in traced(model.checked).items():
        final = _final(text, element)
        if element:
            # The mean says little of what is set only as the run ends.
            mean = f"{element.name}.mean"
            names += [final, mean] if element.symbol in at_end else [mean, final]
        else:
            names.append(final)
            if item := variable_in(model.watches[text]):  # Its index varies, so list every element.
                arrays.append(f"{item.symbol.name}[")
    names += [name for name in columns if name.startswith(tuple(arrays))]
    # The rest of an array that is tracked only for a traced element's sake is left out.
    unmeasured = (v for v in original.variables if not v.tracked and v.type != "tally")
    spare = tuple(f"{variable.name}[" for variable in unmeasured)
    names += [name for name in columns if not name.startswith((CONTROL, *spare))]
    present = set(columns)
    return [name for name in dict.fromkeys(names) if name in present]


def _is_count(steps: Steps, node: core.Expr) -> bool:
    match node := core.bare(node):
        case core.Arithmetic(operator="+"):
            return _is_count(steps, node.left) and _is_count(steps, node.right)
        case core.Maths(name="max"):  # as in max(arrived, 1)
            return any(_is_count(steps, argument) for argument in node.arguments)
        case core.Element():
            return node.symbol in steps.counters
        case core.Length():
            return node.of.type == Type.TALLY
    return isinstance(node, core.EventCount)


def _count_of_count(steps: Steps, node: core.Expr) -> Range | None:
    if isinstance(node, core.Arithmetic) and node.operator == "/":
        return SHARE if _is_count(steps, node.left) and _is_count(steps, node.right) else None
    return None


def _is_level_mean(steps: Steps, node: core.Node) -> bool:
    return (
        isinstance(node, core.Statistic)
        and node.measure.name == "mean"
        and node.of.symbol in steps.queues
    )


def _like_a_share(steps: Steps, levels: list[str], node: core.Expr) -> Range | None:
    """One whole number over another, a level's mean over a capacity, or a level that is 0 or 1."""
    if isinstance(node, core.Arithmetic) and node.operator == "/":
        top, bottom = core.bare(node.left), core.bare(node.right)
        if bottom.constant is None:
            return SHARE if top.type == bottom.type == Type.INT else None
        return SHARE if any(_is_level_mean(steps, n) for n in core.walk(top)) else None
    if isinstance(node, core.Statistic) and _is_level_mean(steps, node):
        levels.append(node.of.symbol.name)
        return SHARE
    return None
