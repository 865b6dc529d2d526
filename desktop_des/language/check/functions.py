"""Checks a model's functions. Each is checked once, after those that it calls."""

import ast
from contextlib import suppress
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from desktop_des.language import tree
from desktop_des.language.check import warnings
from desktop_des.language.check.declarations import check_slots
from desktop_des.language.check.effects import effects_of
from desktop_des.language.check.entities import warn_of_lost_changes
from desktop_des.language.check.fields import check_field
from desktop_des.language.check.scope import Names, Scope, name_error
from desktop_des.language.check.source import Source
from desktop_des.language.check.statements import always_leaves, check_changes
from desktop_des.language.diagnostics import Place, TextError
from desktop_des.language.symbols import canonical
from desktop_des.language.types import EntityType, Type
from desktop_des.model.records import Model
from desktop_des.model.refs import SYMBOLS, Ref

MAKER = "new_entity"
# Each call is compiled as a copy of the function, so both count the calls within it as copies.
MAX_DEPTH = 80
MAX_SIZE = 100_000  # of one function, and again of all the calls that are outside functions


class Functions:
    """Each is checked when first needed, as a declaration can call one that reads those above."""

    def __init__(self, model: Model, names: Names) -> None:
        self._model, self._names = model, names
        self._owners: dict[str, Ref] = {}
        taken = set(map(canonical, model.names(*SYMBOLS)))
        for owner, record in model.by_ref("function").items():
            name = canonical(record.name)
            if name in taken or name in self._owners:
                names.error(f"'{name}' is declared twice. Rename one.", Place(owner, "name"))
            elif error := name_error(record.name):
                names.error(error, Place(owner, "name"))
            else:
                self._owners[name] = owner
        self._callable = {*self._owners, MAKER}
        self._callees = {
            name: self._called_in(Source(model.at(owner).body, Place(owner, "body")))
            for name, owner in self._owners.items()
        }
        if MAKER not in self._owners:
            initials = (
                Source(each.initial, Place(ref)) for ref, each in model.by_ref("attribute").items()
            )
            self._callees[MAKER] = [name for each in initials for name in self._called_in(each)]
        self._refuse_recursion()
        names.unchecked_functions = {
            n: self.check for n in self._callees if n not in names.functions
        }

    def check_all(self) -> None:
        for name in self._callees if self._model.attributes else self._owners:
            self.check(name)

    def check(self, wanted: str) -> None:
        functions, waiting = self._names.functions, [wanted]
        while waiting:
            name = waiting[-1]
            if name in functions:
                waiting.pop()
            elif callees := [callee for callee in self._callees[name] if callee not in functions]:
                waiting += callees
            else:
                owner = self._owners.get(name)
                functions[name] = self._function(owner) if owner else self._maker()

    def _source(self, owner: Ref) -> Source:
        return Source(self._model.at(owner).body, Place(owner, "body"))

    def _called_in(self, source: Source) -> list[str]:
        with suppress(TextError):  # which checking it reports
            nodes = (node for line in source.statements() for node in ast.walk(line))
            called = (node.func for node in nodes if isinstance(node, ast.Call))
            return [f.id for f in called if isinstance(f, ast.Name) and f.id in self._callable]
        return []

    def _refuse_recursion(self) -> None:
        try:
            TopologicalSorter(self._callees).prepare()
        except CycleError as error:
            cycle = list(reversed(error.args[1]))
            how = f" ({' calls '.join(cycle[:8])})" if len(cycle) > 2 else ""
            self._names.error(
                f"{cycle[0]} calls itself{how}, which a function cannot. Use a loop instead.",
                Place(self._owners[cycle[0]], "body")
                if cycle[0] in self._owners
                else Place(Ref("attribute"), "initial"),
            )
            # There may be other cycles, so none that calls another is looked into.
            self._names.functions.update({n: None for n, calls in self._callees.items() if calls})

    def _function(self, owner: Ref) -> tree.Function | None:
        names, record = self._names, self._model.at(owner)
        source, before = self._source(owner), len(names.diagnostics)
        parameters = check_slots(record.parameters, owner, "parameters", names)
        types = {canonical(field.name): field.type for field in parameters}
        scope = Scope(names, "act", "function", types, frozenset(types), set(types), returns=True)
        with names.reporting():
            body = check_changes(scope, source)
            if scope.invalid or scope.is_partial or len(names.diagnostics) > before:
                return None
            if scope.result not in (None, Type.NOTHING) and not always_leaves(body):
                message = "This can end with no value to give. Put a 'return' on its last line."
                raise TextError(message, source.field)
            size, depth = _measured(body, source.field)
            warnings.about_locals(scope)
            warn_of_lost_changes(body, (), names)
            result, effects = scope.result or Type.NOTHING, effects_of(*body)
            return tree.Function(
                owner, record.name, parameters, scope.types, body, result, effects, size, depth
            )
        return None

    def _maker(self) -> tree.Function | None:
        """`new_entity`, as a function that gives each attribute its initial value."""
        names, place = self._names, Place(Ref("model"))
        type, before = names.types["entity"], len(names.diagnostics)
        assert isinstance(type, EntityType)
        known = [field.name for field in type.attributes]
        entity = tree.Local(type, place, "e")
        body: list[tree.Statement] = [tree.Assign(place, (entity,), (tree.Newborn(type, place),))]
        is_whole = True
        for owner, record in self._model.by_ref("attribute").items():
            if record.initial.strip() and (name := canonical(record.name)) in known[2:]:
                index, here = known.index(name), Place(owner, "initial")
                scope = Scope(names, "act", f"attribute {name}", inner={"e": entity}, made=index)
                field = type.attributes[index]
                value = check_field(scope, record.initial, here, field.type, holder=name)
                is_whole = is_whole and bool(value.place.line)
                target = tree.Attribute(field.type, here, replace(entity), index)
                body.append(tree.Assign(here, (target,), (value,)))
        body.append(tree.Return(place, replace(entity)))
        if is_whole and len(names.diagnostics) == before:
            with names.reporting():
                sizes, effects = _measured(tuple(body), place), effects_of(*body)
                return tree.Function(
                    place.owner, MAKER, (), {"e": type}, (*body,), type, effects, *sizes
                )
        return None


