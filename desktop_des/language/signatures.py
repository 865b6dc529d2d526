"""What the language knows of a built-in: how it is called, and what it needs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from desktop_des.language.types import Type

Group = Literal[
    "value", "maths", "array", "run", "statistic", "queue", "tally", "input", "variate", "compound"
]


@dataclass(frozen=True, eq=False)
class Builtin:
    """One way to call a name. A variate may have several, told apart by their keywords."""

    group: Group
    name: str
    parameters: tuple[str, ...]
    summary: str
    result: Type = Type.REAL
    whole: tuple[str, ...] = ()  # the parameters that must be ints
    keywords_only: bool = False
    needs: str = ""
    accepts: Callable[..., bool] = lambda *_: True
    key: str = ""

    @property
    def form(self) -> str:
        return self.key or self.name

    @property
    def signature(self) -> str:
        if self.group == "value":
            return self.name
        mark = "=" if self.keywords_only else ""
        return f"{self.name}({', '.join(name + mark for name in self.parameters)})"
