"""Checks calls of built-in functions, variates and methods."""

import ast
from dataclasses import replace
from itertools import zip_longest

from desktop_des.language import arrays, tree
from desktop_des.language.builtins import (
    FUNCTIONS,
    ITEM_METHODS,
    WITH_METHODS,
    forms_of,
    methods_of,
)
from desktop_des.language.check import foreign_syntax, hints
from desktop_des.language.check.arguments import bind, draw, match, row_of, stream_of, usage
from desktop_des.language.check.compounds import check_compound
from desktop_des.language.check.conversions import convert, fit, may_be_fraction
from desktop_des.language.check.entities import id_of
from desktop_des.language.check.reductions import check_reduction
from desktop_des.language.check.text import TextChecker
from desktop_des.language.constants import is_literal, value_of
from desktop_des.language.measures import MEASURES
from desktop_des.language.signatures import Builtin
from desktop_des.language.symbols import canonical, keys_of
from desktop_des.language.types import EntityType, KindType, Type, widest
from desktop_des.model.records import Event
from desktop_des.support.spelling import did_you_mean

_OBSERVING_METHODS = ("peek", "has_next")


def check_call(checker: TextChecker, node: ast.Call) -> tree.Expr:
    if isinstance(node.func, ast.Attribute):
        return _method(checker, node, node.func)
    if not isinstance(node.func, ast.Name):
        raise checker.error("Only a function can be called. Is a '*' missing?", node)
    if checker.scope.names.has_function(node.func.id):
        return _own_function(checker, node, checker.scope.names.function(node.func.id))
    if kind := checker.scope.names.kind(node.func.id):
        return _narrowed(checker, node, kind)
    builtin = FUNCTIONS.get(node.func.id)
    if builtin is None:
        if node.func.id == "unconverted" and node.args:  # the mark that an import leaves
            why = getattr(node.args[-1], "value", "")
            raise checker.error(
                f"The import could not convert this: {why!s:.200}. Rewrite it.", node
            )
        raise checker.error(_unknown_function(checker, node, node.func.id), node.func)
    if builtin.group == "array" or (builtin.name in ("min", "max") and len(node.args) == 1):
        return check_reduction(checker, node, builtin.name)
    if builtin.group == "variate":
        return _variate(checker, node, builtin.name)
    if builtin.group == "compound":
        _require(checker, node, acts=builtin.name != "by_period")
        return check_compound(checker, node, builtin)
    if builtin.group == "statistic":
        return _statistic(checker, node, builtin)
    if builtin.group == "run":
        return _about_run(checker, node, builtin)
    return _mathematics(checker, node, builtin)


def _narrowed(checker: TextChecker, node: ast.Call, kind: KindType) -> tree.Expr:
    last, place = len(kind.words) - 1, checker.source.place(node)
    if len(node.args) != 1 or node.keywords:
        raise checker.error(f"Write {kind.name}(i), where i is a position from 0 to {last}.", node)
    position = checker.whole(node.args[0], f"The position of {kind.noun}")
    if is_literal(position) and not 0 <= (value_of(position) or 0) <= last:
        raise checker.error(f"The values of {kind.name} are at positions 0 to {last}.", node)
    return tree.Convert(kind, place, position)


def _own_function(checker: TextChecker, node: ast.Call, function: tree.Function) -> tree.Expr:
    effects, parameters = function.effects, function.parameters
    if effects.acts or effects.reads:
        _require(checker, node, acts=effects.acts)
    given = match(node, [canonical(parameter.name) for parameter in parameters])
    if given is None:
        signature = f"{function.name}({', '.join(parameter.name for parameter in parameters)})"
        raise checker.error(f"Give one value for each parameter: {signature}.", node)
    stream = checker.own_stream() if effects.draws else ""
    arguments = tuple(
        fit(checker.stored(value), slot.type, f"{function.name}'s parameter {slot.name}")
        for slot, value in zip(parameters, given, strict=True)
    )
    place, folding = checker.source.place(node), checker.folding()
    return tree.FunctionCall(function.result, place, function, arguments, stream, folding)


