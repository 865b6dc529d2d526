"""An event's changes, as one instruction each."""

import ast
from collections.abc import Iterator, Sequence
from typing import assert_never

from desktop_des.language import tree
from desktop_des.language.check.source import Source
from desktop_des.language.constants import is_literal, value_of
from desktop_des.language.diagnostics import Place, TextError
from desktop_des.language.types import Type
from desktop_des.model.refs import Ref
from desktop_des.translate.english import vocabulary as words
from desktop_des.translate.english.phrases import Phrases, bare
from desktop_des.translate.english.prose import Line, capitalised, listed, quoted

_Simple = tree.Assign | tree.Update | tree.Unpack | tree.Evaluate | tree.Leave
_LEAVING = {"break": "leave the loop", "continue": "go on to the next turn of the loop"}


def change_lines(event: tree.CheckedEvent, say: Phrases) -> Iterator[Line]:
    owner, text = Ref("event", event.record.id), event.record.changes
    try:
        source = Source(text, Place(owner, "changes"))
        written = source.statements()
    except TextError:
        yield Line(f"Its changes cannot be read: {quoted(text)}.", owner, 1)
        return
    # The checker leaves out a statement that has an error, and the reader must not miss it.
    valid = {(each.place.line, each.place.column): each for each in event.changes}
    for node in written:
        place = source.place(node)
        statement = valid.get((place.line, place.column))
        if statement and _size(node) == _checked_size(statement):
            for depth, sentence in _sentences(statement, say, 1):
                yield Line(sentence, owner, depth)
        elif not isinstance(node, ast.Pass):
            yield Line(f"This change cannot be read: {quoted(_text_at(source, place))}.", owner, 1)


def _text_at(source: Source, place: Place) -> str:
    *earlier, last = source.lines[place.line - 1 : place.end_line]
    return "\n".join([*earlier, last[: place.end_column - 1]])[place.column - 1 :]


def _size(node: ast.stmt) -> int:
    return sum(isinstance(n, ast.stmt) and not isinstance(n, ast.Pass) for n in ast.walk(node))


def _checked_size(statement: tree.Statement) -> int:
    return sum(isinstance(node, tree.Statement) for node in tree.walk(statement))


def _sentences(node: tree.Statement, say: Phrases, depth: int) -> Iterator[tuple[int, str]]:
    match node:
        case tree.If():
            opening = "If"
            while True:
                yield from _block(f"{opening} {say.clause(node.condition)}", node.then, say, depth)
                rest = node.otherwise
                if len(rest) != 1 or not isinstance(rest[0], tree.If):
                    break
                opening, node = "Otherwise, if", rest[0]
            if rest:
                yield from _block("Otherwise", rest, say, depth)
        case tree.While():
            endless = is_literal(node.condition) and value_of(node.condition)
            opening = "Again and again" if endless else f"As long as {say.clause(node.condition)}"
            yield from _block(opening, node.body, say, depth)
        case tree.For():
            yield from _block(counting(node, say), node.body, say, depth)
        case _:
            yield depth, f"{capitalised(_instruction(node, say))}."


def _block(
    opening: str, body: Sequence[tree.Statement], say: Phrases, depth: int
) -> Iterator[tuple[int, str]]:
    if not body:
        yield depth, f"{opening}, do nothing."
    elif len(body) == 1 and isinstance(body[0], _Simple):
        yield depth, f"{opening}, {_instruction(body[0], say)}."
    else:
        yield depth, f"{opening}:"
        for statement in body:
            yield from _sentences(statement, say, depth + 1)


def counting(node: tree.For, say: Phrases) -> str:
    opening = f"For each {say.value(node.target)} from {say.part(node.start)}"
    step = value_of(node.step) if is_literal(node.step) else None
    if step not in (1, -1):
        return f"{opening} in steps of {say.part(node.step)}, short of {say.part(node.stop)}"
    towards = "to" if step == 1 else "down to"
    if is_literal(node.stop):
        return f"{opening} {towards} {int(value_of(node.stop) or 0) - int(step)}"
    return f"{opening} {'up to' if step == 1 else towards} but not including {say.part(node.stop)}"


def _instruction(node: _Simple, say: Phrases) -> str:
    match node:
        case tree.Assign() if len(node.values) == 1:
            return f"set {listed(map(say.value, node.targets))} to {say.stored(node.values[0])}"
        case tree.Assign():
            pairs = zip(map(say.value, node.targets), map(say.part, node.values), strict=True)
            return f"set {listed(f'{name} to {value}' for name, value in pairs)}, all at once"
        case tree.Update():
            change = bare(node.value)
            assert isinstance(change, tree.Binary)
            amount = bare(change.right)
            conditional = amount.type == Type.BOOL or isinstance(amount, tree.Choice)
            by = say.part(change.right) if conditional else say.value(amount)
            return words.UPDATES[change.operator].format(say.value(node.target), by)
        case tree.Unpack():
            fields = listed(field.name for field in node.source.receiver.symbol.fields)
            targets = listed(map(say.value, node.targets))
            kept = f"note its {fields}" + ("" if targets == fields else f" as {targets}")
            return f"{_action(node.source, say)}, and {kept}"
        case tree.Evaluate():
            return _action(node.value, say)
        case tree.Leave():
            return _LEAVING[node.keyword]
        case _:
            assert_never(node)


def _action(node: tree.Expr, say: Phrases) -> str:
    if isinstance(node, tree.Method) and node.name in words.ACTIONS:
        receiver = say.value(node.receiver)
        if node.name == "put" and len(node.arguments) == 1:
            return f"put {say.part(node.arguments[0])} into {receiver}"
        return words.ACTIONS[node.name].format(receiver, say.given(node))
    if isinstance(node, tree.Call) and node.name == "halt":
        return say.value(node)
    return f"work out {say.value(node)}, and discard the result"
