"""Checks parameters, inputs and variables, and makes their symbols."""

from collections.abc import Sequence

from desktop_des.language import arrays, tree
from desktop_des.language.check import hints
from desktop_des.language.check.conversions import fit
from desktop_des.language.check.effects import effects_of
from desktop_des.language.check.fields import check_text
from desktop_des.language.check.kinds import type_at
from desktop_des.language.check.scope import AlreadyReportedError, Names, Scope, name_error
from desktop_des.language.check.tables import input_symbol, parameter_symbol
from desktop_des.language.constants import is_literal, value_of
from desktop_des.language.diagnostics import Place, TextError
from desktop_des.language.limits import MAX_SLOTS
from desktop_des.language.symbols import canonical, keys_of
from desktop_des.language.types import (
    EntityType,
    Field,
    Type,
    width_of,
)
from desktop_des.model.records import Input, Model, Parameter, Slot, Variable
from desktop_des.model.refs import SYMBOLS, Ref
from desktop_des.model.values import MAX_DIMENSIONS
from desktop_des.support.spelling import did_you_mean

MAX_ELEMENTS = 10_000_000
MAX_TRACKED_ELEMENTS = 100_000
MAX_TOTAL_ELEMENTS = 50_000_000  # of all parameters, inputs and variables
MAX_TOTAL_TRACKED = 1_000_000
_DEFAULT_FIELDS = (Slot(name="value", type="real"),)


def declare(model: Model, names: Names) -> None:
    names.undefined_yet = set(map(canonical, model.names("variable")))
    elements = tracked = 0
    records = model.by_ref(*SYMBOLS)
    # A formula can use the inputs, and the variables can use it.
    names.undefined_formulas = {canonical(each.name) for each in model.parameters if each.formula}
    for owner, record in sorted(records.items(), key=lambda pair: _stage(pair[1])):
        name = canonical(record.name)
        if name in names.symbols or name in names.invalid:
            names.error(f"'{name}' is declared twice. Rename one.", Place(owner, "name"))
        elif error := name_error(record.name):
            names.error(error, Place(owner, "name"))
        elif elements > MAX_TOTAL_ELEMENTS or tracked > MAX_TOTAL_TRACKED:
            names.invalid.add(name)
        else:
            with names.reporting():
                names.symbols[name] = symbol = _symbol(owner, record, model, names)
                elements += symbol.size * symbol.type.width
                tracked += 0 if _is_plain(symbol) else symbol.size
                _refuse_total(elements, MAX_TOTAL_ELEMENTS, "elements", owner)
                _refuse_total(
                    tracked, MAX_TOTAL_TRACKED, "queues, tallies and tracked values", owner
                )
            if name not in names.symbols:
                names.invalid.add(name)
        names.undefined_yet.discard(name)


def _stage(record: Parameter | Input | Variable) -> int:
    return 2 if isinstance(record, Variable) else 1 if getattr(record, "formula", "") else 0


def _is_plain(symbol: tree.Symbol) -> bool:
    return symbol.type.is_value and not symbol.tracked


def _refuse_total(total: int, limit: int, what: str, owner: Ref) -> None:
    if total > limit:
        message = f"This brings the model to {total:,} {what}; the limit is {limit:,} in all."
        raise TextError(f"{message} Make its arrays smaller.", Place(owner))


def _symbol(
    owner: Ref, record: Parameter | Input | Variable, model: Model, names: Names
) -> tree.Symbol:
    if isinstance(record, Variable):
        return _variable(owner, record, names)
    if isinstance(record, Parameter):
        return parameter_symbol(owner, record, names)
    return input_symbol(owner, record, model, names)


def _variable(owner: Ref, record: Variable, names: Names) -> tree.Symbol:
    type = type_at(names, record.type, Place(owner, "type"))
    symbol = tree.Symbol(owner, record.name, type, tracked=record.tracked)
    if isinstance(type, EntityType) and record.tracked:
        message = "An entity has no statistics. Turn this off, and track a number instead."
        raise TextError(message, Place(owner, "track"))
    _give_shape(symbol, record, names)
    if symbol.type == Type.QUEUE:
        _give_fields(symbol, record, names)
    if symbol.type.is_value:
        with names.reporting():
            symbol.initial = _initial(symbol, record.initial, names)
    elif record.initial.strip() not in ("", "0"):
        message = f"A {record.type} starts empty. Remove this, and fill it in the first event."
        names.error(message, Place(owner, "initial"))
    return symbol


