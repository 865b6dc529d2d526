"""The names of a variable's elements, as results give them."""

import itertools
from collections.abc import Iterator

import numpy as np

from desktop_des.language.symbols import Symbol
from desktop_des.language.values import as_word


def element_names(variable: Symbol) -> Iterator[str]:
    """`Q`, or `Q[0]`, `Q[1]` …, or `A[0,0]`, `A[0,1]` …, or `wait[urgent]` …"""
    name, shape = variable.name, variable.shape
    if not shape:
        return iter([name])
    kinds = map(variable.axis, range(len(shape)))
    indices = (k.words if k else map(str, range(n)) for k, n in zip(kinds, shape, strict=True))
    return (f"{name}[{','.join(each)}]" for each in itertools.product(*indices))


def element_name(variable: Symbol, element: int) -> str:
    name, shape = variable.name, variable.shape
    indices = enumerate(np.unravel_index(element, shape)) if shape else ()
    words = [str(as_word(int(index), variable.axis(dimension))) for dimension, index in indices]
    return f"{name}[{','.join(words)}]" if shape else name
