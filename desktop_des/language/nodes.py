"""What the checked tree and the core have in common: nodes that can be walked."""

from collections.abc import Iterable, Iterator
from typing import Any


class BaseNode:
    """The base of every node, by which a walk tells a node's children from its other fields."""

    __slots__ = ()


def field_names(node: Any) -> Iterable[str]:
    names: Iterable[str] = node.__dataclass_fields__
    return names


def children(node: Any) -> Iterator[Any]:
    for name in node.__dataclass_fields__:
        value = getattr(node, name)
        for part in value if isinstance(value, tuple) else (value,):
            if isinstance(part, BaseNode):
                yield part


def walk(*roots: Any) -> Iterator[Any]:
    """Every node, each before its children."""
    waiting = list(reversed(roots))
    while waiting:
        node = waiting.pop()
        yield node
        waiting.extend(reversed(list(children(node))))
