"""One field's text, parsed by Python's `ast` and never executed."""

import ast
import threading
import warnings
from dataclasses import replace
from functools import lru_cache

from desktop_des.language.check import foreign_syntax
from desktop_des.language.diagnostics import Place, TextError
from desktop_des.model.records import Model

MAX_CHARACTERS = 50_000
MAX_DEPTH = 120
_LONGEST_EXCERPT = 120

# Python 3.11's parser is not safe to enter from two threads.
_PARSER = threading.Lock()
_TOO_DEEP = (
    f"This is nested more than {MAX_DEPTH} deep, counting each operator of a long chain. "
    "Split it into steps, using local names."
)


class Source:
    def __init__(self, text: str, field: Place) -> None:
        self.field = field
        self.lines = split_lines(text)
        # Text pasted with an indent on every line means the same without it.
        indents = [len(line) - len(line.lstrip(" \t")) for line in self.lines if not is_blank(line)]
        self._margin = min(indents, default=0)

    def statements(self) -> list[ast.stmt]:
        module = self._parse("exec")
        assert isinstance(module, ast.Module)
        return module.body

    def expression(self) -> ast.expr:
        root = self._parse("eval")
        assert isinstance(root, ast.Expression)
        return root.body

    def place(self, node: ast.expr | ast.stmt | ast.keyword) -> Place:
        field, last = self.field, node.end_lineno or node.lineno
        first_column = self._column(node.lineno, node.col_offset)
        end_column = self._column(last, node.end_col_offset or 0)
        return Place(
            field.owner, field.field, field.item, node.lineno, first_column, last, end_column
        )

    def text(self, node: ast.expr | ast.stmt) -> str:
        return excerpt(self.lines, self.place(node))

    def _column(self, line: int, utf8_offset: int) -> int:
        text = self.lines[line - 1][self._margin :]
        if not text.isascii():
            utf8_offset = len(text.encode()[:utf8_offset].decode(errors="ignore"))
        return self._margin + utf8_offset + 1

    def _parse(self, mode: str) -> ast.AST:
        text = "\n".join("" if is_blank(line) else line[self._margin :] for line in self.lines)
        if len(text) > MAX_CHARACTERS:
            raise TextError(
                f"This is longer than the limit of {MAX_CHARACTERS:,} characters. "
                "Split it up, or move data into a parameter or an input.",
                self.field,
            )
        try:
            return _parsed(text, mode)
        except SyntaxError as error:
            raise self._explain(error, mode) from None
        except (RecursionError, MemoryError):
            raise TextError(_TOO_DEEP, self.field) from None
        except ValueError:
            raise TextError("This holds an invisible character. Retype it.", self.field) from None

    def _explain(self, error: SyntaxError, mode: str) -> TextError:
        line = max(1, min(error.lineno or 1, len(self.lines)))
        text = self.lines[line - 1]
        if correction := foreign_syntax.find(text[:2000], statements=mode == "exec"):
            start, end, message = correction.start + 1, correction.end + 1, correction.advice
        else:
            length = len(text.rstrip())
            start = (error.offset or length + 1) + self._margin
            if isinstance(error, IndentationError):
                start = len(text) - len(text.lstrip()) + 1 if text.strip() else start
            message = _in_plain_words(error.msg, ended_early=start > length)
            start = max(1, min(start, length))
            end = start + 1
        place = replace(self.field, line=line, column=start, end_line=line, end_column=end)
        return TextError(message, place)


def _in_plain_words(message: str, *, ended_early: bool) -> str:
    if "never closed" in message:
        return f"This bracket {message}. Add its partner."
    if "unmatched" in message or "does not match" in message:
        return "This bracket has no partner. Add one, or remove it."
    if "expected ':'" in message:
        return "A ':' is missing at the end of this condition or loop heading."
    if "expected an indented block" in message:
        return "Indent the lines that belong to the 'if', 'else' or loop."
    if "indent" in message:
        return "This line does not line up with the lines before it. Check its indent."
    if "too many nested" in message:
        return _TOO_DEEP
    if "cannot assign" in message or "illegal expression" in message:
        return "Only a variable, an array element or a local name can stand left of '='."
    if "forgot a comma" in message:
        return "An operator or a comma is missing between these values."
    if not message.startswith("invalid syntax"):
        return f"This cannot be read: {message.split(';')[0].rstrip('.')}."
    if ended_early:
        return "This is unfinished: something is missing at the end of the line."
    return "This cannot be read from here. Look for a missing or extra operator, comma or bracket."


@lru_cache(maxsize=8192)
def _parsed(text: str, mode: str) -> ast.AST:
    with _PARSER, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        root: ast.AST = ast.parse(text, mode=mode)
    level = [root]
    for _ in range(MAX_DEPTH):
        level = [child for node in level for child in ast.iter_child_nodes(node)]
        if not level:
            return root
    raise RecursionError


def split_lines(text: str) -> list[str]:
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def is_blank(line: str) -> bool:
    return line.lstrip()[:1] in ("", "#")


def excerpt(lines: list[str], place: Place) -> str:
    """The text at `place`, as far as the end of its first line."""
    end = place.end_column - 1 if place.end_line == place.line else None
    text = (lines[place.line - 1][place.column - 1 : end] if place.line else lines[0]).strip()
    return text if len(text) <= _LONGEST_EXCERPT else f"{text[:_LONGEST_EXCERPT]}…"


def field_lines(model: Model, place: Place) -> list[str]:
    text = getattr(model.at(place.owner), place.field, "")
    if place.item is not None and isinstance(text, tuple):
        text = text[place.item]
    return split_lines(text if isinstance(text, str) else "")


def text_at(model: Model, place: Place) -> str:
    return excerpt(field_lines(model, place), place)
