"""The shape and the elements of an array value: a declared array, a list, or arithmetic on them."""

from collections.abc import Sequence

from desktop_des.language import tree
from desktop_des.language.diagnostics import Place
from desktop_des.language.types import Type


def is_array(value: tree.Expr) -> bool:
    return value.type in (Type.ARRAY, Type.INPUT)


def shape_of(value: tree.Expr) -> tuple[int, ...]:
    """With the parameters' present values. A single number has none."""
    if isinstance(value, tree.Row):
        return len(value.elements), *shape_of(value.elements[0])
    if isinstance(value, tree.Elementwise):
        return shape_of(value.left) or shape_of(value.right)
    return value.symbol.shape[len(value.indices) :] if isinstance(value, tree.Item) else ()


def element_type(value: tree.Expr) -> Type:
    if isinstance(value, tree.Row):
        return element_type(value.elements[0])
    if isinstance(value, tree.Elementwise):
        return value.element_type
    return value.symbol.type if isinstance(value, tree.Item) else value.type


def length_of(array: tree.Expr, outer: Sequence[tree.Expr] = ()) -> tree.Expr:
    """Of the part that `outer` picks. It is an expression, as an exported program can set it."""
    if isinstance(array, tree.Elementwise):
        return length_of(array.left if is_array(array.left) else array.right, outer)
    if isinstance(array, tree.Item):
        return tree.Method(Type.INT, array.place, "len", _part(array, outer, array.place))
    return tree.Const(Type.INT, array.place, shape_of(array)[len(outer)])


def element_of(value: tree.Expr, indices: Sequence[tree.Expr], place: Place) -> tree.Expr:
    """There is an index for each dimension. A single number is each of its own elements."""
    if isinstance(value, tree.Row):
        options = tuple(element_of(option, indices[1:], place) for option in value.elements)
        return tree.Pick(element_type(value), place, indices[0], options)
    if isinstance(value, tree.Elementwise):
        type = value.element_type
        left, right = (element_of(side, indices, side.place) for side in (value.left, value.right))
        return tree.Binary(type, place, value.operator, _widened(left, type), _widened(right, type))
    return (
        _part(value, indices, place) if isinstance(value, tree.Item) and is_array(value) else value
    )


def counters_for(array: tree.Expr) -> list[tree.Local]:
    """Locals of the language's own, one for each dimension."""
    return [
        tree.Local(_axis(array, n) or Type.INT, array.place, tree.inner_name(str(n), array.place))
        for n in range(len(shape_of(array)))
    ]


def _axis(array: tree.Expr, dimension: int) -> Type | None:
    if isinstance(array, tree.Elementwise):
        return _axis(array.left, dimension) or _axis(array.right, dimension)
    if isinstance(array, tree.Item) and is_array(array):
        return array.symbol.axis(len(array.indices) + dimension)
    return None


def is_ragged(array: tree.Expr) -> bool:
    """Whether it is a parameter whose rows differ in length, or one of those rows."""
    return isinstance(array, tree.Item) and is_array(array) and bool(array.symbol.row_lengths)


def loops_over(array: tree.Expr, counters: Sequence[tree.Local]) -> list[tree.For]:
    place = array.place
    zero, one = tree.Const(Type.INT, place, 0), tree.Const(Type.INT, place, 1)
    return [
        tree.For(place, counter, zero, length_of(array, counters[:depth]), one, ())
        for depth, counter in enumerate(counters)
    ]


def _part(array: tree.Item, indices: Sequence[tree.Expr], place: Place) -> tree.Item:
    symbol, indices = array.symbol, (*array.indices, *indices)
    type = symbol.type if len(indices) == len(symbol.shape) else Type.ARRAY
    return tree.Item(type, place, symbol, indices)


def _widened(value: tree.Expr, type: Type) -> tree.Expr:
    return value if value.type == type else tree.Convert(type, value.place, value)
