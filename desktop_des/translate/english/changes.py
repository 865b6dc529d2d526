"""An event's changes, as one instruction each."""

import ast
from collections.abc import Iterator, Sequence
from typing import assert_never

from desktop_des.language import tree
from desktop_des.language.check.source import Source
from desktop_des.language.constants import is_literal, value_of
from desktop_des.language.diagnostics import Place, TextError
from desktop_des.language.types import Type
from desktop_des.translate.english import vocabulary as words
from desktop_des.translate.english.phrases import Phrases, bare
from desktop_des.translate.english.prose import Line, capitalised, listed, quoted

_Simple = tree.Assign | tree.Update | tree.Unpack | tree.Evaluate | tree.Leave | tree.Return
_LEAVING = {"break": "leave the loop", "continue": "go on to the next turn of the loop"}


def change_lines(
    field: Place, text: str, changes: Sequence[tree.Statement], say: Phrases
) -> Iterator[Line]:
    """Of an event's changes, or a function's body."""
    owner = field.owner
    try:
        source = Source(text, field)
        written = source.statements()
    except TextError:
        yield Line(f"Its changes cannot be read: {quoted(text)}.", owner, 1)
        return
    # The checker leaves out a statement that has an error, and the reader must not miss it.
    valid = {(each.place.line, each.place.column): each for each in changes}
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
    inner = (part for part in tree.children(statement) if isinstance(part, tree.Statement))
    return 1 + sum(map(_checked_size, inner))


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
        case tree.For() | tree.ForEach():
            yield from _block(f"For each {say.loop(node)}", node.body, say, depth)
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
        case tree.Return():
            return f"the answer is {say.stored(node.value)}" if node.value else "do nothing more"
        case tree.Leave():
            return _LEAVING[node.keyword]
        case _:
            assert_never(node)


def _action(node: tree.Expr, say: Phrases) -> str:
    if isinstance(node, tree.Method) and node.name in words.ACTIONS:
        receiver = say.value(node.receiver)
        if node.name == "take" and node.key:
            return f"take from {receiver} the first item {say.given(node)}"
        if node.name == "put" and len(node.arguments) == 1:
            return f"put {say.part(node.arguments[0])} into {receiver}"
        return words.ACTIONS[node.name].format(receiver, say.given(node))
    if isinstance(node, tree.FunctionCall) and node.type == Type.NOTHING:
        return f"do {say.value(node)}"
    if isinstance(node, tree.Call) and node.name == "halt":
        return say.value(node)
    return f"work out {say.value(node)}, and discard the result"
