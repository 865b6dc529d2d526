"""The table of built-ins, read by the checker, the editor's help and the manual."""

from desktop_des.language.measures import MEASURES
from desktop_des.language.signatures import Builtin
from desktop_des.language.types import Type
from desktop_des.language.variates import DRAWS, VARIATES

# fmt: off
BUILTINS = (
    Builtin("value", "clock", (), "The time now."),
    Builtin("value", "inf", (), "Infinity. An infinite delay schedules nothing."),
    Builtin("value", "pi", (), "3.14159…"),
    Builtin("maths", "abs", ("x",), "The size of x, without its sign."),
    Builtin("maths", "min", ("a", "b", "…"), "The smallest argument, or element of one array."),
    Builtin("maths", "max", ("a", "b", "…"), "The largest argument, or element of one array."),
    Builtin("maths", "int", ("x",), "x with its fraction dropped.", Type.INT),
    Builtin("maths", "float", ("x",), "x as a real."),
    Builtin("maths", "round", ("x",), "The nearest int; halves go to the even one.", Type.INT),
    Builtin("maths", "floor", ("x",), "The largest int not above x.", Type.INT),
    Builtin("maths", "ceil", ("x",), "The smallest int not below x.", Type.INT),
    Builtin("maths", "sqrt", ("x",), "The square root.", needs="x ≥ 0"),
    Builtin("maths", "exp", ("x",), "e to the power x."),
    Builtin("maths", "log", ("x",), "The natural logarithm.", needs="x > 0"),
    Builtin("maths", "sin", ("x",), "The sine of x radians.", needs="a finite x"),
    Builtin("maths", "cos", ("x",), "The cosine of x radians.", needs="a finite x"),
    Builtin("array", "sum", ("values",), "All the values added up."),
    Builtin("array", "argmin", ("values",), "The index of the first smallest value.", Type.INT),
    Builtin("array", "argmax", ("values",), "The index of the first largest value.", Type.INT),
    Builtin("array", "any", ("values",), "Whether at least one value is true.", Type.BOOL),
    Builtin("array", "all", ("values",), "Whether every value is true.", Type.BOOL),
    Builtin("run", "count", ('"Event"',), "Times the event has run, this one included.",
            Type.INT),
    Builtin("run", "pending", ('"Event"',), "How many of the event are scheduled or waiting.",
            Type.INT),
    Builtin("run", "remaining", ('"Event"', "…"),
            "The time until the first that has these arguments is due, or inf."),
    Builtin("run", "new_entity", (), "A new entity, with the next id and its initial attributes."),
    Builtin("run", "halt", (), "Ends the run after this event and its edges.", Type.NOTHING),
    Builtin("statistic", "len", ("x",),
            "Items in a queue, input or array, or observations in a tally.", Type.INT),
    *(Builtin("statistic", each.name, ("x",), each.summary) for each in MEASURES.values()),
    Builtin("queue", "put", ("values",), "Adds an item: one value for each field.", Type.NOTHING),
    Builtin("queue", "take", (),
            "Removes the next item, or with field=value the first match, and gives its fields."),
    Builtin("queue", "peek", (), "Gives the next item's fields and leaves it there."),
    Builtin("queue", "take_last", (), "Removes the item that would come out last."),
    Builtin("queue", "remove", ("field=value",),
            "Removes the first item that matches; gives whether there was one.", Type.BOOL),
    Builtin("queue", "clear", (), "Removes every item.", Type.NOTHING),
    Builtin("tally", "record", ("x",), "Adds an observation.", Type.NOTHING),
    Builtin("input", "next", (), "The next value not yet read."),
    Builtin("input", "has_next", (), "Whether a value is left to read.", Type.BOOL),
    Builtin("input", "sample", (), "One of the values, at random."),
    *VARIATES,
    DRAWS["nhpp"],
    Builtin("compound", "by_period", ("lengths", "a", "b", "…"),
            "a in the first period of time, b in the second, and so on.", needs="lengths > 0"),
    Builtin("compound", "mixture", ("weights", "a", "b", "…"),
            "One of a, b and so on, chosen in proportion to the weights."),
    Builtin("compound", "truncate", ("x", "low", "high"),
            "Draws x again until it is from low to high.", needs="low ≤ high"),
    DRAWS["empirical"],
)
# fmt: on

METHOD_GROUPS = ("queue", "tally", "input")
WITH_METHODS = (Type.QUEUE, Type.TALLY, Type.INPUT)
# Methods that give the fields of a queue's item, and those that use something up.
ITEM_METHODS = ("take", "take_last", "peek", "item")  # the last is written q[i]
CONSUMING_METHODS = ("take", "take_last", "remove", "next")
FORMS = {builtin.form: builtin for builtin in BUILTINS}
VALUES = {builtin.name for builtin in BUILTINS if builtin.group == "value"}
FUNCTIONS = {b.name: b for b in BUILTINS if b.group not in ("value", *METHOD_GROUPS)}


def forms_of(name: str) -> list[Builtin]:
    return [builtin for builtin in BUILTINS if builtin.name == name]


def methods_of(type: Type) -> dict[str, Builtin]:
    return {builtin.name: builtin for builtin in BUILTINS if builtin.group == type.name}
