"""Warns of a cancelling edge that seems to have forgotten to say which event it cancels.

Without arguments an edge cancels the earliest pending event, whatever that event's arguments.
That is taken as meant unless the edge's source holds a value that would tell them apart.
"""

from collections import defaultdict
from collections.abc import Iterator

from desktop_des.language import tree
from desktop_des.language.check.scope import Names
from desktop_des.language.constants import value_of
from desktop_des.language.diagnostics import Diagnostic, Place
from desktop_des.language.symbols import canonical, counter_of
from desktop_des.language.types import Field, Type, widens
from desktop_des.model.refs import Ref
from desktop_des.model.values import Id

# What each edge that schedules an event gives to one of its parameters.
_Given = list[tree.Expr]


def warn_of_vague_edges(checked: tree.CheckedModel, names: Names) -> None:
    vague = [(e, edge) for e in checked.events for edge in e.edges if _is_vague(edge)]
    given = _arguments_given(checked) if vague else {}
    answered: set[Diagnostic] = set()
    for source, edge in vague:
        if any(found.severity == "error" for found in source.diagnostics):
            continue
        guesses = _guesses(
            source, edge, names.fields_of(edge.target.parameters), given.get(edge.target.id, [])
        )
        if any(guesses):
            names.warn(_message(edge, guesses), Place(Ref("edge", edge.record.id), "arguments"))
            # A local that is unread for want of this argument is not to be declared.
            answered |= {found for found in source.diagnostics if found.undeclared in guesses}
    if answered:
        names.diagnostics[:] = [found for found in names.diagnostics if found not in answered]


def _is_vague(edge: tree.CheckedEdge) -> bool:
    record = edge.record
    silent = record.kind == "cancel" and not (record.arguments or record.all)
    return silent and bool(edge.target.parameters)


def _arguments_given(checked: tree.CheckedModel) -> dict[Id, list[_Given]]:
    """For each event that is scheduled, and each of its parameters."""
    rows = defaultdict(list)
    for edge in (*(edge for e in checked.events for edge in e.edges), *checked.run.exogenous):
        if edge.record.kind == "schedule" and len(edge.arguments) == len(edge.target.parameters):
            rows[edge.target.id].append(edge.arguments)
    return {id: list(map(list, zip(*rows[id], strict=True))) for id in rows}


def _guesses(
    source: tree.CheckedEvent, edge: tree.CheckedEdge, slots: tuple[Field, ...], given: list[_Given]
) -> list[str | None]:
    """For each parameter of the target, the name that the source has for it, if it has one."""
    if given and all(map(_is_always_the_same, given)):
        return []
    held = _held(source)
    if edge.loop:
        held[counter_of(edge.record.each)] = next(tree.stored_in(edge.loop)).type
    # An event that replaces its target holds the values of the new one, not of the old.
    for other in source.edges:
        if other.target is edge.target and other.record.kind == "schedule" and not other.loop:
            for name in _names_in(other.arguments):
                held.pop(name, None)
    unread = [found.undeclared for found in source.diagnostics if found.undeclared in held]
    guesses: list[str | None] = []
    for index, slot in enumerate(slots):
        known = [canonical(slot.name), *_names_in(given[index] if given else ())]
        fitting = [n for n in known if n in held and widens(held[n], slot.type)]
        spare = [name for name in unread if held[name] == slot.type]
        guesses.append(fitting[0] if fitting else spare[0] if len(spare) == 1 else None)
        held.pop(guesses[-1] or "", None)
        unread = [name for name in unread if name in held]
    return guesses


def _is_always_the_same(given: _Given) -> bool:
    values = set(map(value_of, given))
    return len(values) == 1 and None not in values


def _held(event: tree.CheckedEvent) -> dict[str, Type]:
    """The types of its parameters and locals, and of the variables that it takes from a queue."""
    takings = (node for node in tree.walk(*event.changes) if isinstance(node, tree.Unpack))
    taken = (target for node in takings for target in node.targets)
    variables = {t.symbol.name: t.type for t in taken if isinstance(t, tree.Item) and not t.indices}
    return variables | event.locals


def _names_in(arguments: tuple[tree.Expr, ...] | _Given) -> Iterator[str]:
    """Of those arguments that are a bare name."""
    for argument in arguments:
        bare = argument.operand if isinstance(argument, tree.Convert) else argument
        if isinstance(bare, tree.Local):
            yield bare.name
        elif isinstance(bare, tree.Item) and not bare.indices:
            yield bare.symbol.name


def _message(edge: tree.CheckedEdge, guesses: list[str | None]) -> str:
    target, slots = edge.target.name, [slot.name for slot in edge.target.parameters]
    if all(guesses):
        remedy = f"type {', '.join(map(str, guesses))} here"
    else:
        guess = next(filter(None, guesses))
        remedy = f"give a value for each parameter, with {guess} as one of them"
    return (
        f"With no arguments, this cancels the earliest pending {target}, whatever its "
        f"{' and '.join(slots)}. To say which, {remedy}. If only one is ever pending, cancel all."
    )
