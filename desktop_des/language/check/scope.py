"""The names that a piece of text can see, and what it is allowed to do."""

import itertools
import keyword
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from desktop_des.language.builtins import VALUES
from desktop_des.language.diagnostics import Diagnostic, Place, TextError
from desktop_des.language.symbols import canonical
from desktop_des.language.tree import Function, Local, Symbol
from desktop_des.language.types import Field, KindType, Type, fields_of
from desktop_des.model.records import Event, Slot
from desktop_des.support.spelling import did_you_mean

# constant: parameters only. observe: reads the state and leaves it alone. act: anything.
Mode = Literal["constant", "observe", "act"]
_MOST_GUESSES = 50


class AlreadyReportedError(Exception):
    """Abandons text that uses an invalid name, so that one error gives one message."""


@dataclass
class Names:
    """What the whole model declares, and what has been found wrong with it."""

    events: dict[str, Event]
    generator: str
    symbols: dict[str, Symbol] = field(default_factory=dict)
    functions: dict[str, Function | None] = field(default_factory=dict)  # none for an error
    types: dict[str, Type] = field(default_factory=dict)  # the model's kinds, and its entity
    words: dict[str, list[KindType]] = field(default_factory=dict)  # the kinds that have each
    # For each function, what checks it and puts it in `functions`.
    unchecked_functions: dict[str, Callable[[str], None]] = field(default_factory=dict)
    invalid: set[str] = field(default_factory=set)
    undefined_yet: set[str] = field(default_factory=set)
    undefined_formulas: set[str] = field(default_factory=set)  # those not yet in `symbols`
    used: set[str] = field(default_factory=set)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    loose_edges: bool = False  # whether an edge names an event that is not there
    guesses: Iterator[int] = field(default_factory=itertools.count)  # shared with every copy

    def did_you_mean(self, word: str, *known: Iterable[str]) -> str:
        """Only the first few errors get a guess, since each looks through all the names."""
        if next(self.guesses) >= _MOST_GUESSES:
            return ""
        return did_you_mean(word, itertools.chain(*known))

    def clash(self, name: str) -> str:
        """Why a parameter of an event or function, or a counter, cannot have this name."""
        symbol = self.symbols.get(name)
        if symbol or name in self.undefined_yet:
            kind = symbol.kind if symbol else "variable"
            return f"'{name}' is already declared as a {kind}. Rename one."
        if self.kind(name):
            return f"'{name}' is already declared as a kind. Rename one."
        return ""

    def kind(self, name: str) -> KindType | None:
        found = self.types.get(name)
        return found if isinstance(found, KindType) else None

    def fields_of(self, slots: Sequence[Slot]) -> tuple[Field, ...]:
        return fields_of(slots, self.types)

    def has_function(self, name: str) -> bool:
        return name in self.functions or name in self.unchecked_functions

    def function(self, name: str) -> Function:
        if name not in self.functions:
            self.unchecked_functions[name](name)
        if (function := self.functions[name]) is None:
            raise AlreadyReportedError
        return function

    def error(self, message: str, place: Place) -> None:
        self.diagnostics.append(Diagnostic("error", message, place))

    def warn(self, message: str, place: Place, undeclared: str = "") -> None:
        self.diagnostics.append(Diagnostic("warning", message, place, undeclared))

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """An error inside is recorded, and checking goes on after the block."""
        try:
            yield
        except TextError as error:
            self.diagnostics.append(error.diagnostic)
        except AlreadyReportedError:
            pass


@dataclass
class Scope:
    """The local names of one event or function, or none outside those."""

    names: Names
    mode: Mode = "act"
    stream_owner: str = ""
    types: dict[str, Type] = field(default_factory=dict)
    parameters: frozenset[str] = frozenset()
    assigned: set[str] = field(default_factory=set)  # on every path to this point
    first_assigned: dict[str, Place] = field(default_factory=dict)
    read: set[str] = field(default_factory=set)
    invalid: set[str] = field(default_factory=set)
    inner: dict[str, Local] = field(default_factory=dict)  # of the generator expressions around
    made: int = 0  # how many attributes the entity that is being made has so far
    returns: bool = False  # whether it is a function's
    result: Type | None = None  # the widest that has been returned
    is_partial: bool = False  # whether a statement was left out, for an error in it or elsewhere


def name_error(name: str) -> str:
    """Why this cannot be declared, or nothing."""
    if not name.isidentifier():
        return (
            f"'{name}' cannot be a name. Use letters, digits and '_', with no spaces, "
            "and do not start with a digit."
        )
    if keyword.iskeyword(canonical(name)) or canonical(name) in VALUES:
        return f"'{name}' is a word of the language. Choose another name."
    return ""