def _unknown_function(checker: TextChecker, node: ast.Call, name: str) -> str:
    if symbol := checker.scope.names.symbols.get(name):
        return hints.not_a_function(symbol)
    if name in checker.scope.names.events:
        return f"{name} is an event. To schedule it, draw an edge to it."
    if hint := hints.about_lone_argument(checker, name, node):
        return f"Unknown function '{name}'. {hint}"
    if name == "range":
        return "range() belongs in a loop heading: for i in range(n):"
    own = (*checker.scope.names.functions, *checker.scope.names.unchecked_functions)
    advice = f" Write {foreign_syntax.NAMES[name]}." if name in foreign_syntax.NAMES else ""
    return f"Unknown function '{name}'.{advice or did_you_mean(name, (*FUNCTIONS, *own))}"


def _require(checker: TextChecker, node: ast.Call, *, acts: bool) -> None:
    """Refuse a call that reads the run, or `acts` on it, where that is not allowed."""
    text = checker.source.text(node)
    if checker.scope.mode == "constant":
        message = f"This is fixed before the run, so it can use parameters but not {text}."
        raise checker.error(message, node)
    if acts and checker.scope.mode == "observe":
        raise checker.error(
            f"{text} would change the run, and this may only look at it. "
            "Do it in an event, and keep the result in a variable.",
            node,
        )


def _mathematics(checker: TextChecker, node: ast.Call, builtin: Builtin) -> tree.Expr:
    name, place = builtin.name, checker.source.place(node)
    if name in ("min", "max"):
        if len(node.args) < 2 or node.keywords:
            raise checker.error(f"{name}() compares two or more values. Write {name}(a, b).", node)
        values = [checker.number(argument) for argument in node.args]
    else:
        values = [checker.number(argument) for argument in bind(checker, node, builtin)]
    if name in ("abs", "min", "max"):
        type = widest(Type.INT, *(value.type for value in values))
        return tree.Call(type, place, name, tuple(convert(value, type) for value in values))
    if (
        builtin.result == Type.INT
        and values[0].type != Type.REAL
        and not may_be_fraction(values[0])
    ):
        return convert(values[0], Type.INT)
    argument = convert(values[0], Type.REAL)
    return argument if name == "float" else tree.Call(builtin.result, place, name, (argument,))


def _about_run(checker: TextChecker, node: ast.Call, builtin: Builtin) -> tree.Expr:
    has_values = builtin.name == "remaining" and node.args and not node.keywords
    arguments = node.args if has_values else bind(checker, node, builtin)
    place = checker.source.place(node)
    _require(checker, node, acts=builtin.name in ("halt", "new_entity"))
    if builtin.name == "halt":
        return tree.Call(Type.NOTHING, place, "halt", ())
    name, *values = arguments
    events = checker.scope.names.events
    if not (
        isinstance(name, ast.Constant) and isinstance(name.value, str) and name.value in events
    ):
        raise hints.not_an_event(checker, builtin.name, node, name)
    if builtin.name == "remaining":
        event = events[name.value]
        return tree.Remaining(Type.REAL, place, event.id, _pattern(checker, node, event, values))
    kind = builtin.name == "count"
    return tree.EventCount(Type.INT, place, "count" if kind else "pending", events[name.value].id)


def _pattern(
    checker: TextChecker, node: ast.Call, event: Event, given: list[ast.expr]
) -> tuple[tree.Expr, ...]:
    """What an event's arguments must be. One that is "*", or is left off the end, is any value."""
    slots = checker.scope.names.fields_of(event.parameters)
    if len(given) > len(slots):
        names = ", ".join(slot.name for slot in slots)
        takes = f"takes only {len(slots)} ({names})" if slots else "has no parameters"
        raise checker.error(f"{event.name} {takes}. Leave out the values after that.", node)
    return tuple(
        tree.Wildcard(slot.type, checker.source.place(node))
        if value is None or (isinstance(value, ast.Constant) and value.value == "*")
        else fit(checker.stored(value), slot.type, f"{event.name}'s parameter {slot.name}")
        for slot, value in zip_longest(slots, given)
    )


