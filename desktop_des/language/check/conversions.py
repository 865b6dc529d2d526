"""Which types fit which, and the conversions that make them fit."""

from desktop_des.language import tree
from desktop_des.language.constants import is_literal, value_of
from desktop_des.language.diagnostics import TextError
from desktop_des.language.types import KindType, Type, widest


def convert(value: tree.Expr, type: Type) -> tree.Expr:
    """`value` as a wider type, or as a truth value."""
    if value.type == type:
        return value
    if isinstance(value, tree.Const) and not isinstance(value.type, KindType):
        return tree.Const(type, value.place, type.cast(value.value))
    if type == Type.REAL and may_be_fraction(value):
        return _in_reals(value)
    return tree.Convert(type, value.place, value)


def common_type(*types: Type) -> Type:
    """Of values that are alternatives to one another. An entity goes only with an entity."""
    if len(set(types)) == 1 or not all(type.is_number for type in types):
        return types[0]
    return widest(*types)


def fit(value: tree.Expr, type: Type, holder: str, text: str = "") -> tree.Expr:
    """`value` ready to be stored in `holder`, unless that would lose something.

    With the value's `text`, the advice can say just what to write.
    """
    if value.type == type:
        return value
    if isinstance(type, KindType) or not (type.is_number and value.type.is_number):
        advice = _to_own_type(value.type, type)
        raise TextError(
            f"{holder} is {type.noun}, but this is {value.type.noun}.{advice}", value.place
        )
    if widest(value.type, type) == type:
        return convert(value, type)
    if (
        type == Type.BOOL
        and value.type == Type.INT
        and is_literal(value)
        and value_of(value) in (0, 1)
    ):
        return convert(value, type)
    advice = "Compare it, as in x > 0." if type == Type.BOOL else _to_int(value, text)
    raise TextError(
        f"{holder} is {type.noun}, but this is {value.type.noun}. {advice}", value.place
    )


def _to_own_type(given: Type, wanted: Type) -> str:
    if not given.is_number:
        return " Choose one of its attributes, such as .id."
    if not isinstance(wanted, KindType):
        return " Pass one on, or make one with new_entity()."
    words = ", ".join(wanted.words[:8])
    return f" Write one of {words}; or {wanted.name}(i) for the value at position i."


def _to_int(value: tree.Expr, text: str) -> str:
    if isinstance(value, tree.Current):  # a field of a queue, or a table that fills an array
        return "Make it a real."
    if any(isinstance(part, tree.Current) for part in tree.walk(value)):
        # After += or *=, int() round the right side alone would give another answer.
        return "Make it a real, or write the change out with '=' and put int() round its value."
    if isinstance(value, tree.Binary) and value.operator == "//":
        remedy = f"Write 'int({text})'." if text else "Put int() round all of this."
        return f"With a real on either side, // gives a real. {remedy}"
    example = f", as in 'int({text})'" if text else ""
    return f"Use int() to drop the fraction or round() for the nearest{example}."


def may_be_fraction(value: tree.Expr) -> bool:
    """Whether an int expression rests on a power whose exponent could turn out negative."""
    match value:
        case tree.Binary(type=Type.INT, operator="%" | "//"):
            return False  # these are about the last digits, which reals would lose
        case tree.Binary(type=Type.INT):
            if value.operator == "**" and value_of(value.right) is None:
                return True
            return may_be_fraction(value.left) or may_be_fraction(value.right)
        case tree.Unary(type=Type.INT):
            return may_be_fraction(value.operand)
        case tree.Choice(type=Type.INT):
            return may_be_fraction(value.then) or may_be_fraction(value.otherwise)
        case tree.Call(type=Type.INT, name="abs" | "min" | "max"):
            return any(map(may_be_fraction, value.arguments))
    return False


def _in_reals(value: tree.Expr) -> tree.Expr:
    """Where a real is wanted anyway, 2 ** n may be 0.5, as it is in Python."""
    place = value.place
    match value:
        case tree.Binary():
            left, right = convert(value.left, Type.REAL), convert(value.right, Type.REAL)
            return tree.Binary(Type.REAL, place, value.operator, left, right)
        case tree.Unary():
            return tree.Unary(Type.REAL, place, value.operator, convert(value.operand, Type.REAL))
        case tree.Choice():
            then, otherwise = convert(value.then, Type.REAL), convert(value.otherwise, Type.REAL)
            return tree.Choice(Type.REAL, place, value.condition, then, otherwise)
    assert isinstance(value, tree.Call)
    return tree.Call(
        Type.REAL, place, value.name, tuple(convert(x, Type.REAL) for x in value.arguments)
    )
