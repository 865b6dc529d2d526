"""What both translators need to know of a model before they write it out."""

from collections.abc import Iterator

from desktop_des.engine.bytecode.streams import key_words, stream_name
from desktop_des.language import core
from desktop_des.language.check.checker import check
from desktop_des.language.lower.graph import LoweredModel
from desktop_des.language.lower.lowering import lower, lowered
from desktop_des.language.tracing import traced, variable_in
from desktop_des.model.records import Model
from desktop_des.model.values import Value, flatten

_SMALL = 10**6
_MOST_WIDENED = 50  # each costs a check of the model


def lowered_for_export(model: Model) -> LoweredModel:
    """A parameter that merely happens to be whole, such as a mean of 3, is made real.

    A program's types are fixed, and `--set mean=2.5` should work in it as it does for `run`.
    Raises `ModelError` for a model that cannot run.
    """
    best = lowered(model)
    types = _visible_types(best)
    for ref, parameter in list(model.by_ref("parameter").items())[:_MOST_WIDENED]:
        if not parameter.type and all(
            type(x) is int and abs(x) < _SMALL for x in flatten(parameter.value)
        ):
            widened = parameter.replace(value=_real(parameter.value))
            trial = check(model.with_replaced(ref, widened))
            if not trial.errors and _visible_types(candidate := lower(trial)) == types:
                model, best = trial.model, candidate
    return best


def _real(value: Value) -> Value:
    return tuple(map(_real, value)) if isinstance(value, tuple) else float(value)


def _visible_types(model: LoweredModel) -> object:
    """The types of the results, of locals, and of operations that differ for ints and reals."""
    shown = (*model.outputs.values(), *model.watches.values())
    exact = (
        node
        for node in model.nodes()
        if isinstance(node, core.Arithmetic) and node.operator in ("//", "%", "**")
    )
    locals = [event.locals for event in model.events] + [f.locals for f in model.functions()]
    return [node.type for node in (*shown, *exact)], locals


def traced_items(model: LoweredModel) -> dict[str, core.Item | None]:
    """The watches of the Traced table, each with its variable if parameters alone pick the element.

    The program itself works out which element that is, since `--set` may change it.
    """
    if not traced(model.checked):
        return {}
    items = {text: variable_in(value) for text, value in model.watches.items()}
    return {
        text: item if item and all(index.constant is not None for index in item.indices) else None
        for text, item in items.items()
    }


def stream_key(name: int | str) -> int:
    """The four words that key an SFC64 stream, as one number with the first lowest."""
    return sum(word << 32 * place for place, word in enumerate(key_words(name)))


def stream_titles(model: LoweredModel) -> Iterator[tuple[core.Draw, int | str, str]]:
    """Each draw, with its stream and a title for that, such as `Enter_to_Start_delay`."""
    edges = {e.owner: f"{e.source.name}_to_{e.target.name}" for e in model.edges if e.source}
    events = {event.owner: event.heading.name for event in model.events}
    events |= {function.owner: function.name for function in model.functions()}
    variables = {each.symbol.owner: each.symbol.name for each in model.declarations.values()}
    for draw in model.nodes():
        if isinstance(draw, core.Draw):
            stream, owner = stream_name(model.settings.generator, draw.stream), draw.place.owner
            if isinstance(stream, int):
                title = f"stream_{stream}"
            elif owner in edges:
                title = f"{edges[owner]}_{draw.place.field}"
            elif owner in events:
                what = "chance" if draw.place.field == "chance" else draw.variate.form
                title = f"{events[owner]}_{what}"
            elif owner.kind == "attribute":
                title = f"{model.checked.model.at(owner).name}_initial"
            else:
                title = f"{variables[owner]}_initial"
            yield draw, stream, title