def _give_shape(symbol: tree.Symbol, record: Variable, names: Names) -> None:
    place = Place(symbol.owner, "shape")
    if len(record.shape) > MAX_DIMENSIONS:
        raise TextError(
            f"An array has at most {MAX_DIMENSIONS} dimensions, not {len(record.shape)}.", place
        )
    for item, text in enumerate(record.shape):
        here, kind = Place(symbol.owner, "shape", item), names.kind(canonical(text.strip()))
        symbol.axes += (kind,)
        size: tree.Expr = (
            tree.Const(Type.INT, here, len(kind.words))
            if kind
            else check_text(Scope(names, "constant"), text, here)
        )
        extent = int(value_of(fit(size, Type.INT, "A size")) or 0)
        if extent < 1:
            raise TextError(f"A size must be at least 1, not {extent}.", size.place)
        symbol.extents += (size,)
        symbol.shape += (extent,)
    plain = _is_plain(symbol)
    limit = MAX_ELEMENTS if plain else MAX_TRACKED_ELEMENTS
    limit //= symbol.type.width
    if symbol.size > limit:
        which = "an array" if plain else "an array of queues, tallies or tracked values"
        message = f"This has {symbol.size:,} elements; the limit for {which} is {limit:,}."
        raise TextError(message, place)


def _give_fields(symbol: tree.Symbol, record: Variable, names: Names) -> None:
    before, symbol.order = len(names.diagnostics), record.order
    symbol.fields = check_slots(record.fields or _DEFAULT_FIELDS, symbol.owner, "fields", names)
    if len(names.diagnostics) > before:
        raise AlreadyReportedError
    if record.order in ("ascending", "descending"):
        known = keys_of(symbol.fields)
        wanted = [canonical(key.strip()) for key in record.keys] or (
            list(known) if len(known) == 1 else []
        )
        symbol.by = tuple(known[key] for key in dict.fromkeys(wanted) if key in known)
        if unknown := [key for key in wanted or [""] if key not in known]:
            names.error(
                f"Say which field the queue is ordered by: {', '.join(known)}."
                + did_you_mean(unknown[0], known),
                Place(symbol.owner, "by"),
            )


def check_slots(slots: Sequence[Slot], owner: Ref, field: str, names: Names) -> tuple[Field, ...]:
    """A queue's fields, or the parameters of an event or a function."""
    if len(slots) > MAX_SLOTS:
        names.error(
            f"There can be at most {MAX_SLOTS} {field}, not {len(slots)}.", Place(owner, field)
        )
    seen: set[str] = set()
    for item, slot in enumerate(slots):
        name = canonical(slot.name)
        error = name_error(slot.name)
        if name in seen:
            error = f"'{name}' is listed twice. Rename one."
        elif field == "parameters":
            error = error or names.clash(name)
        if error:
            names.error(error, Place(owner, field, item))
        seen.add(name)
        with names.reporting():
            type_at(names, slot.type, Place(owner, field, item), "value")
    fields = names.fields_of(slots)
    if len(slots) <= MAX_SLOTS < (width := width_of(fields)):
        names.error(
            f"With the attributes of each entity, these {field} come to {width} numbers; "
            f"the limit is {MAX_SLOTS}. Have fewer entities here, or fewer attributes.",
            Place(owner, field),
        )
    return fields


def _initial(symbol: tree.Symbol, text: str, names: Names) -> tree.Expr | None:
    if not text.strip():
        return None
    scope = Scope(names, stream_owner=f"variable {symbol.name}")
    place = Place(symbol.owner, "initial")
    value = check_text(scope, text, place, number=False)
    if not (symbol.shape and arrays.is_array(value)):
        return fit(check_text(scope, text, place, stored=True), symbol.type, symbol.name)
    is_variable = isinstance(value, tree.Item) and value.symbol.kind == "variable"
    if is_variable or arrays.is_ragged(value) or arrays.shape_of(value) != symbol.shape:
        message = f"To fill this array, name a parameter of shape {list(symbol.shape)}"
        raise TextError(f"{message}, or write such a list.", value.place)
    if not isinstance(value, tree.Row) and effects_of(value).acts:
        raise TextError(hints.UNSTEADY, value.place)
    if not (symbol.type == Type.BOOL and _holds_bits(value)):
        fit(tree.Current(arrays.element_type(value), value.place), symbol.type, symbol.name)
    return value


def _holds_bits(array: tree.Expr) -> bool:
    if isinstance(array, tree.Row):
        return all(map(_holds_bits, array.elements))
    if isinstance(array, tree.Item) and arrays.is_array(array):
        return array.symbol.type == Type.INT and set(array.symbol.values) <= {0, 1}
    return array.type == Type.INT and is_literal(array) and value_of(array) in (0, 1)
