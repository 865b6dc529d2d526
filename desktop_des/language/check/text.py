"""What the checks of calls, and the hints, need from the checker of the text around them."""

import ast
from abc import ABC, abstractmethod

from desktop_des.language import tree
from desktop_des.language.check.conversions import convert
from desktop_des.language.check.scope import Scope
from desktop_des.language.check.source import Source
from desktop_des.language.diagnostics import TextError
from desktop_des.language.types import Type

MAX_CONSTANT_STEPS = 200_000


class TextChecker(ABC):
    """Checks the text of one field. Each method raises `TextError` if the text does not suit."""

    def __init__(self, scope: Scope, source: Source) -> None:
        self.scope = scope
        self.source = source
        self._draws = 0

    @abstractmethod
    def value(self, node: ast.expr) -> tree.Expr:
        """Of any type."""

    @abstractmethod
    def number(self, node: ast.expr) -> tree.Expr: ...

    @abstractmethod
    def whole(self, node: ast.expr, role: str) -> tree.Expr:
        """An int. `role` says in a message what needs one."""

    @abstractmethod
    def stored(self, node: ast.expr) -> tree.Expr:
        """A number or an entity."""

    def real(self, node: ast.expr) -> tree.Expr:
        return convert(self.number(node), Type.REAL)

    def condition(self, node: ast.expr) -> tree.Expr:
        return convert(self.number(node), Type.BOOL)

    def error(self, message: str, node: ast.expr | ast.stmt | ast.keyword) -> TextError:
        return TextError(message, self.source.place(node))

    def folding(self) -> tree.Folding:
        """Text that must be constant is worth many steps. Any other can be left to the run."""
        return tree.Folding(MAX_CONSTANT_STEPS if self.scope.mode == "constant" else 500)

    def own_stream(self) -> str:
        """The key of the next draw in this field."""
        self._draws += 1
        field = self.source.field
        return f"{self.scope.stream_owner}/{field.field}/{field.item or 0}/{self._draws}"
