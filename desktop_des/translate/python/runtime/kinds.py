"""Kinds and entities."""

import copy
from collections.abc import Iterator
from typing import Any, ClassVar


class Word(int):
    """A value of a kind: its position in arithmetic, and its word in text."""

    word: str
    among: "Kind"

    def __repr__(self) -> str:
        return self.word


class Kind:
    """Its values are its attributes, as in `Grade.urgent`, and `Grade(0)` is the first."""

    def __init__(self, *words: str) -> None:
        self.__values = [Word(position) for position in range(len(words))]
        for value, word in zip(self.__values, words, strict=True):
            value.word, value.among = word, self
            if not word.startswith("_"):
                setattr(self, word, value)

    def __iter__(self) -> Iterator[Word]:
        return iter(self.__values)

    def __call__(self, position: int) -> Word:
        if not 0 <= position < len(self.__values):
            raise IndexError(f"{position} is not a position among {self.__values}")
        return self.__values[position]


class Identified:
    """Two entities are equal if their ids are."""

    ATTRIBUTES: ClassVar[dict[str, str]] = {}  # what the results call each
    id = 0

    def __eq__(self, other: object) -> bool:
        return self.id == other.id if isinstance(other, Identified) else NotImplemented


def copied(entity: Any) -> Any:
    """An entity is a value, so storing it or passing it on makes a copy."""
    return copy.copy(entity)
