"""Finds and replaces the names in model text, even text that has errors."""

import re
from collections.abc import Iterable, Iterator

from desktop_des.language.check.scope import name_error
from desktop_des.language.editing.brackets import STRING
from desktop_des.language.symbols import canonical
from desktop_des.support.errors import ModelError

TOKEN = re.compile(
    rf"(?P<comment>#[^\n]*)|(?P<string>{STRING})"
    r"|(?P<number>(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
    r"|(?P<name>[^\W\d]\w*)|(?P<open>[(\[])|(?P<close>[)\]])"
)
_CALLED = re.compile(r"\s*\(")
_ASSIGNED = re.compile(r"(?:^|[;:])([\w ,]+)=(?!=)|\bfor +(\w+(?: *, *\w+)*)", re.M)
_KEYWORD = re.compile(r"\s*=(?!=)")


def name_uses(text: str) -> Iterator[re.Match[str]]:
    """Names that stand for a value: not functions, methods or the keywords of arguments."""
    depth, previous_end = 0, 0
    for token in TOKEN.finditer(text):
        depth += (token.lastgroup == "open") - (token.lastgroup == "close")
        starts_argument = depth > 0 and (
            "," in text[previous_end : token.start()] or text[previous_end - 1] == "("
        )
        if token.lastgroup != "comment":
            previous_end = token.end()
        if (
            token.lastgroup == "name"
            and text[max(0, token.start() - 1) : token.start()] != "."
            and not _CALLED.match(text, token.end())
            and not (starts_argument and _KEYWORD.match(text, token.end()))
        ):
            yield token


def with_names(text: str, renamed: dict[str, str], *, called: bool = False) -> str:
    for use in reversed(list(call_uses(text) if called else name_uses(text))):
        if new := renamed.get(canonical(use[0])):
            text = text[: use.start()] + new + text[use.end() :]
    return text


def call_uses(text: str) -> Iterator[re.Match[str]]:
    """The names of the functions that are called, but not of methods."""
    for token in TOKEN.finditer(text):
        is_method = text[max(0, token.start() - 1) : token.start()] == "."
        if token.lastgroup == "name" and not is_method and _CALLED.match(text, token.end()):
            yield token


def dotted_uses(text: str) -> Iterator[tuple[str, re.Match[str]]]:
    """Each name that follows a dot and is not called, after the name before the dot, if any."""
    before, end = "", -1
    for token in TOKEN.finditer(text):
        follows_dot = text[max(0, token.start() - 1) : token.start()] == "."
        if token.lastgroup == "name" and follows_dot and not _CALLED.match(text, token.end()):
            yield before if end == token.start() - 1 else "", token
        before, end = token[0] if token.lastgroup == "name" else "", token.end()


def with_spans(text: str, spans: Iterable[tuple[int, int]], new: str) -> str:
    for start, end in sorted(spans, reverse=True):
        text = text[:start] + new + text[end:]
    return text


def require_free(name: str, taken: list[str]) -> None:
    if error := name_error(name):
        raise ModelError(error)
    if canonical(name) in map(canonical, taken):
        raise ModelError(f"'{name}' is already declared. Choose another name.")


def locals_in(changes: str) -> set[str]:
    """The names that are assigned, declared or not."""
    targets = (found[1] or found[2] for found in _ASSIGNED.finditer(changes))
    assigned = {canonical(name) for target in targets for name in re.findall(r"\w+", target)}
    used = {canonical(use[0]) for use in name_uses(changes)}
    return {name for name in assigned & used if not name_error(name)}
