"""Colours for the model language."""

import keyword
import re

from PySide6.QtGui import QColor, QSyntaxHighlighter

from desktop_des.gui.settings import theme
from desktop_des.language.builtins import BUILTINS, VALUES
from desktop_des.language.editing.tokens import TOKEN

# Light, then dark. None is red or amber, which mark diagnostics.
_COLOURS = {
    "keyword": ("#8a2fb5", "#d7a6ff"),
    "builtin": ("#0a5cb8", "#79bcff"),
    "number": ("#00735a", "#6fdcb5"),
    "string": ("#7a5a12", "#dcc892"),
}
_CALLABLE = {builtin.name for builtin in BUILTINS} | {"range"}


def qt_length(text: str) -> int:
    """Qt counts in UTF-16 units, of which some characters take two."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def token_colour(kind: str) -> QColor:
    colours = theme.colours()
    return colours.muted if kind == "comment" else QColor(_COLOURS[kind][colours.dark])


def _kind(token: re.Match[str]) -> str | None:
    if token.lastgroup != "name":
        return token.lastgroup
    if keyword.iskeyword(token[0]):
        return "keyword"
    called = token.string.startswith("(", token.end())
    return "builtin" if token[0] in (_CALLABLE if called else VALUES) else None


class Highlighter(QSyntaxHighlighter):
    def highlightBlock(self, text: str) -> None:
        position = done = 0
        for token in TOKEN.finditer(text):
            position += qt_length(text[done : token.start()])
            done, kind = token.start(), _kind(token)
            if kind == "comment" or kind in _COLOURS:
                self.setFormat(position, qt_length(token[0]), token_colour(kind))
