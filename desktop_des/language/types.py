"""The types of the language. A model file names them in text; past the checker they are these."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple
from unicodedata import normalize

from desktop_des.model.records import Slot
from desktop_des.model.values import Scalar


@dataclass(frozen=True, eq=False, repr=False)
class Type:
    """The built-in types are its constants. A model's kinds and its entity are subclasses."""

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
    def is_value(self) -> bool:
        """Whether it can be stored, passed along an edge, and put in a queue."""
        return self.is_number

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


@dataclass(frozen=True, repr=False)
class KindType(NumberType):
    """A value is held as its position among the words."""

    words: tuple[str, ...]

    @staticmethod
    def of(name: str, words: tuple[str, ...]) -> KindType:
        return KindType(name, f"{'an' if name[0] in 'AEIOUaeiou' else 'a'} {name}", int, words)


@dataclass(frozen=True, repr=False)
class EntityType(Type):
    attributes: tuple[Field, ...]  # `id` and `born` first

    @staticmethod
    def of(attributes: tuple[Field, ...]) -> EntityType:
        return EntityType("entity", "an entity", attributes)

    @property
    def is_value(self) -> bool:
        return True

    @property
    def width(self) -> int:
        return len(self.attributes)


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
BUILT_IN = {type.name: type for type in (*NUMBERS, Type.QUEUE, Type.TALLY)}


class Field(NamedTuple):
    """A field of a queue's items, or a parameter of an event."""

    name: str
    type: Type


def type_named(name: str) -> Type:
    return BUILT_IN[name]


def type_of(value: Scalar) -> Type:
    return (
        Type.BOOL if isinstance(value, bool) else Type.INT if isinstance(value, int) else Type.REAL
    )


def fields_of(slots: Sequence[Slot], own: Mapping[str, Type]) -> tuple[Field, ...]:
    """`own` has the model's types. An unknown one, which the checker reports, counts as real."""
    types = (own.get(normalize("NFKC", slot.type)) or BUILT_IN.get(slot.type) for slot in slots)
    return tuple(
        Field(slot.name, type if type and type.is_value else Type.REAL)
        for slot, type in zip(slots, types, strict=True)
    )


def widest(*numbers: Type) -> Type:
    """A kind counts as an int."""
    return max((Type.INT if isinstance(t, KindType) else t for t in numbers), key=NUMBERS.index)


def width_of(fields: Iterable[Field]) -> int:
    return sum(field.type.width for field in fields)


def widens(given: Type, wanted: Type) -> bool:
    """Whether a value of one type can be stored as the other, as it is."""
    return given == wanted or (
        given.is_number and wanted in NUMBERS and widest(given, wanted) == wanted
    )