def _measured(body: tuple[tree.Statement, ...], place: Place) -> tuple[int, int]:
    size, depth = expanded_size(*body), _depth(body)
    if size > MAX_SIZE or depth > MAX_DEPTH:
        raise TextError(_too_large(size), place)
    return size, depth


def expanded_size(*roots: tree.Node) -> int:
    calls = (
        node.function.size if isinstance(node, tree.FunctionCall) else 0
        for node in tree.walk(*roots)
    )
    return sum(1 + size for size in calls)


def _depth(body: tuple[tree.Node, ...]) -> int:
    level, depth, deepest = list(body), 0, 0
    while level:
        depth += 1
        calls = (node.function.depth for node in level if isinstance(node, tree.FunctionCall))
        deepest = max(deepest, depth + max(calls, default=0))
        level = [child for node in level for child in tree.children(node)]
    return deepest


def _too_large(size: int) -> str:
    if size > MAX_SIZE:
        return (
            f"With each call written out, this has {size:,} parts; the limit is {MAX_SIZE:,}. "
            "Call a function once in a loop, rather than many times in the text."
        )
    return (
        f"With each call written out, this is nested more than {MAX_DEPTH} deep. "
        "Have fewer functions call one another, or split a long formula into steps."
    )


def refuse_too_many_calls(checked: tree.CheckedModel, names: Names) -> None:
    total = 0
    for node in tree.walk(*checked.roots()) if checked.functions else ():
        if isinstance(node, tree.FunctionCall) and (total := total + node.function.size) > MAX_SIZE:
            message = _too_large(total).replace("this has", "the model's calls have")
            names.error(message, node.place)
            return
