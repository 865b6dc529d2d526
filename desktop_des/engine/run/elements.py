"""The names of a variable's elements, as results give them."""

import itertools
from collections.abc import Iterator

import numpy as np

from desktop_des.language.symbols import Symbol


def element_names(variable: Symbol) -> Iterator[str]:
    """`Q`, or `Q[0]`, `Q[1]` …, or `A[0,0]`, `A[0,1]` …"""
    name, shape = variable.name, variable.shape
    if not shape:
        return iter([name])
    return (f"{name}[{','.join(map(str, i))}]" for i in itertools.product(*map(range, shape)))


def element_name(variable: Symbol, element: int) -> str:
    name, shape = variable.name, variable.shape
    return f"{name}[{','.join(map(str, np.unravel_index(element, shape)))}]" if shape else name
