"""What a model declares, and the spelling of its names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from typing import NamedTuple

from desktop_des.language.types import EntityType, Field, KindType, Type
from desktop_des.model.records import QueueOrder
from desktop_des.model.refs import Kind, Ref
from desktop_des.model.values import Scalar
from desktop_des.support.shortening import cut


class Key(NamedTuple):
    """What a queue's items are ordered or searched by."""

    field: int
    type: Type
    attribute: int | None = None  # of the entity in that field


@dataclass(eq=False, slots=True)
class Symbol:
    """A parameter, input or variable. `type` is that of one element."""

    owner: Ref
    name: str
    type: Type
    shape: tuple[int, ...] = ()
    values: Sequence[Scalar] = ()  # of a parameter or input, flattened
    axes: tuple[KindType | None, ...] = ()  # the kind, if any, that each index is of
    row_lengths: tuple[int, ...] = ()  # if they differ; `values` then has the rows padded
    tracked: bool = False
    repeats: bool = False  # an input that is read round and round
    fields: tuple[Field, ...] = ()
    order: QueueOrder = "fifo"
    by: tuple[Key, ...] = ()  # of a ranked queue

    @property
    def kind(self) -> Kind:
        return self.owner.kind

    @property
    def measured(self) -> bool:
        """Whether a run's results hold its statistics. A tally is measured even if untracked."""
        return self.tracked or self.type == Type.TALLY

    def axis(self, dimension: int) -> KindType | None:
        return self.axes[dimension] if self.axes else None

    @property
    def size(self) -> int:
        return prod(self.shape)


def canonical(name: str) -> str:
    """A name as Python's parser reads it, to which the micro sign and mu are one letter."""
    return name if name.isascii() else unicodedata.normalize("NFKC", name)


def is_else(condition: str) -> bool:
    """Whether an edge's condition is the word `else`, with or without a comment."""
    return re.sub(r"#.*", "", condition).strip() == "else"


def counter_of(each: str) -> str:
    """The name that an edge's `for` counts with, even if the rest of its text is wrong."""
    found = re.match(r"[\s(]*(?:for\s+)?(\w*)", re.sub(r"#.*", "", each))
    return canonical(found[1]) if found else ""


def in_one_line(expression: str) -> str:
    """For quoting in a sentence: without its comments, and cut short if it is very long."""
    return cut(" ".join(re.sub(r"(?m)#[^\"']*$", "", expression).split()), 200)


def as_written(local: str) -> str:
    """A local's name without the ending that keeps it apart from others. Ours count from 0."""
    return re.split("[#@]", local)[0]


def keys_of(fields: Sequence[Field]) -> dict[str, Key]:
    """By their names. An entity's attribute is `e.grade`, or `grade` where that is clear."""
    keys, attributes = {}, defaultdict(list)
    for place, field in enumerate(fields):
        name = canonical(field.name)
        if isinstance(field.type, EntityType):
            keys[name] = Key(place, Type.INT, 0)
            for index, attribute in enumerate(field.type.attributes):
                keys[f"{name}.{attribute.name}"] = key = Key(place, attribute.type, index)
                attributes[attribute.name].append(key)
        else:
            keys[name] = Key(place, field.type)
    return keys | {
        n: found[0] for n, found in attributes.items() if len(found) == 1 and n not in keys
    }
