"""The types of the language. A model file names them in text; past the checker they are these."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from desktop_des.model.records import Slot
from desktop_des.model.values import Scalar


@dataclass(frozen=True, eq=False, repr=False)
class Type:
    """The built-in types are its constants. A type that a model declares will be a subclass."""

    name: str
    noun: str  # as a message speaks of it: "an int"

    BOOL: ClassVar[Type]
    INT: ClassVar[Type]
    REAL: ClassVar[Type]
    QUEUE: ClassVar[Type]
    TALLY: ClassVar[Type]
    INPUT: ClassVar[Type]
    ARRAY: ClassVar[Type]
    FIELDS: ClassVar[Type]  # of a queue's item, before they are unpacked
    NOTHING: ClassVar[Type]

    def __repr__(self) -> str:
        return self.name

    @property
    def is_number(self) -> bool:
        return False

    @property
    def width(self) -> int:
        """How many numbers one value of it is made of."""
        return 1

    def cast(self, value: Any) -> Scalar:
        """A Python number as one of this type."""
        raise TypeError(f"{self.noun} is not a number")


@dataclass(frozen=True, eq=False, repr=False)
class NumberType(Type):
    python: Callable[[Any], Scalar]

    @property
    def is_number(self) -> bool:
        return True

    def cast(self, value: Any) -> Scalar:
        return self.python(value)


Type.BOOL = NumberType("bool", "a bool", bool)
Type.INT = NumberType("int", "an int", int)
Type.REAL = NumberType("real", "a real", float)
Type.QUEUE = Type("queue", "a queue")
Type.TALLY = Type("tally", "a tally")
Type.INPUT = Type("input", "an input")
Type.ARRAY = Type("array", "an array")
Type.FIELDS = Type("fields", "several fields")
Type.NOTHING = Type("nothing", "no value")

NUMBERS = (Type.BOOL, Type.INT, Type.REAL)  # each fits in the next
_DECLARABLE = {type.name: type for type in (*NUMBERS, Type.QUEUE, Type.TALLY)}


class Field(NamedTuple):
    """A field of a queue's items, or a parameter of an event."""

    name: str
    type: Type


def type_named(name: str) -> Type:
    return _DECLARABLE[name]


def type_of(value: Scalar) -> Type:
    return (
        Type.BOOL if isinstance(value, bool) else Type.INT if isinstance(value, int) else Type.REAL
    )


def fields_of(slots: Iterable[Slot]) -> tuple[Field, ...]:
    return tuple(Field(slot.name, type_named(slot.type)) for slot in slots)


def widest(*numbers: Type) -> Type:
    return max(numbers, key=NUMBERS.index)


def width_of(fields: Iterable[Field]) -> int:
    return sum(field.type.width for field in fields)