def _statistic(checker: TextChecker, node: ast.Call, builtin: Builtin) -> tree.Expr:
    (argument,) = bind(checker, node, builtin)
    if builtin.name == "len" and (kind := checker.scope.names.kind(getattr(argument, "id", ""))):
        return tree.Const(Type.INT, checker.source.place(node), len(kind.words))
    name, subject, text = builtin.name, checker.value(argument), checker.source.text(argument)
    of_tallies = name in MEASURES and not MEASURES[name].of_levels
    if isinstance(subject, tree.Method) and subject.name == "len" and name != "len":
        subject = subject.receiver if subject.receiver.type == Type.QUEUE else subject
    if name == "len" and isinstance(subject, tree.Row | tree.Elementwise):
        return replace(arrays.length_of(subject), place=checker.source.place(node))
    if name == "len":
        if not isinstance(subject, tree.Item) or subject.type.is_value:
            what = "a single number" if subject.type.is_number else subject.type.noun
            message = f"len() needs a queue, tally, input or array; {text} is {what}."
            raise checker.error(message, argument)
    elif subject.type in (Type.ARRAY, Type.INPUT) or (of_tallies and subject.type != Type.TALLY):
        kinds = "a tally" if of_tallies else "one tally, queue or variable"
        hint = hints.statistic(checker, name, subject, text)
        if isinstance(subject, tree.Item) and subject.symbol.tracked and not of_tallies:
            over_time = f"{name}({hints.first_element(subject, text)})"
            hint += "" if over_time in hint else f" For one element over time, write {over_time}."
        raise checker.error(f"{name}() needs {kinds}, which {text} is not. {hint}".strip(), node)
    elif not isinstance(subject, tree.Item) or subject.symbol.kind != "variable":
        message = f"{name}() needs a tally, a queue or a variable, which {text} is not."
        raise checker.error(f"{message} Keep it in a tracked variable.", argument)
    elif subject.type != Type.TALLY and not subject.symbol.tracked:
        message = f"{subject.symbol.name} keeps no statistics. Turn on 'track' to use {name}()."
        raise checker.error(message, argument)
    assert isinstance(subject, tree.Item)
    return tree.Method(builtin.result, checker.source.place(node), name, subject)


def _variate(checker: TextChecker, node: ast.Call, name: str) -> tree.Expr:
    _require(checker, node, acts=True)
    forms = forms_of(name)
    for form in forms:
        given = match(node, form.parameters, draws=True)
        if given is not None and not (form.keywords_only and node.args):
            break
    else:
        raise checker.error(usage(node, forms), node)
    stream = stream_of(checker, node)
    arguments = tuple(
        _variate_argument(checker, form, parameter, argument)
        for parameter, argument in zip(form.parameters, given, strict=True)
    )
    literals = [_literal_argument(argument) for argument in arguments]
    if None not in literals and not form.accepts(*literals):
        raise checker.error(f"{form.signature} needs {form.needs}.", node)
    return draw(checker, node, form.result, form.form, stream, *arguments)


def _variate_argument(
    checker: TextChecker, form: Builtin, parameter: str, node: ast.expr
) -> tree.Expr:
    if parameter in form.whole:
        return checker.whole(node, f"The {parameter} of {form.name}()")
    if parameter != "weights":
        return checker.real(node)
    return row_of(checker, node, parameter)


def _literal_argument(argument: tree.Expr) -> object:
    if isinstance(argument, tree.Row):
        elements = [_literal_argument(element) for element in argument.elements]
        return None if None in elements else elements
    return value_of(argument) if is_literal(argument) else None


