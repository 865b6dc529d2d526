"""Values of a model's own types, as they are read from a run and shown to people."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from desktop_des.language.types import EntityType, Field, KindType, Type
from desktop_des.model.values import Scalar
from desktop_des.support.numbers import show

_MOST_WORDS = 2  # of an entity's kinds, that are said with it


class Word(int):
    """A value of a kind. It is its position in arithmetic, and its word in text."""

    word: str

    def __new__(cls, position: int, word: str) -> "Word":
        made = super().__new__(cls, position)
        made.word = word
        return made

    def __getnewargs__(self) -> tuple[Any, ...]:
        return int(self), self.word

    def __repr__(self) -> str:
        return self.word

    __str__ = __repr__


class Entity(NamedTuple):
    type: EntityType
    values: tuple[Scalar, ...]  # of its attributes, the id first
    noun: str = "entity"

    @property
    def id(self) -> int:
        return int(self.values[0])

    @property
    def attributes(self) -> dict[str, Scalar]:
        return {f.name: value for f, value in zip(self.type.attributes, self.values, strict=True)}

    def __str__(self) -> str:
        """Such as `patient 17, urgent`."""
        if not self.id:
            return f"no {self.noun}"
        words = [str(value) for value in self.values if isinstance(value, Word)]
        return ", ".join([f"{self.noun} {self.id}", *words[:_MOST_WORDS]])


# None is no data.
Reading = Scalar | Entity | None


def as_word(position: int, type: Type | None) -> int:
    """Unchanged, unless it is of a kind."""
    if isinstance(type, KindType) and 0 <= position < len(type.words):
        return Word(position, type.words[position])
    return position


def named_after(values: Sequence[Reading], fields: Sequence[Field]) -> tuple[Reading, ...]:
    """An entity goes by the name of what holds it, unless that is only a letter or two."""
    return tuple(
        value._replace(noun=field.name) if isinstance(value, Entity) and field.name[2:] else value
        for value, field in zip(values, fields, strict=False)
    )


def plain(value: Reading) -> Any:
    """As JSON has it: a kind's value is its word, and an entity an object."""
    if isinstance(value, Entity):
        return {name: plain(each) for name, each in value.attributes.items()}
    return value.word if isinstance(value, Word) else value


def in_full(entity: Entity) -> str:
    """Such as `patient 17: born 3.5, grade urgent`."""
    _, *others = entity.attributes.items()
    return f"{entity.noun} {entity.id}: {', '.join(f'{name} {show(x)}' for name, x in others)}"
