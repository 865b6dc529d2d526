"""Reads C as far as pruning needs: its conditionals, and what each declaration defines and uses."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from pygments.lexers.c_cpp import CLexer
from pygments.token import Comment, Name, String

_OPTION_PREFIX = "USES_"
_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")
_AFTER_A_DECLARED_NAME = ("(", "[", "=", ",", ";")
_COMMENT_OR_LITERAL = re.compile(
    r"""/\*.*?\*/|//[^\n]*|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'""", re.S
)
_NAME_BUT_NO_MEMBER = re.compile(r"(?<![.\w])(?<!->)[A-Za-z_]\w*")


class Token(NamedTuple):
    """A directive is a whole line for the preprocessor. A comment counts as space."""

    kind: Literal["name", "literal", "other", "space", "directive"]
    text: str


class Declaration(NamedTuple):
    """Of a function, a type or variables, or else a group of directives; with its comment."""

    text: str
    defines: frozenset[str]
    is_directive: bool = False


def names_in(code: str) -> set[str]:
    """Without members. The lexer would give the same, but takes seconds over a large model."""
    return set(_NAME_BUT_NO_MEMBER.findall(_COMMENT_OR_LITERAL.sub(" ", code)))


def tokens_of(source: str) -> Iterator[Token]:
    directive = ""
    for _, kind, text in CLexer().get_tokens_unprocessed(source):
        if directive or kind in Comment.Preproc:
            directive += text
            if directive.endswith("\n") and not directive.endswith("\\\n"):
                yield Token("directive", directive)
                directive = ""
        elif kind in String:
            yield Token("literal", text)
        elif kind in Comment or not text.strip():
            yield Token("space", text)
        else:
            yield Token("name" if kind in Name else "other", text)


def with_options(tokens: Iterable[Token], options: Collection[str]) -> Iterator[Token]:
    """Decides each `#if USES_A || USES_B`. Any other conditional is left for the compiler."""
    holds: list[bool | None] = []  # for each open conditional; None if it is the compiler's
    for token in tokens:
        word, condition = _directive_in(token)
        if word in ("if", "ifdef", "ifndef"):
            holds.append(_holds(word, condition, options))
        is_ours = word in ("if", "elif", "else", "endif") and holds[-1] is not None
        if not is_ours and False not in holds:
            yield token
        if word == "endif":
            holds.pop()
        elif is_ours and word == "else":
            holds[-1] = not holds[-1]
        elif word == "elif":
            assert not is_ours, "an option cannot have an #elif"
            assert _OPTION_PREFIX not in condition, "an option cannot be in an #elif"
    assert not holds, "an #if has no #endif"


def _directive_in(token: Token) -> tuple[str, str]:
    """Its word and the rest of its line; both empty for any other token."""
    line = token.text.removeprefix("#").strip() if token.kind == "directive" else ""
    word, _, rest = line.partition(" ")
    return word, rest


def _holds(word: str, condition: str, options: Collection[str]) -> bool | None:
    if _OPTION_PREFIX not in condition:
        return None
    names = [name.strip() for name in condition.split("||")]
    are_options = all(name.isidentifier() and name.startswith(_OPTION_PREFIX) for name in names)
    assert word == "if", f"options are tested by #if, not #{word}"
    assert are_options, f"options can only be joined by ||: {condition}"
    return any(name in options for name in names)


def declarations_in(tokens: Iterable[Token]) -> Iterator[Declaration]:
    """Those at file scope. Directives on neighbouring lines between them form one group."""
    text, depth = "", 0
    code: list[tuple[Token, int]] = []  # each with the number of brackets round it
    has_directives = in_function = False
    for token in tokens:
        if has_directives and not code and token.kind != "directive":
            yield Declaration(text.strip("\n"), frozenset(), is_directive=True)
            text, has_directives = "", False
        text += token.text
        if token.kind == "directive" and not code:
            has_directives = True
        if token.kind in ("space", "directive", "literal"):
            continue
        if token.text in _CLOSING:
            depth -= 1
        elif token.text == "{" and depth == 0:
            in_function = code[-1][0].text == ")"
        code.append((token, depth))
        if token.text in _OPENING:
            depth += 1
        elif depth == 0 and token.text == ("}" if in_function else ";"):
            yield Declaration(text.strip("\n"), _defined_by(code))
            text, code, in_function = "", [], False
    assert not code, f"this declaration does not end: {text}"
    if has_directives:
        yield Declaration(text.strip("\n"), frozenset(), is_directive=True)


def _defined_by(code: Sequence[tuple[Token, int]]) -> frozenset[str]:
    """The names outside all brackets and initial values, and the constants of an enum."""
    names, in_value = set(), False
    is_enum = any(token.text == "enum" and depth == 0 for token, depth in code)
    for place, (token, depth) in enumerate(code[:-1]):
        before, after = code[place - 1][0].text, code[place + 1][0].text
        if depth == 0 and token.text in ("=", ","):
            in_value = token.text == "="
        elif depth == 0 and token.text == "(" and not in_value:
            assert after != "*", "a pointer to a function needs a typedef of the function"
        elif token.kind == "name" and not in_value:
            is_declared = depth == 0 and after in _AFTER_A_DECLARED_NAME
            is_tag = depth == 0 and after == "{"
            if is_declared or is_tag or (is_enum and depth == 1 and before in ("{", ",")):
                names.add(token.text)
    return frozenset(names)