def _method(checker: TextChecker, node: ast.Call, function: ast.Attribute) -> tree.Expr:
    name, text = function.attr, checker.source.text(function.value)
    if hints.is_module(checker, text):
        raise checker.error(hints.without_module(text, name), function)
    receiver = checker.value(function.value)
    methods = methods_of(receiver.type) if receiver.type in WITH_METHODS else {}
    if not isinstance(receiver, tree.Item) or name not in methods:
        raise checker.error(hints.no_method(checker, receiver, text, name), function)
    _require(checker, node, acts=name not in _OBSERVING_METHODS)
    builtin, place, symbol = methods[name], checker.source.place(node), receiver.symbol
    if receiver.type == Type.INPUT and len(symbol.shape) > 1:
        raise checker.error(f"{text} has several columns. Write {text}[row, column].", node)
    if name == "put":
        return tree.Method(Type.NOTHING, place, name, receiver, _item_values(checker, node, symbol))
    if name == "remove" or (name == "take" and node.keywords):
        return _search(checker, node, receiver, name)
    arguments = tuple(map(checker.real, bind(checker, node, builtin)))
    if name == "sample":
        return _sample(checker, node, receiver)
    if name == "has_next" and symbol.repeats:
        return tree.Const(Type.BOOL, place, symbol.size > 0)
    type = builtin.result
    if name == "next":
        type = symbol.type
    elif name in ITEM_METHODS:
        type = _item_type(symbol)
    return tree.Method(type, place, name, receiver, arguments)


def _sample(checker: TextChecker, node: ast.Call, source: tree.Item) -> tree.Expr:
    """Resampling is indexing at random."""
    place, symbol = checker.source.place(node), source.symbol
    if not symbol.size:
        raise checker.error(f"{symbol.name} has no values to sample. Give it some.", node)
    ends = (tree.Const(Type.INT, place, 0), tree.Const(Type.INT, place, symbol.size - 1))
    index = draw(checker, node, Type.INT, "randint", stream_of(checker, node), *ends)
    return tree.Item(symbol.type, place, symbol, (index,))


def _item_values(checker: TextChecker, node: ast.Call, queue: tree.Symbol) -> tuple[tree.Expr, ...]:
    names = [canonical(field.name) for field in queue.fields]
    given = match(node, names)
    if given is None:
        usage = f"{queue.name}.put({', '.join(names)})"
        raise checker.error(f"put() needs one value for each field: {usage}.", node)
    return tuple(
        fit(checker.stored(value), field.type, f"The field {field.name}")
        for field, value in zip(queue.fields, given, strict=True)
    )


def _item_type(queue: tree.Symbol) -> Type:
    return queue.fields[0].type if len(queue.fields) == 1 else Type.FIELDS


def item_at(checker: TextChecker, node: ast.Subscript, queue: tree.Item) -> tree.Expr:
    if isinstance(node.slice, ast.Tuple):
        raise checker.error("Leave out the comma.", node)
    index = checker.whole(node.slice, "An index")
    if is_literal(index) and (value_of(index) or 0) < 0:
        text = checker.source.text(node.value)
        message = f"Items count from 0. For the last, write '{text}[len({text}) - 1]'."
        raise checker.error(message, node)
    place = checker.source.place(node)
    return tree.Method(_item_type(queue.symbol), place, "item", queue, (index,))


def _search(checker: TextChecker, node: ast.Call, queue: tree.Item, method: str) -> tree.Expr:
    """`remove` or `take`, of the first item that has some value in one field."""
    fields, keys = queue.symbol.fields, keys_of(queue.symbol.fields)
    names = [canonical(field.name) for field in fields]
    if len(fields) == 1 and len(node.args) == 1 and not node.keywords:
        name, value = names[0], node.args[0]
    elif not node.args and len(node.keywords) == 1 and node.keywords[0].arg in keys:
        name, value = node.keywords[0].arg, node.keywords[0].value
    else:
        raise checker.error(
            f"{method}() needs one field and its value, as in {method}({names[0]}=3). "
            f"The fields are {', '.join(names)}.",
            node,
        )
    field = fields[keys[name].field]
    if isinstance(field.type, EntityType) and name in names:
        wanted: tree.Expr = id_of(fit(checker.stored(value), field.type, f"The field {name}"))
    else:
        wanted = fit(checker.number(value), keys[name].type, f"The field {name}")
    type = Type.BOOL if method == "remove" else _item_type(queue.symbol)
    return tree.Method(type, checker.source.place(node), method, queue, (wanted,), keys[name])
