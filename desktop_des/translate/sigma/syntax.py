"""SIGMA's expressions, parsed. Names are upper case."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from desktop_des.translate.sigma.report import UnconvertibleError

MAX_DEPTH = 100
_TOKEN = re.compile(
    r"\s*(?:DISK\s*\{\s*(?P<file>[^;{}]*?)\s*(?=;)"
    r"|(?P<number>(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?)"
    r"|(?P<name>[A-Z_][A-Z0-9_]*)|(?P<sign>[<>=!]=|&&|\|\||\S))",
    re.I | re.A,
)
# Loosest first. Unlike Python's, & and | bind more loosely than comparisons.
_LEVELS = (("|",), ("&",), ("==", "!="), ("<", "<=", ">", ">="), ("+", "-"), ("*", "/", "%"))
_RANKS = {sign: rank for rank, signs in enumerate(_LEVELS) for sign in signs}


class Node(NamedTuple):
    """`text` is the digits, name or sign. A name's `parts` are its subscripts."""

    kind: Literal["number", "name", "call", "file", "unary", "binary", "group"]
    text: str
    parts: tuple["Node", ...] = ()

    def walk(self) -> Iterator["Node"]:
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting.extend(node.parts)


def items(text: str) -> list[str]:
    """Split at commas, which have no other use. Empty items are skipped."""
    return [item.strip() for item in text.split(",") if item.strip()]


def expression(text: str) -> Node:
    parser = _Parser(text)
    node = parser.expression(0)
    parser.expect("")
    return _shallow(node)


def assignment(text: str) -> tuple[Node | None, Node]:
    """A change. One with no target is evaluated for its effect."""
    parser = _Parser(text)
    target, value = None, parser.expression(0)
    if value.kind == "name" and parser.accept("="):
        target, value = _shallow(value), parser.expression(0)
    parser.expect("")
    return target, _shallow(value)


def _shallow(node: Node) -> Node:
    level = [node]
    for _ in range(MAX_DEPTH):
        if not (level := [part for parent in level for part in parent.parts]):
            return node
    raise UnconvertibleError("it is nested too deeply")


class _Parser:
    def __init__(self, text: str) -> None:
        tokens = [(m.lastgroup or "", m[m.lastgroup or 0]) for m in _TOKEN.finditer(text.rstrip())]
        self._tokens = [("sign", ""), *reversed(tokens)]
        self._depth = 0

    def _sign(self) -> str | None:
        kind, text = self._tokens[-1]
        return {"&&": "&", "||": "|"}.get(text, text) if kind == "sign" else None

    def accept(self, sign: str) -> bool:
        if (found := self._sign() == sign) and sign:
            self._tokens.pop()
        return found

    def expect(self, sign: str) -> None:
        if not self.accept(sign):
            raise self._unexpected()

    def _unexpected(self) -> UnconvertibleError:
        text = self._tokens[-1][1]
        return UnconvertibleError(f"'{text[:20]}' is out of place" if text else "it is unfinished")

    def expression(self, loosest: int) -> Node:
        node = self._signed()
        while (sign := self._sign()) is not None and _RANKS.get(sign, -1) >= loosest:
            self._tokens.pop()
            node = Node("binary", sign, (node, self.expression(_RANKS[sign] + 1)))
        return node

    def _signed(self) -> Node:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise UnconvertibleError("it is nested too deeply")
        if (sign := self._sign()) in ("-", "+", "!"):
            self._tokens.pop()
            node = self._signed() if sign == "+" else Node("unary", sign, (self._signed(),))
        else:
            node = self._primary()
            if self.accept("^"):
                node = Node("binary", "^", (node, self._signed()))
        self._depth -= 1
        return node

    def _primary(self) -> Node:
        if self.accept("("):
            inner = self.expression(0)
            self.expect(")")
            return Node("group", "", (inner,))
        if self._sign() is not None:
            raise self._unexpected()
        kind, text = self._tokens.pop()
        if kind == "number":
            return Node("number", text)
        if kind == "file":
            self.expect(";")
            return Node("call", "DISK", (Node("file", text), *self._listed("}")))
        if self.accept("{"):
            return Node("call", text.upper(), self._listed("}"))
        return Node("name", text.upper(), self._listed("]") if self.accept("[") else ())

    def _listed(self, closing: str) -> tuple[Node, ...]:
        parts: list[Node] = []
        while not self.accept(closing):
            if parts:
                self.expect(";")
            parts.append(self.expression(0))
        return tuple(parts)


def bare(node: Node) -> Node:
    while node.kind == "group":
        node = node.parts[0]
    return node


def whole_number(node: Node) -> int | None:
    node = bare(node)
    return int(float(node.text)) if node.kind == "number" and float(node.text) < 2**53 else None
