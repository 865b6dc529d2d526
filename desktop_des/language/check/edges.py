"""Checks the edges that leave one event."""

import ast
import math
from collections.abc import Sequence
from dataclasses import replace

from desktop_des.language import arrays, tree
from desktop_des.language.check.conversions import fit
from desktop_des.language.check.expressions import ExpressionChecker
from desktop_des.language.check.fields import check_field
from desktop_des.language.check.loops import loop_over
from desktop_des.language.check.scope import Names, Scope, name_error
from desktop_des.language.check.source import Source
from desktop_des.language.constants import value_of
from desktop_des.language.core import DEFAULT_PRIORITY
from desktop_des.language.diagnostics import Place, TextError
from desktop_des.language.limits import MAX_TOTAL_CHANCE
from desktop_des.language.symbols import canonical, counter_of, is_else
from desktop_des.language.types import Type, widens
from desktop_des.model.records import Edge, Event
from desktop_des.model.refs import Ref

_LOOP_FORM = "Write a name and the values that it takes, as in i in range(n)."
_WILDCARDS = ("*", '"*"', "'*'")
_NEARLY_ALL = 0.985  # 0.33 three times is meant as the whole


def check_edges(edges: Sequence[Edge], scope: Scope) -> tuple[tree.CheckedEdge, ...]:
    checked = []
    for edge in edges:
        scope.stream_owner = f"edge {edge.id!r}"
        checked.append(check_edge(edge, Ref("edge", edge.id), scope))
    _check_chances(checked, scope.names)
    _check_elses(checked, scope.names)
    return tuple(checked)


def check_edge(
    edge: Edge, owner: Ref, outer: Scope, delay_field: str = "delay"
) -> tree.CheckedEdge:
    target, cancels = outer.names.events[edge.target], edge.kind == "cancel"
    delay, priority = ("", "") if cancels else (edge.delay, edge.priority)
    loop, scope = _loop(edge.each, Place(owner, "each"), outer)
    chance = None
    if edge.chance.strip():
        chance = check_field(scope, edge.chance, Place(owner, "chance"), Type.REAL)
    condition = "" if is_else(edge.condition) else edge.condition
    checked = tree.CheckedEdge(
        edge,
        target,
        loop,
        chance,
        check_field(scope, condition, Place(owner, "condition"), Type.BOOL, True),
        _when(edge, target, Place(owner, "when"), scope),
        check_field(scope, delay, Place(owner, delay_field), Type.REAL, 0),
        check_field(scope, priority, Place(owner, "priority"), Type.REAL, DEFAULT_PRIORITY),
        _arguments(edge, target, owner, scope),
    )
    if scope is not outer:
        outer.read |= scope.read - {counter_of(edge.each)}
    return checked


def _loop(text: str, place: Place, outer: Scope) -> tuple[tree.For | tree.ForEach | None, Scope]:
    """An edge's `for`, and the scope of its other fields. The counter hides a local of its name."""
    if not text.strip():
        return None, outer
    name = counter_of(text)
    scope = replace(
        outer,
        types={**outer.types, name: Type.INT},
        assigned=outer.assigned | {name},
        invalid=outer.invalid - {name},
        read=set(),
    )
    checker = ExpressionChecker(outer, Source(text, place))

    def target(_: ast.expr, type: Type) -> tree.Target:
        scope.types[name] = type
        return tree.Local(type, checker.source.place(counter), name)

    with outer.names.reporting():
        if text.split()[0] == "for" or text.rstrip().endswith(":"):
            raise TextError(f"Leave out 'for' and ':'. {_LOOP_FORM}", place)
        match root := checker.source.expression():
            case ast.Compare(left=ast.Name() as counter, ops=[ast.In()], comparators=[values]):
                if error := name_error(name) or outer.names.clash(name):
                    raise checker.error(error, counter)
                loop = loop_over(checker, counter, values, checker.source.place(root), target)
                return loop, scope
        raise checker.error(_LOOP_FORM, root)
    scope.invalid.add(name)
    return None, scope


def _when(edge: Edge, target: Event, place: Place, source: Scope) -> tree.Expr | None:
    """It is tested after its source is over, so it sees the target's parameters instead."""
    names = source.names
    if not edge.when.strip():
        return None
    if edge.kind == "cancel":
        names.error("A cancelling edge cannot wait. Clear this, or make it the condition.", place)
        return None
    types = {canonical(field.name): field.type for field in names.fields_of(target.parameters)}
    scope = Scope(names, "observe", "", types, frozenset(types), set(types))
    before = len(names.diagnostics)
    test = check_field(scope, edge.when, place, Type.BOOL)
    for index, found in enumerate(names.diagnostics[before:], before):
        if found.undeclared in source.types:
            message = (
                f"A wait is tested after {edge.source} is over, so it cannot read its "
                f"'{found.undeclared}'. Make that a parameter of {target.name}, and pass it on."
            )
            names.diagnostics[index] = replace(found, message=message, undeclared="")
    return test


