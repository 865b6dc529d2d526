"""Declares unknown names, guessing what each is from the way it is used."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from desktop_des.language.builtins import ITEM_METHODS, VALUES, methods_of
from desktop_des.language.check.checker import check
from desktop_des.language.check.scope import name_error
from desktop_des.language.diagnostics import Diagnostic, Place
from desktop_des.language.editing.brackets import Brackets, brackets_in
from desktop_des.language.editing.tokens import name_uses
from desktop_des.language.symbols import canonical
from desktop_des.language.types import Type
from desktop_des.model.edits import unused_name
from desktop_des.model.records import Input, Model, Parameter, Slot, Variable
from desktop_des.model.refs import Kind
from desktop_des.model.texts import texts_of

Declaration = Parameter | Input | Variable

_USUAL_SIZE = 10
_MOST_NAMES = 100
_TOO_NARROW = "is an int, but this is a real"
_STORED = re.compile(r"\s*([-+*/%]*)=(?!=)\s*([^\n;#]*)")


def undeclared_names(diagnostics: Iterable[Diagnostic]) -> list[str]:
    names = dict.fromkeys(found.undeclared for found in diagnostics if found.undeclared)
    return [name for name in names if not name_error(name) and name not in ("true", "false")]


def guess_declarations(model: Model) -> list[Declaration]:
    """One for every unknown name, even those that an earlier error hides from the checker."""
    guesses: list[Declaration] = []
    while len(guesses) < _MOST_NAMES:
        diagnostics = check(with_declarations(model, guesses)).diagnostics
        known = {guess.name for guess in guesses}
        names = [name for name in undeclared_names(diagnostics) if name not in known]
        if not names:
            break
        fixed = {found.undeclared for found in diagnostics if _is_fixed(found.place)}
        for name in names[: _MOST_NAMES - len(guesses)]:
            guesses.append(Parameter(name=name, value=1) if name in fixed else _guess(model, name))
    return _widened(model, guesses)


def with_declarations(model: Model, declarations: list[Declaration]) -> Model:
    kinds: dict[Kind, type] = {"parameter": Parameter, "input": Input, "variable": Variable}
    for kind, record in kinds.items():
        model = model.with_added(kind, *(new for new in declarations if isinstance(new, record)))
    return model


def describe(declaration: Declaration) -> str:
    """Such as `line as a queue of id, time`."""
    if isinstance(declaration, Parameter):
        return f"{declaration.name} as a parameter of value {declaration.value}"
    if isinstance(declaration, Input):
        return f"{declaration.name} as an input"
    kind = f"{'an' if declaration.type == 'int' else 'a'} {declaration.type}"
    if declaration.shape:
        kind += f" array of size {' × '.join(declaration.shape)}"
    if declaration.fields:
        kind += f" with {', '.join(f'{slot.name}: {slot.type}' for slot in declaration.fields)}"
    return f"{declaration.name} as {kind}"


def _is_fixed(place: Place) -> bool:
    """Whether the text is worked out before the run, when only a parameter would do."""
    if place.owner.kind == "run":
        return place.field not in ("stop_when", "watch")
    return place.owner.kind in ("variable", "exogenous")


class _Use(NamedTuple):
    text: str
    start: int
    end: int  # after any subscripts
    indices: list[str]
    method: Brackets | None


def _uses(model: Model, name: str) -> Iterator[_Use]:
    for text in texts_of(model):
        tokens = [token for token in name_uses(text) if canonical(token[0]) == name]
        pairs = brackets_in(text) if tokens else []
        subscripts = {pair.opening: pair for pair in pairs if text[pair.opening] == "["}
        methods = {pair.start - 1: pair for pair in pairs if pair.receiver}
        for token in tokens:
            end = token.end()
            indices: list[str] = []
            while subscript := subscripts.get(end):
                end, indices = subscript.end, indices + subscript.arguments
            yield _Use(text, token.start(), end, indices, methods.get(end))


def _guess(model: Model, name: str) -> Declaration:
    """Numbers start as ints; `_widened` finds those that must be reals."""
    uses = list(_uses(model, name))
    called = {use.method.name for use in uses if use.method}
    if called & set(methods_of(Type.INPUT)):
        return Input(name=name)
    dimensions = max((len(use.indices) for use in uses), default=0)
    shape = tuple(_size(model, uses, axis) for axis in range(dimensions))
    variable = Variable(name=name, type="int", shape=shape)
    if "record" in called or any(use.text.endswith("total(", 0, use.start) for use in uses):
        return variable.replace(type="tally")
    if called & set(methods_of(Type.QUEUE)):
        return variable.replace(type="queue", fields=_fields(uses))
    if not shape and any(use.text.endswith("len(", 0, use.start) for use in uses):
        return variable.replace(type="queue")
    stores = [found for use in uses if (found := _STORED.match(use.text, use.end))]
    if stores and all(not store[1] and store[2].strip() in ("True", "False") for store in stores):
        return variable.replace(type="bool")
    return variable


def _size(model: Model, uses: list[_Use], axis: int) -> str:
    """The bound of a loop over the array, or else room for every index that is written out."""
    constants = {p.name for p in model.parameters if type(p.value) is int and p.value > 0}
    sizes = []
    for use in uses:
        for index in use.indices[axis : axis + 1]:
            loop = re.search(rf"\bfor +{re.escape(index)} +in +range\((\w+)\)", use.text)
            if loop and loop[1] in constants:
                return loop[1]
            if re.fullmatch(r"[0-9]{1,6}", loop[1] if loop else index):
                sizes.append(int(loop[1]) if loop else int(index) + 1)
            else:
                sizes.append(_USUAL_SIZE)
    return str(max([1, *sizes]))


def _fields(uses: list[_Use]) -> tuple[Slot, ...]:
    calls = [use.method for use in uses if use.method]
    put = next((call for call in calls if call.name == "put"), None)
    taken: list[str] = []
    for use in uses:
        if use.method and use.method.name in ITEM_METHODS:
            statement = re.split(r"[\n;:]", use.text[: use.start])[-1]
            if re.fullmatch(r"[\w ,]+= *", statement):
                taken = re.findall(r"\w+", statement)
    given = put.arguments if put else taken
    names: list[str] = []
    for index, argument in enumerate(given):
        wishes = [re.split(r"\s*=(?!=)", argument)[0]]
        wishes += [taken[index]] if len(taken) == len(given) else []
        wishes.append("time" if argument == "clock" else "value")
        name = next(wish for wish in wishes if wish not in VALUES and not name_error(wish))
        names.append(unused_name(name, names))
    return tuple(Slot(name=name, type="int" if put else "real") for name in names)


def _widened(model: Model, guesses: list[Declaration]) -> list[Declaration]:
    """Turn an int into a real wherever that lets a real be stored, until none is left to turn."""

    def errors_with(trial: list[Declaration]) -> set[Place]:
        errors = check(with_declarations(model, trial)).errors
        return {error.place for error in errors if _TOO_NARROW in error.message}

    while refused := errors_with(guesses):
        trials = (
            [*guesses[:index], wider, *guesses[index + 1 :]]
            for index, guess in enumerate(guesses)
            for wider in _wider(guess)
        )
        better = next((trial for trial in trials if refused - errors_with(trial)), None)
        if better is None:
            break
        guesses = better
    return guesses


def _wider(guess: Declaration) -> Iterator[Variable]:
    if isinstance(guess, Variable):
        if guess.type == "int":
            yield guess.replace(type="real")
        for slot in guess.fields:
            if slot.type == "int":
                fields = (one.replace(type="real") if one is slot else one for one in guess.fields)
                yield guess.replace(fields=tuple(fields))
