"""The calls and subscripts in text that may be half typed."""

import re
from dataclasses import dataclass, field

STRING = r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'"""
_MARK = re.compile(rf"#[^\n]*|{STRING}|(?P<name>\w*)(?P<mark>[(\[])|\w+|[,)\]]")
_KEYWORD = re.compile(r"\s*(\w+)\s*=(?!=)")


@dataclass
class Brackets:
    """`name(…)` or `name[…]`. Unless `closed`, it runs to the end of the text."""

    text: str
    name: str
    start: int
    opening: int
    end: int
    closed: bool = False
    commas: list[int] = field(default_factory=list)
    # For a method, the name before the dot and any subscripts.
    receiver: str = ""

    @property
    def is_call(self) -> bool:
        return bool(self.name) and self.text[self.opening] == "("

    @property
    def spans(self) -> list[tuple[int, int]]:
        starts = [mark + 1 for mark in (self.opening, *self.commas)]
        return list(zip(starts, [*self.commas, self.end - self.closed], strict=True))

    @property
    def arguments(self) -> list[str]:
        return [text for start, end in self.spans if (text := self.text[start:end].strip())]

    @property
    def keywords(self) -> list[re.Match[str]]:
        """Group 1 of each is the name before an argument's `=`."""
        return [found for span in self.spans if (found := _KEYWORD.match(self.text, *span))]

    def holds(self, cursor: int) -> bool:
        return self.opening < cursor <= self.end - self.closed


def brackets_in(text: str) -> list[Brackets]:
    """In order of opening."""
    found: list[Brackets] = []
    unclosed: list[Brackets] = []
    for token in _MARK.finditer(text):
        if token["mark"]:
            start = token.start()
            receiver = receiver_before(text, start)
            pair = Brackets(
                text, token["name"], start, token.end() - 1, len(text), receiver=receiver
            )
            found.append(pair)
            unclosed.append(pair)
        elif unclosed and token[0] == ",":
            unclosed[-1].commas.append(token.start())
        elif unclosed and token[0] in ")]":
            pair = unclosed.pop()
            pair.end, pair.closed = token.end(), True
    return found


def calls_at(text: str, cursor: int) -> list[Brackets]:
    """The calls that the cursor is in or touches, innermost first."""
    pairs = reversed(brackets_in(text))
    return [pair for pair in pairs if pair.is_call and pair.start <= cursor <= pair.end]


def receiver_before(text: str, start: int) -> str:
    """`line`, if `line.` or `line[…].` comes just before `start`."""
    if text[max(0, start - 1) : start] != ".":
        return ""
    end, depth = start - 1, 0
    while end and (depth or text[end - 1] == "]"):
        end -= 1
        depth += (text[end] == "]") - (text[end] == "[")
    name = text[word_start(text, end) : end]
    return name if name.isidentifier() else ""


def word_start(text: str, end: int) -> int:
    while end and (text[end - 1].isalnum() or text[end - 1] == "_"):
        end -= 1
    return end