def _arguments(edge: Edge, target: Event, owner: Ref, scope: Scope) -> tuple[tree.Expr, ...]:
    texts, slots, place = (
        edge.arguments,
        scope.names.fields_of(target.parameters),
        Place(owner, "arguments"),
    )
    if not texts and edge.kind == "cancel":
        return ()
    if not texts and owner.kind == "edge":
        return _arguments_by_name(edge, target, place, scope)
    if len(texts) != len(slots):
        scope.names.error(f"{_mismatch(len(texts), target)} Make them match.", place)
    values: list[tree.Expr] = []
    for item, (text, slot) in enumerate(zip(texts, slots, strict=False)):
        place, holder = Place(owner, "arguments", item), f"{target.name}'s parameter {slot.name}"
        if text.strip() not in _WILDCARDS:
            values.append(check_field(scope, text, place, slot.type, holder=holder))
            continue
        values.append(tree.Wildcard(slot.type, place))
        if edge.kind != "cancel":
            scope.names.error(f"Only cancelling can match any value. Give {holder} one.", place)
    return tuple(values)


def _mismatch(count: int, target: Event) -> str:
    names = [slot.name for slot in target.parameters]
    wanted = (
        f"takes {len(names)} ({', '.join(names)})" if names else "has no parameters to take any"
    )
    given = "1 argument" if count == 1 else f"{count} arguments"
    return f"This gives {given}, but {target.name} {wanted}."


def _arguments_by_name(
    edge: Edge, target: Event, place: Place, scope: Scope
) -> tuple[tree.Expr, ...]:
    """Each parameter of the target takes the source's parameter or local of that name."""
    slots = scope.names.fields_of(target.parameters)
    names = [canonical(slot.name) for slot in slots]
    scope.read.update(names)
    if scope.invalid.intersection(names):
        return ()
    with scope.names.reporting():
        values = []
        for name, slot in zip(names, slots, strict=True):
            if name not in scope.types:
                raise TextError(
                    f"{_mismatch(0, target)} Type the values here, or give {edge.source} a "
                    f"parameter or local called '{name}' to pass on.",
                    place,
                )
            if name not in scope.assigned:
                raise TextError(
                    f"'{name}' is passed on to {target.name}, but may have no value. Give it one "
                    f"on every path through {edge.source}'s changes.",
                    place,
                )
            held = scope.types[name]
            if not widens(held, slot.type):
                raise TextError(
                    f"{target.name}'s parameter {name} is {slot.type.noun}, but {edge.source}'s is "
                    f"{held.noun}. Give them one type, or type the arguments here.",
                    place,
                )
            values.append(fit(tree.Local(held, place, name), slot.type, name))
        return tuple(values)
    return ()


def _check_chances(edges: Sequence[tree.CheckedEdge], names: Names) -> None:
    """As far as they are known before the run, which checks them all again."""
    ways = [(edge.chance, _turns(edge)) for edge in edges if edge.chance]
    total, is_known = 0.0, True
    for chance, turns in ways:
        value = value_of(chance)
        if value is None or not turns:
            is_known = False
        elif not 0 <= value <= MAX_TOTAL_CHANCE:
            advice = f" For {value:g}%, write {value / 100:g}." if 1 < value <= 100 else ""
            names.error(f"A chance is from 0 to 1, not {value:g}.{advice}", chance.place)
            return
        elif (total := total + value * turns) > MAX_TOTAL_CHANCE:
            each = f" That counts this one for each of its {turns} values." if turns > 1 else ""
            names.error(
                f"The chances of the edges from {edges[0].record.source} come to {total:.10g} "
                f"here.{each} They share one draw, so they may not pass 1. For an edge that is "
                f"taken regardless of the others, use the condition bernoulli({value:g}) instead.",
                chance.place,
            )
            return
    is_rounded = total >= _NEARLY_ALL and not math.isclose(total, 1) and len(ways) > 2
    if is_known and is_rounded and not any(edge.is_else for edge in edges):
        names.warn(
            f"These chances come to {total:.10g}, so {100 * (1 - total):.3g}% of cases go no way. "
            "For the rest to go this way, clear this chance and give it the condition 'else'.",
            ways[-1][0].place,
        )


def _turns(edge: tree.CheckedEdge) -> int | None:
    if edge.loop is None:
        return None if edge.record.each.strip() else 1
    if isinstance(edge.loop, tree.ForEach):
        return next(iter(arrays.shape_of(edge.loop.source)), None)
    start, stop, step = map(value_of, (edge.loop.start, edge.loop.stop, edge.loop.step))
    if start is None or stop is None or not step:
        return None
    return max(0, -int((start - stop) // step))


def _check_elses(edges: Sequence[tree.CheckedEdge], names: Names) -> None:
    for edge in edges:
        if edge.is_else:
            names.warn(
                f"No earlier edge from {edge.record.source} has a condition or a chance, so this "
                "'else' always holds. Move the edge after those that it is the alternative to.",
                edge.condition.place,
            )
        if edge.is_else or edge.is_way:
            return
