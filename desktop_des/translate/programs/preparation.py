"""What both translators need to know of a model before they write it out."""

from collections.abc import Iterator

from desktop_des.engine.run.streams import key_words
from desktop_des.language import tree
from desktop_des.language.check.checker import check, require_sound
from desktop_des.model.records import Model
from desktop_des.model.values import Value, flatten

_SMALL = 10**6
_MOST_WIDENED = 50  # each costs a check of the model


def checked_for_export(model: Model) -> tree.CheckedModel:
    """A parameter that merely happens to be whole, such as a mean of 3, is made real.

    A program's types are fixed, and `--set mean=2.5` should work in it as it does for `run`.
    """
    checked = require_sound(model)
    for index, parameter in enumerate(model.parameters[:_MOST_WIDENED]):
        if all(type(x) is int and abs(x) < _SMALL for x in flatten(parameter.value)):
            before = checked.model.parameters
            widened = (
                *before[:index],
                parameter.but(value=_real(parameter.value)),
                *before[index + 1 :],
            )
            trial = check(checked.model.but(parameters=widened))
            if not trial.errors and _visible_types(trial) == _visible_types(checked):
                checked = trial
    return checked


def _real(value: Value) -> Value:
    return tuple(map(_real, value)) if isinstance(value, tuple) else float(value)


def _visible_types(checked: tree.CheckedModel) -> object:
    """Those that show in the results, and of the operations whose meaning hangs on the type."""
    shown = (*checked.outputs.values(), *checked.run.watch.values())
    exact = (
        n
        for n in nodes_of(checked)
        if isinstance(n, tree.Binary) and n.operator in ("//", "%", "**")
    )
    return [node.type for node in (*shown, *exact)], [event.locals for event in checked.events]


def edge_parts(edge: tree.CheckedEdge) -> tuple[tree.Expr, ...]:
    return edge.condition, edge.delay, edge.priority, *edge.arguments


def nodes_of(checked: tree.CheckedModel) -> Iterator[tree.Expr | tree.Statement]:
    run = checked.run
    settings = (run.stop_time, run.warm_up, run.resolution, run.time_step, run.stop_when)
    for symbol in checked.symbols.values():
        yield from tree.walk(*symbol.extents, *filter(None, [symbol.initial]))
    for event in checked.events:
        yield from tree.walk(*event.changes, *(x for edge in event.edges for x in edge_parts(edge)))
    yield from tree.walk(*(x for edge in run.exogenous for x in edge_parts(edge)))
    yield from tree.walk(*filter(None, settings), *run.watch.values(), *checked.outputs.values())


def stream_key(name: int | str) -> int:
    """The four words that key an SFC64 stream, as one number with the first lowest."""
    return sum(word << 32 * place for place, word in enumerate(key_words(name)))


def stream_title(model: Model, draw: tree.Draw, name: int | str) -> str:
    """Such as `Enter_to_Start_delay`."""
    owner, field = draw.place.owner, draw.place.field
    if isinstance(name, int):
        return f"stream_{name}"
    if owner.kind == "edge":
        return f"{model.edge(owner.key).source}_to_{model.edge(owner.key).target}_{field}"
    if owner.kind == "event":
        return f"{model.event(owner.key).name}_{draw.form}"
    return f"{model.variables[int(owner.key)].name}_initial"
