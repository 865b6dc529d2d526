"""Checks what is peculiar to entities: making one, its attributes, and a change that is lost."""

import ast
from collections.abc import Iterable

from desktop_des.language import tree
from desktop_des.language.check.scope import Names
from desktop_des.language.check.text import TextChecker
from desktop_des.language.symbols import as_written
from desktop_des.language.types import EntityType, Type


def attribute_of(checker: TextChecker, entity: tree.Expr, node: ast.Attribute) -> tree.Attribute:
    assert isinstance(entity.type, EntityType)
    known = [field.name for field in entity.type.attributes]
    if node.attr not in known:
        guess = checker.scope.names.did_you_mean(node.attr, known)
        advice = guess or f" It has {', '.join(known[:12])}. Declare others under Attributes."
        raise checker.error(f"An entity has no attribute '{node.attr}'.{advice}", node)
    index = known.index(node.attr)
    if 0 < checker.scope.made <= index and getattr(entity, "name", "") == "e":
        message = (
            f"'{node.attr}' has no value yet. An initial value can use the attributes above it."
        )
        raise checker.error(message, node)
    type = entity.type.attributes[index].type
    return tree.Attribute(type, checker.source.place(node), entity, index)


def id_of(entity: tree.Expr) -> tree.Attribute:
    return tree.Attribute(Type.INT, entity.place, entity, 0)


def warn_of_lost_changes(
    changes: Iterable[tree.Statement], afterwards: Iterable[tree.Node], names: Names
) -> None:
    """An entity is a value, so a change to a local one counts only if something then reads it."""
    _lost_in(list(changes), _reads(*afterwards), names)


_Read = tuple[str, int | None]  # a local, and one attribute or all


def _reads(*roots: tree.Node) -> set[_Read]:
    found: set[_Read] = set()
    skipped: set[tree.Node] = set(tree.stored_in(*roots))
    for node in tree.walk(*roots):
        if isinstance(node, tree.Attribute) and isinstance(node.of, tree.Local):
            skipped.add(node.of)
            if node not in skipped:
                found.add((node.of.name, node.index))
        elif isinstance(node, tree.Local) and node not in skipped:
            found.add((node.name, None))
    return found


def _lost_in(block: list[tree.Statement], later: set[_Read], names: Names) -> None:
    later = set(later)
    for statement in reversed(block):
        if isinstance(statement, tree.If):
            _lost_in(list(statement.then), later, names)
            _lost_in(list(statement.otherwise), later, names)
        elif isinstance(statement, tree.For | tree.ForEach | tree.While):
            fresh = {t.name for t in getattr(statement, "targets", ()) if isinstance(t, tree.Local)}
            again = {read for read in _reads(statement) if read[0] not in fresh}
            _lost_in(list(statement.body), later | again, names)
        else:
            for target in tree.stored_in(statement):
                if isinstance(target, tree.Attribute) and isinstance(target.of, tree.Local):
                    _warn_unless_read(target, as_written(target.of.name), later, names)
        later |= _reads(statement)


def _warn_unless_read(target: tree.Attribute, name: str, later: set[_Read], names: Names) -> None:
    if not later & {(name, None), (name, target.index)}:
        names.warn(
            f"This change is lost: '{name}' is a copy, and nothing reads it or passes it on "
            "afterwards. Change an entity before you put it in a queue or store it. "
            "To change one that is in a queue, take it out and put it back.",
            target.place,
        )
