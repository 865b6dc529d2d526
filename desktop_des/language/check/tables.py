"""Makes the symbols of parameters and inputs, whose values are all known before the run."""

from math import prod

from desktop_des.data.inputs import values_of, without_private_text
from desktop_des.language import arrays, tree
from desktop_des.language.check.conversions import fit
from desktop_des.language.check.fields import check_text
from desktop_des.language.check.kinds import type_at
from desktop_des.language.check.scope import Names, Scope
from desktop_des.language.constants import elements_of
from desktop_des.language.diagnostics import Place, TextError
from desktop_des.language.symbols import canonical
from desktop_des.language.types import KindType, Type, type_of, widest
from desktop_des.model.records import Input, Model, Parameter
from desktop_des.model.refs import Ref
from desktop_des.model.values import Scalar, flatten, shape_of
from desktop_des.support.errors import ModelError

MAX_WORKED_OUT = 10_000  # elements of a formula, which is worked out again at each edit
_MOST_PADDED = 10_000_000


def parameter_symbol(owner: Ref, record: Parameter, names: Names) -> tree.Symbol:
    wanted = type_at(names, record.type, Place(owner, "type"), "number") if record.type else None
    if record.formula:
        return _from_formula(owner, record, wanted, names)
    place, shape = Place(owner, "value"), shape_of(record.value)
    given = flatten(record.value)
    if words := [canonical(word) for word in given if isinstance(word, str)]:
        type = wanted or _kind_of(words, place, names)
        values = _positions(given, type, place, names)
    else:
        type, values = widest(*{type_of(value) for value in given}), given
        type = fit(tree.Current(type, place), wanted, record.name).type if wanted else type
    symbol = tree.Symbol(owner, record.name, type, shape, values=values)
    if len(values) < prod(shape):
        _pad_rows(symbol, tuple(map(len, record.value)))
    return symbol


def _pad_rows(symbol: tree.Symbol, lengths: tuple[int, ...]) -> None:
    if symbol.size > _MOST_PADDED:
        raise TextError(
            f"With every row as long as the longest, this would have {symbol.size:,} elements; "
            f"the limit is {_MOST_PADDED:,}. Make the long rows parameters of their own.",
            Place(symbol.owner, "value"),
        )
    values, padded = iter(symbol.values), list[Scalar]()
    for length in lengths:
        padded += [next(values) for _ in range(length)] + [0] * (symbol.shape[1] - length)
    symbol.values, symbol.row_lengths = padded, lengths


def _kind_of(words: list[str], place: Place, names: Names) -> Type:
    kinds = names.words.get(words[0], [])
    if not kinds:
        advice = names.did_you_mean(words[0], names.words) or " Declare it under Kinds."
        raise TextError(f"'{words[0]}' is not a number, or a value of any kind.{advice}", place)
    fitting = [kind for kind in kinds if set(words) <= set(kind.words)]
    if len(fitting) > 1:
        which = " or ".join(kind.noun for kind in fitting[:2])
        raise TextError(f"This could be {which}. Give it a type to say which.", place)
    return (fitting or kinds)[0]


def _positions(given: list[Scalar | str], type: Type, place: Place, names: Names) -> list[Scalar]:
    words = type.words if isinstance(type, KindType) else ()
    places = {word: position for position, word in enumerate(words)}
    for value in given:
        if canonical(str(value)) not in places:
            listed = f" Write one of {', '.join(words[:12])}." if words else ""
            advice = names.did_you_mean(str(value), words) or listed
            raise TextError(f"'{value}' is not {type.noun}.{advice}", place)
    return [places[canonical(str(value))] for value in given]


def _from_formula(owner: Ref, record: Parameter, wanted: Type | None, names: Names) -> tree.Symbol:
    place = Place(owner, "formula")
    if record.value is not None:
        raise TextError("Give a parameter either a value or a formula.", place)
    formula = check_text(Scope(names, "constant"), record.formula, place, number=False)
    shape, type = arrays.shape_of(formula), arrays.element_type(formula)
    if arrays.is_ragged(formula) or not 0 < prod(shape) <= MAX_WORKED_OUT:
        raise TextError(
            f"A formula gives from 1 to {MAX_WORKED_OUT:,} values, in rows of one length. "
            "Do the arithmetic where each value is used.",
            place,
        )
    if (values := elements_of(formula)) is None:
        message = "An element of this cannot be worked out. Look for a division by zero."
        raise TextError(message, place)
    type = fit(tree.Current(type, formula.place), wanted, record.name).type if wanted else type
    zeros = [tree.Const(Type.INT, place, 0)] * len(shape)
    extents = tuple(arrays.length_of(formula, zeros[:depth]) for depth in range(len(shape)))
    return tree.Symbol(owner, record.name, type, shape, values, extents=extents, initial=formula)


def input_symbol(owner: Ref, record: Input, model: Model, names: Names) -> tree.Symbol:
    if record.type and not names.kind(canonical(record.type)):
        raise TextError(f"There is no kind '{record.type}'. Clear this.", Place(owner, "type"))
    try:
        data = values_of(record, model)
    except ModelError as error:
        message = without_private_text(error, record, model.folder)
        raise TextError(message, Place(owner, "file")) from None
    type = names.kind(canonical(data.kind)) or (Type.INT if data.whole else Type.REAL)
    rows = len(data.values) // (data.width or 1)
    shape = (rows, data.width) if data.width else (rows,)
    return tree.Symbol(owner, record.name, type, shape, values=data.values, repeats=record.repeat)
