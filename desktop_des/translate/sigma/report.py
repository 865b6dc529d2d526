"""What an import assumed, changed or could not carry over, and at which lines."""

from typing import Literal, NamedTuple

# error: marked in the model, which cannot run until it is mended. lost: left out.
# unverified: rests on a rule of SIGMA's that no recorded run confirms. changed: deliberate.
Kind = Literal["error", "lost", "unverified", "changed"]
HEADINGS: dict[Kind, str] = {
    "error": "Not converted, and marked in the model",
    "lost": "Not carried over",
    "unverified": "Rests on a rule that no recorded SIGMA run confirms",
    "changed": "Changed on the way",
}
_MOST_LINES = 12


class Remark(NamedTuple):
    kind: Kind
    text: str
    lines: tuple[int, ...]

    def __str__(self) -> str:
        shown = ", ".join(map(str, self.lines[:_MOST_LINES]))
        more = " …" if len(self.lines) > _MOST_LINES else ""
        return f"Line{'s' if len(self.lines) > 1 else ''} {shown}{more}: {self.text}"


class Report:
    def __init__(self) -> None:
        self.line = 1  # the one being converted
        self._lines: dict[tuple[Kind, str], set[int]] = {}

    def add(self, kind: Kind, text: str) -> None:
        self._lines.setdefault((kind, text), set()).add(self.line)

    def remarks(self) -> tuple[Remark, ...]:
        found = [Remark(*key, tuple(sorted(lines))) for key, lines in self._lines.items()]
        return tuple(sorted(found, key=lambda r: (list(HEADINGS).index(r.kind), r.lines)))


def as_text(remarks: tuple[Remark, ...]) -> str:
    sections = [
        "\n".join([f"{heading}:", *(f"  {remark}" for remark in remarks if remark.kind == kind)])
        for kind, heading in HEADINGS.items()
        if any(remark.kind == kind for remark in remarks)
    ]
    return "\n".join(sections)


class UnconvertibleError(Exception):
    """Abandons one expression or change."""
