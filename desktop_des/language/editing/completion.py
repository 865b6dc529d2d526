"""What could be typed at a cursor, and what the call around it takes."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from desktop_des.language import tree
from desktop_des.language.builtins import BUILTINS, METHOD_GROUPS, forms_of, methods_of
from desktop_des.language.check.arguments import STREAM_KEYWORDS
from desktop_des.language.check.checker import observer_scope
from desktop_des.language.check.fields import check_text
from desktop_des.language.constants import value_of
from desktop_des.language.diagnostics import Place
from desktop_des.language.editing.brackets import (
    STRING,
    Brackets,
    calls_at,
    receiver_before,
    word_start,
)
from desktop_des.language.editing.own_types import typed_records
from desktop_des.language.editing.renaming import event_of
from desktop_des.language.editing.tokens import locals_in
from desktop_des.language.signatures import Builtin
from desktop_des.language.symbols import canonical, counter_of
from desktop_des.language.types import Type
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref

Symbols = dict[str, tree.Symbol]

_RANDOM = ("variate", "compound")
_WORDS = ("True", "False", "and", "or", "not", "if", "else")
_WORDS_OF_FIELDS = {
    "changes": ("elif", "for", "in", "range", "while", "break", "continue", "pass"),
    "body": ("return", "elif", "for", "in", "range", "while", "break", "continue", "pass"),
    "each": ("in", "range"),
}
# What may be given by name at the end of a call, besides a variate's `stream`.
_OPTIONS = {
    "nhpp": ("repeat", *STREAM_KEYWORDS),
    "by_period": ("repeat",),
    "mixture": STREAM_KEYWORDS,
    "empirical": STREAM_KEYWORDS,
}
_EVENT_NAME = re.compile(r"""\b(?:count|pending|remaining)\s*\(\s*(["'])([^"'\n]*)\Z""")
_REPEAT = "Begin again with the first period after the last."
_NOT_CODE = re.compile(rf"""{STRING}|(?P<unfinished>[#"'])""")


class Suggestion(NamedTuple):
    name: str
    detail: str  # a signature or a type
    summary: str
    insert: str


class Completion(NamedTuple):
    """A suggestion replaces the text from `start` to `end`, of which `typed` is the beginning."""

    start: int
    end: int
    typed: str
    suggestions: list[Suggestion]
    # Whether only these can stand here, as after a dot.
    closed_set: bool = False


def complete(model: Model, symbols: Symbols, place: Place, text: str, cursor: int) -> Completion:
    line = text[:cursor].rpartition("\n")[2]
    if (quoted := _EVENT_NAME.search(line)) and _is_code(line[: quoted.start()]):
        return _event_names(model, text, cursor, *quoted.groups())
    start = word_start(text, cursor)
    typed, end = text[start:cursor], cursor + len(re.split(r"\W", text[cursor:], maxsplit=1)[0])
    after_dot = text[:start].endswith(".")
    if not _is_code(line) or typed[:1].isdigit():
        offered = []
    elif after_dot:
        offered = _members(model, symbols, receiver_before(text, start))
    else:
        offered = [*_keywords(symbols, text, start), *_names(model, symbols, place)]
    if text[end : end + 1] == "(":
        offered = [item._replace(insert=item.name) for item in offered]
    return Completion(start, end, typed, _matching(offered, typed), after_dot)


def _is_code(line: str) -> bool:
    """Whether the line ends outside any comment or string."""
    return not any(token["unfinished"] for token in _NOT_CODE.finditer(line))


def _matching(offered: list[Suggestion], typed: str) -> list[Suggestion]:
    found: dict[str, Suggestion] = {}
    for item in offered:
        if item.name.casefold().startswith(typed.casefold()):
            found.setdefault(item.insert, item)
    return sorted(found.values(), key=lambda item: not item.name.startswith(typed))


def _event_names(model: Model, text: str, cursor: int, quote: str, typed: str) -> Completion:
    rest = re.match(rf"[^\"'\n()]*{quote}(?:\s*\))?", text[cursor:])
    offered = []
    for event in model.events:
        literal = json.dumps(event.name, ensure_ascii=False)
        offered.append(Suggestion(event.name, "event", event.description, f"{literal})"))
    start, end = cursor - len(typed) - 1, cursor + (rest.end() if rest else 0)
    return Completion(start, end, typed, _matching(offered, typed), closed_set=True)


def _of_builtin(builtin: Builtin) -> Suggestion:
    if builtin.group == "value":
        return Suggestion(builtin.name, builtin.result.name, builtin.summary, builtin.name)
    first = builtin.parameters[0] if builtin.parameters else ""
    opening = f"{first}=" if builtin.keywords_only else '"' if first.startswith('"') else ""
    insert = f"{builtin.name}({opening if first else ')'}"
    detail = builtin.signature.removeprefix(builtin.name)
    return Suggestion(builtin.name, detail, builtin.summary, insert)


def _members(model: Model, symbols: Symbols, receiver: str) -> list[Suggestion]:
    """What can follow a dot. Any name that is not a kind, a queue or a number may be an entity."""
    if kind := model.named("kind", receiver):
        return [Suggestion(word, kind.name, "", word) for word in kind.values]
    symbol = symbols.get(canonical(receiver))
    if methods := _methods(symbols, receiver):
        return list(map(_of_builtin, methods.values()))
    has_entities = model.attributes or any(each.type == "entity" for each in typed_records(model))
    if not has_entities or (symbol and symbol.type.is_number):
        return []
    own = [("id", "int", "1, 2, … in each run"), ("born", "real", "When it was made")]
    declared = ((each.name, each.type, each.description) for each in model.attributes)
    return [Suggestion(name, type, about, name) for name, type, about in (*declared, *own)]


def own_functions(model: Model) -> list[Builtin]:
    """Described as the built-ins are."""
    return [
        Builtin("maths", each.name, tuple(slot.name for slot in each.parameters), each.description)
        for each in model.functions
    ]


def _methods(symbols: Symbols, receiver: str) -> dict[str, Builtin]:
    symbol = symbols.get(canonical(receiver))
    if symbol is None:
        return {}
    return methods_of(Type.INPUT if symbol.kind == "input" else symbol.type)


def _names(model: Model, symbols: Symbols, place: Place) -> Iterator[Suggestion]:
    is_on_edge = place.owner.kind == "edge" and place.field not in ("each", "when")
    if (
        is_on_edge
        and model.has(place.owner)
        and (counter := counter_of(model.at(place.owner).each))
    ):
        yield Suggestion(counter, "int counter", "", counter)
    if event := event_of(model, place.owner, place.field):
        for slot in event.parameters:
            yield Suggestion(slot.name, f"{slot.type} event parameter", slot.description, slot.name)
        for name in sorted(locals_in(event.changes) - set(symbols)):
            yield Suggestion(name, "local", "", name)
    if place.owner.kind == "function" and model.has(place.owner):
        own = model.at(place.owner)
        for slot in own.parameters:
            yield Suggestion(slot.name, f"{slot.type} parameter", slot.description, slot.name)
        for name in sorted(locals_in(own.body) - set(symbols)):
            yield Suggestion(name, "local", "", name)
    yield from map(_of_builtin, own_functions(model))
    for named in model.kinds:
        yield Suggestion(named.name, "kind", named.description, named.name)
        yield from (Suggestion(word, named.name, "", word) for word in named.values)
    for symbol in symbols.values():
        shape = f"[{', '.join(map(str, symbol.shape))}]" if symbol.shape else ""
        kind = f" {symbol.kind}" if symbol.type.is_number else ""
        summary = model.at(symbol.owner).description
        yield Suggestion(symbol.name, symbol.type.name + shape + kind, summary, symbol.name)
    functions = [builtin for builtin in BUILTINS if builtin.group not in METHOD_GROUPS]
    # In a simulation, `exp` is more often the start of exponential than the function itself.
    functions.sort(key=lambda builtin: (builtin.group not in _RANDOM, not builtin.parameters))
    yield from map(_of_builtin, functions)
    for word in _WORDS + _WORDS_OF_FIELDS.get(place.field, ()):
        yield Suggestion(word, "", "", word)


def _keywords(symbols: Symbols, text: str, start: int) -> Iterator[Suggestion]:
    call = next((call for call in calls_at(text, start) if call.holds(start)), None)
    if call is None or not text[:start].rstrip().endswith(("(", ",")):
        return
    # A comma within a list separates the list's items, not the call's arguments.
    before = text[:start].rstrip()
    if before.endswith(",") and len(before) - 1 not in call.commas:
        return
    for form in _forms(symbols, call):
        names = form.parameters if form.keywords_only else ()
        options = STREAM_KEYWORDS if form.group == "variate" else _OPTIONS.get(form.name, ())
        for name in (*names, *options):
            if name == "repeat":
                yield Suggestion("repeat=", f"of {call.name}", _REPEAT, "repeat=True")
            else:
                yield Suggestion(f"{name}=", f"of {call.name}", "", f"{name}=")


def _forms(symbols: Symbols, call: Brackets) -> list[Builtin]:
    if not call.receiver:
        forms = [f for f in forms_of(call.name) if f.group not in ("value", *METHOD_GROUPS)]
        return list(map(_with_repeat, forms))
    method = _methods(symbols, call.receiver).get(call.name)
    if method and call.name in ("put", "remove", "take"):
        fields = tuple(slot.name for slot in symbols[canonical(call.receiver)].fields)
        if call.name == "put":
            return [replace(method, parameters=fields)]
        searches = [replace(method, parameters=(name,), keywords_only=True) for name in fields]
        return searches if call.name == "remove" else [method, *searches]
    return [method] if method else []


def _with_repeat(form: Builtin) -> Builtin:
    """After any number of parts, `repeat` can only be given by name."""
    if form.parameters[-1:] == ("…",) and "repeat" in _OPTIONS.get(form.name, ()):
        return replace(form, parameters=(*form.parameters, "repeat="))
    return form


class Signature(NamedTuple):
    form: Builtin
    current: str  # the parameter that the cursor is on, if any


def signatures_at(
    symbols: Symbols, text: str, cursor: int, own: Iterable[Builtin] = ()
) -> list[Signature]:
    """The ways to make the call around the cursor that fit what is typed so far."""
    for call in calls_at(text, cursor):
        ours = [form for form in own if form.name == call.name and not call.receiver]
        if call.holds(cursor) and (forms := ours or _forms(symbols, call)):
            named = {found[1] for found in call.keywords} - {*STREAM_KEYWORDS}
            unnamed = len(call.arguments) > len(call.keywords)
            fitting = [
                form
                for form in forms
                if named <= set(form.parameters)
                and not (unnamed and (form.keywords_only or not form.parameters))
            ]
            return [Signature(form, _current(call, form, cursor)) for form in fitting or forms]
    return []


def _current(call: Brackets, form: Builtin, cursor: int) -> str:
    index = sum(comma < cursor for comma in call.commas)
    named = [found[1] for found in call.keywords if found.start() == call.spans[index][0]]
    if named:
        return f"{named[0]}=" if f"{named[0]}=" in form.parameters else named[0]
    if "…" in form.parameters:
        index = min(index, form.parameters.index("…"))
    return next(iter(form.parameters[index:]), "")


class ConstantDraw(NamedTuple):
    form: str
    arguments: tuple[Any, ...]


def draw_at(checked: tree.CheckedModel, text: str, cursor: int) -> ConstantDraw | None:
    """The variate under the cursor, if its arguments depend on nothing but parameters."""
    for call in calls_at(text, cursor):
        if not call.receiver and any(form.group == "variate" for form in forms_of(call.name)):
            scope = replace(observer_scope(checked), mode="act")
            source = text[call.start : call.end] + ("" if call.closed else ")")
            with scope.names.reporting():
                draw = check_text(scope, source, Place(Ref("model")))
                if isinstance(draw, tree.Draw):
                    arguments = tuple(map(_constant, draw.arguments))
                    return None if None in arguments else ConstantDraw(draw.form, arguments)
            break
    return None


def _constant(argument: tree.Expr) -> Any:
    if isinstance(argument, tree.Row):
        elements = argument.elements
    elif isinstance(argument, tree.Item) and argument.type == Type.ARRAY:
        place, symbol = argument.place, argument.symbol
        if symbol.kind != "parameter" or symbol.row_lengths:
            return None
        elements = tuple(
            tree.Item(
                symbol.type, place, symbol, (*argument.indices, tree.Const(Type.INT, place, i))
            )
            for i in range(symbol.shape[-1])
        )
    else:
        return value_of(argument)
    values = tuple(map(value_of, elements))
    return None if None in values else values
